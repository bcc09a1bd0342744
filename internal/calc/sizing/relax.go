package sizing

import (
	"math"
	"slices"
)

// relaxUntilFeasible relaxes as few kinds of limit as it can, and moves to a design that meets what is
// left of them. The later stages then keep to the relaxed limits.
func (s *search) relaxUntilFeasible(start []Choice) {
	if s.relaxMinHeads() && s.restartUntilFeasible(start, s.stageWork()) {
		return
	}
	// The greatest pressures give way next: pipes are not choked to do the work of a valve.
	maxHeads := make([][]float64, len(s.balances))
	for i, b := range s.balances {
		maxHeads[i] = b.maxHead
		b.maxHead = slices.Repeat([]float64{math.Inf(1)}, len(b.head))
	}
	hadAny := slices.ContainsFunc(maxHeads, func(heads []float64) bool { return slices.Min(heads) < math.MaxFloat64 })
	if !hadAny || !s.restartUntilFeasible(start, s.stageWork()) {
		s.acceptOverloads()
	}
	// Those that the design meets hold again.
	for i, b := range s.balances {
		for node, maxHead := range maxHeads[i] {
			if b.head[node] <= maxHead {
				b.maxHead[node] = maxHead
			}
		}
	}
}

// eased is the least head for a node that even the largest pipes leave short. It may lose as much again as it lacks
// with them, within bounds. Otherwise every pipe that feeds it would swell for a small part of its shortfall.
func eased(withLargest, minHead float64) float64 {
	const leastMarginM, mostMarginM = 1.0, 10.0
	return withLargest - min(max(minHead-withLargest, leastMarginM), mostMarginM)
}

// relaxHopelessHeads lowers the least heads that are proved out of reach.
func (s *search) relaxHopelessHeads() (relaxed bool) {
	for _, c := range s.loadings {
		if s.cancelled() {
			return false
		}
		for i, ceiling := range s.ceilings(c.solver) {
			if row := s.pattern.Position[i]; ceiling < c.minHead[row]-Slack {
				c.minHead[row] = eased(c.head[row], c.minHead[row])
				relaxed = true
			}
		}
	}
	return relaxed
}

// relaxMinHeads lowers the least heads that even the largest pipes miss.
func (s *search) relaxMinHeads() (relaxed bool) {
	s.setLargest()
	s.solve(finalTolerance)
	for _, b := range s.balances {
		for node, h := range b.head {
			if h < b.minHead[node] {
				b.minHead[node] = eased(h, b.minHead[node])
				relaxed = true
			}
		}
	}
	return relaxed
}

// acceptOverloads allows the overloads that a fresh design cannot be rid of, or else those of the largest pipes.
func (s *search) acceptOverloads() {
	s.grantRepair(criticalRepair)
	s.construct(shortestPathSizes)
	s.relaxFlowLimits()
	s.grantRepair(criticalRepair)
	if s.repair(noCeiling) {
		return
	}
	s.setLargest()
	s.relaxFlowLimits()
	s.constructFeasible(nil)
}

// relaxFlowLimits allows each pipe a little more than the overload that it has in the current design.
func (s *search) relaxFlowLimits() {
	const overloadMargin = 1.02
	if !s.solve(finalTolerance) {
		return
	}
	for _, b := range s.balances {
		for _, pipe := range s.Pipes {
			k := pipe.Link
			b.allowed[k] = 1
			if !b.carries(k, s.built[k], b.flow[k]) {
				b.allowed[k] = overloadMargin * b.overload(s.built[k], b.flow[k])
			}
		}
	}
}
