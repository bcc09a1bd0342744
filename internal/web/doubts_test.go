package web_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

func TestADoubtLeadsItsErrorsAndMarksItsFieldUntilItIsWaived(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := c.NewProject(false)
	p.Save(
		webtest.Set("nodes", "R", "kind", "reservoir", "elevation_m", 140),
		webtest.Set("nodes", "A", "elevation_m", 100, "demand_lps", 5),
		webtest.Set("pipes", "P", "from", "R", "to", "A", "length_m", 500, "diameter_mm", 0.15, "sizing", "existing"),
	)
	var findings struct {
		Rows []struct{ ID, Severity, Kind, Element, Column, Message string }
	}
	c.API(http.MethodGet, p.Path("/revisions/%d/tables/findings", p.Revision), nil).Decode(&findings)
	doubt, failure := findings.Rows[0], findings.Rows[1]
	if doubt.Kind != "doubt" || doubt.Element != "P" || doubt.Column != "diameter_mm" || failure.Severity != "error" ||
		!strings.HasSuffix(failure.Message, "Check “Bore” of pipe P first.") {
		t.Fatalf("the findings are %+v", findings.Rows)
	}
	const mark = "Doubtful: check or waive"
	row := func() *webtest.Response { return c.Get(p.Path("/findings")).Follow("Open P") }
	row().Follow(mark).Want(http.StatusOK, "enter 150 mm")
	act(c, p, p.Revision, "waive", "finding", doubt.ID, "text", "A capillary").Want(http.StatusCreated)
	if strings.Contains(row().Text(), mark) {
		t.Error("a waived doubt still marks its field")
	}
	p.Save(webtest.Set("pipes", "P", "diameter_mm", 0.14))
	row().Want(http.StatusOK, mark, "lapsed")
}
