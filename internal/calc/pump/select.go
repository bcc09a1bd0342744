package pump

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gradeline/internal/calc/design"
	"gradeline/internal/calc/explain"
	"gradeline/internal/units"
)

const (
	mostDuty, mostInSeries = 6, 3
	mostSurplus            = 1.35
	leastTrim, leastSpeed  = 0.85, 0.7
	shortList              = 5
)

// Selection is the answer to a need.
type Selection struct {
	// FlowLPS, HeadM and NPSHAvailableM are the duty to send to makers.
	FlowLPS        float64       `json:"flow_lps"`
	HeadM          float64       `json:"head_m"`
	NPSHAvailableM float64       `json:"npsh_available_m"`
	Systems        []SystemCurve `json:"systems"`
	// Chosen is nil when nothing fits.
	Chosen    *Station  `json:"chosen,omitempty"`
	RunnersUp []Station `json:"runners_up,omitempty"`
	// Rejected has the cheapest of the pumps that break a limit, and Rejections counts all of them by reason.
	Rejected   []Station `json:"rejected,omitempty"`
	Rejections []Tally   `json:"rejections,omitempty"`
}

// Tally is how many models were rejected for one reason.
type Tally struct {
	Reason string `json:"reason"`
	Models int    `json:"models"`
}

var reasons = map[string]string{
	"small": "too little head or flow", "large": "far too much head or flow", "pump-flow": "too little head or flow", "pump-surplus": "far too much head or flow",
	"pump-region": "outside the operating region", "pump-npsh": "too little NPSH", "pump-motor": "no standard motor is large enough",
}

type chooser struct {
	*Need
	design  *design.Design
	systems []SystemCurve
	headM   float64
}

// Select ranks the catalogue's pumps by life-cycle cost, at the design's prices and over its pumps' design period.
func Select(d *design.Design, need Need) Selection {
	c := chooser{Need: &need, design: d}
	for _, condition := range need.Conditions {
		c.systems = append(c.systems, sample(condition, need.FlowLPS))
	}
	c.headM = c.systems[0].HeadsM[stepsToNeed]
	s := Selection{FlowLPS: need.FlowLPS, HeadM: c.headM, NPSHAvailableM: need.npsh(need.Conditions[0].SubmergenceM, need.FlowLPS, 1), Systems: c.systems}
	curves := Curves(&d.Catalogue)
	ranked, tally := c.rank(curves, 1)
	// Pumps go in series only where no single one gives the head.
	for series := 2; series <= mostInSeries && need.Model == "" && !fits(ranked); series++ {
		if more, counts := c.rank(curves, series); fits(more) {
			ranked, tally = more, counts
		}
	}
	if fits(ranked) || len(ranked) > 0 && need.Model != "" {
		s.Chosen, ranked = ranked[0], ranked[1:]
		c.price(s.Chosen, &s.Chosen.Working)
	}
	for _, other := range ranked {
		if other.Curve, other.Operations = nil, nil; len(other.Faults) == 0 && len(s.RunnersUp) < shortList {
			s.RunnersUp = append(s.RunnersUp, *other)
		} else if len(other.Faults) > 0 && len(s.Rejected) < shortList {
			s.Rejected = append(s.Rejected, *other)
		}
	}
	for _, reason := range slices.Sorted(maps.Keys(tally)) {
		s.Rejections = append(s.Rejections, Tally{reason, tally[reason]})
	}
	return s
}

func fits(ranked []*Station) bool { return len(ranked) > 0 && len(ranked[0].Faults) == 0 }

// better puts sound stations first, then those that at least deliver, and then the cheaper.
func better(a, b *Station) int {
	gravity := func(s *Station) (sum int) {
		for _, f := range s.Faults {
			if sum++; f.Rule == "pump-flow" {
				sum += 10
			}
		}
		return sum
	}
	return cmp.Or(cmp.Compare(gravity(a), gravity(b)), cmp.Compare(a.LifeCycleCost, b.LifeCycleCost))
}

// rank gives the best arrangement of each model, best first.
func (c *chooser) rank(curves map[design.Key]Curve, series int) (ranked []*Station, tally map[string]int) {
	tally = map[string]int{}
	for i := range c.design.Catalogue.PumpModels {
		model := &c.design.Catalogue.PumpModels[i]
		curve := curves[model.Key]
		if curve == nil || c.Model != "" && model.ID != c.Model {
			continue
		}
		options := c.arrangements(model, curve, series)
		switch best := curve.Best(); {
		case len(options) > 0:
			s := slices.MinFunc(options, better)
			if ranked = append(ranked, s); len(s.Faults) > 0 {
				tally[reasons[s.Faults[0].Rule]]++
			}
		case best.HeadM*float64(series) < c.headM || best.FlowLPS*float64(cmp.Or(c.Duty, mostDuty)) < c.FlowLPS:
			tally[reasons["small"]]++
		default:
			tally[reasons["large"]]++
		}
	}
	slices.SortStableFunc(ranked, better)
	return ranked, tally
}

func (c *chooser) arrangements(model *design.PumpModel, curve Curve, series int) (options []*Station) {
	for duty := max(c.Duty, 1); duty <= cmp.Or(c.Duty, mostDuty); duty++ {
		each := c.FlowLPS / float64(duty)
		if ofBest := each / curve.Best().FlowLPS; c.Model == "" && (ofBest < 0.35 || ofBest > 1.4) {
			continue
		}
		// A multistage pump is built with the fewest stages that give the head, down to half of the catalogue's.
		stages := model.Stages
		if full := curve.At(max(each, curve[0].FlowLPS)).HeadM * float64(series); full > c.headM && c.Adjustment != design.Unadjusted {
			stages = max(int(math.Ceil(float64(stages)*c.headM/full)), (stages+1)/2)
		}
		built := Station{
			Model: model.ID, Generic: model.Generic, Duty: duty, Standby: c.Standby, InSeries: series, Stages: stages, SpeedRPM: model.SpeedRPM,
			Curve: curve.scaled(1, float64(series*stages)/float64(model.Stages), 1), model: model,
		}
		for _, s := range c.adjusted(built, each) {
			if c.assess(s) {
				options = append(options, s)
			}
		}
	}
	return options
}

// adjusted returns a station as built, and as trimmed or slowed to pass through its duty.
func (c *chooser) adjusted(built Station, flowLPS float64) []*Station {
	ratio, ok := built.Curve.RatioThrough(flowLPS, c.headM)
	if c.Model == "" && (!ok || ratio > 1.05 || ratio < leastSpeed) {
		return nil
	}
	options := []*Station{&built}
	percent := math.Ceil(ratio*1000) / 10
	if !ok || percent >= 100 {
		return options
	}
	allowed := func(a design.Adjustment) bool {
		return c.Adjustment == a || cmp.Or(c.Adjustment, design.AnyAdjustment) == design.AnyAdjustment
	}
	if trimmed := built; ratio >= leastTrim && allowed(design.Trimmed) {
		trimmed.TrimPercent, trimmed.Curve = percent, built.Curve.Trimmed(percent/100)
		options = append(options, &trimmed)
	}
	if slowed := built; ratio >= leastSpeed && allowed(design.SpeedChanged) {
		slowed.SpeedPercent, slowed.SpeedRPM, slowed.Curve = percent, built.SpeedRPM*percent/100, built.Curve.AtSpeed(percent/100)
		options = append(options, &slowed)
	}
	return options
}

// Report adds the selection's findings. place names the station in a sentence, and tells apart several on one row.
func (s *Selection) Report(about explain.Subject, place, caseID string, u units.System, findings *explain.Findings) {
	if s.Chosen == nil {
		findings.Add(explain.Error, "no-pump", about, "No pump on offer suits %s. Ask makers for %s at %s, with an NPSH available of %s, and add their curves to the catalogue.",
			place, u.Format(units.Flow, s.FlowLPS), u.Format(units.Head, s.HeadM), u.Format(units.Head, s.NPSHAvailableM)).In(caseID)
		return
	}
	for _, f := range s.Chosen.Faults {
		findings.Add(explain.Error, f.Rule, about, "Pump %s at %s %s. Choose another, or leave the choice to the program.", s.Chosen.Model, place, f.Reason).In(caseID)
	}
	if !s.Chosen.Point.NPSHM.Set {
		findings.Add(explain.Warning, "pump-npsh-unknown", about, "Pump %s at %s has no NPSH curve, so its suction is unchecked: %s is available. Add the maker's figures.",
			s.Chosen.Model, place, u.Format(units.Head, s.NPSHAvailableM)).In(caseID)
	}
	last := s.Chosen.Operations[len(s.Chosen.Operations)-1]
	if s.Chosen.Duty > 1 && (last.Running > 1 || last.OfBestPercent > 100*MostOfBest || last.NPSHM.Set && last.NPSHAvailableM < last.npshNeeded()) {
		findings.Add(explain.Warning, "pump-alone", about, "One pump left to run alone at %s goes beyond its operating region or its NPSH. Interlock the pumps, or throttle the one.", place).In(caseID)
	}
}
