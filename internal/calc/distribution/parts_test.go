package distribution

import (
	"math"
	"slices"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/headloss"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
)

// These tests give single functions the inputs that a whole design seldom leads to.

// inLine joins nodes of some kinds by 100 m of 300 mm pipe from each to the next.
func inLine(kinds ...design.NodeKind) *network.Model {
	m := &network.Model{Friction: headloss.NetworkFriction(&design.Options{Formula: design.HazenWilliams})}
	for i, kind := range kinds {
		m.Nodes = append(m.Nodes, network.Node{Kind: kind})
		if i > 0 {
			m.Links = append(m.Links, network.Link{From: i - 1, To: i, Length: 100, Diameter: 0.3, Roughness: 130})
		}
	}
	return m
}

func TestWaterIsFollowedAsFarAsTheNextStorage(t *testing.T) {
	t.Parallel()
	m := inLine(design.Reservoir, design.Tank, design.Junction)
	if got := reach(m, 0, crossing{}); !slices.Equal(got, []int{0, 1}) {
		t.Errorf("it reaches %v", got)
	}
}

func TestPumpsShareADistrictOnlyIfEachReachesTheOther(t *testing.T) {
	t.Parallel()
	for _, checkValve := range []bool{false, true} {
		for first := range 2 {
			m, p := inLine(design.Junction, design.Junction), &pumping{}
			m.Links[0].OneWay = checkValve
			if shared := p.districtFrom(m, first) == p.districtFrom(m, 1-first); shared == checkValve {
				t.Errorf("check valve %t, from node %d: shared is %t", checkValve, first, shared)
			}
		}
	}
}

func TestAFireFlowEndsWhereThePressureIsLostAltogether(t *testing.T) {
	t.Parallel()
	base := network.NewSolver(inLine(design.Reservoir, design.Junction))
	base.Balance()
	for _, shutAtLPS := range []float64{7, 40, 333} {
		test := fireTest{base: base, solver: base.Clone()}
		got, _ := test.draw(1, MostFireFlowLPS, func(s *network.Solver, node int) margin {
			if 1000*s.Demand(1) > shutAtLPS {
				return margin{math.NaN(), node}
			}
			return margin{5, node}
		})
		if got.Value > shutAtLPS || got.Value < shutAtLPS-0.001 {
			t.Errorf("cut off above %g L/s, it gives %v", shutAtLPS, got)
		}
	}
}

func TestADrawTakesAnyFlowThatTheNetworkReallyGives(t *testing.T) {
	t.Parallel()
	planned := pump.Draw{FlowLPS: 2, HeadM: 30}
	for flowLPS, want := range map[float64]pump.Draw{0.5: {FlowLPS: 0.5, HeadM: 25}, 0: planned} {
		need := pump.Need{Draws: []pump.Draw{planned}}
		state := &network.State{FlowLPS: network.Series{flowLPS}, HeadlossM: network.Series{-25}}
		new(autoPump).takeBalancedFlows(&need, []CaseResult{{State: state}}, false)
		if need.Draws[0] != want {
			t.Errorf("at %g L/s the draw is %+v", flowLPS, need.Draws[0])
		}
	}
}

func TestAHeadThatNoJunctionSetsHasNoWorking(t *testing.T) {
	t.Parallel()
	a := &autoPump{district: &district{}}
	new(trial).explainHead(a, &designCase{}, &trialState{criticalNode: map[*district]int{a.district: -1}})
	if len(a.Working) != 0 {
		t.Errorf("got %+v", a.Working)
	}
}
