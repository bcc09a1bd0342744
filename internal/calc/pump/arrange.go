package pump

import (
	"cmp"
	"math"

	"github.com/gradeline-water/gradeline/internal/calc/design"
)

// The affinity laws are trusted down to these parts of the catalogue's impeller diameter and speed.
const minTrimRatio, minSpeedRatio = 0.85, 0.7

// A pump that falls short by no more than this is still assessed, so that it is listed with its shortfall.
const nearMissRatio = 1.05

// arrangements assesses the stations that can be built of one model. Pumps in parallel add their flows at one head,
// and stages or pumps in series add their heads at one flow (Trifunovic, Water transmission).
func (c *selector) arrangements(model *design.PumpModel, curve Curve, inSeries int) (options []*Station) {
	// A pump whose share of the flow lies outside these parts of its best-efficiency flow is too far from
	// its operating region for any adjustment to bring it in.
	const minOfBest, maxOfBest = 0.35, 1.4
	for duty := max(c.Duty, 1); duty <= cmp.Or(c.Duty, maxDutyPumps); duty++ {
		ofBest := c.peakLPS / float64(duty) / curve.Best().FlowLPS
		wrongSize := ofBest < minOfBest || ofBest > maxOfBest
		if wrongSize && !c.modelIsTyped() {
			continue
		}
		stages := c.stagesNeeded(model, curve, duty, inSeries)
		if !c.modelIsTyped() && c.plainlyOutOfReach(curve, duty, float64(inSeries*stages)/float64(model.Stages)) {
			continue
		}
		for _, s := range c.adjustments(c.assemble(model, curve, duty, inSeries, stages)) {
			if c.assess(s) {
				options = append(options, s)
			}
		}
	}
	return options
}

// plainlyOutOfReach spares most of the catalogue the search for its affinity ratio. It is true if the pumps miss some
// duty at the greatest ratio, or exceed them all at the least.
func (c *selector) plainlyOutOfReach(curve Curve, duty int, headFactor float64) bool {
	// spare is NaN off the curve.
	spare := func(needed Draw, ratio float64) float64 {
		fullLPS := needed.FlowLPS / float64(duty) / ratio
		if curve[0].FlowLPS > 0 || fullLPS > curve[len(curve)-1].FlowLPS {
			return math.NaN()
		}
		return curve.At(fullLPS).HeadM*headFactor*ratio*ratio - needed.HeadM
	}
	exceedsAll := true
	for _, needed := range c.duties {
		if spare(needed, nearMissRatio) < 0 {
			return true
		}
		exceedsAll = exceedsAll && spare(needed, minSpeedRatio) > 0
	}
	return exceedsAll
}

// assemble builds a station at full size and speed.
func (c *selector) assemble(model *design.PumpModel, curve Curve, duty, inSeries, stages int) *Station {
	headFactor := float64(inSeries*stages) / float64(model.Stages)
	return &Station{
		Model: model.ID, Generic: model.Generic, Duty: duty, Standby: c.Standby, InSeries: inSeries,
		Stages: stages, StagesLeftOut: model.Stages - stages, SpeedRPM: model.SpeedRPM,
		Curve: curve.scaled(1, headFactor, 1), model: model,
	}
}

func (s *Station) trimmed(percent float64) *Station {
	trimmed := *s
	trimmed.TrimPercent = percent
	trimmed.Curve = s.Curve.Trimmed(percent / 100)
	return &trimmed
}

func (s *Station) slowed(percent float64) *Station {
	slowed := *s
	slowed.SpeedPercent = percent
	slowed.SpeedRPM = s.SpeedRPM * percent / 100
	slowed.Curve = s.Curve.AtSpeed(percent / 100)
	return &slowed
}

// stagesNeeded is the fewest stages of a model that give the head of every duty, down to half of the catalogue's.
func (c *selector) stagesNeeded(model *design.PumpModel, curve Curve, duty, inSeries int) int {
	partOfHead := 0.0
	for _, needed := range c.duties {
		eachLPS := max(needed.FlowLPS/float64(duty), curve[0].FlowLPS)
		partOfHead = max(partOfHead, needed.HeadM/(curve.At(eachLPS).HeadM*float64(inSeries)))
	}
	if partOfHead < 1 && c.Adjustment != design.Unadjusted {
		return max(int(math.Ceil(float64(model.Stages)*partOfHead)), (model.Stages+1)/2)
	}
	return model.Stages
}

// adjustments returns a station as built, and as trimmed or slowed to pass through the hardest of its duties.
func (c *selector) adjustments(built *Station) []*Station {
	ratio, found := c.affinityRatio(built)
	outOfReach := !found || ratio > nearMissRatio || ratio < minSpeedRatio
	if outOfReach && !c.modelIsTyped() {
		return nil
	}
	options := []*Station{built}
	percent := math.Ceil(ratio*1000) / 10 // rounded up to a tenth, so that the duty is still met
	if !found || percent >= 100 {
		return options
	}
	if ratio >= minTrimRatio && c.allows(design.Trimmed) {
		options = append(options, built.trimmed(percent))
	}
	if ratio >= minSpeedRatio && c.allows(design.SpeedChanged) {
		options = append(options, built.slowed(percent))
	}
	return options
}

// affinityRatio is the least part r of its speed or diameter at which a station meets every duty. By the affinity laws
//
//	Q ∝ r,  H ∝ r²
//
// so each point of a curve moves along a parabola through the origin. The parabola through a duty (Q, H) meets the full
// curve at some flow Q₁, and r = Q / Q₁. found is false if no duty's parabola meets the curve.
func (c *selector) affinityRatio(s *Station) (ratio float64, found bool) {
	for _, needed := range c.duties {
		eachLPS := needed.FlowLPS / float64(s.Duty)
		through, meets := s.Curve.RatioThrough(eachLPS, needed.HeadM)
		if meets {
			ratio = max(ratio, through)
			found = true
		}
		if len(c.Draws) > 0 { // however little head a draw needs, its flow must stay on the curve
			ratio = max(ratio, eachLPS/s.Curve[len(s.Curve)-1].FlowLPS)
		}
	}
	return ratio, found
}

func (c *selector) allows(a design.Adjustment) bool {
	return c.Adjustment == a || c.Adjustment == design.AnyAdjustment || c.Adjustment == ""
}
