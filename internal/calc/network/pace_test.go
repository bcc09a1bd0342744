package network_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/network"
)

func TestThePaceIsToldTheWorkSoFarBeforeEachCheckOfTheRules(t *testing.T) {
	const links, workOfACheck = 2, 2 * 10
	const idle = "IF SYSTEM TIME > 9, THEN PIPE Q STATUS IS CLOSED,"
	m := small(t, "[RESERVOIRS] R 50 [JUNCTIONS] A 0 10 [PIPES] P R A MAIN, Q R A MAIN"+
		"[RULES] RULE 1,"+idle+"RULE 2,"+idle+"[TIMES] Duration 3, Rule Timestep 0:20")
	var told, want []float64
	iterations := 0
	_, err := network.Plan{UntilS: m.Times.Duration, Pace: func(work float64) error {
		want = append(want, float64(iterations*links+len(told)*workOfACheck))
		told = append(told, work)
		return nil
	}, Report: func(_ *network.Solver, out network.Outcome) { iterations += out.Iterations }}.Run(m)
	if err != nil || len(told) != 9 || !slices.Equal(told, want) {
		t.Errorf("it was told %v, want %v: %v", told, want, err)
	}
}

func TestThePaceCanEndARun(t *testing.T) {
	unwanted, reports := errors.New("unwanted"), 0
	_, err := network.Plan{
		UntilS: 3 * 3600, Pace: func(float64) error { return unwanted },
		Report: func(*network.Solver, network.Outcome) { reports++ },
	}.Run(small(t, oneMain+"[TIMES] Duration 3"))
	if !errors.Is(err, unwanted) || reports != 1 {
		t.Errorf("after %d reports it gives %v", reports, err)
	}
}

// T has 0.3 s of flow left. A run takes it to be empty from the start, and balances again; one moment does not.
func TestATankOnThePointOfEmptyingIsSettledOnlyInARun(t *testing.T) {
	m := small(t, `[TANKS] T 20 1.003 1 5 0 0 V [CURVES] V 0 0, V 5 5 [JUNCTIONS] A 0 10 [PIPES] TA T A STUB
		[RESERVOIRS] R 10 [PIPES] RA R A MAIN 0 CV [TIMES] Duration 1 SEC`)
	first := network.NewSolver(m).Balance().Iterations
	for atStart, want := range map[bool]figures{
		true: {"flow TA": 10, "head T": 21.003}, false: {"flow TA": 0, "flow RA": 10, "head T": 21},
	} {
		got, reported := map[int]*network.State{}, 0
		m.Times.ReportStep = 1
		run := simulate(m, atStart, func(s *network.Solver, out network.Outcome) {
			got[s.Time()] = s.State(out)
			reported += out.Iterations
		})
		checkFigures(t, m, got, want)
		if !atStart && run.Iterations != first+reported {
			t.Errorf("%d iterations before settling and %d after count as %d", first, reported, run.Iterations)
		}
	}
}

func TestARunIsStoppedAtAMillionSteps(t *testing.T) {
	m := small(t, "[RESERVOIRS] R 50 [TIMES] Duration 300, Hydraulic Timestep 1 SEC")
	run := simulate(m, false, func(*network.Solver, network.Outcome) {})
	checkFindings(t, run.Findings, "error run-too-long options/: The run was stopped after 1000000 steps")
}
