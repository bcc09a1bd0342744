package distribution_test

import (
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

func TestAPumpOnTrialFollowsItsConsumersUpAndDown(t *testing.T) {
	t.Parallel()
	s := solved{t: t, d: scheme(t, street, autoPump("U", "R", "Out"))}
	flows := distribution.TrialFlows(s.d, s.node("A"), 50, 20)
	s.near("up", flows[0], 50)
	s.near("down", flows[1], 20)
}

func TestAPumpOnTrialTakesNoWaterBackFromAHigherSupply(t *testing.T) {
	t.Parallel()
	s := solved{t: t, d: scheme(t, street+"high S A 500 250 130 0 CV|[RESERVOIRS]|S 90", autoPump("U", "R", "Out"))}
	s.near("its flow", distribution.TrialFlows(s.d, s.node("A"), 40)[0], 0)
}

func TestAPumpForAFewHousesLiftsOnlyWhatTheyDraw(t *testing.T) {
	t.Parallel()
	s := withPump(t, street, autoPump("U", "R", "Out"), set("nodes", "A", "demand_lps", 0.5))
	station := s.Network.Station(0)
	efficiency := station.Curve.At(0.5).EfficiencyPercent / 100 * station.MotorEfficiencyPercent / 100
	wantKWh := 9.81 * 0.0005 * (60 - 0.004*0.5*0.5) / efficiency * 8760
	calctest.Near(t, "a year", station.YearlyKWh, wantKWh, 0.001*wantKWh)
}

// Auto pipes are sized for the levels of the design cases, in which this tank gives nothing.
func TestAPumpHasNoDutyFromATankThatStartsEmpty(t *testing.T) {
	t.Parallel()
	s := withPump(t, "[TANKS]|T 2 0 0 4 10 0|[JUNCTIONS]|In 0 0|Out 0 0|A 30 40|"+
		"[PIPES]|suction T In 9 300 130|a Out A 1000 1 1", autoPump("U", "In", "Out"))
	s.finding(explain.Error, "pump-no-duty", "U", "no source reaches it")
}
