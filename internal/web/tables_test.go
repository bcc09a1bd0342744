package web_test

import (
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

func rowKey(list *webtest.Response, name string) string { return path.Base(list.Follow(name).Path) }

func TestFiltersCompareInTheProjectsUnits(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := twoPipes(c)
	p.Save(webtest.Set("settings", "", "units", "us"))
	for search, want := range map[string][]string{
		"length > 1,000.0": {"P2"}, "length <= 500 m": {"P1", "P2"}, "sizing = chosen; flow > 0": {"P1"}, "to != a": {"P2"}, "p2": {"P2"}, "depth > 3": nil,
	} {
		body := c.Get(p.Path("/tables/pipes?q=%s", url.QueryEscape(search))).Want(http.StatusOK).Body
		for _, name := range []string{"P1", "P2"} {
			if strings.Contains(body, ">"+name+"</a>") != slices.Contains(want, name) {
				t.Errorf("%q is wrong about %s", search, name)
			}
		}
	}
}

func TestCellsAreEditedInPlace(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := twoPipes(c)
	list := c.Get(p.Path("/tables/nodes?sort=id"))
	a, b := rowKey(list, "A"), rowKey(list, "B")
	refused := list.Submit("Save", "cells", `{"`+a+`.demand_lps":"1,250","`+b+`.id":"End"}`).Want(http.StatusUnprocessableEntity, "A, Typed demand", "ambiguous")
	if !strings.Contains(refused.Body, `data-typed="End"`) {
		t.Error("what was typed is lost")
	}
	saved := list.Submit("Save", "cells", `{"`+a+`.demand_lps":"2,5","`+b+`.id":"End"}`).Want(http.StatusOK, "Revision 3")
	if p.Rows(3, "nodes")["A"].Number("demand_lps") != 2.5 || p.Rows(3, "pipes")["P2"]["to"] != "End" || !strings.Contains(saved.Path, "sort=id") {
		t.Errorf("at %s: %v", saved.Path, p.Rows(3, "nodes"))
	}
	list.Submit("Save", "cells", `{"`+a+`.demand_lps":"4"}`).Want(http.StatusConflict, "4 L/s", "2.5 L/s").
		Choose("Save", "mine").Want(http.StatusOK, "Revision 4")
}

func TestManyRowsAreSetOrDeletedAtOnce(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := twoPipes(c)
	list := c.Get(p.Path("/tables/nodes?q=junction"))
	list.Submit("Set and save", "field", "elevation_m", "value", "3").Want(http.StatusUnprocessableEntity, "Tick the rows")
	list = list.Submit("Set and save", "all", "yes", "field", "elevation_m", "value", "10 ft").Want(http.StatusOK, "Revision 3")
	if rows := p.Rows(3, "nodes"); rows["A"].Number("elevation_m") != 3.048 || rows["B"].Number("elevation_m") != 3.048 || rows["R"].Number("elevation_m") != 50 {
		t.Errorf("got %v", rows)
	}
	list.Follow("A").Want(http.StatusOK, "Used by pipe P1 · pipe P2")
	list.Submit("Delete rows", "rows", rowKey(list, "B")).Want(http.StatusUnprocessableEntity, "used by pipe P2")
	c.Get(p.Path("/tables/pipes")).Submit("Delete rows", "all", "yes").Want(http.StatusOK, "No pipes yet", "Sample file")
}
