package storage_test

import (
	"math"
	"slices"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/balance"
	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/storage"
)

func brings(m3, hours float64) transfer {
	return transfer{Daily: balance.Daily{MaxDay: m3}, hours: hours}
}

// intermittent gives out its 2,400 m³ evenly from 06:00 to 14:00, and is filled from 04:00.
func intermittent() *design.Design {
	d := town()
	d.Zones[0].SupplyHours, d.Reservoirs[0].InflowFromH = design.Some(8), 4
	return d
}

func TestTheVolumeIsBalancingAndTwoReserves(t *testing.T) {
	// Routes that could bring more than the day needs are turned down to it.
	for _, in := range [][]transfer{
		{brings(2400, 16)}, {brings(1000, 16), brings(2000, 16)},
	} {
		o := supplied(t, intermittent(), in...)
		volumes := []float64{
			o.BalancingM3.Value, o.FireM3.Value, o.BreakdownM3.Value, o.NeededM3.Value, o.CapacityM3.Value,
		}
		expectSeries(t, "volumes", volumes, 8*(300-150), 180, 400, 1780, 1800)
		expectSeries(t, "hours", o.Curve.Hours, 0, 4, 6, 14, 20, 24)
		calctest.Near(t, "floor area", calctest.Step(t, o.Working, "Floor area").Value.Value, 450, 0)
		calctest.Near(t, "eight hours' supply", calctest.Step(t, o.Working, "Peak over").Value.Value, 3, 1e-9)
		o.passes(t)
	}
}

func TestWithNoRouteBringingWaterTheInflowIsEven(t *testing.T) {
	o := supplied(t, intermittent(), brings(0, 3))
	calctest.Near(t, "balancing", o.BalancingM3.Value, 8*(300-100), 1e-6)
	expectSeries(t, "inflow", o.Curve.InM3, 0, 600, 1400, 2400)
	o.passes(t)
}

// A route draws 100 m³/h from 04:00 to 16:00, and with the zone and 5 L/s of typed demand the day is 4,032 m³.
func TestARouteThatDrawsAddsToTheDay(t *testing.T) {
	draws := transfer{Daily: balance.Daily{MaxDay: 1200, Average: 800}, hours: 12, draws: true}
	d := street(5)
	d.Zones, d.Reservoirs[0].InflowFromH = intermittent().Zones, 4
	o := supplied(t, d, draws)
	calctest.Says(t, calctest.Step(t, o.Working, "Maximum day in 2045").Substituted, "2400 + 432 + 1200")
	calctest.Near(t, "balancing", o.BalancingM3.Value, 8*(300+18+100-168), 1e-6)
	calctest.Near(t, "breakdown", o.BreakdownM3.Value, (1600+432+800)/4, 1e-9)

	d = town()
	d.Zones = nil
	o = supplied(t, d, draws)
	calctest.Near(t, "balancing with no consumers", o.BalancingM3.Value, 600, 1e-6)
	expectSeries(t, "hours with no consumers", o.Curve.Hours, 0, 12, 24)
	if o := supplied(t, d, brings(100, 8)); o.NeededM3.Set || o.CapacityM3.Set {
		t.Errorf("a reservoir that nothing draws from has %+v", o.Result)
	}
}

func TestAStandpostsTankIsSizedToo(t *testing.T) {
	d := intermittent()
	d.Zones[0].Population = design.Some(4)
	calctest.Near(t, "balancing", supplied(t, d, brings(0.6, 16)).BalancingM3.Value, 0.3, 1e-6)
}

func TestATypedCapacityMustHoldWhatIsNeeded(t *testing.T) {
	d := intermittent()
	d.Reservoirs[0].CapacityM3 = design.Some(1780)
	supplied(t, d, brings(2400, 16)).passes(t)
	d.Reservoirs[0].CapacityM3 = design.Some(1779)
	f := supplied(t, d, brings(2400, 16)).only(t, explain.Error, "storage-short")
	calctest.Says(t, f.Message, "holds 1,779.0 m³ and needs 1,780.0 m³")
	expectSeries(t, "value and limit", []float64{f.Value.Value, f.Limit.Value}, 1779, 1780)
}

// hourly is the outflow in each hour.
func hourly(curve *storage.MassCurve) (m3 []float64) {
	by := func(hour int) float64 {
		i, _ := slices.BinarySearch(curve.Hours, float64(hour))
		i = max(i, 1)
		part := (float64(hour) - curve.Hours[i-1]) / (curve.Hours[i] - curve.Hours[i-1])
		return curve.OutM3[i-1] + part*(curve.OutM3[i]-curve.OutM3[i-1])
	}
	for hour := range 24 {
		m3 = append(m3, by(hour+1)-by(hour))
	}
	return m3
}

func TestTheUsualDayIsDrawnOutToThePeakHour(t *testing.T) {
	for factor, want := range map[float64]float64{1: 1, 1.5: 1, 2.25: 1.5, 4.5: 3, 50: 24} {
		d := town()
		d.Criteria.PeakHourFactor = design.Some(factor)
		o := supplied(t, d)
		calctest.Near(t, "the fullest hour", slices.Max(hourly(o.Curve)), 100*want, 1e-4)
		peak := calctest.Step(t, o.Working, "Peak over")
		calctest.Near(t, "peak over mean", peak.Value.Value, want, 1e-6)
		calctest.Says(t, peak.Formula, "a town's usual day")
	}
	d := street(10)
	d.Zones = town().Zones
	calctest.Near(t, "with a steady 36 m³/h", slices.Max(hourly(supplied(t, d).Curve)), 200+36, 1e-4)
}

// The shape is Gradeline's own rule, so this holds it to the one in docs/methods.md.
func TestTheUsualDayHasAMorningAndAnEveningPeak(t *testing.T) {
	documented := []float64{
		45, 40, 38, 38, 45, 70, 120, 160, 150, 130, 115, 110, 115, 110, 100, 100, 110, 130, 150, 145, 120, 100, 75, 55,
	}
	day := hourly(supplied(t, town()).Curve)
	power := math.Log(day[7]/day[14]) / math.Log(1.6)
	for hour, percent := range documented {
		calctest.Near(t, balance.Clock(float64(hour)), day[hour]/day[14], math.Pow(percent/100, power), 1e-6)
	}
}

func TestAPatternIsReadByTheClock(t *testing.T) {
	for _, c := range []struct {
		name    string
		options design.Options
		pattern []float64
		hours   []float64 // from which the outflow is 0, 100 or 300 m³/h
		m3      []float64
	}{
		{"from midnight", design.Options{PatternStepMin: 360}, []float64{-1, 1, 3, 0},
			[]float64{0, 6, 12, 18}, []float64{0, 100, 300, 0}},
		{"from 02:00", design.Options{PatternStepMin: 360, ClockStartH: 26}, []float64{0, 0, 1, 3},
			[]float64{0, 2, 14, 20}, []float64{300, 0, 100, 300}},
		{"minute by minute", design.Options{PatternStepMin: 1},
			slices.Concat(make([]float64, 960), slices.Repeat([]float64{1}, 480)), []float64{0, 16}, []float64{0, 300}},
		{"entered late, and repeating", design.Options{PatternStepMin: 180, PatternStartH: 4}, []float64{0, 1, 3, 0},
			[]float64{0, 2, 5, 11, 14, 17, 23}, []float64{100, 300, 0, 100, 300, 0, 100}},
		{"by its heaviest day", design.Options{PatternStepMin: 360, ClockStartH: 23}, []float64{0, 0, 1, 1, 3, 1, 0, 0},
			[]float64{0, 5, 11, 23}, []float64{300, 100, 0, 300}},
	} {
		d := intermittent()
		d.Options, d.Reservoirs[0].Pattern = c.options, 21
		d.Patterns = []design.Pattern{
			{Row: design.Row{Key: 20}, Multipliers: []float64{1}},
			{Row: design.Row{Key: 21}, ID: "Day", Multipliers: c.pattern},
		}
		o := supplied(t, d)
		for hour, got := range hourly(o.Curve) {
			after, _ := slices.BinarySearch(c.hours, float64(hour)+0.5)
			calctest.Near(t, c.name+" at "+balance.Clock(float64(hour)), got, c.m3[after-1], 1e-5)
		}
		peak := calctest.Step(t, o.Working, "Peak over")
		calctest.Near(t, "peak over mean", peak.Value.Value, 3, 1e-9)
		calctest.Says(t, peak.Formula, "pattern Day")
	}
}

func TestAPatternThatDrawsNothingGivesWayToTheUsualDay(t *testing.T) {
	for stepMin, multipliers := range map[float64][]float64{60: nil, 30: {0, 0}, 0: {1, 2}} {
		d := town()
		d.Options.PatternStepMin = stepMin
		d.Reservoirs[0].Pattern, d.Patterns = 20, []design.Pattern{{Row: design.Row{Key: 20}, Multipliers: multipliers}}
		calctest.Says(t, calctest.Step(t, supplied(t, d).Working, "Peak over").Formula, "a town's usual day")
	}
}

func TestTheFloorNeededNamesTheJunctionAndCaseThatSetIt(t *testing.T) {
	d := street(1, 1)
	d.Nodes[2].ID = "J2"
	network := distribution.Result{
		Floors: []distribution.Floor{{LevelM: design.Some(47.5), Node: 2, Case: 1}},
		Cases:  []distribution.CaseResult{{Label: "Peak hour"}, {Label: "Fire at J1"}},
	}
	o := calculate(t, d, network)
	step := calctest.Step(t, o.Working, "Floor level")
	expectSeries(t, "floor", []float64{o.FloorNeededM.Value, step.Value.Value}, 47.5, 47.5)
	calctest.Says(t, step.Formula, "J2 keeps", "(Fire at J1)")
}

func TestAZoneWithNoForecastLeavesItsReservoirUnsized(t *testing.T) {
	d := town()
	d.Zones = append(d.Zones, design.Zone{Row: design.Row{Key: 3}, ID: "Vale", Method: design.Plots, Reservoir: tower})
	d.Reservoirs[0].CapacityM3 = design.Some(500)
	if o := supplied(t, d); o.NeededM3.Set || o.CapacityM3.Value != 500 {
		t.Errorf("got %+v", o)
	}
}

func TestTheLeastDetentionIsHoursOfTheOutflowWhileItRuns(t *testing.T) {
	d := town()
	d.Zones, d.Reservoirs[0].BreakdownHours, d.Criteria.MinDetentionH = nil, 0, 2
	for hours, want := range map[float64]float64{16: 2 * 100, 24: 2 * 1600.0 / 24, 0.5: 1600} {
		o := supplied(t, d, brings(1600, hours), transfer{balance.Daily{MaxDay: 1600}, hours, true})
		expectSeries(t, "balancing and needed", []float64{o.BalancingM3.Value, o.NeededM3.Value}, 0, want)
		o.passes(t)
	}
	d.Reservoirs[0].CapacityM3 = design.Some(199)
	o := supplied(t, d, brings(1600, 16), transfer{balance.Daily{MaxDay: 1600}, 16, true})
	calctest.Says(t, o.only(t, explain.Error, "storage-short").Message, "needs 200.0 m³", "h of its outflow")
}

// Twice 10 L/s is drawn in every odd minute, and ten times it from 10:02 to 10:09.
func TestADayByTheMinuteKeepsItsExtremesInASmallCurve(t *testing.T) {
	d := street(10)
	multipliers := make([]float64, 1440)
	for minute := range multipliers {
		multipliers[minute] = float64(minute % 2 * 2)
	}
	for minute := 602; minute < 609; minute++ {
		multipliers[minute] = 10
	}
	d.Patterns = []design.Pattern{{Row: design.Row{Key: 20}, Multipliers: multipliers}}
	d.Options.PatternStepMin, d.Options.DefaultPattern = 1, 20
	o := supplied(t, d)
	// The burst runs from an odd minute's start, 10:01, to 10:10, and draws 74 against a mean of 1504 / 1440.
	calctest.Near(t, "balancing", o.BalancingM3.Value, 0.6*(74-9*1504.0/1440), 1e-5)
	calctest.Near(t, "from the curve", o.Curve.Ahead(o.Curve.Fullest)-o.Curve.Ahead(o.Curve.Emptiest),
		o.BalancingM3.Value, 1e-5)
	if n := len(o.Curve.Hours); n != 97+2 {
		t.Errorf("the curve has %d points, and not each quarter of an hour and two extremes", n)
	}
}

func TestAnExistingReservoirIsUncheckedUntilItsCapacityIsTyped(t *testing.T) {
	d := town()
	needed := supplied(t, d).NeededM3.Value
	d.Reservoirs[0].Existing = true
	f := supplied(t, d).only(t, explain.Warning, "capacity-unknown")
	calctest.Says(t, string(f.Kind)+" "+f.Message, "unchecked", "Type its capacity")
	calctest.Near(t, "value", f.Value.Value, needed, 0)
	d.Reservoirs[0].CapacityM3 = design.Some(2400)
	supplied(t, d).passes(t)
}
