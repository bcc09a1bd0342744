package web_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

func twoPipes(c *webtest.Client) *webtest.Project {
	p := c.NewProject(false)
	p.Save(
		webtest.Set("pipes", "P1", "from", "R", "to", "A", "length_m", 123.456789012345, "diameter_mm", 200, "hazen_c", 120),
		webtest.Set("pipes", "P2", "from", "A", "to", "B", "length_m", 500),
		webtest.Set("nodes", "R", "kind", "reservoir", "elevation_m", 50),
		webtest.Set("nodes", "A", "demand_lps", 5), webtest.Set("nodes", "B", "demand_lps", 7),
	)
	return p
}

func TestBadInputIsRefusedBesideItsField(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := twoPipes(c)
	form := c.Get(p.Path("/tables/pipes")).Follow("P1")
	for _, bad := range [][3]string{
		{"length_m", "-4", "Length must be more than 0 m"}, {"length_m", "long", "is not a number"}, {"length_m", "NaN", "is not a number"},
		{"length_m", "", "Length is needed"}, {"id", "P2", `already a pipe called "P2"`}, {"to", "R", "Both ends"}, {"to", "Q", `no node called "Q"`},
	} {
		again := form.Submit("Save", bad[0], bad[1], "comment", "kept", "message", "also kept").Want(http.StatusUnprocessableEntity, bad[2])
		if again.Value("Save", bad[0]) != bad[1] || again.Value("Save", "comment") != "kept" || again.Value("Save", "message") != "also kept" {
			t.Errorf("%v: what was typed is lost", bad)
		}
		if !strings.Contains(again.Body, "."+bad[0]+`.fault"`) {
			t.Errorf("%v: the fault is not beside the field", bad)
		}
	}
	c.Get(p.Path("/tables/nodes/new")).Submit("Save", "id", "A", "elevation_m", "9").
		Want(http.StatusUnprocessableEntity, `already a node called "A"`)
	c.Get(p.Path("/tables/nodes")).Follow("A").Submit("Delete").Want(http.StatusUnprocessableEntity, "used by pipe P1 and pipe P2")
	c.Get(p.Path("")).Want(http.StatusOK, "Revision 2 by")
}

func TestAnUntouchedFormChangesNothingInAnyUnits(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := twoPipes(c)
	for _, system := range []string{"si-m3h", "us"} {
		p.Save(webtest.Set("settings", "", "units", system, "description", "\ntwo\nlines"))
		c.Get(p.Path("/tables/pipes")).Follow("P1").Submit("Save").Want(http.StatusOK, "Nothing had changed")
		c.Get(p.Path("/tables/settings")).Submit("Save").Want(http.StatusOK, "Nothing had changed")
	}
	c.Get(p.Path("/tables/pipes")).Follow("P2").Submit("Save", "length_m", "1000").Want(http.StatusOK)
	if got := p.Rows(p.Revision+1, "pipes")["P2"].Number("length_m"); got < 304.799999 || got > 304.800001 {
		t.Errorf("1000 ft was stored as %v m", got)
	}
}

func TestAStaleFormMergesOrShowsBothValues(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := twoPipes(c)
	stale := c.Get(p.Path("/tables/pipes")).Follow("P2")
	p.Save(webtest.Set("pipes", "P2", "length_m", 600))

	stale.Submit("Save", "tag", "north").Want(http.StatusOK, "Revision 4")
	clash := stale.Submit("Save", "length_m", "700", "comment", "mine").Want(http.StatusConflict, "700 m", "600 m")
	if row := p.Rows(4, "pipes")["P2"]; row.Number("length_m") != 600 || row["tag"] != "north" {
		t.Errorf("the merge gave %v", row)
	}
	clash.Choose("Save", "mine").Want(http.StatusOK, "Revision 5")
	if row := p.Rows(5, "pipes")["P2"]; row.Number("length_m") != 700 || row["tag"] != "north" || row["comment"] != "mine" {
		t.Errorf("choosing mine gave %v", row)
	}
}

func TestAZoneIsAddedWithItsCensuses(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := c.NewProject(false)
	p.Save(webtest.Set("settings", "", "base_year", 2030))
	c.Get(p.Path("/tables/zones/new")).Submit("Save", "id", "East", "new0.year", "2010", "new0.population", "1000", "new1.year", "2020", "new1.population", "1200").
		Want(http.StatusOK, "Forecast for East", "population 2,000") // 1200 + 4 × 200 in 2060
}

func TestANewPriceReachesAProjectOnlyAsAVisibleChange(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := twoPipes(c)
	p.Save(webtest.Set("pipes", "P1", "sizing", "existing"), webtest.Set("pipes", "P2", "size", "DI 150 K9"))
	c.Get("/catalogue/tables/pipe_sizes?q=DI+150+K9").Follow("DI 150 K9").Submit("Save", "price_per_m", "1000").Want(http.StatusOK, "Saved as version 2")
	p.Save(webtest.Set("nodes", "A", "elevation_m", 1))
	c.Get(p.Path("/cost")).Want(http.StatusOK, "All rates are placeholders", "version 1")
	p.Post(p.Revision, webtest.Set("settings", "", "catalogue_version", 3)).Want(http.StatusUnprocessableEntity, "no version 3")
	p.Save(webtest.Set("settings", "", "catalogue_version", 2))
	c.Get(p.Path("/cost")).Want(http.StatusOK, "500,000")
}

func TestAnEmptiedLevelIsNeverZero(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := twoPipes(c)
	list := c.Get(p.Path("/tables/nodes"))
	const refusal = "an empty level is not taken as 0"
	list.Submit("Save", "cells", typedCells(list, "R", "elevation_m", "")).Want(http.StatusUnprocessableEntity, refusal)
	list.Submit("Set and save", "all", "yes", "field", "elevation_m").Want(http.StatusUnprocessableEntity, refusal)
	list.Follow("R").Submit("Save", "elevation_m", " ").Want(http.StatusUnprocessableEntity, refusal)
}

func TestAValueThatAnotherWouldOverruleIsRefused(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := twoPipes(c)
	list := c.Get(p.Path("/tables/pipes"))
	list.Follow("P1").Submit("Save", "sizing", "auto", "diameter_mm", "150").
		Want(http.StatusUnprocessableEntity, "An auto pipe cannot also have a bore")
	list.Submit("Set and save", "cells", typedCells(list, "P2", "length_m", "9"), "all", "yes", "field", "length_m", "value", "3").
		Want(http.StatusUnprocessableEntity, "P2, Length: This differs from the value for the ticked rows")
	both := func(bore string) *webtest.Response {
		return list.Submit("Save", "cells", typedCells(list, "P2", "size", "PE100 110 PN10", "P2", "diameter_mm", bore))
	}
	both("150").Want(http.StatusUnprocessableEntity, "not the bore of PE100 110 PN10")
	both("96.8").Want(http.StatusOK, "Revision 3") // 110 − 2 × 6.6
}
