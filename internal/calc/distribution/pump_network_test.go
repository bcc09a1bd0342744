package distribution_test

import (
	"cmp"
	"slices"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// H = 60 − 0.004 Q² against 40 m of lift and 2,000 m of 250 mm pipe.
func TestAnAutoPumpMeetsTheCheckCase(t *testing.T) {
	t.Parallel()
	for duty, want := range map[int][2]float64{1: {51.84, 49.25}, 2: {68.15, 55.36}} {
		s := withPump(t, "[RESERVOIRS]|R 0|T 40|[JUNCTIONS]|Out 0 0|[PIPES]|p Out T 2000 250 130",
			autoPump("U", "R", "Out", "duty_flow_lps", 50, "duty_pumps", duty, "standby_pumps", 2))
		station := s.Network.Station(0)
		s.near("flow", station.FlowLPS(), want[0])
		s.near("head", station.Point.HeadM, want[1])
		s.near("flow in the network", s.state("base").FlowLPS[1], want[0])
		efficiency := station.Point.EfficiencyPercent / 100 * station.MotorEfficiencyPercent / 100
		inputKW := 9.81 * want[0] / 1000 * want[1] / efficiency
		calctest.Near(t, "input in the network", s.Network.Timeline.Energy[0].PeakKW, inputKW, 0.002*inputKW)
		same(t, "stations", s.Network.Stations(), []*pump.Station{station})
		same(t, "pumps", station.Pumps(), duty+2)
		same(t, "errors", s.Summary.Errors, 0)
	}
}

func TestTheNetworkReadsThePumpsWholeCurve(t *testing.T) {
	t.Parallel()
	s := withPump(t, street+"[CURVES]|U-head 1 1|U-head_ 1 1", autoPump("U", "R", "Out", "duty_pumps", 2))
	curve := s.Network.Pumps[0]
	s.near("run-out", slices.Max(curve.FlowsLPS), 180)
	s.near("shut-off", curve.HeadsM[0], 60)
	for i, q := range curve.FlowsLPS {
		s.near("the head of two pumps", curve.HeadsM[i], 60-0.004*(q/2)*(q/2))
	}
	same(t, "the operating point is among them", slices.Contains(curve.FlowsLPS, s.Network.Station(0).FlowLPS()), true)
	laid := s.Network.WithPumps(s.d)
	head, efficiency := laid.Curves[2], laid.Curves[3]
	same(t, "names", []string{head.ID, efficiency.ID}, []string{"U-head__", "U-eff"})
	same(t, "kinds", []design.CurveKind{head.Kind, efficiency.Kind},
		[]design.CurveKind{design.HeadCurve, design.EfficiencyCurve})
	same(t, "keys that no row can have", max(head.Key, efficiency.Key) < 0, true)
	same(t, "the link", []any{laid.Pumps[0].Auto(), laid.Pumps[0].PumpModel}, []any{false, ""})
	same(t, "the design itself", []any{s.d.Pumps[0].Auto(), len(s.d.Curves)}, []any{true, 2})
}

func TestACurveThatStartsPastShutOffIsNotExtended(t *testing.T) {
	t.Parallel()
	d := scheme(t, street, autoPump("U", "R", "Out"))
	offerPump(d, 59.6, 51.9, 27.6)
	d.Catalogue.PumpPoints[0].FlowLPS = 10
	flows := calctest.Run(t, d).Network.Pumps[0].FlowsLPS
	same(t, "its ends", []float64{flows[0], flows[len(flows)-1]}, []float64{10, 90})
}

func TestTheHumpOfADroopingCurveIsLeftOut(t *testing.T) {
	t.Parallel()
	d := scheme(t, street, autoPump("U", "R", "Out"))
	offerPump(d, 50, 52, 30)
	curve := calctest.Run(t, d).Network.Pumps[0]
	if curve.FlowsLPS[0] < 20 || curve.HeadsM[0] < 52 ||
		!slices.IsSortedFunc(curve.HeadsM, func(a, b float64) int { return cmp.Compare(b, a) }) {
		t.Errorf("the curve is %v at %v", curve.HeadsM, curve.FlowsLPS)
	}
}

// The zone's average day is 10 L/s, and the typed 30 L/s is drawn on top. A standby uses nothing.
func TestEnergyIsCountedAtTheAverageDaysFlow(t *testing.T) {
	t.Parallel()
	s := withPump(t, street+"q A B 9 250 130|[JUNCTIONS]|B 0 30", zone(), inZone("A"),
		set("nodes", "A", "elevation_m", 20),
		autoPump("U", "R", "Out"), autoPump("V", "R", "Out", "status", "closed"))
	station := s.Network.Station(0)
	efficiency := station.Curve.At(40).EfficiencyPercent / 100 * station.MotorEfficiencyPercent / 100
	wantKWh := 9.81 * 0.040 * (60 - 0.004*40*40) / efficiency * 8760
	calctest.Near(t, "a year", station.YearlyKWh, wantKWh, 0.001*wantKWh)
	same(t, "the standby", s.Network.Station(1).YearlyKWh, 0.0)
}

// Where no pump fits, the bill allows for ρ g Q H / η, and as much again for the standby.
func TestAnAllowanceStandsInForAPump(t *testing.T) {
	t.Parallel()
	s := solve(t, tower, autoPump("U", "R", "Out", "duty_flow_lps", 30),
		set("options", "", "pump_efficiency_percent", 60))
	headM := 39 + loss(1500, 200, 30)
	calctest.Near(t, "the allowance", s.selection(0).AllowanceKW, 2*9.81*0.030*headM/0.6, 0.05)
	s.near("the flow that stands in", s.Network.Pumps[0].FlowsLPS[0], 30)
	s.near("its head", s.Network.Pumps[0].HeadsM[0], headM)

	s = solve(t, street, autoPump("U", "R", "Out"), fireAt("A", 60))
	s.near("the head of a fire", s.Network.Pumps[0].HeadsM[0], 38+loss(1000, 250, 100))
}

// A kilometre loses, in m:
//
//	L/s   100 mm   150 mm   200 mm   300 mm
//	 10     19.1      2.6      0.7
//	 15               5.6      1.4
//	 30              20.2      5.0      0.7
func TestFirstSizesAreEconomic(t *testing.T) {
	t.Parallel()
	const main = "[RESERVOIRS]|R 2|[JUNCTIONS]|Out 0 0|A 30 1|[PIPES]|a A Out 1000 1 1"
	demand := func(lps float64) tables.Change { return set("nodes", "A", "demand_lps", lps) }
	galvanised := set("pipes", "a", "material", "Galvanised steel", "hazen_c", 130)
	smooth := set("pipes", "a", "hazen_c", 1000)
	for name, c := range map[string]struct {
		changes []tables.Change
		boreMM  float64
	}{
		"within 5 m/km":       {[]tables.Change{demand(14)}, 150},
		"past it":             {[]tables.Change{demand(14.3)}, 200},
		"within 1 m/s":        {[]tables.Change{demand(17.5), smooth}, 150},
		"past that":           {[]tables.Change{demand(17.9), smooth}, 200},
		"a fire, at 20 m/km":  {[]tables.Change{demand(10), fireAt("A", 19.5)}, 150},
		"a fire past it":      {[]tables.Change{demand(10), fireAt("A", 20.2)}, 200},
		"a fire, at 2 m/s":    {[]tables.Change{demand(10), fireAt("A", 25), smooth}, 150},
		"a fire past that":    {[]tables.Change{demand(10), fireAt("A", 26), smooth}, 200},
		"a stricter gradient": {[]tables.Change{demand(10), set("criteria", "", "max_gradient_m_km", 2.5)}, 200},
		"a stricter velocity": {[]tables.Change{demand(10), set("criteria", "", "max_velocity_ms", 0.5)}, 200},
		"one that is met":     {[]tables.Change{demand(10), set("criteria", "", "max_gradient_m_km", 2.7)}, 150},
		"the largest of two":  {[]tables.Change{demand(10), galvanised}, 150},
		"too much for any":    {[]tables.Change{demand(200)}, 300},
		"next to nothing":     {[]tables.Change{demand(0.5)}, 50},
	} {
		t.Run(name, func(t *testing.T) {
			d := scheme(t, main, append(c.changes, autoPump("U", "R", "Out"))...)
			same(t, "the bore", distribution.FirstSizes(d).Pipes[d.Pipes[0].Key].Segments[0].BoreMM, c.boreMM)
		})
	}
}

// A fifth is added to the duty for the first size, and 150 mm carries 14.1 L/s at 5 m/km. The branch is sized for
// its pressure alone.
func TestAFillingMainKeepsItsFirstSizeWhereNoPumpFits(t *testing.T) {
	t.Parallel()
	const mains = "[RESERVOIRS]|R 5|[TANKS]|T 30 2 1 4 10 0|[JUNCTIONS]|Out 0 0|A 0 3|" +
		"[PIPES]|a T Out 500 1 1|a2 T A 200 1 1"
	for duty, size := range map[float64]string{11.6: "150 A", 12: "200 A"} {
		s := solve(t, mains, autoPump("U", "R", "Out", "duty_flow_lps", duty))
		s.wantSize("a", size)
		s.wantSize("a2", "50 A")
	}
	filler := autoPump("U", "R", "Out", "duty_flow_lps", 11.6)
	solve(t, mains, filler, set("pipes", "a", "material", "Galvanised steel")).wantSize("a", "150 unrated")
	solve(t, mains, filler, set("nodes", "Out", "demand_lps", -0.01)).wantSize("a", "150 A")
}

// The head that stands in for the pump rises by a third at no flow, to 61 m. That takes class B, whose bore is less.
func TestTheDutyAllowsForTheClassThatThePumpNeeds(t *testing.T) {
	t.Parallel()
	d := scheme(t, "[RESERVOIRS]|R 2|[JUNCTIONS]|Out 0 0|A 30 10|[PIPES]|a Out A 1000 1 1", autoPump("U", "R", "Out"))
	d.Catalogue.PipeSizes = slices.Clone(d.Catalogue.PipeSizes)
	d.Catalogue.Size("150 B").WallMM = 5
	solveFrom(t, d, distribution.Sizes{}).wantDraw(0, 0, "Demands as typed", 10, 42+loss(1000, 140, 10))
}

// The pump gives 53.6 m at 40 L/s, which leaves 11.6 m for friction. It was chosen on 300 mm, but 200 mm loses 8.5.
func TestThePumpIsCheckedOnThePipesAsSized(t *testing.T) {
	t.Parallel()
	s := withPump(t, "[RESERVOIRS]|R 2|[JUNCTIONS]|Out 0 0|A 30 40|[PIPES]|a Out A 1000 1 1", autoPump("U", "R", "Out"))
	s.wantSize("a", "200 B") // its shut-off head stands at 62 m
	s.wantDraw(0, 0, "Demands as typed", 40, 42+loss(1000, 200, 40))
	same(t, "steps", len(s.Network.Pumps[0].Working), 1)
	same(t, "errors", s.Summary.Errors, 0)
}

// The tank is 3 m above its lowest level at the start.
func TestTheSuctionIsAtItsLowestUnlessPipesAreSizedForTheCase(t *testing.T) {
	t.Parallel()
	const fromTank = "[TANKS]|R 1 4 1 6 10 0|[JUNCTIONS]|Out 0 0|A 30 40|[PIPES]|p Out A 1000 250 130|"
	friction := loss(1000, 250, 40)
	withPump(t, fromTank, autoPump("U", "R", "Out")).wantDraw(0, 0, "Demands as typed", 40, 42+friction-0.001)
	s := withPump(t, fromTank+"a A B 9 1 1|[JUNCTIONS]|B 0 0", autoPump("U", "R", "Out"))
	s.near("the water above the pump", s.wantDraw(0, 0, "Demands as typed", 40, 39+friction).SubmergenceM, 1)
}

// Two pumps that would share 80 L/s equally do not, since one has 1.28 m less to lift. At one head,
// 0.004 (Q₁² − Q₂²) = 1.28 and Q₁ + Q₂ = 80.
func TestEachPumpIsCheckedAtTheFlowThatItReallyGets(t *testing.T) {
	t.Parallel()
	s := withPump(t, "[RESERVOIRS]|R 1.28|S 0|[JUNCTIONS]|A 20 80", autoPump("U", "R", "A"), autoPump("V", "S", "A"))
	for position, want := range []float64{42, 38} {
		calctest.Near(t, "the flow", s.selection(position).FlowLPS, want, 0.05)
		calctest.Near(t, "the station's", s.Network.Station(position).FlowLPS(), want, 0.05)
	}
	s.near("the head that it needs", calctest.Step(t, s.Network.Pumps[0].Working, "Head needed").Value.Value, 34-1.28)

	// Where that is too little head, it is the junction that fails, since neither pump alone is at fault.
	s = solveFrom(t, edit(t, s.d, set("nodes", "A", "elevation_m", 45)), distribution.Sizes{})
	s.wantFound("low-pressure", "A in base")
	s.wantFound("pump-flow")
}

func TestAPumpThatIsTooWeakIsReported(t *testing.T) {
	t.Parallel()
	for _, more := range []string{"", "a A B 9 1 1|[JUNCTIONS]|B 0 0"} {
		s := withPump(t, street+more, autoPump("U", "R", "Out"), set("nodes", "A", "elevation_m", 45))
		s.finding(explain.Error, "pump-flow", "U", "Pump P at link U gives 53.60 m of the 59.87 m needed")
	}
}
