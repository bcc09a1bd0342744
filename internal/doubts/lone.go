package doubts

import (
	"fmt"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// checkLoneFigures finds slips that stay within a column's range, but not within the project's own.
func (c *checker) checkLoneFigures() {
	c.checkLoneBores()
	c.checkLoneDemand()
	for i := range c.design.Patterns {
		c.checkLoneMultiplier(&c.design.Patterns[i])
	}
}

// lone records a figure that is out of all proportion to others. nearest completes "where ... 150 mm".
func (c *checker) lone(doubt Doubt, nearest string) {
	column, value, limit := doubt.Column, doubt.Value, doubt.Limit
	doubt.says = func() string {
		return fmt.Sprintf("%s, where %s %s. %s", c.field(column, value), nearest, c.measure(column.Quantity, limit),
			checkDigits)
	}
	c.add(doubt)
}

// checkLoneBores doubts a pipe that is a digit wider than all that it joins, or a digit narrower than the pipes at
// both of its ends while it is the only way on from one.
func (c *checker) checkLoneBores() {
	const (
		factor = 7
		// Models join tanks and pumps with short, wide pipes, which lose no head.
		stubM = 50
	)
	column, edges, index := tables.Pipes.Column("diameter_mm"), c.edges(), c.nodeIndex()
	// beside gives the widest of the other pipes at a node, or 0 unless each has a typed bore.
	beside := func(p *design.Pipe, node design.Key) (widest float64, count int) {
		const mostEdges = 12
		at := edges[index[node]]
		for _, e := range at[:min(len(at), mostEdges)] {
			if e.pipe == nil || !e.pipe.DiameterMM.Set {
				return 0, 0
			}
			if e.pipe != p {
				widest, count = max(widest, e.pipe.DiameterMM.Value), count+1
			}
		}
		return widest, count
	}
	for i := range c.design.Pipes {
		p := &c.design.Pipes[i]
		if !p.DiameterMM.Set || p.LengthM <= stubM {
			continue
		}
		before, countBefore := beside(p, p.From)
		after, countAfter := beside(p, p.To)
		bore, wider, narrower := p.DiameterMM.Value, max(before, after), min(before, after)
		doubt := Doubt{Rule: "lone-bore", Table: tables.Pipes, Row: p, Column: column, Value: bore}
		usual, _ := column.Usual(c.design, p)
		switch {
		case bore > factor*wider && bore >= 750 && usual.Holds(wider):
			doubt.Limit = wider
			c.lone(doubt, "the pipes that it joins have at most")
		case bore < narrower/factor && min(countBefore, countAfter) == 1 && usual.Holds(narrower):
			doubt.Limit = narrower
			c.lone(doubt, "it lies between pipes of at least")
		}
	}
}

// greatestTwo gives the position of the greatest value, the next greatest, and how many are above zero.
func greatestTwo(values []float64) (at int, next float64, positive int) {
	at = slices.Index(values, slices.Max(values))
	for i, v := range values {
		if v > 0 {
			positive++
		}
		if i != at {
			next = max(next, v)
		}
	}
	return at, next, positive
}

// checkLoneDemand doubts a typed demand that dwarfs every other.
func (c *checker) checkLoneDemand() {
	const leastDemands, factor, leastLPS = 5, 50, 100
	nodes := c.design.Nodes
	if len(nodes) < leastDemands {
		return
	}
	demands := make([]float64, len(nodes))
	for i := range nodes {
		demands[i] = nodes[i].DemandLPS
	}
	if at, next, count := greatestTwo(demands); count >= leastDemands && demands[at] > max(factor*next, leastLPS) {
		column := tables.Nodes.Column("demand_lps")
		c.lone(Doubt{
			Rule: "lone-demand", Table: tables.Nodes, Row: &nodes[at], Column: column, Value: demands[at], Limit: next,
		}, "no other node has more than")
	}
}

// checkLoneMultiplier doubts one step of a pattern that has lost its decimal point.
func (c *checker) checkLoneMultiplier(p *design.Pattern) {
	const leastSteps, factor = 4, 5
	if len(p.Multipliers) < leastSteps {
		return
	}
	if at, next, count := greatestTwo(p.Multipliers); count >= leastSteps && p.Multipliers[at] > factor*next {
		column := tables.Patterns.Column("multipliers")
		c.lone(Doubt{
			Rule: "lone-multiplier", Table: tables.Patterns, Row: p, Column: column,
			Value: p.Multipliers[at], Limit: next,
		}, "no other step has more than")
	}
}
