package balance

import (
	"math"
	"slices"
)

// Routes that deliver straight into another have no storage between them. So their daily volumes are not enough to
// go by: they must bring the next route's flow at every moment that it runs.

// spell is a part of a route's period in which the same feeders run.
type spell struct {
	hours   float64
	running []*route
}

func (r *route) spells() (spells []spell) {
	const shortestH = 1e-6
	cuts := []float64{0, r.Period.Hours}
	for _, f := range r.feeders {
		for _, hour := range []float64{f.Period.FromH, f.Period.FromH + f.Period.Hours} {
			cuts = append(cuts, min(math.Mod(hour-r.Period.FromH+24, 24), r.Period.Hours))
		}
	}
	slices.Sort(cuts)
	for i, from := range cuts[:len(cuts)-1] {
		s := spell{hours: cuts[i+1] - from}
		if s.hours < shortestH {
			continue
		}
		for _, f := range r.feeders {
			if f.Period.Covers(r.Period.FromH + from + s.hours/2) {
				s.running = append(s.running, f)
			}
		}
		spells = append(spells, s)
	}
	return spells
}

// share is what each feeder without a typed flow must bring in the spell, for a total of so many L/s.
func (s spell) share(lps float64) float64 {
	sharers := 0.0
	for _, f := range s.running {
		if f.input.FlowLPS.Set {
			lps -= f.typedLPS()
		} else {
			sharers++
		}
	}
	return max(lps, 0) / sharers
}

// asks gives a feeder the greatest share that falls to it while both run. It brings that for all of its own hours.
func (r *route) asks(of *route) (need Demand, ok bool) {
	if of.waitsFor(r) {
		return need, false
	}
	spells := slices.DeleteFunc(r.spells(), func(s spell) bool { return !slices.Contains(s.running, of) })
	if len(spells) == 0 {
		// They never meet, which is an error. The feeder is sized as if they did.
		spells = []spell{{r.Period.Hours, r.feeders}}
	}
	for stage, day := range r.Demand {
		for _, s := range spells {
			lps := s.share(day.MaxDay / r.Period.PerDay(1))
			need[stage].MaxDay = max(need[stage].MaxDay, of.Period.PerDay(lps))
			if lps > 0 {
				need[stage].Average += lps * 3.6 * s.hours * day.Average / day.MaxDay
			}
		}
		need[stage].Average = min(need[stage].Average, need[stage].MaxDay)
	}
	whole := term{label: "Maximum day of route " + r.input.ID, formula: "its flow × its hours", demand: r.Demand}
	if of.Period.Hours != r.Period.Hours {
		whole.formula = "its flow × this route's hours"
		whole.demand = Demand{}.Plus(of.Period.Hours/r.Period.Hours, r.Demand)
	}
	of.terms = append(of.terms, whole)
	if len(r.feeders) > 1 {
		of.terms = append(of.terms, term{
			label: "This route's share", demand: need,
			formula: "what routes with typed flows leave, divided among the others that run at the time",
		})
	}
	return need, true
}

// checkFeeders accounts for what the feeders lack and what they have over, and reports a lack.
func (r *route) checkFeeders() {
	unknown := func(f *route) bool { return !f.Known }
	if len(r.feeders) == 0 || !r.Known || slices.ContainsFunc(r.feeders, unknown) {
		return
	}
	var brought, lacking Demand
	for _, f := range r.feeders {
		brought = brought.Plus(1, f.delivered())
	}
	if r.from != nil {
		// The reservoir is sized to give the whole flow.
		brought = brought.Plus(1, r.Demand)
	} else {
		lacking = r.lacking()
	}
	if lacking.greatest() > 0 {
		r.link(Link{From: missing, To: r.place(), Demand: lacking})
		r.reportLack(lacking)
	}
	r.linkSurplus(r.place(), brought.Plus(1, lacking), r.Demand)
}

// lacking is what the route takes and does not get.
func (r *route) lacking() (lacking Demand) {
	for _, s := range r.spells() {
		var brought Demand
		for _, f := range s.running {
			brought = brought.Plus(r.Period.Hours/f.Period.Hours, f.delivered())
		}
		for stage, day := range r.Demand {
			if part := 1 - brought[stage].MaxDay/day.MaxDay; part > tolerance {
				part *= s.hours / r.Period.Hours
				lacking[stage].MaxDay += part * day.MaxDay
				lacking[stage].Average += part * day.Average
			}
		}
	}
	if max(lacking[PumpYear].MaxDay, lacking[MainsYear].MaxDay) == 0 {
		return Demand{}
	}
	return lacking
}

func (r *route) reportLack(lacking Demand) {
	together := 0.0
	for _, f := range r.feeders {
		together += max(f.DesignLPS-f.offtakeLPS, 0)
	}
	stage := worstStage(lacking)
	takes := r.Demand[stage].MaxDay
	gets := takes - lacking[stage].MaxDay
	for _, f := range r.feeders {
		if together < r.DesignLPS*(1-tolerance) {
			f.fail("supply-short",
				"and any beside it bring %s to route %s, which takes %s. Raise the flow, or leave it empty.",
				r.flow(together), r.input.ID, r.flow(r.DesignLPS)).Against(together, r.DesignLPS)
			continue
		}
		f.fail("supply-hours", "runs %s and feeds route %s, which runs %s. With no storage between them, %s gets %s "+
			"of the %s that it takes in a day. Run them at the same hours, or put a service reservoir between them.",
			f.Period.words(), r.input.ID, r.Period.words(), r.input.ID, r.volume(gets), r.volume(takes),
		).Against(gets, takes)
	}
}

// worstStage is the design year that lacks more.
func worstStage(lacking Demand) Stage {
	if lacking[MainsYear].MaxDay > lacking[PumpYear].MaxDay {
		return MainsYear
	}
	return PumpYear
}

func (s *scheme) linkSurplus(at Place, in, out Demand) {
	if over := in.beyond(out); over.greatest() > tolerance*in.greatest() {
		s.link(Link{From: at, To: surplus, Demand: over, Note: "Spills, or is held back at the source"})
	}
}
