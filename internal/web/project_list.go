package web

import (
	"github.com/labstack/echo/v4"

	"gradeline/internal/example"
	"gradeline/internal/projects"
	"gradeline/templates"
)

func (s *Server) routeProjectList() {
	s.get("/", Readers, s.listProjects)
	s.get("/projects/new", Editors, formPage(s.newProjectPage).blank)
	s.post("/projects/new", Editors, s.createProject)
	s.post("/projects/example", Editors, s.createExample)
}

func (s *Server) listProjects(c echo.Context) error {
	listed, err := s.Projects.List(c.Request().Context())
	if err != nil {
		return err
	}
	waiting, err := s.waiting(c)
	if err != nil {
		return err
	}
	return show(c, templates.ProjectsPage(newPage(c), listed, waiting))
}

func (s *Server) newProjectPage(c echo.Context, status int, typed templates.Typed) error {
	office, err := s.openCatalogue(c, 0)
	if err != nil {
		return err
	}
	return render(c, status, templates.NewProjectPage(newPage(c), typed, office.View.Design.Catalogue.Presets))
}

func (s *Server) createProject(c echo.Context) error {
	first, err := s.Projects.Create(c.Request().Context(), projects.NewProject{
		Name: c.FormValue("name"), Client: c.FormValue("client"), Preset: c.FormValue("preset"), Author: author(c),
	})
	if err != nil {
		return formPage(s.newProjectPage).again(c, err)
	}
	return redirect(c, templates.ProjectURL(first.ProjectID))
}

func (s *Server) createExample(c echo.Context) error {
	head, err := example.Create(c.Request().Context(), s.Projects, author(c), "")
	if err != nil {
		return err
	}
	return redirect(c, templates.ProjectURL(head.ProjectID))
}
