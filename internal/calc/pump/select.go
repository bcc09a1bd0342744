package pump

import (
	"cmp"
	"maps"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
)

const (
	// maxDutyPumps and maxInSeries bound the arrangements that are tried.
	maxDutyPumps, maxInSeries = 6, 3
	// shortList is how many runners-up, and how many rejected pumps, a selection keeps.
	shortList = 5
)

// Selection is the answer to a need.
type Selection struct {
	// FlowLPS, HeadM and NPSHAvailableM are the duty to send to makers.
	FlowLPS        float64       `json:"flow_lps"`
	HeadM          float64       `json:"head_m"`
	NPSHAvailableM float64       `json:"npsh_available_m"`
	Systems        []SystemCurve `json:"systems"`
	// Draws take the place of Systems where consumers set the flow.
	Draws []Draw `json:"draws,omitempty"`
	// AllowanceKW is the input power, standby included, by which to price pumps that are still to be chosen.
	AllowanceKW float64 `json:"allowance_kw,omitempty"`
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

// The reasons for which a model can have no arrangement to assess.
const tooSmall, tooLarge = "too little head or flow", "far too much head or flow"

// reasons words each rule that a station can break, for the tally.
var reasons = map[string]string{
	"pump-flow":    tooSmall,
	"pump-surplus": tooLarge,
	"pump-region":  "outside the operating region",
	"pump-npsh":    "too little NPSH",
	"pump-motor":   "no standard motor is large enough",
}

// selector matches pumps to one need.
type selector struct {
	*Need
	design  *design.Design
	systems []SystemCurve
	// duties are the points that the station's curve must reach, and peakLPS the greatest of their flows.
	duties  []Draw
	peakLPS float64
	// tolerance is the part of a duty's flow or head that a station may lack.
	tolerance float64
}

func newSelector(d *design.Design, need *Need) *selector {
	const roundingError = 1e-6 // so that a pump which just meets its duty is not said to fall short
	c := &selector{Need: need, design: d, duties: need.Draws, tolerance: roundingError}
	for _, condition := range need.Conditions {
		c.systems = append(c.systems, sample(condition, need.FlowLPS))
	}
	if len(c.duties) == 0 {
		c.duties = []Draw{{FlowLPS: need.FlowLPS, HeadM: c.systems[0].HeadsM[stepsToNeed]}}
	}
	for _, duty := range c.duties {
		c.peakLPS = max(c.peakLPS, duty.FlowLPS)
	}
	return c
}

// modelIsTyped is true if the designer has named the pump, which is then assessed however badly it suits.
func (c *selector) modelIsTyped() bool { return c.Model != "" }

// describeNeed writes the need into a selection.
func (c *selector) describeNeed(s *Selection) {
	s.FlowLPS = c.FlowLPS
	s.HeadM = c.duties[0].HeadM
	s.NPSHAvailableM = c.npsh(c.submergence(), c.FlowLPS, 1)
	s.Systems = c.systems
	s.Draws = c.Draws
}

// Select chooses the pumps of least life-cycle cost (Trifunovic, Water transmission), by trying the whole catalogue:
//
//  1. each model is arranged in parallel, with fewer stages, and trimmed or slowed (arrange.go);
//  2. each arrangement is run against the need, and held to its operating region and its NPSH (assess.go);
//  3. it is priced, at the design's prices and over its pumps' design period (price.go).
//
// Pumps go in series only where no single one fits.
func Select(d *design.Design, need Need) Selection {
	c := newSelector(d, &need)
	ranked := c.rankAll()
	typedModelRuns := c.modelIsTyped() && len(ranked.stations) > 0
	if ranked.bestIsSound() || typedModelRuns {
		return c.selection(ranked.stations[0], ranked)
	}
	return c.selection(nil, ranked)
}

func (c *selector) rankAll() ranking {
	curves := Curves(&c.design.Catalogue)
	ranked := c.rank(curves, 1)
	for inSeries := 2; inSeries <= maxInSeries && !c.modelIsTyped() && !ranked.bestIsSound(); inSeries++ {
		series := c.rank(curves, inSeries)
		if series.bestIsSound() {
			ranked = series
		}
	}
	return ranked
}

// selection sets out a choice, which may be nil, beside the other models.
func (c *selector) selection(chosen *Station, ranked ranking) (s Selection) {
	c.describeNeed(&s)
	others := ranked.stations
	if chosen != nil {
		s.Chosen = chosen
		c.explain(chosen)
		others = slices.DeleteFunc(others, func(other *Station) bool { return other.Model == chosen.Model })
	} else {
		s.AllowanceKW = c.allowanceKW()
	}
	s.shortListFrom(others)
	for _, reason := range slices.Sorted(maps.Keys(ranked.rejections)) {
		s.Rejections = append(s.Rejections, Tally{reason, ranked.rejections[reason]})
	}
	return s
}

// allowanceKW is the input power of the hardest duty at the efficiency assumed, with standby pumps in proportion.
func (c *selector) allowanceKW() (kW float64) {
	withStandby := 1 + float64(c.Standby)/float64(max(c.Duty, 1))
	for _, duty := range c.duties {
		kW = max(kW, PowerKW(duty.FlowLPS, duty.HeadM, c.EfficiencyPercent/100)*withStandby)
	}
	return kW
}

// shortListFrom keeps the best few of the stations that were not chosen, without their curves, to keep results small.
func (s *Selection) shortListFrom(others []*Station) {
	for _, other := range others {
		other.Curve = nil
		other.Operations = nil
		list := &s.Rejected
		if other.sound() {
			list = &s.RunnersUp
		}
		if len(*list) < shortList {
			*list = append(*list, *other)
		}
	}
}

// ranking is the best arrangement of each model, best first, and the number of models rejected for each reason.
type ranking struct {
	stations   []*Station
	rejections map[string]int
	// sound has every arrangement that breaks no limit.
	sound []*Station
}

func (r ranking) bestIsSound() bool { return len(r.stations) > 0 && r.stations[0].sound() }

// rank tries every model on offer, with so many pumps in series.
func (c *selector) rank(curves map[design.Key]Curve, inSeries int) ranking {
	r := ranking{rejections: map[string]int{}}
	for i := range c.design.Catalogue.PumpModels {
		model := &c.design.Catalogue.PumpModels[i]
		curve := curves[model.Key]
		onOffer := !c.modelIsTyped() || model.ID == c.Model
		if curve == nil || !onOffer {
			continue
		}
		options := c.arrangements(model, curve, inSeries)
		if len(options) == 0 {
			r.rejections[c.mismatch(curve, inSeries)]++
			continue
		}
		r.sound = append(r.sound, design.Where(options, func(s **Station) bool { return (*s).sound() })...)
		best := slices.MinFunc(options, byMerit)
		r.stations = append(r.stations, best)
		if !best.sound() {
			r.rejections[reasons[best.Faults[0].Rule]]++
		}
	}
	slices.SortStableFunc(r.stations, byMerit)
	return r
}

// mismatch says why a model has no arrangement, from its best-efficiency point.
func (c *selector) mismatch(curve Curve, inSeries int) string {
	best := curve.Best()
	lacksHead := best.HeadM*float64(inSeries) < c.duties[0].HeadM
	lacksFlow := best.FlowLPS*float64(cmp.Or(c.Duty, maxDutyPumps)) < c.peakLPS
	if lacksHead || lacksFlow {
		return tooSmall
	}
	return tooLarge
}

// byMerit puts sound stations first, then those that at least deliver, and among equals the cheaper.
func byMerit(a, b *Station) int {
	return cmp.Or(cmp.Compare(a.penalty(), b.penalty()), cmp.Compare(a.LifeCycleCost, b.LifeCycleCost))
}

// penalty counts a station's faults. Failing to deliver outweighs all the others together.
func (s *Station) penalty() int {
	const forShortDelivery = 10
	penalty := len(s.Faults)
	if s.breaks("pump-flow") {
		penalty += forShortDelivery
	}
	return penalty
}
