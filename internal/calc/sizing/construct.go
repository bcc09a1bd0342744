package sizing

const (
	// constructionRounds bounds the rounds, which have no test of convergence and need not settle.
	constructionRounds = 7
	// constructionSteps bounds the Pareto set of each subtree, and so the work of a round.
	constructionSteps = 100
)

// construct is the constructive heuristic, and reports whether its design is feasible. It rests on the
// decomposition of Alperovits and Shamir, "Design of Optimal Water Distribution Systems" (1977): once
// the flows Q are fixed, each size has a known loss, and the sizes can be chosen exactly. Each round is
//
//	Q    = the flows that balance the design x
//	T    = the spanning forest with the greatest Σ|Q|
//	x[k] = ⌊x[k] / 2⌋ for each chord k, a link outside T
//	x[T] = the cheapest sizes that meet the limits when T carries Q
//
// They move the flows along a gradient. Here the shrinking chords push them into T, since one large
// pipe carries water more cheaply than two small ones. The rounds serve the first case alone.
func (s *search) construct(initialise initialiser) bool {
	initialise(s)
	first := s.balances[0]
	for range constructionRounds {
		if !first.solve(trialTolerance) {
			return false
		}
		f := s.spanningForest(first)
		s.halveChords(f)
		s.resizeForest(first, f, s.anySize, constructionSteps)
	}
	// The other cases may only enlarge pipes, or each would undo the one before.
	for _, b := range s.balances[1:] {
		if b.solve(trialTolerance) && !b.feasible() {
			s.resizeForest(b, s.spanningForest(b), s.noSmaller, constructionSteps)
		}
	}
	return s.repair(noCeiling)
}

func (s *search) halveChords(f *forest) {
	for _, k := range f.chords {
		if s.links[k].pipe >= 0 && !s.frozen[k] {
			s.set(int(k), s.choice[k]/2)
		}
	}
}

func (s *search) anySize(k int) (least, greatest int) {
	if s.frozen[k] {
		return s.choice[k], s.choice[k]
	}
	return 0, len(s.links[k].sizes) - 1
}

func (s *search) noSmaller(k int) (least, greatest int) {
	_, greatest = s.anySize(k)
	return s.choice[k], greatest
}

// resizeForest fixes a balance's flows, and sizes a spanning forest for them. The true flows then
// differ a little, so the design has to be balanced and repaired.
func (s *search) resizeForest(b *balance, f *forest, options optionRange, maxSteps int) {
	const workPerLink, stepsPerUnitOfWork = 10, 2
	t := s.fixFlows(b, f, options)
	// Ignoring the chords can leave their far ends short, and serving them can cost more than a repair. Both are tried.
	if s.random.IntN(2) == 0 {
		s.requireChordHeads(b, f, t)
	}
	t.tightenBounds(true)
	ways := s.sizer.solve(s.ctx, t, maxSteps)
	s.work += s.sizer.work/stepsPerUnitOfWork + workPerLink*float64(len(s.links))
	if ways != nil {
		s.eachSized(f, func(node int32, _ *link) { s.set(int(f.above[node]), ways[node].option) })
	}
}

// requireChordHeads raises the least head at each chord's upstream end to what drives its flow:
// the least head downstream, and the chord's loss.
func (s *search) requireChordHeads(b *balance, f *forest, t *tree) {
	for _, k := range f.chords {
		l := &s.links[k]
		upstream, downstream, q := l.from, l.to, b.flow[k]
		if q < 0 {
			upstream, downstream, q = downstream, upstream, -q
		}
		if l.sizes != nil && !s.source[upstream] {
			t.low[upstream] = max(t.low[upstream], b.minHead[downstream]+s.built[k].drop(q))
		}
	}
}
