package balance

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// traceZones gives each zone's demand to its reservoir, and reports the zones that the mains leave out.
func (s *scheme) traceZones() {
	at := design.Index(s.design.Reservoirs)
	for i := range s.design.Zones {
		z := &s.design.Zones[i]
		l := Link{To: Place{Zone, z.Key, z.ID}, Demand: s.zoneDemand(i), Unknown: s.zones[i].Design == nil}
		if r, named := at[z.Reservoir]; named {
			s.reservoirs[r].serve(i, l)
		} else if !s.drawsAsTyped(z) {
			l.From = s.supplyOf(z, s.zones[i].MaxDayM3())
			s.link(l)
		}
	}
	for _, r := range s.reservoirs {
		r.warnOfUnnamed()
	}
}

func (s *scheme) zoneDemand(i int) (volume Demand) {
	z := s.zones[i]
	if z.Design == nil {
		return volume
	}
	// A forecast that fits the design years fails at commissioning only if it gives nobody then.
	first, _ := demand.ZoneFlows(s.design, &s.design.Zones[i], Commissioning.Year(s.design))
	for stage, f := range []*demand.Flows{Commissioning: &first, PumpYear: z.PumpYear, MainsYear: z.Design} {
		volume[stage] = Daily{1000 * f.MaxDayMLD, 1000 * f.AverageMLD}
	}
	return volume
}

// serve adds a zone that names the reservoir.
func (r *reservoir) serve(zone int, l Link) {
	z := &r.design.Zones[zone]
	r.served = append(r.served, zone)
	if l.Unknown {
		r.noForecast = z.ID
	} else {
		r.zoneDemand = r.zoneDemand.Plus(1, l.Demand)
		r.Day.add(l.Demand[PumpYear].MaxDay, demand.ZoneDay(r.design, z, r.zones[zone].PumpYear))
		r.checkTypedZone(z, r.zones[zone].Design.PeakLPS)
	}
	l.From, l.Raw = r.place(), r.raw()
	r.link(l)
	r.checkReach(zone)
}

// checkTypedZone reports a zone whose junctions draw more than the forecast that stands for them in the balance.
func (r *reservoir) checkTypedZone(z *design.Zone, peakLPS float64) {
	if z.Sharing != design.AsTyped {
		return
	}
	if typedLPS := r.shares.TypedLPS(r.design, z); typedLPS > peakLPS*(1+demand.TypedTolerance) {
		r.findings.AddUnchecked("typed-demand-unsupplied", demand.About(z),
			"The junctions of zone %s draw %s as typed, but service reservoir %s and its routes are sized for its "+
				"forecast, with a peak hour of %s. Make the two agree, or share the zone in proportion to them.",
			z.ID, r.flow(typedLPS), r.input.ID, r.flow(peakLPS)).Against(typedLPS, peakLPS)
	}
}

// drawsAsTyped reports whether a zone's water is in the balance already, as typed demands that need no other supply.
func (s *scheme) drawsAsTyped(z *design.Zone) bool {
	if z.Sharing != design.AsTyped {
		return false
	}
	draws := false
	for _, t := range s.network.ofZone[z.Key] {
		if s.hasMains && len(t.reservoirs) == 0 && !z.SuppliedElsewhere {
			return false
		}
		draws = draws || slices.ContainsFunc(t.typed, func(q typedDemand) bool {
			return q.lps > 0 && s.design.Nodes[q.node].Zone == z.Key
		})
	}
	return draws
}

// supplyOf finds where a zone that names no reservoir gets its water.
func (s *scheme) supplyOf(z *design.Zone, m3 float64) Place {
	var sources []string
	var dependsOn *reservoir
	for _, t := range s.network.ofZone[z.Key] {
		for _, r := range t.reservoirs {
			sources = withOnce(sources, r.input.ID)
			if t.captive() || !z.SuppliedElsewhere {
				r.addUnnamed(z, m3)
			}
		}
		for _, n := range t.sources {
			sources = withOnce(sources, n.ID)
		}
		if t.captive() {
			dependsOn = t.reservoirs[0]
		}
	}
	switch {
	case s.hasMains && dependsOn != nil:
		f := s.findings.Add(explain.Error, "zone-not-supplied", demand.About(z),
			"Zone %s draws on service reservoir %s through the network, but does not name it, so neither the "+
				"reservoir nor its routes are sized for the zone. Name the reservoir in the zone.",
			z.ID, dependsOn.input.ID)
		demand.AtStake(f, m3)
		return missing
	case z.SuppliedElsewhere:
		return elsewhere
	case s.hasMains:
		f := s.findings.Add(explain.Error, "zone-not-supplied", demand.About(z),
			"Zone %s names no service reservoir, so no main, pump or reservoir is sized for it. "+
				"Name the reservoir that serves it, or mark it as supplied from elsewhere.", z.ID)
		demand.AtStake(f, m3)
		return missing
	case len(sources) > 0:
		return Place{Kind: NetworkSource, Name: explain.List(sources)}
	}
	return outside
}

func (r *reservoir) addUnnamed(z *design.Zone, m3 float64) {
	if !slices.Contains(r.unnamed, z.ID) {
		r.unnamed = append(r.unnamed, z.ID)
		r.unnamedM3 += m3
	}
}

// warnOfUnnamed is for a project without mains. With them, each such zone has an error of its own.
func (r *reservoir) warnOfUnnamed() {
	if r.hasMains || len(r.unnamed) == 0 {
		return
	}
	const rule, message = "zone-without-reservoir", "Service reservoir %s feeds the nodes of %s, which no reservoir " +
		"serves, so its volume takes no account of that demand. Name the reservoir in the zone."
	// A typed capacity would pass for a checked one.
	if r.input.CapacityM3.Set && slices.ContainsFunc(r.districts, (*district).captive) {
		f := r.findings.AddUnchecked(rule, About(r.input), message, r.input.ID, explain.List(r.unnamed))
		demand.AtStake(f, r.unnamedM3)
	} else {
		r.findings.Add(explain.Warning, rule, About(r.input), message, r.input.ID, explain.List(r.unnamed))
	}
}
