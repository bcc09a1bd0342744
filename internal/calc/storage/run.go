package storage

import (
	"math"

	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
)

// InTheRun gives the reservoirs that fill and empty in the network's run over time. The others stay at their floors.
//
// The run is in the mains' design year, and a reservoir is built for the pumps' earlier one. So its volume and its
// routes are scaled with its consumers' demand. Its level then moves as it does in its own design year.
func InTheRun(d *design.Design, zones []demand.Zone, reservoirs []Result) (storage []distribution.Storage) {
	// A reservoir with no reserve just touches its floor. This keeps rounding from emptying it.
	const allowance = 1.001
	for i := range reservoirs {
		r := &reservoirs[i]
		if d.Reservoirs[i].Node == 0 || len(r.Filled) == 0 || r.Curve == nil || r.CapacityM3.Value <= 0 {
			continue
		}
		routes := Balance(r.Filled, r.Drawn)
		last := len(routes.Hours) - 1
		growth, ok := growthOf(d, zones, &d.Reservoirs[i], routes.InM3[last]-routes.OutM3[last])
		if !ok {
			continue
		}
		capacity := r.CapacityM3.Value * allowance
		fullest := r.Curve.Ahead(r.Curve.Fullest)
		belowFullest := fullest - r.Curve.aheadAt(math.Mod(d.Options.ClockStartH, 24))
		// One that is too small for its day starts as far up its own range.
		belowFullest *= capacity / max(capacity, fullest-r.Curve.Ahead(r.Curve.Emptiest))
		storage = append(storage, distribution.Storage{
			Reservoir: i, CapacityM3: growth * capacity, StartM3: growth * max(capacity-belowFullest, 0),
			Hours: routes.Hours, FilledM3: times(growth, routes.InM3), DrawnM3: times(growth, routes.OutM3),
		})
	}
	return storage
}

// growthOf is the consumers' maximum day in the mains' design year, as a multiple of that in the pumps'. It is not ok
// where a zone is shared as typed, since the network then draws that zone's peak hour all day.
func growthOf(
	d *design.Design, zones []demand.Zone, r *design.ServiceReservoir, consumersM3 float64,
) (growth float64, ok bool) {
	const negligibleM3 = 1e-3
	moreM3 := 0.0
	for i, z := range zones {
		switch {
		case d.Zones[i].Reservoir != r.Key:
		case z.Design == nil || d.Zones[i].Sharing == design.AsTyped:
			return 0, false
		default:
			moreM3 += 1000 * (z.Design.MaxDayMLD - z.PumpYear.MaxDayMLD)
		}
	}
	if consumersM3 < negligibleM3 {
		return 1, true
	}
	growth = 1 + moreM3/consumersM3
	return growth, growth > 0
}

// aheadAt is inflow less outflow at an hour of the day.
func (m *MassCurve) aheadAt(hour float64) float64 {
	i := 1
	for i < len(m.Hours)-1 && m.Hours[i] < hour {
		i++
	}
	part := (hour - m.Hours[i-1]) / (m.Hours[i] - m.Hours[i-1])
	return m.Ahead(i-1) + part*(m.Ahead(i)-m.Ahead(i-1))
}

func times(factor float64, values []float64) []float64 {
	scaled := make([]float64, len(values))
	for i, v := range values {
		scaled[i] = factor * v
	}
	return scaled
}
