package balance

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
)

// Fire is the fire that a service reservoir must supply.
type Fire struct {
	// FlowLPS is the greatest among its zones and the junctions that are tried for a fire.
	FlowLPS float64
	// HasNetwork says whether its water reaches any junction.
	HasNetwork bool
	// Node is the tried junction with the greatest flow, which is NodeLPS. It is empty if none is tried.
	Node    string
	NodeLPS float64
	// HasBackup says that every tried junction can also draw on a tank, or a source that lasts for the whole fire.
	HasBackup bool
}

func (r *reservoir) fire() Fire {
	f, districts := Fire{HasBackup: true}, slices.Clone(r.districts)
	for _, z := range r.served {
		f.FlowLPS = max(f.FlowLPS, r.zones[z].FireFlowLPS.Value)
		if r.input.Node == 0 {
			// It is not joined to the network, so its zones say where its water goes.
			districts = append(districts, r.network.ofZone[r.design.Zones[z].Key]...)
		}
	}
	for _, t := range districts {
		for _, n := range t.junctions {
			f.HasNetwork = true
			if !n.Fire {
				continue
			}
			f.HasBackup = f.HasBackup && r.hasBackupIn(t)
			if lps := demand.NodeFireFlow(r.design, r.zones, n).Value; f.Node == "" || lps > f.NodeLPS {
				f.Node, f.NodeLPS = n.ID, lps
			}
		}
	}
	if f.Node == "" && r.Typed.Average > 0 {
		// Consumers in no zone have the fire that a junction with no flow of its own would be tried for.
		f.FlowLPS = max(f.FlowLPS, demand.NodeFireFlow(r.design, r.zones, &design.Node{}).Value)
	}
	f.FlowLPS = max(f.FlowLPS, f.NodeLPS)
	return f
}

func (r *reservoir) hasBackupIn(t *district) bool {
	if t.hasTank || len(t.sources) > 0 && r.input.Node != 0 {
		return true
	}
	return slices.ContainsFunc(t.reservoirs, func(other *reservoir) bool {
		return other != r && other.input.FireHours >= r.design.Criteria.FireDurationH
	})
}
