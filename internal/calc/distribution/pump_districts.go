package distribution

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/network"
)

// district is a pressure district: the nodes that auto pumps deliver to, as far as the next pump, tank or reservoir.
type district struct {
	nodes []int
	// hasStorage is true if it has a tank or reservoir to fill. Otherwise its consumers set the pumps' flow.
	hasStorage bool
	// running are the pumps that share the flow: those that are on, or else the first.
	running []*autoPump
}

// isRunning is false for a standby link, which is chosen as if it ran but lifts no water over the year.
func (a *autoPump) isRunning() bool { return slices.Contains(a.district.running, a) }

// isOutIn reports whether a case takes a pump out of service, or a node at either end of it.
func (a *autoPump) isOutIn(c *designCase) bool {
	return c.out != 0 && (c.out == a.row.Key || c.out == a.row.From || c.out == a.row.To)
}

// findDistricts groups the pumps that work in parallel.
func (p *pumping) findDistricts() {
	m := p.study.model
	for _, a := range p.pumps {
		a.suction = m.Links[a.link].From
		a.discharge = m.Links[a.link].To
		a.district = p.districtFrom(m, a.discharge)
		if a.row.Status != design.Closed {
			a.district.running = append(a.district.running, a)
		}
	}
	for _, a := range p.pumps {
		if len(a.district.running) == 0 {
			a.district.running = []*autoPump{a}
		}
	}
}

// districtFrom finds or adds the district of a pump's discharge. Two pumps share one if each reaches the other.
func (p *pumping) districtFrom(m *network.Model, discharge int) *district {
	isStorage := func(node int) bool { return m.Nodes[node].Kind != design.Junction }
	nodes := []int{discharge}
	if !isStorage(discharge) {
		nodes = reach(m, discharge, crossing{})
	}
	for _, known := range p.districts {
		knownDischarge := known.nodes[0]
		if slices.Contains(known.nodes, discharge) && slices.Contains(nodes, knownDischarge) {
			return known
		}
	}
	added := &district{nodes: nodes, hasStorage: slices.ContainsFunc(nodes, isStorage)}
	p.districts = append(p.districts, added)
	return added
}

// feeds reports whether the head at a node depends on which pumps are chosen.
func (p *pumping) feeds(node int) bool {
	return p != nil && slices.ContainsFunc(p.pumps, func(a *autoPump) bool {
		return slices.Contains(reach(p.study.model, a.discharge, crossing{pumps: true}), node)
	})
}
