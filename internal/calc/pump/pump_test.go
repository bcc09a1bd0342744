package pump

import (
	"math"
	"testing"

	"gradeline/internal/calc/headloss"
)

// H = 60 − 0.004 Q² against 40 m of lift and 2,000 m of 250 mm pipe with C = 130.
func TestDutyPoint(t *testing.T) {
	var curve Curve
	for q := 0.0; q <= 100; q++ {
		curve = append(curve, Point{FlowLPS: q, HeadM: 60 - 0.004*q*q})
	}
	system := func(lps float64) float64 {
		return 40 + headloss.HazenResistance(2000, 0.25, 130)*math.Pow(lps/1000, 1.852)
	}
	for n, want := range map[int][2]float64{1: {51.84, 49.25}, 2: {68.15, 55.36}} {
		if got, ok := curve.Duty(system, n); !ok || math.Abs(got.FlowLPS*float64(n)-want[0]) > 0.01 || math.Abs(got.HeadM-want[1]) > 0.01 {
			t.Errorf("%d pumps: got %+v, want %v", n, got, want)
		}
	}
}

func TestRegulationEfficiency(t *testing.T) {
	if got := RegulationEfficiency(1450, 100, 32, EndSuction1450); math.Abs(got-70.94) > 0.005 {
		t.Errorf("got %v, want 70.94", got)
	}
}

func TestMotorCoversShaftPowerAndMargin(t *testing.T) {
	for shaft, want := range map[float64]float64{1: 1.5, 3: 5.5, 20: 30, 99: 110} {
		if got, _ := Motor(shaft); got != want {
			t.Errorf("%v kW: got %v, want %v", shaft, got, want)
		}
	}
}
