package extension_test

import (
	"reflect"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
)

func TestAPipeBesideTheMainIsLaidOnlyToKeepAnOldShortfallWithinTheMargin(t *testing.T) {
	// At 35.5 m Hill has 13.7 m, which a pipe beside the main could mend.
	old := calctest.Design(t, town, set("nodes", "Hill", `"elevation_m":35.5`))
	mayDouble := set("pipes", "Main", `"may_parallel":true`)
	if unnamed := calctest.Run(t, calctest.Edit(t, calctest.Edit(t, old, estate(5)), mayDouble)); unnamed.Network.Sizes.Pipes[old.Pipes[0].Key].Parallel == nil {
		t.Fatal("without an existing system the main is not doubled")
	}
	_, r := calctest.Extend(t, old, estate(5), mayDouble)
	wantFindings(t, r, "", "low-pressure Hill base")
	calctest.Near(t, "new pipe", r.Summary.PipeLengthM, 500, 0)

	d, r := calctest.Extend(t, old, estate(8), mayDouble)
	wantFindings(t, r, "", "low-pressure Hill base")
	calctest.Near(t, "new pipe", r.Summary.PipeLengthM, 1500, 0)
	calctest.Near(t, "all pipe", r.Summary.WholePipeLengthM.Value, 1600, 0)
	if beside := bore(d, r, "Main"); beside > 100 {
		t.Errorf("the pipe beside the main has a bore of %v mm", beside)
	}
}

func TestSizingHoldsTheMarginThroughTheRun(t *testing.T) {
	d, r := calctest.Extend(t, calctest.Design(t, town, daily), estate(8), set("pipes", "Main", `"may_parallel":true`))
	wantFindings(t, r, "", "low-pressure Hill over-time")
	e := r.Before.EffectAt(d, &r.Network, "over-time", placeOfHill(d))
	if change := e.ChangeM().Value; change < -1 || change > -0.3 {
		t.Errorf("Hill changes by %v m, want a loss of most of the margin", change)
	}
}

func TestAutoPipesOfTheExistingSystemKeepTheirSizesAndAreNotBilled(t *testing.T) {
	auto := `"sizing":"auto","diameter_mm":null,"hazen_c":null`
	old := calctest.Design(t, town, set("nodes", "Hill", `"elevation_m":25`), set("pipes", "Main", auto))
	built := calctest.Run(t, old)
	d, r := calctest.Extend(t, old, estate(15))
	calctest.Near(t, "the main's bore", bore(d, r, "Main"), bore(old, built, "Main"), 0)
	calctest.Near(t, "new pipe", r.Summary.PipeLengthM, 500, 0)
	if calctest.Finding(r.Findings, "low-pressure", "Hill") == nil {
		t.Errorf("the main is overloaded, and the findings are %v", r.Findings)
	}
	if _, same := calctest.Extend(t, old); same.Bill.Total != 0 {
		t.Errorf("what is built already costs %v", same.Bill.Total)
	}
}

func TestASystemWithASplitPipeIsWorkedOutAsItWasLaid(t *testing.T) {
	old := calctest.Design(t, town, set("sizing_rule", "", `"split":true`),
		set("zones", "Z", `"method":"typed","population":3000`),
		set("nodes", "Hill", `"elevation_m":34,"zone":"Z"`), set("nodes", "A", `"zone":"Z"`),
		set("pipes", "Up", `"sizing":"auto","diameter_mm":null,"hazen_c":null,"length_m":900`),
		set("pipes", "Main", `"diameter_mm":300`))
	built := calctest.Run(t, old)
	if len(built.Network.Sizes.Pipes[old.Pipes[1].Key].Segments) != 2 {
		t.Fatalf("the pipe is not split: %+v", built.Network.Sizes)
	}
	// The new node takes the key that the joint of the two sizes has.
	d, r := calctest.Extend(t, old, estate(1), set("nodes", "N", `"fire":true,"fire_flow_lps":20`))
	if len(r.Before.Junctions) != 2 {
		t.Errorf("the junctions are %v", r.Before.Junctions)
	}
	hill := placeOfHill(d)
	calctest.Near(t, "before", r.Before.Least("peak-hour", d.Nodes[hill].Key).Value,
		built.Network.Cases[0].State.PressureM[hill], 1e-3)
	if r.Before.Least("fire-N", d.Nodes[hill].Key).Value < built.Network.Cases[0].State.PressureM[hill] {
		t.Error("the new node's fire is drawn from the existing system")
	}
}

func TestTheEnergyAndTheWaterAreWhatTheDesignAdds(t *testing.T) {
	// The one-point curve gives 40 − 10 (Q / 20)² m: 37.5 m at 10 L/s, and 34.375 m at 15.
	old := calctest.Design(t, `[{"table":"options","set":{"pump_efficiency_percent":75}},
{"table":"curves","id":"C","set":{"kind":"pump","flows_lps":[20],"heads_m":[30]}},
{"table":"nodes","id":"R","set":{"kind":"reservoir","elevation_m":10}},
{"table":"nodes","id":"A","set":{"elevation_m":10,"demand_lps":10}},
{"table":"pumps","id":"P","set":{"from":"R","to":"A","curve":"C"}}]`)
	_, r := calctest.Extend(t, old, estate(5))
	running, kWh := r.Bill.Running, 9.81*(0.015*34.375-0.010*37.5)/0.75*8760
	calctest.Near(t, "added energy", r.Summary.YearlyKWh, kWh, 0.002*kWh)
	calctest.Near(t, "added water", running.YearlyM3.Value, 5*86.4*365, 1e-6)
	calctest.Near(t, "all water", running.WholeM3.Value, 15*86.4*365, 1e-6)
	yearly := running.CapitalCharge + running.UpkeepCost + 0.12*kWh
	calctest.Near(t, "cost of water", running.PerM3.Value, yearly/(5*86.4*365), 1e-4)
	for _, item := range r.Bill.Items {
		if item.Description[:4] == "Pump" {
			t.Errorf("the old pump is billed, as only new pipe meets it: %+v", item)
		}
	}
	if _, none := calctest.Extend(t, old, estate(0)); none.Bill.Running.PerM3.Set {
		t.Errorf("no water is added, and it costs %v", none.Bill.Running.PerM3)
	}
}

func TestWaterThatIsCutOffIsNotSupplied(t *testing.T) {
	shut := set("pipes", "Up", `"status":"closed"`)
	r := calctest.Run(t, calctest.Design(t, town, shut))
	calctest.Near(t, "typed", r.Bill.Running.YearlyM3.Value, 10*86.4*365, 1e-6)
	// Each node has half of the only street, and so half of the zone's 100 m³ a day.
	r = calctest.Run(t, calctest.Design(t, town, shut, set("zones", "Z", `"method":"typed","population":1000,"lpcd":100`),
		set("nodes", "A", `"zone":"Z","demand_lps":0`), set("nodes", "Hill", `"zone":"Z","demand_lps":0`)))
	calctest.Near(t, "a zone's", r.Bill.Running.YearlyM3.Value, 50*365, 1e-6)
}

type memory struct {
	outputs map[string][]byte
	ran     map[string]int
}

func (m *memory) Recall(inputs []byte) []byte { return m.outputs[string(inputs)] }

func (m *memory) Keep(r calc.Record) {
	m.outputs[string(r.Inputs)] = r.Output
	if r.Ran {
		m.ran[r.Step]++
	}
}

func TestTheExistingSystemIsWorkedOutAgainOnlyWhenItsLoadingChanges(t *testing.T) {
	old := calctest.Design(t, town, daily)
	system, m := calctest.Built(t, old), &memory{map[string][]byte{}, map[string]int{}}
	d := calctest.Edit(t, old, set("settings", "", `"existing_revision":1`))
	for _, edit := range []struct {
		change string
		runs   int
	}{
		{estate(2), 1},
		{set("nodes", "N", `"demand_lps":6`), 1},
		{set("settings", "", `"existing_margin_m":3,"name":"Other"`), 1},
		{set("criteria", "", `"min_pressure_m":8`), 2},
		{set("nodes", "N", `"fire":true,"fire_flow_lps":10`), 3},
	} {
		d = calctest.Edit(t, d, edit.change)
		recalled, afresh := run(t, d, calc.Options{Existing: system, Memory: m}), run(t, d, calc.Options{Existing: system})
		if m.ran["existing system"] != edit.runs {
			t.Errorf("after %s it has run %d times, want %d", edit.change, m.ran["existing system"], edit.runs)
		}
		if !reflect.DeepEqual(recalled.Summary, afresh.Summary) || !reflect.DeepEqual(recalled.Before, afresh.Before) {
			t.Errorf("after %s, memory gives %+v and a fresh start %+v", edit.change, recalled.Summary, afresh.Summary)
		}
	}
}

func run(t *testing.T, d *design.Design, o calc.Options) *calc.Results {
	t.Helper()
	r, err := calc.Run(t.Context(), d, o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}
