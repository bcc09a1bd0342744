package sizing

import (
	"context"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/headloss"
	"github.com/gradeline-water/gradeline/internal/calc/network"
)

// Slack is the breach of a limit, in m or m/s, that is put down to rounding.
const Slack = 5e-5

// confirmOrRepair has the network's solver confirm the design. The search's tabulated losses differ from
// that solver's by about 1 part in 10⁶, so a design on a limit may fail, and is then repaired with the solver.
func (s *search) confirmOrRepair() bool {
	if s.solve(finalTolerance) && s.confirms(s.choices()) {
		return true
	}
	before := s.snapshot()
	for _, b := range s.balances {
		if s.cancelled() {
			return false
		}
		b.useSolver()
	}
	s.grantRepair(criticalRepair)
	if s.repair(noCeiling) && s.confirms(s.choices()) {
		return true
	}
	s.restore(before)
	return false
}

// Holds reports whether a design meets every limit of the problem. It is false once the context has ended.
func (p *Problem) Holds(ctx context.Context, choices []Choice) bool {
	g, err := newGraph(ctx, p)
	return err == nil && !g.unbalanced && g.confirms(choices)
}

// confirms builds a design and holds it against the limits, with the network's solver and nothing of the search's.
func (g *graph) confirms(choices []Choice) bool {
	laid := g.Lay(choices)
	for _, c := range g.loadings {
		if g.cancelled() {
			return false
		}
		solver := c.Load(laid.Model)
		if !solver.Balance().Converged || !g.meetsHeads(c, solver) || !g.meetsFlowLimits(c, laid, solver) {
			return false
		}
	}
	return true
}

func (g *graph) meetsHeads(c *loading, solver *network.Solver) bool {
	for i, row := range g.pattern.Position {
		h := solver.Head(i)
		// A node that is cut off has a head of NaN, and fails any least head.
		tooLow := c.minHead[row] > -math.MaxFloat64 && !(h >= c.minHead[row]-Slack)
		if tooLow || h > c.maxHead[row]+Slack {
			return false
		}
	}
	return true
}

func (g *graph) meetsFlowLimits(c *loading, laid Laid, solver *network.Solver) bool {
	const gradientRounding = 1e-6
	if !c.limitsFlows {
		return true
	}
	carries := func(k int, allowed float64) bool {
		l, q := &laid.Links[k], math.Abs(solver.Flow(k))
		loss := laid.Friction.Loss(l.Length, l.Diameter, l.Roughness, q) + network.MinorLoss(l.MinorLoss, l.Diameter, q)
		return q/headloss.Area(l.Diameter) <= allowed*c.MaxVelocity+Slack &&
			loss <= allowed*c.MaxGradient*l.Length*(1+gradientRounding)
	}
	return !slices.ContainsFunc(g.Pipes, func(p Pipe) bool { return !carries(p.Link, c.allowed[p.Link]) }) &&
		!slices.ContainsFunc(laid.Extras, func(e Extra) bool { return !carries(e.Link, c.allowed[e.Of]) })
}

// bindingCases finds, as far as the work allows, a case that fails when each pipe is one size smaller.
func (s *search) bindingCases() []int {
	cases := slices.Repeat([]int{-1}, len(s.Pipes))
	if len(s.Cases) == 1 {
		return cases
	}
	current := s.snapshot()
	for i, pipe := range s.Pipes {
		k := pipe.Link
		if s.choice[k] == 0 || s.exhausted() {
			continue
		}
		violated, ok := s.try(move{link: k, option: s.choice[k] - 1})
		if ok {
			s.restore(current)
		} else {
			cases[i] = violated.balance.index
		}
	}
	return cases
}
