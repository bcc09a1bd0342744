package pump

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Operation is where each running pump works in one condition.
type Operation struct {
	Label   string `json:"label"`
	Running int    `json:"running"`
	Point
	// OfBestPercent is the flow as a part of the best-efficiency flow.
	OfBestPercent  float64 `json:"of_best_percent"`
	NPSHAvailableM float64 `json:"npsh_available_m"`
	ShaftKW        float64 `json:"shaft_kw"`
}

// npshNeeded is the NPSH required with its margin of 1 m and 10 %.
func (o *Operation) npshNeeded() float64 {
	const marginM, marginFactor = 1, 1.1
	return max(o.NPSHM.Value+marginM, marginFactor*o.NPSHM.Value)
}

// lacksNPSH is true where the pump is known to risk cavitation.
func (o *Operation) lacksNPSH() bool { return o.NPSHM.Set && o.NPSHAvailableM < o.npshNeeded() }

// Fault is a limit that a station breaks.
type Fault struct {
	Rule   string `json:"rule"`
	Reason string `json:"reason"`
}

// Station is a set of like pumps at their duty point.
type Station struct {
	Model   string `json:"model"`
	Generic bool   `json:"generic,omitempty"`
	Duty    int    `json:"duty"`
	Standby int    `json:"standby"`
	// InSeries is the number of pumps in each duty or standby set.
	InSeries int `json:"in_series"`
	// Stages may be fewer than the catalogue's, by StagesLeftOut.
	StagesLeftOut int     `json:"stages_left_out,omitempty"`
	Stages        int     `json:"stages"`
	SpeedRPM      float64 `json:"speed_rpm"`
	// TrimPercent and SpeedPercent are parts of the catalogue's impeller and speed, or 0 where those stand.
	TrimPercent  float64 `json:"trim_percent,omitempty"`
	SpeedPercent float64 `json:"speed_percent,omitempty"`

	// Point is where each duty set runs in the first condition, and Curve is that of a set as adjusted.
	Point      Point       `json:"point"`
	Curve      Curve       `json:"curve,omitempty"`
	Operations []Operation `json:"operations,omitempty"`
	// MotorKW and UnitPrice are for one pump, with its drive, pipework and controls.
	MotorKW     float64 `json:"motor_kw"`
	UnitPrice   float64 `json:"unit_price"`
	Placeholder bool    `json:"placeholder,omitempty"`
	// MotorEfficiencyPercent includes any drive's.
	MotorEfficiencyPercent float64 `json:"motor_efficiency_percent"`
	YearlyKWh              float64 `json:"yearly_kwh"`
	LifeCycleCost          float64 `json:"life_cycle_cost"`

	Faults  []Fault         `json:"faults,omitempty"`
	Working explain.Working `json:"working,omitempty"`

	model *design.PumpModel `digest:"-"`
}

// FlowLPS is the flow of all duty pumps together.
func (s *Station) FlowLPS() float64 { return s.Point.FlowLPS * float64(s.Duty) }

// PowerKW is the shaft power of all duty pumps together.
func (s *Station) PowerKW() float64 {
	return PowerKW(s.FlowLPS(), s.Point.HeadM, s.Point.EfficiencyPercent/100)
}

// Pumps counts every pump, standby included.
func (s *Station) Pumps() int { return (s.Duty + s.Standby) * s.InSeries }

// Cost is the price of all the pumps.
func (s *Station) Cost() float64 { return s.UnitPrice * float64(s.Pumps()) }

// Description is the line of a bill for one of the pumps.
func (s *Station) Description() string {
	return "Pump " + s.Model + ", with a motor of " + units.Quote(units.Power, s.MotorKW)
}

// BillID is the same for the same pump and motor in every revision.
func (s *Station) BillID() string {
	return "pump:" + s.Model + ":" + units.SI.Number(units.Power, s.MotorKW)
}

// Build says how the pumps are made up, as in "3 stages, impeller trimmed to 94 %".
func (s *Station) Build() string {
	var parts []string
	if s.InSeries > 1 {
		parts = append(parts, fmt.Sprintf("%d in series", s.InSeries))
	}
	if s.StagesLeftOut > 0 {
		parts = append(parts, fmt.Sprintf("%d of its %d stages", s.Stages, s.Stages+s.StagesLeftOut))
	} else if s.Stages > 1 {
		parts = append(parts, units.Plural(s.Stages, "stage"))
	}
	switch {
	case s.TrimPercent > 0:
		parts = append(parts, fmt.Sprintf("impeller trimmed to %g %%", s.TrimPercent))
	case s.SpeedPercent > 0:
		parts = append(parts, fmt.Sprintf("slowed to %g %%", s.SpeedPercent))
	default:
		parts = append(parts, "full size and speed")
	}
	return strings.Join(parts, ", ")
}

// sound is true of a station that breaks no limit.
func (s *Station) sound() bool { return len(s.Faults) == 0 }

func (s *Station) breaks(rule string) bool {
	return slices.ContainsFunc(s.Faults, func(f Fault) bool { return f.Rule == rule })
}

// fault records the first breach of a rule.
func (s *Station) fault(rule, format string, args ...any) {
	if !s.breaks(rule) {
		s.Faults = append(s.Faults, Fault{rule, fmt.Sprintf(format, args...)})
	}
}
