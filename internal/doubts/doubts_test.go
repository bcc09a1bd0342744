package doubts_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/doubts"
)

func set(table, id, fields string) string {
	return fmt.Sprintf(`{"table":%q,"id":%q,"set":{%s}}`, table, id, fields)
}

func changes(rows ...string) string { return "[" + strings.Join(rows, ",") + "]" }

// street is a sound scheme whose network is a line of junctions J1, J2, …, 500 m apart and near 100 m.
func street(t testing.TB, junctions int) *design.Design {
	t.Helper()
	rows := []string{
		set("criteria", "", `"fire_flow_lps":0,"max_pressure_m":70`),
		set("zones", "Town", `"method":"arithmetic","reservoir":"Hill"`),
		set("censuses", "Town/2015", `"population":800`), set("censuses", "Town/2025", `"population":900`),
		set("service_reservoirs", "Hill", `"node":"J0","floor_level_m":140,"top_level_m":143`),
		set("routes", "Main", `"source_low_m":95,"delivers_to":"Hill","material":"Ductile iron"`),
		set("stations", "Main/0", `"ground_m":98`), set("stations", "Main/500", `"ground_m":104`),
		set("stations", "Main/1000", `"ground_m":110`), set("stations", "Main/1500", `"ground_m":138`),
		set("nodes", "J0", `"kind":"reservoir","elevation_m":140,"x":0,"y":0`),
	}
	for i := 1; i <= junctions; i++ {
		rows = append(rows,
			set("nodes", fmt.Sprint("J", i), fmt.Sprintf(`"elevation_m":%d,"zone":"Town","x":%d,"y":0`, 100+i%3, 500*i)),
			set("pipes", fmt.Sprint("P", i), fmt.Sprintf(
				`"from":"J%d","to":"J%d","length_m":500,"diameter_mm":150,"hazen_c":130,"sizing":"existing"`, i-1, i)))
	}
	return calctest.Design(t, changes(rows...))
}

func edit(t testing.TB, d *design.Design, rows ...string) *design.Design {
	t.Helper()
	return calctest.Edit(t, d, changes(rows...))
}

func only(t *testing.T, d *design.Design) explain.Finding {
	t.Helper()
	found := doubts.Findings(d)
	if len(found) != 1 {
		t.Fatalf("want one doubt, got %+v", found)
	}
	return found[0]
}

func TestASlipIsTheSameAfterAChangeOfUnits(t *testing.T) {
	t.Parallel()
	for bore, want := range map[string]string{
		"12":   "If it was typed as 12 and that is in inches, enter 12 in.",
		"0.25": "If it was typed as 0.25 and that is in metres, enter 9.843 in.", // 250 / 25.4
	} {
		d := edit(t, street(t, 1), set("pipes", "P1", `"diameter_mm":`+bore), set("settings", "", `"units":"us"`))
		if got := only(t, d).Message; !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestEachSlipGivesOneDoubtThatNamesItsField(t *testing.T) {
	t.Parallel()
	const tank = `"kind":"tank","zone":"","elevation_m":130,"initial_level_m":2,"tank_diameter_m":10,"max_level_m":`
	const valve = `"from":"J1","to":"J2","diameter_mm":100,`
	slips := []struct{ table, id, fields, column, says string }{
		{"pipes", "P2", `"diameter_mm":0.15`, "diameter_mm",
			"Pipe P2 has 0.15 mm for “Bore”, outside the usual 12.5 to 4,000 mm. " +
				"If that figure is in metres, enter 150 mm."},
		{"pipes", "P2", `"diameter_mm":6`, "diameter_mm", "in inches, enter 152.4 mm"},
		{"pipes", "P2", `"diameter_mm":15000`, "diameter_mm", "15,000 mm"},
		{"pipes", "P2", `"diameter_mm":1500`, "diameter_mm", "the pipes that it joins have at most 150 mm"},
		{"pipes", "P2", `"hazen_c":1400`, "hazen_c", "1,400 for “Hazen-Williams C”"},
		{"pipes", "P2", `"length_m":5`, "length_m", "5 m for “Length”, and is 500 m long on the map."},
		{"pipes", "P2", `"length_m":0.5`, "length_m", "in km, enter 500 m"},
		{"pipes", "P2", `"length_m":5000`, "length_m", "is 500 m long on the map"},
		{"nodes", "J2", `"elevation_m":-9999`, "elevation_m", "mark for missing data"},
		{"nodes", "J2", `"elevation_m":-99`, "elevation_m", "mark for missing data"},
		{"nodes", "J2", `"elevation_m":0`, "elevation_m", "left blank"},
		{"nodes", "Unjoined", `"elevation_m":0`, "elevation_m", "left blank"},
		{"nodes", "J1", `"elevation_m":0`, "elevation_m", "left blank"},
		{"nodes", "J1", `"elevation_m":1010`, "elevation_m", "the nearest junctions are at 10"},
		{"nodes", "J2", `"elevation_m":1020`, "elevation_m", "slipped digit"},
		{"nodes", "J2", tank + "103", "max_level_m", "103 m for “Highest level”"},
		{"service_reservoirs", "Hill", `"top_level_m":243`, "top_level_m", "103 m deep, outside the usual 0.5 to 25 m"},
		{"service_reservoirs", "Hill", `"floor_level_m":-9999`, "floor_level_m", "mark for missing data"},
		{"service_reservoirs", "Hill", `"floor_level_m":1400,"top_level_m":1403`, "floor_level_m", "1,400 m"},
		{"service_reservoirs", "Hill", `"floor_level_m":0,"top_level_m":3`, "floor_level_m", "left blank"},
		{"stations", "Main/500", `"ground_m":0`, "ground_m", "the nearest stations are at 98 to 138 m"},
		{"stations", "Main/0", `"ground_m":0`, "ground_m", "left blank"},
		{"stations", "Main/500", `"ground_m":1040`, "ground_m", "1,040 m"},
		{"stations", "Main/500", `"ground_m":-9999`, "ground_m", "mark for missing data"},
		{"stations", "Main/500", `"pipe_m":1.2`, "pipe_m", "outside the usual 79 to 119 m"},
		{"routes", "Main", `"source_low_m":950`, "source_low_m", "the ground at its start is at 98 m"},
		{"routes", "Main", `"cover_m":0`, "cover_m", "outside the usual 0.3 to 6 m"},
		{"routes", "Main", `"cover_m":9`, "cover_m", "9 m for “Depth to the pipe”"},
		{"routes", "Main", `"formula":"colebrook","roughness":130`, "roughness", "0 to 30"},
		{"routes", "Main", `"formula":"hazen-williams","roughness":0.1`, "roughness", "30 to 200"},
		{"routes", "Main", `"formula":"manning","roughness":0.13`, "roughness", "0.007 to 0.06"},
		{"valves", "V", valve + `"kind":"prv","setting_m":4500`, "setting_m", "4,500 m"},
		{"valves", "V", valve + `"kind":"pcv","setting":500`, "setting", "0 to 100"},
		{"zones", "Town", `"losses_percent":95`, "losses_percent", "95 % for “Losses”"},
		{"zones", "Town", `"losses_percent":0.2`, "losses_percent", "a fraction, enter 20 %"},
		{"zones", "Town", `"persons_per_plot":500`, "persons_per_plot", "500 for “Persons a plot”"},
		{"criteria", "criteria", `"losses_percent":95`, "losses_percent", "The criteria have 95 %"},
		{"criteria", "criteria", `"min_pressure_m":75`, "min_pressure_m", "above the 70 m for “Greatest pressure”"},
		{"patterns", "Day", `"multipliers":[0.6,0.8,12,1.4]`, "multipliers", "no other step has more than 1.4"},
		{"curves", "E", `"kind":"efficiency","flows_lps":[5,9],"y":[0.6,0.7]`, "y", "0.6 for “Y”"},
	}
	for _, junctions := range []int{2, 100} {
		sound := street(t, junctions)
		if found := doubts.Findings(sound); found != nil {
			t.Fatalf("the sound scheme has %+v", found)
		}
		for _, s := range slips {
			t.Run(fmt.Sprint(junctions, s.id, s.fields), func(t *testing.T) {
				f := only(t, edit(t, sound, set(s.table, s.id, s.fields)))
				if f.Table != s.table || f.Element != s.id || f.Column != s.column || f.Kind != explain.Doubt ||
					f.Severity != explain.Warning || f.Breach() == 0 {
					t.Errorf("got %+v", f)
				}
				calctest.Says(t, f.Message, s.says)
			})
		}
	}
}

func TestWhatIsOnlyUnusualIsNotDoubted(t *testing.T) {
	t.Parallel()
	level := func(table, id string, m float64) string {
		column := map[string]string{"nodes": "elevation_m", "stations": "ground_m"}[table]
		return set(table, id, fmt.Sprintf(`%q:%g`, column, m))
	}
	at := func(id string, x float64) string { return set("nodes", id, fmt.Sprintf(`"x":%g`, x)) }
	low := set("service_reservoirs", "Hill", `"floor_level_m":40,"top_level_m":43`)
	noMain := `{"table":"routes","id":"Main","delete":true}`
	for name, rows := range map[string][]string{
		"a flat network at 0": {
			low, noMain, level("nodes", "J1", 0), level("nodes", "J2", 0), level("nodes", "J3", 0),
		},
		"a hillside down to 0":     {level("nodes", "J1", 80), level("nodes", "J2", 40), level("nodes", "J3", 0)},
		"a hill on a route":        {level("stations", "Main/500", 165)},
		"a main from the shore":    {set("routes", "Main", `"source_low_m":-2`), level("stations", "Main/0", 0)},
		"a deep borehole":          {set("routes", "Main", `"source_low_m":-80`)},
		"a map with no scale":      {at("J1", 1), at("J2", 8), at("J3", 10)},
		"a map in feet":            {at("J1", 1640), at("J2", 3281), at("J3", 4921)},
		"a winding pipe":           {set("pipes", "P2", `"length_m":1400`)},
		"a level that is replaced": {level("nodes", "J0", -9999)},
		"a throttled valve": {
			set("valves", "V", `"from":"J1","to":"J2","diameter_mm":100,"kind":"tcv","setting":1e6`),
		},
		"a canal with no cover": {
			set("routes", "Main", `"kind":"free-flow","lining":"Concrete, trowelled","cover_m":0`),
		},
	} {
		if found := doubts.Findings(edit(t, street(t, 3), rows...)); found != nil {
			t.Errorf("%s: %+v", name, found)
		}
	}
}

func TestALengthIsHeldToTheScaleOfItsMap(t *testing.T) {
	t.Parallel()
	short := set("pipes", "P1", `"length_m":5`)
	calctest.Says(t, only(t, edit(t, street(t, 1), short)).Message, "500 m long on the map.")

	d := edit(t, street(t, 9), short)
	for i := range d.Nodes {
		d.Nodes[i].X.Value /= 50
	}
	calctest.Says(t, only(t, d).Message, "500 m long on the map, at the scale of the other pipes")

	inKilometres := street(t, 9)
	for i := range inKilometres.Pipes {
		inKilometres.Pipes[i].LengthM = 0.5
	}
	calctest.Says(t, only(t, inKilometres).Message, "in km, enter 500 m")
}

func TestChainagesInKilometresAreDoubted(t *testing.T) {
	t.Parallel()
	d := street(t, 1)
	for i := range d.Stations {
		d.Stations[i].ChainageM /= 1000
	}
	calctest.Says(t, only(t, d).Message, "1.5 m long between ends that differ by 40 m")
}

func TestADemandThatDwarfsTheOthersIsDoubted(t *testing.T) {
	t.Parallel()
	d := street(t, 6)
	for i := 1; i < len(d.Nodes); i++ {
		d.Nodes[i].DemandLPS = 1.5
	}
	calctest.Says(t, only(t, edit(t, d, set("nodes", "J4", `"demand_lps":1500`))).Message, "Node J4 has 1,500 L/s")
}

func TestAZoneIsHeldToItsCensusesAndFactors(t *testing.T) {
	t.Parallel()
	zone := func(fields string) string { return set("zones", "Town", fields) }
	counted := func(people int) string { return set("censuses", "Town/2025", fmt.Sprint(`"population":`, people)) }
	for _, test := range []struct {
		rows         []string
		rule         string
		value, limit float64
	}{
		// 2,400 × 3^3.5, against 2,400 × 1.05^35.
		{[]string{zone(`"method":"geometric"`), counted(2400)}, "implausible-forecast", 112_237, 13_238},
		{[]string{counted(2400)}, "", 0, 0},
		{[]string{zone(`"method":"typed","population":9000`), counted(9000)}, "census-jumps", 9000, 3236},
		{[]string{zone(`"method":"typed","population":899`)}, "population-falls", 899, 900},
		{[]string{zone(`"method":"typed","population":900`)}, "", 0, 0},
		{[]string{zone(`"max_day_factor":2.1,"peak_hour_factor":2`)}, "peak-below-max-day", 2, 2.1},
		{[]string{zone(`"max_day_factor":2,"peak_hour_factor":2`)}, "", 0, 0},
		{[]string{zone(`"lpcd":9`)}, "implausible-rate", 9, 10},
		{[]string{zone(`"lpcd":10`)}, "", 0, 0},
		{[]string{zone(`"lpcd":1000`)}, "", 0, 0},
		{[]string{zone(`"lpcd":1001`)}, "implausible-rate", 1001, 1000},
	} {
		var got explain.Finding
		if found := doubts.Findings(edit(t, street(t, 1), test.rows...)); len(found) > 0 {
			got = found[len(found)-1]
		}
		if got.Rule != test.rule {
			t.Errorf("%s: got %+v", test.rows, got)
		}
		calctest.Near(t, test.rule, got.Value.Value, test.value, test.value*1e-3)
		calctest.Near(t, test.rule, got.Limit.Value, test.limit, test.limit*1e-3)
	}
}

func TestADoubtIsWordedInTheProjectsUnits(t *testing.T) {
	t.Parallel()
	d := edit(t, street(t, 2), set("settings", "", `"units":"us"`), set("pipes", "P2", `"diameter_mm":50800`))
	calctest.Says(t, only(t, d).Message, "2,000 in for “Bore”, outside the usual 0.4921 to 157.5 in")
	d = edit(t, d, set("pipes", "P2", `"diameter_mm":150`), set("nodes", "J2", `"elevation_m":-3047.6952`))
	calctest.Says(t, only(t, d).Message, "-9,999 ft")
	calctest.Says(t, only(t, d).Message, "mark for missing data")
}

func TestTwoDoubtsAboutOneRowHaveTwoIdentities(t *testing.T) {
	t.Parallel()
	found := doubts.Findings(edit(t, street(t, 2), set("pipes", "P2", `"diameter_mm":0.15,"hazen_c":1400`)))
	if len(found) != 2 || found[0].ID() == found[1].ID() {
		t.Errorf("got %+v", found)
	}
}

func TestPlaceholdersMakeOneFindingAndHideNoSlip(t *testing.T) {
	t.Parallel()
	d := street(t, 40)
	for i := range 30 {
		d.Pipes[i].DiameterMM = design.Some(0.0001)
	}
	d.Pipes[35].DiameterMM = design.Some(0.15)
	found := doubts.Findings(d)
	if len(found) != 2 || found[0].Value.Value != 30 || found[1].Element != "P36" || len(doubts.Of(d)) != 31 {
		t.Fatalf("got %+v", found)
	}
	calctest.Says(t, found[0].Message, "perhaps a placeholder, is in 29 other pipes: P2, P3")
}

func BenchmarkDoubtsOf100000Pipes(b *testing.B) {
	d := street(b, 100_000)
	for b.Loop() {
		doubts.Findings(d)
	}
}

func TestNoPresetIsDoubted(t *testing.T) {
	t.Parallel()
	d := street(t, 1)
	for _, preset := range d.Catalogue.Presets {
		preset.Row = d.Criteria.Row
		d.Criteria = preset
		if found := doubts.Findings(d); found != nil {
			t.Errorf("%s: %+v", preset.Preset, found)
		}
	}
}
