package pump_test

import (
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
)

func TestLifeCycleCost(t *testing.T) {
	for _, c := range []struct {
		name                  string
		need                  pump.Need
		price                 design.Opt
		flow, head            float64
		motorKW, unit, toWire float64
	}{
		{"priced by its motor", at(50), design.Opt{}, 50, 40, 30, 600*30 + 5000, 0.92},
		{"at its own price", at(50), design.Some(777), 50, 40, 30, 777 + 5000, 0.92},
		{"with a drive", through(0.79995, design.SpeedChanged), design.Opt{}, 40, 25.6, 18.5, 720*18.5 + 5000,
			0.92 * 0.97},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := office()
			d.Catalogue.PumpModels[0].Price, c.need.Standby = c.price, 2
			s := chosen(t, d, c.need)
			kWh := 1000 * 9.81 * 600_000 * c.head / 3.6e6 / 0.8 / c.toWire
			near(t, "motor", s.MotorKW, c.motorKW, 0)
			near(t, "price", s.Cost(), 3*c.unit, 1e-9)
			near(t, "motor efficiency", s.MotorEfficiencyPercent, 100*c.toWire, 1e-9)
			near(t, "energy", s.YearlyKWh, kWh, 1)
			near(t, "life-cycle cost", s.LifeCycleCost, 3*c.unit+annuity(8, 15)*(0.025*3*c.unit+0.12*kWh), 1)
			for label, want := range map[string]float64{
				"Duty flow": c.flow, "Duty head": c.head, "Efficiency": 80, "Motor": c.motorKW, "Price": 3 * c.unit,
				"Shaft power": 9.81e-3 * c.flow * c.head / 0.8, "NPSH needed": s.Point.NPSHM.Value + 1,
				"Energy": s.YearlyKWh, "Life-cycle cost": s.LifeCycleCost,
			} {
				near(t, label, calctest.Step(t, s.Working, label).Value.Value, want, 1e-3)
			}
			calctest.Says(t, s.Working[0].Formula, "meets the system's")
			if !s.Placeholder || len(s.Working) != 10 {
				t.Errorf("got %+v", s)
			}
		})
	}
}

// Two pumps run at 40 L/s each, and one left alone at the highest level runs at 70.
func TestTheMotorBearsOnePumpRunningAlone(t *testing.T) {
	k := (43.6 - 30.4) / (6400 - 4900)
	n := need(79, 43.6-6400*0.002, 0.002)
	n.Model, n.Duty = "A", 2
	n.Conditions = append(n.Conditions, lift("Highest level", 30.4-4900*k, k))
	s := chosen(t, office(), n)
	alone := s.Operations[2]
	shaftKW := 9.81e-3 * 70 * 30.4 / (efficiency(70) / 100)
	near(t, "running", float64(alone.Running), 1, 0)
	near(t, "flow", alone.FlowLPS, 70, 1e-3)
	near(t, "suction loss", airM+2-alone.NPSHAvailableM, 0.5*140*140/(79*79), 1e-3)
	covered, _ := explain.Evaluate(calctest.Step(t, s.Working, "Motor").Substituted)
	near(t, "power to cover", covered, 1.15*shaftKW, 1e-3)
	calctest.Says(t, s.Description(), "Pump A, with a motor of 37.0 kW")
}

func TestAMotorBeyondTheSeriesIsAFault(t *testing.T) {
	d, n := office(), need(1990, 40, 0)
	offer(d, "Huge", 40, 1)
	n.Duty = 1
	s := pump.Select(d, n)
	hasFaults(t, &s.Rejected[0], fault("pump-motor", "needs a motor of 1,079.1 kW, beyond the standard ratings"))
	calctest.Says(t, s.Rejections[0].Reason, "no standard motor")
}
