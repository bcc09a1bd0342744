//go:build unix

package e2e

import (
	"net/http"
	"path/filepath"
	"testing"

	"github.com/gradeline-water/gradeline/internal/postgres/pgtest"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

func TestAnOldBackupRestoredUnderARunningServerGetsTheNewPresets(t *testing.T) {
	t.Parallel()
	o := office{url: pgtest.URL(t)}
	running := o.serve(t)
	o.run(t, string(read(t, fixture(filepath.Join(fixtures, "1-office")).backupFile())), "restore", "-")
	c := o.signInAs(t, running, "designer")
	for preset, want := range map[string]float64{"India, rural": 0, "Small community": 0, "Ten States": 63} {
		var p webtest.Project
		c.API(http.MethodPost, "/projects", fields{"name": "New", "preset": preset}).Want(http.StatusCreated).Decode(&p)
		var criteria struct{ Rows []webtest.Row }
		c.API(http.MethodGet, p.Path("/revisions/1/tables/criteria"), nil).Decode(&criteria)
		if row := criteria.Rows[0]; row["fire_flow_lps"] != want || row["max_pressure_m"] != 70.0 {
			t.Errorf("%s gives %v", preset, row)
		}
	}
	// The example stays on the catalogue that the office was first given.
	c.API(http.MethodPost, "/projects", fields{"name": "Example", "example": true}).Want(http.StatusCreated)
	const upgrades = `SELECT count(*) FROM catalogue_versions WHERE message LIKE 'New standard presets%'`
	if n := query[int](t, connect(t, o.url), upgrades); n != 1 {
		t.Errorf("the presets were upgraded %d times", n)
	}
}
