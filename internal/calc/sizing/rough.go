package sizing

import "context"

// Rough sizes a network in a small part of the work of Quick, so that several problems can be compared. It takes the
// cheaper of one constructed design and start, each repaired and searched locally. Where neither can be made feasible,
// it returns start as it is. Its only error is that of ctx.
func Rough(ctx context.Context, p *Problem, start []Choice) (Result, error) {
	g, err := newGraph(ctx, p)
	if err != nil {
		return Result{}, err
	}
	r := Result{Choices: start}
	if len(g.loadings) > 0 && len(p.Pipes) > 0 {
		s := newSearch(g, 0, 0)
		hopeless := s.relaxHopelessHeads()
		best := s.warmStart(start)
		s.grantRepair(ordinaryRepair)
		if s.construct(shortestPathSizes) {
			s.grantStage()
			s.polish()
			if best == nil || s.cost < best.cost {
				best = s.snapshot()
			}
		}
		if best != nil {
			r = s.conclude(best)
			r.Feasible = r.Feasible && !hopeless && !g.unbalanced
		}
	}
	r.Cost = p.Cost(r.Choices)
	return r, ctx.Err()
}
