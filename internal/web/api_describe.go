package web

import (
	_ "embed"
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

//go:embed openapi.yaml
var openAPI []byte

func sendOpenAPI(c echo.Context) error { return c.Blob(http.StatusOK, "application/yaml", openAPI) }

type apiTableDescription struct {
	Name   string     `json:"name"`
	Label  string     `json:"label"`
	Single bool       `json:"single"`
	Fields []apiField `json:"fields"`
}

type apiField struct {
	Name     string   `json:"name"`
	Label    string   `json:"label"`
	Type     string   `json:"type"`
	Unit     string   `json:"unit,omitempty"`
	Input    bool     `json:"input"`
	Required bool     `json:"required,omitempty"`
	Options  []string `json:"options,omitempty"`
	Targets  []string `json:"targets,omitempty"`
	Help     string   `json:"help,omitempty"`
}

var apiTypes = map[tables.Kind]string{
	tables.Number: "number", tables.Integer: "integer", tables.Text: "text", tables.LongText: "text", tables.Choice: "choice",
	tables.Flag: "flag", tables.Ref: "reference", tables.Numbers: "numbers", tables.Names: "names",
}

// apiDescribeTables is the reference for rows, made from the tables themselves so that it is never out of date.
func apiDescribeTables(c echo.Context) error {
	return c.JSON(http.StatusOK, map[string]any{"project": describeTables(tables.Project), "catalogue": describeTables(tables.Catalogue)})
}

func describeTables(schema *tables.Schema) (described []apiTableDescription) {
	for _, t := range schema.Tables {
		table := apiTableDescription{Name: t.Name, Label: t.Label, Single: t.Single}
		for _, f := range t.Fields() {
			field := apiField{
				Name: f.Name, Label: f.Label, Type: apiTypes[f.Kind], Unit: units.Stored(f.Quantity).Symbol,
				Input: t.Column(f.Name) != nil, Required: f.Required, Targets: f.Targets, Help: units.SI.Word(f.Help),
			}
			for _, o := range f.Options {
				field.Options = append(field.Options, o.Value)
			}
			table.Fields = append(table.Fields, field)
		}
		described = append(described, table)
	}
	return described
}
