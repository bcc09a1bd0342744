package hardycross

import (
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// startingFlows satisfy continuity exactly, and keep the designer's assumed flows but for rounding.
func (g *graph) startingFlows(loops []Loop) ([]float64, error) {
	flows := g.sharedFlows()
	for _, l := range loops {
		if !l.Closed() {
			l.add(flows, g.closingFlow(&l, flows))
		}
	}
	for k, p := range g.Pipes {
		flows[k] = p.Assumed.Or(flows[k])
	}
	// All sources are one node here, since they make up whatever the rest lacks.
	joined := newGroups(len(g.Nodes))
	for _, source := range g.sources {
		joined.join(source, g.sources[0])
	}
	forest := &Network{Nodes: g.Nodes, Pipes: slices.Clone(g.Pipes)}
	grow := func(assumed bool) {
		for k, p := range g.Pipes {
			if p.Assumed.Set == assumed && !joined.join(p.From, p.To) {
				forest.Pipes[k].To = p.From // a pipe from a node to itself reaches nothing
			}
		}
	}
	grow(false)
	if err := g.checkAssumed(joined); err != nil {
		return nil, err
	}
	grow(true)
	t := newGraph(forest).fed
	for _, node := range slices.Backward(t.order) {
		if k := t.via[node]; k >= 0 {
			flows[k] += g.leaving(k, node).Sign * g.surplus(node, flows)
		}
	}
	for k, p := range g.Pipes {
		if !g.fed.reaches(p.From) {
			flows[k] = 0
		}
	}
	return flows, nil
}

// surplus is what arrives at a node and is neither drawn nor passed on.
func (g *graph) surplus(node int, flows []float64) float64 {
	surplus := -g.Nodes[node].Demand
	for _, k := range g.pipesAt[node] {
		surplus -= g.leaving(k, node).Sign * flows[k]
	}
	return surplus
}

// sharedFlows guesses as a person would: from the far end back, each node's need is shared among
// the pipes that come from nearer a source, by what each carries for the same loss.
func (g *graph) sharedFlows() []float64 {
	flows := make([]float64, len(g.Pipes))
	for _, node := range slices.Backward(g.fed.order[len(g.sources):]) {
		capacity := func(k int) float64 {
			if g.fed.rank[g.other(k, node)] > g.fed.rank[node] {
				return 0
			}
			return math.Pow(g.Pipes[k].Diameter, 2.5) / math.Sqrt(g.Pipes[k].Length)
		}
		surplus, all := g.surplus(node, flows), 0.0
		for _, k := range g.pipesAt[node] {
			all += capacity(k)
		}
		for _, k := range g.pipesAt[node] {
			flows[k] += g.leaving(k, node).Sign * surplus * capacity(k) / all
		}
	}
	return flows
}

// checkAssumed holds continuity for each group of nodes that pipes with no assumed flow join.
func (g *graph) checkAssumed(joined groups) error {
	const roundingFlow, roundingShare = 2e-5, 1e-3
	surplus, passing := make([]float64, len(g.Nodes)), make([]float64, len(g.Nodes))
	for i, n := range g.Nodes {
		surplus[joined.of(i)] -= n.Demand
	}
	for _, p := range g.Pipes {
		from, to, q := joined.of(p.From), joined.of(p.To), p.Assumed.Value
		surplus[from] -= q
		surplus[to] += q
		passing[from], passing[to] = max(passing[from], math.Abs(q)), max(passing[to], math.Abs(q))
	}
	for _, node := range g.fed.order {
		group := joined.of(node)
		if group == joined.of(g.sources[0]) || math.Abs(surplus[group]) <= roundingFlow+roundingShare*passing[group] {
			continue
		}
		var names []string
		for i, n := range g.Nodes {
			if joined.of(i) == group {
				names = append(names, n.ID)
			}
		}
		than := map[bool]string{true: "more", false: "less"}[surplus[group] > 0]
		return Refuse("The assumed flows do not add up at %s: %s %s arrives than is drawn or passed on. Correct one of them, or leave one empty.",
			explain.List(names), units.Quote(units.Flow, 1000*math.Abs(surplus[group])), than)
	}
	return nil
}
