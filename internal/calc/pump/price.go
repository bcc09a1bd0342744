package pump

import (
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// driveEfficiency is that of the variable-speed drive which a slowed pump needs.
const driveEfficiency = 0.97

// price picks a station's motor, and finds its life-cycle cost (Trifunovic, Water transmission):
//
//	yearly energy   = g V H / (3600 η η_motor)    in kWh, for V m³ a year
//	life-cycle cost = price + present-worth factor × (yearly maintenance + yearly energy × tariff)
func (c *selector) price(s *Station) {
	office, settings := &c.design.Catalogue.Office, &c.design.Settings
	shaftKW := s.greatestShaftKW()
	motorKW, isStandard := Motor(shaftKW)
	if !isStandard {
		motorKW = shaftKW * MotorMargin(shaftKW)
		s.fault("pump-motor", "needs a motor of %s, beyond the standard ratings",
			units.Quote(units.Power, motorKW))
	}
	s.MotorKW = motorKW
	s.UnitPrice = c.pumpPrice(s) + c.drivePrice(s) + office.PumpSetPrice
	s.Placeholder = office.PlaceholderRates

	usual, motorEfficiency := c.usualPoint(s), c.motorEfficiency(s)
	s.MotorEfficiencyPercent = 100 * motorEfficiency
	s.YearlyKWh = EnergyKWh(c.YearlyVolumeM3, usual.HeadM, usual.EfficiencyPercent/100*motorEfficiency)
	yearlyCost := s.Cost()*office.PumpUpkeepPercent/100 + s.YearlyKWh*settings.EnergyPricePerKWh
	s.LifeCycleCost = s.Cost() + c.presentWorth()*yearlyCost
}

func (s *Station) greatestShaftKW() (kW float64) {
	for _, o := range s.Operations {
		kW = max(kW, o.ShaftKW)
	}
	return kW
}

// pumpPrice is the model's own, or else follows from its motor's rating.
func (c *selector) pumpPrice(s *Station) float64 {
	return s.model.Price.Or(c.design.Catalogue.Office.PumpPricePerKW * s.MotorKW)
}

func (s *Station) hasDrive() bool { return s.SpeedPercent > 0 }

func (c *selector) drivePrice(s *Station) float64 {
	if !s.hasDrive() {
		return 0
	}
	return c.design.Catalogue.Office.DrivePricePerKW * s.MotorKW
}

// motorEfficiency is from the wire to the shaft, between 0 and 1.
func (c *selector) motorEfficiency(s *Station) float64 {
	percent := c.design.Catalogue.Office.MotorEfficiencyPC
	if s.hasDrive() {
		percent *= driveEfficiency
	}
	return percent / 100
}

func (c *selector) presentWorth() float64 {
	return PresentWorth(c.design.Settings.DiscountPercent, float64(c.design.Criteria.PumpPeriodYears))
}

// explain writes the working of a station that has been assessed.
func (c *selector) explain(s *Station) {
	c.explainDuty(s)
	c.explainCost(s)
}

func (c *selector) explainDuty(s *Station) {
	w, p, first := &s.Working, s.Point, &s.Operations[0]
	found := "where the pump's curve meets the system's"
	if len(c.Draws) > 0 {
		found = "what the network draws / duty pumps"
	}
	w.Add("Duty flow of each pump, Q", found, "", p.FlowLPS, units.Flow)
	w.Add("Duty head, H", "from the pump's curve", "", p.HeadM, units.Head)
	w.Add("Efficiency, η", "from the pump's curve", "", p.EfficiencyPercent, units.Percent)
	w.Add("Shaft power of each pump", "ρ g Q H / η",
		explain.Fill("9.81 × # × # / #", p.FlowLPS/1000, p.HeadM/float64(s.InSeries), p.EfficiencyPercent/100),
		first.ShaftKW, units.Power)
	shaftKW := s.greatestShaftKW()
	w.Add("Motor", "the IEC rating next above the greatest shaft power × margin",
		explain.Fill("# × #", shaftKW, MotorMargin(shaftKW)), s.MotorKW, units.Power)
	c.explainNPSH(p.FlowLPS, s.Duty, w)
	if p.NPSHM.Set {
		w.Add("NPSH needed", "the larger of NPSH required + "+units.QuoteFine(units.Head, 1)+" and 1.1 × it",
			explain.Fill("max(# + 1, 1.1 × #)", p.NPSHM.Value, p.NPSHM.Value), first.npshNeeded(), units.Head)
	}
}

func (c *selector) explainCost(s *Station) {
	w, office, usual := &s.Working, &c.design.Catalogue.Office, c.usualPoint(s)
	if len(c.Draws) > 0 {
		w.Add("Flow of each pump on an average day",
			"with no more running than that needs; the energy takes H and η there", "", usual.FlowLPS, units.Flow)
	}
	w.Add("Energy in an average year", "g V H / (3600 η η_motor)",
		explain.Fill("9.81 × # × # / (3600 × # × #)",
			c.YearlyVolumeM3, usual.HeadM, usual.EfficiencyPercent/100, c.motorEfficiency(s)),
		s.YearlyKWh, units.Energy)
	w.Add("Price", "pumps × (pump + drive + pipework and controls)",
		explain.Fill("# × (# + # + #)", float64(s.Pumps()), c.pumpPrice(s), c.drivePrice(s), office.PumpSetPrice),
		s.Cost(), units.Money)
	w.Add("Life-cycle cost", "price + present-worth factor × (maintenance + energy)",
		explain.Fill("# + # × (# × # + # × #)", s.Cost(), c.presentWorth(),
			s.Cost(), office.PumpUpkeepPercent/100, s.YearlyKWh, c.design.Settings.EnergyPricePerKWh),
		s.LifeCycleCost, units.Money)
}
