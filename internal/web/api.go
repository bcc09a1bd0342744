package web

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/example"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/formats/inp"
	"github.com/gradeline-water/gradeline/internal/formats/jsonsize"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/review"
	"github.com/gradeline-water/gradeline/internal/tables"
)

const apiRoot = "/api/v1"

func (s *Server) routeAPI() {
	s.api(http.MethodGet, "/openapi.yaml", Anyone, sendOpenAPI)
	s.api(http.MethodGet, "/tables", Readers, apiDescribeTables)
	s.api(http.MethodGet, "/projects", Readers, s.apiListProjects)
	s.api(http.MethodPost, "/projects", Editors, s.apiCreateProject)
	s.api(http.MethodGet, projectRoot+"/revisions", Readers, s.apiListRevisions)
	s.api(http.MethodPost, projectRoot+"/revisions", Editors, s.apiSave)
	s.api(http.MethodPost, projectRoot+"/imports/network", Editors, s.apiImportNetwork)
	s.api(http.MethodGet, projectRoot+"/revisions/:revision/tables/:table", Readers, s.apiTable)
	s.api(http.MethodGet, projectRoot+"/compare", Readers, s.apiCompare)
}

// readJSON refuses unknown fields, since a misspelt one would otherwise be dropped in silence.
func readJSON(c echo.Context, into any) error {
	decoder := json.NewDecoder(jsonBody(c))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(into)
	if _, after := decoder.Token(); err == nil && !errors.Is(after, io.EOF) {
		err = errors.New("there is more after the first value")
	}
	if err == nil || isTooLarge(err) {
		return err
	}
	cause := strings.TrimPrefix(err.Error(), "json: ")
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		cause = fmt.Sprintf("%s cannot be this %s", cmp.Or(wrong.Field, "the whole"), wrong.Value)
	} else if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		cause += fmt.Sprint(", at byte ", syntax.Offset)
	} else if errors.Is(err, io.EOF) {
		cause = "it is empty"
	}
	return echo.NewHTTPError(http.StatusBadRequest, fmt.Sprintf("The body is not the JSON that this call takes: %.300s.", cause))
}

func jsonBody(c echo.Context) io.Reader {
	return jsonsize.Limit(c.Request().Body, mostJSONValues, mostJSONObjects)
}

func isTooLarge(err error) bool {
	_, tooLong := errors.AsType[*http.MaxBytesError](err)
	return tooLong || fault.Is(err, fault.TooLarge)
}

// queryNumber reads a whole number from the query alone, leaving the body unread whatever its type. Missing is zero.
func queryNumber(c echo.Context, name string) (int, error) {
	return parseWhole(name, c.QueryParam(name))
}

func (s *Server) apiListProjects(c echo.Context) error {
	listed, err := s.visibleProjects(c)
	if err != nil {
		return err
	}
	rows := []map[string]any{}
	for _, p := range listed {
		rows = append(rows, map[string]any{
			"id": p.ProjectID, "name": p.Name, "client": p.Client, "revision": p.Number, "archived": p.Archived,
			"summary": p.Summary, "verdict": p.Verdict(),
		})
	}
	return c.JSON(http.StatusOK, map[string]any{"projects": rows})
}

func (s *Server) apiCreateProject(c echo.Context) error {
	var body struct {
		Name    string `json:"name"`
		Client  string `json:"client"`
		Preset  string `json:"preset"`
		Example bool   `json:"example"`
	}
	if err := readJSON(c, &body); err != nil {
		return err
	}
	var head projects.Revision
	var err error
	if ctx := c.Request().Context(); body.Example && body.Client+body.Preset != "" {
		err = fault.InField("example", "The example has its own client and criteria. Leave out client and preset, and change them in a save.")
	} else if body.Example {
		head, err = example.Create(ctx, s.Projects, author(c), body.Name)
	} else {
		head, err = s.Projects.Create(ctx, projects.NewProject{Name: body.Name, Client: body.Client, Preset: body.Preset, Author: author(c)})
	}
	if err != nil {
		return err
	}
	return c.JSON(http.StatusCreated, map[string]any{"id": head.ProjectID, "revision": head.Number})
}

type apiRevision struct {
	Number    int            `json:"number"`
	Message   string         `json:"message"`
	Parent    int            `json:"parent,omitempty"`
	Line      string         `json:"line"`
	Author    string         `json:"author"`
	CreatedAt time.Time      `json:"created_at"`
	State     projects.State `json:"state"`
	Failure   string         `json:"failure,omitempty"`
	Summary   *calc.Summary  `json:"summary"`
	Verdict   review.Verdict `json:"verdict"`
}

func (s *Server) apiListRevisions(c echo.Context) error {
	const usualLimit, greatestLimit = 100, 1000
	id, idErr := s.projectID(c)
	limit, limitErr := queryNumber(c, "limit")
	before, beforeErr := queryNumber(c, "before")
	if err := cmp.Or(idErr, limitErr, beforeErr); err != nil {
		return err
	}
	revisions, err := s.Projects.History(c.Request().Context(), id, before, min(cmp.Or(limit, usualLimit), greatestLimit))
	if err != nil {
		return err
	}
	verdicts, err := s.reviews().Verdicts(c.Request().Context(), revisions...)
	if err != nil {
		return err
	}
	rows := []apiRevision{}
	for i, r := range revisions {
		rows = append(rows, apiRevision{
			r.Number, r.Message, r.Parent, r.LineName, r.AuthorName, r.CreatedAt.UTC(), r.State, r.Failure, r.Summary,
			verdicts[i],
		})
	}
	return c.JSON(http.StatusOK, map[string]any{"revisions": rows})
}

func (s *Server) apiSave(c echo.Context) error {
	var body struct {
		Base    int             `json:"base"`
		Message string          `json:"message"`
		Changes []tables.Change `json:"changes"`
		Choices tables.Choices  `json:"choices"`
	}
	id, err := s.projectID(c)
	if err == nil {
		err = readJSON(c, &body)
	}
	if err = cmp.Or(err, checkChoices(body.Choices)); err != nil {
		return err
	}
	return s.apiSaveEdit(c, projects.Edit{
		ProjectID: id, Base: body.Base, Message: body.Message, Changes: body.Changes, Choices: body.Choices,
	}, nil)
}

// apiSaveEdit saves as the caller, and answers once the results are stored.
func (s *Server) apiSaveEdit(c echo.Context, edit projects.Edit, notes []string) error {
	edit.Author = author(c)
	saved, err := s.Projects.Save(c.Request().Context(), edit)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(edit.Changes, func(change tables.Change) bool { return change.PresetNamed() != "" }) {
		after, err := s.Projects.Open(c.Request().Context(), saved.ProjectID, saved.Number)
		if err != nil {
			return err
		}
		if unknown := tables.UnknownPreset(after.Design); unknown != "" {
			notes = append(notes, unknown)
		}
	}
	answer := map[string]any{"unchanged": saved.Unchanged, "notes": append([]string{}, notes...)}
	return s.answerSaved(c, http.StatusCreated, saved.Revision, answer)
}

// apiSnapshot opens the revision that a query parameter, which must be there, names.
func (s *Server) apiSnapshot(c echo.Context, name string) (*projects.Snapshot, error) {
	id, idErr := s.projectID(c)
	number, err := queryRevision(c, name)
	if err = cmp.Or(idErr, err); err != nil {
		return nil, err
	}
	return s.Projects.Open(c.Request().Context(), id, number)
}

func queryRevision(c echo.Context, name string) (int, error) {
	number, err := queryNumber(c, name)
	if err == nil && number == 0 {
		err = fault.InField(name, "Give a revision's number as ?%s=.", name)
	}
	return number, err
}

// apiPathSnapshot opens the revision in the address in its own units, so that a program's answer never changes.
func (s *Server) apiPathSnapshot(c echo.Context) (*projects.Snapshot, error) {
	snapshot, err := s.apiPathSnapshotForPeople(c)
	if err != nil {
		return nil, err
	}
	return snapshot.InOwnUnits(), nil
}

// apiPathSnapshotForPeople opens it as the pages do, in the units that its line shows now.
func (s *Server) apiPathSnapshotForPeople(c echo.Context) (*projects.Snapshot, error) {
	id, idErr := s.projectID(c)
	number, err := pathNumber(c, "revision")
	if err = cmp.Or(idErr, err); err != nil {
		return nil, err
	}
	return s.Projects.Open(c.Request().Context(), id, int(number))
}

func (s *Server) apiImportNetwork(c echo.Context) error {
	base, err := s.apiSnapshot(c, "base")
	if err != nil {
		return err
	}
	if c.QueryParams().Has("preview") {
		return fault.InField("preview", "An EPANET model has no preview. Import it on an alternative, and compare.")
	}
	file, err := inp.ReadForProject(c.Request().Body, c.QueryParam("encoding"))
	if err != nil {
		return err
	}
	changes, notes := projects.ReplaceNetwork(base.Design, file.Design)
	edit := projects.Edit{ProjectID: base.ProjectID, Base: base.Number, Changes: changes}
	edit.Message, edit.Action = c.QueryParam("message"), "Imported a network"
	return s.apiSaveEdit(c, edit, append(file.Notes, notes...))
}

func (s *Server) apiCompare(c echo.Context) error {
	from, err := s.apiSnapshot(c, "from")
	if err != nil {
		return err
	}
	number, err := queryRevision(c, "to")
	if err != nil {
		return err
	}
	to, err := s.Projects.OpenBeside(c.Request().Context(), from, number)
	if err != nil {
		return err
	}
	trail, err := s.reviews().Trail(c.Request().Context(), to.ProjectID)
	if err != nil {
		return err
	}
	later := trail.Standing(to)
	answer := apiComparison{
		Comparison:  projects.Compare(from, to.InOwnUnits()),
		FromVerdict: trail.Standing(from).Verdict, ToVerdict: later.Verdict,
	}
	if from.Results != nil && to.Results != nil {
		answer.Findings = findingFates(projects.FindingsBetween(from, to), later)
	}
	return c.JSON(http.StatusOK, answer)
}

type apiComparison struct {
	projects.Comparison
	FromVerdict review.Verdict `json:"from_verdict"`
	ToVerdict   review.Verdict `json:"to_verdict"`
	// Findings is nil unless both revisions have results.
	Findings map[string][]string `json:"findings"`
}

// findingFates lists the IDs of findings by what became of them. A lapsed one is also new or unchanged.
func findingFates(changes projects.FindingChanges, later *review.Standing) map[string][]string {
	fates := map[string][]string{"new": {}, "resolved": {}, "unchanged": {}, "lapsed": {}}
	for _, f := range changes.New {
		fates["new"] = append(fates["new"], f.ID())
	}
	for _, f := range changes.Resolved {
		fates["resolved"] = append(fates["resolved"], f.ID())
	}
	for _, f := range changes.Unchanged {
		fates["unchanged"] = append(fates["unchanged"], f.ID())
	}
	for _, lapse := range later.Lapses() {
		fates["lapsed"] = append(fates["lapsed"], lapse.Finding.ID())
	}
	return fates
}
