package pump

import (
	"math"
	"strings"

	"github.com/gradeline-water/gradeline/internal/units"
)

// A pump should run between these fractions of its best-efficiency flow.
const (
	LeastOfBest = 0.7
	MostOfBest  = 1.2
)

// assess runs a station against the need, records the limits that it breaks, and prices it.
// It is false if the station has no duty point in the first condition or draw.
func (c *selector) assess(s *Station) bool {
	run := c.runConditions
	if len(c.Draws) > 0 {
		run = c.runDraws
	}
	if !run(s) {
		return false
	}
	c.price(s)
	return true
}

// runConditions finds the duty point on each system curve (Trifunovic, Water transmission). With n pumps in parallel,
// that is the flow Q of each at which
//
//	pump's head(Q) = system's head(n Q)
func (c *selector) runConditions(s *Station) bool {
	for i, condition := range c.Conditions {
		o, onCurve := c.dutyPoint(s, i, s.Duty)
		switch {
		case onCurve:
			c.record(s, o, LeastOfBest, MostOfBest)
		case i == 0:
			return false
		default:
			s.fault("pump-region", "runs off its curve (%s)", lowered(condition.Label))
		}
	}
	s.Point = s.Operations[0].Point
	c.checkDelivery(s)
	if s.Duty > 1 {
		// A pump left to run alone goes furthest out on its curve, and its motor must bear that.
		alone, onCurve := c.dutyPoint(s, len(c.systems)-1, 1)
		if onCurve {
			s.Operations = append(s.Operations, alone)
		}
	}
	return true
}

// Far more flow than the main was sized for would raise its velocity, its losses and its surge.
const maxFlowRatio = 1.35

// checkDelivery holds the station's flow in the first condition to the flow needed.
func (c *selector) checkDelivery(s *Station) {
	delivered := s.FlowLPS()
	if delivered < c.FlowLPS*(1-c.tolerance) {
		s.fault("pump-flow", "delivers %s of the %s needed", c.flow(delivered), c.flow(c.FlowLPS))
	} else if delivered > maxFlowRatio*c.FlowLPS && !c.modelIsTyped() {
		s.fault("pump-surplus", "delivers %s, over a third more than is needed", c.flow(delivered))
	}
}

// dutyPoint finds where so many of the station's sets run in a condition. It is false if that is off their curve.
func (c *selector) dutyPoint(s *Station, condition, running int) (Operation, bool) {
	system := &c.systems[condition]
	p, crosses := s.Curve.Duty(system.At, running)
	if !crosses || !p.lifts() {
		return Operation{}, false
	}
	return c.operation(s, system.Label, running, p, c.Conditions[condition].SubmergenceM), true
}

// lifts is false at the ends of a curve that have no head or no efficiency, where ρ g Q H / η gives no shaft power.
func (p Point) lifts() bool { return p.EfficiencyPercent > 0 && p.HeadM > 0 }

func (c *selector) operation(s *Station, label string, running int, p Point, submergenceM float64) Operation {
	return Operation{
		Label: label, Running: running, Point: p,
		OfBestPercent:  100 * p.FlowLPS / s.Curve.Best().FlowLPS,
		NPSHAvailableM: c.npsh(submergenceM, p.FlowLPS, s.Duty),
		ShaftKW:        PowerKW(p.FlowLPS, p.HeadM, p.EfficiencyPercent/100) / float64(s.InSeries),
	}
}

// record adds an operation to a station, and holds it to a range of the best-efficiency flow and to its NPSH.
func (c *selector) record(s *Station, o Operation, leastOfBest, mostOfBest float64) {
	const outsideRegion = "runs at %.0f %% of its best-efficiency flow, outside 70 to 120 %% (%s)"
	s.Operations = append(s.Operations, o)
	// The percentage is rounded away from the region, so that a breach never reads as the limit itself.
	if o.OfBestPercent < 100*leastOfBest {
		s.fault("pump-region", outsideRegion, math.Floor(o.OfBestPercent), lowered(o.Label))
	} else if o.OfBestPercent > 100*mostOfBest {
		s.fault("pump-region", outsideRegion, math.Ceil(o.OfBestPercent), lowered(o.Label))
	}
	if o.lacksNPSH() {
		s.fault("pump-npsh", "needs an NPSH of %s with its margin and has %s (%s)",
			c.head(o.npshNeeded()), c.head(o.NPSHAvailableM), lowered(o.Label))
	}
}

func (c *selector) flow(lps float64) string { return units.Quote(units.Flow, lps) }
func (c *selector) head(m float64) string   { return units.Quote(units.Head, m) }

// lowered fits a label into a sentence, and leaves the names in it alone.
func lowered(label string) string {
	first, rest, severalWords := strings.Cut(label, " ")
	if !severalWords {
		return label
	}
	return strings.ToLower(first) + " " + rest
}
