package sizing_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/headloss"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/calc/sizing"
)

// rivals makes a grid of junctions with a reservoir at 60 m, and at other corners one or two more sources:
// a lower reservoir, a low tank, or a pump.
func rivals(r *rand.Rand, rows, columns int, sizes []sizing.Option) *sizing.Problem {
	var text strings.Builder
	pipes, last := 0, rows*columns-1
	pipe := func(from, to any) {
		pipes++
		fmt.Fprintf(&text, "[PIPES]\nP%d %v %v %f 100 130\n", pipes, from, to, between(r, 150, 600))
	}
	for i := 0; i <= last; i++ {
		fmt.Fprintf(&text, "[JUNCTIONS]\n%d %f %f\n", i, between(r, 0, 20), between(r, 0.5, 4))
		if i%columns > 0 {
			pipe(i-1, i)
		}
		if i >= columns && (i%columns == 0 || r.IntN(2) == 0) {
			pipe(i-columns, i)
		}
	}
	text.WriteString("[RESERVOIRS]\nR 60\n")
	pipe("R", 0)
	for i, at := range []int{last, columns - 1}[:1+r.IntN(2)] {
		name := fmt.Sprint("S", i)
		switch r.IntN(3) {
		case 0:
			fmt.Fprintf(&text, "[RESERVOIRS]\n%s %f\n", name, between(r, 20, 50))
		case 1:
			fmt.Fprintf(&text, "[TANKS]\n%s %f 2 0 4 10 0\n", name, between(r, 20, 45))
		default:
			fmt.Fprintf(&text, "[RESERVOIRS]\nW%[1]s 0\n[JUNCTIONS]\n%[1]s 0 0\n[PUMPS]\nU%[1]s W%[1]s %[1]s HEAD C%[1]s\n"+
				"[CURVES]\nC%[1]s 15 %[2]f\n", name, between(r, 35, 75))
		}
		pipe(name, at)
	}
	return sizing.EveryPipe(read(inLPS+text.String()), sizes, sizing.Limits{MinPressure: 20})
}

// plantThrottled draws a design whose outlets are small, and sets limits that it meets with little to spare.
func plantThrottled(r *rand.Rand, p *sizing.Problem) {
	choices := make([]sizing.Choice, len(p.Pipes))
	for i, pipe := range p.Pipes {
		choices[i].First = 1 + r.IntN(len(pipe.Options)/2)
		if strings.HasPrefix(p.Model.Nodes[p.Model.Links[pipe.Link].From].ID, "S") {
			choices[i].First = r.IntN(2)
		}
	}
	laid, c := p.Lay(choices), &p.Cases[0]
	s := c.Load(laid.Model)
	s.Balance()
	for i, n := range p.Model.Nodes {
		if n.Kind == design.Junction {
			c.MinHead[i] = s.Head(i) - between(r, 0.5, 6)
			c.MaxHead[i] = s.Head(i) + between(r, 2, 40)
		}
	}
	c.MaxVelocity = 0
	for _, pipe := range p.Pipes {
		c.MaxVelocity = max(c.MaxVelocity, 1.1*math.Abs(s.Flow(pipe.Link))/headloss.Area(laid.Links[pipe.Link].Diameter))
	}
}

func TestASaveFindsADesignAmongSeveralSourcesWheneverExhaustiveSearchDoes(t *testing.T) {
	eachSeed(t, func(t *testing.T, r *rand.Rand) {
		p := rivals(r, 1, 4, fourSizes)
		p.Cases[0].MaxVelocity = between(r, 1.2, 3)
		p.Cases[0].MaxHead[node(p, "2")] = between(r, 45, 70)
		got, least := quick(p, nil), exhaust(p)
		if got.Feasible != (least < inf) || got.Feasible && !holds(p, got.Choices, 1e-4) {
			t.Errorf("got %+v, and exhaustive search %v", got, least)
		}
		if got.Exact && (!got.Feasible || got.Cost > least+got.Gap+1e-6) {
			t.Errorf("%+v is called exact, against %v", got, least)
		}
	})
}

func TestASaveFindsADesignThatNeedsSmallPipesInATown(t *testing.T) {
	eachSeed(t, func(t *testing.T, r *rand.Rand) {
		p := rivals(r, 2+r.IntN(4), 5, townSizes())
		plantThrottled(r, p)
		if got := quick(p, nil); !got.Feasible || !holds(p, got.Choices, 1e-4) {
			t.Errorf("got %+v", got)
		}
	})
}

func TestNoDesignServesANodeThatIsCalledHopeless(t *testing.T) {
	eachSeed(t, func(t *testing.T, r *rand.Rand) {
		p := tiny(r, r.IntN(2), 1+r.IntN(2))
		p.Pipes = slices.DeleteFunc(p.Pipes, func(sizing.Pipe) bool { return r.IntN(3) == 0 })
		c, at := &p.Cases[0], node(p, fmt.Sprint(1+r.IntN(4)))
		c.MaxVelocity, c.MaxGradient = inf, inf
		largest := c.Load(p.Lay(p.Largest()).Model)
		largest.Balance()
		for i := range c.MinHead {
			c.MinHead[i], c.MaxHead[i] = -inf, inf
		}
		c.MinHead[at] = largest.Head(at) + 0.001
		hopeless := len(must(p.Shortfall(t.Context(), c)).Hopeless) > 0
		isTree := len(p.Model.Links) == 4
		if hopeless && exhaust(p) < inf || isTree && !hopeless {
			t.Errorf("hopeless is %v, and the least cost %v", hopeless, exhaust(p))
		}
	})
}

func TestANodeAboveEverySourceIsHopelessAndTheRestAreStillServed(t *testing.T) {
	// With the largest pipes, A lies half way between the reservoirs, at 35 m.
	p := pose("[RESERVOIRS]\nR 50\nS 20\n[JUNCTIONS]\nA 25 0\nTop 31 0\n[PIPES]\n"+
		"1 R A 1000 100 130\n2 A S 1000 100 130\n3 A Top 10 100 130\n", 20)
	short := must(p.Shortfall(t.Context(), &p.Cases[0]))
	if len(short.Nodes) != 2 || !slices.Equal(short.Hopeless, []int{node(p, "Top")}) {
		t.Errorf("got %+v", short)
	}
	got := quick(p, nil)
	if low, _, _ := p.Breaches(got.Choices, &p.Cases[0]); got.Feasible || !slices.Equal(low.Elements, []string{"Top"}) {
		t.Errorf("got %+v, short at %v", got, low.Elements)
	}
}

func TestATreeBelowAReducingValveIsSizedAsExhaustiveSearchDoes(t *testing.T) {
	for _, setting := range []float64{24, 35, 50, 63.4} {
		p := pose(fmt.Sprintf("[RESERVOIRS]\nR 65\n[JUNCTIONS]\nZ 0 3\nU 0 0\nD 0 0\nC 0 7\n[PIPES]\n"+
			"1 R Z 800 100 130\n2 Z U 600 100 130\n3 D C 100 100 130\n[VALVES]\nV U D 100 PRV %v\n", setting), 20)
		p.Pipes = p.Pipes[:2]
		got := quick(p, nil)
		wantLeast(t, p, got)
		if !got.Exact {
			t.Errorf("at %v m, %+v is not exact", setting, got)
		}
	}
}

func TestATreeIsNotExactWhereSmallerPipesWouldOpenASecondSource(t *testing.T) {
	p := pose(oneMain+"2 S A 10 100 130 0 CV\n[RESERVOIRS]\nS 40\n", 20)
	p.Pipes = p.Pipes[:1]
	wantLeast(t, p, quick(p, nil))
}

func TestADesignIsNotExactWhileACaseDoesNotBalance(t *testing.T) {
	p := pose(oneLoop, 20)
	p.Cases = append(p.Cases, p.Cases[0])
	p.Cases[1].Load = neverBalances
	p.Cases[0].Load = func(m *network.Model) *network.Solver {
		s := network.NewSolver(m)
		s.SetClosed(1, true) // which leaves a tree
		return s
	}
	if got := quick(p, nil); got.Feasible || got.Exact {
		t.Errorf("got %+v", got)
	}
}
