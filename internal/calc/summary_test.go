package calc_test

import (
	"math"
	"slices"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// hillside is fed at 100 m by existing pipes. High stands highest, and Low comes both before and after it.
const hillside = `[
{"table":"nodes","id":"Source","set":{"kind":"reservoir","elevation_m":100}},
{"table":"nodes","id":"Low","set":{"elevation_m":60}},
{"table":"nodes","id":"High","set":{"elevation_m":90,"demand_lps":10}},
{"table":"nodes","id":"Lower","set":{"elevation_m":50}},
{"table":"nodes","id":"Apart","set":{"elevation_m":99}},
{"table":"pipes","id":"A","set":{"from":"Source","to":"Low","length_m":400,
  "sizing":"existing","diameter_mm":150,"hazen_c":120}},
{"table":"pipes","id":"B","set":{"from":"Low","to":"High","length_m":250,
  "sizing":"existing","diameter_mm":150,"hazen_c":120}},
{"table":"pipes","id":"C","set":{"from":"Low","to":"Lower","length_m":70,
  "sizing":"existing","diameter_mm":150,"hazen_c":120}}]`

func TestTheSummaryGivesTheLowestPressureOfAJunctionThatHasOne(t *testing.T) {
	r := calctest.Run(t, calctest.Design(t, hillside))
	s := r.Summary
	loss := 10.6668 * 650 * math.Pow(0.01/120, 1.852) / math.Pow(0.15, 4.871)
	calctest.Near(t, "lowest pressure", s.LowestPressureM.Value, 10-loss, 1e-4)
	calctest.Near(t, "pipe length", s.PipeLengthM, 720, 0)
	calctest.Near(t, "design year", s.DesignYear, 2060, 0)
	if s.LowestNode != "High" || s.Population.Set || s.CostIncomplete || s.Resized != 0 {
		t.Errorf("got %+v", s)
	}
	if s.Errors == 0 || s.Errors != r.Findings.Count(explain.Error) || s.Warnings != r.Findings.Count(explain.Warning) {
		t.Errorf("%d errors and %d warnings were counted in %+v", s.Errors, s.Warnings, r.Findings)
	}
}

func TestOfEqualPressuresTheSummaryNamesTheFirst(t *testing.T) {
	d := calctest.Design(t, hillside, `[{"table":"nodes","id":"High","set":{"elevation_m":60,"demand_lps":0}}]`)
	if s := calctest.Run(t, d).Summary; s.LowestNode != "Low" || s.LowestPressureM != design.Some(40) {
		t.Errorf("got %+v", s)
	}
}

func TestTheSummaryAddsUpTheZonesOnlyIfAllHaveADemand(t *testing.T) {
	d := calctest.Design(t)
	for _, zone := range []struct {
		change               string
		people, average, lps float64
	}{
		{`[{"table":"zones","id":"A","set":{"method":"typed","population":8640,"lpcd":100,
  "losses_percent":0,"peak_hour_factor":2}}]`, 8640, 0.864, 20},
		{`[{"table":"zones","id":"B","set":{"method":"typed","population":2160,"lpcd":200,
  "losses_percent":0,"peak_hour_factor":1}}]`, 10800, 1.296, 25},
		{`[{"table":"zones","id":"C","set":{"method":"arithmetic"}}]`, 0, 0, 0},
	} {
		d = calctest.Edit(t, d, zone.change)
		r := calctest.Run(t, d)
		calctest.Near(t, "population", r.Summary.Population.Value, zone.people, 0)
		calctest.Near(t, "average day", r.Summary.AverageMLD.Value, zone.average, 1e-12)
		calctest.Near(t, "peak hour", r.Summary.PeakLPS.Value, zone.lps, 1e-12)
		// A and B have no works, and B's peak hour is below its maximum day.
		calctest.Near(t, "unchecked", float64(r.Summary.Unchecked), min(float64(len(d.Zones)), 2), 0)
		calctest.Near(t, "warnings", float64(r.Summary.Warnings), min(float64(2*len(d.Zones)-1), 3), 0)
	}
}

func TestTheSummaryCountsAutoPipesThatChangedSize(t *testing.T) {
	d := calctest.Design(t, `[
{"table":"nodes","id":"R","set":{"kind":"reservoir","elevation_m":40}},
{"table":"nodes","id":"A","set":{"elevation_m":0,"demand_lps":5}},
{"table":"nodes","id":"B","set":{"elevation_m":0,"demand_lps":5}},
{"table":"nodes","id":"C","set":{"elevation_m":0,"demand_lps":5}},
{"table":"nodes","id":"D","set":{"elevation_m":0,"demand_lps":5}},
{"table":"pipes","id":"RA","set":{"from":"R","to":"A","length_m":500}},
{"table":"pipes","id":"RB","set":{"from":"R","to":"B","length_m":500}},
{"table":"pipes","id":"RC","set":{"from":"R","to":"C","length_m":500}},
{"table":"pipes","id":"RD","set":{"from":"R","to":"D","length_m":500}}]`)
	first := calctest.Run(t, d)
	calctest.Near(t, "resized at first", float64(first.Summary.Resized), 0, 0)
	// RA and RC must grow, and the designer changes RB.
	d = calctest.Edit(t, d, `[{"table":"nodes","id":"A","set":{"demand_lps":50}},
{"table":"pipes","id":"RB","set":{"sizing":"chosen","size":"DI 200 K9"}},
{"table":"nodes","id":"C","set":{"demand_lps":50}}]`)
	calctest.Near(t, "resized", float64(calctest.RunFrom(t, d, first.Network.Sizes).Summary.Resized), 2, 0)
}

func TestTheSummaryTakesInTheRoutesThatWereDesignedAndEveryPump(t *testing.T) {
	r := calctest.Run(t, calctest.Design(t, hillside, `[
{"table":"nodes","id":"Summit","set":{"elevation_m":120,"demand_lps":8}},
{"table":"pumps","id":"Booster","set":{"from":"Low","to":"Summit"}},
{"table":"routes","id":"Twin","set":{"kind":"pumped","material":"Ductile iron","size":"DI 200 K9","twin":true,
  "source_low_m":10,"delivery_level_m":50,"flow_lps":40,"protection":"not-analysed"}},
{"table":"stations","set":{"route":"Twin","chainage_m":100,"ground_m":10}},
{"table":"stations","set":{"route":"Twin","chainage_m":900,"ground_m":40}},
{"table":"routes","id":"Unfinished","set":{"kind":"gravity","material":"Ductile iron","source_low_m":10}},
{"table":"stations","set":{"route":"Unfinished","chainage_m":0,"ground_m":5}},
{"table":"stations","set":{"route":"Unfinished","chainage_m":300,"ground_m":40}}]`))
	s := r.Summary
	calctest.Near(t, "pipe length", s.PipeLengthM, 720+2*800, 0)
	var models []string
	var shaftKW, kWh float64
	for _, station := range append(r.Routes[0].Stations(), r.Network.Stations()...) {
		at := station.Point
		models = append(models, station.Model)
		shaftKW += float64(station.Duty) * 9.81 * at.FlowLPS * at.HeadM / (10 * at.EfficiencyPercent)
		kWh += station.YearlyKWh
	}
	calctest.Near(t, "power", s.PowerKW, shaftKW, 1e-9)
	calctest.Near(t, "energy", s.YearlyKWh, kWh, 1e-6)
	calctest.Near(t, "cost", s.Cost, r.Bill.Total, 0)
	if len(models) != 2 || !slices.Equal(s.Pumps, models) || !s.GenericPumps || !s.Placeholders || !s.CostIncomplete {
		t.Errorf("got %+v", s)
	}
}
