package pump_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
	"github.com/gradeline-water/gradeline/internal/units"
)

// office has prices, and one pump, "A", whose curve is the parabola.
func office() *design.Design {
	d := &design.Design{}
	d.Settings.EnergyPricePerKWh, d.Settings.DiscountPercent, d.Criteria.PumpPeriodYears = 0.12, 8, 15
	d.Catalogue.Office = design.Office{
		PumpPricePerKW: 600, PumpSetPrice: 5000, DrivePricePerKW: 120, PumpUpkeepPercent: 2.5, MotorEfficiencyPC: 92,
		PlaceholderRates: true,
	}
	offer(d, "A", 1, 1)
	return d
}

// offer adds a pump whose flows and heads are multiples of the parabola's.
func offer(d *design.Design, id string, flow, head float64) *design.PumpModel {
	c := &d.Catalogue
	key := design.Key(len(c.PumpModels) + 1)
	c.PumpModels = append(c.PumpModels, design.PumpModel{Row: design.Row{Key: key}, ID: id, Stages: 1, SpeedRPM: 1450})
	for _, p := range parabola(0, 25, 50, 75) {
		c.PumpPoints = append(c.PumpPoints, design.PumpPoint{
			Pump: key, FlowLPS: flow * p.FlowLPS, HeadM: head * p.HeadM, EfficiencyPercent: p.EfficiencyPercent,
			NPSHM: p.NPSHM,
		})
	}
	return &c.PumpModels[key-1]
}

func lift(label string, staticM, k float64) pump.Condition {
	return pump.Condition{Label: label, SubmergenceM: 2, Head: func(Q float64) float64 { return staticM + k*Q*Q }}
}

// need asks for a flow against a static head + k Q², from pumps as they are built.
func need(flowLPS, staticM, k float64) pump.Need {
	return pump.Need{
		FlowLPS: flowLPS, Conditions: []pump.Condition{lift("Lowest level", staticM, k)}, Adjustment: design.Unadjusted,
		YearlyVolumeM3: 600_000, EfficiencyPercent: 70, AltitudeM: 1000, TemperatureC: 20, SuctionLossM: 0.5,
		Standby: 1,
	}
}

// airM is the atmosphere at 1,000 m less the vapour pressure at 20 °C, from tables.
const airM = (89.875 - 2.339) / 9.81

// at is a need of one pump "A" that runs at a flow, against a static head alone.
func at(flowLPS float64) pump.Need {
	n := need(flowLPS*0.99, 50-0.004*flowLPS*flowLPS, 0)
	n.Model, n.Duty = "A", 1
	return n
}

func chosen(t *testing.T, d *design.Design, n pump.Need) *pump.Station {
	t.Helper()
	s := pump.Select(d, n)
	if s.Chosen == nil {
		t.Fatalf("nothing was chosen: %+v", s.Rejections)
	}
	// The motor's step shows the power that its rating must cover.
	calctest.Recalculate(t, design.Where(s.Chosen.Working, func(s *explain.Step) bool { return s.Label != "Motor" }))
	return s.Chosen
}

func hasFaults(t *testing.T, s *pump.Station, want ...pump.Fault) {
	t.Helper()
	if got := calc.Rewrite(s.Faults, units.SI.Word); !slices.Equal(got, want) {
		t.Errorf("got the faults %q, want %q", got, want)
	}
}

func fault(rule, reason string) pump.Fault { return pump.Fault{Rule: rule, Reason: reason} }

func TestASelectionStatesItsNeed(t *testing.T) {
	s := pump.Select(office(), need(48, 30.12345, 0.004))
	near(t, "flow", s.FlowLPS, 48, 0)
	near(t, "head", s.HeadM, 30.12345+0.004*48*48, 1e-4)
	near(t, "NPSH", s.NPSHAvailableM, airM+2-0.5, 1e-3)
	system := s.Systems[0]
	near(t, "last flow", system.StepLPS*float64(len(system.HeadsM)-1), 2.5*48, 1e-9)
	near(t, "last head", system.At(120), 30.12345+0.004*120*120, 1e-4)
	near(t, "conditions", float64(len(s.Chosen.Operations)), 1, 0)
	if system.Label != "Lowest level" || s.AllowanceKW != 0 || len(s.RunnersUp)+len(s.Rejected)+len(s.Rejections) > 0 {
		t.Errorf("got %+v", s)
	}
}

func TestPumpsInParallelShareTheFlow(t *testing.T) {
	for n := 1; n <= 6; n++ {
		pumps := float64(n)
		s := chosen(t, office(), need(48*pumps, 30, 0.004/pumps/pumps))
		near(t, "duty pumps", float64(s.Duty), pumps, 0)
		near(t, "flow", s.FlowLPS(), 50*pumps, 1e-3)
		near(t, "power", s.PowerKW(), pumps*9.81*0.05*40/0.8, 1e-3)
		near(t, "NPSH", s.Operations[0].NPSHAvailableM, airM+2-0.5*50*50/(48*48), 1e-3)
		near(t, "its working", calctest.Step(t, s.Working, "NPSH available, flooded").Value.Value,
			s.Operations[0].NPSHAvailableM, 0)
	}
	if s := pump.Select(office(), need(48*7, 40, 0)); s.Chosen != nil {
		t.Errorf("%d duty pumps were chosen", s.Chosen.Duty)
	}
}

func TestPumpsGoInSeriesOnlyWhereNoSingleOneFits(t *testing.T) {
	for n := 2; n <= 3; n++ {
		d, wanted := office(), need(48, 40*float64(n), 0)
		s := chosen(t, d, wanted)
		near(t, "head", s.Point.HeadM, 40*float64(n), 1e-4)
		near(t, "shaft power of each", s.Operations[0].ShaftKW, 9.81*0.05*40/0.8, 1e-3)
		near(t, "pumps with standby", float64(s.Pumps()), 2*float64(n), 0)
		if want := fmt.Sprint(n, " in series, full size and speed"); s.Build() != want {
			t.Errorf("got %q, want %q", s.Build(), want)
		}
		offer(d, "Dear", 1, float64(n)).Price = design.Some(1e7)
		if s = chosen(t, d, wanted); s.Model != "Dear" || s.InSeries != 1 {
			t.Errorf("got %d of %s", s.InSeries, s.Model)
		}
		wanted.Model = "A"
		if pump.Select(d, wanted).Chosen != nil {
			t.Error("a typed model was put in series")
		}
	}
	if pump.Select(office(), need(48, 160, 0)).Chosen != nil {
		t.Error("four pumps were put in series")
	}
}

func TestTheCheapestSoundPumpIsChosen(t *testing.T) {
	d := office()
	d.Catalogue.PumpModels[0].Price = design.Some(9000)
	for _, i := range []float64{3, 1, 6, 2, 7, 5, 4} {
		offer(d, fmt.Sprint("Sound ", i), 1, 1).Price = design.Some(1000 * i)
		offer(d, fmt.Sprint("Short ", i), 0.95, 1).Price = design.Some(10 * i)
	}
	d.Catalogue.PumpModels = append(d.Catalogue.PumpModels, design.PumpModel{ID: "No curve"})
	n := need(48, 40, 0)
	n.Duty = 1
	s := pump.Select(d, n)
	var got []string
	for _, other := range slices.Concat(s.RunnersUp, s.Rejected) {
		got = append(got, other.Model)
		if other.Curve != nil || other.Operations != nil {
			t.Errorf("%s keeps its curve", other.Model)
		}
	}
	want := []string{
		"Sound 2", "Sound 3", "Sound 4", "Sound 5", "Sound 6", "Short 1", "Short 2", "Short 3", "Short 4", "Short 5",
	}
	if s.Chosen.Model != "Sound 1" || !slices.Equal(got, want) || len(s.RunnersUp) != 5 {
		t.Errorf("got %s, and then %q", s.Chosen.Model, got)
	}
	if !slices.Equal(s.Rejections, []pump.Tally{{Reason: "too little head or flow", Models: 7}}) {
		t.Errorf("got %v", s.Rejections)
	}
}

// One pump of the typed model falls short, and two deliver but run too far back on their curves, which costs more.
func TestAStationThatDeliversIsPreferredToOneThatDoesNot(t *testing.T) {
	n := need(52, 30, 0.004)
	n.Model = "A"
	s := chosen(t, office(), n)
	near(t, "duty pumps", float64(s.Duty), 2, 0)
	hasFaults(t, s, fault("pump-region",
		"runs at 63 % of its best-efficiency flow, outside 70 to 120 % (lowest level)"))
}

func TestRejectionsAreCountedByReason(t *testing.T) {
	const small, large = "too little head or flow", "far too much head or flow"
	for _, c := range []struct {
		flow, head  float64
		duty        int
		submergence float64
		reason      string
		listed      bool
	}{
		{1, 0.2, 1, 2, small, false},
		{0.1, 1.1, 0, 2, small, false},
		{0.3, 1.1, 2, 2, small, false},
		{0.16, 9, 0, 2, small, false},
		{0.2, 9, 0, 2, large, false},
		{0.6, 9, 2, 2, large, false},
		{3, 1.1, 1, 2, large, false},
		{1, 0.89, 1, 2, small, true},
		{1, 0.88, 1, 2, small, false},
		{1.4, 1, 1, 2, large, true},
		{1, 1.3, 1, 2, "outside the operating region", true},
		{1, 1, 1, -6, "too little NPSH", true},
	} {
		d := office()
		d.Catalogue.PumpModels, d.Catalogue.PumpPoints = nil, nil
		offer(d, "B", c.flow, c.head)
		n := need(50, 39.9, 0)
		n.Duty, n.Conditions[0].SubmergenceM = c.duty, c.submergence
		if c.head < 1 {
			n.Conditions[0] = lift("Lowest level", 20, 0.008)
		}
		s := pump.Select(d, n)
		counted := slices.Equal(s.Rejections, []pump.Tally{{Reason: c.reason, Models: 1}})
		if s.Chosen != nil || !counted || (len(s.Rejected) == 1) != c.listed {
			t.Errorf("%+v: got %v, with %d listed", c, s.Rejections, len(s.Rejected))
		}
	}
}

func TestWhereNothingFitsThePowerIsAllowedFor(t *testing.T) {
	for duty, withStandby := range map[int]float64{0: 3, 1: 3, 4: 1.5} {
		n := need(50, 900, 0)
		n.Duty, n.Standby = duty, 2
		near(t, "allowance", pump.Select(office(), n).AllowanceKW, 9.81*0.05*900/0.7*withStandby, 1e-6)
	}
}

func TestAChosenStationIsRunAgainstANeedThatHasMoved(t *testing.T) {
	d := office()
	reassessed := func(n pump.Need) pump.Selection {
		first := at(50)
		first.Conditions[0].SubmergenceM = -8
		s := pump.Keep(d, n, chosen(t, d, first).Arrangement())
		near(t, "flow needed", s.FlowLPS, n.FlowLPS, 0)
		return s
	}
	n := at(45)
	n.FlowLPS = 45 / 0.981
	s := reassessed(n).Chosen
	hasFaults(t, s)
	near(t, "flow", s.Point.FlowLPS, 45, 1e-4)
	near(t, "its working", calctest.Step(t, s.Working, "Duty flow").Value.Value, 45, 1e-4)
	n.FlowLPS = 45 / 0.979
	hasFaults(t, reassessed(n).Chosen, fault("pump-flow", "delivers 45.00 L/s of the 45.97 L/s needed"))
	if off := reassessed(need(45, 60, 0)); off.Chosen != nil || off.AllowanceKW == 0 {
		t.Errorf("a station with no duty point is kept: %+v", off.Chosen)
	}
}

// Two of A give the head in series. Two of B would too, but B is far too large.
func TestRejectionsAreCountedForPumpsInSeries(t *testing.T) {
	d := office()
	offer(d, "B", 4, 1.1)
	got := pump.Select(d, need(48, 80, 0)).Rejections
	if len(got) != 1 || got[0].Reason != "far too much head or flow" {
		t.Errorf("got %v", got)
	}
}
