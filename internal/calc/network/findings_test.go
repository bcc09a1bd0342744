package network_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

const line = "[OPTIONS]\nUnits LPS\n[RESERVOIRS]\nR 50\n[JUNCTIONS]\nA 0 0\nB 0 10\n[PIPES]\nRA R A 100 200 120\n"

func TestFaultsAreNamed(t *testing.T) {
	for _, c := range []struct{ rule, says, extra string }{
		{"cut-off", "No source reaches B, leaving 10.00 L/s unserved. The way is shut at AB.", "AB A B 100 200 120 0 Closed"},
		{"cut-off", "The way is shut at BA", "BA B A 100 200 120 0 CV"},
		{"cut-off", "No link leads there", ""},
		{"valve-overrun", "Valve V cannot hold its setting", "[VALVES]\nV A B 100 FCV 4"},
		{"pump-off-curve", "Pump P runs at 10.00 L/s", "[PUMPS]\nP A B HEAD C\n[CURVES]\nC 3 20"},
		{"pump-cannot-lift", "gives at most 26.67 m", "SB S B 1 200 120\n[RESERVOIRS]\nS 90\n[PUMPS]\nP A B HEAD C\n[CURVES]\nC 3 20"},
		{"pump-dead-headed", "Pump P has a constant power", "AB A B 1 200 120\n[JUNCTIONS]\nD 0\n[PUMPS]\nP A D POWER 10"},
		{"demand-not-met", "5.00 L/s unserved", "AB A B 1 2000 120\n[OPTIONS]\nDemand Model PDA\nRequired Pressure 199.9"},
		{"negative-pressure", "1 node: B", "AB A B 1000 50 120"},
		{"tank-empty", "Tank T is empty, and supplies nothing. Enlarge it or fill it faster. This is at 0:20:57", "TB T B 9 200 120\n[TANKS]\nT 20 1 0 2 4\n[TIMES]\nDuration 2"},
		{"cycling", "suits them all: Big", "AB A B 900 70 120\nBig A B 10 300 120\n[CONTROLS]\nLINK Big CLOSED IF NODE B ABOVE 40\nLINK Big OPEN IF NODE B BELOW 30"},
	} {
		got, run := states(build(t, line+c.extra))
		if !slices.ContainsFunc(run.Findings, func(f explain.Finding) bool {
			return f.Rule == c.rule && strings.Contains(units.SI.Word(f.Message), c.says)
		}) {
			t.Errorf("want %s saying %q, got %+v", c.rule, c.says, run.Findings)
		}
		switch start := got[0]; c.rule {
		case "cut-off":
			if start.HeadM.At(1).Set || start.FlowLPS[0] != 0 || start.DemandLPS[1] != 0 {
				t.Errorf("a cut-off node has a head or is served: %+v", start)
			}
		case "cycling":
			if start.Converged || start.HeadM != nil {
				t.Error("a state that did not converge has values")
			}
		}
	}
}

// A 10 kW pump that delivers 10 L/s gives P / (ρ g Q) of head, in a metric file too.
func TestConstantPowerAndItsEnergy(t *testing.T) {
	got, run := states(build(t, line+"[PUMPS]\nP A B POWER 10\n[ENERGY]\nGlobal Efficiency 80\nGlobal Price 0.1\n[TIMES]\nDuration 3"))
	if lift := -got[0].HeadlossM[1]; math.Abs(lift/(10/(9.81*0.01))-1) > 1e-3 {
		t.Errorf("the lift is %v", lift)
	}
	if e := run.Energy[0]; math.Abs(e.PeakKW-12.5) > 1e-3 || math.Abs(e.DailyKWh-300) > 0.01 || math.Abs(e.DailyCost-30) > 0.01 || e.RunningPercent != 100 {
		t.Errorf("the energy is %+v", e)
	}
}
