package web_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/sharedtest"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

// wantFields checks a row of the newest revision.
func wantFields(t *testing.T, p *webtest.Project, table, id string, want object) {
	t.Helper()
	row := p.Rows(p.Revision, table)[id]
	for field, value := range want {
		if fmt.Sprint(row[field]) != fmt.Sprint(value) {
			t.Errorf("%s %s has %v for %s, want %v", table, id, row[field], field, value)
		}
	}
}

func TestNamingAPresetTakesItsValuesAndItsDeparturesAreListed(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := c.NewProject(false)
	c.Get(p.Path("/tables/criteria")).Want(http.StatusOK, "those of the preset “WASA”", "no departure")
	p.Save(webtest.Set("criteria", "", "preset", "India, rural", "min_pressure_m", 12, "fire_formula", "freeman"),
		webtest.Set("zones", "Hill", "method", "typed", "population", 800, "lpcd", 40, "supply_hours", 8))
	wantFields(t, p, "criteria", "criteria",
		object{"lpcd": 55, "fire_flow_lps": 0, "min_pressure_m": 12, "max_velocity_ms": nil})
	c.API(http.MethodGet, p.Path("/compare?from=1&to=2"), nil).
		Want(http.StatusOK, `"field":"lpcd","from":135,"to":55`)

	var departures struct{ Rows []webtest.Row }
	c.API(http.MethodGet, p.Path("/revisions/2/schedules/preset_departures"), nil).
		Want(http.StatusOK).Decode(&departures)
	var got string
	for _, r := range departures.Rows {
		got += fmt.Sprintln(r["field"], r["where"], r["project_value"], r["preset_value"],
			r["project_choice"] == "freeman")
	}
	const want = "fire_formula The whole project <nil> <nil> true\nmin_pressure_m The whole project 12 7 false\n" +
		"lpcd Zones: Hill 40 55 false\n"
	if got != want {
		t.Errorf("the departures are\n%s", got)
	}
	said := []string{"depart from it in 3 values", "Least pressure 12 m 7 m", "Freeman Typed flow"}
	c.Get(p.Path("/tables/criteria")).Want(http.StatusOK, said...)
	c.API(http.MethodGet, p.Path("/revisions/2/export.pdf"), nil).WantInPDF("in 3 values", "Zones: Hill")

	// A file's value wins too, even where it is the one that was stored.
	p.Import("criteria", []byte("preset,lpcd\nTen States,55\n"))
	wantFields(t, p, "criteria", "criteria", object{"lpcd": 55, "min_pressure_m": 24.6})
}

func TestANameThatIsNoPresetIsNotClaimedAsOne(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := c.NewProject(false)
	p.Post(1, webtest.Set("criteria", "", "preset", "ISO 9")).
		Want(http.StatusCreated, "no preset of that name").Decode(p)
	wantFields(t, p, "criteria", "criteria", object{"preset": "ISO 9", "min_pressure_m": 14})
	c.Get(p.Path("/tables/criteria")).Want(http.StatusOK, "The criteria are the project's own")
	c.API(http.MethodGet, p.Path("/revisions/2/export.pdf"), nil).WantInPDF("own. They are labelled “ISO 9”")
}

func TestThePageShowsWhatAPresetWouldChangeBeforeItIsSaved(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := c.NewProject(false)
	preview := c.Get(p.Path("/tables/criteria")).Follow("Small community").
		Want(http.StatusOK, "Nothing is saved yet", "Least pressure 14 m 5 m", "Typed fire flow 63 L/s 0 L/s")
	c.API(http.MethodGet, p.Path("/revisions/2/tables/criteria"), nil).Want(http.StatusNotFound)
	preview.Submit("Replace the criteria").Want(http.StatusOK, "those of the preset “Small community”")
	p.Revision = 2
	wantFields(t, p, "criteria", "criteria", object{"min_pressure_m": 5, "fire_flow_lps": 0})
}

func TestAVillageTankHoldsNoTownsFireReserve(t *testing.T) {
	t.Parallel()
	text, err := os.ReadFile(sharedtest.Path(t, "cases/designs/village-tank.json"))
	var village struct {
		Preset  string
		Changes []tables.Change
	}
	if err != nil || json.Unmarshal(text, &village) != nil {
		t.Fatal("the design cannot be read:", err)
	}
	p := webtest.New(t).As(accounts.Designer).NewProject(false)
	for _, preset := range []string{village.Preset, "India, rural", "Small community"} {
		p.Save(append([]tables.Change{webtest.Set("criteria", "", "preset", preset)}, village.Changes...)...)
		if m3 := p.Rows(p.Revision, "service_reservoirs")["Tank"].Number("capacity_m3"); m3 <= 0 || m3 > 130 {
			t.Errorf("under %s the tank holds %g m³", preset, m3)
		}
	}
}
