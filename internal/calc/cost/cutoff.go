package cost

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/balance"
	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
)

// consumption is the average day of the zones and of the typed demands, in m³, less what no source reaches.
func (b *biller) consumption() (zonesM3, typedM3 float64) {
	d, shares := b.design, b.Network.Shares
	served, cutOff := *d, map[design.Key]bool{}
	served.Nodes = slices.Clone(d.Nodes)
	for i := range d.Nodes {
		if b.neverReached(i) {
			cutOff[d.Nodes[i].Key] = true
			served.Nodes[i].DemandLPS = 0
		}
	}
	served.Demands = design.Where(d.Demands, func(extra *design.Demand) bool { return !cutOff[extra.Node] })
	zonesM3, typedM3 = balance.Consumption(&served, b.Zones, shares)
	if len(cutOff) == 0 {
		return zonesM3, typedM3
	}
	return max(0, zonesM3-b.zonesAt(cutOff)), typedM3
}

// zonesAt is the part of the zones' average day that falls on some nodes, in m³.
func (b *biller) zonesAt(nodes map[design.Key]bool) (m3 float64) {
	d, shares := b.design, b.Network.Shares
	flows := make([]*demand.Flows, len(b.Zones))
	for i, z := range b.Zones {
		flows[i] = z.PumpYear
	}
	for i, lps := range shares.AtNodes(d, flows, design.AverageDay) {
		if nodes[d.Nodes[i].Key] {
			m3 += 86.4 * lps
		}
	}
	// A zone that shares out nothing falls on its nodes as their typed demands do.
	for z, f := range flows {
		if f == nil || d.Zones[z].Sharing != design.AsTyped {
			continue
		}
		var all, some float64
		for i, weight := range shares.Weight {
			if n := &d.Nodes[i]; n.Zone == d.Zones[z].Key && weight > 0 {
				all += weight
				if nodes[n.Key] {
					some += weight
				}
			}
		}
		if some > 0 {
			m3 += 1000 * f.AverageMLD * some / all
		}
	}
	return m3
}

// neverReached is true of a node that has no head in any case that balanced, nor at any time of the run.
func (b *biller) neverReached(node int) (never bool) {
	if inRun, _ := b.Network.LeastPressure(distribution.TimelineCase, node); inRun.Set {
		return false
	}
	for _, c := range b.Network.Cases {
		if c.State.HeadM.At(node).Set {
			return false
		}
		never = never || len(c.State.HeadM) > 0
	}
	return never
}
