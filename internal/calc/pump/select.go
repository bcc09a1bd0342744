package pump

import (
	"gradeline/internal/calc/design"
	"gradeline/internal/calc/explain"
	"gradeline/internal/units"
)

// A pump should run between these fractions of its best-efficiency flow.
const (
	leastOfBest = 0.7
	mostOfBest  = 1.2
)

// Need is what a pumping station must do.
type Need struct {
	FlowLPS float64
	System  System
	// YearlyVolumeM3 is what is lifted in an average year.
	YearlyVolumeM3 float64
	Standby        int
	// Model limits the choice to one pump, wherever on its curve it runs.
	Model string
	// PricePerYearlyKWh is the present cost of using one kWh every year of the pumps' life.
	PricePerYearlyKWh float64
}

// Station is a set of like pumps at their duty point.
type Station struct {
	Model       string `json:"model"`
	Generic     bool   `json:"generic"`
	Placeholder bool   `json:"placeholder"`
	Duty        int    `json:"duty"`
	Standby     int    `json:"standby"`
	// Point is where each duty pump runs.
	Point Point `json:"point"`
	Curve Curve `json:"curve"`
	// ShaftKW and MotorKW are for one pump.
	ShaftKW   float64 `json:"shaft_kw"`
	MotorKW   float64 `json:"motor_kw"`
	YearlyKWh float64 `json:"yearly_kwh"`
	UnitPrice float64 `json:"unit_price"`

	Working explain.Working `json:"working"`
}

// FlowLPS is the flow of all duty pumps together.
func (s *Station) FlowLPS() float64 { return s.Point.FlowLPS * float64(s.Duty) }

// PowerKW is the shaft power of all duty pumps together.
func (s *Station) PowerKW() float64 { return s.ShaftKW * float64(s.Duty) }

// Cost is the price of all the pumps, standby included.
func (s *Station) Cost() float64 { return s.UnitPrice * float64(s.Duty+s.Standby) }

// InRegion reports whether the pumps run near enough to their best efficiency.
func (s *Station) InRegion() bool {
	best := s.Curve.Best().FlowLPS
	return s.Point.FlowLPS >= leastOfBest*best && s.Point.FlowLPS <= mostOfBest*best
}

// Select returns the station of least life-cycle cost that meets the need, or nil.
func Select(c *design.Catalogue, need Need) *Station {
	const mostDuty, mostSurplus = 4, 1.35
	curves := Curves(c)
	var best *Station
	lifeCost := func(s *Station) float64 { return s.Cost() + s.YearlyKWh*need.PricePerYearlyKWh }
	// More pumps are tried only when fewer cannot do it: pipework and controls are not priced here.
	for duty := 1; duty <= mostDuty && best == nil; duty++ {
		for i := range c.PumpModels {
			model := &c.PumpModels[i]
			if curves[model.Key] == nil || need.Model != "" && model.ID != need.Model {
				continue
			}
			s := station(c, model, curves[model.Key], duty, need)
			if s == nil || s.FlowLPS() < need.FlowLPS || need.Model == "" && (!s.InRegion() || s.FlowLPS() > mostSurplus*need.FlowLPS) {
				continue
			}
			if best == nil || lifeCost(s) < lifeCost(best) {
				best = s
			}
		}
	}
	return best
}

func station(c *design.Catalogue, model *design.PumpModel, curve Curve, duty int, need Need) *Station {
	point, ok := curve.Duty(need.System, duty)
	if !ok || point.EfficiencyPercent <= 0 {
		return nil
	}
	s := &Station{Model: model.ID, Generic: model.Generic, Duty: duty, Standby: need.Standby, Point: point, Curve: curve}
	w, efficiency, motorEfficiency := &s.Working, point.EfficiencyPercent/100, c.Office.MotorEfficiencyPC/100
	w.Add("Duty flow of each pump, Q", "where the pump's curve meets the system's", "", point.FlowLPS, units.Flow)
	w.Add("Duty head, H", "from the pump's curve", "", point.HeadM, units.Head)
	w.Add("Efficiency, η", "from the pump's curve", "", point.EfficiencyPercent, units.Percent)
	s.ShaftKW = w.Add("Shaft power of each pump", "ρ g Q H / η", explain.Fill("9.81 × # × # / #", point.FlowLPS/1000, point.HeadM, efficiency),
		PowerKW(point.FlowLPS, point.HeadM, efficiency), units.Power)
	if s.MotorKW, ok = Motor(s.ShaftKW); !ok {
		return nil
	}
	w.Add("Motor", "next IEC rating above shaft power × margin", explain.Fill("# × #", s.ShaftKW, MotorMargin(s.ShaftKW)), s.MotorKW, units.Power)
	s.YearlyKWh = w.Add("Energy in an average year", "g V H / (3600 η η_motor)",
		explain.Fill("9.81 × # × # / (3600 × # × #)", need.YearlyVolumeM3, point.HeadM, efficiency, motorEfficiency),
		PowerKW(need.YearlyVolumeM3/3.6, point.HeadM, efficiency*motorEfficiency), units.Energy)
	s.UnitPrice = model.Price.Or(c.Office.PumpPricePerKW * s.MotorKW)
	s.Placeholder = !model.Price.Set && c.Office.PlaceholderRates
	return s
}
