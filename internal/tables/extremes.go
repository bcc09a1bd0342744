package tables

import (
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/units"
)

type envelope = distribution.Envelope

// nodeExtremes and pipeExtremes are the worst of the run over time, whichever case a table shows.
var (
	nodeExtremes = []*Result{
		extreme("run_lowest_pressure_m", "Lowest in the run", units.Pressure, leastPressure),
		hourOf("run_lowest_at_h", "Lowest at hour", leastPressure),
		extreme("run_highest_pressure_m", "Highest in the run", units.Pressure, greatestPressure),
		hourOf("run_highest_at_h", "Highest at hour", greatestPressure),
	}
	pipeExtremes = []*Result{
		extreme("run_highest_velocity_ms", "Fastest in the run", units.Velocity, greatestVelocity),
		extreme("run_highest_gradient_m_km", "Steepest in the run", units.Gradient, greatestGradient),
		hourOf("run_highest_at_h", "Fastest at hour", greatestVelocity),
	}
)

func leastPressure(e *envelope) *network.Extremes    { return &e.LeastPressureM }
func greatestPressure(e *envelope) *network.Extremes { return &e.GreatestPressureM }
func greatestVelocity(e *envelope) *network.Extremes { return &e.GreatestVelocityMS }
func greatestGradient(e *envelope) *network.Extremes { return &e.GreatestGradientMKM }

func (v *View) extreme(of func(*envelope) *network.Extremes, row int) (value design.Opt, timeS int) {
	if e := v.Results.Network.Timeline.Envelope; e != nil {
		return of(e).At(row)
	}
	return design.Opt{}, network.Never
}

func extreme(name, label string, q units.Quantity, of func(*envelope) *network.Extremes) *Result {
	return result(name, label, q, func(v *View, row int) design.Opt {
		value, _ := v.extreme(of, row)
		return value
	}).detail()
}

func hourOf(name, label string, of func(*envelope) *network.Extremes) *Result {
	return result(name, label, units.Hours, func(v *View, row int) design.Opt {
		value, timeS := v.extreme(of, row)
		if !value.Set {
			return design.Opt{}
		}
		return design.Some(network.Hours(timeS))
	}).detail()
}
