package pump

import (
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
)

// Arrangement says how a station is made up. With the catalogue, it is enough to build the station again.
type Arrangement struct {
	Model        string  `json:"model"`
	Duty         int     `json:"duty"`
	InSeries     int     `json:"in_series"`
	Stages       int     `json:"stages"`
	TrimPercent  float64 `json:"trim_percent,omitempty"`
	SpeedPercent float64 `json:"speed_percent,omitempty"`
}

// Arrangement is how the station is made up.
func (s *Station) Arrangement() *Arrangement {
	return &Arrangement{s.Model, s.Duty, s.InSeries, s.Stages, s.TrimPercent, s.SpeedPercent}
}

// Station builds the pumps and their curve, with no duty. It is nil where the catalogue or the designer's terms do not
// allow them.
func (a *Arrangement) Station(d *design.Design, terms *design.PumpChoice) *Station {
	c := &selector{design: d, Need: &Need{
		Duty: int(terms.DutyPumps.Value), Standby: terms.StandbyPumps, Model: terms.PumpModel,
		Adjustment: terms.PumpAdjustment,
	}}
	return c.build(a)
}

func (c *selector) build(a *Arrangement) *Station {
	catalogue := &c.design.Catalogue
	model := design.Find(catalogue.PumpModels, func(m *design.PumpModel) bool { return m.ID == a.Model })
	if model == nil || !c.permits(a, model) {
		return nil
	}
	points := design.Where(catalogue.PumpPoints, func(p *design.PumpPoint) bool { return p.Pump == model.Key })
	curve := Curves(&design.Catalogue{PumpPoints: points})[model.Key]
	if curve == nil {
		return nil
	}
	s := c.assemble(model, curve, a.Duty, a.InSeries, a.Stages)
	switch {
	case a.TrimPercent > 0:
		s = s.trimmed(a.TrimPercent)
	case a.SpeedPercent > 0:
		s = s.slowed(a.SpeedPercent)
	}
	s.MotorEfficiencyPercent = 100 * c.motorEfficiency(s)
	return s
}

func (c *selector) permits(a *Arrangement, model *design.PumpModel) bool {
	within := func(percent, leastRatio float64, how design.Adjustment) bool {
		return percent == 0 || percent >= 100*leastRatio && percent < 100 && c.allows(how)
	}
	fewerStages := a.Stages >= 1 && a.Stages < model.Stages && c.Adjustment != design.Unadjusted
	asTyped := (!c.modelIsTyped() || a.Model == c.Model && a.InSeries == 1) && (c.Duty == 0 || a.Duty == c.Duty)
	return asTyped && a.Duty >= 1 && a.InSeries >= 1 && (a.Stages == model.Stages || fewerStages) &&
		within(a.TrimPercent, minTrimRatio, design.Trimmed) && within(a.SpeedPercent, minSpeedRatio, design.SpeedChanged)
}

// Keep answers a need with pumps that are chosen already, as a network's are once its pipes are sized. The rest of the
// catalogue gives the runners-up. Nothing is chosen where kept is nil, or has no duty point.
func Keep(d *design.Design, need Need, kept *Arrangement) Selection {
	c := newSelector(d, &need)
	return c.keep(kept, c.rankAll())
}

// Check is Keep without the runners-up, which are nearly all of its work.
func Check(d *design.Design, need Need, kept *Arrangement) Selection {
	return newSelector(d, &need).keep(kept, ranking{})
}

func (c *selector) keep(kept *Arrangement, others ranking) Selection {
	// The pumps were trimmed to meet an earlier need exactly, so without this any change at all would fail them.
	const resizingTolerance = 0.02
	c.tolerance = resizingTolerance
	var station *Station
	if kept != nil {
		station = c.build(kept)
	}
	if station != nil && !c.assess(station) {
		station = nil
	}
	return c.selection(station, others)
}

// Alternatives lists the stations that break no limit, in every arrangement, with the cheapest first.
func Alternatives(d *design.Design, need Need) []*Station {
	stations := newSelector(d, &need).rankAll().sound
	slices.SortStableFunc(stations, byMerit)
	return stations
}

// Leeway is how far the heads of a system may move before a station that fills storage breaks a limit. A figure is
// negative where they have to move the other way.
type Leeway struct {
	// RiseM is how far they may rise at the station's least flow, and FallM how far they may fall at its greatest.
	LeastLPS, RiseM    float64
	GreatestLPS, FallM float64
	// SurplusM is how far those of the first condition may fall before the station delivers far too much.
	SurplusM float64
}

// Leeway takes the need that the selection answers, which must have conditions and a chosen station.
func (s *Selection) Leeway(need Need) Leeway {
	// A network's system curves do not move quite evenly, so this part of the operating region is left unused.
	const edge, steps = 0.005, 100
	station, duty := s.Chosen, float64(s.Chosen.Duty)
	curve := station.Curve
	bestLPS := curve.Best().FlowLPS
	leastLPS := max((LeastOfBest+edge)*bestLPS, curve[0].FlowLPS)
	greatestLPS := min((MostOfBest-edge)*bestLPS, curve[len(curve)-1].FlowLPS)
	cavitates := func(c Condition) bool {
		o := Operation{Point: curve.At(greatestLPS), NPSHAvailableM: need.npsh(c.SubmergenceM, greatestLPS, station.Duty)}
		return o.lacksNPSH()
	}
	for greatestLPS > station.Point.FlowLPS && slices.ContainsFunc(need.Conditions, cavitates) {
		greatestLPS -= bestLPS / steps
	}
	spare := func(system SystemCurve, eachLPS float64) float64 {
		return curve.At(eachLPS).HeadM - system.At(eachLPS*duty)
	}
	neededLPS := max(leastLPS, need.FlowLPS/duty)
	l := Leeway{
		LeastLPS: neededLPS * duty, RiseM: spare(s.Systems[0], neededLPS),
		GreatestLPS: greatestLPS * duty, FallM: math.Inf(1), SurplusM: math.Inf(1),
	}
	if surplusLPS := (maxFlowRatio - edge) * need.FlowLPS / duty; surplusLPS < greatestLPS && need.Model == "" {
		l.SurplusM = -spare(s.Systems[0], surplusLPS)
	}
	for _, system := range s.Systems {
		l.RiseM = min(l.RiseM, spare(system, leastLPS))
		l.FallM = min(l.FallM, -spare(system, greatestLPS))
	}
	if station.sound() {
		l.RiseM, l.FallM, l.SurplusM = max(l.RiseM, 0), max(l.FallM, 0), max(l.SurplusM, 0)
	}
	return l
}

// LeastSubmergenceM is the head above their axis that the chosen pumps need for their NPSH, or −Inf if it is not known.
func (s *Selection) LeastSubmergenceM(need Need) float64 {
	least := math.Inf(-1)
	for _, o := range s.Chosen.Operations {
		if o.NPSHM.Set && o.Running == s.Chosen.Duty {
			least = max(least, o.npshNeeded()-need.npsh(0, o.FlowLPS, o.Running))
		}
	}
	return least
}
