package sizing_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/headloss"
	"github.com/gradeline-water/gradeline/internal/calc/sizing"
)

func wantInfeasible(t *testing.T, p *sizing.Problem, options ...int) {
	t.Helper()
	r := quick(p, nil)
	if r.Feasible || r.Exact || !slices.Equal(r.Choices, whole(options...)) {
		t.Errorf("got %+v, want the options %v", r, options)
	}
}

// twoMains is oneMain, and another like it to B.
const twoMains = oneMain + "2 R B 1000 100 130\n[JUNCTIONS]\nB 10 12\n"

func TestANodeThatCannotBeServedMayLoseAsMuchAgainAsItLacksFromOneMetreToTen(t *testing.T) {
	for lacks, margin := range map[float64]float64{0.4: 1, 3: 3, 25: 10} {
		for part, want := range map[float64]int{0.95: 2, 1.05: 3} {
			p := pose(twoMains, 0)
			length := part * margin / (hazen(1, 0.14, 0.012) - hazen(1, 0.2, 0.012))
			p.Model.Links[0].Length = length
			p.Cases[0].MinHead[node(p, "A")] = 50 - hazen(length, 0.2, 0.012) + lacks
			wantInfeasible(t, p, want, 1)
		}
	}
}

func TestAGreatestPressureGivesWayToALeastOne(t *testing.T) {
	p := pose(twoMains+"[JUNCTIONS]\nC 0 0\n[PIPES]\n3 A C 10 100 130\n", 20)
	p.Cases[0].MaxHead[node(p, "C")] = 25
	wantInfeasible(t, p, 2, 2, 0)
}

func TestAGreatestPressureStaysWhereOnlyALeastOneCannotBeMet(t *testing.T) {
	// Water is put in at B, whose head only a larger pipe keeps down.
	p := pose(twoMains, 0)
	p.Model.Nodes[node(p, "B")].Demand = -0.012
	p.Cases[0].MinHead[node(p, "A")] = 49.5
	p.Cases[0].MaxHead[node(p, "B")] = 60
	wantInfeasible(t, p, 3, 2)
}

func TestAVelocityGivesWayOnlyInThePipesThatCannotMeetIt(t *testing.T) {
	p := pose(twoMains, 0)
	p.Model.Nodes[node(p, "A")].Demand = 0.05
	p.Cases[0].MaxVelocity = 1
	wantInfeasible(t, p, 3, 2)
}

func TestAGradientGivesWayOnlyInThePipesThatCannotMeetIt(t *testing.T) {
	p := pose(twoMains, 0)
	p.Model.Nodes[node(p, "A")].Demand = 0.05
	p.Cases[0].MaxGradient = 0.006
	wantInfeasible(t, p, 3, 2)
}

func TestTheLimitsThatAreLeftStillAllowSplitPipes(t *testing.T) {
	p := pose(twoMains, 20)
	p.Split = true
	p.Model.Nodes[node(p, "A")].Demand = 0.06
	p.Cases[0].MaxVelocity, p.Cases[0].MaxGradient = 1.6, 0.03
	p.Pipes[0].Options = p.Pipes[0].Options[:3]
	p.Model.Links[0].Length = 10
	want, _ := splitMain(1000, 0.012, 20)
	r := quick(p, nil)
	near(t, "the tail of the pipe that can meet its limits", r.Choices[1].Share, want.Share, 1e-5)
	if r.Feasible || r.Choices[0] != (sizing.Choice{First: 2}) {
		t.Errorf("got %+v", r)
	}
}

func TestAVelocityGivesWayAsWellAsAPressureWhereNeitherCanBeMet(t *testing.T) {
	for _, limit := range []string{"least head", "greatest head"} {
		p := pose(twoMains+"[JUNCTIONS]\nC 0 0\n[PIPES]\n3 R C 10 100 130\n", 0)
		p.Model.Nodes[node(p, "A")].Demand = 0.05
		p.Cases[0].MaxVelocity = 1
		if limit == "least head" {
			p.Cases[0].MinHead[node(p, "C")] = 60
		} else {
			p.Cases[0].MaxHead[node(p, "C")] = 40
		}
		wantInfeasible(t, p, 3, 2, 0)
	}
}

func TestAVelocityThatCanBeMetStaysWhereAGreatestPressureGivesWay(t *testing.T) {
	for seed := range uint64(80) {
		r := rand.New(rand.NewPCG(seed, 15))
		p := tiny(r, 1, 2)
		design := plant(r, p, inf, inf)
		c, s := &p.Cases[0], solved(p, design)
		c.MaxVelocity = 0
		for k, pipe := range p.Pipes {
			area := headloss.Area(pipe.Options[design[k].First].Diameter)
			c.MaxVelocity = max(c.MaxVelocity, 1.01*math.Abs(s.Flow(k))/area)
		}
		at := node(p, "1")
		c.MaxHead[at] = -1e5
		probe := sizing.NewProbe(p, p.Largest())
		probe.RelaxUntilFeasible()
		c.MaxHead[at] = inf
		if !holds(p, probe.Choices(), 1e-3) {
			t.Errorf("seed %d ends at %v, though %v meets the velocity", seed, probe.Choices(), design)
		}
	}
}

func TestAGreatestPressureThatTheRelaxedDesignMeetsHoldsAgain(t *testing.T) {
	// The mains need 140 mm, which leaves a head of 44.8 m. With 200 mm it is 49.1 m.
	p := pose(twoMains, 20)
	p.Cases[0].MaxHead[node(p, "A")], p.Cases[0].MaxHead[node(p, "B")] = 40, 46
	probe := sizing.NewProbe(p, p.Largest())
	probe.RelaxUntilFeasible()
	if !probe.Confirms(whole(3, 2)) || probe.Confirms(whole(2, 3)) {
		t.Error("want the limit at A given up, and that at B kept")
	}
}

func TestALeastHeadIsRelaxedByTheLargestPipesWhateverTheDesignAtHand(t *testing.T) {
	p := pose(twoMains, 20)
	p.Cases[0].MinHead[node(p, "A")] = 60
	probe := sizing.NewProbe(p, whole(0, 0))
	if !probe.RelaxMinHeads() {
		t.Error("nothing is relaxed")
	}
	near(t, "the least head at A", probe.MinHead(node(p, "A")), 50-hazen(1000, 0.2, 0.012)-10, 1e-4)
	near(t, "the least head at B", probe.MinHead(node(p, "B")), 30, 0)
}

func TestAPipeIsAllowedTwoPerCentOverItsOverloadOnlyWhileItHasOne(t *testing.T) {
	p := pose(oneMain+"2 R A 1000 100 130\n", 0)
	p.Cases[0].MaxVelocity = 0.5
	spoil(p, 1, 0)
	probe := sizing.NewProbe(p, p.Largest())
	for _, step := range []struct {
		name   string
		design []sizing.Choice
		want   float64
	}{
		{"overloaded", whole(1, 1), 1.02 * speedIn100 / 2 / 0.5},
		{"unchanged by a design that does not balance", whole(3, 0), 1.02 * speedIn100 / 2 / 0.5},
		{"relieved", whole(3, 3), 1},
	} {
		probe.Set(step.design)
		probe.RelaxFlowLimits()
		near(t, step.name, probe.AllowedOverload(0), step.want, 1e-5)
	}
}

// transfer runs from one reservoir down to another, through a 100 mm pipe that has no other size and
// is too fast whatever follows it. overload is that pipe's, for a bore of the second.
func transfer() (p *sizing.Problem, overload func(bore float64) float64) {
	p = pose("[RESERVOIRS]\nR 50\nS 30\n[JUNCTIONS]\nA 0 0\n[PIPES]\n1 R A 1000 100 130\n2 A S 1000 100 130\n", 0)
	p.Pipes[0].Options = p.Pipes[0].Options[1:2]
	p.Cases[0].MaxVelocity = 0.8
	return p, func(bore float64) float64 {
		q := math.Pow(20/(hazen(1000, 0.1, 1)+hazen(1000, bore, 1)), 1/1.852)
		return q / headloss.Area(0.1) / 0.8
	}
}

func TestTheOverloadsAcceptedAreThoseOfAFreshDesign(t *testing.T) {
	// 140 mm is the least that keeps the second pipe within its limit.
	p, overload := transfer()
	probe := sizing.NewProbe(p, whole(0, 0))
	probe.SpendWork()
	probe.AcceptOverloads()
	near(t, "the first pipe's allowance", probe.AllowedOverload(0), 1.02*overload(0.14), 1e-4)
	near(t, "the second pipe's allowance", probe.AllowedOverload(1), 1, 0)
	wantInfeasible(t, p, 0, 2)
}

func TestTheOverloadsOfTheLargestPipesAreAcceptedWhereNoFreshDesignBalances(t *testing.T) {
	p, overload := transfer()
	for option := range 3 {
		spoil(p, 1, option)
	}
	probe := sizing.NewProbe(p, p.Largest())
	probe.AcceptOverloads()
	near(t, "the first pipe's allowance", probe.AllowedOverload(0), 1.02*overload(0.2), 1e-4)
	if !probe.Feasible() {
		t.Errorf("%v does not meet what is left of the limits", probe.Choices())
	}
}
