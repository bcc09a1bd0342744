package extension

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// System is an existing system: a revision's inputs, with the pipes and pumps that were chosen for it.
// All of it is taken as built, so an existing system that it names in turn plays no part.
type System struct {
	Design *design.Design
	Sizes  distribution.Sizes
	Pumps  []distribution.AutoPump
}

// Unnamed reports whether a design adds pipes to existing ones, and names no existing system.
func Unnamed(d *design.Design) bool {
	old := func(p design.Pipe) bool { return p.Sizing == design.Existing }
	fresh := func(p design.Pipe) bool { return p.Sizing != design.Existing || p.MayParallel }
	return d.Settings.ExistingRevision == 0 && slices.ContainsFunc(d.Pipes, old) && slices.ContainsFunc(d.Pipes, fresh)
}

// Under gives the system to be worked out under a design's criteria, design year and added cases, and for as many
// hours as that is run. Its works and its customers stay its own.
func (s *System) Under(d *design.Design, runHours float64) *design.Design {
	old := (&distribution.Result{Sizes: s.Sizes, Pumps: s.Pumps}).Laid(s.Design)
	old.Criteria, old.Cases = d.Criteria, d.Cases
	old.Criteria.Preset, old.Criteria.Note = "", ""
	old.Settings.BaseYear = d.Settings.BaseYear
	old.Settings.AgedRoughness, old.Settings.ExistingRevision = d.Settings.AgedRoughness, 0
	takeTimes(old, &d.Options, runHours)
	takeLimits(old, d)
	takeNames(old, d)
	s.keepShares(old)
	return old
}

func takeTimes(old *design.Design, from *design.Options, runHours float64) {
	o := &old.Options
	o.DurationH, o.HydraulicStepMin, o.RuleStepMin = from.DurationH, from.HydraulicStepMin, from.RuleStepMin
	o.ReportStepMin, o.ReportStartH = from.ReportStepMin, from.ReportStartH
	// A steady design is run to fill its service reservoirs. A system that has none needs telling.
	feeds := func(r design.ServiceReservoir) bool { return r.Node != 0 }
	if o.DurationH == 0 && runHours > 0 && !slices.ContainsFunc(old.Reservoirs, feeds) {
		o.DurationH, o.ReportStartH = runHours, 0
	}
}

// takeLimits counts a node's own limits among the criteria.
func takeLimits(old, d *design.Design) {
	at := design.Index(d.Nodes)
	for i := range old.Nodes {
		n := &old.Nodes[i]
		if j, kept := at[n.Key]; kept && !old.Comparison.IsAdded(n.Key) {
			n.MinPressureM, n.MaxPressureM = d.Nodes[j].MinPressureM, d.Nodes[j].MaxPressureM
		}
	}
}

// takeNames makes a fault read the same before and after its elements are renamed.
func takeNames(old, d *design.Design) {
	old.Zones, old.Routes = slices.Clone(old.Zones), slices.Clone(old.Routes)
	old.Reservoirs = slices.Clone(old.Reservoirs)
	names := namesOf(d)
	for key, name := range namesOf(old) {
		if now := names[key]; now != nil && !old.Comparison.IsAdded(key) {
			*name = *now
		}
	}
}

func namesOf(d *design.Design) map[design.Key]*string {
	names := map[design.Key]*string{}
	for i := range d.Nodes {
		names[d.Nodes[i].Key] = &d.Nodes[i].ID
	}
	for _, l := range d.Links() {
		names[l.Key] = &l.ID
	}
	for i := range d.Zones {
		names[d.Zones[i].Key] = &d.Zones[i].ID
	}
	for i := range d.Routes {
		names[d.Routes[i].Key] = &d.Routes[i].ID
	}
	for i := range d.Reservoirs {
		names[d.Reservoirs[i].Key] = &d.Reservoirs[i].ID
	}
	return names
}

// keepShares fixes the shares of the zones that are shared by length, which links laid as two pipes would shift.
func (s *System) keepShares(old *design.Design) {
	if len(old.Pipes) == len(s.Design.Pipes) {
		return
	}
	var known explain.Findings
	weights := demand.Share(s.Design, demand.Zones(s.Design, &known), &known).Weight
	for z := range old.Zones {
		zone := &old.Zones[z]
		if zone.Sharing != design.ByLength {
			continue
		}
		zone.Sharing = design.ByPopulation
		for i, weight := range weights {
			if old.Nodes[i].Zone == zone.Key {
				old.Nodes[i].Population = design.Some(weight)
			}
		}
	}
}

// NewBaseline records how a system, as Under gave it, was worked out.
func NewBaseline(old *design.Design, r *distribution.Result, findings explain.Findings) Baseline {
	isOwn := func(f *explain.Finding) bool { return !old.Comparison.IsAdded(f.Key) }
	b := Baseline{Findings: design.Where(findings, isOwn), Idle: idleJunctions(old), Zones: map[design.Key]bool{}}
	for i := range old.Zones {
		b.Zones[old.Zones[i].Key] = true
	}
	var junctions []int
	for i := range old.Nodes {
		if n := &old.Nodes[i]; n.Kind == design.Junction && !old.Comparison.IsAdded(n.Key) {
			junctions = append(junctions, i)
			b.Before.Junctions = append(b.Before.Junctions, n.Key)
		}
	}
	var ids []string
	for _, c := range r.Cases {
		ids = append(ids, c.ID)
	}
	if r.Timeline.Envelope != nil {
		ids = append(ids, distribution.TimelineCase)
	}
	for _, id := range ids {
		p := Pressures{Case: id}
		for _, i := range junctions {
			least, _ := r.LeastPressure(id, i)
			p.LeastM = append(p.LeastM, least)
			if id == distribution.TimelineCase {
				p.GreatestM = append(p.GreatestM, r.GreatestPressure(id, i))
			}
		}
		b.Before.Cases = append(b.Before.Cases, p)
	}
	return b
}
