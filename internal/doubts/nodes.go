package doubts

import (
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/tables"
)

var elevation = tables.Nodes.Column("elevation_m")

// edge is a link as one of its nodes sees it.
type edge struct {
	to int
	// pipe is nil for a pump or a valve.
	pipe *design.Pipe
}

// edges lists the links at each node.
func (c *checker) edges() [][]edge {
	if c.edgesAt != nil {
		return c.edgesAt
	}
	d, index := c.design, c.nodeIndex()
	c.edgesAt = make([][]edge, len(d.Nodes))
	for k, l := range d.Links() {
		var pipe *design.Pipe
		if k < len(d.Pipes) {
			pipe = &d.Pipes[k]
		}
		from, to := index[l.From], index[l.To]
		c.edgesAt[from] = append(c.edgesAt[from], edge{to, pipe})
		c.edgesAt[to] = append(c.edgesAt[to], edge{from, pipe})
	}
	return c.edgesAt
}

func (c *checker) nodeIndex() map[design.Key]int {
	if c.nodeAt == nil {
		c.nodeAt = design.Index(c.design.Nodes)
	}
	return c.nodeAt
}

// terrain is the network's levels, ready to be searched.
type terrain struct {
	nodes []design.Node
	edges [][]edge
	// levels has a junction's elevation, and the water level of any other node. It is NaN where that is in doubt.
	levels []float64
	// queue and found are used again by each search.
	queue []reached
	found surroundings
}

type reached struct {
	node      int
	distanceM float64
}

// checkNodeLevels doubts a level that stands alone among those of the nodes nearest to it.
func (c *checker) checkNodeLevels() {
	d := c.design
	fedBy := map[design.Key]*design.ServiceReservoir{}
	for i := range d.Reservoirs {
		fedBy[d.Reservoirs[i].Node] = &d.Reservoirs[i]
	}
	t := &terrain{nodes: d.Nodes, edges: c.edges(), levels: make([]float64, len(d.Nodes))}
	zeros, junctions := 0, 0
	for i := range d.Nodes {
		n := &d.Nodes[i]
		t.levels[i] = c.levelOf(n, fedBy[n.Key])
		if n.Kind == design.Junction {
			junctions++
			if n.ElevationM == 0 {
				zeros++
			}
		}
	}
	// Where most junctions are at 0, that is the datum of a flat network, and no blank.
	if 2*zeros <= junctions {
		everywhere := t.summary()
		c.checkJunctions(t, func(i int) bool {
			if t.levels[i] != 0 {
				return false
			}
			around := t.around(i, true)
			// A node that no pipe joins yet has only the whole network to be held against.
			if len(t.edges[i]) == 0 {
				around.ground = append(around.ground, everywhere...)
			}
			return around.doubtsZero()
		})
	}
	c.checkJunctions(t, func(i int) bool { return !t.hasNeighbourNear(i) && t.around(i, false).doubtsLevel(t.levels[i]) })
	for i := range d.Nodes {
		if n := &d.Nodes[i]; n.Kind != design.Junction && !math.IsNaN(t.levels[i]) {
			c.checkWaterLevel(t, i, fedBy[n.Key])
		}
	}
}

const nearestJunctions = "the nearest junctions are"

// checkJunctions doubts those that a search finds to be lone, and takes them out of later searches.
func (c *checker) checkJunctions(t *terrain, isLone func(node int) bool) {
	for i := range t.nodes {
		if n := &t.nodes[i]; n.Kind == design.Junction && !math.IsNaN(t.levels[i]) && isLone(i) {
			doubt := Doubt{Table: tables.Nodes, Row: n, Column: elevation, Value: n.ElevationM}
			c.loneLevel(doubt, nearestJunctions, &t.found)
			t.levels[i] = math.NaN()
		}
	}
}

func (c *checker) levelOf(n *design.Node, fedBy *design.ServiceReservoir) float64 {
	switch {
	case c.hasSoundLevels(fedBy):
		return fedBy.FloorLevelM
	case fedBy != nil, c.isDoubted(n.Key, elevation), c.isDoubted(n.Key, tables.Nodes.Column("max_level_m")):
		return math.NaN()
	case n.Kind == design.Tank:
		return n.ElevationM + n.InitialLevelM.Value
	case n.Kind == design.Reservoir && n.Pattern != 0:
		return math.NaN() // the pattern may hold the levels themselves
	}
	return n.ElevationM
}

func (c *checker) checkWaterLevel(t *terrain, i int, fedBy *design.ServiceReservoir) {
	n, around := &t.nodes[i], t.around(i, false)
	if !around.doubtsWater(t.levels[i], n.Kind == design.Reservoir && len(c.design.Pumps) > 0 && fedBy == nil) {
		return
	}
	doubt := Doubt{Table: tables.Nodes, Row: n, Column: elevation, Value: n.ElevationM}
	if fedBy != nil {
		doubt = Doubt{Table: tables.ServiceReservoirs, Row: fedBy, Column: floorLevel, Value: fedBy.FloorLevelM}
	}
	c.loneLevel(doubt, nearestJunctions, around)
}

// summary stands for the levels of all junctions, other than 0, by the lowest and highest few.
func (t *terrain) summary() (levels []float64) {
	for i, level := range t.levels {
		if t.nodes[i].Kind == design.Junction && level != 0 && !math.IsNaN(level) {
			levels = append(levels, level)
		}
	}
	if len(levels) <= manyLevels {
		return levels
	}
	slices.Sort(levels)
	return slices.Delete(levels, manyLevels/2, len(levels)-manyLevels/2)
}

// hasNeighbourNear spares nearly every node the search.
func (t *terrain) hasNeighbourNear(i int) bool {
	return slices.ContainsFunc(t.edges[i], func(e edge) bool { return math.Abs(t.levels[e.to]-t.levels[i]) <= leastGapM })
}

// around searches outwards from a node, breadth first. Its result is good until the next search.
func (t *terrain) around(start int, skipZeros bool) *surroundings {
	const mostLevels, mostNodes = 6, 40
	s := &t.found
	*s = surroundings{ground: s.ground[:0], water: s.water[:0], distanceM: math.Inf(1)}
	t.queue = append(t.queue[:0], reached{node: start})
	for next := 0; next < len(t.queue) && len(s.ground) < mostLevels; next++ {
		at := t.queue[next]
		switch level := t.levels[at.node]; {
		case next == 0, math.IsNaN(level):
		case t.nodes[at.node].Kind != design.Junction:
			s.water = append(s.water, level)
		case level != 0 || !skipZeros:
			s.ground = append(s.ground, level)
			s.distanceM = min(s.distanceM, at.distanceM)
		}
		for _, e := range t.edges[at.node] {
			if len(t.queue) == mostNodes {
				break
			}
			if slices.ContainsFunc(t.queue, func(r reached) bool { return r.node == e.to }) {
				continue
			}
			further := reached{e.to, at.distanceM}
			if e.pipe != nil {
				further.distanceM += e.pipe.LengthM
			}
			t.queue = append(t.queue, further)
		}
	}
	return s
}
