package web

import (
	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/forms"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/templates"
)

func (s *Server) routeProjectPages() {
	s.get(projectRoot, Readers, s.inProject(plain(templates.OverviewPage)))
	s.get(projectRoot+"/demand", Readers, s.inProject(withFirstRow(tables.Zones, templates.DemandPage)))
	s.get(projectRoot+"/routes", Readers, s.inProject(withFirstRow(tables.Routes, templates.RoutesPage)))
	s.get(projectRoot+"/pumps", Readers, s.inProject(plain(templates.PumpsPage)))
	s.get(projectRoot+"/cost", Readers, s.inProject(plain(templates.CostPage)))
	s.get(projectRoot+"/findings", Readers, s.inProject(showFindings))
	s.post(projectRoot+"/preset", Editors, s.inProject(s.usePreset))
}

// plain serves a page that needs only its scope.
func plain(page func(*templates.Scope) templ.Component) scoped {
	return func(c echo.Context, scope *templates.Scope) error { return show(c, page(scope)) }
}

// withFirstRow serves a page that opens on the form of a table's first row, if there is one.
func withFirstRow(t *tables.Table, page func(*templates.Scope, *forms.Form) templ.Component) scoped {
	return func(c echo.Context, scope *templates.Scope) error {
		if t.Len(scope.View.Design) == 0 {
			return show(c, page(scope, nil))
		}
		return show(c, page(scope, forms.New(scope.View, scope.Units, t, 0)))
	}
}

func showFindings(c echo.Context, scope *templates.Scope) error {
	var shown explain.Findings
	if severity := explain.Severity(c.QueryParam("severity")); scope.View.Results != nil {
		shown = design.Where(scope.View.Results.Findings, func(f *explain.Finding) bool { return severity == "" || f.Severity == severity })
	}
	return show(c, templates.FindingsPage(scope, shown, paging(c, len(shown))))
}

func (s *Server) usePreset(c echo.Context, scope *templates.Scope) error {
	name := c.FormValue("preset")
	preset := scope.View.Design.Catalogue.Preset(name)
	if preset == nil {
		return fault.InField("preset", "There is no preset called %q.", name)
	}
	after, err := s.save(c, scope, "Took the criteria of "+name, []tables.Change{tables.UsePreset(preset)})
	if err != nil {
		return err
	}
	return redirectSaved(c, after, after.TableURL(tables.Criteria))
}
