package balance_test

import (
	"slices"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// affects checks the kind of the first finding, and the daily volume that is its value.
func (o outcome) affects(kind explain.Kind, m3 float64) outcome {
	o.t.Helper()
	f := o.findings[0]
	if f.Kind != kind || f.Limit != design.Some(0) {
		o.t.Errorf("got %+v, want the kind %q and a limit of 0", f, kind)
	}
	calctest.Near(o.t, f.Rule, f.Value.Value, m3, 1e-6)
	return o
}

// onWell has the junction B of the zone Z draw on W, which stands for no service reservoir.
var onWell = slices.Concat(served, []string{source("W"), junction("B", "'zone':'Z'"), pipe("W", "B")})

var storeNode = row("nodes", "T", "'kind':'tank','max_level_m':4,'initial_level_m':2,'tank_diameter_m':9")

func TestAZonesNetworkIsUncheckedUntilItsReservoirHasANode(t *testing.T) {
	const unjoined = "warning reservoir-without-node Z"
	traced(t, onWell).finds(unjoined).affects(explain.Unchecked, 150).says("Pick W as")
	traced(t, onWell, tank("S", "'node':'W'")).finds()
	traced(t, served, storeNode, junction("B", "'zone':'Z'"), pipe("T", "B")).finds(unjoined).says("a tank")
	traced(t, served, source("W"), junction("B"), pipe("W", "B")).finds()
}

func TestAReservoirMustReachTheJunctionsOfItsZones(t *testing.T) {
	const unfed = "error zone-on-another-reservoir Z"
	joined := []string{source("R"), tank("S", "'node':'R'"), junction("A", "'zone':'Z'"), pipe("R", "A")}
	both := slices.Concat(onWell, joined)
	traced(t, both).finds(unfed).affects("", 150).says("only on node W")
	traced(t, both, pipe("A", "B")).finds()
	traced(t, both, pipe("A", "B", "'status':'closed'")).finds(unfed)
	traced(t, both, pipe("A", "W")).finds(unfed)
	oneWay := "'status':'" + string(design.CheckValve) + "'"
	traced(t, both, pipe("A", "B", oneWay)).finds()
	traced(t, both, pipe("B", "A", oneWay)).finds(unfed)

	apart := slices.Concat(served, joined, []string{junction("B", "'zone':'Z'")})
	traced(t, apart).finds() // the network reports it as cut off
	traced(t, apart, storeNode, pipe("T", "B")).finds(unfed).says("only on a tank")
	traced(t, apart, storeNode, pipe("T", "B"), pipe("A", "T")).finds()
}

func TestARouteThatMayBeMeantToFillAReservoirLeavesItUnchecked(t *testing.T) {
	loose := []string{tank("S"), zone("Z", "'reservoir':'S'"), route("M", "'flow_lps':1")}
	traced(t, loose).finds("warning reservoir-at-boundary S").affects(explain.Unchecked, 150)
	traced(t, loose, tank("S", marked)).finds()
	traced(t, loose, route("N", "'draws_from':'S','delivers_to':'M'")).finds()
}

func TestWaterThatIsMissingOrRawHasItsDailyVolumeAsItsValue(t *testing.T) {
	traced(t, served, zone("Y")).affects("", 150).says("150.0 m³ on the maximum day")
	traced(t, served, street()...).affects("", 150)
	traced(t, street(), tank("S", "'capacity_m3':5")).affects(explain.Unchecked, 150)
	traced(t, served, tank("T"), row("routes", "M", "'draws_from':'T'"), zone("Y", "'reservoir':'T'")).affects("", 300)
	raw := row("routes", "M", "'raw_water':true")
	traced(t, served, append(growing, raw)...).affects("", 975)
	traced(t, []string{route("M", "'flow_lps':5")}, raw, row("offtakes", "M/9", "'flow_lps':1")).affects("", 57.6)
}
