openapi: "3.0.3"
info:
  title: Gradeline
  version: "1"
  description: "JSON is SI, with the unit in the field's name. Later releases may add fields and calls, and keep these."
servers:
  - {url: "/"}
security:
  - {token: []}
paths:
  /healthz:
    get:
      operationId: health
      tags: [Server]
      summary: Whether the server is ready
      security: []
      responses:
        "200": {description: It is., content: {text/plain: {schema: {type: string, format: binary}}}}
        "503": {description: It is not.}
  /api/v1/openapi.yaml:
    get:
      operationId: describeAPI
      tags: [Server]
      summary: This file
      security: []
      responses: {"200": {description: The file., content: {application/yaml: {schema: {type: string, format: binary}}}}}
  /api/v1/tables:
    get:
      operationId: listTables
      tags: [Server]
      summary: The tables and their fields
      responses:
        "200":
          description: The answer.
          content:
            application/json:
              schema:
                type: object
                required: [project, catalogue]
                properties:
                  project: {type: array, items: {$ref: "#/components/schemas/Table"}}
                  catalogue: {type: array, items: {$ref: "#/components/schemas/Table"}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects:
    get:
      operationId: listProjects
      tags: [Projects]
      summary: The projects that the caller may see
      responses:
        "200":
          description: The answer.
          content:
            application/json:
              schema:
                type: object
                required: [projects]
                properties:
                  projects:
                    type: array
                    items:
                      type: object
                      required: [id, name, client, revision, archived, summary]
                      properties:
                        id: {type: integer}
                        name: {type: string}
                        client: {type: string}
                        revision: {type: integer}
                        archived: {type: boolean}
                        summary: {$ref: "#/components/schemas/Summary"}
                        verdict: {$ref: "#/components/schemas/Verdict"}
        default: {$ref: "#/components/responses/Error"}
    post:
      operationId: createProject
      tags: [Projects]
      summary: "Start a project, empty or as the example"
      parameters: [{$ref: "#/components/parameters/once"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                name: {type: string}
                client: {type: string}
                preset: {type: string, description: The criteria to start from.}
                example: {type: boolean}
      responses:
        "201": {description: Stored., content: {application/json: {schema: {$ref: "#/components/schemas/Created"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/import:
    post:
      operationId: importProject
      tags: [Projects]
      summary: Add a project from a project file
      parameters: [{$ref: "#/components/parameters/once"}]
      requestBody: {required: true, content: {application/octet-stream: {schema: {type: string, format: binary}}}}
      responses:
        "201": {description: Stored., content: {application/json: {schema: {$ref: "#/components/schemas/Created"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/export.gradeline:
    get:
      operationId: exportProject
      tags: [Projects]
      summary: "The project with its history, as one file"
      parameters: [{$ref: "#/components/parameters/project"}]
      responses:
        "200": {description: The file., content: {application/zip: {schema: {type: string, format: binary}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/members:
    get:
      operationId: getMembers
      tags: [Projects]
      summary: Who may see the project
      parameters: [{$ref: "#/components/parameters/project"}]
      responses:
        "200": {description: The answer., content: {application/json: {schema: {$ref: "#/components/schemas/Members"}}}}
        default: {$ref: "#/components/responses/Error"}
    put:
      operationId: setMembers
      tags: [Projects]
      summary: Replace who may see the project
      parameters: [{$ref: "#/components/parameters/project"}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: "#/components/schemas/Members"}}}}
      responses:
        "200": {description: The answer., content: {application/json: {schema: {$ref: "#/components/schemas/Members"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/portfolio:
    get:
      operationId: getPortfolio
      tags: [Projects]
      summary: Projects with their state and totals
      parameters:
        - {$ref: "#/components/parameters/q"}
        - {$ref: "#/components/parameters/client"}
        - {$ref: "#/components/parameters/state"}
        - {$ref: "#/components/parameters/archived"}
        - {$ref: "#/components/parameters/errors"}
        - {$ref: "#/components/parameters/sort"}
      responses:
        "200":
          description: The answer.
          content:
            application/json:
              schema:
                type: object
                required: [projects, population, pipe_length_m, cost, open_errors]
                properties:
                  projects:
                    type: array
                    items:
                      type: object
                      required: [id, name, client, revision, archived, review, open_errors, waiting_since, summary]
                      properties:
                        id: {type: integer}
                        name: {type: string}
                        client: {type: string}
                        revision: {type: integer}
                        archived: {type: boolean}
                        review: {$ref: "#/components/schemas/Progress"}
                        open_errors: {type: integer}
                        waiting_since: {type: string, format: date-time, nullable: true}
                        summary: {$ref: "#/components/schemas/Summary"}
                        verdict: {$ref: "#/components/schemas/Verdict"}
                  population: {type: number}
                  pipe_length_m: {type: number}
                  cost: {type: object, additionalProperties: {type: number}, description: A total for each currency.}
                  open_errors: {type: integer}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/portfolio.pdf:
    get:
      operationId: exportPortfolioPDF
      tags: [Projects]
      summary: The portfolio as PDF
      parameters:
        - {$ref: "#/components/parameters/q"}
        - {$ref: "#/components/parameters/client"}
        - {$ref: "#/components/parameters/state"}
        - {$ref: "#/components/parameters/archived"}
        - {$ref: "#/components/parameters/errors"}
        - {$ref: "#/components/parameters/sort"}
        - {$ref: "#/components/parameters/paper"}
      responses:
        "200": {description: The file., content: {application/pdf: {schema: {type: string, format: binary}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/portfolio.xlsx:
    get:
      operationId: exportPortfolioXLSX
      tags: [Projects]
      summary: The portfolio as XLSX
      parameters:
        - {$ref: "#/components/parameters/q"}
        - {$ref: "#/components/parameters/client"}
        - {$ref: "#/components/parameters/state"}
        - {$ref: "#/components/parameters/archived"}
        - {$ref: "#/components/parameters/errors"}
        - {$ref: "#/components/parameters/sort"}
      responses:
        "200":
          description: The file.
          content: {application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {schema: {type: string, format: binary}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/portfolio.csv:
    get:
      operationId: exportPortfolioCSV
      tags: [Projects]
      summary: The portfolio as CSV
      parameters:
        - {$ref: "#/components/parameters/q"}
        - {$ref: "#/components/parameters/client"}
        - {$ref: "#/components/parameters/state"}
        - {$ref: "#/components/parameters/archived"}
        - {$ref: "#/components/parameters/errors"}
        - {$ref: "#/components/parameters/sort"}
      responses:
        "200": {description: The file., content: {text/csv: {schema: {type: string, format: binary}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions:
    get:
      operationId: listRevisions
      tags: [Revisions]
      summary: "The revisions of every line, newest first"
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/count"}
        - {$ref: "#/components/parameters/before"}
      responses:
        "200":
          description: The answer.
          content:
            application/json:
              schema:
                type: object
                required: [revisions]
                properties: {revisions: {type: array, items: {$ref: "#/components/schemas/Revision"}}}
        default: {$ref: "#/components/responses/Error"}
    post:
      operationId: save
      tags: [Revisions]
      summary: "Save changes, and wait for the results"
      parameters: [{$ref: "#/components/parameters/project"}, {$ref: "#/components/parameters/once"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [base]
              properties:
                base: {type: integer}
                message: {type: string}
                changes: {type: array, items: {$ref: "#/components/schemas/Change"}}
                choices:
                  type: object
                  description: "After a 409, the side to keep for each clash, by its choice."
                  additionalProperties: {type: string, enum: [mine, theirs]}
      responses:
        "201": {description: Stored., content: {application/json: {schema: {$ref: "#/components/schemas/Saved"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/tables/{table}:
    get:
      operationId: getTable
      tags: [Revisions]
      summary: "A table's inputs beside its results. With .csv or .xlsx after its name, a file"
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
        - {$ref: "#/components/parameters/table"}
        - {$ref: "#/components/parameters/case"}
        - {$ref: "#/components/parameters/limit"}
        - {$ref: "#/components/parameters/offset"}
      responses:
        "200":
          description: The answer.
          content:
            application/json:
              schema:
                type: object
                required: [rows, total]
                properties:
                  rows: {type: array, items: {$ref: "#/components/schemas/Row"}}
                  total: {type: integer}
                  state: {$ref: "#/components/schemas/CalculationState"}
                  case: {type: string, description: The case that the results are of.}
                  cases: {type: array, items: {type: string}, description: Every case of the revision.}
            text/csv: {schema: {type: string, format: binary}}
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {schema: {type: string, format: binary}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/schedules:
    get:
      operationId: listSchedules
      tags: [Revisions]
      summary: The tables of results
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
      responses:
        "200":
          description: The answer.
          content:
            application/json:
              schema:
                type: object
                required: [schedules, state]
                properties:
                  state: {$ref: "#/components/schemas/CalculationState"}
                  schedules:
                    type: array
                    items:
                      type: object
                      required: [name, title, topic]
                      properties:
                        name: {type: string}
                        title: {type: string}
                        topic: {type: string, description: "The part of the design, such as routes or cost."}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/schedules/{schedule}:
    get:
      operationId: getSchedule
      tags: [Revisions]
      summary: "A table of results. With .csv or .xlsx after its name, a file in the project's units"
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
        - {name: schedule, in: path, required: true, description: A name from the list., schema: {type: string}}
        - {$ref: "#/components/parameters/case"}
        - {$ref: "#/components/parameters/limit"}
        - {$ref: "#/components/parameters/offset"}
      responses:
        "200":
          description: The answer.
          content:
            application/json: {schema: {$ref: "#/components/schemas/Schedule"}}
            text/csv: {schema: {type: string, format: binary}}
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {schema: {type: string, format: binary}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/compare:
    get:
      operationId: compare
      tags: [Revisions]
      summary: What differs between two revisions
      parameters: [{$ref: "#/components/parameters/project"}, {$ref: "#/components/parameters/from"}, {$ref: "#/components/parameters/to"}]
      responses:
        "200":
          description: The answer.
          content:
            application/json:
              schema:
                type: object
                required: [inputs, results]
                properties:
                  inputs: {type: array, items: {$ref: "#/components/schemas/Difference"}}
                  results: {type: array, items: {$ref: "#/components/schemas/Difference"}}
                  from_verdict: {$ref: "#/components/schemas/Verdict"}
                  to_verdict: {$ref: "#/components/schemas/Verdict"}
                  findings:
                    type: object
                    nullable: true
                    description: >-
                      The ids of findings, or null unless both revisions have results. A resolved one has its id in
                      the earlier revision. One whose waiver has lapsed is also among the new or the unchanged.
                    properties:
                      new: {type: array, items: {type: string}}
                      resolved: {type: array, items: {type: string}}
                      unchanged: {type: array, items: {type: string}}
                      lapsed: {type: array, items: {type: string}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/compare.csv:
    get:
      operationId: compareCSV
      tags: [Revisions]
      summary: The same as CSV
      parameters: [{$ref: "#/components/parameters/project"}, {$ref: "#/components/parameters/from"}, {$ref: "#/components/parameters/to"}]
      responses:
        "200": {description: The file., content: {text/csv: {schema: {type: string, format: binary}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/lines:
    get:
      operationId: listLines
      tags: [Revisions]
      summary: The main line and the alternatives
      parameters: [{$ref: "#/components/parameters/project"}]
      responses:
        "200":
          description: The answer.
          content:
            application/json:
              schema:
                type: object
                required: [lines]
                properties:
                  lines:
                    type: array
                    items:
                      type: object
                      required: [name, main, revision, branched_from, adopted_in, set_aside, summary, open_errors, review]
                      properties:
                        name: {type: string}
                        main: {type: boolean}
                        revision: {type: integer}
                        branched_from: {type: integer}
                        adopted_in: {type: integer, description: "0 unless the main line now has some of its work."}
                        set_aside: {type: boolean}
                        summary: {$ref: "#/components/schemas/Summary"}
                        verdict: {$ref: "#/components/schemas/Verdict"}
                        open_errors: {type: integer}
                        review: {$ref: "#/components/schemas/Progress"}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/branch:
    post:
      operationId: branch
      tags: [Revisions]
      summary: Start an alternative
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
        - {$ref: "#/components/parameters/once"}
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [name]
              properties:
                name: {type: string}
                message: {type: string}
                changes: {type: array, items: {$ref: "#/components/schemas/Change"}}
      responses:
        "201": {description: Stored., content: {application/json: {schema: {$ref: "#/components/schemas/Saved"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/restore:
    post:
      operationId: restore
      tags: [Revisions]
      summary: Make a new revision with this one's inputs and sizes
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
        - {$ref: "#/components/parameters/once"}
      requestBody:
        required: false
        content:
          application/json:
            schema:
              type: object
              properties:
                base:
                  type: integer
                  description: >-
                    The head of the line to restore on, and without it that of this revision's line. If the line has
                    been saved on since, those saves are kept, and a note names them.
      responses:
        "201": {description: Stored., content: {application/json: {schema: {$ref: "#/components/schemas/Saved"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/recalculate:
    post:
      operationId: recalculate
      tags: [Revisions]
      summary: Save the inputs of an older engine's revision again, for today's engine to work out
      description: >-
        The revision must be the newest on its line. A second call answers with the first recalculation, as unchanged.
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
        - {$ref: "#/components/parameters/once"}
      responses:
        "201": {description: Stored., content: {application/json: {schema: {$ref: "#/components/schemas/Saved"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/calculate:
    post:
      operationId: calculate
      tags: [Revisions]
      summary: Calculate a revision whose long run a newer save stopped
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
        - {$ref: "#/components/parameters/once"}
      responses:
        "200": {description: The calculation has ended., content: {application/json: {schema: {$ref: "#/components/schemas/Saved"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/adopt:
    post:
      operationId: adopt
      tags: [Revisions]
      summary: Merge an alternative into the main line
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
        - {$ref: "#/components/parameters/once"}
      requestBody:
        required: false
        content:
          application/json:
            schema:
              type: object
              properties:
                choices: {type: object, additionalProperties: {type: string, enum: [alternative, main]}}
                replacing: {type: integer, description: "The main line's head, to take the alternative whole. Saves since an older one are kept, and a note names them."}
      responses:
        "201": {description: Stored., content: {application/json: {schema: {$ref: "#/components/schemas/Saved"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/imports/network:
    post:
      operationId: importNetwork
      tags: [Imports]
      summary: Replace the network with an EPANET model
      parameters:
        - {$ref: "#/components/parameters/once"}
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/base"}
        - {$ref: "#/components/parameters/message"}
        - {$ref: "#/components/parameters/encoding"}
      requestBody: {required: true, content: {application/octet-stream: {schema: {type: string, format: binary}}}}
      responses:
        "201": {description: Stored., content: {application/json: {schema: {$ref: "#/components/schemas/Saved"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/imports/{table}:
    post:
      operationId: importTable
      tags: [Imports]
      summary: "Add or update rows from CSV or XLSX, stations from a track, or with the table gis a network"
      parameters:
        - {$ref: "#/components/parameters/once"}
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/table"}
        - {$ref: "#/components/parameters/base"}
        - {$ref: "#/components/parameters/message"}
        - {$ref: "#/components/parameters/preview"}
        - {$ref: "#/components/parameters/encoding"}
        - {$ref: "#/components/parameters/decimal"}
        - {$ref: "#/components/parameters/sheet"}
        - {$ref: "#/components/parameters/header"}
        - {$ref: "#/components/parameters/owner"}
        - {$ref: "#/components/parameters/replace"}
        - {$ref: "#/components/parameters/blanks"}
        - {$ref: "#/components/parameters/exchange_rate"}
        - {$ref: "#/components/parameters/already_in_currency"}
        - {$ref: "#/components/parameters/coordinates"}
        - {$ref: "#/components/parameters/tolerance_m"}
        - {$ref: "#/components/parameters/reverse"}
      requestBody: {required: true, content: {application/octet-stream: {schema: {type: string, format: binary}}}}
      responses:
        "201": {description: Stored., content: {application/json: {schema: {$ref: "#/components/schemas/Saved"}}}}
        "200": {description: A preview., content: {application/json: {schema: {$ref: "#/components/schemas/Preview"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/catalogue/imports/{table}:
    post:
      operationId: importCatalogueTable
      tags: [Imports]
      summary: Add or update rows of the catalogue
      parameters:
        - {$ref: "#/components/parameters/once"}
        - {$ref: "#/components/parameters/table"}
        - {$ref: "#/components/parameters/baseVersion"}
        - {$ref: "#/components/parameters/message"}
        - {$ref: "#/components/parameters/preview"}
        - {$ref: "#/components/parameters/encoding"}
        - {$ref: "#/components/parameters/decimal"}
        - {$ref: "#/components/parameters/sheet"}
        - {$ref: "#/components/parameters/header"}
        - {$ref: "#/components/parameters/owner"}
        - {$ref: "#/components/parameters/replace"}
        - {$ref: "#/components/parameters/blanks"}
        - {$ref: "#/components/parameters/exchange_rate"}
        - {$ref: "#/components/parameters/already_in_currency"}
      requestBody: {required: true, content: {application/octet-stream: {schema: {type: string, format: binary}}}}
      responses:
        "201":
          description: Stored.
          content:
            application/json:
              schema:
                type: object
                required: [version, unchanged, notes]
                properties: {version: {type: integer}, unchanged: {type: boolean}, notes: {type: array, items: {type: string}}}
        "200": {description: A preview., content: {application/json: {schema: {$ref: "#/components/schemas/Preview"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/export.pdf:
    get:
      operationId: exportReport
      tags: [Exports]
      summary: The design report
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
        - {$ref: "#/components/parameters/case"}
        - {$ref: "#/components/parameters/paper"}
        - {$ref: "#/components/parameters/every_row"}
        - {$ref: "#/components/parameters/hardy_cross"}
      responses:
        "200": {description: The file., content: {application/pdf: {schema: {type: string, format: binary}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/summary.pdf:
    get:
      operationId: exportSummary
      tags: [Exports]
      summary: The summary
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
        - {$ref: "#/components/parameters/case"}
        - {$ref: "#/components/parameters/paper"}
      responses:
        "200": {description: The file., content: {application/pdf: {schema: {type: string, format: binary}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/changes.pdf:
    get:
      operationId: exportChanges
      tags: [Exports]
      summary: The report of changes
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
        - {$ref: "#/components/parameters/since"}
        - {$ref: "#/components/parameters/paper"}
        - {$ref: "#/components/parameters/every_row"}
      responses:
        "200": {description: The file., content: {application/pdf: {schema: {type: string, format: binary}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/export.xlsx:
    get:
      operationId: exportWorkbook
      tags: [Exports]
      summary: The workbook
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
        - {$ref: "#/components/parameters/case"}
      responses:
        "200":
          description: The file.
          content: {application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {schema: {type: string, format: binary}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/export.inp:
    get:
      operationId: exportEPANET
      tags: [Exports]
      summary: "The whole EPANET model, or one steady case"
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
        - {$ref: "#/components/parameters/case"}
      responses:
        "200": {description: The file., content: {text/plain: {schema: {type: string, format: binary}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/export.geojson:
    get:
      operationId: exportGeoJSON
      tags: [Exports]
      summary: "Nodes, links and routes"
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
        - {$ref: "#/components/parameters/case"}
      responses:
        "200": {description: The file., content: {application/geo+json: {schema: {type: string, format: binary}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/export.dxf:
    get:
      operationId: exportDXF
      tags: [Exports]
      summary: The plan and long sections
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
        - {$ref: "#/components/parameters/case"}
      responses:
        "200": {description: The file., content: {image/vnd.dxf: {schema: {type: string, format: binary}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/waiting:
    get:
      operationId: listWaiting
      tags: [Review]
      summary: What waits for the caller
      responses:
        "200":
          description: The answer.
          content:
            application/json:
              schema:
                type: object
                required: [waiting]
                properties:
                  waiting:
                    type: array
                    items:
                      type: object
                      required: [kind, project, project_name, revision, by, since]
                      properties:
                        kind: {type: string, enum: [submitted, changes-requested, commented]}
                        project: {type: integer}
                        project_name: {type: string}
                        revision: {type: integer}
                        line: {type: string}
                        thread: {type: integer}
                        by: {type: string}
                        text: {type: string}
                        since: {type: string, format: date-time}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/review:
    get:
      operationId: getReview
      tags: [Review]
      summary: "A revision's state, threads and waivers"
      parameters: [{$ref: "#/components/parameters/project"}, {$ref: "#/components/parameters/revision"}]
      responses:
        "200":
          description: The answer.
          content:
            application/json:
              schema:
                type: object
                required: [revision, label, state, line, passes, open_errors, digest, waived, threads, events]
                properties:
                  revision: {type: integer}
                  label: {type: string}
                  state: {$ref: "#/components/schemas/ReviewState"}
                  line: {$ref: "#/components/schemas/Progress"}
                  passes: {type: boolean, description: Whether the verdict's outcome is passes.}
                  checks: {$ref: "#/components/schemas/Checks"}
                  verdict: {$ref: "#/components/schemas/Verdict"}
                  open_errors: {type: integer}
                  digest: {type: string, nullable: true}
                  waived: {type: array, items: {$ref: "#/components/schemas/WaivedFinding"}}
                  lapsed:
                    type: array
                    items: {$ref: "#/components/schemas/WaivedFinding"}
                    description: Findings that are open again, because they are worse than when they were waived.
                  threads:
                    type: array
                    items:
                      type: object
                      required: [number, comments, resolution]
                      properties:
                        number: {type: integer}
                        comments: {type: array, items: {$ref: "#/components/schemas/Event"}}
                        resolution: {nullable: true, allOf: [{$ref: "#/components/schemas/Event"}]}
                  events: {type: array, items: {$ref: "#/components/schemas/Event"}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/submit:
    post:
      operationId: submit
      tags: [Review]
      summary: Ask for a review
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
        - {$ref: "#/components/parameters/once"}
      requestBody:
        required: false
        content:
          application/json:
            schema:
              type: object
              properties: {reviewer: {type: string, description: "An email address. Without it, any reviewer."}, text: {type: string}}
      responses:
        "201": {description: Stored., content: {application/json: {schema: {$ref: "#/components/schemas/Acted"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/withdraw:
    post:
      operationId: withdraw
      tags: [Review]
      summary: Take a submission back
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
        - {$ref: "#/components/parameters/once"}
      responses:
        "201": {description: Stored., content: {application/json: {schema: {$ref: "#/components/schemas/Acted"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/approve:
    post:
      operationId: approve
      tags: [Review]
      summary: Approve
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
        - {$ref: "#/components/parameters/once"}
      requestBody: {required: false, content: {application/json: {schema: {type: object, properties: {text: {type: string}}}}}}
      responses:
        "201": {description: Stored., content: {application/json: {schema: {$ref: "#/components/schemas/Acted"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/request-changes:
    post:
      operationId: requestChanges
      tags: [Review]
      summary: Ask for changes
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
        - {$ref: "#/components/parameters/once"}
      requestBody:
        required: true
        content: {application/json: {schema: {type: object, required: [text], properties: {text: {type: string}}}}}
      responses:
        "201": {description: Stored., content: {application/json: {schema: {$ref: "#/components/schemas/Acted"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/label:
    post:
      operationId: label
      tags: [Review]
      summary: "Label the revision, or with no text remove its label"
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
        - {$ref: "#/components/parameters/once"}
      requestBody: {required: false, content: {application/json: {schema: {type: object, properties: {text: {type: string}}}}}}
      responses:
        "201": {description: Stored., content: {application/json: {schema: {$ref: "#/components/schemas/Acted"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/comment:
    post:
      operationId: comment
      tags: [Review]
      summary: "Start a thread, or answer one"
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
        - {$ref: "#/components/parameters/once"}
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [text]
              properties:
                text: {type: string}
                thread: {type: integer}
                finding: {type: string, description: An id from the findings table.}
                table: {type: string}
                id: {type: string}
      responses:
        "201": {description: Stored., content: {application/json: {schema: {$ref: "#/components/schemas/Acted"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/resolve:
    post:
      operationId: resolve
      tags: [Review]
      summary: Resolve a thread
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
        - {$ref: "#/components/parameters/once"}
      requestBody:
        required: true
        content:
          application/json: {schema: {type: object, required: [thread], properties: {thread: {type: integer}, text: {type: string}}}}
      responses:
        "201": {description: Stored., content: {application/json: {schema: {$ref: "#/components/schemas/Acted"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/reopen:
    post:
      operationId: reopen
      tags: [Review]
      summary: Reopen a thread
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
        - {$ref: "#/components/parameters/once"}
      requestBody:
        required: true
        content:
          application/json: {schema: {type: object, required: [thread], properties: {thread: {type: integer}, text: {type: string}}}}
      responses:
        "201": {description: Stored., content: {application/json: {schema: {$ref: "#/components/schemas/Acted"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/waive:
    post:
      operationId: waive
      tags: [Review]
      summary: Waive a finding
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
        - {$ref: "#/components/parameters/once"}
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [finding, text]
              properties:
                finding: {type: string, description: An id from the findings table.}
                text: {type: string}
                whole_rule: {type: boolean}
      responses:
        "201": {description: Stored., content: {application/json: {schema: {$ref: "#/components/schemas/Acted"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/revisions/{revision}/unwaive:
    post:
      operationId: unwaive
      tags: [Review]
      summary: Withdraw a waiver
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/revision"}
        - {$ref: "#/components/parameters/once"}
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [finding], properties: {finding: {type: string, description: An id from the findings table.}}}
      responses:
        "201": {description: Stored., content: {application/json: {schema: {$ref: "#/components/schemas/Acted"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/jobs:
    post:
      operationId: startJob
      tags: [Jobs]
      summary: Start an optimisation or a check
      parameters: [{$ref: "#/components/parameters/project"}, {$ref: "#/components/parameters/once"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [kind]
              properties:
                kind: {type: string, enum: [optimise, fire-flow, outage]}
                revision: {type: integer, description: "Without it, the head of the main line."}
                seconds: {type: integer, description: How long an optimisation searches.}
      responses:
        "202": {description: Queued., content: {application/json: {schema: {$ref: "#/components/schemas/Job"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/jobs/{job}:
    get:
      operationId: getJob
      tags: [Jobs]
      summary: A job's progress and result
      parameters: [{$ref: "#/components/parameters/project"}, {$ref: "#/components/parameters/job"}]
      responses:
        "200": {description: The answer., content: {application/json: {schema: {$ref: "#/components/schemas/Job"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/jobs/{job}/result.csv:
    get:
      operationId: exportJob
      tags: [Jobs]
      summary: A job's result as CSV
      parameters: [{$ref: "#/components/parameters/project"}, {$ref: "#/components/parameters/job"}]
      responses:
        "200": {description: The file., content: {text/csv: {schema: {type: string, format: binary}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/jobs/{job}/cancel:
    post:
      operationId: cancelJob
      tags: [Jobs]
      summary: Stop a job
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/job"}
        - {$ref: "#/components/parameters/once"}
      responses:
        "200": {description: The answer., content: {application/json: {schema: {$ref: "#/components/schemas/Job"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/v1/projects/{project}/jobs/{job}/accept:
    post:
      operationId: acceptJob
      tags: [Jobs]
      summary: Save an optimisation's sizes
      parameters:
        - {$ref: "#/components/parameters/project"}
        - {$ref: "#/components/parameters/job"}
        - {$ref: "#/components/parameters/once"}
      responses:
        "201": {description: Stored., content: {application/json: {schema: {$ref: "#/components/schemas/Saved"}}}}
        default: {$ref: "#/components/responses/Error"}
components:
  securitySchemes: {token: {type: http, scheme: bearer}}
  responses:
    Error:
      description: "A refusal. After 429, Retry-After gives the seconds to wait."
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
  parameters:
    once:
      name: Idempotency-Key
      in: header
      description: >-
        A key of the caller's own, such as a UUID. For 24 hours a repeat of the request does nothing, and gets the
        first answer with Idempotent-Replayed set to true. The same key with another request is refused with 422.
      schema: {type: string, minLength: 1, maxLength: 257}
    project: {name: project, in: path, required: true, description: The project's id., schema: {type: integer, minimum: 1}}
    revision: {name: revision, in: path, required: true, description: The revision's number., schema: {type: integer, minimum: 1}}
    job: {name: job, in: path, required: true, description: The job's id., schema: {type: integer, minimum: 1}}
    table: {name: table, in: path, required: true, description: A table's name., schema: {type: string}}
    base:
      name: base
      in: query
      required: true
      description: The revision that the change is made to.
      schema: {type: integer, minimum: 1}
    from: {name: from, in: query, required: true, description: The earlier revision., schema: {type: integer, minimum: 1}}
    to: {name: to, in: query, required: true, description: The later revision., schema: {type: integer, minimum: 1}}
    since:
      name: from
      in: query
      description: "The earlier revision. Without it, the one that the comparison page would take."
      schema: {type: integer}
    version: {name: version, in: query, description: "A version of the catalogue. Without it, the newest.", schema: {type: integer}}
    baseVersion:
      name: base
      in: query
      description: "The version that the change is made to. Without it, the newest."
      schema: {type: integer}
    case: {name: case, in: query, description: "A design case. Without it, the governing one.", schema: {type: string}}
    limit: {name: limit, in: query, description: "The most rows to give. Without it, all.", schema: {type: integer, minimum: 0}}
    offset: {name: offset, in: query, description: Rows to skip., schema: {type: integer, minimum: 0}}
    count:
      name: limit
      in: query
      description: "The most to give. More than 1,000 is taken as 1,000."
      schema: {type: integer, minimum: 1, default: 100}
    before: {name: before, in: query, description: Give only revisions with a lower number., schema: {type: integer}}
    message: {name: message, in: query, description: The revision's message., schema: {type: string}}
    encoding:
      name: encoding
      in: query
      description: "The text's encoding, such as windows-1251. Without it, it is detected."
      schema: {type: string}
    preview: {name: preview, in: query, description: "If present, nothing is saved.", schema: {type: string}}
    decimal: {name: decimal, in: query, description: The decimal mark., schema: {type: string, enum: [point, comma]}}
    sheet: {name: sheet, in: query, description: "A workbook's sheet, or a track.", schema: {type: string}}
    header: {name: header, in: query, description: The row of headings., schema: {type: integer}}
    owner: {name: owner, in: query, description: "The route, zone or pump of rows that name none.", schema: {type: string}}
    replace: {name: replace, in: query, description: Delete the rows that the file lacks., schema: {type: string, enum: ["yes", "no"]}}
    blanks: {name: blanks, in: query, description: What an empty cell does to a stored value., schema: {type: string, enum: [keep, clear]}}
    exchange_rate:
      name: exchange_rate
      in: query
      description: Where the file changes the currency, so many of the new for one of the old. It converts the prices.
      schema: {type: number}
    already_in_currency:
      name: already_in_currency
      in: query
      description: Where the file changes the currency, says that the prices are in the new one already.
      schema: {type: string, enum: ["yes", "no"]}
    coordinates:
      name: coordinates
      in: query
      description: A GIS file's coordinates.
      schema: {type: string, enum: [metres, feet, degrees]}
    tolerance_m: {name: tolerance_m, in: query, description: How far apart two ends may be and still join., schema: {type: number}}
    reverse: {name: reverse, in: query, description: Measure a track from its last point., schema: {type: string, enum: ["yes", "no"]}}
    paper: {name: paper, in: query, description: The page size., schema: {type: string, enum: [a4, letter]}}
    every_row: {name: every_row, in: query, description: Print long tables whole., schema: {type: string, enum: ["yes", "no"]}}
    hardy_cross: {name: hardy_cross, in: query, description: Add the Hardy Cross sheet., schema: {type: string, enum: ["yes", "no"]}}
    q: {name: q, in: query, description: "Words in the name, client or last author.", schema: {type: string}}
    client: {name: client, in: query, description: One client., schema: {type: string}}
    state:
      name: state
      in: query
      description: One state of review.
      schema: {type: string, enum: [draft, in-review, changes-requested, approved, changed]}
    archived: {name: archived, in: query, description: "Without it, those in use.", schema: {type: string, enum: ["yes", all]}}
    errors: {name: errors, in: query, description: Only projects with open errors., schema: {type: string, enum: ["yes", "no"]}}
    sort:
      name: sort
      in: query
      description: "Without it, by name."
      schema: {type: string, enum: [waiting, errors, cost, population, length, saved]}
  schemas:
    Error:
      type: object
      required: [error]
      properties:
        error:
          type: object
          required: [message, details]
          properties:
            message: {type: string}
            details:
              type: array
              items:
                type: object
                required: [message]
                properties:
                  message: {type: string}
                  table: {type: string}
                  id: {type: string}
                  field: {type: string}
                  mine: {nullable: true, description: "In a conflict, the caller's value."}
                  theirs: {nullable: true, description: "In a conflict, the value saved meanwhile."}
                  with:
                    type: array
                    description: "In a conflict, the other fields that the same choice settles."
                    items:
                      type: object
                      properties: {field: {type: string}, mine: {nullable: true}, theirs: {nullable: true}}
                  choice: {type: string, description: "In a conflict, the name by which to choose."}
    CalculationState: {type: string, enum: [pending, finished, failed, stopped]}
    ReviewState: {type: string, enum: [draft, in-review, changes-requested, approved, superseded]}
    Summary:
      type: object
      required: [cost, currency, errors, warnings]
      properties:
        design_year: {type: number}
        population: {type: number, nullable: true}
        average_mld: {type: number, nullable: true}
        peak_lps: {type: number, nullable: true}
        lowest_pressure_m: {type: number, nullable: true}
        lowest_node: {type: string}
        lowest_time_s: {type: number, description: "When the lowest pressure is, if it is that of the run over time."}
        pipe_length_m: {type: number}
        resized: {type: integer}
        pumps: {type: array, items: {type: string}}
        generic_pumps: {type: boolean}
        power_kw: {type: number}
        yearly_kwh: {type: number}
        cost: {type: number}
        currency: {type: string}
        placeholders: {type: boolean, description: Some prices are placeholders.}
        cost_incomplete: {type: boolean, description: The cost leaves out a part that could not be designed.}
        errors: {type: integer}
        warnings: {type: integer}
        doubts: {type: integer, description: How many of the warnings are doubts.}
        unchecked: {type: integer, description: How many of the warnings are of something unchecked.}
        forecast_only: {type: boolean, description: The design has zones and no works.}
        existing_revision: {type: integer, description: "The existing system. With one, pipe_length_m and yearly_kwh are what the design adds."}
        existing_errors:
          type: integer
          description: Its errors that the design inherits, and that errors leaves out. A rule and element count once.
        existing_doubts: {type: integer, description: The same for doubts.}
        whole_pipe_length_m: {type: number, description: The length with the existing system's.}
        whole_yearly_kwh: {type: number, description: The energy with the existing system's.}
        short_already: {type: integer, description: How many junctions lowest_pressure_m leaves out as short already.}
        whole_lowest_pressure_m: {type: number, description: The lowest pressure with those junctions.}
      nullable: true
      description: Null until the revision is calculated.
    Verdict:
      type: object
      required: [outcome, open_errors, waived_errors, open_doubts, waived_doubts, open_unchecked, waived_unchecked, older_engine]
      properties:
        outcome:
          type: string
          enum: [passes, fails, not-fully-checked, nothing-designed, no-results]
          description: Only passes is a pass. A later release may add others.
        open_errors: {type: integer}
        waived_errors: {type: integer}
        open_doubts: {type: integer}
        waived_doubts: {type: integer}
        open_unchecked: {type: integer}
        waived_unchecked: {type: integer}
        existing_errors: {type: integer, description: "The existing system's own errors, which do not count."}
        existing_doubts: {type: integer}
        engine: {type: string, description: The version of the engine that made the results.}
        older_engine: {type: boolean, description: "Today's engine checks more. See recalculate."}
    Checks:
      type: array
      description: What was checked and what was not. It is empty without results, and for engine 1.
      items:
        type: object
        required: [name, label, status, detail, finding, waived]
        properties:
          name: {type: string, description: A later release may add others.}
          label: {type: string}
          status:
            type: string
            enum: [checked, not-asked, not-checked]
            description: Whether the check was made. The findings say whether the design met it.
          detail: {type: string, description: "What was tried, or why nothing was."}
          finding: {type: string, description: "The id of the first finding that leaves it not checked, or empty."}
          waived: {type: boolean, description: Every finding that leaves it not checked is waived.}
    Schedule:
      type: object
      required: [name, title, currency, fields, rows, total, sums, notes]
      properties:
        name: {type: string}
        title: {type: string}
        currency: {type: string, description: That of every amount.}
        fields:
          type: array
          items:
            type: object
            required: [name, label, type]
            properties:
              name: {type: string}
              label: {type: string}
              type: {type: string, enum: [text, number, flag, time]}
              unit: {type: string}
        rows:
          type: array
          items: {type: object, additionalProperties: true}
          description: Each has every field. What is unknown, or does not apply, is null.
        total: {type: integer, description: The number of rows.}
        sums:
          type: array
          items: {type: object, additionalProperties: true}
          description: "The subtotals and the total, with the same fields. They are not among the rows."
        notes: {type: array, items: {type: string}}
    Progress:
      type: object
      required: [state, changed_since]
      properties:
        state: {$ref: "#/components/schemas/ReviewState"}
        revision: {type: integer}
        changed_since: {type: boolean}
        last_approved: {type: integer}
    Change:
      type: object
      required: [table]
      properties:
        table: {type: string}
        id: {type: string, description: "The row's name, or owner/number. A table of one row needs none."}
        set:
          type: object
          additionalProperties: true
          description: >-
            Fields and their new values. Null empties one. In the criteria, `preset` takes that preset's values, but for
            those set with it. In the settings, a `catalogue_version` in another currency needs `exchange_rate` or
            `"already_in_currency": true` beside it.
        delete: {type: boolean}
        add: {type: boolean, description: Refuse an id that is taken.}
    Created:
      type: object
      required: [id, revision]
      properties: {id: {type: integer}, revision: {type: integer, description: The head of the main line.}}
    Saved:
      type: object
      required: [revision, state]
      properties:
        revision: {type: integer}
        state: {$ref: "#/components/schemas/CalculationState"}
        failure: {type: string, description: Why the calculation failed or was stopped.}
        verdict: {$ref: "#/components/schemas/Verdict"}
        passes: {type: boolean, description: Whether the verdict's outcome is passes.}
        checks: {$ref: "#/components/schemas/Checks"}
        unchanged: {type: boolean, description: "Nothing differed, so revision is the line's head and not a new one."}
        line: {type: string}
        notes: {type: array, items: {type: string}}
    Preview:
      type: object
      required: [added, changed, deleted, changes, notes]
      properties:
        added: {type: integer}
        changed: {type: integer}
        deleted: {type: integer}
        changes: {type: array, items: {$ref: "#/components/schemas/Change"}}
        notes: {type: array, items: {type: string}}
    Revision:
      type: object
      required: [number, message, line, author, created_at, state, summary]
      properties:
        number: {type: integer}
        message: {type: string}
        parent: {type: integer}
        line: {type: string}
        author: {type: string}
        created_at: {type: string, format: date-time}
        state: {$ref: "#/components/schemas/CalculationState"}
        failure: {type: string}
        summary: {$ref: "#/components/schemas/Summary"}
        verdict: {$ref: "#/components/schemas/Verdict"}
    Row:
      type: object
      required: [id]
      properties: {id: {type: string}}
      description: "The other fields depend on the table, or on the kind of job."
      additionalProperties: true
    Table:
      type: object
      required: [name, fields]
      properties:
        name: {type: string}
        label: {type: string}
        single: {type: boolean, description: The table has one row.}
        fields:
          type: array
          items:
            type: object
            required: [name, label, type, input]
            properties:
              name: {type: string}
              label: {type: string}
              type: {type: string, enum: [number, integer, text, choice, flag, reference, numbers, names]}
              unit: {type: string}
              input: {type: boolean, description: False for a result.}
              required: {type: boolean}
              options: {type: array, items: {type: string}}
              targets: {type: array, items: {type: string}, description: The tables that a reference may name a row of.}
              help: {type: string}
    Difference:
      type: object
      required: [table, id, field, from, to]
      properties:
        table: {type: string}
        id: {type: string}
        field: {type: string}
        from: {nullable: true, description: The earlier value.}
        to: {nullable: true, description: The later value.}
        row: {type: string, description: "added or removed, where the whole row was."}
    Finding:
      type: object
      required: [rule, severity, table, element, message]
      properties:
        id: {type: string, description: The same in every revision that has the finding. Engine 1 stored none.}
        kind: {type: string, enum: [doubt, unchecked]}
        column: {type: string, description: The input that a doubt is about.}
        time_s: {type: number, description: When in the run the value is at its worst.}
        rule: {type: string}
        case: {type: string}
        severity: {type: string, enum: [error, warning, note]}
        table: {type: string}
        key: {type: integer}
        element: {type: string}
        message: {type: string}
        value: {type: number, nullable: true}
        limit: {type: number, nullable: true}
    WaivedFinding:
      type: object
      required: [finding, waiver]
      properties: {finding: {$ref: "#/components/schemas/Finding"}, waiver: {$ref: "#/components/schemas/Event"}}
    Event:
      type: object
      required: [number, revision, kind, by, at]
      properties:
        number: {type: integer}
        revision: {type: integer}
        kind:
          type: string
          enum: [labelled, submitted, withdrawn, approved, changes-requested, commented, resolved, reopened, waived, unwaived]
        by: {type: string}
        role: {type: string, enum: [admin, designer, reviewer], description: Theirs at the time. Release 1 kept none.}
        at: {type: string, format: date-time}
        text: {type: string}
        reviewer: {type: string}
        refers: {type: integer}
        element: {type: object, properties: {table: {type: string}, key: {type: integer}, element: {type: string}}}
        finding: {$ref: "#/components/schemas/Finding"}
        digest: {type: string}
    Acted:
      type: object
      required: [revision, state, open_errors]
      properties:
        revision: {type: integer}
        state: {$ref: "#/components/schemas/ReviewState"}
        open_errors: {type: integer}
        verdict: {$ref: "#/components/schemas/Verdict"}
        thread: {type: integer}
        digest: {type: string, description: Of an approved revision.}
    Job:
      type: object
      required: [id, revision, kind, state]
      properties:
        id: {type: integer}
        revision: {type: integer}
        kind: {type: string, enum: [calculate, optimise, fire-flow, outage]}
        state: {type: string, enum: [queued, running, finished, cancelled, failed]}
        author: {type: string}
        created_at: {type: string, format: date-time}
        seconds: {type: integer}
        done: {type: number, description: From 0 to 1.}
        best_cost: {type: number, nullable: true}
        cancel_wanted: {type: boolean}
        failure: {type: string}
        accepted_as: {type: integer, description: "The revision that took its sizes, or 0."}
        rows: {type: array, items: {$ref: "#/components/schemas/Row"}, description: "Its result, once it has ended."}
    Members:
      type: object
      required: [members_only]
      properties: {members_only: {type: boolean}, members: {type: array, items: {type: string}, description: Email addresses.}}
