package web

import (
	"cmp"
	"encoding/json"
	"errors"
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/figures/mapdata"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
	"github.com/gradeline-water/gradeline/templates"
)

// readMapField turns what was typed in the side panel into a stored value, in the units that its label showed.
func readMapField(c echo.Context, scope *templates.Scope) error {
	t := mapdata.Table(c.FormValue("table"))
	if t == nil || t.Column(c.FormValue("field")) == nil {
		return fault.New(fault.BadInput, "The map has no field %q in %q.", c.FormValue("field"), c.FormValue("table"))
	}
	if _, err := tables.Settings.Column("units").ReadField(c.FormValue("units"), scope.Units); err != nil {
		return fault.InField("units", "%s", err)
	}
	typedIn := scope.View.Design.ShownIn(cmp.Or(units.System(c.FormValue("units")), scope.Units))
	value, err := t.Column(c.FormValue("field")).ReadField(c.FormValue("text"), typedIn)
	if err != nil {
		return fault.InField(c.FormValue("field"), "%s", err)
	}
	return c.JSON(http.StatusOK, map[string]any{"value": value})
}

// mapDraft is the map's edits, as it sent them and as a save takes them.
type mapDraft struct {
	projects.Edit
	edits []mapdata.Edit
}

// readMapDraft reads a JSON body whose base is in the address.
func readMapDraft(c echo.Context, scope *templates.Scope) (mapDraft, error) {
	var body struct {
		Message string         `json:"message"`
		Edits   []mapdata.Edit `json:"edits"`
		Choices tables.Choices `json:"choices"`
	}
	err := json.NewDecoder(jsonBody(c)).Decode(&body)
	switch {
	case isTooLarge(err):
		return mapDraft{}, err
	case err != nil:
		return mapDraft{}, fault.New(fault.BadInput, "The edits could not be read: %v.", err)
	case c.FormValue("base") == "":
		return mapDraft{}, fault.InField("base", "The edits do not say which revision they were made on.")
	}
	changes, err := mapdata.Changes(body.Edits)
	edit := projects.Edit{
		ProjectID: scope.Project.ProjectID, Base: scope.Base, Message: body.Message,
		Changes: changes, Choices: body.Choices,
	}
	return mapDraft{edit, body.Edits}, cmp.Or(err, checkChoices(body.Choices))
}

func (s *Server) previewMap(c echo.Context, scope *templates.Scope) error {
	draft, err := readMapDraft(c, scope)
	if err != nil {
		return err
	}
	preview, err := s.Projects.Preview(c.Request().Context(), draft.Edit)
	if err != nil {
		return s.explainToMap(c, scope, draft, err)
	}
	v := preview.View()
	v.Show(c.QueryParam("case"))
	results := mapdata.ResultsOf(v, mapdata.DraftKeys(v, draft.edits))
	results.AddLegends(v, v.State)
	results.Moved = preview.Moved(scope.Units)
	for _, each := range preview.Results.Network.Cases {
		results.Cases = append(results.Cases, each.ID)
	}
	return c.JSON(http.StatusOK, results)
}

// mergeMap answers with the edits that do on the newest revision what saving the draft would.
// They are null where the map could not make them.
func (s *Server) mergeMap(c echo.Context, scope *templates.Scope) error {
	draft, err := readMapDraft(c, scope)
	if err != nil {
		return err
	}
	head, current, next, err := s.Projects.Merged(c.Request().Context(), draft.Edit)
	if err != nil {
		return s.explainToMap(c, scope, draft, err)
	}
	merged := projects.Snapshot{Design: next}
	edits := mapdata.EditsTo(current, merged.View(), draft.edits)
	return c.JSON(http.StatusOK, map[string]any{"revision": head.Number, "edits": edits})
}

func (s *Server) saveMap(c echo.Context, scope *templates.Scope) error {
	draft, err := readMapDraft(c, scope)
	if err != nil {
		return err
	}
	after, err := s.saveAs(c, scope, draft.Message, "", draft.Changes, draft.Choices)
	if err != nil {
		return s.explainToMap(c, scope, draft, err)
	}
	return answerMapSave(c, after, draft)
}

// answerMapSave gives the address at which the map shows what was saved, and the keys that its new rows now have.
func answerMapSave(c echo.Context, after *templates.Scope, draft mapDraft) error {
	keys := mapdata.StoredKeys(after.View, draft.edits)
	return c.JSON(http.StatusOK, map[string]any{
		"address":  after.URL("/network", after.SavedQuery()...),
		"revision": after.Base, "saved": after.Saved, "keys": keys,
	})
}

// findMapSave answers as saveMap did if the user has saved this draft already, and otherwise with null. It goes by
// the revisions and not by the Idempotency-Key, since a browser keeps a draft for longer than the server keeps a key.
func (s *Server) findMapSave(c echo.Context, scope *templates.Scope) error {
	draft, err := readMapDraft(c, scope)
	if err != nil {
		return err
	}
	ctx := c.Request().Context()
	for number := scope.Project.LineHead; number > scope.Base; {
		r, err := s.Projects.Revision(ctx, draft.ProjectID, number)
		if err != nil {
			return err
		}
		if number = r.Parent; r.AuthorID != user(c).ID {
			continue
		}
		before, err := s.Projects.Open(ctx, draft.ProjectID, r.Parent)
		if err != nil {
			return err
		}
		after, err := s.openProject(c, r.Number)
		if err != nil {
			return err
		}
		if mapdata.MadeBy(draft.edits, before.View(), after.View, len(draft.Choices) > 0) {
			return answerMapSave(c, announce(scope, after, false, r.Parent != scope.Base), draft)
		}
	}
	return c.JSON(http.StatusOK, nil)
}

// explainToMap answers a conflict with its clashes in words, in the units of the draft's base.
// It passes on other errors.
func (s *Server) explainToMap(c echo.Context, scope *templates.Scope, draft mapDraft, err error) error {
	conflict, clashed := errors.AsType[tables.Conflict](err)
	if !clashed {
		return err
	}
	newest, err := s.newest(c, scope)
	if err != nil {
		return err
	}
	f := failure{Message: conflict.Error()}
	for _, clash := range mapdata.Clashes(conflict, draft.edits, scope.View, newest.View) {
		clash.Mine, clash.Theirs = projects.ClashTexts(scope.View.Schema(), clash.Clash, scope.Units)
		f.Details = append(f.Details, clash)
	}
	return c.JSON(http.StatusConflict, map[string]failure{"error": f})
}
