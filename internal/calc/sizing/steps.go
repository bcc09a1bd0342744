package sizing

import (
	"context"
	"math"
	"slices"
	"sort"
)

// step is part of a subtree's least cost as a function of the head at its root: the cost holds
// from this head up to the next step's. Below the first step nothing is feasible. Where there are
// only least pressures, the steps are the subtree's Pareto set.
type step struct{ head, cost float64 }

// treeSizer sizes a tree with one size in each link. It keeps its memory between trees.
type treeSizer struct {
	below [][]step
	a, b  []step
	// work counts the steps merged, and gap the most that thinning can have added to the cost.
	work, gap float64
}

// solve returns the way for the link above each node, or nil where nothing is feasible or ctx has ended.
// It thins any subtree that has more than most steps.
func (s *treeSizer) solve(ctx context.Context, t *tree, most int) []way {
	if s.work, s.gap = 0, 0; s.below == nil {
		s.below = make([][]step, len(t.parent))
	}
	for _, node := range t.order {
		s.below[node] = append(s.below[node][:0], step{t.low[node] - rounding, 0})
	}
	for _, node := range slices.Backward(t.order) {
		parent := t.parent[node]
		if parent < 0 {
			continue
		}
		if ctx.Err() != nil {
			return nil
		}
		// A reducing valve takes up any head above its limit, so the cost at the limit holds from there on.
		own := slices.DeleteFunc(s.below[node], func(at step) bool { return at.head > t.limit[node]+rounding/1000 })
		own = s.thin(own, most)
		if s.below[node] = own; t.limit[node] > t.high[node]+rounding {
			own = append(own, step{t.high[node] + rounding, math.Inf(1)})
			s.below[node] = own
		}
		low, high := t.low[parent]-rounding, t.high[parent]+rounding
		s.a = s.a[:0]
		for _, way := range t.ways[node] {
			s.a, s.b = cheaper(s.b[:0], s.a, own, way, low, high), s.a
			s.work += float64(len(s.a) + len(own))
		}
		s.b = together(s.b[:0], s.below[parent], s.a)
		if s.below[parent] = append(s.below[parent][:0], s.b...); len(s.b) == 0 {
			return nil
		}
	}
	return s.choose(t)
}

func (s *treeSizer) choose(t *tree) []way {
	chosen, head := make([]way, len(t.parent)), slices.Clone(t.high)
	for _, node := range t.order {
		if t.parent[node] < 0 {
			continue
		}
		best, steps := math.Inf(1), s.below[node]
		for _, way := range t.ways[node] {
			h := min(head[t.parent[node]]-way.fall, t.limit[node])
			at := sort.Search(len(steps), func(i int) bool { return steps[i].head > h+rounding/1000 })
			if at > 0 && steps[at-1].cost+way.cost < best {
				best, chosen[node], head[node] = steps[at-1].cost+way.cost, way, h
			}
		}
		if math.IsInf(best, 1) {
			return nil
		}
	}
	return chosen
}

// thin lets each step run on over the following ones that are cheaper by less than a tolerance.
func (s *treeSizer) thin(steps []step, most int) []step {
	if len(steps) <= most {
		return steps
	}
	least, greatest := math.Inf(1), 0.0
	for _, at := range steps {
		if at.cost < least {
			least = at.cost
		}
		if at.cost > greatest && at.cost < math.MaxFloat64 {
			greatest = at.cost
		}
	}
	tolerance, kept := (greatest-least)/float64(most), steps[:1]
	for _, at := range steps[1:] {
		if saving := kept[len(kept)-1].cost - at.cost; saving > tolerance || saving < 0 {
			kept = append(kept, at)
		}
	}
	if s.gap += tolerance; len(kept) > jagged*most {
		s.gap = math.Inf(1)
		return coarsen(kept, most)
	}
	return kept
}

// jagged is how many times its share of steps a subtree may keep where greatest pressures make its cost rise and fall.
const jagged = 4

// coarsen gives each run of steps the cost of its dearest, which is safe but has no bound.
func coarsen(steps []step, most int) []step {
	kept := steps[:0]
	for run := range slices.Chunk(steps, len(steps)/most) {
		merged := run[0]
		for _, at := range run {
			merged.cost = max(merged.cost, at.cost)
		}
		kept = append(kept, merged)
	}
	return kept
}

// cheaper appends the lesser of a, and of b seen through a link, for heads from low to high.
func cheaper(out, a, b []step, through way, low, high float64) []step {
	costA, costB, last := math.Inf(1), math.Inf(1), math.Inf(1)
	for i, j := 0, 0; i < len(a) || j < len(b); {
		var head float64
		if j == len(b) || i < len(a) && a[i].head <= b[j].head+through.fall {
			head, costA = a[i].head, a[i].cost
			i++
		} else {
			head, costB = b[j].head+through.fall, b[j].cost+through.cost
			j++
		}
		if head > high {
			break
		}
		cost := costA
		if costB < cost {
			cost = costB
		}
		if cost == last {
			continue
		}
		if last = cost; head < low {
			head = low
		}
		if n := len(out); n > 0 && out[n-1].head == head {
			out[n-1].cost = cost
		} else {
			out = append(out, step{head, cost})
		}
	}
	return out
}

// together appends the sum of a and b.
func together(out, a, b []step) []step {
	costA, costB, last := math.Inf(1), math.Inf(1), math.Inf(1)
	for i, j := 0, 0; i < len(a) || j < len(b); {
		var head float64
		if j == len(b) || i < len(a) && a[i].head <= b[j].head {
			head, costA = a[i].head, a[i].cost
			i++
		} else {
			head, costB = b[j].head, b[j].cost
			j++
		}
		if cost := costA + costB; cost != last {
			if n := len(out); n > 0 && out[n-1].head == head {
				out = out[:n-1]
			}
			out, last = append(out, step{head, cost}), cost
		}
	}
	return out
}
