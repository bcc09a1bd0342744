package web_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

const (
	nowUS = "The project now shows US customary units."
	nowSI = "The project now shows SI units, with flows in L/s."
)

// wantAsides fails unless the notice of a save has exactly these of its further sentences.
func wantAsides(t *testing.T, page *webtest.Response, asides ...string) {
	t.Helper()
	text := page.Want(http.StatusOK, asides...).Text()
	if got := strings.Count(text, keptToo) + strings.Count(text, "The project now shows"); got != len(asides) {
		t.Errorf("%s should add only %q: %.800s", page.Path, asides, text)
	}
}

func TestTheNoticeOfASaveTellsOfAMergeAndOfOtherUnits(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := twoPipes(c)
	list := c.Get(p.Path("/tables/nodes"))
	save := func(node string) *webtest.Response {
		return list.Submit("Save", "cells", typedCells(list, node, "elevation_m", "12.5"))
	}
	alone := save("A")
	if wantAsides(t, alone); alone.Path != p.Path("/tables/nodes?saved=3") {
		t.Errorf("a plain save leads to %s", alone.Path)
	}
	wantAsides(t, save("B"), keptToo)
	p.Post(4, webtest.Set("settings", "", "units", "us")).Want(http.StatusCreated)
	wantAsides(t, save("R"), keptToo, nowUS)
	wantAsides(t, list.Submit("Save"), keptToo, nowUS)

	wantAsides(t, c.Get(p.Path("?rev=5")).Submit("Restore as a new revision"))
	wantAsides(t, c.Get(p.Path("?rev=2")).Submit("Restore as a new revision"), nowSI)
}

func TestTheNoticeOfAnAdoptionTellsOfAMergeAndOfOtherUnits(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := twoPipes(c)
	act(c, p, 2, "branch", "name", "B").Want(http.StatusCreated)
	p.Post(3, webtest.Set("settings", "", "units", "us")).Want(http.StatusCreated)
	preview := c.Get(p.Path("/adopt?rev=4"))
	p.Post(2, webtest.Set("nodes", "A", "elevation_m", 3)).Want(http.StatusCreated)
	wantAsides(t, preview.Submit("Adopt into the main line"), keptToo, nowUS)
}
