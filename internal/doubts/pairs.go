package doubts

import (
	"fmt"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// checkLimits doubts a least limit that lies above its greatest, which no design could meet.
func (c *checker) checkLimits() {
	for _, pair := range []struct {
		table             *tables.Table
		rule, least, most string
	}{
		{tables.Criteria, "pressure-limits-cross", "min_pressure_m", "max_pressure_m"},
		{tables.Criteria, "velocity-limits-cross", "min_velocity_ms", "max_velocity_ms"},
		{tables.Nodes, "pressure-limits-cross", "min_pressure_m", "max_pressure_m"},
	} {
		lower, upper := pair.table.Column(pair.least), pair.table.Column(pair.most)
		for i := range pair.table.Len(c.design) {
			row := pair.table.At(c.design, i)
			least, hasLeast := lower.Get(row).(float64)
			most, hasMost := upper.Get(row).(float64)
			if !hasLeast || !hasMost || least <= most || c.isDoubted(row.Base().Key, upper) {
				continue
			}
			c.add(Doubt{
				Rule: pair.rule, Table: pair.table, Row: row, Column: lower, Value: least, Limit: most,
				says: func() string {
					return fmt.Sprintf("%s, above the %s. They may have changed places.",
						c.field(lower, least), c.field(upper, most))
				},
			})
		}
	}
}

// usualDepth takes in a village's shallow tank and a standpipe.
var usualDepth = tables.Range{Least: 0.5, Most: 25}

var (
	floorLevel = tables.ServiceReservoirs.Column("floor_level_m")
	topLevel   = tables.ServiceReservoirs.Column("top_level_m")
)

// checkDepths is for service reservoirs. A tank's depth is a column, and has a range.
func (c *checker) checkDepths() {
	for i := range c.design.Reservoirs {
		r := &c.design.Reservoirs[i]
		depth := r.TopLevelM - r.FloorLevelM
		if usualDepth.Holds(depth) || c.isDoubted(r.Key, floorLevel) {
			continue
		}
		c.add(Doubt{
			Rule: "implausible-depth", Table: tables.ServiceReservoirs, Row: r, Column: topLevel,
			Value: depth, Limit: usualDepth.Nearest(depth),
			says: func() string {
				return fmt.Sprintf("%s and %s, so it is %s deep, outside the usual %s. "+
					"Check both for a slipped digit: they are levels above the same datum.",
					c.field(topLevel, r.TopLevelM), c.field(floorLevel, r.FloorLevelM), c.measure(units.Head, depth),
					c.span(units.Head, usualDepth.Least, usualDepth.Most))
			},
		})
	}
}

// hasSoundLevels reports whether a service reservoir's levels can be evidence for or against others.
func (c *checker) hasSoundLevels(r *design.ServiceReservoir) bool {
	return r != nil && !c.isDoubted(r.Key, floorLevel) && !c.isDoubted(r.Key, topLevel)
}
