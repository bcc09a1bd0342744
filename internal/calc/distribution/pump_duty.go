package distribution

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/units"
)

const (
	m3PerHourPerLPS = 3.6
	m3PerDayPerLPS  = 86.4
	secondsPerDay   = 86400
	daysPerYear     = 365
)

// findFillingDuty gives a pump that fills storage its flow, and the volume that it lifts in a year. Unless it is typed,
//
//	Q = (V − Vt) / (n × 3.6 × t)
//
// in L/s, where V is the maximum day of all that lies beyond the pump and Vt what pumps of typed flow beside it lift
// in a day, both in m³. n pumps share the rest, and this one runs for t hours.
func (p *pumping) findFillingDuty(a *autoPump) {
	hours := a.row.Hours
	if a.row.DutyFlowLPS.Set {
		a.dutyLPS = a.Working.Add("Duty flow", "as typed", "", a.row.DutyFlowLPS.Value, units.Flow)
		a.yearlyM3 = a.dutyLPS * m3PerHourPerLPS * hours * daysPerYear
		p.checkTypedDuty(a)
		return
	}
	beyond := reach(p.study.model, a.discharge, crossing{pumps: true, sources: true})
	maxDayM3 := p.dailyM3(beyond, design.MaxDay)
	typedM3, sharers := a.district.typedSupply()
	recirculates := slices.Contains(beyond, a.suction)
	if maxDayM3 <= typedM3 || recirculates {
		a.giveUp(explain.Error, "no-flow",
			"delivers to a tank or reservoir, and no demand beyond it sets its flow. Type its duty flow.")
		return
	}
	a.dutyLPS = (maxDayM3 - typedM3) / (sharers * m3PerHourPerLPS * hours)
	a.Working.Add("Duty flow", "(maximum day beyond it − typed flows beside it) / (pumps that share it × 3.6 × hours)",
		explain.Fill("(# − #) / (# × 3.6 × #)", maxDayM3, typedM3, sharers, hours), a.dutyLPS, units.Flow)
	if factor := p.study.proof.dutyFactor(a.row.Key); factor > 1 {
		a.dutyLPS = a.Working.Add("Duty flow that keeps its storage from running dry", "raised until the run over time holds",
			explain.Fill("# × #", a.dutyLPS, factor), a.dutyLPS*factor, units.Flow)
	}
	untypedShare := 1 - typedM3/maxDayM3
	a.yearlyM3 = daysPerYear * p.dailyM3(beyond, design.AverageDay) * untypedShare / sharers
}

// checkTypedDuty notes where pumps of typed flow are all that feed some tanks, and cannot lift the maximum day in
// their hours. A run would not show it, since nothing there stops them after those hours.
func (p *pumping) checkTypedDuty(a *autoPump) {
	m := p.study.model
	beyond := reach(m, a.discharge, crossing{pumps: true, sources: true})
	lies := make([]bool, len(m.Nodes))
	for _, i := range beyond {
		lies[i] = true
		if m.Nodes[i].Kind == design.Reservoir || m.Nodes[i].Demand < 0 {
			return
		}
	}
	for k := range m.Links {
		typed := func(other *autoPump) bool { return other.link == k && other.row.DutyFlowLPS.Set }
		l := &m.Links[k]
		if enters := lies[l.To] && !lies[l.From]; enters && !l.Closed && !slices.ContainsFunc(a.district.running, typed) {
			return
		}
	}
	brought, _ := a.district.typedSupply()
	needed := p.dailyM3(beyond, design.MaxDay)
	if a.isRunning() && brought < 0.999*needed {
		a.shortDuty = new(explain.Findings).Add(explain.Error, "supply-short", a.about(),
			"Pump %s, with any beside it, lifts %s in its hours, and %s is drawn beyond it on the maximum day. "+
				"Raise its duty flow or its hours, or clear the flow.",
			a.row.ID, units.Quote(units.Volume, brought), units.Quote(units.Volume, needed)).Against(brought, needed)
	}
}

// typedSupply is what the running pumps of typed flow lift in a day, and how many pumps share the rest.
func (d *district) typedSupply() (dailyM3, sharers float64) {
	for _, a := range d.running {
		if a.row.DutyFlowLPS.Set {
			dailyM3 += a.row.DutyFlowLPS.Value * m3PerHourPerLPS * a.row.Hours
		} else {
			sharers++
		}
	}
	return dailyM3, max(sharers, 1)
}

// dailyM3 is what some nodes draw in a day. Typed demands count at their patterns' means.
func (p *pumping) dailyM3(nodes []int, loading design.Loading) (m3 float64) {
	b, m := p.study.builder, p.study.model
	zonesLPS := b.shares.AtNodes(b.design, b.designFlows(), loading)
	furtherM3S := make([]float64, len(m.Nodes))
	for _, further := range m.Demands {
		furtherM3S[further.Node] += further.Flow * meanMultiplier(m, further.Pattern)
	}
	for _, i := range nodes {
		n := &m.Nodes[i]
		drawsAsTyped := n.Kind == design.Junction && !b.shares.Replaces(b.design, i)
		if drawsAsTyped {
			m3 += secondsPerDay * (furtherM3S[i] + n.Demand*meanMultiplier(m, n.Pattern))
		}
		m3 += m3PerDayPerLPS * zonesLPS[i]
	}
	return m3
}

// meanMultiplier takes a pattern's number in a model, which counts from 1 and has 0 for none.
func meanMultiplier(m *network.Model, pattern int) (mean float64) {
	if pattern == 0 || len(m.Patterns[pattern-1]) == 0 {
		return 1
	}
	multipliers := m.Patterns[pattern-1]
	for _, multiplier := range multipliers {
		mean += multiplier / float64(len(multipliers))
	}
	return mean
}
