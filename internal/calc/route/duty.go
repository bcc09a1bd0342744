package route

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/balance"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
)

// duty is the flow that enters a stage while it runs, in all its pipes, and the volume of an average year.
type duty struct{ lps, yearlyM3 float64 }

// mainsDuty is a stage's duty in the mains' design year.
func (l *layout) mainsDuty(s *stage) duty {
	return duty{lps: l.inflowLPS(s), yearlyM3: l.yearlyM3(s, balance.MainsYear)}
}

// firstPumpsDuty is a stage's duty in the earlier year for which its first pumps are chosen.
func (l *layout) firstPumpsDuty(s *stage) duty {
	return duty{lps: l.inflowLPS(s) - l.growthLPS(), yearlyM3: l.yearlyM3(s, balance.PumpYear)}
}

func (l *layout) inflowLPS(s *stage) float64 { return 1000 * l.points[s.from].q * float64(l.Pipes) }

// growthLPS is how much the flow grows after the first pumps' year. Off-takes do not grow, so it is the same all along.
func (r *designer) growthLPS() float64 { return r.FlowLPS.Value - r.PumpFlowLPS.Value }

// yearlyM3 is what reaches a stage in a year of the route's average days, after the off-takes before it.
func (l *layout) yearlyM3(s *stage, year balance.Stage) float64 {
	drawnUpstream := l.carried.Period.PerDay(l.FlowLPS.Value - l.inflowLPS(s))
	return 365 * (l.carried.Demand[year].Average - drawnUpstream)
}

// lossesAt gives the loss up to each point of a stage, at any flow of its first pumps. Off-takes keep their share.
func (l *layout) lossesAt(s *stage, aged bool, lps float64) []float64 {
	dutyLPS := l.firstPumpsDuty(s).lps
	growth := l.growthLPS() / 1000 / float64(l.Pipes)
	return l.losses(l.sizes, s.from, s.to, aged, func(q float64) float64 { return (q - growth) * lps / dutyLPS })
}

// systemCurve gives the head that a stage needs of its first pumps at any flow, from a water level at their suction.
func (l *layout) systemCurve(s *stage, level float64, aged bool) pump.System {
	return func(lps float64) float64 {
		head, _ := s.startingHead(l.lossesAt(s, aged, lps))
		return head - level
	}
}

// condition is a water level at the pumps' suction, with an age of the pipe.
type condition struct {
	label  string
	levelM float64
	aged   bool
}

// conditions lists those in which a stage's pumps must work. The first is the design condition.
func (l *layout) conditions(s *stage) (conditions []condition) {
	designAge := l.design.Settings.AgedRoughness
	ages := []bool{designAge}
	// A typed roughness has no other age to compare with, and some materials do not age.
	size, q := l.sizes[s.from], l.points[s.from].q
	if !l.route.Roughness.Set && l.slopeWhen(size, q, true) != l.slopeWhen(size, q, false) {
		ages = append(ages, !designAge)
	}
	addLevel := func(label string, levelM float64) {
		for _, aged := range ages {
			age := ", new pipe"
			if aged {
				age = ", aged pipe"
			}
			conditions = append(conditions, condition{label + age, levelM, aged})
		}
	}
	addLevel("Lowest level", s.lowM)
	if s.highM != s.lowM {
		addLevel("Highest level", s.highM)
	}
	return conditions
}

// choosePumps selects a stage's pumps, and raises its working heads to the highest that they give in any condition.
func (l *layout) choosePumps(s *stage) {
	conditions := l.conditions(s)
	s.pumps = new(pump.Select(l.design, l.pumpNeed(s, conditions)))
	if s.pumps.Chosen == nil {
		return
	}
	s.working = slices.Clone(s.grade)
	for _, o := range s.pumps.Chosen.Operations {
		c := conditions[slices.IndexFunc(conditions, func(c condition) bool { return c.label == o.Label })]
		for k, lost := range l.lossesAt(s, c.aged, o.FlowLPS*float64(o.Running)) {
			s.working[k] = max(s.working[k], c.levelM+o.HeadM-lost)
		}
	}
}

func (l *layout) pumpNeed(s *stage, conditions []condition) pump.Need {
	route, duty := l.route, l.firstPumpsDuty(s)
	need := pump.Need{
		FlowLPS: duty.lps, YearlyVolumeM3: duty.yearlyM3, EfficiencyPercent: route.EfficiencyPercent,
		AltitudeM: s.lowM, TemperatureC: route.TemperatureC, SuctionLossM: route.SuctionLossM,
		Duty: int(route.DutyPumps.Value), Standby: route.StandbyPumps,
		Model: route.PumpModel, Adjustment: route.PumpAdjustment,
	}
	// Pumps stand on the floor of their sump, unless those at the source have a typed level.
	axisM := s.lowM - tankDepthM
	if s.inlet == Source {
		axisM = route.PumpLevelM.Or(axisM)
	}
	for _, c := range conditions {
		need.Conditions = append(need.Conditions, pump.Condition{
			Label: c.label, Head: l.systemCurve(s, c.levelM, c.aged), SubmergenceM: c.levelM - axisM,
		})
	}
	return need
}
