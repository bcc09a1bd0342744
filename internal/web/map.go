package web

import (
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/figures/mapdata"
	"github.com/gradeline-water/gradeline/templates"
)

const mapRoot = projectRoot + "/network/map"

func (s *Server) routeMap() {
	s.get(projectRoot+"/network", Readers, s.inProject(s.showMap))
	s.get(mapRoot+"/inputs", Readers, s.inProject(s.mapInputs))
	s.get(mapRoot+"/head", Readers, s.inProject(mapHead))
	s.get(mapRoot+"/results", Readers, s.inProject(s.mapResults))
	s.get(mapRoot+"/plan", Readers, s.inProject(mapPlan))
	s.get(mapRoot+"/series", Readers, s.inProject(s.mapSeries))
	s.get(mapRoot+"/grade-line", Readers, s.inProject(s.mapGradeLine))
	s.post(mapRoot+"/read", Editors, s.inProject(readMapField))
	s.post(mapRoot+"/preview", Editors, s.inProject(s.previewMap))
	s.post(mapRoot+"/merge", Editors, s.inProject(s.mergeMap))
	s.post(mapRoot+"/stored", Editors, s.inProject(s.findMapSave))
	s.post(mapRoot+"/save", Editors, s.inProject(s.saveMap))
	s.post(mapRoot+"/site-plans", Editors, s.inProject(s.addSitePlan))
	s.get(mapRoot+"/site-plans/:digest", Readers, s.inProject(s.sitePlan))
	s.get("/map-tiles", Admins, s.showTiles)
	s.post("/map-tiles", Admins, s.setTiles)
}

func (s *Server) showMap(c echo.Context, scope *templates.Scope) error {
	tiles, err := s.Projects.Tiles(c.Request().Context())
	if err != nil {
		return err
	}
	if origin := tiles.Origin(); origin != "" {
		h := c.Response().Header()
		h.Set(echo.HeaderContentSecurityPolicy, strings.Replace(h.Get(echo.HeaderContentSecurityPolicy), "img-src", "img-src "+origin, 1))
	}
	return show(c, templates.NetworkPage(scope, tiles))
}

func (s *Server) mapInputs(c echo.Context, scope *templates.Scope) error {
	answer := struct {
		mapdata.Network
		TimesS []int `json:"times,omitempty"`
		// ClockS is the time of day at the start of the run.
		ClockS float64 `json:"clock"`
	}{Network: mapdata.Describe(scope.View, scope.Base), ClockS: scope.View.Design.Options.ClockStartH * 3600}
	if results := scope.View.Results; results != nil {
		answer.TimesS = results.Network.Timeline.TimesS
	}
	return c.JSON(http.StatusOK, answer)
}

// mapHead gives the newest revision on the line.
func mapHead(c echo.Context, scope *templates.Scope) error {
	return c.JSON(http.StatusOK, map[string]int{"head": scope.Head})
}

// turnToTime shows the run over time at ?time, in seconds, if the request has one.
func (s *Server) turnToTime(c echo.Context, scope *templates.Scope) (timed bool, err error) {
	if c.QueryParam("time") == "" {
		return false, nil
	}
	timeS, err := wholeNumber(c, "time")
	if err == nil {
		scope.View.State, err = s.Projects.StateAt(c.Request().Context(), scope.Project.Revision, timeS)
	}
	return true, err
}

// mapResults answers null for a revision that has none. A time comes without legends unless
// ?legends asks, since they are the same for the whole run.
func (s *Server) mapResults(c echo.Context, scope *templates.Scope) error {
	v := scope.View
	if v.Results == nil {
		return c.JSON(http.StatusOK, nil)
	}
	timed, err := s.turnToTime(c, scope)
	if err != nil {
		return err
	}
	results, states := mapdata.ResultsOf(v, nil), []*network.State{v.State}
	if timed && c.QueryParam("legends") == "" {
		return c.JSON(http.StatusOK, results)
	}
	const samples = 7
	for i, times := 0, v.Results.Network.Timeline.TimesS; timed && i < len(times); i += len(times)/samples + 1 {
		state, err := s.Projects.StateAt(c.Request().Context(), scope.Project.Revision, times[i])
		if err != nil {
			return err
		}
		states = append(states, state)
	}
	results.AddLegends(v, states...)
	return c.JSON(http.StatusOK, results)
}
