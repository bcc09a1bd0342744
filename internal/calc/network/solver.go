package network

import (
	"maps"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/sparse"
)

// Solver balances one model again and again, each time from its last answer. It is not safe for
// concurrent use; Clone gives another goroutine its own.
type Solver struct {
	model     *Model
	time      int
	tolerance tolerance

	// By node. subtreeDemand is a node's demand with that of the trees that hang from it.
	demand, subtreeDemand, head []float64
	base                        []baseDemand
	// By link.
	flow, diameter, roughness []float64
	deviceOf                  []int32
	// out has the links that a caller has taken out of service.
	out map[int]bool

	devices []device
	outlets []outlet
	sources []source
	factors []float64

	// What follows is rebuilt when the layout is, which is nil until then.
	*layout
	friction
	branches []branch
	matrix   *sparse.Matrix
	// By row. rowDemand is what is drawn at a row, in its trees and along the chains that end there.
	rowHead, rowDemand []float64
	// imbalance is the right-hand side F of a Newton step, and dH its solution ΔH. They are one slice
	// under two names, since the system is solved in place.
	imbalance, dH []float64
	// scratch is for further solutions with the same matrix.
	scratch []float64
	tracer
	holder

	// cold is true until there are flows to start from, and lumped while rowDemand matches the demands.
	cold, lumped bool
	// history has a hash of each set of device states in this balance. oneAtATime is true once
	// switching everything at once has gone round in a circle.
	history    []uint64
	oneAtATime bool
	// anyShut says that the water shut a device in the last round of switching.
	anyShut bool
	// furthestOut is the link most to blame for the last balance that failed.
	furthestOut int
}

// baseDemand repeats what each step reads of a node, to keep it close together in memory.
type baseDemand struct {
	flow, elevation float64
	pattern         int
}

// NewSolver prepares a model at time 0. It never changes the model.
func NewSolver(m *Model) *Solver {
	nodes, links := len(m.Nodes), len(m.Links)
	s := &Solver{
		model: m, cold: true, furthestOut: none, tolerance: designTolerance, out: map[int]bool{},
		demand: make([]float64, nodes), subtreeDemand: make([]float64, nodes), head: make([]float64, nodes),
		flow: make([]float64, links), diameter: make([]float64, links), roughness: make([]float64, links),
		base: make([]baseDemand, nodes), factors: make([]float64, len(m.Patterns)+1),
	}
	for k := range m.Links {
		s.diameter[k], s.roughness[k] = m.Links[k].Diameter, m.Links[k].Roughness
	}
	for i := range m.Nodes {
		s.base[i] = baseDemand{m.Nodes[i].Demand, m.Nodes[i].Elevation, m.Nodes[i].Pattern}
	}
	s.findSources()
	s.findDevices()
	s.findOutlets()
	s.followPatterns()
	s.ApplyControls()
	return s
}

// Clone returns an independent solver in the same state.
func (s *Solver) Clone() *Solver {
	c := *s
	changing := []*[]float64{&c.demand, &c.subtreeDemand, &c.head, &c.flow, &c.diameter, &c.roughness, &c.factors}
	for _, values := range changing {
		*values = slices.Clone(*values)
	}
	c.out = maps.Clone(s.out)
	c.devices = slices.Clone(s.devices)
	c.outlets = slices.Clone(s.outlets)
	c.sources = slices.Clone(s.sources)
	c.history = nil
	if s.layout != nil {
		c.adopt(s.layout, slices.Clone(s.conduits), slices.Clone(s.branches))
	}
	return &c
}

// adopt takes up a layout, carrying over the last heads and flows.
func (s *Solver) adopt(l *layout, conduits []conduit, branches []branch) {
	rows := len(l.node)
	s.layout = l
	s.branches = branches
	s.friction = newFriction(s.model.Friction, conduits)
	s.matrix = sparse.NewMatrix(l.pattern)
	s.rowHead = make([]float64, rows)
	s.rowDemand = make([]float64, rows)
	s.imbalance = make([]float64, rows)
	s.dH = s.imbalance
	s.scratch = make([]float64, rows)
	s.tracer = newTracer(rows)
	s.holder = holder{}
	s.lumped = false
	for k, slot := range l.slot {
		if slot == none {
			s.flow[k] = 0
		} else {
			s.updateResistance(k)
		}
	}
	for i := range branches {
		first := branches[i].first
		branches[i].q = l.sign[first] * s.flow[conduits[first].link]
	}
	for row, node := range l.node {
		if !math.IsNaN(s.head[node]) {
			s.rowHead[row] = s.head[node]
		}
	}
	for i := range s.devices {
		s.devices[i].branch = &s.branches[l.chains+i]
	}
}

// updateResistance sets the coefficients of a link's conduit from its present size and setting.
func (s *Solver) updateResistance(k int) {
	l := &s.model.Links[k]
	if s.layout == nil || s.slot[k] == none || l.Kind == Pump {
		return
	}
	K := l.MinorLoss
	if i := s.deviceOf[k]; i != none {
		K = throttle(l, s.devices[i].command)
	} else if l.Gear != nil {
		K = throttle(l, firstCommand(l))
	}
	s.setResistance(s.slot[k], l.Length, s.diameter[k], s.roughness[k], K)
}

func (s *Solver) isShut(link int) bool {
	return s.model.Links[link].Closed || len(s.out) > 0 && s.out[link]
}

// SetPipe changes a pipe's bore and roughness.
func (s *Solver) SetPipe(link int, diameter, roughness float64) {
	was := s.nearlyBlocked(link)
	s.diameter[link], s.roughness[link] = diameter, roughness
	if !was && s.nearlyBlocked(link) {
		s.layout = nil
	}
	s.updateResistance(link)
}

// SetClosed takes a link out of service, whatever controls say, or returns it to its state in the model.
func (s *Solver) SetClosed(link int, closed bool) {
	if s.out[link] == closed {
		return
	}
	if closed {
		s.out[link] = true
	} else {
		delete(s.out, link)
	}
	if i := s.deviceOf[link]; i != none {
		s.devices[i].out = closed
	} else {
		s.layout = nil
	}
}

// SetDemand replaces what a junction asks for.
func (s *Solver) SetDemand(node int, demand float64) { s.demand[node], s.lumped = demand, false }

// SetSourceHead replaces the water level of a reservoir or tank.
func (s *Solver) SetSourceHead(node int, head float64) {
	if source := s.source(node); source != nil {
		source.setHead(head)
	}
}

// Demand is what a junction asks for.
func (s *Solver) Demand(node int) float64 { return s.demand[node] }

// Delivered is as much of its demand as a junction gets.
func (s *Solver) Delivered(node int) float64 {
	switch {
	case math.IsNaN(s.head[node]):
		return 0
	case s.followsPressure(node):
		return s.outletsAt(node)[0].q
	}
	return s.demand[node]
}

// Head is a node's head after a balance, and NaN where it is cut off from every source.
func (s *Solver) Head(node int) float64 { return s.head[node] }

// Flow is a link's flow after a balance, positive from its first node to its second.
func (s *Solver) Flow(link int) float64 { return s.flow[link] }

// Time is the moment that the solver is at, in seconds from the start.
func (s *Solver) Time() int { return s.time }

// followPatterns sets demands, reservoir levels and pump speeds for the present time.
func (s *Solver) followPatterns() {
	m := s.model
	period := (s.time + m.Times.PatternStart) / max(m.Times.PatternStep, 1)
	changed := s.factors[0] == 0
	s.factors[0] = 1
	for i, pattern := range m.Patterns {
		factor := 1.0
		if len(pattern) > 0 {
			factor = pattern[period%len(pattern)]
		}
		changed = changed || factor != s.factors[i+1]
		s.factors[i+1] = factor
	}
	for i := range s.devices {
		if d := &s.devices[i]; d.gear != nil && d.gear.SpeedPattern != 0 {
			s.act(Action{Link: int(d.link), Setting: s.factors[d.gear.SpeedPattern]})
		}
	}
	if !changed {
		return
	}
	demand, factors := s.demand[:len(s.base)], s.factors
	for i, base := range s.base {
		demand[i] = base.flow * factors[base.pattern]
	}
	for _, extra := range m.Demands {
		demand[extra.Node] += extra.Flow * factors[extra.Pattern]
	}
	for i := range s.sources {
		if n := &m.Nodes[s.sources[i].node]; n.Kind == design.Reservoir {
			s.sources[i].head = n.Elevation * s.factors[n.Pattern]
		}
	}
	s.lumped = false
}
