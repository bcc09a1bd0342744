package storage

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/balance"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Result is a designed service reservoir. Its volumes are absent if it has no demand.
type Result struct {
	Curve *MassCurve `json:"curve,omitempty"`
	// Filled and Drawn are what routes bring and take on the maximum day of the pumps' design year. Filled is the
	// whole day's volume at an even rate where no route brings it. The run over time follows both.
	Filled      []Window   `json:"filled,omitempty"`
	Drawn       []Window   `json:"drawn,omitempty"`
	BalancingM3 design.Opt `json:"balancing_m3"`
	FireM3      design.Opt `json:"fire_m3"`
	BreakdownM3 design.Opt `json:"breakdown_m3"`
	// DetentionM3 is the least that it may hold, whatever the three above add up to.
	DetentionM3 design.Opt `json:"detention_m3,omitzero"`
	NeededM3    design.Opt `json:"needed_m3"`
	// CapacityM3 is the one typed, or else the one needed, rounded up.
	CapacityM3 design.Opt `json:"capacity_m3"`
	// FloorNeededM is the lowest floor at which the network, as sized, keeps its least pressures.
	FloorNeededM design.Opt      `json:"floor_needed_m"`
	Working      explain.Working `json:"working,omitempty"`
}

// Design works out every service reservoir, in the design's order.
func Design(d *design.Design, duties []balance.Duty, findings *explain.Findings) []Result {
	results := make([]Result, len(duties))
	for i := range duties {
		results[i].CapacityM3 = d.Reservoirs[i].CapacityM3
		if duties[i].Known {
			r := designer{&results[i], &duties[i], d, &d.Reservoirs[i], findings}
			r.size()
		}
	}
	return results
}

// WithFloors gives a copy of the reservoirs that has the floor levels which the sized network needs.
func WithFloors(d *design.Design, reservoirs []Result, network *distribution.Result) []Result {
	results := slices.Clone(reservoirs)
	for i, f := range network.Floors {
		results[i].Working = slices.Clone(results[i].Working)
		results[i].floor(d, f, network)
	}
	return results
}

// floor shows the floor level that the network needs, with the junction and the case that set it.
func (r *Result) floor(d *design.Design, f distribution.Floor, network *distribution.Result) {
	if r.FloorNeededM = f.LevelM; f.LevelM.Set {
		r.Working.Add("Floor level that the network needs", "the lowest at which "+d.Nodes[f.Node].ID+" keeps its least pressure, with the pipes as sized ("+network.Cases[f.Case].Label+")",
			"", f.LevelM.Value, units.Head)
	}
}
