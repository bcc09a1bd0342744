package balance

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// A project says where water is treated by which routes it marks as raw: one that is not marked carries treated water,
// whatever it draws from. A reservoir treats nothing.

func (r *reservoir) rawFillers() []*route {
	return slices.DeleteFunc(slices.Clone(r.fillers), func(f *route) bool { return !f.input.RawWater })
}

func (r *reservoir) raw() bool { return len(r.rawFillers()) > 0 }

// treatment is the note for water that enters a route.
func treatment(isRaw bool, into *route) string {
	if isRaw && !into.input.RawWater {
		return "Taken to be treated here, with no loss, since " + into.input.ID + " is not marked as raw"
	}
	return ""
}

func (s *scheme) checkRawWater() {
	const remedy = "Clear the raw-water mark from the first route that carries treated water."
	for _, r := range s.routes {
		if r.input.RawWater && r.offtakeLPS > 0 {
			f := r.fail("raw-water", "carries raw water, and its off-takes give %s of it to consumers. "+remedy,
				s.flow(r.offtakeLPS))
			demand.AtStake(f, r.Period.PerDay(r.offtakeLPS))
		}
	}
	for _, r := range s.reservoirs {
		if consumers := r.consumers(); r.raw() && len(consumers) > 0 {
			f := s.findings.Add(explain.Error, "raw-water", About(r.input),
				"Service reservoir %s gets raw water from %s, and gives it untreated to %s. "+remedy,
				r.input.ID, names(r.rawFillers()), explain.List(consumers))
			demand.AtStake(f, r.zoneDemand.greatest()+r.unnamedM3+r.Typed.MaxDay)
		}
	}
}

func (r *reservoir) consumers() (list []string) {
	for _, z := range r.served {
		list = append(list, "zone "+r.design.Zones[z].ID)
	}
	for _, id := range r.unnamed {
		list = append(list, "zone "+id)
	}
	draws := func(q typedDemand) bool { return q.lps > 0 }
	if slices.ContainsFunc(r.districts, func(t *district) bool { return slices.ContainsFunc(t.typed, draws) }) {
		list = append(list, "the demands typed in its network")
	}
	return list
}
