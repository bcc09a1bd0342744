package network

import (
	"fmt"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

func (s *Solver) explainFailure(out Outcome, log *journal) {
	m, after := s.model, ""
	if log.timed && slices.ContainsFunc(s.sources, func(t source) bool { return t.tank != nil }) {
		after = " Tank levels after it are approximate."
	}
	var cycling []string
	first := none
	for i := range s.devices {
		if d := &s.devices[i]; d.switches >= 3 && !d.unheld {
			cycling = append(cycling, m.Links[d.link].ID)
			if first == none {
				first = int(d.link)
			}
		}
	}
	if first != none {
		log.add(s, explain.Error, "cycling", m.Links[first].About(), func() string {
			return fmt.Sprintf("The network has no results, because these links keep switching and find no state "+
				"that suits them all: %s. Move their settings or their controls further apart.%s",
				explain.List(cycling), after)
		})
		return
	}
	about := explain.Subject{Table: "pipes"}
	if s.furthestOut != none {
		about = m.Links[s.furthestOut].About()
	}
	log.add(s, explain.Error, "not-converged", about, func() string {
		return fmt.Sprintf("The network has no results, because it did not balance in %d iterations. "+
			"It is furthest out at %s: check the sizes, roughness and curves there.%s",
			out.Iterations, about.Element, after)
	})
}

// findFurthestOut is the link most to blame for a balance that has failed, or none.
func (s *Solver) findFurthestOut() int {
	var worst *branch
	greatest := -1.0
	for i := range s.branches {
		b := &s.branches[i]
		if residual := s.energyResidual(i); residual > greatest {
			worst, greatest = b, residual
		}
	}
	if worst == nil {
		return none
	}
	// In a chain, the conduit with the greatest loss governs the flow.
	link, greatest := s.conduits[worst.first].link, 0.0
	for i := worst.first; i < worst.end && worst.end-worst.first > 1; i++ {
		loss := math.Abs(s.loss(i, s.startingFlow(s.conduits[i].link)))
		if isFinite(worst.q) {
			loss = math.Abs(s.loss(i, worst.q-s.conduits[i].upstreamDemand))
		}
		if !isFinite(loss) {
			return int(s.conduits[i].link)
		}
		if loss > greatest {
			link, greatest = s.conduits[i].link, loss
		}
	}
	return int(link)
}

// energyResidual is |Hi − Hj − h(Q)| for a branch. It is infinite where the branch's own tangent overflowed, and NaN
// where it has only caught that from another, as every branch does within the step.
func (s *Solver) energyResidual(index int) float64 {
	b := &s.branches[index]
	var h float64
	switch {
	case !isFinite(b.predicted) || !isFinite(b.conductance):
		return math.Inf(1)
	case b.conductance == 0:
		return 0
	case index < s.chains:
		h, _ = s.seriesLoss(b.first, b.end, b.q)
	default:
		h, _ = s.deviceLoss(&s.devices[index-s.chains], b.q)
	}
	return math.Abs(s.rowHead[b.from] - s.rowHead[b.to] - h)
}

// forgetSwitches clears the devices of blame, where they have long been still and the flows have not settled.
func (s *Solver) forgetSwitches(sinceSwitch int) {
	const longStill = 60 // iterations, which is three turns at switching one at a time
	for i := 0; sinceSwitch >= longStill && i < len(s.devices); i++ {
		s.devices[i].switches = 0
	}
}
