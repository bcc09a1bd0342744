package cost

import (
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
	"github.com/gradeline-water/gradeline/internal/units"
)

const daysAYear = 365

// Running is what a scheme costs in a year at the end of the pumps' design period, and what that comes to.
// A figure is absent where a part of it is unknown. With an existing system, each is what the design adds to it.
type Running struct {
	YearlyKWh  design.Opt `json:"yearly_kwh"`
	EnergyCost design.Opt `json:"energy_cost"`
	UpkeepCost float64    `json:"upkeep_cost"`
	// CapitalCharge repays the total over the design periods, at the discount rate.
	CapitalCharge float64    `json:"capital_charge"`
	YearlyM3      design.Opt `json:"yearly_m3"`
	// PerPerson is the capital cost over the design population, and PerM3 all of a year's costs over its water.
	PerPerson design.Opt      `json:"per_person"`
	PerM3     design.Opt      `json:"per_m3"`
	Working   explain.Working `json:"working,omitempty"`
	// WholeKWh and WholeM3 take in the existing system as well. They are absent where none is named.
	WholeKWh design.Opt `json:"whole_kwh,omitzero"`
	WholeM3  design.Opt `json:"whole_m3,omitzero"`
}

func (b *biller) running() {
	r, w, d := &b.Running, &b.Running.Working, b.design
	b.energy()
	if b.Total > 0 {
		pipe, pumps := b.office.PipeUpkeepPercent/100, b.office.PumpUpkeepPercent/100
		r.UpkeepCost = w.Add("Maintenance a year", "pipes × their rate + pumps × theirs",
			explain.Fill("# × # + # × #", b.pipes, pipe, b.pumps, pumps), b.pipes*pipe+b.pumps*pumps, units.Money)
		worth := func(label string, years int) float64 {
			return w.Add(label, "(1 − (1 + i)^−n) / i", explain.Fill("(1 − (1 + #)^−#) / #", d.Settings.DiscountPercent/100, float64(years), d.Settings.DiscountPercent/100),
				pump.PresentWorth(d.Settings.DiscountPercent, float64(years)), units.Plain)
		}
		mains, short := worth("Present-worth factor of mains", d.Criteria.MainsPeriodYears), worth("Present-worth factor of pumps", d.Criteria.PumpPeriodYears)
		r.CapitalCharge = w.Add("Capital charge a year", "(total − pumps) / factor of mains + pumps / factor of pumps",
			explain.Fill("(# − #) / # + # / #", b.Total, b.pumps, mains, b.pumps, short), (b.Total-b.pumps)/mains+b.pumps/short, units.Money)
	}
	people := 0.0
	for _, z := range b.Zones {
		if z.Design == nil {
			return
		}
		people += z.Design.Population
	}
	if b.Existing != nil {
		people -= b.Existing.Population
	}
	b.water()
	if len(b.Missing) > 0 {
		return
	}
	if people > 0 && b.Total > 0 {
		r.PerPerson = design.Some(w.Add(explain.Fill("Capital cost for each person in #", d.DesignYear()), "total / population",
			explain.Fill("# / #", b.Total, people), b.Total/people, units.Ratio))
	}
	if yearly := r.CapitalCharge + r.UpkeepCost + r.EnergyCost.Value; r.YearlyM3.Set && r.EnergyCost.Set && yearly > 0 {
		r.PerM3 = design.Some(w.Add("Cost of water", "(capital charge + maintenance + energy) / water supplied",
			explain.Fill("(# + # + #) / #", r.CapitalCharge, r.UpkeepCost, r.EnergyCost.Value, r.YearlyM3.Value), yearly/r.YearlyM3.Value, units.PricePerVolume))
	}
}

// energy leaves the figures absent if any pump's use is unknown.
func (b *biller) energy() {
	r, w, d := &b.Running, &b.Running.Working, b.design
	var chosen, typed float64
	for i := range b.Routes {
		route := &b.Routes[i]
		if route.Kind == design.Pumped && route.Items == nil {
			return
		}
		for _, stage := range route.Stages {
			if stage.Pumps != nil && stage.Pumps.Chosen == nil {
				return
			}
		}
		for _, station := range route.Stations() {
			chosen += station.YearlyKWh
		}
	}
	for i := range d.Pumps {
		switch station, metered := b.Network.Station(i), b.Network.Timeline.UsualEnergy(); {
		case station != nil:
			chosen += station.YearlyKWh
		case d.Pumps[i].Auto() || i >= len(metered):
			return
		default:
			typed += metered[i].DailyKWh
		}
	}
	whole := chosen + daysAYear*typed
	if whole > 0 {
		w.Add("Energy a year", "pumps chosen from the catalogue + 365 × the model's average day for any others",
			explain.Fill("# + 365 × #", chosen, typed), whole, units.Energy)
	}
	r.YearlyKWh = b.addedEnergy(whole)
	kWh, price := r.YearlyKWh.Value, d.Settings.EnergyPricePerKWh
	r.EnergyCost = design.Opt{Value: kWh * price, Set: r.YearlyKWh.Set}
	if kWh != 0 {
		w.Add("Its cost", "energy × price", explain.Fill("# × #", kWh, price), kWh*price, units.Money)
	}
}

// water adds up what is consumed, so that water passing through several routes counts once.
func (b *biller) water() {
	d := b.design
	zones, typed := b.consumption()
	var away, stored float64
	for i := range b.Routes {
		input, lps := &d.Routes[i], b.Routes[i].FlowLPS.Value
		if input.DeliversTo != 0 {
			lps = 0
			for _, o := range d.Offtakes {
				if o.Route == input.Key {
					lps += o.FlowLPS
				}
			}
			if b.Routes[i].Feeds == 0 {
				stored += (b.Routes[i].FlowLPS.Value - lps) * 3.6 * input.Hours
			}
		}
		away += lps * 3.6 * input.Hours
	}
	// With no consumer described, what the routes bring to reservoirs is all that is known.
	if zones+typed == 0 && design.Find(d.Routes, func(r *design.Route) bool { return r.DrawsFrom != 0 }) == nil {
		away += stored
	}
	if day := zones + typed + away; day > 0 {
		label := "Water supplied a year"
		if zones > 0 {
			label = explain.Fill("Water supplied in #", d.PumpYear())
		}
		b.Running.YearlyM3 = b.addedWater(b.Running.Working.Add(label,
			"365 × the average day of (zones + typed demands + what routes deliver elsewhere)", explain.Fill("365 × (# + # + #)", zones, typed, away), daysAYear*day, units.Volume))
	}
}
