package storage_test

import (
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// hydrant is a street with 3 L/s of typed demand, whose junction is tested for a fire of two hours.
func hydrant() *design.Design {
	d := street(3)
	d.Nodes[1].ID, d.Nodes[1].Fire, d.Criteria.FireDurationH = "A", true, 2
	return d
}

func TestTheFireReserveIsForTheGreatestFireServed(t *testing.T) {
	for own, want := range map[float64]float64{20: 25, 40: 40} {
		d := street(0, 0)
		d.Zones = town().Zones
		d.Nodes[1].ID, d.Nodes[1].Fire = "A", true
		d.Nodes[1].FireFlowLPS, d.Nodes[2].FireFlowLPS = design.Some(own), design.Some(99)
		calctest.Near(t, "two hours of fire", supplied(t, d).FireM3.Value, want*7.2, 1e-9)
	}
}

func TestTheFireReserveNeedsNoZone(t *testing.T) {
	d := hydrant()
	o := supplied(t, d)
	calctest.Near(t, "the criteria's fire", o.FireM3.Value, 25*7.2, 1e-9)
	o.passes(t)
	d.Nodes[1].FireFlowLPS = design.Some(10)
	calctest.Near(t, "the node's own", supplied(t, d).FireM3.Value, 72, 1e-9)
	d.Nodes[1].DemandLPS = 0
	calctest.Near(t, "with no other demand", supplied(t, d).CapacityM3.Value, 72, 1e-9)
}

func TestAFireThatIsStoredForAndNeverTriedIsUnchecked(t *testing.T) {
	typed, zoned, unjoined := street(3), street(0), street(0)
	zoned.Zones, unjoined.Zones = town().Zones, town().Zones
	unjoined.Reservoirs[0].Node, unjoined.Nodes[1].Zone, unjoined.Pipes = 0, hill, nil
	for _, d := range []*design.Design{typed, zoned, unjoined} {
		f := supplied(t, d).only(t, explain.Warning, "fire-not-tried")
		calctest.Says(t, string(f.Kind)+" "+f.Message, "unchecked", "keeps 180.0 m³ for a fire of 25.00 L/s")
		d.Nodes[1].ID, d.Nodes[1].Fire = "A", true
		supplied(t, d).passes(t)
		d.Nodes[1].Fire, d.Reservoirs[0].FireHours = false, 0
		supplied(t, d).passes(t)
	}
}

func TestAFireWithNoNetworkToTryItInIsOnlyNoted(t *testing.T) {
	r := calctest.Run(t, calctest.Design(t, `[
{"table":"service_reservoirs","id":"S","set":{"floor_level_m":40,"top_level_m":44}},
{"table":"zones","id":"Z","set":{"method":"typed","population":60000,"reservoir":"S"}}]`))
	if f := r.Findings; len(f) != 1 || f[0].Rule != "fire-without-network" || f[0].Severity != explain.Note {
		t.Errorf("got %+v", f)
	}
}

func TestAReserveMustLastAsLongAsTheFire(t *testing.T) {
	for _, hours := range []float64{0, 1.5} {
		d := hydrant()
		d.Reservoirs[0].FireHours = hours
		f := supplied(t, d).only(t, explain.Error, "fire-reserve-short")
		calctest.Says(t, f.Message, "the fire at A", "draws 180.0 m³")
		expectSeries(t, "value and limit", []float64{f.Value.Value, f.Limit.Value}, hours, 2)

		// Six hours of 3 L/s are 64.8 m³.
		d.Reservoirs[0].CapacityM3 = design.Some(244)
		supplied(t, d).only(t, explain.Error, "fire-reserve-short")
		d.Reservoirs[0].CapacityM3 = design.Some(245)
		supplied(t, d).only(t, explain.Warning, "fire-reserve-short")
	}
	d := hydrant()
	d.Reservoirs[0].FireHours, d.Nodes[1].DemandLPS = 0, 0
	supplied(t, d).only(t, explain.Error, "fire-reserve-short")
	d.Nodes = append(d.Nodes, design.Node{Row: design.Row{Key: 30}, Kind: design.Reservoir})
	d.Pipes = append(d.Pipes, design.Pipe{Link: design.Link{From: 30, To: source + 1}})
	calctest.Says(t, supplied(t, d).only(t, explain.Warning, "fire-reserve-short").Message, "other sources")
}
