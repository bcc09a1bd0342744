package distribution_test

import (
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/design"
)

// feeder brings water to A, from where a valve or a branch leads to B, which draws 1 L/s.
const feeder = "[RESERVOIRS]|R 50|[JUNCTIONS]|A 0 0|B 0 1|[PIPES]|p R A 900 150 130|"

func TestAValveThatHoldsItsSettingLimitsAFire(t *testing.T) {
	t.Parallel()
	toSetting, toResidual := flowFor(20, 900, 150)-1, flowFor(40, 900, 150)-1
	s := solve(t, feeder+"[VALVES]|V A B 150 PSV 30")
	before := 50 - loss(900, 150, 1)
	s.wantFire("B", before, toSetting, toSetting, "B")
	// A fire before the valve shuts it, and B goes dry.
	s.wantFire("A", before, toResidual, toSetting, "B")

	s = solve(t, feeder+"[VALVES]|V A B 150 FCV 12")
	s.wantFire("B", before, 11, 11, "B")
}

func TestAValveThatIsOverrunAlreadyLimitsOnlyAFireBeyondIt(t *testing.T) {
	t.Parallel()
	s := solve(t, feeder+"[JUNCTIONS]|C 0 0|[PIPES]|q R C 900 100 130|[VALVES]|V A B 150 FCV 0.5")
	s.wantFire("B", 50-loss(900, 150, 1), 0, 0, "B")
	s.wantFire("C", 50, flowFor(40, 900, 100), flowFor(40, 900, 100), "C")
}

func TestAPressureControlActsAfreshInEachTrialOfAFire(t *testing.T) {
	t.Parallel()
	s := solve(t, feeder+"branch A B 0.01 300 130|[CONTROLS]|LINK branch CLOSED IF NODE A BELOW 30")
	before, toSwitch := 50-loss(900, 150, 1), flowFor(20, 900, 150)-1
	s.wantFire("B", before, toSwitch, toSwitch, "B")
	s.wantFire("A", before, flowFor(40, 900, 150), toSwitch, "B")
}

func TestAPressureControlActsAfreshInEachOutage(t *testing.T) {
	t.Parallel()
	s := solve(t, feeder+"branch A B 1 300 130|spare R C 9 100 130|[JUNCTIONS]|C 0 0|"+
		"[CONTROLS]|LINK branch CLOSED IF NODE A BELOW 30")
	outages := s.outages()
	s.near("lost without the feeder", outages[0].LostLPS.Value, 1)
	same(t, "lost without the spare pipe", outages[2].LostLPS, design.Some(0))
}
