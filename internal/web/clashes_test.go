package web_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"regexp"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

// typedCells is what a list's script sends. cells are a row's name, a field and a text, in turn.
func typedCells(list *webtest.Response, cells ...string) string {
	typed := map[string]string{}
	for i := 0; i < len(cells); i += 3 {
		typed[rowKey(list, cells[i])+"."+cells[i+1]] = cells[i+2]
	}
	data, _ := json.Marshal(typed)
	return string(data)
}

// newest moves a project on to whatever its pages have saved.
func newest(c *webtest.Client, p *webtest.Project) *webtest.Project {
	var answer struct{ Revisions []struct{ Number int } }
	c.API(http.MethodGet, p.Path("/revisions?limit=1"), nil).Want(http.StatusOK).Decode(&answer)
	p.Revision = answer.Revisions[0].Number
	return p
}

func TestAClashIsNotSettledBySavingAgain(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := twoPipes(c)
	list := c.Get(p.Path("/tables/nodes"))
	form := list.Follow("A")
	p.Save(webtest.Set("nodes", "A", "elevation_m", 100.04))

	inList := list.Submit("Save", "cells", typedCells(list, "A", "elevation_m", "100.01")).Want(http.StatusConflict)
	inList.Submit("Save").Want(http.StatusConflict, "100.01 m", "100.04 m")
	inForm := form.Submit("Save", "elevation_m", "100.01").Want(http.StatusConflict)
	inForm.Submit("Save").Want(http.StatusConflict, "100.01 m", "100.04 m")

	p.Save(webtest.Set("nodes", "A", "elevation_m", 102))
	again := inList.Choose("Save", "mine").Want(http.StatusConflict, "102 m")
	wantFields(t, newest(c, p), "nodes", "A", object{"elevation_m": 102})
	again.Choose("Save", "mine").Want(http.StatusOK, "Revision 5")
	wantFields(t, newest(c, p), "nodes", "A", object{"elevation_m": 100.01})
}

func TestATypedValueKeepsItsUnitThroughAClash(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	for _, inList := range []bool{true, false} {
		p := twoPipes(c)
		page := c.Get(p.Path("/tables/nodes"))
		typed := []string{"cells", typedCells(page, "A", "elevation_m", "201", "A", "demand_lps", "9")}
		if !inList {
			page, typed = page.Follow("A"), []string{"elevation_m", "201", "demand_lps", "9"}
		}
		p.Save(webtest.Set("nodes", "A", "elevation_m", 7), webtest.Set("settings", "", "units", "us"))
		page.Submit("Save", typed...).Want(http.StatusConflict, "Elevation (m)", "201 m", "other units").
			Choose("Save", "mine").Want(http.StatusOK, "Elevation (ft)")
		wantFields(t, newest(c, p), "nodes", "A", object{"elevation_m": 201, "demand_lps": 9})
	}
}

func TestAnEditToARowThatTheyDeletedHasTwoWaysOn(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	for side, want := range map[string]float64{"mine": 77, "theirs": 0} {
		p := twoPipes(c)
		list := c.Get(p.Path("/tables/pipes"))
		cells := typedCells(list, "P1", "length_m", "66", "P2", "length_m", "77")
		p.Save(tables.Change{Table: "pipes", ID: "P2", Delete: true})
		list.Submit("Save", "cells", cells).Want(http.StatusConflict, "they deleted it", "Length 77 m", "Not there").
			Choose("Save", side).Want(http.StatusOK, "Revision 4")
		if rows := p.Rows(4, "pipes"); rows["P1"].Number("length_m") != 66 || rows["P2"].Number("length_m") != want {
			t.Errorf("keeping %s gave %v", side, rows)
		}
	}
}

func TestDeletingARowThatTheyChangedNeedsAChoice(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	for _, inList := range []bool{true, false} {
		p := twoPipes(c)
		list := c.Get(p.Path("/tables/pipes"))
		form, key := list.Follow("P2"), rowKey(list, "P2")
		p.Save(webtest.Set("pipes", "P2", "length_m", 600))
		if inList {
			list.Submit("Delete rows", "rows", key).Want(http.StatusConflict, "Length 600 m").
				Choose("Save, and delete the ticked rows", "mine").Want(http.StatusOK, "Revision 4")
		} else {
			form.Submit("Delete").Want(http.StatusConflict, "Length 600 m").Choose("Save", "mine").Want(http.StatusOK)
		}
		if rows := p.Rows(4, "pipes"); len(rows) != 1 {
			t.Errorf("the pipes are %v", rows)
		}
	}
}

func TestSettingTickedRowsBesideATypedCellShowsEveryClash(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := twoPipes(c)
	list := c.Get(p.Path("/tables/nodes"))
	typed := []string{
		"cells", typedCells(list, "A", "demand_lps", "6"), "rows", rowKey(list, "B"), "field", "elevation_m", "value", "3",
	}
	p.Save(webtest.Set("nodes", "B", "elevation_m", 4.5))
	clash := list.Submit("Set and save", typed...).Want(http.StatusConflict, "4.5 m")
	clash.Choose("Save", "theirs").Want(http.StatusOK, "Revision 4")
	wantFields(t, newest(c, p), "nodes", "B", object{"elevation_m": 4.5})
	wantFields(t, p, "nodes", "A", object{"demand_lps": 6})
}

func TestAPipesSizeAndBoreClashAsOne(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	for _, side := range []string{"mine", "theirs"} {
		p := twoPipes(c)
		form := c.Get(p.Path("/tables/pipes")).Follow("P2")
		p.Save(webtest.Set("pipes", "P2", "size", "DI 150 K9", "length_m", 600))
		form.Submit("Save", "diameter_mm", "123", "tag", "north").
			Want(http.StatusConflict, "Bore 123 mm", "Catalogue size DI 150 K9").Choose("Save", side).Want(http.StatusOK)
		row := p.Rows(4, "pipes")["P2"]
		if (row["size"] == "DI 150 K9") != (side == "theirs") || (row.Number("diameter_mm") == 123) != (side == "mine") ||
			row.Number("length_m") != 600 || row["tag"] != "north" {
			t.Errorf("keeping %s gave %v", side, row)
		}
	}
}

func TestAPipeWhoseEndsTwoPeopleMovedIsMeasuredAgain(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := twoPipes(c)
	p.Save(webtest.Set("nodes", "A", "x", 0, "y", 0), webtest.Set("nodes", "B", "x", 100, "y", 0),
		webtest.Set("pipes", "P2", "length_drawn", true))
	p.Post(3, webtest.Set("nodes", "A", "y", 300)).Want(http.StatusCreated)
	p.Post(3, webtest.Set("nodes", "B", "x", 400)).Want(http.StatusCreated).Decode(p)
	wantFields(t, p, "pipes", "P2", object{"length_m": 500})
}

func TestAnImportAndTheCatalogueAskForChoicesToo(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := c.NewProject(false)
	file, many := "id,elevation_m\n", make([]tables.Change, 250)
	for i := range many {
		many[i] = webtest.Set("nodes", fmt.Sprint("N", i), "elevation_m", 1)
		file += fmt.Sprintf("N%d,2\n", i)
	}
	p.Save(many...)
	preview := c.Get(p.Path("/import/nodes")).Upload("Preview", "levels.csv", []byte(file))
	for i := range many {
		many[i].Set["elevation_m"] = 3
	}
	p.Save(many...)
	clash := preview.Submit("Import and save").Want(http.StatusConflict, "And 50 more")
	all := regexp.MustCompile(`choice\.all\.\w+`).FindString(clash.Body)
	clash.Submit("Save", clash.Clashes()[0], "theirs", all, "mine").Want(http.StatusOK, "Revision 4")
	wantFields(t, newest(c, p), "nodes", "N0", object{"elevation_m": 3})
	wantFields(t, p, "nodes", "N249", object{"elevation_m": 2})

	size := c.Get("/catalogue/tables/pipe_sizes?q=DI+150+K9").Follow("DI 150 K9")
	size.Submit("Save", "price_per_m", "1000").Want(http.StatusOK)
	size.Submit("Save", "price_per_m", "900").Want(http.StatusConflict, "1000").Submit("Save").Want(http.StatusConflict).
		Choose("Save", "mine").Want(http.StatusOK, "Saved as version 3")
}

func TestAScriptSettlesAClashByItsChoice(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := twoPipes(c)
	p.Save(webtest.Set("pipes", "P2", "length_m", 600))
	var refusal struct {
		Error struct{ Details []tables.Clash }
	}
	change := webtest.Set("pipes", "P2", "length_m", 700)
	p.Post(2, change).Want(http.StatusConflict, `"field":"length_m","mine":700,"theirs":600`).Decode(&refusal)
	save := func(side string) *webtest.Response {
		return c.API(http.MethodPost, p.Path("/revisions"), object{
			"base": 2, "changes": []tables.Change{change}, "choices": object{refusal.Error.Details[0].Choice: side},
		})
	}
	save("both").Want(http.StatusUnprocessableEntity, "mine")
	save("mine").Want(http.StatusCreated).Decode(p)
	wantFields(t, p, "pipes", "P2", object{"length_m": 700})
}
