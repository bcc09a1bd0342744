package sizing

import (
	"math"
	"slices"
)

// solveBranched sizes a network without loops, for each loading alone. No design for all of them can be
// cheaper than one for a single one, so the first that the solver confirms under all is the least.
// Where there is none, the result is neither feasible nor exact.
func (s *search) solveBranched() Result {
	const maxCasesTried = 4
	for _, b := range s.balances[:min(len(s.balances), maxCasesTried)] {
		f := s.spanningForest(b)
		if len(f.chords) > 0 {
			break
		}
		t := s.fixFlows(b, f, s.anySize)
		if !t.tightenBounds(false) {
			break
		}
		var r Result
		if s.Split {
			r = s.sizeSplit(t, f)
		} else {
			r = s.sizeWhole(t, f)
		}
		if r.Choices != nil && s.confirms(r.Choices) {
			r.Exact = r.Exact && s.keepsFlows(b, r.Choices) && !s.mayOpen(b)
			r.Binding = slices.Repeat([]int{b.index}, len(s.Pipes))
			r.Feasible = true
			return r
		}
	}
	return Result{}
}

// keepsFlows reports whether a design leaves the flows as they were with the largest pipes, which
// emitters and pressure-driven demands do not.
func (s *search) keepsFlows(b *balance, choices []Choice) bool {
	if s.plain {
		return true
	}
	const flowRounding = 1e-7
	solver := b.Load(s.Lay(choices).Model)
	solver.Balance()
	return !slices.ContainsFunc(s.Pipes, func(p Pipe) bool {
		return !p.Parallel && math.Abs(solver.Flow(p.Link)-b.flow[p.Link]) > flowRounding
	})
}

// mayOpen reports whether other sizes could open a link that the largest pipes leave shut, such as the check valve
// of a lower source. The network would then be no tree.
func (s *search) mayOpen(b *balance) bool {
	for k := range s.links {
		l := &s.Model.Links[k]
		atTank := s.Model.Nodes[l.From].Tank != nil || s.Model.Nodes[l.To].Tank != nil
		if !b.live[k] && (!l.Closed && (s.links[k].oneWay || atTank) || len(s.Model.Controls) > 0) {
			return true
		}
	}
	return false
}

// eachSized visits the links of a forest that are being sized.
func (s *search) eachSized(f *forest, visit func(node int32, l *link)) {
	for _, node := range f.order {
		if k := f.above[node]; k >= 0 && s.links[k].pipe >= 0 {
			visit(node, &s.links[k])
		}
	}
}

func (s *search) sizeWhole(t *tree, f *forest) Result {
	const stepsInAll, minSteps = 4_000_000, 100
	var sizer treeSizer
	ways := sizer.solve(s.ctx, t, max(stepsInAll/max(len(t.order), 1), minSteps))
	if ways == nil {
		return Result{}
	}
	r := Result{Choices: make([]Choice, len(s.Pipes))}
	if !math.IsInf(sizer.gap, 1) {
		r.Exact, r.Gap = true, sizer.gap
	}
	s.eachSized(f, func(node int32, l *link) { r.Choices[l.pipe].First = ways[node].option })
	return r
}

// sizeSplit branches and bounds on parallel pipes, which run the whole length of a link or not at all.
func (s *search) sizeSplit(t *tree, f *forest) Result {
	r, best := Result{Exact: true}, math.Inf(1)
	left := max(2_000_000/len(t.order)/50, 20)
	var branch func()
	branch = func() {
		left--
		if left < 0 && r.Choices != nil {
			r.Exact = false
			return
		}
		mixes, cost := t.solveSplit(s.ctx)
		if cost >= best {
			return
		}
		choices, divided := make([]Choice, len(s.Pipes)), int32(-1)
		s.eachSized(f, func(node int32, l *link) {
			m := mixes[node]
			choices[l.pipe] = m.choice(l.to == node)
			if m.share > 0 && s.Pipes[l.pipe].Parallel && divided < 0 {
				divided = node
			}
		})
		if divided < 0 {
			r.Choices, best = choices, cost
			return
		}
		ways, m := t.ways[divided], mixes[divided]
		cut := slices.IndexFunc(ways, func(c way) bool { return c.option > min(m.near.option, m.far.option) })
		for _, part := range [][]way{ways[cut:], ways[:cut]} {
			t.ways[divided] = part
			branch()
		}
		t.ways[divided] = ways
	}
	branch()
	return r
}

// choice puts the part that falls less nearer the source, which keeps the pressure up at the joint.
func (m mix) choice(fedAtFirstNode bool) Choice {
	switch {
	case m.share == 0:
		return Choice{First: m.near.option}
	case fedAtFirstNode:
		return Choice{m.near.option, m.far.option, m.share}
	}
	return Choice{m.far.option, m.near.option, 1 - m.share}
}
