package network_test

import (
	"math"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/network"
)

// The heads are EPANET 2.3.5's.
func TestAPRVShutsWhereAnotherValveOverfillsWhatItFeeds(t *testing.T) {
	const pumped = `[RESERVOIRS] R 68 [JUNCTIONS] A 15 1.5, B 28 0, C 8 0.3, D 6 0 [CURVES] H 25 30
		[PIPES] RA R A 370 100 120, RB R B 290 140 120 [PUMPS] P C D HEAD H [VALVES] `
	want := figures{
		"status V": network.Checked, "flow V": 0, "flow S": 0.3, "head B": 68, "head C": 67.6585, "head D": 107.6587,
	}
	idle := []string{"warning pump-off-curve"}
	runCases(t, []handCase{
		{name: "PSV first", inp: pumped + "S A C 150 PSV 15 1, V B D 150 PRV 20 1", want: want, findings: idle},
		{name: "PRV first", inp: pumped + "V B D 150 PRV 20 1, S A C 150 PSV 15 1", want: want, findings: idle},
	})
}

// The emitter stands above the head that V holds, and so feeds water in, which V must not take.
func TestAValveThatCannotStayShutIsNeverShownRunningBackwards(t *testing.T) {
	m := small(t, `[RESERVOIRS] R 100 [JUNCTIONS] A 0 0, B 0 0, C 50 0 [PIPES] RA R A MAIN, BC B C MAIN
		[VALVES] V A B 100 PRV 20 [EMITTERS] C 1`)
	s := network.NewSolver(m)
	out := s.Balance()
	if flow := s.Flow(linkNamed(m, "V")); out.Converged && flow < -1e-6 {
		t.Errorf("it is taken to balance with %g m³/s through the valve", flow)
	}
}

// V may pass too little for B's demand, and nothing can come back through the check valve to make it up.
func TestAValveThatNoStateSuitsIsOverrunAndDoesNotCycle(t *testing.T) {
	onward := root(0, 100, func(q float64) float64 { return mainLoss(10+q) + mainLoss(q) - 40 })
	runCases(t, []handCase{{
		name: "PSV", inp: deadEnd + "V A B 100 PSV 89 [RESERVOIRS] S 60 [PIPES] BS B S MAIN 0 CV",
		want:     figures{"status V": network.Open, "flow V": 10 + onward},
		findings: []string{"error valve-overrun valves/V"},
	}, {
		name: "FCV", inp: deadEnd + "V A B 100 FCV 4 [RESERVOIRS] S 60 [PIPES] BS B S MAIN 0 CV",
		want:     figures{"status V": network.Open, "flow V": 10 + onward},
		findings: []string{"error valve-overrun valves/V"},
	}})
}

func TestAControlThatOnlyReturnsAValveToItsSettingTakesEffect(t *testing.T) {
	runCases(t, []handCase{{
		name: "PRV", inp: deadEnd + "V A B 100 PRV 30 [STATUS] V Open [CONTROLS] LINK V 30 IF NODE B ABOVE 40",
		want: figures{"status V": network.Active, "pressure B": 30},
	}})
}

// An overflow in one pipe spreads to every head within the step.
func TestTheLinkWhoseLossOverflowsIsTheOneNamed(t *testing.T) {
	m := small(t, `[RESERVOIRS] R 100, S 60 [JUNCTIONS] A 0 1, B 0 1, C 0 1, D 0 1
		[PIPES] RA R A MAIN, AD A D MAIN, Bad D B MAIN, BS B S MAIN, AC A C MAIN, CB C B MAIN, CS C S MAIN`)
	m.Links[linkNamed(m, "Bad")].Roughness = math.SmallestNonzeroFloat64
	_, run := states(m)
	checkFindings(t, run.Findings, "error not-converged pipes/Bad")
}
