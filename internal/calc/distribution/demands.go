package distribution

import (
	"math"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/units"
)

// totalDemand is all that a model's consumers draw, by the pattern that it follows. Inflows are left out.
type totalDemand struct {
	model *network.Model
	// byPattern is in m³/s, and is indexed as the model's patterns are referred to.
	byPattern []float64
}

func totalDemandOf(m *network.Model) totalDemand {
	t := totalDemand{m, make([]float64, len(m.Patterns)+1)}
	for i := range m.Nodes {
		if n := &m.Nodes[i]; n.Kind == design.Junction {
			t.byPattern[n.Pattern] += max(n.Demand, 0)
		}
	}
	for _, extra := range m.Demands {
		t.byPattern[extra.Pattern] += max(extra.Flow, 0)
	}
	return t
}

// demandAt is the total demand, in m³/s, from a time until the next pattern step.
type demandAt struct {
	timeS int
	flow  float64
}

// until gives the total at the start and at each later pattern step up to a time, or up to where it repeats.
func (t totalDemand) until(endS int) (totals []demandAt) {
	times := t.model.Times
	first, cycle := times.PatternStart/times.PatternStep, t.cycle()
	for period := first; period < first+cycle; period++ {
		at := demandAt{max(period*times.PatternStep-times.PatternStart, 0), t.byPattern[0]}
		if at.timeS > endS {
			break
		}
		for i, multipliers := range t.model.Patterns {
			if len(multipliers) == 0 {
				at.flow += t.byPattern[i+1]
			} else {
				at.flow += t.byPattern[i+1] * multipliers[period%len(multipliers)]
			}
		}
		totals = append(totals, at)
	}
	return totals
}

// cycle is the number of pattern steps after which the total repeats, up to a limit.
func (t totalDemand) cycle() int {
	const limit = 200_000
	steps := 1
	for i, multipliers := range t.model.Patterns {
		if n := len(multipliers); t.byPattern[i+1] > 0 && n > 0 {
			a, b := steps, n
			for b != 0 {
				a, b = b, a%b
			}
			steps = min(steps/a*n, limit)
		}
	}
	return steps
}

// hourFor gives the first time in the run at which the demand is nearest a loading: its peak, its least or its mean.
func (t totalDemand) hourFor(loading design.Loading) demandAt {
	totals := t.until(t.model.Times.Duration)
	mean := 0.0
	for _, at := range totals {
		mean += at.flow / float64(len(totals))
	}
	distance := func(at demandAt) float64 {
		switch loading {
		case design.PeakHour:
			return -at.flow
		case design.LeastDemand:
			return at.flow
		default:
			return math.Abs(at.flow - mean)
		}
	}
	best := totals[0]
	for _, at := range totals {
		if distance(at) < distance(best)-1e-12 {
			best = at
		}
	}
	return best
}

// checkPeakIsReached says so where the typed demands reach their peak only after the run has ended.
func checkPeakIsReached(typed *network.Model, runS int, findings *explain.Findings) {
	const tolerance = 0.01
	var inRun, ever demandAt
	for _, at := range totalDemandOf(typed).until(math.MaxInt) {
		if at.flow > ever.flow {
			ever = at
		}
		if at.timeS <= runS {
			inRun = ever
		}
	}
	if ever.flow <= inRun.flow*(1+tolerance) {
		return
	}
	findings.AddUnchecked("peak-not-reached", explain.Subject{Table: "options"},
		"The demand patterns peak at %s, with %s, but the model is run only to %s and meets at most %s. "+
			"Lengthen its duration, so that the limits are checked at its real peak.",
		network.Clock(ever.timeS), units.Quote(units.Flow, 1000*ever.flow), network.Clock(runS),
		units.Quote(units.Flow, 1000*inRun.flow)).Against(1000*ever.flow, 1000*inRun.flow)
}
