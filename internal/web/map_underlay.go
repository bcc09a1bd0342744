package web

import (
	"cmp"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/templates"
)

// addSitePlan stores the image that is the request's body. A save then puts it beneath the network.
func (s *Server) addSitePlan(c echo.Context, _ *templates.Scope) error {
	data, err := io.ReadAll(io.LimitReader(c.Request().Body, projects.SitePlanBytes+1))
	if err != nil {
		return err
	}
	digest, err := s.Projects.AddSitePlan(c.Request().Context(), data)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusCreated, map[string]string{"digest": digest})
}

func (s *Server) sitePlan(c echo.Context, _ *templates.Scope) error {
	contentType, data, err := s.Projects.SitePlan(c.Request().Context(), c.Param("digest"))
	if err != nil {
		return err
	}
	c.Response().Header().Set(echo.HeaderCacheControl, "private, max-age=31536000, immutable")
	return c.Blob(http.StatusOK, contentType, data)
}

func tilesPage(c echo.Context, status int, typed templates.Typed) error {
	page := newPage(c)
	if status == http.StatusOK && c.QueryParam("saved") != "" {
		page.Notice = "The map tiles are saved."
	}
	return render(c, status, templates.MapTilesPage(page, typed))
}

func tilesValues(t projects.Tiles) url.Values {
	const usualZoom = 19
	zoom := strconv.Itoa(cmp.Or(t.MaxZoom, usualZoom))
	return url.Values{"address": {t.Address}, "attribution": {t.Attribution}, "max_zoom": {zoom}}
}

func (s *Server) showTiles(c echo.Context) error {
	t, err := s.Projects.Tiles(c.Request().Context())
	if err != nil {
		return err
	}
	return tilesPage(c, http.StatusOK, templates.Typed{Values: showing(tilesValues(t))})
}

func (s *Server) setTiles(c echo.Context) error {
	typed := func(name string) string { return strings.TrimSpace(c.FormValue(name)) }
	// One provider's credit and zoom do not go with another's address.
	source := setting{label: "The source of tiles", names: []string{"address", "attribution", "max_zoom"}}
	err := s.Projects.ChangeTiles(c.Request().Context(), func(now projects.Tiles) (projects.Tiles, error) {
		err := catchUp(c, tilesValues(now), source)
		zoom, _ := strconv.Atoi(typed("max_zoom")) // anything else is zero, which is refused
		return projects.Tiles{Address: typed("address"), Attribution: typed("attribution"), MaxZoom: zoom}, err
	})
	if err != nil {
		return formPage(tilesPage).again(c, err)
	}
	return redirectMerged(c, "/map-tiles?saved=yes")
}
