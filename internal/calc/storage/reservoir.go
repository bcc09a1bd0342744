package storage

import (
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/headloss"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Transfer is what a route brings to a reservoir, or draws from it, on a day of the pumps' design year.
type Transfer struct {
	Reservoir design.Key
	Draws     bool
	Hours     float64
	Daily
}

// Result is a designed service reservoir. Its volumes are absent if it has no demand.
type Result struct {
	Curve *MassCurve `json:"curve,omitempty"`
	// Filled and Drawn are what routes bring and take on the maximum day of the pumps' design year. Filled is the
	// whole day's volume at an even rate where no route brings it. The run over time follows both.
	Filled      []Window   `json:"filled,omitempty"`
	Drawn       []Window   `json:"drawn,omitempty"`
	BalancingM3 design.Opt `json:"balancing_m3"`
	FireM3      design.Opt `json:"fire_m3"`
	BreakdownM3 design.Opt `json:"breakdown_m3"`
	NeededM3    design.Opt `json:"needed_m3"`
	// CapacityM3 is the one typed, or else the one needed, rounded up.
	CapacityM3 design.Opt `json:"capacity_m3"`
	// FloorNeededM is the lowest floor at which the network, as sized, keeps its least pressures.
	FloorNeededM design.Opt      `json:"floor_needed_m"`
	Working      explain.Working `json:"working,omitempty"`
}

// Design works out every service reservoir, in the design's order.
func Design(d *design.Design, loads []Load, transfers []Transfer, findings *explain.Findings) []Result {
	results := make([]Result, len(loads))
	for i := range loads {
		r, reservoir := &results[i], &d.Reservoirs[i]
		if r.CapacityM3 = reservoir.CapacityM3; loads[i].Unknown == "" {
			r.volume(d, reservoir, &loads[i], design.Where(transfers, func(t *Transfer) bool { return t.Reservoir == reservoir.Key }), findings)
		}
	}
	return results
}

// WithFloors gives a copy of the reservoirs that has the floor levels which the sized network needs.
func WithFloors(d *design.Design, reservoirs []Result, network *distribution.Result) []Result {
	results := slices.Clone(reservoirs)
	for i, f := range network.Floors {
		results[i].Working = slices.Clone(results[i].Working)
		results[i].floor(d, f, network)
	}
	return results
}

func (r *Result) volume(d *design.Design, reservoir *design.ServiceReservoir, l *Load, transfers []Transfer, findings *explain.Findings) {
	w, u, day, brought := &r.Working, d.Settings.Units, l.Pumps, 0.0
	var in, out []Window
	for _, t := range transfers {
		if window := (Window{reservoir.InflowFromH, t.Hours, t.MaxDay}); t.Draws {
			out, day = append(out, window), Daily{day.MaxDay + t.MaxDay, day.Average + t.Average}
		} else if t.MaxDay > 0 {
			in, brought = append(in, window), brought+t.MaxDay
		}
	}
	if day.MaxDay <= 0 {
		return
	}
	w.Add(explain.Fill("Maximum day in #", d.PumpYear()), "zones + typed demands + routes that draw from it",
		explain.Fill("# + # + #", l.Pumps.MaxDay-l.TypedM3, l.TypedM3, day.MaxDay-l.Pumps.MaxDay), day.MaxDay, units.Volume)
	if len(in) == 0 {
		in, brought = []Window{{0, 24, day.MaxDay}}, day.MaxDay
	} else if brought < day.MaxDay*0.999 {
		findings.Add(explain.Error, "supply-short", about(reservoir), "Service reservoir %s gives out %s on the maximum day of %g, and its routes bring %s. Raise their flow or their hours.",
			reservoir.ID, u.Format(units.Volume, day.MaxDay), d.PumpYear(), u.Format(units.Volume, brought)).Against(brought, day.MaxDay)
	}
	for i := range in {
		in[i].VolumeM3 *= day.MaxDay / brought
	}
	r.Filled, r.Drawn = in, slices.Clone(out)
	curve := Balance(in, append(out, l.outflow(d, reservoir, w)...))
	balancing := curve.Explain(w)
	fire := w.Add("Fire reserve", "fire flow × hours × 3.6", explain.Fill("# × # × 3.6", l.FireLPS, reservoir.FireHours), l.FireLPS*reservoir.FireHours*3.6, units.Volume)
	breakdown := w.Add("Breakdown reserve", "average day × hours / 24", explain.Fill("# × # / 24", day.Average, reservoir.BreakdownHours),
		day.Average*reservoir.BreakdownHours/24, units.Volume)
	needed := w.Add("Volume needed", "balancing + fire + breakdown", explain.Fill("# + # + #", balancing, fire, breakdown), balancing+fire+breakdown, units.Volume)
	r.Curve, r.BalancingM3, r.FireM3, r.BreakdownM3, r.NeededM3 = &curve, design.Some(balancing), design.Some(fire), design.Some(breakdown), design.Some(needed)
	if r.CapacityM3 = r.CapacityM3.Else(design.Some(units.RoundUp(needed, 2))); r.CapacityM3.Value < needed*(1-1e-9) {
		findings.Add(explain.Error, "storage-short", about(reservoir), "Service reservoir %s holds %s and needs %s. Enlarge it, or fill it for more hours a day.",
			reservoir.ID, u.Format(units.Volume, r.CapacityM3.Value), u.Format(units.Volume, needed)).Against(r.CapacityM3.Value, needed)
	}
	depth := reservoir.TopLevelM - reservoir.FloorLevelM
	w.Add("Floor area", "capacity / depth", explain.Fill("# / #", r.CapacityM3.Value, depth), r.CapacityM3.Value/depth, units.Area)
}

// townDay is the shape of an ordinary day, hour by hour, with a peak in the morning and one in the evening.
var townDay = []float64{0.45, 0.4, 0.38, 0.38, 0.45, 0.7, 1.2, 1.6, 1.5, 1.3, 1.15, 1.1, 1.15, 1.1, 1.0, 1.0, 1.1, 1.3, 1.5, 1.45, 1.2, 1.0, 0.75, 0.55}

// outflow spreads the consumers' maximum day over its hours.
func (l *Load) outflow(d *design.Design, reservoir *design.ServiceReservoir, w *explain.Working) []Window {
	const firstSupplyHour = 6
	day := l.Pumps.MaxDay
	if day <= 0 {
		return nil
	}
	source, shape := "a town's usual day, drawn out to the zones' peak hour", []float64(nil)
	if p := design.Find(d.Patterns, func(p *design.Pattern) bool { return p.Key == reservoir.Pattern }); p != nil {
		source, shape = "pattern "+p.ID, firstDay(p, &d.Options)
	}
	if sum(shape) <= 0 {
		if l.SupplyHours < 24 {
			w.Add("Hours of supply", "even flow from 06:00", "", l.SupplyHours, units.Hours)
			return []Window{{firstSupplyHour, l.SupplyHours, day}}
		}
		source, shape = "a town's usual day, drawn out to the zones' peak hour", peaked(l.PeakLPS*86.4/day)
	}
	total := sum(shape)
	w.Add("Peak over the day's mean", source, "", slices.Max(shape)*float64(len(shape))/total, units.Ratio)
	for i := range shape {
		shape[i] *= day / total
	}
	return Steps(shape)
}

// peaked raises the usual day to the power that gives it a ratio of peak to mean.
func peaked(ratio float64) []float64 {
	shape := make([]float64, len(townDay))
	peak := func(power float64) float64 {
		for i, v := range townDay {
			shape[i] = math.Pow(v, power)
		}
		return slices.Max(shape) * 24 / sum(shape)
	}
	const least, most = 1e-9, 300
	power, _ := headloss.Solve(peak, min(max(ratio, peak(least)), peak(most)), least, most)
	peak(power)
	return shape
}

// firstDay gives a pattern's mean in each quarter of an hour, by the clock.
func firstDay(p *design.Pattern, o *design.Options) []float64 {
	if len(p.Multipliers) == 0 || o.PatternStepMin <= 0 {
		return nil
	}
	shape := make([]float64, 96)
	for minute := range 24 * 60 {
		elapsed := math.Mod(float64(minute)+0.5+(24-math.Mod(o.ClockStartH, 24))*60, 24*60) + o.PatternStartH*60
		shape[minute/15] += max(p.Multipliers[int(math.Mod(elapsed/o.PatternStepMin, float64(len(p.Multipliers))))], 0)
	}
	return shape
}

// floor shows the floor level that the network needs, with the junction and the case that set it.
func (r *Result) floor(d *design.Design, f distribution.Floor, network *distribution.Result) {
	if r.FloorNeededM = f.LevelM; f.LevelM.Set {
		r.Working.Add("Floor level that the network needs", "the lowest at which "+d.Nodes[f.Node].ID+" keeps its least pressure, with the pipes as sized ("+network.Cases[f.Case].Label+")",
			"", f.LevelM.Value, units.Head)
	}
}
