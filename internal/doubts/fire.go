package doubts

import (
	"fmt"

	"github.com/gradeline-water/gradeline/internal/calc/balance"
	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

const unusedFireFlow = "fire-flow-unused"

// checkFireFlows doubts the fire flow of a junction that is not tested for a fire. One that is no greater than the
// design provides for is passed over, since the study of fire flows is reason enough to type it.
func (c *checker) checkFireFlows() {
	untested := func(n *design.Node) bool { return n.Kind == design.Junction && n.FireFlowLPS.Set && !n.Fire }
	if design.Find(c.design.Nodes, untested) == nil {
		return
	}
	column, greatest := tables.Nodes.Column("fire_flow_lps"), greatestFire(c.design)
	for i := range c.design.Nodes {
		n := &c.design.Nodes[i]
		if !untested(n) || n.FireFlowLPS.Value <= greatest {
			continue
		}
		c.add(Doubt{
			Rule: unusedFireFlow, Table: tables.Nodes, Row: n, Column: column,
			Value: n.FireFlowLPS.Value, Limit: greatest,
			says: func() string {
				provided := "no fire"
				if greatest > 0 {
					provided = "no fire above " + c.measure(units.Flow, greatest)
				}
				return fmt.Sprintf("%s, but is not tested for a fire, and %s is tried or stored for. "+
					"Tick “Test a fire here”, or clear the flow.", c.field(column, n.FireFlowLPS.Value), provided)
			},
		})
	}
}

// greatestFire is the greatest flow, in L/s, that is tried at a junction or that a service reservoir keeps water for.
func greatestFire(d *design.Design) (lps float64) {
	var reportedLater explain.Findings
	zones := demand.Zones(d, &reportedLater)
	for i := range d.Nodes {
		if n := &d.Nodes[i]; n.Kind == design.Junction && n.Fire {
			lps = max(lps, demand.NodeFireFlow(d, zones, n).Value)
		}
	}
	shares := demand.Share(d, zones, &reportedLater)
	for i, duty := range balance.Trace(d, zones, shares, &reportedLater).Reservoirs {
		if d.Reservoirs[i].FireHours > 0 {
			lps = max(lps, duty.Fire.FlowLPS)
		}
	}
	return lps
}
