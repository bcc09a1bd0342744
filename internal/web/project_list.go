package web

import (
	"bytes"
	"cmp"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/example"
	"github.com/gradeline-water/gradeline/internal/formats/gis"
	"github.com/gradeline-water/gradeline/internal/formats/inp"
	"github.com/gradeline-water/gradeline/internal/imports"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/reports"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/templates"
)

func (s *Server) routeProjectList() {
	s.get("/", Readers, s.listProjects)
	s.get("/projects/new", Editors, formPage(s.newProjectPage).blank)
	s.post("/projects/new", Editors, s.createProject)
	s.post("/projects/example", Editors, s.createExample)
	s.get(projectRoot+"/copy", Editors, s.inProject(func(c echo.Context, scope *templates.Scope) error { return copyPage(scope).blank(c) }))
	s.post(projectRoot+"/copy", Editors, s.inProject(s.copyProject))
	s.post(projectRoot+"/archive", Editors, s.archiveProject)
}

// visibleProjects is the one place where every list of projects, and the portfolio, gets those that the user may see.
func (s *Server) visibleProjects(c echo.Context) ([]reports.Entry, error) {
	listed, err := s.Projects.List(c.Request().Context())
	visible, visibleErr := s.Accounts.Visible(c.Request().Context(), user(c).ID)
	if err = cmp.Or(err, visibleErr); err != nil {
		return nil, err
	}
	listed = slices.DeleteFunc(listed, func(p projects.Listed) bool { return !visible[p.ProjectID] })
	statuses, err := s.reviews().Statuses(c.Request().Context())
	entries := make([]reports.Entry, len(listed))
	for i, project := range listed {
		entries[i] = reports.Entry{Listed: project, Review: statuses[project.ProjectID]}
	}
	return entries, err
}

func (s *Server) listProjects(c echo.Context) error {
	all, err := s.visibleProjects(c)
	if err != nil {
		return err
	}
	waiting, err := s.waiting(c)
	if err != nil {
		return err
	}
	page, list := newPage(c), templates.ProjectList{Search: c.QueryParam("q"), InArchive: c.QueryParam("archived") == "yes"}
	for _, project := range all {
		if project.Archived {
			list.Archived++
		} else {
			list.Current++
		}
		if project.Archived == list.InArchive && project.Matches(list.Search) {
			list.Projects = append(list.Projects, project)
		}
		if c.QueryParam("saved") == strconv.FormatInt(project.ProjectID, 10) {
			page.Notice = project.Name + map[bool]string{true: " is archived.", false: " is back in the list."}[project.Archived]
		}
	}
	list.Paging = paging(c, len(list.Projects))
	return show(c, templates.ProjectsPage(page, list, waiting))
}

func (s *Server) archiveProject(c echo.Context) error {
	id, err := s.projectID(c)
	archived, seen := c.FormValue("archived") == "yes", 0
	// Bringing it back hides nobody's work.
	if err == nil && archived {
		seen, err = shownNumber(c)
	}
	if err == nil {
		err = s.Projects.Archive(c.Request().Context(), id, archived, seen)
	}
	if err != nil {
		return askAgain(c, err, "Archive this project?", "Archive it all the same", "/")
	}
	return redirect(c, "/?saved="+strconv.FormatInt(id, 10))
}

func (s *Server) newProjectPage(c echo.Context, status int, typed templates.Typed) error {
	office, err := s.openCatalogue(c, 0)
	if err != nil {
		return err
	}
	return render(c, status, templates.NewProjectPage(newPage(c), typed, office.View.Design.Catalogue.Presets))
}

func (s *Server) createProject(c echo.Context) error {
	start := projects.NewProject{Name: c.FormValue("name"), Client: c.FormValue("client"), Preset: c.FormValue("preset"), Author: author(c)}
	if system := c.FormValue("units"); system != "" {
		start.Changes = []tables.Change{{Table: tables.Settings.Name, Set: map[string]any{"units": system}}}
	}
	file, err := chosenFile(c, inp.SizeLimit)
	if err != nil {
		return err
	}
	if file != nil {
		start.Name = cmp.Or(strings.TrimSpace(start.Name), strings.TrimSuffix(file.name, path.Ext(file.name)))
	}
	switch {
	case file == nil:
		var first projects.Revision
		if first, err = s.Projects.Create(c.Request().Context(), start); err == nil {
			return redirect(c, templates.ProjectURL(first.ProjectID))
		}
	case gis.Detect(file.data) == gis.Layers:
		err = s.createFromLayers(c, start, file)
	default:
		err = s.createFromModel(c, start, file)
	}
	if err != nil {
		return formPage(s.newProjectPage).again(c, err)
	}
	return nil
}

// create makes a project and opens it.
func (s *Server) create(c echo.Context, start projects.NewProject) (*templates.Scope, error) {
	first, err := s.Projects.Create(c.Request().Context(), start)
	if err != nil {
		return nil, err
	}
	c.SetParamNames("project")
	c.SetParamValues(strconv.FormatInt(first.ProjectID, 10))
	return s.openProject(c, 0)
}

func (s *Server) createFromModel(c echo.Context, start projects.NewProject, file *upload) error {
	model, err := inp.ReadForProject(bytes.NewReader(file.data), "")
	if err != nil {
		return err
	}
	changes, notes := projects.ReplaceNetwork(&design.Design{}, model.Design)
	start.Changes, start.Message = append(start.Changes, changes...), "Created the project from "+file.name
	scope, err := s.create(c, start)
	if err != nil {
		return err
	}
	if notes = append(model.Notes, notes...); len(notes) == 0 {
		return redirect(c, scope.URL(""))
	}
	return show(c, templates.ImportedPage(scope, notes))
}

// createFromLayers makes an empty project, and goes on to the preview of the file's import.
func (s *Server) createFromLayers(c echo.Context, start projects.NewProject, file *upload) error {
	// A file that cannot be read must not leave a project behind.
	if _, err := imports.ReadLayers(file.data, ""); err != nil {
		return err
	}
	scope, err := s.create(c, start)
	if err != nil {
		return err
	}
	page := &templates.Import{}
	if err := preview(scope, page, file, url.Values{}); err != nil {
		return err
	}
	return render(c, http.StatusOK, templates.ImportPage(scope, page))
}

func copyPage(scope *templates.Scope) formPage {
	return func(c echo.Context, status int, typed templates.Typed) error {
		if settings := scope.View.Design.Settings; typed.Values == nil {
			typed.Values = url.Values{"name": {"Copy of " + settings.Name}, "client": {settings.Client}}
		}
		return render(c, status, templates.CopyProjectPage(scope, typed))
	}
}

func (s *Server) copyProject(c echo.Context, scope *templates.Scope) error {
	first, err := s.Projects.Copy(c.Request().Context(), scope.Project, c.FormValue("name"), c.FormValue("client"), author(c))
	if err != nil {
		return copyPage(scope).again(c, err)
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
