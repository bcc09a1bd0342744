package web

import (
	"fmt"
	"net/url"
	"slices"
	"strconv"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/templates"
)

// unchanged stands in ?saved for a save that had nothing to do.
const unchanged = "nothing"

const unchangedNotice = "Nothing had changed, so nothing was saved."

func (s *Server) savedNotice(c echo.Context, scope *templates.Scope) (string, error) {
	number, _ := strconv.Atoi(c.QueryParam("saved"))
	if c.QueryParam("saved") == unchanged {
		return unchangedNotice, nil
	} else if number < 1 {
		return "", nil
	}
	r, err := s.Projects.Revision(c.Request().Context(), scope.Project.ProjectID, number)
	if fault.Is(err, fault.NotFound) {
		return "", nil
	}
	notice := movedNotice(&r, scope)
	// The errors that follow the notice are those of the revision on show.
	if r.Number != scope.Base {
		notice += fmt.Sprintf(" This page shows revision %d.", scope.Base)
	}
	return notice, err
}

func movedNotice(r *projects.Revision, scope *templates.Scope) string {
	if moved := r.Moved(scope.Units); moved != "" {
		return fmt.Sprintf("Revision %d: %s.", r.Number, moved)
	}
	return fmt.Sprintf("Revision %d is saved.", r.Number)
}

// announce has after, the scope that a save led to, tell of it. from is the scope of the page that it was made on.
func announce(from, after *templates.Scope, nothingChanged, merged bool) *templates.Scope {
	after.Saved = strconv.Itoa(after.Base)
	if nothingChanged {
		after.Saved, after.Notice = unchanged, unchangedNotice
	}
	after.Merged = merged
	after.OtherUnits = after.Units.Choice() != from.Units.Choice()
	return after
}

// redirectSaved sends the browser to an address within a scope that save returned, to be told what moved.
func redirectSaved(c echo.Context, after *templates.Scope, address string) error {
	to, err := url.Parse(address)
	if err != nil {
		return err
	}
	query := to.Query()
	for pair := range slices.Chunk(after.SavedQuery(), 2) {
		query.Set(pair[0], pair[1])
	}
	to.RawQuery = query.Encode()
	return redirect(c, to.String())
}

// redirectToNew opens the overview of a revision's line, which says what moved.
func (s *Server) redirectToNew(c echo.Context, from *templates.Scope, r projects.Revision, merged bool) error {
	after, err := s.openProject(c, r.Number)
	if err != nil {
		return err
	}
	parent, err := s.Projects.Open(c.Request().Context(), r.ProjectID, r.Parent)
	if err != nil {
		return err
	}
	announce(from, after, false, merged)
	// An adoption's page is in the alternative's units, and so does not show that the main line's will change.
	after.OtherUnits = after.OtherUnits || parent.Design.Settings.Units != after.Units.Choice()
	return redirectSaved(c, after, templates.LineURL(&r, ""))
}
