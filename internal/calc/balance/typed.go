package balance

import (
	"maps"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// m3PerDay is a day's volume of 1 L/s.
const m3PerDay = 86.4

// typedDemand is a demand typed at a junction, before its pattern.
type typedDemand struct {
	node    int
	lps     float64
	pattern design.Key
}

// typedDemands lists the typed demands, but for those that a zone's forecast already stands for.
func typedDemands(d *design.Design, shares demand.Shares) (list []typedDemand) {
	at, zoneAt := design.Index(d.Nodes), design.Index(d.Zones)
	add := func(i int, lps float64, pattern design.Key) {
		n := &d.Nodes[i]
		if lps == 0 || n.Kind != design.Junction {
			return
		}
		if z, ok := zoneAt[n.Zone]; ok {
			if shares.Replaces(d, i) || d.Zones[z].Sharing == design.AsTyped && d.Zones[z].Reservoir != 0 {
				return
			}
		}
		if pattern == 0 {
			pattern = d.Options.DefaultPattern
		}
		list = append(list, typedDemand{i, lps * d.Options.DemandMultiplier, pattern})
	}
	for i := range d.Nodes {
		add(i, d.Nodes[i].DemandLPS, d.Nodes[i].Pattern)
	}
	for _, extra := range d.Demands {
		add(at[extra.Node], extra.DemandLPS, extra.Pattern)
	}
	return list
}

// patterns says what the design's patterns make of a typed demand.
type patterns struct {
	design *design.Design
	means  map[design.Key]float64
	days   map[design.Key]demand.Day
}

func newPatterns(d *design.Design) *patterns {
	p := &patterns{d, map[design.Key]float64{}, map[design.Key]demand.Day{}}
	for _, pattern := range d.Patterns {
		for _, m := range pattern.Multipliers {
			p.means[pattern.Key] += m / float64(len(pattern.Multipliers))
		}
	}
	return p
}

func (p *patterns) mean(pattern design.Key) float64 {
	if mean, ok := p.means[pattern]; ok {
		return mean
	}
	return 1
}

// heaviestDay is even where there is no pattern to follow.
func (p *patterns) heaviestDay(pattern design.Key) demand.Day {
	day, ok := p.days[pattern]
	if ok {
		return day
	}
	if day, ok = demand.PatternDay(p.design, pattern); !ok {
		day = demand.Day{Multipliers: []float64{1}, Mean: p.mean(pattern), Source: "typed demands at an even flow"}
	}
	p.days[pattern] = day
	return day
}

// traceTypedDemands shares each district's typed demands equally among its sources.
func (s *scheme) traceTypedDemands() {
	p := newPatterns(s.design)
	var sources []*design.Node
	given := map[*design.Node]float64{}
	for _, t := range s.network.districts {
		share := 1 / float64(len(t.reservoirs)+len(t.sources))
		byPattern, average := map[design.Key]float64{}, 0.0
		for _, q := range t.typed {
			byPattern[q.pattern] += q.lps * m3PerDay * share
			average += q.lps * m3PerDay * share * p.mean(q.pattern)
		}
		if average <= 0 {
			continue
		}
		for _, r := range t.reservoirs {
			r.Typed.Average += average
			r.addTyped(byPattern, p)
		}
		for _, source := range t.sources {
			sources = withOnce(sources, source)
			given[source] += average
		}
	}
	for _, r := range s.reservoirs {
		if r.Typed.Average > 0 {
			s.link(Link{From: r.place(), To: typed, Demand: inEveryStage(r.Typed), Raw: r.raw()})
			r.warnOfTyped(p)
		}
	}
	// Nothing is sized for these, so their patterns, which may be thousands, are not searched for a heaviest day.
	for _, source := range sources {
		s.link(Link{
			From: Place{NetworkSource, source.Key, source.ID}, To: typed,
			Demand: inEveryStage(Daily{Average: given[source]}), AverageOnly: true,
			Note: "Shared equally where sources feed the same junctions",
		})
	}
}

func (r *reservoir) addTyped(m3ByPattern map[design.Key]float64, p *patterns) {
	for _, pattern := range slices.Sorted(maps.Keys(m3ByPattern)) {
		day := p.heaviestDay(pattern)
		r.Typed.MaxDay += m3ByPattern[pattern] * day.Mean
		r.Day.add(m3ByPattern[pattern]*day.Mean, day)
	}
}

// warnOfTyped says where the reservoir's typed demands may not be drawn as its designer expects.
func (r *reservoir) warnOfTyped(p *patterns) {
	sources, sharedLPS, hasEven := 0, 0.0, false
	for _, t := range r.districts {
		n := len(t.reservoirs) + len(t.sources)
		sources = max(sources, n)
		for _, q := range t.typed {
			hasEven = hasEven || q.pattern == 0 && q.lps > 0
			if n > 1 {
				sharedLPS += q.lps * p.mean(q.pattern)
			}
		}
	}
	if sharedLPS > 0 {
		r.findings.Add(explain.Warning, "typed-demand-shared", About(r.input),
			"The network of service reservoir %s has %d sources, and its typed demands of %s are shared equally "+
				"among them. Put those nodes in zones to share them otherwise.", r.input.ID, sources, r.flow(sharedLPS))
	}
	if hasEven && r.input.Pattern != 0 {
		r.findings.Add(explain.Warning, "typed-demand-even", About(r.input),
			"Service reservoir %s has a pattern, which shapes only its zones. Typed demands with none of their own "+
				"are drawn evenly. Give them the pattern, or make it the network's default.", r.input.ID)
	}
}

// Consumption is the average day of the pumps' design year, in m³: that of the zones, and that of the typed demands
// for which no zone stands. An inflow typed as a negative demand is a source, and is left out.
func Consumption(d *design.Design, zones []demand.Zone, shares demand.Shares) (zonesM3, typedM3 float64) {
	for _, z := range zones {
		if z.PumpYear != nil {
			zonesM3 += 1000 * z.PumpYear.AverageMLD
		}
	}
	p, zoneAt, lps := newPatterns(d), design.Index(d.Zones), make([]float64, len(d.Nodes))
	for _, q := range typedDemands(d, shares) {
		if z, ok := zoneAt[d.Nodes[q.node].Zone]; !ok || d.Zones[z].Sharing != design.AsTyped {
			lps[q.node] += q.lps * p.mean(q.pattern)
		}
	}
	for _, q := range lps {
		typedM3 += m3PerDay * max(q, 0)
	}
	return zonesM3, typedM3
}
