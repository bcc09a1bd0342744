package distribution

// Sizing knows only heads and velocities, and by those alone it would narrow a main until its pump could not fill the
// tank. So each filling pump adds two cases, in which a fixed flow takes its place. At its greatest lift and its least
// flow, the system may ask no more head than the pump gives there. At its least lift and its greatest flow, the system
// must ask no less. The pump then runs between those flows.

import (
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
	"github.com/gradeline-water/gradeline/internal/calc/sizing"
)

// pumpedProblem is the sizing problem with the limits of the auto pumps, which are measured from some sizes.
func (s *study) pumpedProblem(from Sizes) *sizing.Problem {
	p := s.newPumping()
	if p == nil {
		return s.problem
	}
	problem := *s.problem
	problem.Cases = slices.Clone(problem.Cases)
	t := p.newTrial(s.built(from).Model)
	limiter := liftLimiter{trial: t, from: s.built(from).Model, largest: problem.Lay(problem.Largest()).Model}
	for _, a := range p.pumps {
		if !a.isRunning() {
			continue
		}
		need := t.need(a, worstLevels)
		if a.noDuty == nil {
			a.Selection = new(pump.Check(s.unsized, need, a.chosen.Arrangement))
		}
		if a.station() != nil {
			holdSuction(problem.Cases[:len(s.cases)], a.suction, t.axisLevel(a)+a.Selection.LeastSubmergenceM(need))
		}
		if a.extremes[greatestLift] != nil {
			problem.Cases = append(problem.Cases, limiter.casesOf(a, need)...)
		}
	}
	return &problem
}

// holdSuction raises a node's least head, in the cases that give it one, to what a pump needs for its NPSH.
func holdSuction(cases []sizing.Case, node int, headM float64) {
	for i := range cases {
		if least := cases[i].MinHead[node]; least < headM && !math.IsInf(least, -1) {
			cases[i].MinHead = slices.Clone(cases[i].MinHead)
			cases[i].MinHead[node] = headM
		}
	}
}

// liftLimiter has the network with the sizes from which limits are measured, and with the largest.
type liftLimiter struct {
	*trial
	from, largest *network.Model
}

func (l liftLimiter) casesOf(a *autoPump, need pump.Need) []sizing.Case {
	if a.station() == nil {
		// The duty that stands in for the pump is kept, and so is the head that makes it needless.
		return l.limit(a, greatestLift, a.dutyLPS, math.Inf(1), 0)
	}
	leeway := a.Selection.Leeway(need)
	return slices.Concat(
		l.limit(a, greatestLift, leeway.LeastLPS, leeway.SurplusM, leeway.RiseM),
		l.limit(a, leastLift, leeway.GreatestLPS, leeway.FallM, math.Inf(1)),
	)
}

// limit makes the case in which a pump's lift at a flow may fall or rise by so much, or none if it does not balance.
// Sizing limits heads and not their differences, so the suction and the discharge share that leeway, as they share the
// friction that larger pipes would save.
func (l liftLimiter) limit(a *autoPump, lift extreme, flowLPS, fallM, riseM float64) []sizing.Case {
	const roundingM = 1e-3
	load := l.loadAt(a, lift, flowLPS)
	from, largest := load(l.from), load(l.largest)
	if !from.Balance().Converged || !largest.Balance().Converged {
		return nil
	}
	liftM := from.Head(a.discharge) - from.Head(a.suction)
	saved := func(node int) float64 {
		if !isJunction(l.from, node) {
			return 0
		}
		return math.Abs(from.Head(node)-largest.Head(node)) + roundingM
	}
	total := saved(a.suction) + saved(a.discharge)
	if math.IsNaN(liftM+total) || total == 0 {
		return nil
	}
	if a.isNeedless() {
		riseM = max(-liftM, 0)
	}
	riseM = max(riseM, -total)
	nodes := len(l.study.design.Nodes)
	c := sizing.Case{
		Load: load, MaxVelocity: math.Inf(1), MaxGradient: math.Inf(1),
		MinHead: slices.Repeat([]float64{math.Inf(-1)}, nodes), MaxHead: slices.Repeat([]float64{math.Inf(1)}, nodes),
	}
	allow := func(node int, downM, upM float64) {
		if share := saved(node) / total; share > 0 {
			c.MinHead[node] = from.Head(node) - share*downM - roundingM
			c.MaxHead[node] = from.Head(node) + share*upM + roundingM
		}
	}
	allow(a.discharge, fallM, riseM)
	allow(a.suction, riseM, fallM)
	return []sizing.Case{c}
}

// loadAt loads a model for one extreme of a pump's lift, with a flow in its place and their duty flows in the others'.
func (l liftLimiter) loadAt(a *autoPump, lift extreme, flowLPS float64) func(*network.Model) *network.Solver {
	c, levels := a.extremes[lift], l.levelsFor(a, lift)
	return func(m *network.Model) *network.Solver {
		state := l.fill(m, c, levels)
		state.transfer(a, (flowLPS-a.dutyLPS)/1000)
		return state.Solver
	}
}

func isJunction(m *network.Model, node int) bool { return m.Nodes[node].Kind == design.Junction }
