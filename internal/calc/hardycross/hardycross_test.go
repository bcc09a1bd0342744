package hardycross_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/hardycross"
	"github.com/gradeline-water/gradeline/internal/calc/headloss"
	"github.com/gradeline-water/gradeline/internal/units"
)

var hazen = headloss.Friction{Formula: design.HazenWilliams}

// textbook is the three-loop problem of the lecture on distribution hydraulics. Its flows are in m³/min.
func textbook() *hardycross.Network {
	n := &hardycross.Network{Friction: hazen}
	for i, node := range [][3]float64{{0, 1000, 0}, {1250, 1000, 2}, {1250, 1500, 0.5}, {1650, 1500, 1.5}, {1650, 1000, 0}, {2250, 1000, 2.3}, {2250, 0, 14}, {1000, 0, 2.5}, {0, 0, 2.2}} {
		n.Nodes = append(n.Nodes, hardycross.Node{ID: string(rune('A' + i)), X: node[0], Y: node[1], Demand: node[2] / 60})
	}
	n.Nodes[0].Head = design.Some(80)
	pipes := [][3]float64{{1250, 400, 13}, {1100, 250, 2}, {1000, 300, 9.8}, {1000, 300, 12}, {400, 350, 7.5}, {600, 350, 7}, {1000, 300, 4.7}, {1250, 300, 9.3}, {500, 200, 1.5}, {400, 200, 1}, {500, 200, 0.5}}
	for k, id := range strings.Fields("AB BH IH AI BE EF FG HG BC CD ED") {
		n.Pipes = append(n.Pipes, hardycross.Pipe{
			ID: id, From: int(id[0] - 'A'), To: int(id[1] - 'A'), Length: pipes[k][0], Diameter: pipes[k][1] / 1000, Roughness: 100, Assumed: design.Some(pipes[k][2] / 60),
		})
	}
	return n
}

func balance(t *testing.T, n *hardycross.Network) *hardycross.Sheet {
	t.Helper()
	s, err := hardycross.Balance(n)
	if err != nil || !s.Balanced {
		t.Fatalf("not balanced: %v", err)
	}
	return s
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.6g, want %.6g", what, got, want)
	}
}

func TestTheTextbookRounds(t *testing.T) {
	s := balance(t, textbook())
	for i, want := range []string{"ABHIA", "BEFGHB", "BCDEB"} {
		got := ""
		for _, node := range s.Loops[i].Nodes {
			got += s.Nodes[node].ID
		}
		if got != want {
			t.Errorf("loop %d runs %s, want %s", i+1, got, want)
		}
	}
	for round, corrections := range [][]float64{{2.904, 1.430, -0.080}, {0.401, 0.702, 0.148}, {0.250, 0.151, 0.075}} {
		for i, table := range s.Tables(round) {
			near(t, fmt.Sprintf("round %d, loop %d", round+1, i+1), 60*table.Correction, corrections[i], 0.0006)
		}
	}
	near(t, "what BH takes from loop II", 60*s.Tables(0)[0].Lines[1].Shared, -1.430, 0.0006)
	for k, want := range []float64{16.645, 3.247, 6.155, 8.355, 9.726, 9.398, 7.098, 6.902, 1.672, 1.172, 0.328} {
		near(t, s.Pipes[k].ID, 60*s.Flows[k], want, 0.001)
	}
}

func TestAssumedFlowsMayBeFewOrRoundedButMustAddUp(t *testing.T) {
	few := textbook()
	for _, k := range []int{1, 2, 3, 5, 6, 7, 9, 10} {
		few.Pipes[k].Assumed = design.Opt{}
	}
	rounded := textbook()
	for k := range rounded.Pipes {
		rounded.Pipes[k].Assumed.Value = math.Round(rounded.Pipes[k].Assumed.Value*1e5) / 1e5
	}
	for _, n := range []*hardycross.Network{few, rounded} {
		for k, q := range balance(t, n).Start {
			near(t, n.Pipes[k].ID, q, textbook().Pipes[k].Assumed.Value, 2e-5)
		}
	}
	wrong := textbook()
	wrong.Pipes[9].Assumed.Value += 0.003
	_, err := hardycross.Balance(wrong)
	if err == nil || !strings.Contains(units.SI.Word(err.Error()), "at C: 3.00 L/s less arrives") {
		t.Errorf("the refusal is %v", err)
	}
}

func TestAPathThatStartsEmptyReachesTheClosedForm(t *testing.T) {
	s := balance(t, &hardycross.Network{
		Friction: hazen, Nodes: []hardycross.Node{{Head: design.Some(30)}, {Head: design.Some(50)}},
		Pipes: []hardycross.Pipe{{To: 1, Length: 1000, Diameter: 0.2, Roughness: 120, Assumed: design.Some(0)}},
	})
	near(t, "the flow", s.Flows[0], -120*math.Pow(20*math.Pow(0.2, 4.871)/10666.8, 1/1.852), 1e-7)
}

// streets is a grid with some pipes missing, some doubled, and three sources.
func streets(r *rand.Rand, side int) *hardycross.Network {
	n := &hardycross.Network{Friction: hazen}
	for i := range side * side {
		n.Nodes = append(n.Nodes, hardycross.Node{ID: fmt.Sprint(i), X: float64(i % side), Y: float64(i / side), Demand: 0.004 * r.Float64()})
		lay := func(from int) {
			n.Pipes = append(n.Pipes, hardycross.Pipe{From: from, To: i, Length: 100 + 200*r.Float64(), Diameter: 0.1 + 0.1*r.Float64(), Roughness: 130, MinorLoss: r.Float64()})
		}
		if i%side > 0 {
			lay(i - 1)
		}
		if i >= side && (i%side == 0 || r.IntN(5) > 0) {
			if lay(i - side); r.IntN(20) == 0 {
				lay(i - side)
			}
		}
	}
	for range 3 {
		source := &n.Nodes[r.IntN(len(n.Nodes))]
		source.Head, source.Demand = design.Some(60+10*r.Float64()), 0
	}
	return n
}

func TestRandomStreetsEndWithContinuityAndOneHeadAtEachNode(t *testing.T) {
	for seed := range uint64(40) {
		s := balance(t, streets(rand.New(rand.NewPCG(seed, 1)), 2+int(seed%7)))
		heads, surplus := make([]float64, len(s.Nodes)), make([]float64, len(s.Nodes))
		for _, d := range s.Grade {
			heads[d.Node] = d.Head
		}
		for k, p := range s.Pipes {
			q := s.Flows[k]
			surplus[p.From], surplus[p.To] = surplus[p.From]-q, surplus[p.To]+q
			loss := hazen.Loss(p.Length, p.Diameter, p.Roughness, math.Abs(q)) + headloss.Minor(p.MinorLoss, p.Diameter, q)
			near(t, fmt.Sprintf("seed %d: the loss in pipe %d", seed, k), heads[p.From]-heads[p.To], math.Copysign(loss, q), 0.01)
		}
		for i, node := range s.Nodes {
			if !node.Head.Set {
				near(t, fmt.Sprintf("seed %d: what reaches node %d", seed, i), surplus[i], node.Demand, 1e-12)
			}
		}
	}
}

func TestRefusalsSayWhy(t *testing.T) {
	cut := textbook()
	cut.Pipes = cut.Pipes[:8]
	for want, n := range map[string]*hardycross.Network{"No source reaches C and D": cut, "for up to 60": streets(rand.New(rand.NewPCG(1, 1)), 12)} {
		if _, err := hardycross.Balance(n); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the refusal is %v, want %q", err, want)
		}
	}
}
