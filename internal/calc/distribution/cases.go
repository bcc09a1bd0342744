package distribution

import (
	"fmt"

	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/units"
)

// BaseCase is the ID of the only standard case of a project without zones: its demands as typed.
const BaseCase = "base"

// designCase is a loading of the network with the limits that apply to it.
type designCase struct {
	id, label string
	// demands are in m³/s at each node.
	demands []float64
	// heads replace the water level at the nodes of service reservoirs.
	heads map[int]float64
	out   design.Key
	// rare is a fire or an outage, in which a pump may leave its operating region.
	rare bool

	minPressure, maxPressure              design.Opt
	minVelocity, maxVelocity, maxGradient design.Opt
	// ownLeast and ownGreatest say whether a node's own pressure limit replaces the case's.
	ownLeast, ownGreatest bool
}

func (c *designCase) leastPressure(n *design.Node) design.Opt {
	switch {
	case n.Kind != design.Junction:
		return design.Opt{}
	case c.ownLeast:
		return n.MinPressureM.Else(c.minPressure)
	}
	return c.minPressure
}

func (c *designCase) greatestPressure(n *design.Node) design.Opt {
	switch {
	case n.Kind != design.Junction:
		return design.Opt{}
	case c.ownGreatest:
		return n.MaxPressureM.Else(c.maxPressure)
	}
	return c.maxPressure
}

func (c *designCase) solver(m *network.Model) *network.Solver {
	s := network.NewSolver(m)
	for i, q := range c.demands {
		s.SetDemand(i, q)
	}
	for i, head := range c.heads {
		s.SetSourceHead(i, head)
	}
	for k := 0; c.out != 0 && k < len(m.Links); k++ {
		if l := &m.Links[k]; l.Key == c.out || m.Nodes[l.From].Key == c.out || m.Nodes[l.To].Key == c.out {
			s.SetClosed(k, true)
		}
	}
	return s
}

type caseBuilder struct {
	design   *design.Design
	zones    []demand.Zone
	shares   demand.Shares
	typed    []float64
	findings *explain.Findings
}

func newCaseBuilder(d *design.Design, zones []demand.Zone, shares demand.Shares, m *network.Model, findings *explain.Findings) *caseBuilder {
	b := &caseBuilder{design: d, zones: zones, shares: shares, typed: make([]float64, len(d.Nodes)), findings: findings}
	atStart := network.NewSolver(m)
	for i := range d.Nodes {
		if !shares.Replaces(d, i) {
			b.typed[i] = atStart.Demand(i)
		}
	}
	return b
}

func (b *caseBuilder) all() []*designCase {
	d, criteria := b.design, &b.design.Criteria
	peak := b.loaded(string(design.PeakHour), "Peak hour", design.PeakHour, b.designFlows())
	peak.minPressure, peak.ownLeast = design.Some(criteria.MinPressureM), true
	peak.minVelocity, peak.maxVelocity, peak.maxGradient = criteria.MinVelocityMS, criteria.MaxVelocityMS, criteria.MaxGradientMKM
	cases := []*designCase{peak}
	if len(d.Zones) == 0 {
		peak.id, peak.label = BaseCase, "Demands as typed"
	}
	if len(d.Zones) == 0 && len(d.Reservoirs) == 0 {
		peak.maxPressure, peak.ownGreatest = criteria.MaxPressureM, true
	} else {
		least := b.loaded(string(design.LeastDemand), "Least demand", design.LeastDemand, b.designFlows())
		least.maxPressure, least.ownGreatest = criteria.MaxPressureM, true
		cases = append(cases, least)
	}
	for i := range d.Nodes {
		if d.Nodes[i].Fire && d.Nodes[i].Kind == design.Junction {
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

// loaded starts a case. Typed demands stand as they are in every one; only the zones' follow the loading.
func (b *caseBuilder) loaded(id, label string, loading design.Loading, flows []*demand.Flows) *designCase {
	c := &designCase{id: id, label: label, demands: b.shares.AtNodes(b.design, flows, loading)}
	for i, lps := range c.demands {
		c.demands[i] = lps/1000 + b.typed[i]
	}
	c.heads = reservoirLevels(b.design, loading == design.LeastDemand)
	return c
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
	label := fmt.Sprintf("Maximum day and a fire of %s at %s", d.Settings.Units.Format(units.Flow, flow.Value), n.ID)
	c := b.loaded("fire-"+n.ID, label, design.MaxDay, b.designFlows())
	c.demands[node], c.rare = c.demands[node]+flow.Value/1000, true
	c.minPressure, c.maxVelocity = design.Some(d.Criteria.FireMinPressureM), d.Criteria.FireMaxVelocityMS
	return c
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
	for i := range c.demands {
		c.demands[i] *= row.DemandFactor
	}
	c.out, c.rare, c.ownLeast = row.Out, row.Out != 0, !row.MinPressureM.Set
	c.minPressure = row.MinPressureM.Else(design.Some(d.Criteria.MinPressureM))
	c.maxVelocity = row.MaxVelocityMS.Else(d.Criteria.MaxVelocityMS)
	c.maxPressure, c.maxGradient = row.MaxPressureM, row.MaxGradientMKM
	return c
}
