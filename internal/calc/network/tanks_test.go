package network_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/network"
)

// tankDrawn is a tank of 36 m² on a floor at 20 m, 3 m deep between limits of 1 and 5 m. Its only flow is the demand
// at A, and 10 L/s moves its level by 1 m in an hour.
func tankDrawn(lps float64) string {
	return fmt.Sprintf("[TANKS] T 20 3 1 5 %.12f [JUNCTIONS] A 0 %g [PIPES] TA T A STUB ", math.Sqrt(4*36/math.Pi), lps)
}

func TestATanksLevelFollowsItsVolume(t *testing.T) {
	const shaped = "[CURVES] V 0 0, V 2 18, V 4 90, V 6 234 [JUNCTIONS] A 0 %g [PIPES] TA T A STUB [TIMES] Duration 2"
	const backed = "[RESERVOIRS] Low 10, High 40 [PIPES] In Low A MAIN 0 CV, Out A High MAIN 0 CV "
	const emptyAt = "warning tank-empty nodes/T: Tank T is empty, and supplies nothing. " +
		"Enlarge it or fill it faster. " +
		"This is at "
	// minute is a tank of 1 m², which is reported on every minute.
	minute := func(depth, lps float64) string {
		return fmt.Sprintf(`[TANKS] T 20 %g 1 5 0 0 V [CURVES] V 0 0, V 5 5 [JUNCTIONS] A 0 %g [PIPES] TA T A STUB
			[TIMES] Duration 0:02, Report Timestep 0:01`, depth, lps)
	}
	runCases(t, []handCase{
		{name: "under a pattern", inp: tankDrawn(10) + "[PATTERNS] 1 1 -0.5 0 -2 [TIMES] Duration 4",
			want: figures{
				"head T": 23, "pressure T": 3, "demand T": -10, "head T 3600": 22, "demand T 3600": 5,
				"head T 7200": 22.5, "head T 10800": 22.5, "head T 14400": 24.5,
			}},
		{name: "shaped, filling", inp: fmt.Sprintf("[TANKS] T 20 1 0 6 0 0 V"+shaped, -15.0),
			want: figures{"head T 3600": 22 + 45.0/36, "head T 7200": 24 + 27.0/72}},
		{name: "with no diameter", inp: "[TANKS] T 20 3 3 3 0 [JUNCTIONS] A 0 9 [PIPES] TA T A STUB [TIMES] Duration 1",
			want: figures{"head T 3600": 23, "flow TA 3600": 9}},
		{name: "half a metre across",
			inp:  "[TANKS] T 20 3 0 5 0.5 [JUNCTIONS] A 0 0.1 [PIPES] TA T A STUB [TIMES] Duration 1",
			want: figures{"head T 3600": 23 - 0.36/(math.Pi/16)}},
		{name: "empties, and fills again", inp: tankDrawn(16) + backed + "[PATTERNS] 1 1 1 -1 [TIMES] Duration 3",
			want: figures{
				"head T 3600": 21.4, "head T 7200": 21, "flow TA 7200": -16, "head T 10800": 22.6,
			},
			findings: []string{"warning tank-empty nodes/T: Tank T is empty, and supplies nothing. " +
				"Enlarge it or fill it faster. This is at 1:15, and at 1 later step."}},
		{name: "fills, and is drawn again", inp: tankDrawn(-16) + backed + "[PATTERNS] 1 1 1 1 -1 [TIMES] Duration 4",
			want: figures{
				"head T 7200": 25, "status TA 7200": network.Checked, "flow Out 7200": 16, "head T 14400": 23.4,
			}},
		{name: "spills", inp: "[TANKS] T 20 4 1 5 2 0 * YES [JUNCTIONS] A 0 -10 [PIPES] TA T A STUB [TIMES] Duration 2",
			want: figures{"head T 3600": 25, "flow TA 3600": -10},
			findings: []string{
				"note tank-spills nodes/T: Tank T spills 10.00 L/s. This is at 0:05:14, and at 2 later steps.",
			}},
		{name: "is a moment from empty at the start",
			inp:      "[TANKS] T 20 1.0001 1 5 6 [JUNCTIONS] A 0 10 [PIPES] TA T A STUB [TIMES] Duration 1" + backed,
			want:     figures{"flow TA": 0, "flow In": 10, "head T": 21},
			findings: []string{"warning tank-empty"}},
		{name: "is a moment from empty in a steady state",
			inp:  "[TANKS] T 20 1.0001 1 5 6 [JUNCTIONS] A 0 10 [PIPES] TA T A STUB",
			want: figures{"flow TA": 10}},
		{name: "holds less than a second's flow",
			inp: "[TANKS] T 20 3 1 5 0.05 0 * YES [JUNCTIONS] A 0 -10 [PIPES] TA T A STUB [TIMES] Duration 1",
			findings: []string{
				"error tank-too-small nodes/T: Tank T holds 0.007854 m³, " +
					"which its flow of 10.00 L/s passes in under a second",
				"note tank-spills",
			}},
		{name: "is drawn of more than it holds in a second",
			inp: "[TANKS] T 20 3 1 5 0.05 [JUNCTIONS] A 0 10 [PIPES] TA T A STUB [TIMES] Duration 1" + backed,
			findings: []string{"error tank-too-small nodes/T: Tank T holds 0.007854 m³, which its flow of 10.00 L/s",
				"warning tank"}},
		{name: "is within a second of empty at a report", inp: minute(1.607, 10) + backed,
			want: figures{"head T 60": 21}, findings: []string{emptyAt + "0:01,"}},
		{name: "is over a second from empty at a report", inp: minute(1.612, 10) + backed,
			want: figures{"head T 60": 21.012}, findings: []string{emptyAt + "0:01:01,"}},
		{name: "is within a second of full at a report", inp: minute(4.393, -10) + backed,
			want: figures{"head T 60": 25}},
		{name: "takes a cubic metre a second",
			inp: `[TANKS] T 20 3 1 5 0 0 V [CURVES] V 0 0, V 5 18000 [JUNCTIONS] A 0 -1000 [PIPES] TA T A STUB
				[TIMES] Duration 1`,
			want: figures{"head T 3600": 24}},
		{name: "holds just over a second's flow",
			inp:      "[TANKS] T 20 4.9 1 5 0.06 0 * YES [JUNCTIONS] A 0 -10 [PIPES] TA T A STUB [TIMES] Duration 1",
			findings: []string{"note tank-spills"}},
	})
}

func TestATankAtALimitPassesWaterOneWay(t *testing.T) {
	var cases []handCase
	for _, c := range []struct{ depth, reservoir, intoTank float64 }{
		{5, 30, 0}, {5, 20, -mainFlow(5)}, {1, 30, mainFlow(9)}, {1, 20, 0}, {3, 30, mainFlow(7)},
	} {
		for ends, sign := range map[string]float64{"R T": 1, "T R": -1} {
			inp := fmt.Sprintf("[TANKS] T 20 %g 1 5 6 [RESERVOIRS] R %g [PIPES] P %s MAIN", c.depth, c.reservoir, ends)
			cases = append(cases, handCase{name: inp, inp: inp, want: figures{"flow P": sign * c.intoTank}})
		}
	}
	runCases(t, cases)
}

func TestASourceHeadThatIsSetDecidesWhetherATankCanGive(t *testing.T) {
	m := small(t, "[TANKS] T 20 3 1 5 6 [RESERVOIRS] R 10 [JUNCTIONS] A 0 0 [PIPES] P T R MAIN, RA R A MAIN")
	m.Nodes = append(m.Nodes, network.Node{Kind: design.Junction})
	s := network.NewSolver(m)
	s.SetSourceHead(nodeNamed(m, "A"), 99)
	s.SetSourceHead(len(m.Nodes)-1, 99)
	for _, c := range [][2]float64{{21, 0}, {24, mainFlow(14)}, {21, 0}} {
		s.SetSourceHead(nodeNamed(m, "T"), c[0])
		balanced(t, m, s, figures{"flow P": c[1], "head A": 10})
	}
}
