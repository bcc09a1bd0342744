package web

import (
	"strings"

	"github.com/labstack/echo/v4"

	"gradeline/internal/fault"
	"gradeline/internal/formats/inp"
	"gradeline/internal/projects"
	"gradeline/templates"
)

func (s *Server) routeNetwork() {
	s.get(projectRoot+"/import/network", Editors, s.inProject(func(c echo.Context, scope *templates.Scope) error { return importNetworkPage(scope).blank(c) }))
	s.post(projectRoot+"/import/network", Editors, s.inProject(s.importNetwork))
}

func importNetworkPage(scope *templates.Scope) formPage {
	return func(c echo.Context, status int, typed templates.Typed) error {
		return render(c, status, templates.ImportNetworkPage(scope, typed))
	}
}

func (s *Server) importNetwork(c echo.Context, scope *templates.Scope) error {
	upload, header, err := c.Request().FormFile("file")
	if err != nil {
		return importNetworkPage(scope).again(c, fault.InField("file", "Choose a file."))
	}
	defer upload.Close()
	file, err := inp.Read(upload, strings.TrimSpace(c.FormValue("encoding")))
	if err != nil {
		return importNetworkPage(scope).again(c, err)
	}
	changes, notes := projects.ReplaceNetwork(scope.View.Design, file.Design)
	after, err := s.save(c, scope, "Imported "+strings.ToValidUTF8(header.Filename, "?"), changes)
	if err != nil {
		return importNetworkPage(scope).again(c, err)
	}
	return show(c, templates.ImportedPage(after, append(file.Notes, notes...)))
}
