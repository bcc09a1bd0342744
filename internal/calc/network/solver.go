package network

import (
	"math"
	"slices"

	"gradeline/internal/calc/design"
	"gradeline/internal/calc/headloss"
	"gradeline/internal/calc/sparse"
)

// Solver balances one model again and again, each time from its last answer. It is not safe for
// concurrent use; Clone gives another goroutine its own.
type Solver struct {
	model          *Model
	nodes          []Node
	links          []Link
	matrix         *sparse.Matrix
	head, flow     []float64
	supplied       []bool
	step, gradient []float64
	mismatch       []float64
}

// Outcome says how a balance went.
type Outcome struct {
	Converged  bool
	Iterations int
	// HeadResidual is the worst mismatch, in m, between a link's loss and the heads at its ends.
	HeadResidual float64
}

// NewSolver analyses a model, which it never changes.
func NewSolver(m *Model) *Solver {
	edges := make([][2]int32, len(m.Links))
	for k, l := range m.Links {
		edges[k] = [2]int32{int32(l.From), int32(l.To)}
	}
	n, links := len(m.Nodes), len(m.Links)
	return &Solver{
		model: m, nodes: slices.Clone(m.Nodes), links: slices.Clone(m.Links), matrix: sparse.NewMatrix(sparse.Analyse(n, edges)),
		head: make([]float64, n), flow: make([]float64, links), step: make([]float64, n),
		gradient: make([]float64, links), mismatch: make([]float64, links),
	}
}

// Clone returns an independent solver in the same state.
func (s *Solver) Clone() *Solver {
	c := NewSolver(s.model)
	copy(c.nodes, s.nodes)
	copy(c.links, s.links)
	copy(c.head, s.head)
	copy(c.flow, s.flow)
	return c
}

// SetPipe changes a pipe's bore and roughness.
func (s *Solver) SetPipe(link int, diameter, roughness float64) {
	s.links[link].Diameter, s.links[link].Roughness = diameter, roughness
}

// SetClosed takes a link out of service, or returns it to its state in the model.
func (s *Solver) SetClosed(link int, closed bool) {
	s.links[link].Closed, s.supplied = closed || s.model.Links[link].Closed, nil
}

// SetDemand replaces what a junction asks for.
func (s *Solver) SetDemand(node int, demand float64) { s.nodes[node].Demand = demand }

// SetSourceHead replaces the water level of a reservoir or tank.
func (s *Solver) SetSourceHead(node int, head float64) { s.nodes[node].Elevation = head }

// Demand is what a junction asks for.
func (s *Solver) Demand(node int) float64 { return s.nodes[node].Demand }

// Head is a node's head after a balance, and NaN where it is cut off from every source.
func (s *Solver) Head(node int) float64 {
	if !s.supplied[node] {
		return math.NaN()
	}
	return s.head[node]
}

// Flow is a link's flow after a balance, positive from its first node to its second.
func (s *Solver) Flow(link int) float64 { return s.flow[link] }

// Balance finds the heads and flows.
func (s *Solver) Balance() Outcome {
	const mostIterations, headTolerance, flowTolerance = 200, 1e-6, 1e-8
	if s.supplied == nil {
		s.trace()
	}
	for i, n := range s.nodes {
		if n.Kind != design.Junction {
			s.head[i] = n.Elevation
		}
	}
	var out Outcome
	for !out.Converged && out.Iterations < mostIterations {
		out.Iterations++
		out.HeadResidual = s.assemble()
		s.matrix.Solve(s.step)
		out.Converged = s.correct() < flowTolerance && out.HeadResidual < headTolerance
	}
	return out
}

// trace marks the nodes that a source can reach, and starts the flow in links that it brings to life.
func (s *Solver) trace() {
	s.supplied = make([]bool, len(s.nodes))
	next := make([][]int, len(s.nodes))
	for _, l := range s.links {
		if !l.Closed {
			next[l.From], next[l.To] = append(next[l.From], l.To), append(next[l.To], l.From)
		}
	}
	var queue []int
	for i, n := range s.nodes {
		if n.Kind != design.Junction {
			s.supplied[i], queue = true, append(queue, i)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, i := range next[queue[0]] {
			if !s.supplied[i] {
				s.supplied[i], queue = true, append(queue, i)
			}
		}
	}
	const startingVelocity = 0.3
	for k, l := range s.links {
		if !s.live(k) {
			s.flow[k] = 0
		} else if s.flow[k] == 0 {
			s.flow[k] = startingVelocity * headloss.Area(l.Diameter)
		}
	}
}

func (s *Solver) live(k int) bool { return !s.links[k].Closed && s.supplied[s.links[k].From] }

func (s *Solver) loss(l *Link, q float64) float64 {
	const leastResistance = 1e-6 // keeps the gradient above zero at no flow
	return s.model.Friction.Loss(l.Length, l.Diameter, l.Roughness, q) + headloss.Minor(l.MinorLoss, l.Diameter, q) + leastResistance*q
}

// assemble linearises each link about its flow, and returns the worst head residual.
func (s *Solver) assemble() (worst float64) {
	m, row := s.matrix, s.matrix.Position
	m.Clear()
	for i, n := range s.nodes {
		s.step[row[i]] = 0
		if n.Kind == design.Junction && s.supplied[i] {
			s.step[row[i]] = -n.Demand
		}
	}
	for k := range s.links {
		if !s.live(k) {
			continue
		}
		l, q := &s.links[k], math.Abs(s.flow[k])
		h, dq := s.loss(l, q), 1e-6*q+1e-12
		s.gradient[k] = (s.loss(l, q+dq) - h) / dq
		s.mismatch[k] = s.head[l.From] - s.head[l.To] - math.Copysign(h, s.flow[k])
		worst = max(worst, math.Abs(s.mismatch[k]))
		predicted := s.flow[k] + s.mismatch[k]/s.gradient[k]
		a, b := s.nodes[l.From].Kind == design.Junction, s.nodes[l.To].Kind == design.Junction
		switch {
		case a && b:
			m.Edge[m.Entry(row[l.From], row[l.To])] += 1 / s.gradient[k]
		case a:
			m.Ground[row[l.From]] += 1 / s.gradient[k]
		case b:
			m.Ground[row[l.To]] += 1 / s.gradient[k]
		}
		s.step[row[l.From]] -= predicted
		s.step[row[l.To]] += predicted
	}
	return worst
}

// correct applies the head corrections, and returns the largest change of flow.
func (s *Solver) correct() (largest float64) {
	row := s.matrix.Position
	for i := range s.nodes {
		s.head[i] += s.step[row[i]]
	}
	for k, l := range s.links {
		if s.live(k) {
			change := (s.mismatch[k] + s.step[row[l.From]] - s.step[row[l.To]]) / s.gradient[k]
			s.flow[k] += change
			largest = max(largest, math.Abs(change))
		}
	}
	return largest
}
