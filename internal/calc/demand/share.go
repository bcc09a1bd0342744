package demand

import (
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Shares says how each zone's demand falls on the nodes. Its slices follow the design's nodes.
type Shares struct {
	// Weight is the length, people, plots or typed demand by which a node takes its share.
	Weight []float64 `json:"weight,omitempty"`
	// Fraction is the node's part of its zone's demand, apart from bulk users at named nodes.
	Fraction []float64 `json:"fraction,omitempty"`
}

// Share divides each zone among its junctions, and reports zones that cannot be divided.
func Share(d *design.Design, zones []Zone, findings *explain.Findings) Shares {
	if len(d.Zones) == 0 || len(d.Nodes) == 0 {
		return Shares{}
	}
	s := Shares{Weight: make([]float64, len(d.Nodes)), Fraction: make([]float64, len(d.Nodes))}
	lengths, typed := servedLengths(d), typedDemands(d)
	for zi := range d.Zones {
		z := &d.Zones[zi]
		var members []int
		total := 0.0
		for i := range d.Nodes {
			if n := &d.Nodes[i]; n.Zone == z.Key && n.Kind == design.Junction {
				s.Weight[i] = weight(z.Sharing, n, lengths[i], typed[i])
				members, total = append(members, i), total+s.Weight[i]
			}
		}
		switch {
		case z.Sharing == design.AsTyped:
			checkTyped(z, zones[zi].Design, s.TypedLPS(d, z), findings)
		case len(members) == 0 && liesOutside(d, z, typed):
			findings.Add(explain.Note, "zone-outside-network", About(z),
				"Zone %s is supplied apart from the network, so no pressure in it is checked.", z.ID)
		case len(members) == 0:
			f := findings.Add(explain.Error, "zone-not-shared", About(z),
				"Zone %s has no junctions, so the network carries none of its demand. Give the junctions that serve it this zone.", z.ID)
			AtStake(f, zones[zi].MaxDayM3())
		case total <= 0:
			f := findings.Add(explain.Error, "zone-not-shared", About(z),
				"Zone %s is shared by %s, but its junctions have none, so the network carries none of its demand. Fill them in, or share it another way.",
				z.ID, weightNames[z.Sharing])
			AtStake(f, zones[zi].MaxDayM3())
		default:
			for _, i := range members {
				s.Fraction[i] = s.Weight[i] / total
			}
		}
	}
	return s
}

// liesOutside reports whether a zone with no junctions is meant to have none: it is supplied from elsewhere, or in
// bulk at a reservoir that feeds no node. The network must have other consumers, or its zone was more likely forgotten.
func liesOutside(d *design.Design, z *design.Zone, typed []float64) bool {
	inBulk := func(r design.ServiceReservoir) bool { return r.Key == z.Reservoir && r.Node == 0 }
	zoned := func(n design.Node) bool { return n.Kind == design.Junction && n.Zone != 0 }
	hasConsumers := slices.ContainsFunc(d.Nodes, zoned) || slices.Max(typed) > 0
	return hasConsumers && (z.SuppliedElsewhere || slices.ContainsFunc(d.Reservoirs, inBulk))
}

var weightNames = map[design.Sharing]string{
	design.ByLength: "pipe length", design.ByPopulation: "population", design.ByPlots: "plots", design.InProportion: "typed demand",
}

func weight(sharing design.Sharing, n *design.Node, length, typed float64) float64 {
	switch sharing {
	case design.ByLength:
		return length
	case design.ByPopulation:
		return n.Population.Value
	case design.ByPlots:
		return n.Plots.Value
	case design.InProportion:
		return max(typed, 0)
	default:
		return typed
	}
}

// servedLengths gives each node half of every pipe that joins it to another junction. A pipe from
// a reservoir or tank is a feeder, with no houses along it.
func servedLengths(d *design.Design) []float64 {
	at, lengths := design.Index(d.Nodes), make([]float64, len(d.Nodes))
	for i := range d.Pipes {
		p := &d.Pipes[i]
		if a, b := at[p.From], at[p.To]; d.Nodes[a].Kind == design.Junction && d.Nodes[b].Kind == design.Junction {
			lengths[a] += p.LengthM / 2
			lengths[b] += p.LengthM / 2
		}
	}
	return lengths
}

func typedDemands(d *design.Design) []float64 {
	at, typed := design.Index(d.Nodes), make([]float64, len(d.Nodes))
	for i := range d.Nodes {
		typed[i] = d.Nodes[i].DemandLPS
	}
	for _, extra := range d.Demands {
		typed[at[extra.Node]] += extra.DemandLPS
	}
	return typed
}

// TypedTolerance is the part of its peak hour by which a zone that is shared as typed may differ from its junctions.
const TypedTolerance = 0.02

// TypedLPS is what the junctions draw in a zone that is shared as typed.
func (s Shares) TypedLPS(d *design.Design, z *design.Zone) (lps float64) {
	for i, weight := range s.Weight {
		if d.Nodes[i].Zone == z.Key {
			lps += weight
		}
	}
	return lps * d.Options.DemandMultiplier
}

func checkTyped(z *design.Zone, f *Flows, typedLPS float64, findings *explain.Findings) {
	if f != nil && math.Abs(typedLPS-f.PeakLPS) > TypedTolerance*f.PeakLPS {
		differs := findings.Add(explain.Warning, "typed-demand-differs", About(z),
			"The typed demands in zone %s add up to %s, but its peak hour is %s. Correct them, or share the zone in proportion to them.",
			z.ID, units.Quote(units.Flow, typedLPS), units.Quote(units.Flow, f.PeakLPS)).Against(typedLPS, f.PeakLPS)
		if typedLPS < f.PeakLPS {
			differs.Kind = explain.Unchecked // the network is never tried at the zone's peak
		}
	}
}

// AtNodes returns what the zones draw at each node, in L/s, under a loading. flows follows the
// design's zones, with nil for one that has no demand.
func (s Shares) AtNodes(d *design.Design, flows []*Flows, loading design.Loading) []float64 {
	drawn := make([]float64, len(d.Nodes))
	if s.Fraction == nil {
		return drawn
	}
	at := design.Index(d.Nodes)
	for zi, f := range flows {
		z := &d.Zones[zi]
		if f == nil || z.Sharing == design.AsTyped {
			continue
		}
		scale, spread := f.Factor(loading)*LPSPerMLD, f.AverageMLD
		for _, b := range d.BulkUsers {
			if b.Zone == z.Key && b.Node != 0 && d.Nodes[at[b.Node]].Kind == design.Junction {
				own := b.Count * b.LitresPerUnit / 1e6 * f.LossFactor
				drawn[at[b.Node]] += own * scale
				spread -= own
			}
		}
		for i := range d.Nodes {
			if d.Nodes[i].Zone == z.Key {
				drawn[i] += spread * s.Fraction[i] * scale
			}
		}
	}
	return drawn
}

// Replaces reports whether a node's typed demand is only a weight, and so is not itself drawn.
func (s Shares) Replaces(d *design.Design, node int) bool {
	if s.Fraction == nil || s.Fraction[node] == 0 {
		return false
	}
	zone := design.Find(d.Zones, func(z *design.Zone) bool { return z.Key == d.Nodes[node].Zone })
	return zone.Sharing == design.InProportion
}
