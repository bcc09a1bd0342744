package sizing

import (
	"context"
	"slices"
)

// Quick sizes a network as a save does: on one goroutine, in an amount of work that depends only
// on the problem. It keeps close to start, which may be nil, unless a fresh design is clearly cheaper.
// Its only error is that of ctx, which it returns soon after ctx ends.
func Quick(ctx context.Context, p *Problem, start []Choice) (Result, error) {
	return minimise(ctx, p, start, nil)
}

// Optimise searches until the effort is spent, unless the least cost can be found exactly. Its
// design costs no more than start, if that is feasible. The end of ctx abandons the search, as it
// does Quick's. To end it early with the best design so far, let the effort be spent.
func Optimise(ctx context.Context, p *Problem, start []Choice, effort Effort) (Result, error) {
	return minimise(ctx, p, start, &effort)
}

// minimise chooses an option x[k] for each pipe k, of length L[k], to
//
//	minimise    C(x) = Σ L[k] · price(x[k])
//	subject to  MinHead ≤ H(x) ≤ MaxHead at every node, and
//	            v(x) ≤ MaxVelocity and h(x)/L ≤ MaxGradient in every sized pipe, in every case,
//
// where the heads H, velocities v and losses h are those of the balanced network. Without loops the
// flows do not depend on x, and dynamic programming finds the optimum. Otherwise a heuristic searches
// for it. effort is nil for a save.
func minimise(ctx context.Context, p *Problem, start []Choice, effort *Effort) (Result, error) {
	g, err := newGraph(ctx, p)
	if err != nil {
		return Result{}, err
	}
	if len(g.loadings) == 0 || len(p.Pipes) == 0 {
		return g.unconstrained(), nil
	}
	s := newSearch(g, 0, 0)
	r := s.solveBranched()
	if !r.Exact {
		searched := s.solveHeuristically(start, effort)
		if !r.Feasible || searched.Feasible && p.Cost(searched.Choices) < p.Cost(r.Choices) {
			r = searched
		}
	}
	// The heuristic works in whole sizes, so a start with split pipes can be cheaper than all that it finds.
	mustBeatStart := effort != nil && start != nil && r.Feasible
	if mustBeatStart && p.Cost(start) < p.Cost(r.Choices) && g.confirms(start) {
		r.Choices = start
	}
	// A cancelled stage reports failure, which must not pass for a finding that nothing is feasible.
	if g.cancelled() {
		return Result{}, ctx.Err()
	}
	r.Cost = p.Cost(r.Choices)
	r.Feasible = r.Feasible && !g.unbalanced
	r.Exact = r.Exact && r.Feasible
	return r, nil
}

// unconstrained answers a problem in which no case bears on the sizes.
func (g *graph) unconstrained() Result {
	r := Result{
		Choices:  make([]Choice, len(g.Pipes)),
		Feasible: !g.unbalanced,
		Exact:    !g.unbalanced,
		Binding:  slices.Repeat([]int{-1}, len(g.Pipes)),
	}
	if g.unbalanced {
		r.Choices = g.Largest()
	}
	r.Cost = g.Cost(r.Choices)
	return r
}

// solveHeuristically runs the stages of the heuristic in order.
func (s *search) solveHeuristically(start []Choice, effort *Effort) Result {
	optimising := effort != nil
	// The effort cannot cut this stage short, since there would be no design to return.
	withinLimits := s.findFeasible(start, optimising)
	s.watchEffort(effort)

	s.grantStage()
	s.polish()
	best := s.multiStart(s.snapshot())
	best = s.iteratedLocalSearch(best)
	warm := s.warmStart(start)
	if warm != nil && prefersWarmStart(warm, best, optimising) {
		best = warm
	}
	if s.cancelled() {
		return Result{}
	}
	if optimising {
		best = s.anneal(best, effort)
	}

	// Nor can it cut the last stages short, since the design would go unconfirmed.
	s.watchEffort(nil)
	r := s.conclude(best)
	r.Feasible = r.Feasible && withinLimits
	return r
}

// conclude has a design confirmed, finds what binds its pipes, and splits them where that is allowed.
func (s *search) conclude(best *solution) Result {
	s.restore(best)
	s.grantStage()
	confirmed := s.confirmOrRepair()
	r := Result{Choices: s.choices(), Feasible: confirmed}
	r.Binding = s.bindingCases()
	if s.Split && confirmed {
		s.grantStage()
		r.Choices = s.splitTails()
	}
	return r
}

// warmStart repairs and polishes an earlier design. It returns nil if that cannot be made feasible.
func (s *search) warmStart(start []Choice) *solution {
	if start == nil || !s.repairFrom(start, ordinaryRepair) {
		return nil
	}
	s.grantStage()
	s.polish()
	return s.snapshot()
}

// minSavingToRedesign is the part of its cost that a save must win to give up the earlier design.
// Without it, any small edit could resize pipes all over the network for a trifle.
const minSavingToRedesign = 0.02

func prefersWarmStart(warm, fresh *solution, optimising bool) bool {
	if optimising {
		return warm.cost < fresh.cost
	}
	return warm.cost*(1-minSavingToRedesign) < fresh.cost
}
