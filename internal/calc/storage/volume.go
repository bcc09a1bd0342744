package storage

import (
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/balance"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// designer works out one reservoir's volume.
type designer struct {
	*Result
	*balance.Duty
	design    *design.Design
	reservoir *design.ServiceReservoir
	findings  *explain.Findings
}

func (r *designer) volume(m3 float64) string { return units.Quote(units.Volume, m3) }
func (r *designer) hours(h float64) string   { return units.Quote(units.Hours, h) }

func (r *designer) size() {
	w := &r.Working
	out := balance.Daily{MaxDay: r.Zones.MaxDay + r.Typed.MaxDay, Average: r.Zones.Average + r.Typed.Average}
	routes := 0.0
	for _, t := range r.Draws {
		routes += t.MaxDay
		out.Average += t.Average
	}
	out.MaxDay += routes
	if out.MaxDay <= 0 && r.Fire.FlowLPS*r.reservoir.FireHours <= 0 {
		r.checkFire()
		return
	}
	w.Add(explain.Fill("Maximum day in #", r.design.PumpYear()), "zones + typed demands + routes that draw from it",
		explain.Fill("# + # + #", r.Zones.MaxDay, r.Typed.MaxDay, routes), out.MaxDay, units.Volume)
	balancing, detention := 0.0, 0.0
	if out.MaxDay > 0 {
		curve := r.massCurve(out.MaxDay)
		balancing = curve.Explain(w)
		detention = r.detention(&curve, out.MaxDay)
		r.Curve = curve.thinned(slices.Concat(r.Filled, r.Drawn))
	}
	fire := w.Add("Fire reserve", "fire flow × hours × 3.6",
		explain.Fill("# × # × 3.6", r.Fire.FlowLPS, r.reservoir.FireHours),
		r.Fire.FlowLPS*r.reservoir.FireHours*3.6, units.Volume)
	breakdown := w.Add("Breakdown reserve", "average day × hours / 24",
		explain.Fill("# × # / 24", out.Average, r.reservoir.BreakdownHours),
		out.Average*r.reservoir.BreakdownHours/24, units.Volume)
	needed := balancing + fire + breakdown
	parts := explain.Fill("# + # + #", balancing, fire, breakdown)
	if needed < detention {
		w.Add("Balancing and reserves", "balancing + fire + breakdown", parts, needed, units.Volume)
		needed = w.Add("Volume needed", "the least detention, which is more", "", detention, units.Volume)
	} else {
		w.Add("Volume needed", "balancing + fire + breakdown", parts, needed, units.Volume)
	}
	r.BalancingM3, r.FireM3, r.BreakdownM3 = design.Some(balancing), design.Some(fire), design.Some(breakdown)
	r.DetentionM3, r.NeededM3 = design.Some(detention), design.Some(needed)
	r.chooseCapacity()
	r.checkFire()
}

// massCurve is that of the maximum day. What fills the reservoir is turned down, or up, to what leaves it.
func (r *designer) massCurve(maxDayM3 float64) MassCurve {
	brought := 0.0
	for _, t := range r.Fills {
		brought += t.MaxDay
	}
	for _, t := range r.Fills {
		if t.MaxDay > 0 {
			r.Filled = append(r.Filled, Window{t.Period.FromH, t.Period.Hours, t.MaxDay * maxDayM3 / brought})
		}
	}
	if len(r.Filled) == 0 {
		r.Filled = []Window{{0, 24, maxDayM3}}
	}
	for _, t := range r.Draws {
		r.Drawn = append(r.Drawn, Window{t.Period.FromH, t.Period.Hours, t.MaxDay})
	}
	consumed := r.Day.VolumesM3
	if day := r.Zones.MaxDay + r.Typed.MaxDay; len(consumed) > 0 && day > 0 {
		r.Working.Add("Peak over the day's mean", strings.Join(r.Day.Shapes, "; "), "",
			slices.Max(consumed)*float64(len(consumed))/day, units.Ratio)
	}
	return Balance(r.Filled, slices.Concat(r.Drawn, joined(Steps(consumed))))
}

// detention is so many hours of the outflow, at its mean rate while it runs. A short run counts no more than once.
func (r *designer) detention(curve *MassCurve, maxDayM3 float64) float64 {
	least, running := r.design.Criteria.MinDetentionH, 0.0
	for i := 1; i < len(curve.Hours); i++ {
		if curve.OutM3[i] > curve.OutM3[i-1] {
			running += curve.Hours[i] - curve.Hours[i-1]
		}
	}
	running = max(running, min(least, 24))
	if running == 0 {
		return 0
	}
	return r.Working.Add("Least detention", "maximum day / hours of outflow × the criteria's hours",
		explain.Fill("# / # × #", maxDayM3, running, least), maxDayM3/running*least, units.Volume)
}

func (r *designer) chooseCapacity() {
	needed := r.NeededM3.Value
	r.CapacityM3 = r.CapacityM3.Else(design.Some(units.RoundUp(needed, 2)))
	capacity := r.CapacityM3.Value
	if r.reservoir.Existing && !r.reservoir.CapacityM3.Set {
		r.findings.AddUnchecked("capacity-unknown", balance.About(r.reservoir),
			"Service reservoir %s exists, but has no capacity, so it is taken to hold the %s that it needs. "+
				"Type its capacity.", r.reservoir.ID, r.volume(needed)).Against(needed, 0)
	}
	if capacity < needed*(1-1e-9) {
		remedy := "Enlarge it, or fill it for more hours a day."
		if needed == r.DetentionM3.Value {
			remedy = "That is " + r.hours(r.design.Criteria.MinDetentionH) + " of its outflow. Enlarge it."
		}
		r.findings.Add(explain.Error, "storage-short", balance.About(r.reservoir),
			"Service reservoir %s holds %s and needs %s. %s",
			r.reservoir.ID, r.volume(capacity), r.volume(needed), remedy,
		).Against(capacity, needed)
	}
	depth := r.reservoir.TopLevelM - r.reservoir.FloorLevelM
	r.Working.Add("Floor area", "capacity / depth", explain.Fill("# / #", capacity, depth), capacity/depth, units.Area)
}

// checkFire holds the fire that is stored for against the fire that is tried.
func (r *designer) checkFire() {
	about, id := balance.About(r.reservoir), r.reservoir.ID
	switch {
	case r.Fire.Node != "":
		r.checkFireDuration()
	case r.FireM3.Value <= 0:
	case r.Fire.HasNetwork:
		r.findings.AddUnchecked("fire-not-tried", about,
			"Service reservoir %s keeps %s for a fire of %s, but no junction that it feeds is tested for a fire, "+
				"so the pipes may not carry it. Tick “Test a fire here” at a junction, or set its fire reserve to 0 h.",
			id, r.volume(r.FireM3.Value), units.Quote(units.Flow, r.Fire.FlowLPS))
	default:
		r.findings.Add(explain.Note, "fire-without-network", about,
			"Service reservoir %s keeps %s for a fire of %s. It feeds no network in this project, so that flow is not "+
				"tried in any pipe.", id, r.volume(r.FireM3.Value), units.Quote(units.Flow, r.Fire.FlowLPS))
	}
}

func (r *designer) checkFireDuration() {
	kept, lasts := r.reservoir.FireHours, r.design.Criteria.FireDurationH
	if kept >= lasts || r.Fire.NodeLPS <= 0 {
		return
	}
	drawn := r.Fire.NodeLPS * lasts * 3.6
	spare := r.CapacityM3.Value - r.BalancingM3.Value - r.BreakdownM3.Value
	severity, outcome := explain.Error, "It can run dry during the fire."
	if spare >= drawn*(1-1e-9) {
		severity, outcome = explain.Warning, "Its capacity happens to have room for that."
	} else if r.Fire.HasBackup {
		severity, outcome = explain.Warning, "The network's other sources must give the rest."
	}
	r.findings.Add(severity, "fire-reserve-short", balance.About(r.reservoir),
		"Service reservoir %s keeps a fire reserve for %s, but the fire at %s lasts %s and draws %s. %s "+
			"Raise its fire reserve.",
		r.reservoir.ID, r.hours(kept), r.Fire.Node, r.hours(lasts), r.volume(drawn), outcome,
	).Against(kept, lasts)
}
