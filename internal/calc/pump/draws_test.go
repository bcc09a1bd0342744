package pump_test

import (
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
)

// feeding asks two pumps "A" to serve consumers, who draw 80 L/s at 40 m in the peak hour.
func feeding(others ...pump.Draw) pump.Need {
	n := need(80, 0, 0)
	n.Conditions, n.Model, n.Duty = nil, "A", 2
	n.Draws = append([]pump.Draw{{Label: "Peak hour", FlowLPS: 80, HeadM: 40, SubmergenceM: 3}}, others...)
	return n
}

func TestConsumersSetTheFlowOfTheirPumps(t *testing.T) {
	selection := pump.Select(office(), feeding())
	near(t, "head needed", selection.HeadM, 40, 0)
	near(t, "NPSH", selection.NPSHAvailableM, airM+3-0.5, 1e-3)
	s := chosen(t, office(), feeding(pump.Draw{Label: "Night", FlowLPS: 20, HeadM: 30, SubmergenceM: 5}))
	hasFaults(t, s)
	near(t, "flow", s.Point.FlowLPS, 40, 1e-9)
	near(t, "head", s.Point.HeadM, 43.6, 1e-9)
	near(t, "head at night", s.Operations[1].HeadM, 49.6, 1e-9)
	near(t, "NPSH at night", s.Operations[1].NPSHAvailableM, airM+5-0.5/16, 1e-3)
	calctest.Says(t, selection.Chosen.Working[0].Formula, "what the network draws")
}

func TestEachDrawIsHeldToTheCurve(t *testing.T) {
	for _, c := range []struct {
		draw pump.Draw
		want []pump.Fault
	}{
		{pump.Draw{FlowLPS: 119, HeadM: 30}, nil},
		{pump.Draw{FlowLPS: 120.5, HeadM: 30}, []pump.Fault{outside(121, "case B")}},
		{pump.Draw{FlowLPS: 150, HeadM: 27.5, Rare: true}, nil},
		{pump.Draw{FlowLPS: 150.1, Rare: true},
			[]pump.Fault{fault("pump-flow", "runs off its curve at 150.10 L/s (case B)")}},
		{pump.Draw{FlowLPS: 100, HeadM: 40.01},
			[]pump.Fault{fault("pump-flow", "gives 40.00 m of the 40.01 m needed (case B)")}},
		{pump.Draw{FlowLPS: 0, HeadM: 20}, nil},
	} {
		c.draw.Label = "Case B"
		hasFaults(t, chosen(t, office(), feeding(c.draw)), c.want...)
	}
	n := feeding()
	n.Duty = 3
	hasFaults(t, chosen(t, office(), n), outside(53, "peak hour"))
	n.Duty, n.Draws[0].FlowLPS = 2, 70.1
	hasFaults(t, chosen(t, office(), n))
	n.Duty, n.Draws[0].FlowLPS = 1, 80
	if pump.Select(office(), n).Chosen != nil {
		t.Error("a pump was chosen whose curve ends before the usual draw")
	}
}

func TestADrawBeforeTheCurvesFirstPointIsLeftOut(t *testing.T) {
	d := office()
	d.Catalogue.PumpPoints = d.Catalogue.PumpPoints[1:]
	for flow, operations := range map[float64]int{49: 1, 50: 2} {
		s := chosen(t, d, feeding(pump.Draw{FlowLPS: flow, HeadM: 20}))
		hasFaults(t, s)
		near(t, "operations", float64(len(s.Operations)), float64(operations), 0)
	}
	n := feeding()
	near(t, "with no average day", chosen(t, d, n).YearlyKWh, 9.81*600_000*43.6/36/efficiency(40)/0.92, 1e-3)
	n.UsualLPS = 10
	near(t, "with a light one", chosen(t, d, n).YearlyKWh, 9.81*600_000*47.5/36/efficiency(25)/0.92, 1e-3)
}

// At a part r of the speed the curve is H = 50 r² − 0.004 Q², and ends at 75 r.
func TestPumpsAreSlowedOnlyAsFarAsEveryDrawAllows(t *testing.T) {
	for want, draw := range map[string]pump.Draw{
		"slowed to 85.4 %": {FlowLPS: 20, HeadM: 20},
		"slowed to 94.9 %": {FlowLPS: 100, HeadM: 35},
		"slowed to 93.4 %": {FlowLPS: 140, HeadM: 1, Rare: true},
	} {
		d, n := office(), feeding(draw)
		d.Catalogue.Office.DrivePricePerKW = 0
		n.Draws[0].HeadM, n.Adjustment, n.Model = 30, design.SpeedChanged, ""
		if got := chosen(t, d, n).Build(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestEnergyIsCountedWhereTheFewestPumpsRunOnAnAverageDay(t *testing.T) {
	for usual, each := range map[float64]float64{0: 40, 0.2: 0.2, 30: 30, 40: 40, 41: 20.5, 100: 50, 170: 75} {
		n := feeding()
		n.UsualLPS = usual
		s := chosen(t, office(), n)
		near(t, "flow", calctest.Step(t, s.Working, "Flow of each pump on an average day").Value.Value, each, 1e-9)
		near(t, "energy", s.YearlyKWh, 9.81*600_000*(50-0.004*each*each)/36/efficiency(each)/0.92, 1e-3)
	}
}

func TestKeptPumpsMayMissADrawByTwoPerCent(t *testing.T) {
	for draw, faults := range map[pump.Draw]int{
		{FlowLPS: 152.9, Rare: true}: 0, {FlowLPS: 153.1, Rare: true}: 1,
		{FlowLPS: 100, HeadM: 40 / 0.981}: 0, {FlowLPS: 100, HeadM: 40 / 0.979}: 1,
	} {
		d := office()
		s := pump.Keep(d, feeding(draw), chosen(t, d, feeding()).Arrangement())
		near(t, "faults", float64(len(s.Chosen.Faults)), float64(faults), 0)
	}
}

// The curve ends at 100 L/s, where it has no efficiency and so gives no power.
func TestEnergyIsCountedAtTheDutyPointWhereAnAverageDayHasNoEfficiency(t *testing.T) {
	d, n := office(), feeding()
	d.Catalogue.PumpPoints = append(d.Catalogue.PumpPoints, design.PumpPoint{Pump: 1, FlowLPS: 100, HeadM: 10})
	n.UsualLPS = 200
	near(t, "energy", chosen(t, d, n).YearlyKWh, 9.81*600_000*43.6/36/efficiency(40)/0.92, 1e-3)
}

func TestAPumpRunsAtUnderAMetreOfHeadOrOnePerCentOfEfficiency(t *testing.T) {
	d, n := office(), feeding(pump.Draw{FlowLPS: 0.4})
	offer(d, "Low", 1, 0.01)
	n.Model, n.Draws[0].HeadM = "Low", 0.4
	s := chosen(t, d, n)
	near(t, "head", s.Point.HeadM, 0.436, 1e-9)
	near(t, "efficiency at a trickle", s.Operations[len(s.Operations)-1].EfficiencyPercent, efficiency(0.2), 1e-9)
}
