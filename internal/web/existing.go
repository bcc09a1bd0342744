package web

import (
	"fmt"
	"strconv"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/templates"
)

func (s *Server) routeExisting() {
	s.get(projectRoot+"/existing", Readers, s.inProject(s.showExisting))
	s.post(projectRoot+"/existing", Editors, s.inProject(s.nameExisting))
}

func (s *Server) showExisting(c echo.Context, scope *templates.Scope) error {
	revisions, suggested, err := s.Projects.ExistingChoices(c.Request().Context(), scope.Project)
	if err != nil {
		return err
	}
	choices := templates.ExistingChoices{Revisions: revisions, Suggested: suggested}
	return show(c, templates.ExistingPage(scope, choices, func(rows int) templates.Paging { return paging(c, rows) }))
}

func (s *Server) nameExisting(c echo.Context, scope *templates.Scope) error {
	if err := needBase(c); err != nil {
		return err
	}
	number, message := 0, "Named no existing system"
	if c.FormValue("none") == "" {
		var err error
		if number, err = strconv.Atoi(c.FormValue("revision")); err != nil || number < 1 {
			return fault.InField("revision", "Choose the revision that is built already.")
		}
		message = fmt.Sprintf("Named revision %d as the existing system", number)
	}
	after, err := s.save(c, scope, message, []tables.Change{tables.NameExisting(number)})
	if err != nil {
		return err
	}
	return redirectSaved(c, after, after.URL("/existing"))
}
