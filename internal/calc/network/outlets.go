package network

import (
	"cmp"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/headloss"
)

// outlet is an outflow that depends on pressure: coefficient × (head − base)^exponent, between
// two bounds. Pressure-driven demands, emitters and leaks are all outlets.
type outlet struct {
	node                        int32
	base, coefficient, exponent float64
	minFlow, maxFlow            float64
	q, predicted, conductance   float64
}

// leakDischarge is the discharge coefficient of a crack, times √(2g).
var leakDischarge = 0.6 * math.Sqrt(2*headloss.EPANETGravity)

// findOutlets lists the outlets by node. A pressure-driven demand is the first of its node's.
func (s *Solver) findOutlets() {
	m, o := s.model, s.model.Outflow
	areas := leakAreas(m)
	for i := range m.Nodes {
		n := &m.Nodes[i]
		if n.Kind != design.Junction {
			continue
		}
		add := func(base, coefficient, exponent, minFlow float64) {
			s.outlets = append(s.outlets, outlet{
				node: int32(i), base: base, coefficient: coefficient, exponent: exponent,
				minFlow: minFlow, maxFlow: math.Inf(1),
			})
		}
		if o.PressureDriven {
			add(n.Elevation+o.ZeroPressure, 0, o.DemandExponent, 0)
		}
		if n.Emitter > 0 && o.EmitterBackflow {
			add(n.Elevation, n.Emitter, o.EmitterExponent, math.Inf(-1))
		} else if n.Emitter > 0 {
			add(n.Elevation, n.Emitter, o.EmitterExponent, 0)
		}
		for term := 0; areas != nil && term < 2; term++ {
			if areas[i][term] > 0 {
				add(n.Elevation, leakDischarge*areas[i][term], 0.5+float64(term), 0)
			}
		}
	}
}

// leakAreas shares each pipe's cracks, and their growth with pressure, among the junctions at its ends.
// It is nil without leaks.
func leakAreas(m *Model) (areas [][2]float64) {
	for k := range m.Links {
		l := &m.Links[k]
		if l.LeakArea+l.LeakExpansion == 0 {
			continue
		}
		if areas == nil {
			areas = make([][2]float64, len(m.Nodes))
		}
		length := l.Length
		if m.Nodes[l.From].Kind == design.Junction && m.Nodes[l.To].Kind == design.Junction {
			length /= 2
		}
		for _, node := range [2]int{l.From, l.To} {
			areas[node][0] += length * l.LeakArea
			areas[node][1] += length * l.LeakExpansion
		}
	}
	return areas
}

func (s *Solver) outletsAt(node int) []outlet {
	byNode := func(o outlet, node int32) int { return cmp.Compare(o.node, node) }
	first, _ := slices.BinarySearchFunc(s.outlets, int32(node), byNode)
	end := first
	for end < len(s.outlets) && int(s.outlets[end].node) == node {
		end++
	}
	return s.outlets[first:end]
}

// followsPressure reports whether a node's demand is pressure-driven. An inflow never is.
func (s *Solver) followsPressure(node int) bool {
	return s.model.Outflow.PressureDriven && s.demand[node] > 0 && s.model.Nodes[node].Kind == design.Junction
}

// sizeDemandOutlets moves pressure-driven demands from the fixed loads to their outlets.
func (s *Solver) sizeDemandOutlets() {
	o := s.model.Outflow
	if !o.PressureDriven {
		return
	}
	perFlow := math.Pow(o.FullPressure-o.ZeroPressure, -o.DemandExponent)
	for i := range s.outlets {
		out := &s.outlets[i]
		if i > 0 && s.outlets[i-1].node == out.node {
			continue
		}
		full, share := max(s.demand[out.node], 0), 1.0
		if out.maxFlow > 0 && !s.cold {
			share = min(out.q/out.maxFlow, 1)
		}
		out.coefficient, out.maxFlow, out.q = full*perFlow, full, share*full
		s.subtreeDemand[out.node] -= full
	}
}

func (o *outlet) flowAt(pressure float64) float64 {
	q := math.Copysign(o.coefficient*math.Pow(math.Abs(pressure), o.exponent), pressure)
	return min(max(q, o.minFlow), o.maxFlow)
}

func (o *outlet) pressureAt(q float64) float64 {
	return math.Copysign(math.Pow(math.Abs(q)/o.coefficient, 1/o.exponent), q)
}

func (o *outlet) atBound() bool { return o.q <= o.minFlow || o.q >= o.maxFlow }

// idleConductance lets the head float at an outlet that is at one of its bounds.
const idleConductance = 1e-12

func (s *Solver) lineariseOutlets() {
	const usualPressure = 20
	for i := range s.outlets {
		o := &s.outlets[i]
		row := s.row[o.node]
		if o.coefficient == 0 || !s.reached[row] {
			o.q, o.predicted, o.conductance = 0, 0, 0
			continue
		}
		pressure := s.rowHead[row] - o.base
		if s.cold {
			o.q, o.conductance = min(o.flowAt(usualPressure), o.maxFlow), idleConductance
			o.predicted = o.q
			if math.IsInf(o.maxFlow, 1) {
				o.conductance = o.q / usualPressure
				o.predicted = o.conductance * pressure
			}
		} else {
			o.linearise(pressure)
		}
		s.matrix.Ground[row] += o.conductance
		s.imbalance[row] -= o.predicted
	}
}

// linearise takes the tangent at the present flow where the curve is a root, and at the present
// pressure where it is a power, because Newton's method is safe on the side that is convex.
func (o *outlet) linearise(pressure float64) {
	atBound := o.atBound()
	if o.exponent > 1 || o.q == 0 {
		o.q = o.flowAt(pressure)
		// One that leaps from dry to full keeps its tangent for a step. Behind a valve that fixes the flow, outlets
		// that are all at a bound would leave the head with nothing to settle it.
		atBound = o.atBound() && (o.exponent > 1 || atBound && o.q == 0)
	} else if atBound {
		atBound = o.flowAt(pressure) == o.q
	}
	if atBound && o.q == o.flowAt(pressure) && (o.q != 0 || pressure <= 0) {
		o.predicted, o.conductance = o.q, idleConductance
		return
	}
	at := o.pressureAt(o.q)
	o.conductance = 1 / minGradient
	if math.Abs(at) > minGradient*math.Abs(o.q) {
		o.conductance = o.exponent * o.q / at
	}
	o.predicted = o.q + o.conductance*(pressure-at)
}

// stepOutlets moves the outflows, and reports whether each now lies on its curve.
func (s *Solver) stepOutlets(fraction float64) (settled bool) {
	settled = true
	for i := range s.outlets {
		o := &s.outlets[i]
		row := s.row[o.node]
		if o.conductance == 0 {
			continue
		}
		solved := o.q + fraction*(o.predicted+o.conductance*s.dH[row]-o.q)
		o.q = min(max(solved, o.minFlow), o.maxFlow)
		if o.conductance == idleConductance {
			o.q = o.predicted
		}
		if settled {
			const negligible = 1e-9
			pressure := s.rowHead[row] - o.base
			settled = solved > o.flowAt(pressure-s.tolerance.head)-negligible &&
				solved < o.flowAt(pressure+s.tolerance.head)+negligible
		}
	}
	return settled
}

// outletDemand is what a row's outlets would draw given pressure, with a trickle for one that has no limit.
func (s *Solver) outletDemand(row int32) (total float64) {
	const trickle = 1e-9
	for _, o := range s.outletsAt(int(s.node[row])) {
		total += trickle * min(o.maxFlow, 1)
		if !math.IsInf(o.maxFlow, 1) {
			total += o.maxFlow
		}
	}
	return total
}
