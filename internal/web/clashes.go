package web

import (
	"errors"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/templates"
)

// formChoices are the sides that a form has chosen for the clashes that it was shown.
func formChoices(c echo.Context) tables.Choices {
	choices := tables.Choices{}
	for name, values := range c.Request().PostForm {
		if choice, ok := strings.CutPrefix(name, templates.ChoicePrefix); ok {
			choices[choice] = tables.Side(values[0])
		}
	}
	return choices
}

func checkChoices(choices tables.Choices) error {
	for _, side := range choices {
		if side != tables.Mine && side != tables.Theirs {
			return fault.InField("choices", `A choice is "mine" or "theirs", not %q.`, side)
		}
	}
	return nil
}

// noteClashes puts on a scope the clashes that its save met, for its page to show. It returns the save's error.
func (s *Server) noteClashes(c echo.Context, scope *templates.Scope, saveErr error) error {
	conflict, clashed := errors.AsType[tables.Conflict](saveErr)
	if !clashed {
		return saveErr
	}
	newest, err := s.newest(c, scope)
	if err != nil {
		return err
	}
	scope.Overtaken = &templates.Overtaken{Clashes: conflict, Newest: newest, Retried: len(formChoices(c)) > 0}
	return saveErr
}

// newest opens the head of the scope's line.
func (s *Server) newest(c echo.Context, scope *templates.Scope) (*templates.Scope, error) {
	if scope.Project == nil {
		return s.openCatalogue(c, 0)
	}
	r, err := s.Projects.Revision(c.Request().Context(), scope.Project.ProjectID, scope.Base)
	if err != nil {
		return nil, err
	}
	return s.openProject(c, r.LineHead)
}

// askAboutClashes answers for a form whose handler has passed its save's clashes on, so that every form has a way on.
func askAboutClashes(c echo.Context, scope *templates.Scope, err error) error {
	if err == nil || scope.Overtaken == nil || c.Request().Header.Get(echo.HeaderAccept) == echo.MIMEApplicationJSON {
		return err
	}
	var files []string
	if form := c.Request().MultipartForm; form != nil {
		files = slices.Sorted(maps.Keys(form.File))
	}
	return render(c, http.StatusConflict, templates.ClashPage(scope, c.Request().PostForm, files))
}
