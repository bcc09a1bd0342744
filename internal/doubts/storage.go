package doubts

import (
	"fmt"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// checkEndlessTanks doubts a tank with no area, which holds its level whatever is drawn from it.
func (c *checker) checkEndlessTanks() {
	const leastDiameterM = 0.5
	column := tables.Nodes.Column("tank_diameter_m")
	for i := range c.design.Nodes {
		n := &c.design.Nodes[i]
		if n.Kind != design.Tank || n.VolumeCurve != 0 || n.TankDiameterM.Value > 0 {
			continue
		}
		c.add(Doubt{
			Rule: "endless-tank", Table: tables.Nodes, Row: n, Column: column, Limit: leastDiameterM,
			says: func() string {
				return fmt.Sprintf("%s and no volume curve, so it never fills or empties. "+
					"Give it a size, or make it a reservoir if its level is fixed.", c.field(column, 0))
			},
		})
	}
}

// checkFireDuration doubts a fire that is too short to try the storage on which it draws.
func (c *checker) checkFireDuration() {
	const leastH = 0.5
	d := c.design
	tested := slices.ContainsFunc(d.Nodes, func(n design.Node) bool { return n.Kind == design.Junction && n.Fire })
	hasStorage := slices.ContainsFunc(d.Nodes, func(n design.Node) bool { return n.Kind == design.Tank }) ||
		slices.ContainsFunc(d.Reservoirs, func(r design.ServiceReservoir) bool { return r.Node != 0 })
	hours := d.Criteria.FireDurationH
	if hours >= leastH || !tested || !hasStorage {
		return
	}
	column := tables.Criteria.Column("fire_duration_h")
	c.add(Doubt{
		Rule: "fire-too-short", Table: tables.Criteria, Row: tables.Criteria.At(d, 0), Column: column,
		Value: hours, Limit: leastH,
		says: func() string {
			return fmt.Sprintf("%s, which is too short to show whether the storage lasts through a fire. "+
				"Give it %s or more.", c.field(column, hours), c.measure(column.Quantity, leastH))
		},
	})
}
