package sizing

import (
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/network"
)

// The largest pipes give every node its highest head only where sizes cannot move the flows. In a loop, or between two
// sources, a smaller pipe holds water back and so raises the head before it. A ceiling is a head that no sizes exceed.
//
// With all the sources taken as one node, the network is a tree of blocks, joined by bridges: links that are in no
// loop. A bridge carries the demand beyond it whatever the sizes, so its least loss is known. So are the losses in a
// block with no pipe to size. In any other block, no head exceeds that at its entry by more than its pumps can lift.

// ceilings gives the ceiling of each node of the problem, from a solver balanced with the largest pipes.
func (p *Problem) ceilings(largest *network.Solver) []float64 {
	m := p.Model
	w := ceilingWalk{Problem: p, largest: largest, sized: map[int]Pipe{}, touching: make([][]int, len(m.Nodes))}
	for _, pipe := range p.Pipes {
		w.sized[pipe.Link] = pipe
	}
	for k := range m.Links {
		l := &m.Links[k]
		w.touching[l.From] = append(w.touching[l.From], k)
		w.touching[l.To] = append(w.touching[l.To], k)
	}
	w.ceiling = slices.Repeat([]float64{math.Inf(1)}, len(m.Nodes))
	var sources []int
	for i := range m.Nodes {
		switch {
		case m.Nodes[i].Kind != design.Junction:
			sources = append(sources, i)
			w.ceiling[i] = largest.Head(i)
		case largest.Demand(i) < 0: // an inflow has whatever head it needs
			return slices.Repeat([]float64{math.Inf(1)}, len(m.Nodes))
		}
	}
	w.bridge = make([]bool, len(m.Links))
	if p.hasFixedDemands() {
		w.findBridges(sources)
	}
	w.reached = make([]bool, len(m.Nodes))
	for entries := [][]int{sources}; len(entries) > 0 && len(sources) > 0; entries = entries[1:] {
		entries = append(entries, w.boundBlock(entries[0])...)
	}
	return w.ceiling
}

// hasFixedDemands is false where what the nodes take, or which links are open, can follow the pressures.
func (p *Problem) hasFixedDemands() bool {
	m := p.Model
	leaks := slices.ContainsFunc(m.Links, func(l network.Link) bool { return l.LeakArea+l.LeakExpansion > 0 })
	emits := slices.ContainsFunc(m.Nodes, func(n network.Node) bool { return n.Emitter > 0 })
	return !leaks && !emits && !m.Outflow.PressureDriven && len(m.Controls) == 0
}

type ceilingWalk struct {
	*Problem
	largest *network.Solver
	// sized has the problem's pipes by their links, and touching the links at each node.
	sized           map[int]Pipe
	touching        [][]int
	bridge, reached []bool
	ceiling         []float64
}

// findBridges marks the links that are left once the loop of each chord of a spanning tree is struck out.
func (w *ceilingWalk) findBridges(sources []int) {
	m := w.Model
	depth, above := slices.Repeat([]int{-1}, len(m.Nodes)), slices.Repeat([]int{-1}, len(m.Nodes))
	for _, i := range sources {
		depth[i] = 0
	}
	for queue := slices.Clone(sources); len(queue) > 0; queue = queue[1:] {
		for _, k := range w.touching[queue[0]] {
			if next := w.other(k, queue[0]); depth[next] < 0 {
				depth[next], above[next], w.bridge[k] = depth[queue[0]]+1, k, true
				queue = append(queue, next)
			}
		}
	}
	for k := range m.Links {
		a, b := m.Links[k].From, m.Links[k].To
		isChord := above[a] != k && above[b] != k
		for isChord && a != b && max(depth[a], depth[b]) > 0 {
			if depth[a] < depth[b] {
				a, b = b, a
			}
			w.bridge[above[a]] = false
			a = w.other(above[a], a)
		}
	}
}

func (w *ceilingWalk) other(link, node int) int {
	return w.Model.Links[link].From + w.Model.Links[link].To - node
}

// boundBlock gives a block its ceilings from those of its entries, and returns the entries of the blocks beyond it.
func (w *ceilingWalk) boundBlock(entries []int) (beyond [][]int) {
	highest := math.Inf(-1)
	for _, i := range entries {
		w.reached[i] = true
		highest = max(highest, w.ceiling[i])
	}
	nodes, hasSized := slices.Clone(entries), false
	for at := 0; at < len(nodes); at++ {
		for _, k := range w.touching[nodes[at]] {
			if w.bridge[k] {
				continue
			}
			_, isSized := w.sized[k]
			hasSized = hasSized || isSized
			if l := &w.Model.Links[k]; l.From == nodes[at] {
				highest += greatestLift(l)
			}
			if next := w.other(k, nodes[at]); !w.reached[next] {
				w.reached[next] = true
				nodes = append(nodes, next)
			}
		}
	}
	gain := w.ceiling[entries[0]] - w.largest.Head(entries[0])
	for _, i := range nodes[len(entries):] {
		w.ceiling[i] = highest
		if !hasSized {
			w.ceiling[i] = w.largest.Head(i) + gain
		}
	}
	for _, i := range nodes {
		for _, k := range w.touching[i] {
			if next := w.other(k, i); w.bridge[k] && !w.reached[next] {
				w.ceiling[next] = w.acrossBridge(k, i, next)
				beyond = append(beyond, []int{next})
			}
		}
	}
	return beyond
}

func (w *ceilingWalk) acrossBridge(k, near, far int) float64 {
	l, head := &w.Model.Links[k], w.largest.Head(far)
	if holdsSetting(w.Model, l, head) {
		return head
	}
	if pipe, isSized := w.sized[k]; isSized && !w.largestLosesLeast(pipe) {
		return w.ceiling[near]
	}
	return head + w.ceiling[near] - w.largest.Head(near)
}

// largestLosesLeast is false where a smaller bore of a smoother material loses less.
func (w *ceilingWalk) largestLosesLeast(pipe Pipe) bool {
	q := math.Abs(w.largest.Flow(pipe.Link))
	loss := func(o Option) float64 { return w.Model.Friction.Loss(1, o.Diameter, o.Roughness, q) }
	least := loss(pipe.Options[len(pipe.Options)-1])
	return !slices.ContainsFunc(pipe.Options, func(o Option) bool { return o.Diameter > 0 && loss(o) < least })
}

// holdsSetting reports whether a link is a pressure-reducing valve, with the head beyond it at its setting.
func holdsSetting(m *network.Model, l *network.Link, headBeyond float64) bool {
	reduces := l.Kind == network.Valve && l.Gear.Valve == design.PRV && !l.Gear.HeldOpen
	return reduces && math.Abs(m.Nodes[l.To].Elevation+l.Gear.Setting-headBeyond) < Slack
}

// greatestLift is the most by which a link can raise the head. A pump's speed, and so its lift, is not known here.
func greatestLift(l *network.Link) float64 {
	if l.Kind == network.Pump || l.Kind == network.Valve && l.Gear.Valve == design.PBV {
		return math.Inf(1)
	}
	return 0
}
