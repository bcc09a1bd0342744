package sizing

// findFeasible moves to a feasible design. If it finds none, it relaxes the limits until it does, and
// returns false.
func (s *search) findFeasible(start []Choice, optimising bool) bool {
	// An optimisation has seconds to spend, and nothing to spend them on without a feasible design.
	const optimisersExtraWork = 2e7
	work := s.stageWork()
	if optimising {
		work += optimisersExtraWork
	}
	if s.restartUntilFeasible(start, work) {
		return true
	}
	// Where some nodes are beyond any sizes, the rest may still be served.
	hopeless := s.relaxHopelessHeads()
	if hopeless && s.restartUntilFeasible(start, s.stageWork()) {
		return false
	}
	if !s.SkipThrottling && s.sizesCompete() && s.searchThrottled() {
		return !hopeless
	}
	s.relaxUntilFeasible(start)
	return false
}

// sizesCompete is false for a tree under one case, whose repair has no conflict to resolve.
func (s *search) sizesCompete() bool {
	return len(s.balances) > 1 || !s.plain || len(s.spanningForest(s.balances[0]).chords) > 0
}

// restartUntilFeasible is constructFeasible, and then random restarts for an amount of work.
func (s *search) restartUntilFeasible(start []Choice, work float64) bool {
	if s.constructFeasible(start) {
		return true
	}
	s.grant(work)
	for !s.exhausted() {
		if s.construct(randomSizes) || s.construct(randomPathSizes) {
			return true
		}
		s.setEach(func(_, largest int) int { return s.random.IntN(largest + 1) })
		if s.repair(noCeiling) {
			return true
		}
	}
	return false
}

// constructFeasible constructs a feasible design. Where that fails, it goes as far as it must towards
// the start or the largest pipes, if either can be repaired.
func (s *search) constructFeasible(start []Choice) bool {
	var firstFailure *solution
	for _, initialise := range []initialiser{shortestPathSizes, middleSizes} {
		s.grantRepair(criticalRepair)
		if s.construct(initialise) {
			return true
		}
		if firstFailure == nil {
			firstFailure = s.snapshot()
		}
	}
	startRepaired := start != nil && s.repairFrom(start, criticalRepair)
	if !startRepaired && !s.repairFrom(s.Largest(), criticalRepair) {
		return false
	}
	fallback := s.snapshot()
	s.restore(firstFailure)
	s.moveTowards(fallback)
	return true
}

// moveTowards is for a design that repair cannot mend. It lays ever wider districts around the places
// that fail at the sizes of a feasible design, so it ends at that design if at no cheaper one.
func (s *search) moveTowards(fallback *solution) {
	for radius := 1; radius < 2*len(s.links); radius *= 2 {
		failing := s.failingNodes()
		if failing == nil {
			break
		}
		s.copySizesAround(failing, radius, fallback)
		s.grantRepair(ordinaryRepair)
		if s.repair(noCeiling) {
			return
		}
	}
	s.restore(fallback)
}

// copySizesAround takes a design's sizes for the pipes within radius links of some nodes.
func (s *search) copySizesAround(frontier []int32, radius int, from *solution) {
	reached := make([]bool, len(s.source))
	for range radius {
		var next []int32
		for _, node := range frontier {
			for _, k := range s.touching[node] {
				l := &s.links[k]
				if l.pipe >= 0 {
					s.set(int(k), from.choices[l.pipe].First)
				}
				other := l.other(node)
				if !reached[other] {
					reached[other] = true
					next = append(next, other)
				}
			}
		}
		frontier = next
	}
}

// failingNodes lists the nodes that are outside their limits, or at the ends of a pipe that is.
func (s *search) failingNodes() (nodes []int32) {
	for _, b := range s.balances {
		if !b.solve(trialTolerance) {
			return nil
		}
		for node := range b.head {
			if b.shortfall(node) != 0 {
				nodes = append(nodes, int32(node))
			}
		}
		k := b.overloaded()
		if k >= 0 {
			nodes = append(nodes, s.links[k].from, s.links[k].to)
		}
	}
	return nodes
}
