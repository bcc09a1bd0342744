package balance_test

import (
	"slices"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/balance"
	"github.com/gradeline-water/gradeline/internal/calc/calctest"
)

// lane has S feed A and B in a row, which draw 2 and 3 L/s.
var lane = []string{
	source("R"), tank("S", "'node':'R'"), junction("A", "'demand_lps':2"), junction("B", "'demand_lps':3"),
	pipe("R", "A"), pipe("A", "B"),
}

func (o outcome) draws(lps float64) outcome {
	o.t.Helper()
	calctest.Near(o.t, "typed demands of S", o.Reservoirs[0].Typed.MaxDay, 86.4*lps, 1e-6)
	return o
}

func TestTypedDemandsFollowTheirOwnPatterns(t *testing.T) {
	o := traced(t, lane,
		row("options", "", "'pattern_step_min':720,'demand_multiplier':1.25,'default_pattern':'Night'"),
		row("patterns", "Week", "'multipliers':[1,1,1,5]"), row("patterns", "Night", "'multipliers':[2,0]"),
		junction("A", "'pattern':'Week'"), row("demands", "B/2", "'demand_lps':4,'pattern':'Week'"),
		route("M", "'delivers_to':'S'"),
	).finds().draws(1.25 * (6*3 + 3))
	calctest.Near(t, "average", o.Reservoirs[0].Typed.Average, 108*(6*2+3), 1e-6)
	calctest.Near(t, "consumed", o.consumedM3, 108*(6*2+3), 1e-6)
	calctest.Near(t, "the main", calctest.Step(t, o.Routes[0].Working, "Demands typed").Value.Value, 108*21, 1e-6)
	halves := o.Reservoirs[0].Day.VolumesM3
	if len(halves) != 2 {
		t.Fatalf("the day has %d steps", len(halves))
	}
	calctest.Near(t, "until noon", halves[0], 54*(6*1+3*2), 1e-6)
	calctest.Near(t, "after it", halves[1], 54*6*5, 1e-6)
}

func TestAReservoirsPatternDoesNotShapeTypedDemands(t *testing.T) {
	o := traced(t, lane, row("patterns", "Day", "'multipliers':[2,0]"), tank("S", "'pattern':'Day'"))
	if day := o.finds("warning typed-demand-even S").Reservoirs[0].Day; len(day.VolumesM3) != 1 {
		t.Errorf("got %+v", day)
	}
}

func TestAnInflowLessensTheLoadButIsNotConsumption(t *testing.T) {
	for inflow, lps := range map[string]float64{"-1.5": 0.5, "-5": 0} {
		o := traced(t, lane, junction("B", "'demand_lps':"+inflow)).draws(lps)
		calctest.Near(t, "consumed", o.consumedM3, 172.8, 1e-9)
	}
}

func TestAReservoirCarriesOnlyTheJunctionsThatItCanReach(t *testing.T) {
	well := slices.Concat(lane, []string{source("W"), pipe("W", "B")})
	traced(t, well).finds("warning typed-demand-shared S").says("has 2 sources", "demands of 5.00 L/s").draws(2.5)
	shut := pipe("A", "B", "'status':'closed'")
	o := traced(t, well, shut).finds().draws(2)
	calctest.Near(t, "from the well", o.link("W", "Typed demands").Demand[balance.PumpYear].Average, 3*86.4, 1e-9)
	traced(t, well, shut, row("controls", "C", "'link':'AB','status':'open','trigger':'time','hours':2")).draws(2.5)
	// Water does not come back through a check valve, nor pass through a source.
	traced(t, lane, source("W"), pipe("B", "W", "'status':'check-valve'")).finds().draws(5)
	traced(t, lane, source("W"), junction("C", "'demand_lps':7"), pipe("W", "C"), pipe("W", "B")).draws(2.5)
	traced(t, lane, tank("S", "'node':null")).draws(0)
}

// The zone's 150 m³ may stand for the 5 L/s typed on its junctions, or come on top of them.
func TestTypedDemandsAreNotCountedTwiceWithTheirZone(t *testing.T) {
	for _, c := range []struct {
		zone               string
		maxDay, consumedM3 float64
	}{
		{"'sharing':'length','reservoir':'S'", 150 + 432, 432},
		{"'sharing':'proportional','reservoir':'S'", 150, 0},
		{"'sharing':'typed','reservoir':'S'", 150, 0},
		{"'sharing':'typed'", 432, 0},
	} {
		o := traced(t, lane, zone("Z", c.zone, "'peak_hour_factor':4.32"),
			junction("A", "'zone':'Z'"), junction("B", "'zone':'Z'"), route("M", "'delivers_to':'S'")).
			finds().passes("M", "S", c.maxDay)
		calctest.Near(t, c.zone, o.consumedM3, c.consumedM3, 1e-9)
	}
}

// The zone's peak hour is three times 100 m³ a day, or 3.47 L/s.
func TestTypedDemandsBeyondTheirZonesForecastAreUnchecked(t *testing.T) {
	asTyped := []string{zone("Z", "'sharing':'typed','reservoir':'S'"), junction("B", "'zone':'Z'")}
	traced(t, lane, asTyped...).finds()
	o := traced(t, lane, append(asTyped, junction("A", "'zone':'Z'"))...).
		finds("warning typed-demand-unsupplied Z").says("draw 5.00 L/s", "peak hour of 3.47 L/s")
	calctest.Says(t, string(o.findings[0].Kind), "unchecked")
}
