package web

import (
	"cmp"
	"io"
	"math"
	"net/http"
	"path"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/exports"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/formats/dxf"
	"github.com/gradeline-water/gradeline/internal/formats/sheet"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/schedules"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/templates"
)

// exportFormat is a file of one revision.
type exportFormat struct {
	extension, mediaType string
	write                func(*exports.Source, io.Writer) error
	// forPeople is true of a file in the reader's units. One for a program keeps the units of its revision.
	forPeople bool
}

var exportFormats = []exportFormat{
	{".xlsx", sheet.XLSXType, (*exports.Source).Workbook, true},
	{".inp", echo.MIMETextPlainCharsetUTF8, (*exports.Source).EPANET, false},
	{".geojson", exports.GeoJSONType, (*exports.Source).GeoJSON, false},
	{".dxf", dxf.MediaType, (*exports.Source).DXF, false},
}

func (s *Server) routeExports() {
	for _, format := range exportFormats {
		s.get(projectRoot+"/export"+format.extension, Readers, s.inProject(func(c echo.Context, scope *templates.Scope) error { return s.sendExport(c, format, scope.Project) }))
		s.api(http.MethodGet, projectRoot+"/revisions/:revision/export"+format.extension, Readers, func(c echo.Context) error {
			snapshot, err := s.apiPathSnapshotForPeople(c)
			if err != nil {
				return err
			}
			return s.sendExport(c, format, snapshot)
		})
	}
	s.get(projectRoot+"/export/:file", Readers, s.inProject(func(c echo.Context, scope *templates.Scope) error {
		return s.sendRevisionTable(c, scope.Project, c.Param("file"))
	}))
	s.get(catalogueRoot+"/export/:file", Readers, opener(s.openCatalogue).in(sendCatalogueTable))
	s.get(projectRoot+"/history.csv", Readers, s.inProject(s.sendHistory))
	s.get(projectRoot+"/alternatives.csv", Readers, s.inProject(s.sendAlternatives))
	s.get(projectRoot+"/compare.csv", Readers, s.sendComparison)
	s.get(projectRoot+"/jobs/:job/result.csv", Readers, s.sendStudy)
	s.api(http.MethodGet, projectRoot+"/compare.csv", Readers, s.sendComparison)
	s.api(http.MethodGet, projectRoot+"/jobs/:job/result.csv", Readers, s.sendStudy)
}

// askedCase is the case as the address has it. A page falls back from one that is unknown, and a file must not.
func askedCase(c echo.Context) string { return c.Request().URL.Query().Get("case") }

func revisionFileName(r *projects.Snapshot, extension string, parts ...string) string {
	return fileName(extension, append([]string{r.Design.Settings.Name, "r" + strconv.Itoa(r.Number)}, parts...)...)
}

// exportSource opens a revision in the case that was asked for, with its review.
func (s *Server) exportSource(c echo.Context, snapshot *projects.Snapshot) (*exports.Source, error) {
	source, err := exports.Of(snapshot, askedCase(c))
	if err == nil {
		source.Review, err = s.reviews().Standing(c.Request().Context(), snapshot)
	}
	return source, err
}

func (s *Server) sendExport(c echo.Context, f exportFormat, snapshot *projects.Snapshot) error {
	if !f.forPeople {
		snapshot = snapshot.InOwnUnits()
	}
	source, err := s.exportSource(c, snapshot)
	if err != nil {
		return err
	}
	return download(c, revisionFileName(snapshot, f.extension, askedCase(c)), f.mediaType, func(out io.Writer) error { return f.write(source, out) })
}

func splitExtension(file string) (name, extension string) {
	return strings.TrimSuffix(file, path.Ext(file)), path.Ext(file)
}

// listedTable has the rows that a list with this address shows, on all its pages.
func listedTable(c echo.Context, scope *templates.Scope, t *tables.Table) (*sheet.Table, error) {
	list, err := queryList(c, scope, t)
	return exports.Table(scope.View, scope.Units, t, list.Rows), err
}

func (s *Server) sendRevisionTable(c echo.Context, snapshot *projects.Snapshot, file string) error {
	source, err := s.exportSource(c, snapshot)
	if err != nil {
		return err
	}
	name, extension := splitExtension(file)
	t := tables.Project.Table(name)
	if t == nil {
		return sendSchedule(c, source, name, extension)
	}
	table, err := listedTable(c, &templates.Scope{View: source.Tables(), Units: snapshot.Units()}, t)
	if err != nil {
		return err
	}
	return sendTable(c, revisionFileName(snapshot, extension, name, askedCase(c)), table)
}

func sendCatalogueTable(c echo.Context, scope *templates.Scope) error {
	name, extension := splitExtension(c.Param("file"))
	t := tables.Catalogue.Table(name)
	if t == nil {
		return fault.New(fault.NotFound, "There is no table called %q.", name)
	}
	table, err := listedTable(c, scope, t)
	if err != nil {
		return err
	}
	return sendTable(c, fileName(extension, "catalogue", "v"+strconv.Itoa(scope.Base), name), table)
}

func (s *Server) sendHistory(c echo.Context, scope *templates.Scope) error {
	revisions, err := s.Projects.History(c.Request().Context(), scope.Project.ProjectID, 0, math.MaxInt32)
	if err != nil {
		return err
	}
	return s.sendRevisions(c, scope, "history", revisions)
}

func (s *Server) sendAlternatives(c echo.Context, scope *templates.Scope) error {
	lines, err := s.Projects.Lines(c.Request().Context(), scope.Project.ProjectID)
	if err != nil {
		return err
	}
	var heads []projects.Revision
	for _, line := range lines {
		if !line.SetAside {
			heads = append(heads, line.Revision)
		}
	}
	return s.sendRevisions(c, scope, "alternatives", heads)
}

func (s *Server) sendRevisions(c echo.Context, scope *templates.Scope, what string, list []projects.Revision) error {
	verdicts, err := s.reviews().Verdicts(c.Request().Context(), list...)
	if err != nil {
		return err
	}
	name := fileName(".csv", scope.View.Design.Settings.Name, what)
	return sendTable(c, name, exports.Schedule(schedules.Revisions(list, verdicts, scope.Units)))
}

func (s *Server) sendComparison(c echo.Context) error {
	from, err := s.apiSnapshot(c, "from")
	number, numberErr := queryRevision(c, "to")
	if err = cmp.Or(err, numberErr); err != nil {
		return err
	}
	to, err := s.Projects.OpenBeside(c.Request().Context(), from, number)
	if err != nil {
		return err
	}
	return sendTable(c, revisionFileName(to, ".csv", "changes since r"+strconv.Itoa(from.Number)), exports.Comparison(from, to))
}

func (s *Server) sendStudy(c echo.Context) error {
	ctx := c.Request().Context()
	job, err := s.job(c)
	if err != nil {
		return err
	}
	snapshot, err := s.Projects.Open(ctx, job.ProjectID, job.Revision)
	if err != nil {
		return err
	}
	result, err := s.Jobs.Result(ctx, job)
	if err != nil {
		return err
	}
	table := schedules.Of(snapshot.View(), "").Study(&result)
	if table == nil || job.Unfinished() {
		return fault.New(fault.Conflict, "Job %d has no result.", job.ID)
	}
	return sendTable(c, revisionFileName(snapshot, ".csv", string(job.Kind)), exports.Schedule(table))
}
