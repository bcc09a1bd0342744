package distribution

import (
	"fmt"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/units"
)

// caseBuilder loads a network for its design cases. They start at time 0, and `at` moves one to its moment.
type caseBuilder struct {
	design   *design.Design
	zones    []demand.Zone
	shares   demand.Shares
	findings *explain.Findings
	// service is the run over time as a case, with no demands until it is given a moment.
	service *designCase
	// typed has only the typed demands that are drawn, and running the zones' too, once that is needed.
	typed, running *network.Model
	typedAtStart   []float64
}

func newCaseBuilder(
	d *design.Design, zones []demand.Zone, shares demand.Shares, m *network.Model, findings *explain.Findings,
) *caseBuilder {
	b := &caseBuilder{design: d, zones: zones, shares: shares, findings: findings, service: normalService(d)}
	b.typed = b.typedModel(m)
	b.typedAtStart = demandsAt(b.typed, 0)
	return b
}

// typedModel is a copy of a model without the typed demands that are only weights.
func (b *caseBuilder) typedModel(of *network.Model) *network.Model {
	m := *of
	m.Nodes = slices.Clone(m.Nodes)
	m.Demands = slices.DeleteFunc(slices.Clone(m.Demands), func(extra network.Demand) bool {
		return b.shares.Replaces(b.design, extra.Node)
	})
	for i := range b.design.Nodes {
		if b.shares.Replaces(b.design, i) {
			m.Nodes[i].Demand = 0
		}
	}
	return &m
}

// runningModel has the demands of the run over time.
func (b *caseBuilder) runningModel() *network.Model {
	if b.running == nil {
		built := (&Result{Shares: b.shares}).asBuilt(b.design, b.zones)
		built.addZones(design.MaxDay, built.byZoneDay)
		b.running = network.Build(built.Design)
	}
	return b.running
}

func demandsAt(m *network.Model, timeS int) []float64 {
	solver := network.NewSolver(m)
	if timeS != 0 {
		solver.MoveTo(&network.Moment{TimeS: timeS})
	}
	demands := make([]float64, len(m.Nodes))
	for i := range demands {
		demands[i] = solver.Demand(i)
	}
	return demands
}

// at gives a copy of a case that stands at a moment of the run, or at time 0 for nil.
func (b *caseBuilder) at(of *designCase, moment *network.Moment) *designCase {
	c, typed := *of, b.typedAtStart
	c.moment = moment
	switch {
	case of == b.service:
		c.demands = demandsAt(b.runningModel(), moment.TimeS)
	case moment != nil:
		typed = demandsAt(b.typed, moment.TimeS)
		fallthrough
	default:
		c.demands = slices.Clone(c.steady)
		for i := range c.demands {
			c.demands[i] += c.typedFactor * typed[i]
		}
	}
	if c.atRunLevels {
		c.heads = reservoirLevels(b.design, false)
		for i := 0; moment != nil && i < len(moment.Tanks); i++ {
			if _, stores := c.heads[moment.Tanks[i].Node]; stores {
				c.heads[moment.Tanks[i].Node] = moment.Tanks[i].HeadM
			}
		}
	}
	return &c
}

// standFor has a case stand at the hour of the run that suits a loading.
func (b *caseBuilder) standFor(c *designCase, loading design.Loading) {
	if b.design.Options.DurationH > 0 {
		c.timeS = totalDemandOf(b.runningModel()).hourFor(loading).timeS
	}
}

func hasTank(d *design.Design) bool {
	return slices.ContainsFunc(d.Nodes, func(n design.Node) bool { return n.Kind == design.Tank })
}

func isFire(n design.Node) bool { return n.Fire && n.Kind == design.Junction }

// firesLast reports whether anything can change in a network while a fire is drawn from it.
func firesLast(d *design.Design) bool {
	return d.Criteria.FireDurationH > 0 && (d.Options.DurationH > 0 || hasTank(d))
}

// casesFollowRun reports whether a design case needs a run even where the design is steady.
func casesFollowRun(d *design.Design) bool {
	return firesLast(d) && slices.ContainsFunc(d.Nodes, isFire) ||
		slices.ContainsFunc(d.Cases, func(c design.Case) bool { return c.Hour.Value > 0 })
}

func (b *caseBuilder) all() []*designCase {
	d, criteria := b.design, &b.design.Criteria
	peak := b.loaded(string(design.PeakHour), "Peak hour", design.PeakHour, b.designFlows())
	peak.minPressure, peak.ownLeast = design.Some(criteria.MinPressureM), true
	peak.minVelocity, peak.maxVelocity, peak.maxGradient = criteria.MinVelocityMS, criteria.MaxVelocityMS, criteria.MaxGradientMKM
	cases := []*designCase{peak}
	if len(d.Zones) == 0 {
		peak.id, peak.label = BaseCase, "Demands as typed"
	} else {
		b.standFor(peak, design.PeakHour)
	}
	if len(d.Zones) == 0 && len(d.Reservoirs) == 0 {
		peak.maxPressure, peak.ownGreatest = criteria.MaxPressureM, true
	} else {
		least := b.loaded(string(design.LeastDemand), "Least demand", design.LeastDemand, b.designFlows())
		least.maxPressure, least.ownGreatest = criteria.MaxPressureM, true
		b.standFor(least, design.LeastDemand)
		cases = append(cases, least)
	}
	for i := range d.Nodes {
		if isFire(d.Nodes[i]) {
			cases = append(cases, b.fire(i))
		}
	}
	for i := range d.Cases {
		cases = append(cases, b.added(&d.Cases[i]))
	}
	labelApart(d, cases)
	return cases
}

func (b *caseBuilder) designFlows() []*demand.Flows {
	flows := make([]*demand.Flows, len(b.zones))
	for i, z := range b.zones {
		flows[i] = z.Design
	}
	return flows
}

// loaded starts a case. The zones' demands follow the loading, and typed ones the case's time.
func (b *caseBuilder) loaded(id, label string, loading design.Loading, flows []*demand.Flows) *designCase {
	c := &designCase{id: id, label: label, typedFactor: 1, timed: b.design.Options.DurationH > 0}
	c.steady = b.shares.AtNodes(b.design, flows, loading)
	for i := range c.steady {
		c.steady[i] /= 1000
	}
	c.heads = reservoirLevels(b.design, loading == design.LeastDemand)
	return b.at(c, nil)
}

// reservoirLevels gives the water level at each node that a service reservoir feeds.
func reservoirLevels(d *design.Design, full bool) map[int]float64 {
	levels, at := map[int]float64{}, design.Index(d.Nodes)
	for _, r := range d.Reservoirs {
		if r.Node == 0 {
			continue
		}
		if levels[at[r.Node]] = r.FloorLevelM; full {
			levels[at[r.Node]] = r.TopLevelM
		}
	}
	return levels
}

func (b *caseBuilder) fire(node int) *designCase {
	d, n := b.design, &b.design.Nodes[node]
	flow := demand.NodeFireFlow(d, b.zones, n)
	if flow.Value <= 0 {
		b.findings.Add(explain.Error, "no-fire-flow", explain.Subject{Table: "nodes", Key: n.Key, Element: n.ID},
			"Node %s is to be tested for a fire, but has no fire flow. Type one for the node, or give it a zone that has one.", n.ID)
	}
	label := fmt.Sprintf("Maximum day and a fire of %s at %s", units.Quote(units.Flow, flow.Value), n.ID)
	c := b.loaded("fire-"+n.ID, label, design.MaxDay, b.designFlows())
	c.steady[node] += flow.Value / 1000
	c.rare = true
	c.minPressure, c.maxVelocity = design.Some(d.Criteria.FireMinPressureM), d.Criteria.FireMaxVelocityMS
	b.standFor(c, design.PeakHour)
	if firesLast(d) {
		c.lastsS, c.timed = int(math.Ceil(d.Criteria.FireDurationH*secondsPerHour)), true
	}
	return b.at(c, nil)
}

func (b *caseBuilder) added(row *design.Case) *designCase {
	d, flows := b.design, b.designFlows()
	for i := range d.Zones {
		if !row.Year.Set || flows[i] == nil {
			continue
		}
		f, err := demand.ZoneFlows(d, &d.Zones[i], row.Year.Value)
		if flows[i] = &f; err != nil {
			flows[i] = nil
			b.findings.Add(explain.Error, "forecast", demand.About(&d.Zones[i]),
				"Zone %s has no demand in case %s: %v. Change the case's year.", d.Zones[i].ID, row.ID, err).In(row.ID)
		}
	}
	c := b.loaded(row.ID, row.ID, row.Loading, flows)
	c.typedFactor = row.DemandFactor
	for i := range c.steady {
		c.steady[i] *= row.DemandFactor
	}
	b.standFor(c, row.Loading)
	if row.Hour.Set {
		b.standAtHour(c, flows, row)
	}
	c.out, c.rare, c.ownLeast = row.Out, row.Out != 0, !row.MinPressureM.Set
	c.minPressure = row.MinPressureM.Else(design.Some(d.Criteria.MinPressureM))
	c.maxVelocity = row.MaxVelocityMS.Else(d.Criteria.MaxVelocityMS)
	c.maxPressure, c.maxGradient = row.MaxPressureM, row.MaxGradientMKM
	return b.at(c, nil)
}

// standAtHour gives a case all that the run has at its hour. The zones follow their days, so its loading only says
// whether that day is the maximum or the average.
func (b *caseBuilder) standAtHour(c *designCase, flows []*demand.Flows, row *design.Case) {
	c.timeS, c.timed, c.atRunLevels = int(math.Round(row.Hour.Value*secondsPerHour)), true, true
	day := design.MaxDay
	if row.Loading == design.AverageDay {
		day = design.AverageDay
	}
	zones := make([]demand.Zone, len(flows))
	for i := range flows {
		zones[i].Design = flows[i]
	}
	built := (&Result{Shares: b.shares}).asBuilt(b.design, zones)
	built.addZones(day, built.byZoneDay)
	all, typed := demandsAt(network.Build(built.Design), c.timeS), demandsAt(b.typed, c.timeS)
	for i := range c.steady {
		c.steady[i] = (all[i] - typed[i]) * row.DemandFactor
	}
}
