package balance

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// Duty is what passes through a service reservoir on a day of the pumps' design year.
type Duty struct {
	// Known is false where a zone or a route that draws on it has no demand.
	Known bool
	// Zones and Typed are what its own consumers take, and Day is when they take it.
	Zones, Typed Daily
	Day          Day
	// Fills are what its routes can bring, and what comes from outside. Draws are what routes take.
	Fills, Draws []Transfer
	Fire         Fire
}

// Transfer is water that moves at an even rate for a period.
type Transfer struct {
	Period Period
	Daily
}

type reservoir struct {
	*scheme
	Duty
	input            *design.ServiceReservoir
	fillers, drawers []*route

	// served are the positions of the zones that name it, and districts the parts of the network that it feeds.
	served    []int
	districts []*district
	// reach has the nodes that it can feed, once a zone has asked.
	reach map[design.Key]bool
	// unnamed are zones that draw on it through the network, and name no reservoir. unnamedM3 is their maximum day.
	unnamed   []string
	unnamedM3 float64

	zoneDemand Demand
	// noForecast names a zone that has no demand.
	noForecast string
}

// About makes a service reservoir the subject of a finding.
func About(r *design.ServiceReservoir) explain.Subject {
	return explain.Subject{Table: "service_reservoirs", Key: r.Key, Element: r.ID}
}

func (r *reservoir) place() Place       { return Place{Reservoir, r.input.Key, r.input.ID} }
func (r *reservoir) onward() []*route   { return r.drawers }
func (r *reservoir) startH() design.Opt { return design.Some(r.input.InflowFromH) }

// outflow is all that leaves it, once the routes that draw from it are traced.
func (r *reservoir) outflow() Demand {
	out := r.zoneDemand.Plus(1, inEveryStage(r.Typed))
	for _, next := range r.drawers {
		out = out.Plus(1, next.Demand)
	}
	return out
}

func (r *reservoir) asks(of *route) (need Demand, ok bool) {
	if r.noForecast != "" {
		of.fail("no-flow", "cannot be sized until zone %s has a demand.", r.noForecast)
		return need, false
	}
	add := func(label, formula string, more Demand) {
		of.terms = append(of.terms, term{label: label, formula: formula, demand: more})
	}
	add("Maximum day of the reservoir's zones", "from the forecasts", r.zoneDemand)
	add("Demands typed in its network", "on the heaviest day of their patterns", inEveryStage(r.Typed))
	for _, next := range r.drawers {
		if of.waitsFor(next) {
			return need, false
		}
		add("Maximum day of route "+next.input.ID, "its flow × its hours", next.Demand)
	}
	return r.share(of), true
}

// share is a route's part of the outflow: what routes with typed flows leave, divided equally among the rest.
func (r *reservoir) share(of *route) (part Demand) {
	out := r.outflow()
	if len(r.fillers) == 1 {
		return out
	}
	typedM3, sharers := 0.0, 0.0
	for _, f := range r.fillers {
		if f.input.FlowLPS.Set {
			typedM3 += f.Period.PerDay(f.typedLPS())
		} else {
			sharers++
		}
	}
	for stage, day := range out {
		if day.MaxDay > typedM3 {
			part[stage] = Daily{(day.MaxDay - typedM3) / sharers, day.Average * (1 - typedM3/day.MaxDay) / sharers}
		}
	}
	of.terms = append(of.terms, term{
		"This route's share", "(maximum day − routes with typed flows) / routes without", part,
		func(s Stage) string {
			return explain.Fill("(# − #) / #", out[s].MaxDay, min(typedM3, out[s].MaxDay), sharers)
		},
	})
	return part
}

// account fills in the reservoir's duty, and holds what it gets against what it gives.
func (r *reservoir) account() {
	unknown := func(route *route) bool { return !route.Known }
	r.Known = r.noForecast == "" && !slices.ContainsFunc(r.drawers, unknown)
	r.Zones = r.zoneDemand[PumpYear]
	r.Day.coarsen()
	for _, next := range r.drawers {
		r.Draws = append(r.Draws, Transfer{next.Period, next.Demand[PumpYear]})
	}
	var in Demand
	for _, f := range r.fillers {
		in = in.Plus(1, f.delivered())
		r.Fills = append(r.Fills, Transfer{f.Period, f.delivered()[PumpYear]})
	}
	out := r.outflow()
	rest := Link{From: missing, To: r.place(), Demand: out.beyond(in), Unknown: !r.Known}
	isShort := func(stage Stage) bool { return in[stage].MaxDay < out[stage].MaxDay*(1-tolerance) }
	switch {
	case len(r.fillers) > 0 && (!r.Known || slices.ContainsFunc(r.fillers, unknown)):
		return
	case len(r.fillers) > 0 && !isShort(PumpYear) && !isShort(MainsYear):
	case r.input.SuppliedElsewhere:
		r.fillFrom(elsewhere, rest)
	case !r.hasMains:
		rest.Unknown = rest.Unknown || len(r.unnamed) > 0
		r.fillFrom(outside, rest)
		r.warnOfLooseEnds()
	case len(r.fillers) == 0:
		r.link(rest)
		r.reportUnfilled()
	default:
		r.link(rest)
		r.reportShort(in, out, worstStage(rest.Demand))
	}
	r.linkSurplus(r.place(), in, out)
}

func (r *reservoir) fillFrom(boundary Place, rest Link) {
	rest.From, rest.Period, rest.Note = boundary, allDay, "Taken to come evenly through the day"
	r.link(rest)
	r.Fills = append(r.Fills, Transfer{allDay, rest.Demand[PumpYear]})
}

// warnOfLooseEnds is for a project whose routes fill no reservoir, where one may have been meant to fill this.
func (r *reservoir) warnOfLooseEnds() {
	loose := slices.DeleteFunc(slices.Clone(r.routes), func(route *route) bool {
		return route.to != nil || route.drawsOn(r)
	})
	if len(loose) > 0 {
		f := r.findings.AddUnchecked("reservoir-at-boundary", About(r.input),
			"No route fills service reservoir %s, so its supply is not checked. If %s is meant to, choose the "+
				"reservoir as what it delivers to. If not, mark the reservoir as supplied from elsewhere.",
			r.input.ID, loose[0].input.ID)
		demand.AtStake(f, r.outflow().greatest()+r.unnamedM3)
	}
}

// drawsOn reports whether a route takes a reservoir's water, itself or through its feeders. It must not be in a loop.
func (r *route) drawsOn(from *reservoir) bool {
	return r.from == from || slices.ContainsFunc(r.feeders, func(f *route) bool { return f.drawsOn(from) })
}

func (r *reservoir) reportUnfilled() {
	var dependants []string
	for _, z := range r.served {
		dependants = append(dependants, "zone "+r.design.Zones[z].ID)
	}
	for _, next := range r.drawers {
		dependants = append(dependants, "route "+next.input.ID)
	}
	result := ""
	if len(dependants) > 0 {
		result = ", so no water reaches " + explain.List(dependants)
	}
	f := r.findings.Add(explain.Error, "reservoir-not-supplied", About(r.input),
		"No route fills service reservoir %s%s. Let a route deliver to it, or mark it as supplied from elsewhere.",
		r.input.ID, result)
	demand.AtStake(f, r.outflow().greatest()+r.unnamedM3)
}

func (r *reservoir) reportShort(in, out Demand, stage Stage) {
	brought, given := in[stage].MaxDay, out[stage].MaxDay
	r.findings.Add(explain.Error, "supply-short", About(r.input),
		"Service reservoir %s gives out %s on the maximum day of %g, and its routes bring %s. "+
			"Raise the flow or the hours of %s.",
		r.input.ID, r.volume(given), stage.Year(r.design), r.volume(brought), names(r.fillers)).Against(brought, given)
}
