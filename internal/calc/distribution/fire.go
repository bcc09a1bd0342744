package distribution

import (
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/network"
)

// MostFireFlowLPS is where the search for a fire flow stops.
const MostFireFlowLPS = 1000.0

// Proceed is told the part of a check that is done, and returns false to stop it.
type Proceed func(done float64) bool

// FireFlow is what a junction can give a fire on the maximum day. Its flows are absent where the
// junction is cut off or the network does not balance.
type FireFlow struct {
	// Node is the junction's place among the design's nodes.
	Node int `json:"node"`
	// PressureM is the pressure before the fire.
	PressureM design.Opt `json:"pressure_m"`
	// HydrantLPS draws this junction down to the residual pressure.
	HydrantLPS design.Opt `json:"hydrant_lps"`
	// AvailableLPS draws the first junction, Limiting, down to it. Those that are below it without a fire do not count.
	AvailableLPS design.Opt `json:"available_lps"`
	Limiting     int        `json:"limiting"`
	NeededLPS    design.Opt `json:"needed_lps"`
}

// Short reports whether the junction gives less than a fire there needs.
func (f *FireFlow) Short() bool {
	return f.NeededLPS.Set && f.AvailableLPS.Value < f.NeededLPS.Value-0.05
}

// FireFlows tests every junction of a sized network in turn.
func FireFlows(d *design.Design, sizes Sizes, proceed Proceed) (flows []FireFlow) {
	s := reopen(d, sizes)
	model := *s.built(sizes).Model
	model.Outflow.PressureDriven = false // a fire takes all that is asked
	day := s.atPeak(s.builder.loaded("", "", design.MaxDay, s.builder.designFlows()), sizes)
	test := fireTest{design: d, model: &model, base: day.solver(&model)}
	balanced := test.base.Balance().Converged
	test.solver, test.overrun = test.base.Clone(), test.base.OverrunValves()
	for i := range d.Nodes {
		if d.Nodes[i].Kind == design.Junction && test.spare(test.base, i) >= 0 {
			test.served = append(test.served, i)
		}
	}
	for i := 0; i < len(d.Nodes) && proceed(float64(i)/float64(len(d.Nodes))); i++ {
		if n := &d.Nodes[i]; n.Kind == design.Junction {
			needed := demand.NodeFireFlow(s.builder.design, s.builder.zones, n)
			flow := FireFlow{Node: i, Limiting: i, NeededLPS: needed}
			if flow.NeededLPS.Set = flow.NeededLPS.Value > 0; balanced {
				test.measure(&flow)
			}
			flows = append(flows, flow)
		}
	}
	return flows
}

type fireTest struct {
	design *design.Design
	model  *network.Model
	// base stays as the network is without a fire.
	base, solver *network.Solver
	// served has the junctions that have their pressure without a fire, and overrun the valves that cannot hold then.
	served, overrun []int
}

func (t *fireTest) spare(s *network.Solver, node int) float64 {
	return s.Head(node) - t.design.Nodes[node].ElevationM - t.design.Criteria.FireMinPressureM
}

// margin is the pressure that a junction has to spare. It is NaN where a valve keeps the water from it.
type margin struct {
	spare float64
	node  int
}

// atHydrant is the margin of the junction that has the fire.
func (t *fireTest) atHydrant(s *network.Solver, node int) margin {
	const moreFlow = 1e-6 // m³/s
	for _, valve := range s.OverrunValves() {
		// Such a valve is the only way to what lies beyond it, so its flow grows if the fire is there.
		if s.Flow(valve) > t.base.Flow(valve)+moreFlow {
			return margin{math.NaN(), node}
		}
	}
	return margin{t.spare(s, node), node}
}

// atWeakest is the least margin of any junction that is served without the fire.
func (t *fireTest) atWeakest(s *network.Solver, node int) margin {
	least := t.atHydrant(s, node)
	for _, other := range t.served {
		if math.IsNaN(least.spare) {
			return least
		}
		if spare := t.spare(s, other); spare < least.spare || math.IsNaN(spare) {
			least = margin{spare, other}
		}
	}
	for _, valve := range s.OverrunValves() {
		if !slices.Contains(t.overrun, valve) {
			return margin{math.NaN(), t.designNode(t.model.Links[valve].To, node)}
		}
	}
	return least
}

// designNode is a node of the model if the design has it too, or else the fallback.
func (t *fireTest) designNode(node, fallback int) int {
	if node < len(t.design.Nodes) {
		return node
	}
	return fallback
}

func (t *fireTest) measure(f *FireFlow) {
	f.PressureM = design.Some(t.base.Head(f.Node) - t.design.Nodes[f.Node].ElevationM)
	if !f.PressureM.Set {
		return
	}
	defer func() { t.solver.SetDemand(f.Node, t.base.Demand(f.Node)) }()
	f.HydrantLPS, _ = t.draw(f.Node, MostFireFlowLPS, t.atHydrant)
	f.AvailableLPS = f.HydrantLPS
	if f.HydrantLPS.Value > 0 {
		f.AvailableLPS, f.Limiting = t.draw(f.Node, f.HydrantLPS.Value, t.atWeakest)
	}
}

// draw finds the flow, up to most, at which the margin runs out, and the junction where it does. It uses false
// position on the square of the flow, in which losses are nearly linear, with the Illinois rule.
func (t *fireTest) draw(node int, most float64, marginOf func(*network.Solver, int) margin) (design.Opt, int) {
	const closeEnough, mostTrials = 1e-3, 60
	before := marginOf(t.base, node)
	low, atLow, limiting := 0.0, before.spare, node
	if atLow <= 0 {
		return design.Some(0), before.node
	}
	high, atHigh, side := math.Inf(1), 0.0, 0
	flow := min(most, MostFireFlowLPS/16)
	if most < MostFireFlowLPS {
		flow = most
	}
	for range mostTrials {
		t.solver = t.solver.Rewound(t.base)
		t.solver.SetDemand(node, t.base.Demand(node)+flow/1000)
		if !t.solver.Balance().Converged {
			t.solver = t.base.Clone()
			return design.Opt{}, node
		}
		at := marginOf(t.solver, node)
		switch {
		case math.Abs(at.spare) < closeEnough:
			return design.Some(flow), at.node
		case at.spare > 0 && flow == most:
			return design.Some(flow), node
		case at.spare > 0:
			low, atLow = flow, at.spare
			if side > 0 {
				atHigh /= 2
			}
			side = 1
		default:
			high, atHigh, limiting = flow, at.spare, at.node
			if side < 0 {
				atLow /= 2
			}
			side = -1
		}
		switch {
		case high-low < closeEnough:
			return design.Some(low), limiting
		case math.IsInf(high, 1):
			flow = min(most, 4*flow)
		case math.IsNaN(atHigh): // a valve has shut it off
			flow = (low + high) / 2
		default:
			flow = math.Sqrt(low*low + (high*high-low*low)*atLow/(atLow-atHigh))
		}
	}
	return design.Some(low), limiting
}
