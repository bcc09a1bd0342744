package web

import (
	"cmp"
	"fmt"
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/reports"
	"github.com/gradeline-water/gradeline/internal/reports/typeset"
	"github.com/gradeline-water/gradeline/templates"
)

func (s *Server) routeReports() {
	s.get(projectRoot+"/reports", Readers, s.inProject(s.showReports))
	for _, kind := range []struct {
		file, name string
		write      reportWriter
	}{
		{"export.pdf", "design report", plainReport(reports.Design)},
		{"summary.pdf", "summary", plainReport(reports.Summary)},
		{"changes.pdf", "changes", s.changeReport},
	} {
		s.get(projectRoot+"/reports/"+kind.file, Readers, s.inProject(func(c echo.Context, scope *templates.Scope) error {
			return s.sendReport(c, scope.Project, kind.name, kind.write)
		}))
		s.api(http.MethodGet, projectRoot+"/revisions/:revision/"+kind.file, Readers, func(c echo.Context) error {
			snapshot, err := s.apiPathSnapshotForPeople(c)
			if err != nil {
				return err
			}
			return s.sendReport(c, snapshot, kind.name, kind.write)
		})
	}
	s.routeLetterhead()
	s.routePortfolio()
}

func (s *Server) reports() *reports.Store { return reports.NewStore(s.Pool, s.Projects) }

func (s *Server) showReports(c echo.Context, scope *templates.Scope) error {
	ctx := c.Request().Context()
	office, err := s.reports().Letterhead(ctx)
	if err != nil {
		return err
	}
	baseline, _, err := s.reviews().Baseline(ctx, scope.Review.Trail, scope.Project.Revision)
	if err != nil {
		return err
	}
	return show(c, templates.ReportsPage(scope, office.Name != "", baseline))
}

type reportWriter func(echo.Context, *reports.Source, reports.Options) (*typeset.Document, error)

func plainReport(write func(*reports.Source, reports.Options) (*typeset.Document, error)) reportWriter {
	return func(_ echo.Context, source *reports.Source, o reports.Options) (*typeset.Document, error) {
		return write(source, o)
	}
}

// changeReport compares with ?from, or else with the revision that the comparison page would take.
func (s *Server) changeReport(c echo.Context, to *reports.Source, o reports.Options) (*typeset.Document, error) {
	ctx := c.Request().Context()
	number, err := queryNumber(c, "from")
	if err == nil && number == 0 {
		number, _, err = s.reviews().Baseline(ctx, to.Review.Trail, to.Revision)
	}
	if err != nil {
		return nil, err
	}
	from, err := s.Projects.OpenBeside(ctx, to.Snapshot, number)
	if err != nil {
		return nil, err
	}
	return s.reports().Changes(ctx, from, to, o)
}

// queryFlag reads a yes or a no. Missing is no.
func queryFlag(c echo.Context, name string) (bool, error) {
	switch value := c.QueryParam(name); value {
	case "yes", "true", "1":
		return true, nil
	case "", "no", "false", "0":
		return false, nil
	default:
		return false, fault.InField(name, "%s is yes or no, not %q.", name, value)
	}
}

func (s *Server) sendReport(c echo.Context, of *projects.Snapshot, name string, write reportWriter) error {
	hardyCross, sheetErr := queryFlag(c, "hardy_cross")
	whole, wholeErr := queryFlag(c, "every_row")
	if err := cmp.Or(sheetErr, wholeErr); err != nil {
		return err
	}
	source, err := s.reports().Source(c.Request().Context(), of)
	if err != nil {
		return err
	}
	o := reports.Options{Paper: c.QueryParam("paper"), CaseID: c.QueryParam("case"), HardyCross: hardyCross, Whole: whole}
	if o.CaseID != "" && of.Results.Network.Case(o.CaseID) == nil {
		return fault.New(fault.NotFound, "Revision %d has no design case %q.", of.Number, o.CaseID)
	}
	document, err := write(c, source, o)
	if err != nil {
		return err
	}
	return sendPDF(c, revisionFileName(of, ".pdf", name), document)
}

// sendPDF also tells a script, which will not read the pages, of characters that the font lacks.
func sendPDF(c echo.Context, name string, d *typeset.Document) error {
	const mostNamed = 100
	var missing []string
	for _, r := range d.Missing() {
		missing = append(missing, fmt.Sprintf("U+%04X", r))
	}
	if missing != nil {
		c.Response().Header().Set("Gradeline-Missing-Characters", strings.Join(missing[:min(len(missing), mostNamed)], " "))
	}
	return download(c, name, "application/pdf", d.WritePDF)
}
