package doubts_test

import (
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/doubts"
)

func TestAFireFlowThatNothingProvidesForIsDoubted(t *testing.T) {
	t.Parallel()
	d := edit(t, street(t, 3), set("nodes", "J2", `"fire_flow_lps":30`))
	f := only(t, d)
	calctest.Says(t, f.Column+" "+f.Message, "fire_flow_lps Node J2 has 30 L/s", "no fire is tried or stored for")

	stored, noReserve := set("criteria", "", `"fire_flow_lps":30`), set("service_reservoirs", "Hill", `"fire_hours":0`)
	only(t, edit(t, d, stored, noReserve))
	less := set("nodes", "J1", `"fire":true,"fire_flow_lps":15`)
	calctest.Says(t, only(t, edit(t, d, less)).Message, "no fire above 15 L/s")
	for name, rows := range map[string][]string{
		"tested":          {set("nodes", "J2", `"fire":true`)},
		"tried elsewhere": {set("nodes", "J1", `"fire":true,"fire_flow_lps":30`), noReserve},
		"stored for":      {stored},
	} {
		if found := doubts.Findings(edit(t, d, rows...)); found != nil {
			t.Errorf("%s: got %+v", name, found)
		}
	}
}

func TestAnUnusedFireFlowIsNotBlamedForAnError(t *testing.T) {
	t.Parallel()
	d := edit(t, street(t, 3), set("nodes", "J2", `"fire_flow_lps":30,"min_pressure_m":60`))
	r, err := doubts.Calculate(t.Context(), d, calc.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if f := calctest.Finding(r.Findings, "low-pressure", "J2"); f == nil || strings.Contains(f.Message, "doubtful") {
		t.Errorf("got %+v", r.Findings)
	}
}

func TestStorageThatCannotBeEmptiedIsDoubted(t *testing.T) {
	t.Parallel()
	const tank = `"kind":"tank","elevation_m":130,"initial_level_m":2,"max_level_m":4,"tank_diameter_m":0`
	calctest.Says(t, only(t, edit(t, street(t, 3), set("nodes", "T", tank))).Message, "never fills or empties")

	brief := edit(t, street(t, 3), set("criteria", "", `"fire_duration_h":0.02`))
	if found := doubts.Findings(brief); found != nil {
		t.Errorf("with no fire, got %+v", found)
	}
	tested := edit(t, brief, set("nodes", "J1", `"fire":true,"fire_flow_lps":15`))
	calctest.Says(t, only(t, tested).Message, "The criteria have 0.02 h for “A fire lasts”")
}
