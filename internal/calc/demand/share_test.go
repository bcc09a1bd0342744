package demand_test

import (
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// streets gives the town three junctions in a row, fed from a reservoir, and a fourth that is in no zone.
// Their typed demands are −1, 3 and 1 L/s. The zone's peak hour is 25 L/s.
func streets(sharing design.Sharing) *design.Design {
	node := func(key design.Key, people, plots, typed float64) design.Node {
		return design.Node{
			Row: design.Row{Key: key}, Kind: design.Junction, Zone: 1,
			Population: design.Some(people), Plots: design.Some(plots), DemandLPS: typed,
		}
	}
	pipe := func(from, to design.Key, length float64) design.Pipe {
		return design.Pipe{Link: design.Link{From: from, To: to}, LengthM: length}
	}
	d := town()
	d.Zones[0].Sharing, d.Options.DemandMultiplier = sharing, 1
	d.Nodes = []design.Node{
		node(2, 1, 0.25, -1), node(3, 1, 0.25, 2), node(4, 3, 0, 1), node(5, 9, 9, 9), node(6, 9, 9, 9),
	}
	d.Nodes[3].Kind, d.Nodes[4].Zone = design.Reservoir, 0
	d.Demands = []design.Demand{{Node: 3, DemandLPS: 1}}
	d.Pipes = []design.Pipe{pipe(2, 3, 100), pipe(3, 4, 300), pipe(5, 2, 9000), pipe(4, 5, 9000)}
	return d
}

func drawnAtPeak(d *design.Design) []float64 {
	zones, shares, _ := calculate(d)
	var flows []*demand.Flows
	for _, z := range zones {
		flows = append(flows, z.Design)
	}
	return shares.AtNodes(d, flows, design.PeakHour)
}

func expectDrawn(t *testing.T, d *design.Design, want ...float64) {
	t.Helper()
	for i, lps := range drawnAtPeak(d) {
		calctest.Near(t, "by "+string(d.Zones[0].Sharing), lps, want[i], 1e-9)
	}
}

func TestAZoneIsSharedAmongItsJunctions(t *testing.T) {
	for sharing, want := range map[design.Sharing][]float64{
		design.ByLength: {3.125, 12.5, 9.375, 0, 0}, design.ByPopulation: {5, 5, 15, 0, 0},
		design.ByPlots: {12.5, 12.5, 0, 0, 0}, design.InProportion: {0, 18.75, 6.25, 0, 0},
		design.AsTyped: {0, 0, 0, 0, 0},
	} {
		d := streets(sharing)
		expectDrawn(t, d, want...)
		_, shares, _ := calculate(d)
		for i := range d.Nodes {
			if want := sharing == design.InProportion && want[i] > 0; shares.Replaces(d, i) != want {
				t.Errorf("by %s, whether node %d's typed demand is only a weight should be %v", sharing, i, want)
			}
		}
	}
	_, shares, _ := calculate(streets(design.ByLength))
	calctest.Near(t, "length served", shares.Weight[1], 200, 0)
}

func TestTheOnlyJunctionWithATypedDemandTakesTheWholeZone(t *testing.T) {
	d := streets(design.InProportion)
	d.Nodes[2].DemandLPS = 0
	expectDrawn(t, d, 0, 25, 0, 0, 0)
	if _, shares, _ := calculate(d); !shares.Replaces(d, 1) {
		t.Error("its typed demand is drawn as well")
	}
}

func TestEachZoneFallsOnItsOwnJunctions(t *testing.T) {
	d := streets(design.ByPopulation)
	d.Zones = append(d.Zones, d.Zones[0])
	d.Zones[1].Key, d.Zones[1].Population, d.Nodes[4].Zone = 9, design.Some(864), 9
	expectDrawn(t, d, 5, 5, 15, 0, 2.5)
	d.Zones[0].Population = design.Opt{}
	expectDrawn(t, d, 0, 0, 0, 0, 2.5)
}

// Each user takes 1 L/s, which losses and the peak make 2.5.
func TestABulkUserDrawsAtItsJunctionOrElseAllOver(t *testing.T) {
	d := streets(design.ByPopulation)
	for node, want := range map[design.Key][]float64{
		4: {5, 5, 17.5, 0, 0}, 6: {5, 5, 15, 0, 2.5}, 0: {5.5, 5.5, 16.5, 0, 0}, 5: {5.5, 5.5, 16.5, 0, 0},
	} {
		d.BulkUsers = []design.BulkUser{
			{Zone: 1, Node: node, Count: 200, LitresPerUnit: 432}, {Zone: 9, Node: 2, Count: 200, LitresPerUnit: 432},
		}
		expectDrawn(t, d, want...)
	}
	d.Zones[0].Sharing, d.BulkUsers[0].Node = design.AsTyped, 4
	expectDrawn(t, d, 0, 0, 0, 0, 0)
}

func TestAZoneThatCannotBeSharedIsAnError(t *testing.T) {
	d := streets(design.ByPlots)
	expect(t, d, wanted{})
	d.Nodes[0].Plots, d.Nodes[1].Plots = design.Opt{}, design.Opt{}
	const m3 = 8640 * 0.1 / 0.8 * 1.5
	expect(t, d, wanted{severity: explain.Error, rule: "zone-not-shared", says: "by plots, but its", value: m3})
	d.Nodes, d.Pipes, d.Demands = d.Nodes[4:], nil, nil
	expect(t, d, wanted{severity: explain.Error, rule: "zone-not-shared", says: "Hill has no junctions", value: m3})
}

func TestWithNoZonesOrNoNetworkNothingIsShared(t *testing.T) {
	expect(t, town(), wanted{})
	d := streets(design.InProportion)
	d.Zones = nil
	if _, shares, _ := calculate(d); shares.Weight != nil || shares.Replaces(d, 1) {
		t.Errorf("got %+v", shares)
	}
}

// The typed demands add up to 3 L/s before the multiplier.
func TestTypedDemandsMustBeWithinTwoPercentOfThePeak(t *testing.T) {
	d := streets(design.AsTyped)
	for typed, says := range map[float64]string{24.49: "24.49 L/s", 24.51: "", 25.49: "", 25.51: "25.51 L/s"} {
		d.Options.DemandMultiplier = typed / 3
		want := wanted{}
		if says != "" {
			want = wanted{explain.Warning, "typed-demand-differs", says + ", but its peak hour is 25.00 L/s", typed, 25}
		}
		expect(t, d, want)
	}
	d.Zones[0].Population = design.Opt{}
	expect(t, d, wanted{severity: explain.Error, rule: "forecast"})
}

func TestAZoneMayLieOutsideANetworkThatServesOthers(t *testing.T) {
	const town = `[{"table":"nodes","id":"R","set":{"kind":"reservoir","elevation_m":50}}, {"table":"nodes","id":"A"},
		{"table":"pipes","id":"P","set":{"from":"R","to":"A","length_m":100}},
		{"table":"service_reservoirs","id":"S","set":{"floor_level_m":40,"top_level_m":43}},
		{"table":"zones","id":"V","set":{"method":"typed","population":900}}]`
	const others = `[{"table":"nodes","id":"A","set":{"demand_lps":1}}]`
	const inBulk = `[{"table":"zones","id":"V","set":{"reservoir":"S"}}]`
	const elsewhere = `[{"table":"zones","id":"V","set":{"supplied_elsewhere":true}}]`
	const feeds = `[{"table":"service_reservoirs","id":"S","set":{"node":"R"}}]`
	for _, c := range []struct {
		changes []string
		rule    string
	}{
		{[]string{town, others, inBulk}, "zone-outside-network"}, {[]string{town, others, elsewhere}, "zone-outside-network"},
		{[]string{town, others}, "zone-not-shared"}, {[]string{town, inBulk}, "zone-not-shared"},
		{[]string{town, others, inBulk, feeds}, "zone-not-shared"},
	} {
		r := calctest.Run(t, calctest.Design(t, c.changes...))
		fails := r.Findings.Count(explain.Error) > 0
		if calctest.Finding(r.Findings, c.rule, "V") == nil || fails != (c.rule == "zone-not-shared") {
			t.Errorf("%v gives %+v", c.changes[1:], r.Findings)
		}
	}
}
