package web

import (
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/drawing"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/figures"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/templates"
)

const chartHeight = 210

// chartWidth is ?width within reason, so that a chart's text is the same size on any screen.
func chartWidth(c echo.Context) float64 {
	width, err := strconv.Atoi(c.QueryParam("width"))
	if err != nil {
		return 560
	}
	return float64(min(max(width, 300), 2000))
}

// sendChart answers a script with JSON, and anything else with an image.
func sendChart(c echo.Context, chart *drawing.Drawing, marked []design.Key) error {
	if c.Request().Header.Get(echo.HeaderAccept) == echo.MIMEApplicationJSON {
		return c.JSON(http.StatusOK, map[string]any{"title": chart.Title, "svg": chart.SVG(), "marked": marked})
	}
	return c.Blob(http.StatusOK, "image/svg+xml", []byte(strings.Replace(chart.SVG(), "<svg ", `<svg font-family="sans-serif" `, 1)))
}

func mapPlan(c echo.Context, scope *templates.Scope) error {
	plan := figures.Plan(scope.View, 1360, 640, nil)
	if plan == nil {
		return fault.New(fault.NotFound, "Revision %d has no network.", scope.Base)
	}
	return sendChart(c, plan, []design.Key{})
}

// mapSeries draws the result ?field of the element ?key over the run, with a line at ?time.
func (s *Server) mapSeries(c echo.Context, scope *templates.Scope) error {
	key, _ := strconv.ParseInt(c.QueryParam("key"), 10, 64) // anything else finds no row
	t, row, found := scope.View.Locate(design.Key(key))
	var fields []tables.Field
	if found {
		fields = t.Varying()
	}
	field := slices.IndexFunc(fields, func(f tables.Field) bool { return f.Name == c.QueryParam("field") })
	if results := scope.View.Results; field < 0 || results == nil || len(results.Network.Timeline.TimesS) == 0 {
		return fault.New(fault.NotFound, "Revision %d has no such result over time.", scope.Base)
	}
	timeS, err := wholeNumber(c, "time")
	if err != nil {
		return err
	}
	series := figures.NewTimeSeries(scope.View, t, row, fields[field])
	if err := s.Projects.EachState(c.Request().Context(), scope.Project.Revision, series.Add); err != nil {
		return err
	}
	return sendChart(c, series.Draw(chartWidth(c), chartHeight, design.Opt{Value: float64(timeS), Set: c.QueryParam("time") != ""}), []design.Key{})
}

// mapGradeLine draws the grade line along the shortest way ?through some nodes' keys, in ?case or at ?time.
func (s *Server) mapGradeLine(c echo.Context, scope *templates.Scope) error {
	const mostStops = 100
	v, stops := scope.View, strings.Split(c.QueryParam("through"), ",")
	if len(stops) > mostStops {
		return fault.New(fault.BadInput, "A grade line may be led through at most %d nodes.", mostStops)
	}
	var through []design.Key
	for _, stop := range stops {
		key, _ := strconv.ParseInt(stop, 10, 64) // anything else is no node
		through = append(through, design.Key(key))
	}
	path, err := figures.FindPath(v.Design, through)
	if err != nil {
		return err
	}
	timed, err := s.turnToTime(c, scope)
	if err != nil {
		return err
	}
	if v.Results == nil || !v.State.Converged {
		return fault.New(fault.BadInput, "There is no grade line, because the network is not balanced here.")
	}
	least := design.Some(v.Design.Criteria.MinPressureM)
	if !timed {
		least = v.Results.Network.Case(scope.Kept.Get("case")).MinPressureM
	}
	links, marked := v.Design.Links(), []design.Key{}
	for _, k := range path.Links {
		marked = append(marked, links[k].Key)
	}
	return sendChart(c, figures.NetworkGradeLine(v, path, least, chartWidth(c), chartHeight), marked)
}
