package sizing

import (
	"math"
	"slices"
)

// Where sources compete, a feasible design may need pipes that are small on purpose: one that keeps a low reservoir
// from draining the network, or a pump from overrunning another. Repair enlarges a pipe that runs too fast, which there
// only draws more water through it. These searches take no such view of which way a pipe should change.

// searchThrottled moves to a feasible design that construction and repair have missed, if it can find one.
func (s *search) searchThrottled() bool {
	// A network of a few pipes is granted little, and a design that is wrongly failed costs more than a slow save.
	const leastWork, workPerBalance = 1e7, 10
	work := max(s.stageWork(), leastWork)
	designs := 1.0
	for _, pipe := range s.Pipes {
		designs *= float64(len(pipe.Options))
	}
	if designs*workPerBalance*s.newtonWork < work {
		return s.enumerate()
	}
	// The fewer the pipes, the sooner annealing has seen all that it will.
	const mostPerPipePair = 5e4
	work = min(work, max(mostPerPipePair*float64(len(s.Pipes)*len(s.Pipes)), s.stageWork()))
	s.grant(work)
	nearest, least := s.snapshot(), math.Inf(1)
	outlets := s.outlets()
	for attempt := 0; len(outlets) > 1 && attempt < 30*len(outlets) && !s.exhausted(); attempt++ {
		if s.constructThrottled(outlets, attempt) {
			return true
		}
		if breach := s.breach(math.Inf(1)); breach < least {
			nearest, least = s.snapshot(), breach
		}
	}
	s.grant(2 * work)
	s.restore(nearest)
	for !s.exhausted() {
		if s.lessenBreach() || s.repair(noCeiling) {
			return true
		}
		randomSizes(s)
	}
	return false
}

// enumerate tries every design, until one is feasible.
func (s *search) enumerate() bool {
	s.setEach(func(_, _ int) int { return 0 })
	for !s.cancelled() {
		if s.breach(0) == 0 {
			return true
		}
		next := slices.IndexFunc(s.Pipes, func(p Pipe) bool { return s.choice[p.Link] < len(p.Options)-1 })
		if next < 0 {
			break
		}
		for _, pipe := range s.Pipes[:next] {
			s.set(pipe.Link, 0)
		}
		s.set(s.Pipes[next].Link, s.choice[s.Pipes[next].Link]+1)
	}
	return false
}

// outlets lists, for each source that has any, the first sized links on its ways into the network.
func (s *search) outlets() (outlets [][]int) {
	reached := slices.Clone(s.source)
	for source, isSource := range s.source {
		var links []int
		for queue := []int32{int32(source)}; isSource && len(queue) > 0; queue = queue[1:] {
			for _, k := range s.touching[queue[0]] {
				next := s.links[k].other(queue[0])
				if s.links[k].pipe >= 0 {
					links = append(links, int(k))
				} else if !reached[next] {
					reached[next] = true
					queue = append(queue, next)
				}
			}
		}
		if links != nil {
			outlets = append(outlets, links)
		}
	}
	return outlets
}

// constructThrottled constructs a design with some sources' outlets frozen. The first attempts give each source in turn
// the smallest outlets, and the later ones draw sources and sizes at random, the small sizes most often.
func (s *search) constructThrottled(outlets [][]int, attempt int) bool {
	defer clear(s.frozen)
	systematic := attempt < len(outlets)
	for i, links := range outlets {
		throttled := i == attempt%len(outlets) || !systematic && s.random.IntN(3) == 0
		if !throttled {
			continue
		}
		for _, k := range links {
			option := 0
			if u := s.random.Float64(); !systematic {
				option = int(u * u * u * float64(len(s.links[k].sizes)))
			}
			s.set(k, option)
			s.frozen[k] = true
		}
	}
	if systematic {
		return s.construct(middleSizes)
	}
	return s.construct(restarts[s.random.IntN(len(restarts))])
}

// lessenBreach anneals the breach B of the limits, whatever the cost, and reports whether it has brought it to nothing.
// A change of one or two pipes is accepted with the probability min(1, (B / B′)^(1/T)).
func (s *search) lessenBreach() bool {
	const stepsPerPipe, hottest = 150, 0.4
	steps := stepsPerPipe * len(s.Pipes)
	breach := s.breach(math.Inf(1))
	for step := 0; step < steps && breach > 0 && !s.exhausted(); step++ {
		temperature := hottest * (1 - float64(step)/float64(steps))
		threshold := breach * math.Exp(temperature*s.random.ExpFloat64())
		var undo []move
		for range 1 + s.random.IntN(2) {
			k := s.busyLink()
			undo = append(undo, move{link: k, option: s.choice[k]})
			s.set(k, s.otherOption(k))
		}
		for _, b := range s.balances {
			b.save()
		}
		if next := s.breach(threshold); next <= threshold {
			breach = next
			continue
		}
		for _, m := range slices.Backward(undo) {
			s.set(m.link, m.option)
		}
		for _, b := range s.balances {
			b.revert()
		}
	}
	return breach == 0
}

// busyLink draws a sized link, with a bias to those that carry most, since they move the heads most.
func (s *search) busyLink() int {
	flow := s.balances[s.random.IntN(len(s.balances))].flow
	k := s.randomLink()
	for range s.random.IntN(1 + len(s.Pipes)/4) {
		if rival := s.randomLink(); math.Abs(flow[rival]) > math.Abs(flow[k]) {
			k = rival
		}
	}
	return k
}

// otherOption is as often the next size up or down as any size at all.
func (s *search) otherOption(k int) int {
	options := len(s.links[k].sizes)
	if s.random.IntN(2) == 0 {
		return s.random.IntN(options)
	}
	return min(max(s.choice[k]+1-2*s.random.IntN(2), 0), options-1)
}

// breach balances the design, and adds up how far it lies outside its limits, in m. It stops once that is over enough.
func (s *search) breach(enough float64) (total float64) {
	// A pipe that carries twice what it may counts as this much head.
	const overloadM = 20
	for _, b := range s.balances {
		if !b.solve(trialTolerance) {
			return math.Inf(1)
		}
		for node := range b.head {
			total += math.Abs(b.shortfall(node))
		}
		for _, pipe := range s.Pipes {
			if k := pipe.Link; !b.carries(k, s.built[k], b.flow[k]) {
				total += overloadM * (b.overload(s.built[k], b.flow[k]) - b.allowed[k])
			}
		}
		if total > enough {
			break
		}
	}
	return total
}
