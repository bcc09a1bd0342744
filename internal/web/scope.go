package web

import (
	"cmp"
	"net/http"
	"net/url"
	"strconv"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/templates"
)

const projectRoot = "/projects/:project"

// opener opens a revision of a project or a version of the catalogue. Number 0 is the newest.
type opener func(c echo.Context, number int) (*templates.Scope, error)

// scoped handles a request within a project or the catalogue.
type scoped func(c echo.Context, scope *templates.Scope) error

// in opens the revision that a request is about: the base of a submitted form, or else ?rev,
// or else the head of ?line or of the main line.
func (open opener) in(handler scoped) echo.HandlerFunc {
	return func(c echo.Context) error {
		name := "rev"
		if c.Request().Method != http.MethodGet && c.FormValue("base") != "" {
			name = "base"
		}
		number, err := wholeNumber(c, name)
		if err != nil {
			return err
		}
		scope, err := open(c, number)
		if err != nil {
			return err
		}
		if name == "base" {
			// A form stays a form when it comes back with a fault, even if others have saved since.
			scope.Editable, scope.Head = user(c).CanEdit(), scope.Base
		}
		return askAboutClashes(c, scope, handler(c, scope))
	}
}

// inProject is the handler for a route below projectRoot.
func (s *Server) inProject(handler scoped) echo.HandlerFunc { return opener(s.openProject).in(handler) }

// projectID reads the project that the address names. requireMember has already checked that the user may see it.
func (s *Server) projectID(c echo.Context) (int64, error) { return pathNumber(c, "project") }

func (s *Server) openProject(c echo.Context, number int) (*templates.Scope, error) {
	id, err := s.projectID(c)
	if err != nil {
		return nil, err
	}
	ctx := c.Request().Context()
	line, err := queryNumber(c, "line")
	if err == nil && number == 0 && line != 0 {
		number, err = s.Projects.LineHead(ctx, id, int64(line))
	}
	if err != nil {
		return nil, err
	}
	snapshot, err := s.Projects.Open(ctx, id, number)
	if err != nil {
		return nil, err
	}
	if base, _ := wholeNumber(c, "base"); base == snapshot.Number {
		// What was typed, and what is said of it, are in the units in which the form was drawn.
		snapshot = snapshot.InOwnUnits()
	}
	scope := &templates.Scope{
		Page: *newPage(c), View: snapshot.View(), Units: snapshot.Units(), Root: templates.ProjectURL(id),
		Base: snapshot.Number, Head: snapshot.LineHead, Editable: snapshot.IsHead() && user(c).CanEdit(), Project: snapshot, Kept: url.Values{},
	}
	// Links follow the head of an alternative as they do that of the main line. Only an old revision is pinned.
	if !snapshot.IsHead() && (scope.Query.Has("rev") || scope.Query.Has("to")) {
		scope.Kept.Set("rev", strconv.Itoa(snapshot.Number))
	} else if !snapshot.OnMain {
		scope.Kept.Set("line", strconv.FormatInt(snapshot.LineID, 10))
	}
	if scope.Review, err = s.reviews().Standing(ctx, snapshot); err != nil {
		return nil, err
	}
	if scope.Membership, err = s.Accounts.Membership(ctx, id); err != nil {
		return nil, err
	}
	// A case that this revision lacks falls back to the governing one, which the page then names.
	if caseID := scope.Query.Get("case"); caseID != "" && scope.View.Show(caseID) {
		scope.Kept.Set("case", caseID)
	} else {
		scope.Query.Del("case")
	}
	scope.OtherUnits = scope.Query.Has(templates.OtherUnitsQuery)
	scope.Notice, err = s.savedNotice(c, scope)
	return scope, err
}

// save makes changes to the scope's base, with the form's message or else the one given, and
// returns the scope of what then stands.
func (s *Server) save(c echo.Context, scope *templates.Scope, action string, changes []tables.Change) (*templates.Scope, error) {
	return s.saveAs(c, scope, c.FormValue("message"), action, changes, formChoices(c))
}

// saveAs is save with the message that a person typed, if any, apart from the program's name for the action.
func (s *Server) saveAs(
	c echo.Context, scope *templates.Scope, message, action string, changes []tables.Change, choices tables.Choices,
) (*templates.Scope, error) {
	if scope.Project == nil {
		after, err := s.saveCatalogue(c, scope, cmp.Or(message, action), changes)
		return after, s.noteClashes(c, scope, err)
	}
	saved, err := s.Projects.Save(c.Request().Context(), projects.Edit{
		ProjectID: scope.Project.ProjectID, Base: scope.Base, Author: author(c), Message: message, Changes: changes,
		Action: action, Choices: choices,
	})
	if err != nil {
		return nil, s.noteClashes(c, scope, err)
	}
	after, err := s.openProject(c, saved.Number)
	if err != nil {
		return nil, err
	}
	after.Notice = movedNotice(&saved.Revision, after)
	mergedWith := saved.Parent
	if saved.Unchanged {
		mergedWith = saved.Number
	}
	return announce(scope, after, saved.Unchanged, mergedWith != scope.Base), nil
}
