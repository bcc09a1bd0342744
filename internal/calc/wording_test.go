package calc_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/doubts"
	"github.com/gradeline-water/gradeline/internal/units"
)

func TestTheSentencesOfEngine1AreConvertedOrMarked(t *testing.T) {
	const marked = " (Figures in other units are as they were when this was calculated.)"
	d := calctest.Design(t, `[{"table":"nodes","id":"Tower 30.0 m"},{"table":"nodes","id":"9.5 m"}]`)
	for _, c := range []struct {
		reader       units.System
		stored, want string
		value, limit float64
	}{
		// 12.34 m is 17.54 psi, where the printed 12.3 m would give 17.49.
		{
			"us", "Node A has 12.3 m, below the least of 17.0 m.",
			"Node A has 17.5 psi, below the least of 24.2 psi.", 12.34, 17,
		},
		{
			"us", "Node A has 12.3 m, below the least of 17.0 m.",
			"Node A has 17.4 psi, below the least of 24.2 psi.", 12.26, 17,
		},
		{
			"us", "has less than 10.0 m for over 304.8 m from chainage 3,048.0 m, and is 3.05 m short.",
			"has less than 14.2 psi for over 1,000 ft from chainage 10,000 ft, and is 10.01 ft short.", 0, 0,
		},
		{"us", "of 0.30 m/s lies outside 0.61 to 3.05 m/s", "of 0.98 ft/s lies outside 2.00 to 10.01 ft/s", 0, 0},
		{
			"us", "uses 3,785 L/person/day, outside the usual 20 to 1,000.",
			"uses 999.9 gal/person/day, outside the usual 5.3 to 264.2.", 0, 0,
		},
		{"si", "uses 3,785 L/person/day, outside the usual 20 to 1,000.", "", 0, 0},
		{"si", "Washout, 3.94 in, and a motor of 0.7 hp", "Washout, 100.0 mm, and a motor of 0.6 kW", 0, 0},
		{"si", "Pump 10 in town loses 5.00 ft/1000 ft at 100.0 psi", "Pump 10 in town loses 5.00 m/km at 70.3 m", 0, 0},
		{"si-m3h", "leaving 10.00 L/s unserved (0.864 ML/day)", "leaving 36.0 m³/h unserved (36.0 m³/h)", 0, 0},
		{"us", "too low at Tower 30.0 m, by up to 30.0 m.", "too low at Tower 30.0 m, by up to 42.6 psi.", 0, 0},
		{"us", "too low at 9.5 m, by up to 9.5 m.", "too low at 9.5 m, by up to 9.5 m." + marked, 0, 0},
		{"us", "Tank T holds 1e-08 m³.", "Tank T holds 1e-08 m³." + marked, 0, 0},
	} {
		f := explain.Finding{Message: c.stored}
		if c.value != 0 {
			f.Against(c.value, c.limit)
		}
		if c.want == "" {
			c.want = c.stored
		}
		worded := calc.NewWording(d, c.reader).Finding(&f)
		if worded.Message != c.want || *worded.AsStored() != f {
			t.Errorf("%q reads %q in %s", c.stored, worded.Message, c.reader)
		}
	}
}

// everyItem has each kind of bill item that a save can have without a long calculation.
const everyItem = `[
{"table":"zones","id":"Z","set":{"method":"typed","population":4000,"sharing":"population"}},
{"table":"nodes","id":"Well","set":{"kind":"reservoir","elevation_m":0}},
{"table":"nodes","id":"A"}, {"table":"nodes","id":"B"}, {"table":"nodes","id":"E"},
{"table":"nodes","id":"C","set":{"zone":"Z","population":4000}},
{"table":"nodes","id":"T, upper","set":{"kind":"tank","elevation_m":40,"initial_level_m":2,"min_level_m":0,
	"max_level_m":4,"tank_diameter_m":8}},
{"table":"pumps","id":"Auto","set":{"from":"Well","to":"A"}},
{"table":"pumps","id":"Typed","set":{"from":"Well","to":"E","power_kw":0.4}},
{"table":"valves","id":"V (old)","set":{"from":"A","to":"B","kind":"tcv","diameter_mm":100,"setting":1}},
{"table":"pipes","id":"P1","set":{"from":"B","to":"C","length_m":900}},
{"table":"pipes","id":"P2","set":{"from":"C","to":"T, upper","length_m":300}},
{"table":"pipes","id":"P3","set":{"from":"E","to":"T, upper","length_m":300}},
{"table":"service_reservoirs","id":"S","set":{"floor_level_m":90,"top_level_m":94,"capacity_m3":500}},
{"table":"routes","id":"Up","set":{"kind":"pumped","source_low_m":0,"delivers_to":"S","flow_lps":200,
	"material":"Ductile iron"}},
{"table":"routes","id":"Down","set":{"kind":"gravity","source_low_m":300,"delivery_level_m":5,"flow_lps":9,
	"material":"PE100","max_pressure_m":90}},
{"table":"routes","id":"Canal","set":{"kind":"free-flow","source_low_m":10,"flow_lps":90,"lining":"Concrete, trowelled"}},
{"table":"stations","set":{"route":"Up","chainage_m":0,"ground_m":0}},
{"table":"stations","set":{"route":"Up","chainage_m":3000,"ground_m":88}},
{"table":"stations","set":{"route":"Down","chainage_m":0,"ground_m":298}},
{"table":"stations","set":{"route":"Down","chainage_m":3000,"ground_m":0}},
{"table":"stations","set":{"route":"Canal","chainage_m":0,"ground_m":11}},
{"table":"stations","set":{"route":"Canal","chainage_m":900,"ground_m":10}}]`

func stored(t *testing.T, d *design.Design) *calc.Results {
	t.Helper()
	r, err := doubts.Calculate(t.Context(), d, calc.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestUnitsBearOnNoStoredResultAndWordingChangesNone(t *testing.T) {
	d := calctest.Design(t, everyItem, `[{"table":"pipes","id":"P1","set":{"diameter_mm":0.15,"sizing":"existing"}}]`)
	r := stored(t, d)
	want, _ := json.Marshal(r)
	worded, _ := json.Marshal(calc.NewWording(d, units.USCustomary).Results(r))
	if strings.Contains(string(worded), `\u0002`) || !strings.Contains(string(worded), " psi") {
		t.Errorf("the results were not worded: %s", worded)
	}
	after, _ := json.Marshal(r)
	inUS, _ := json.Marshal(stored(t, calctest.Edit(t, d, `[{"table":"settings","set":{"units":"us"}}]`)))
	if string(after) != string(want) || string(inUS) != string(want) {
		t.Error("the stored results depend on the units")
	}
}

func TestTheItemsOfEngine1HaveTheIdentitiesOfTodays(t *testing.T) {
	d := calctest.Design(t, everyItem)
	r := stored(t, d)
	want := r.Bill.Identities(d)
	for _, kind := range []string{"/pipe:", "/pump", "/valve:", "/valve.", "/link.", ":motor:", "/tank.", "/reservoir.",
		"/lining:", "/break-tank", "/isolating-valve:"} {
		if !strings.Contains(strings.Join(want, " "), kind) {
			t.Errorf("the bill has no %s among %q", kind, want)
		}
	}
	for _, then := range units.Systems {
		old := *calc.NewWording(d, then).Results(r)
		old.Engine, old.Bill.Items = "1", slices.Clone(old.Bill.Items)
		for i := range old.Bill.Items {
			old.Bill.Items[i].ID = ""
		}
		if got := calc.NewWording(d, units.SI).Results(&old).Bill.Identities(d); !slices.Equal(got, want) {
			t.Errorf("from %s they are\n%q, and not\n%q", then, got, want)
		}
	}
}
