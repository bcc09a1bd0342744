package hardycross_test

import (
	"math"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/hardycross"
	"github.com/gradeline-water/gradeline/internal/units"
)

func TestTheFirstGuessSharesANeedByWhatEachPipeCarriesForTheSameLoss(t *testing.T) {
	// By Q ∝ √(D⁵/L), four times the bore and four times the length carry 16 times as much.
	s := balance(t, &hardycross.Network{
		Friction: hazen,
		Nodes:    []hardycross.Node{source(50), {Demand: 0.010}, {Demand: 0.007}},
		Pipes:    []hardycross.Pipe{pipe(0, 1, 100, 0.05), pipe(1, 0, 400, 0.2), pipe(1, 2, 100, 0.1)},
	})
	for k, want := range []float64{0.001, -0.016, 0.007} {
		near(t, "the first guess", s.Start[k], want, 1e-12)
	}
}

func TestTheFirstGuessBetweenTwoSourcesLosesTheirDifferenceInLevel(t *testing.T) {
	s := balance(t, &hardycross.Network{
		Friction: hazen,
		Nodes:    []hardycross.Node{source(50), {}, source(44)},
		Pipes:    []hardycross.Pipe{pipe(0, 1, 300, 0.2), pipe(1, 2, 500, 0.15)},
	})
	want := math.Pow(6/(resistance(s.Pipes[0])+resistance(s.Pipes[1])), 1/1.852)
	near(t, "the first guess", s.Start[0], want, 1e-10)
}

func TestAssumedFlowsMayComeFromAnySourceAndTheRestFollow(t *testing.T) {
	n := &hardycross.Network{
		Friction: hazen,
		Nodes:    []hardycross.Node{source(50), {Demand: 0.03}, source(49)},
		Pipes:    []hardycross.Pipe{pipe(0, 1, 300, 0.2), pipe(2, 1, 500, 0.15)},
	}
	n.Pipes[1].Assumed = design.Some(0.01)
	near(t, "the flow that is left", balance(t, n).Start[0], 0.02, 1e-12)
	n.Pipes[0].Assumed = design.Some(0.02)
	near(t, "the second source's flow", balance(t, n).Start[1], 0.01, 1e-12)
}

// 0.02 L/s and a thousandth of the greatest flow are put down to rounding: here, about 0.12 L/s.
func TestAssumedFlowsAreRefusedOnlyBeyondRounding(t *testing.T) {
	for surplus, refusal := range map[float64]string{
		0.119e-3: "", -0.119e-3: "", 0.121e-3: "at J: 0.12 L/s more arrives", -0.121e-3: "at J: 0.12 L/s less arrives",
	} {
		for _, c := range []struct {
			pipe hardycross.Pipe
			flow float64
		}{{pipe(0, 1, 100, 0.3), 0.1}, {pipe(1, 0, 100, 0.3), -0.1}, {pipe(0, 1, 100, 0.3), -0.1}} {
			c.pipe.Assumed = design.Some(c.flow)
			arriving := c.flow * float64(c.pipe.To-c.pipe.From)
			nodes := []hardycross.Node{source(50), {ID: "J", Demand: arriving - surplus}}
			n := &hardycross.Network{Friction: hazen, Nodes: nodes, Pipes: []hardycross.Pipe{c.pipe}}
			_, err := hardycross.Balance(n)
			if (err == nil) != (refusal == "") || err != nil && !strings.Contains(units.SI.Word(err.Error()), refusal) {
				t.Errorf("with %v to spare the refusal is %v, want %q", surplus, err, refusal)
			}
		}
	}
}
