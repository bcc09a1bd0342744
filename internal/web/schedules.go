package web

import (
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/exports"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/schedules"
	"github.com/gradeline-water/gradeline/templates"
)

func (s *Server) routeSchedules() {
	s.get(projectRoot+"/schedules", Readers, s.inProject(plain(templates.SchedulesPage)))
	s.get(projectRoot+"/schedules/:schedule", Readers, s.inProject(showSchedule))
	s.api(http.MethodGet, projectRoot+"/revisions/:revision/schedules", Readers, s.apiListSchedules)
	s.api(http.MethodGet, projectRoot+"/revisions/:revision/schedules/:schedule", Readers, s.apiSchedule)
}

func showSchedule(c echo.Context, scope *templates.Scope) error {
	t, err := scope.Schedules().Open(c.Param("schedule"))
	if fault.Is(err, fault.Conflict) {
		return show(c, templates.SchedulePage(scope, nil, templates.Paging{}, err.Error()))
	}
	if err != nil {
		return err
	}
	return show(c, templates.SchedulePage(scope, t, paging(c, t.Printout().Len()), ""))
}

func (s *Server) apiListSchedules(c echo.Context) error {
	snapshot, err := s.apiPathSnapshot(c)
	if err != nil {
		return err
	}
	var listed []map[string]any
	for _, each := range schedules.All {
		listed = append(listed, map[string]any{
			"name": each.Name, "title": each.Title, "topic": strings.ToLower(string(each.Topic)),
		})
	}
	return c.JSON(http.StatusOK, map[string]any{"schedules": listed, "state": snapshot.State})
}

func (s *Server) apiSchedule(c echo.Context) error {
	snapshot, err := s.apiPathSnapshot(c)
	if err != nil {
		return err
	}
	source, err := s.exportSource(c, snapshot)
	if err != nil {
		return err
	}
	name, extension := splitExtension(c.Param("schedule"))
	if extension != "" {
		return sendSchedule(c, source, name, extension)
	}
	t, err := source.Schedules().InSI().Open(name)
	if err != nil {
		return err
	}
	items, totals := t.Records()
	first, end, err := askedRows(c, len(items))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, map[string]any{
		"name": t.Name, "title": t.Title, "currency": t.Currency, "fields": t.Fields(),
		"rows": items[first:end], "total": len(items), "sums": totals, "notes": append([]string{}, t.Notes...),
	})
}

func sendSchedule(c echo.Context, source *exports.Source, name, extension string) error {
	t, err := source.Schedules().Open(name)
	if err != nil {
		return err
	}
	return sendTable(c, revisionFileName(source.Snapshot, extension, name, askedCase(c)), exports.Schedule(t))
}
