package web_test

import (
	"net/http"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

// Without the main, the two controls undo each other for ever.
func TestAnOutageThatDoesNotBalanceCountsNoJunctions(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c := site.As(accounts.Designer)
	p := c.NewProject(false)
	const model = "[OPTIONS]\nUnits LPS\n[RESERVOIRS]\nR 50\n[JUNCTIONS]\nH 0 10\n[PIPES]\nmain R H 9 200 130\n" +
		"thin R H 900 70 130\nwide R H 10 300 130 0 Closed\n" +
		"[CONTROLS]\nLINK wide CLOSED IF NODE H ABOVE 40\nLINK wide OPEN IF NODE H BELOW 30\n"
	p.Import("network", []byte(model))
	var job jobAnswer
	c.API(http.MethodPost, p.Path("/jobs"), object{"kind": "outage"}).Decode(&job)
	work(t, site)
	awaitJob(t, c, p, int(job.ID), ended)
	var answer struct{ Rows []webtest.Row }
	c.API(http.MethodGet, p.Path("/jobs/%d", job.ID), nil).Decode(&answer)
	for i, want := range []any{nil, 0.0} {
		if row := answer.Rows[i]; row["nodes_short"] != want || row["nodes_dry"] != want {
			t.Errorf("the API has %v, want counts of %v", row, want)
		}
	}
	c.Get(p.Path("/outage")).Want(http.StatusOK, "Pipes whose loss is not known")
}
