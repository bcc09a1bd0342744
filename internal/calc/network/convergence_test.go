package network_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/network"
)

// worstResidual is the greatest difference between a pipe's loss and the heads at its ends.
func worstResidual(m *network.Model, s *network.Solver) (worst float64) {
	for k, l := range m.Links {
		lps := 1000 * s.Flow(k)
		loss := hazen(l.Length, 1000*l.Diameter, l.Roughness, lps)
		loss += math.Copysign(network.MinorLoss(l.MinorLoss, l.Diameter, s.Flow(k)), lps)
		worst = max(worst, math.Abs(s.Head(l.From)-s.Head(l.To)-loss))
	}
	return worst
}

// The manual promises 0.1 mm at time 0 and 1 mm later, and that the worst error is the one shown.
func TestTheResidualShownIsTheTrueOneAndWithinItsPromise(t *testing.T) {
	for seed := range uint64(60) {
		m := build(t, randomNetwork(seed, false)+"[PATTERNS]\n1 1 1.02 0.3 4 0 0.9\n[TIMES]\nDuration 5")
		// Check valves that point the way of the flow at time 0 make devices of some pipes.
		if first := network.NewSolver(m); seed%2 == 0 && first.Balance().Converged {
			m.Times.Duration = 0
			for k := range m.Links {
				m.Links[k].OneWay = first.Flow(k) > 1e-3
			}
		}
		worstOfRun := 0.0
		run := simulate(m, false, func(s *network.Solver, out network.Outcome) {
			promise := 1e-3
			if s.Time() == 0 {
				promise = 1e-4
			}
			worst, state := worstResidual(m, s), s.State(out)
			truthful := math.Abs(state.HeadResidualM.Value-worst) < 1e-8
			if worst > promise || !truthful || state.Iterations != out.Iterations {
				t.Errorf("seed %d at %d s: the residual is %g, and %+v is shown", seed, s.Time(), worst, out)
			}
			worstOfRun = max(worstOfRun, worst)
		})
		if !(math.Abs(run.HeadResidual-worstOfRun) < 1e-8) {
			t.Errorf("seed %d: the run shows %g, want %g", seed, run.HeadResidual, worstOfRun)
		}
	}
}

// On a kink, the tangent says nothing of the error that a small step leaves.
func TestASmallStepAcrossAKinkIsNotTakenForABalance(t *testing.T) {
	m := small(t, `[RESERVOIRS] R 51 [JUNCTIONS] A 0 9.999, B 0 0 [PIPES] RB R B STUB [VALVES] V B A 100 GPV C
		[CURVES] C 0 0, C 10 1, C 10.1 101`)
	s := network.NewSolver(m)
	for _, c := range [][2]float64{{9.999, 0.9999}, {10.001, 2}, {9.999, 0.9999}} {
		s.SetDemand(0, c[0]/1000)
		balanced(t, m, s, figures{"loss V": c[1]})
	}
}

func TestTheErrorOfContinuityShownIsTheWorstNodes(t *testing.T) {
	m := small(t, "[RESERVOIRS] R 50 [JUNCTIONS] A 0 4, B 0 6 [PIPES] RA R A MAIN, AB A B MAIN")
	s := network.NewSolver(m)
	out := s.Balance()
	for _, more := range []float64{0, 0.5, -0.5} {
		s.SetDemand(0, (4+more)/1000) // and no new balance
		if got := s.State(out).FlowResidualLPS; !got.Set || math.Abs(got.Value-math.Abs(more)) > 1e-9 {
			t.Errorf("with %g L/s unaccounted for, it shows %v", more, got)
		}
	}
}

func TestAStillPipeShowsNoNegativeZero(t *testing.T) {
	got, _ := states(small(t, "[RESERVOIRS] R 50 [JUNCTIONS] A 0 0 [PIPES] AR A R MAIN"))
	if math.Signbit(got[0].FlowLPS[0]) || got[0].FlowLPS.At(1).Set {
		t.Errorf("the flows are %v", got[0].FlowLPS)
	}
}

// checkPumps holds the pumps of a random network to their curves, and shuts only those that cannot lift.
func checkPumps(t *testing.T, seed uint64, m *network.Model, state *network.State) {
	t.Helper()
	for k, l := range m.Links {
		if l.Kind != network.Pump {
			continue
		}
		q, lift := state.FlowLPS[k], state.HeadM[l.To]-state.HeadM[l.From]
		head := min(45-0.3*q, 50-0.8*q, 55-q)
		if len(l.Gear.Curve.X) == 1 {
			head = 40 - 10*q*q/625
		}
		const slack = 0.01
		if lift < head-slack || state.StatusAt(k) == network.Open && lift > head+slack {
			t.Errorf("seed %d: %s is %v at %g L/s and %g m", seed, l.ID, state.StatusAt(k), q, lift)
		}
	}
}

// checkSupply finds any node that has no head although water could run to it.
func checkSupply(t *testing.T, seed uint64, m *network.Model, state *network.State) {
	t.Helper()
	for _, l := range m.Links {
		sustains := l.Kind == network.Valve && l.Gear.Valve == design.PSV
		if !l.Closed && !sustains && !math.IsNaN(state.HeadM[l.From]) && math.IsNaN(state.HeadM[l.To]) {
			t.Errorf("seed %d: nothing passes %s to the node beyond it", seed, l.ID)
		}
	}
}

// Each balance starts from the last, with its valves in states that no longer suit.
func TestNetworksCrowdedWithDevicesFollowSuddenChanges(t *testing.T) {
	// The later seeds are those that need a second search, or a valve given up, or that once ran a PRV backwards.
	seeds := []uint64{372, 875, 1116, 1150, 1223, 1334, 1385, 1485, 2347, 3030, 4788, 5249, 5321, 7110, 8369}
	for seed := range uint64(350) {
		seeds = append(seeds, seed)
	}
	for _, seed := range seeds {
		m := build(t, networkWithDevices(seed, 14))
		s, random := network.NewSolver(m), rand.New(rand.NewPCG(seed, 8))
		for range 5 {
			out := s.Balance()
			if !out.Converged {
				t.Errorf("seed %d: %s", seed, s.Diagnose(out)[0].Message)
				break
			}
			var overrun []string
			for _, f := range s.Diagnose(out) {
				if f.Rule == "valve-overrun" {
					overrun = append(overrun, f.Element)
				}
			}
			state := s.State(out)
			checkBalance(t, seed, m, state)
			checkValves(t, seed, m, state, overrun)
			checkPumps(t, seed, m, state)
			checkSupply(t, seed, m, state)
			for i := range m.Nodes {
				if n := &m.Nodes[i]; n.Kind == design.Junction {
					n.Demand *= 0.2 + 2*random.Float64()
					s.SetDemand(i, n.Demand)
				} else {
					s.SetSourceHead(i, 30+70*random.Float64())
				}
			}
		}
	}
}

func TestABalanceThatCannotEndNamesTheLinkThatIsFurthestOut(t *testing.T) {
	// No flow makes V lose the 40 m between the reservoirs.
	for _, ends := range []string{"R S", "S R"} {
		_, run := states(small(t, between+"F A B 100 FCV 5, V "+ends+` 100 GPV C, W A B 100 FCV 3
			[CURVES] C 0 0, C 10 0.2, C 20 0.2 [RESERVOIRS] T 99.5, U 99 [PIPES] Wide T U STUB`))
		checkFindings(t, run.Findings, "error not-converged valves/V: The network has no results, "+
			"because it did not balance in 400 iterations. It is furthest out at V:")
	}
}
