package distribution

import (
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/network"
)

// BaseCase is the ID of the only standard case of a project without zones: its demands as typed.
const BaseCase = "base"

// designCase is a loading of the network with the limits that apply to it.
type designCase struct {
	id, label string
	// demands are in m³/s at each node.
	demands []float64
	// They are the steady ones of the zones and a fire, and a multiple of the typed ones at the case's time.
	steady      []float64
	typedFactor float64
	// timeS is when in the run the case stands, or its fire starts. moment is the run then, and nil at time 0.
	timeS  int
	moment *network.Moment
	// lastsS is how long its fire is drawn for, or 0 where nothing would change meanwhile.
	lastsS int
	// timed says that its findings name their hour, and atRunLevels that service reservoirs stand as at its moment.
	timed, atRunLevels bool
	// heads replace the water level at the nodes of service reservoirs.
	heads map[int]float64
	out   design.Key
	// rare is a fire or an outage, in which a pump may leave its operating region.
	rare bool

	minPressure, maxPressure              design.Opt
	minVelocity, maxVelocity, maxGradient design.Opt
	// ownLeast and ownGreatest say whether a node's own pressure limit replaces the case's.
	ownLeast, ownGreatest bool
	// margins tighten the pressure limits of some nodes, in a critical hour.
	margins map[design.Key]float64
	allowed allowances
}

// normalService has the limits that hold at every hour of the run over time.
func normalService(d *design.Design) *designCase {
	criteria := &d.Criteria
	return &designCase{
		id: TimelineCase, label: "The run over time", timed: true, atRunLevels: true, ownLeast: true, ownGreatest: true,
		minPressure: design.Some(criteria.MinPressureM), maxPressure: criteria.MaxPressureM,
		maxVelocity: criteria.MaxVelocityMS, maxGradient: criteria.MaxGradientMKM,
	}
}

func (c *designCase) leastPressure(n *design.Node) design.Opt {
	if n.Kind != design.Junction {
		return design.Opt{}
	}
	least := c.minPressure
	if c.ownLeast {
		least = n.MinPressureM.Else(least)
	}
	least = c.allowed.least(n, least)
	least.Value += c.margins[n.Key]
	return least
}

func (c *designCase) greatestPressure(n *design.Node) design.Opt {
	if n.Kind != design.Junction {
		return design.Opt{}
	}
	greatest := c.maxPressure
	if c.ownGreatest {
		greatest = n.MaxPressureM.Else(greatest)
	}
	greatest = c.allowed.greatest(n, greatest)
	greatest.Value -= c.margins[n.Key]
	return greatest
}

// when words the time of a finding.
func (c *designCase) when(timeS int) string {
	if !c.timed {
		return ""
	}
	return " at " + network.Clock(timeS)
}

func (c *designCase) solver(m *network.Model) *network.Solver {
	s := network.NewSolver(m)
	if c.moment != nil {
		s.MoveTo(c.moment)
	}
	for i, q := range c.demands {
		s.SetDemand(i, q)
	}
	for i, head := range c.heads {
		s.SetSourceHead(i, head)
	}
	for k := 0; c.out != 0 && k < len(m.Links); k++ {
		if l := &m.Links[k]; l.Key == c.out || m.Nodes[l.From].Key == c.out || m.Nodes[l.To].Key == c.out {
			s.SetClosed(k, true)
		}
	}
	return s
}
