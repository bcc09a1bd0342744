package balance

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// reachOf gives the nodes to which water can flow from a reservoir node.
func (n *network) reachOf(source design.Key) map[design.Key]bool {
	reached := map[design.Key]bool{}
	for queue := []design.Key{source}; len(queue) > 0; queue = queue[1:] {
		for _, next := range n.onward[queue[0]] {
			if !reached[next] {
				reached[next] = true
				queue = append(queue, next)
			}
		}
	}
	return reached
}

// suppliesBeside names what a district can draw on, other than one reservoir.
func (t *district) suppliesBeside(r *reservoir) (list []string) {
	for _, other := range t.reservoirs {
		if other != r {
			list = append(list, other.input.ID)
		}
	}
	for _, n := range t.sources {
		list = append(list, "node "+n.ID)
	}
	if t.hasTank {
		list = append(list, "a tank")
	}
	if t.hasInflow {
		list = append(list, "a typed inflow")
	}
	return list
}

// beyondReach lists the districts in which a zone has junctions that the reservoir cannot feed. It leaves out those
// with no other supply, which the network reports as cut off.
func (r *reservoir) beyondReach(z *design.Zone) []*district {
	if r.reach == nil {
		r.reach = r.network.reachOf(r.input.Node)
	}
	unfed := func(n *design.Node) bool { return n.Zone == z.Key && !r.reach[n.Key] }
	return slices.DeleteFunc(slices.Clone(r.network.ofZone[z.Key]), func(t *district) bool {
		return len(t.suppliesBeside(r)) == 0 || !slices.ContainsFunc(t.junctions, unfed)
	})
}

// checkReach reports a zone that names the reservoir, and whose pipes are worked out on some other supply.
func (r *reservoir) checkReach(zone int) {
	z := &r.design.Zones[zone]
	beyond := r.beyondReach(z)
	if len(beyond) == 0 {
		return
	}
	var f *explain.Finding
	switch captive := slices.IndexFunc(beyond, (*district).captive); {
	case captive >= 0:
		f = r.findings.Add(explain.Error, "zone-on-another-reservoir", demand.About(z),
			"Zone %s names service reservoir %s, but some of its junctions can draw only on %s, which is not "+
				"sized for them. Name that reservoir, or divide the zone.",
			z.ID, r.input.ID, beyond[captive].suppliesBeside(r)[0])
	case r.input.Node != 0:
		f = r.findings.Add(explain.Error, "zone-on-another-reservoir", demand.About(z),
			"Zone %s names service reservoir %s, which cannot feed some of its junctions: they can draw only on %s. "+
				"Join them to the reservoir's node, or give them a zone of their own.",
			z.ID, r.input.ID, explain.List(beyond[0].suppliesBeside(r)))
	default:
		f = r.findings.AddUnchecked("reservoir-without-node", demand.About(z),
			"Zone %s names service reservoir %s, which has no node, so its junctions draw on %s and are not tried "+
				"at the reservoir's levels. %s as “Feeds the network at” of %s.",
			z.ID, r.input.ID, explain.List(beyond[0].suppliesBeside(r)), nodeToPick(beyond[0]), r.input.ID)
	}
	demand.AtStake(f, r.zones[zone].MaxDayM3())
}

func nodeToPick(t *district) string {
	switch len(t.sources) {
	case 0:
		return "Join a reservoir node to them, and pick it"
	case 1:
		return "Pick " + t.sources[0].ID
	}
	return "Pick the node that stands for it"
}
