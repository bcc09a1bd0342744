package distribution

import (
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/network"
)

// Floor is the lowest floor of a service reservoir at which the network, as sized, keeps its least pressures.
type Floor struct {
	// LevelM is absent where no pressure depends on it.
	LevelM design.Opt `json:"level_m"`
	// Node and Case are the places of the junction and the design case that set it.
	Node int `json:"node"`
	Case int `json:"case"`
}

// findFloors raises each floor to what one more case needs. It moves the solver from its balance.
func (s *study) findFloors(floors []Floor, at int, c *designCase, solver *network.Solver) {
	d := s.design
	for i, r := range d.Reservoirs {
		if r.Node == 0 {
			continue
		}
		source := design.Index(d.Nodes)[r.Node]
		needs := c.needsOf(d, reach(s.model, source, crossing{pumps: true}))
		if len(needs) == 0 {
			continue
		}
		level, node := leastLevel(solver, source, c.heads[source], needs)
		if floor := r.FloorLevelM + level - c.heads[source]; node >= 0 && (!floors[i].LevelM.Set || floor > floors[i].LevelM.Value) {
			floors[i] = Floor{design.Some(floor), node, at}
		}
		solver.SetSourceHead(source, c.heads[source])
	}
}
