package extension_test

import (
	"fmt"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

func TestAnOldShortfallCountsOnlyWhereItIsWorsenedBeyondTheMargin(t *testing.T) {
	old := calctest.Design(t, town)
	// The main loses 0.78 m with 11 L/s, 1.55 m with 16 and 2.14 m with 19.
	_, r := calctest.Extend(t, old, estate(5))
	wantFindings(t, r, "", "low-pressure Hill base")
	if s := r.Summary; s.ExistingErrors != 1 || s.ExistingRevision != 1 {
		t.Errorf("the summary is %+v", s)
	}

	_, r = calctest.Extend(t, old, estate(8))
	wantFindings(t, r, "low-pressure Hill base", "")
	wantWords(t, r.Findings, "low-pressure", "Hill", fmt.Sprintf("from %.1f m to %.1f m", atHill(11, 1), atHill(19, 1)))
	f := calctest.Finding(r.Findings, "low-pressure", "Hill")
	calctest.Near(t, "before", f.Before.Value, atHill(11, 1), 1e-3)

	_, r = calctest.Extend(t, old, estate(8), set("settings", "", `"existing_margin_m":1.5`))
	wantFindings(t, r, "", "low-pressure Hill base")
	_, r = calctest.Extend(t, old, estate(5), set("settings", "", `"existing_margin_m":0`))
	wantFindings(t, r, "low-pressure Hill base", "")
}

func TestTheLowestPressureLeavesOutOnlyTheNodesThatAreSetApart(t *testing.T) {
	old := calctest.Design(t, town)
	_, r := calctest.Extend(t, old, estate(5), set("nodes", "N", `"elevation_m":-10`))
	calctest.Near(t, "at A", r.Summary.LowestPressureM.Value, 40-loss(1000, 200, 16), 1e-3)
	calctest.Near(t, "at Hill", r.Summary.Whole().LowestPressureM.Value, atHill(16, 1), 1e-3)
	if when := r.LowestWhereAndWhen(); when != "at A, demands as typed, apart from 1 node short already" {
		t.Errorf("it is at %q", when)
	}
	_, r = calctest.Extend(t, old, estate(8))
	calctest.Near(t, "once Hill is worsened", r.Summary.LowestPressureM.Value, atHill(19, 1), 1e-3)

	_, r = calctest.Extend(t, calctest.Design(t, town, daily), estate(2), set("nodes", "N", `"elevation_m":-10`))
	calctest.Near(t, "at A in the run", r.Summary.LowestPressureM.Value, 40-loss(1000, 200, 1.5*13), 1e-3)
}

func TestAnOldErrorCountsOnceInHoweverManyCases(t *testing.T) {
	old := calctest.Design(t, town, set("nodes", "A", `"fire":true,"fire_flow_lps":5`))
	_, r := calctest.Extend(t, old, estate(1))
	wantFindings(t, r, "", "low-pressure Hill base, low-pressure Hill fire-A")
	if n := r.Summary.ExistingErrors; n != 1 {
		t.Errorf("the summary counts %d", n)
	}
}

func TestANodeThatPassedAndNowFailsIsAnErrorHoweverSmallTheChange(t *testing.T) {
	_, r := calctest.Extend(t, calctest.Design(t, town, set("nodes", "Hill", `"elevation_m":35`)), estate(5))
	wantFindings(t, r, "low-pressure Hill base", "")
	wantWords(t, r.Findings, "low-pressure", "Hill", "The existing system has 14.2 m")
}

func TestTheExistingSystemIsHeldToTheDesignsCriteria(t *testing.T) {
	old := calctest.Design(t, town, set("criteria", "", `"min_pressure_m":5`))
	for _, stricter := range []string{
		set("criteria", "", `"min_pressure_m":20`), set("nodes", "Hill", `"min_pressure_m":20`),
	} {
		_, r := calctest.Extend(t, old, estate(5), stricter)
		wantFindings(t, r, "", "low-pressure Hill base")
	}
}

func TestGrowthAtOldNodesIsTheDesignsDoing(t *testing.T) {
	for _, growth := range []string{set("nodes", "A", `"demand_lps":20`), set("options", "", `"demand_multiplier":2`)} {
		_, r := calctest.Extend(t, calctest.Design(t, town), growth)
		wantFindings(t, r, "low-pressure Hill base", "")
	}
}

func TestCustomersWhoArePutOnAnIdleNodeAreTheDesigns(t *testing.T) {
	old := calctest.Design(t, town, set("nodes", "Hill", `"demand_lps":0`))
	_, r := calctest.Extend(t, old, estate(1))
	wantFindings(t, r, "", "low-pressure Hill base")
	_, r = calctest.Extend(t, old, set("nodes", "Hill", `"demand_lps":1`))
	wantFindings(t, r, "low-pressure Hill base", "")
}

func TestAnOldExcessOfPressureIsTreatedAlike(t *testing.T) {
	old := calctest.Design(t, town, set("criteria", "", `"max_pressure_m":35,"min_pressure_m":5`))
	_, r := calctest.Extend(t, old, set("nodes", "R", `"elevation_m":50.9`))
	wantFindings(t, r, "", "high-pressure A base")
	_, r = calctest.Extend(t, old, set("nodes", "R", `"elevation_m":51.1`))
	wantFindings(t, r, "high-pressure A base", "")
}

func TestAnOldVelocityMayRiseByTheStatedShare(t *testing.T) {
	old := calctest.Design(t, town, set("criteria", "", `"max_velocity_ms":0.3`))
	// 5 % of the main's 11 L/s is 0.55.
	for lps, inherited := range map[float64]bool{0.45: true, 0.65: false} {
		_, r := calctest.Extend(t, old, estate(lps))
		own, apart := calctest.Finding(r.Findings, "high-velocity", "Main"), calctest.Finding(r.Inherited, "high-velocity", "Main")
		if (apart != nil) != inherited || (own != nil) == inherited {
			t.Errorf("with %v L/s more: own %v, there already %v", lps, own, apart)
		}
	}
}

func TestEachCaseIsComparedWithTheSameCase(t *testing.T) {
	old := calctest.Design(t, town)
	for name, c := range map[string]struct {
		change, id    string
		before, after float64
	}{
		"a fire at an old node": {set("nodes", "A", `"fire":true,"fire_flow_lps":20`), "fire-A", atHill(31, 1), atHill(32, 1)},
		"a fire at a new node":  {set("nodes", "N", `"fire":true,"fire_flow_lps":20`), "fire-N", atHill(11, 1), atHill(32, 1)},
		"an added case":         {set("cases", "Summer", `"demand_factor":2`), "Summer", atHill(22, 2), atHill(24, 2)},
		"a new pipe out":        {set("cases", "Shut", `"out":"New"`), "Shut", atHill(11, 1), atHill(11, 1)},
	} {
		d, r := calctest.Extend(t, old, estate(1), c.change)
		e := r.Before.EffectAt(d, &r.Network, c.id, placeOfHill(d))
		calctest.Near(t, name+", before", e.BeforeM.Value, c.before, 2e-3)
		calctest.Near(t, name+", after", e.AfterM.Value, c.after, 2e-3)
		counted := false
		for _, f := range r.Findings {
			counted = counted || f.Rule == "low-pressure" && f.Element == "Hill" && f.Case == c.id
		}
		if counted != (c.before-c.after > 1) {
			t.Errorf("%s: counted is %v", name, counted)
		}
	}
}

func TestTheRunIsComparedAtEachNodesWorstHour(t *testing.T) {
	old := calctest.Design(t, town, daily)
	d, r := calctest.Extend(t, old, estate(2))
	wantFindings(t, r, "", "low-pressure Hill over-time")
	e := r.Before.Effects(d, &r.Network, "over-time")[0]
	calctest.Near(t, "the change", e.ChangeM().Value, loss(1000, 200, 16.5)-loss(1000, 200, 19.5), 2e-3)
	calctest.Near(t, "the time", e.TimeS.Value, 6*3600, 0)

	// At the start this costs 0.2 m, and at the peak 1.6 m.
	_, r = calctest.Extend(t, old, estate(5))
	wantFindings(t, r, "low-pressure Hill over-time", "")
}

func TestAFireThatLastsIsComparedOverItsWholeDuration(t *testing.T) {
	d, r := calctest.Extend(t, calctest.Design(t, town, daily), estate(1),
		set("nodes", "A", `"fire":true,"fire_flow_lps":20`))
	e := r.Before.EffectAt(d, &r.Network, "fire-A", placeOfHill(d))
	calctest.Near(t, "before", e.BeforeM.Value, atHill(36.5, 1.5), 2e-3)
	calctest.Near(t, "after", e.AfterM.Value, atHill(38, 1.5), 2e-3)
}

func TestAZoneGivesTheExistingSystemTheSameCases(t *testing.T) {
	d, r := calctest.Extend(t, calctest.Design(t, town), estate(0),
		set("zones", "Estate", `"method":"typed","population":864,"lpcd":100,"peak_hour_factor":3`),
		set("nodes", "N", `"zone":"Estate"`))
	e := r.Before.EffectAt(d, &r.Network, "peak-hour", placeOfHill(d))
	calctest.Near(t, "before", e.BeforeM.Value, atHill(11, 1), 2e-3)
	calctest.Near(t, "after", e.AfterM.Value, atHill(14, 1), 2e-3)
	if calctest.Finding(r.Inherited, "low-pressure", "Hill") == nil {
		t.Errorf("Hill is not set apart: %v", r.Findings)
	}
}

func TestAnOldCutOffPartCountsOnceTheDesignAddsToIt(t *testing.T) {
	old := calctest.Design(t, town, set("pipes", "Up", `"status":"closed"`))
	_, r := calctest.Extend(t, old, estate(5), set("nodes", "Hill", `"id":"Top"`))
	wantFindings(t, r, "", "cut-off Top base")
	_, r = calctest.Extend(t, old, estate(5), set("pipes", "New", `"from":"Hill"`))
	wantFindings(t, r, "cut-off Hill base", "")
	// The outage joins A to the part that was cut off, which has the same first node.
	old = calctest.Design(t, set("nodes", "Hill", `"elevation_m":40`), town, set("pipes", "Up", `"status":"closed"`))
	_, r = calctest.Extend(t, old, estate(5), set("cases", "Burst", `"out":"Main"`))
	wantFindings(t, r, "cut-off Hill Burst", "cut-off Hill base")
}

func TestATankThatWasEmptyAlreadyCountsIfItIsEmptyForLonger(t *testing.T) {
	// Tank T holds 78.5 m³, which 2 L/s empty after 10.9 of the 24 hours.
	old := calctest.Design(t, town, `[{"table":"options","set":{"duration_h":24}},
{"table":"nodes","id":"T","set":{"kind":"tank","elevation_m":60,"initial_level_m":4,"max_level_m":4,"tank_diameter_m":5}},
{"table":"nodes","id":"B","set":{"elevation_m":10,"demand_lps":2}},
{"table":"pipes","id":"Down","set":{"from":"T","to":"B","length_m":100,"diameter_mm":100,"hazen_c":130,"sizing":"existing"}}]`)
	_, r := calctest.Extend(t, old, estate(1))
	wantFindings(t, r, "", "cut-off B over-time, low-pressure Hill base")
	empty := calctest.Finding(r.Inherited, "tank-empty", "T")
	if empty == nil {
		t.Fatalf("the tank is not set apart: %v", r.Findings)
	}
	calctest.Near(t, "its time empty", empty.Extent, 86400-78.54/0.002, 2)

	_, r = calctest.Extend(t, old, set("nodes", "T", `"initial_level_m":3`))
	wantFindings(t, r, "cut-off B over-time", "low-pressure Hill base")
	wantWords(t, r.Findings, "tank-empty", "T", "worse than in the existing system")
}

func TestADoubtAboutAnOldRowIsSetApartUntilTheRowChanges(t *testing.T) {
	old := calctest.Design(t, town, set("pipes", "Up", `"hazen_c":1400`))
	doubts := func(changes ...string) (own, inherited int) {
		_, r := calctest.Extend(t, old, changes...)
		return r.Findings.Tally().Doubts, r.Inherited.Tally().Doubts
	}
	for name, c := range map[string]struct {
		change         string
		own, inherited int
	}{
		"renamed":          {set("pipes", "Up", `"id":"Rise"`), 0, 1},
		"changed":          {set("pipes", "Up", `"hazen_c":1500`), 1, 0},
		"repeated on more": {set("pipes", "Main", `"hazen_c":1400`), 1, 1},
	} {
		if own, inherited := doubts(c.change); own != c.own || inherited != c.inherited {
			t.Errorf("%s: %d own and %d there already", name, own, inherited)
		}
	}
}

func TestWhatWasNotWorkedOutIsNeverSetApart(t *testing.T) {
	old := calctest.Design(t, town, set("zones", "Nowhere", `"method":"typed","population":500`))
	_, r := calctest.Extend(t, old, estate(1))
	if f := calctest.Finding(r.Findings, "zone-not-shared", "Nowhere"); f == nil || f.Severity != explain.Error {
		t.Errorf("a zone that the network does not carry does not count: %v", r.Inherited)
	}
}
