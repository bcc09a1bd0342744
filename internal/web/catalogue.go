package web

import (
	"cmp"
	"fmt"
	"net/url"
	"strconv"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/catalogue"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/templates"
)

const catalogueRoot = "/catalogue"

func (s *Server) routeCatalogue() {
	open := opener(s.openCatalogue)
	s.get(catalogueRoot, Readers, open.in(func(c echo.Context, scope *templates.Scope) error {
		return redirect(c, scope.TableURL(tables.PipeSizes))
	}))
	s.get(catalogueRoot+"/versions", Readers, open.in(s.catalogueVersions))
}

func (s *Server) openCatalogue(c echo.Context, number int) (*templates.Scope, error) {
	latest, err := catalogue.Latest(c.Request().Context(), s.Pool)
	if err != nil {
		return nil, err
	}
	number = cmp.Or(number, latest)
	d, err := s.Catalogue.Version(c.Request().Context(), number)
	if err != nil {
		return nil, err
	}
	scope := &templates.Scope{
		Page: *newPage(c), View: tables.Catalogue.View(d, nil), Root: catalogueRoot,
		Base: number, Head: latest, Editable: number == latest && user(c).CanEdit(), Kept: url.Values{},
	}
	if number != latest && scope.Query.Has("rev") {
		scope.Kept.Set("rev", strconv.Itoa(number))
	}
	if saved, _ := strconv.Atoi(c.QueryParam("saved")); saved > 0 {
		scope.Notice = fmt.Sprintf("Saved as version %d.", saved)
	} else if c.QueryParam("saved") == unchanged {
		scope.Notice = unchangedNotice
	}
	return scope, nil
}

func (s *Server) saveCatalogue(c echo.Context, scope *templates.Scope, message string, changes []tables.Change) (*templates.Scope, error) {
	number, err := s.Catalogue.Save(c.Request().Context(), scope.Base, user(c).Name, message, changes, formChoices(c))
	if err != nil {
		return nil, err
	}
	after, err := s.openCatalogue(c, number)
	if err != nil {
		return nil, err
	}
	return announce(scope, after, number == scope.Base, number > scope.Base+1), nil
}

func (s *Server) catalogueVersions(c echo.Context, scope *templates.Scope) error {
	versions, err := s.Catalogue.Versions(c.Request().Context())
	if err != nil {
		return err
	}
	return show(c, templates.CatalogueVersionsPage(scope, versions))
}
