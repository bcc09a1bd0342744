// Package hardycross balances a small network by the Hardy Cross method, as a check that a person
// can follow with a calculator. It shares only the friction laws with the main solver.
// Lengths are in m and flows in m³/s.
package hardycross

import (
	"fmt"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/headloss"
)

// MostLoops is the number of loops, paths between sources included, that a sheet can have.
const MostLoops = 60

// A sheet ends when no loop is out by more than ClosureM or corrected by more than SettledFlow, or after MostRounds.
const (
	ClosureM    = 0.001
	SettledFlow = 1e-6
	MostRounds  = 2000
)

// Network is open pipes, fixed demands and fixed water levels.
type Network struct {
	Nodes    []Node
	Pipes    []Pipe
	Friction headloss.Friction
}

// Node is a junction, or a source if it has a Head.
type Node struct {
	ID        string
	Elevation float64
	Demand    float64
	Head      design.Opt
	// X and Y only tell which way is clockwise.
	X, Y float64
}

// Pipe joins two nodes, given by their positions in the network. Its flow is positive from From to To.
type Pipe struct {
	ID                                     string
	From, To                               int
	Length, Diameter, Roughness, MinorLoss float64
	// Assumed is the designer's starting flow.
	Assumed design.Opt
}

// Refusal says in a sentence why a network has no sheet.
type Refusal string

func (r Refusal) Error() string { return string(r) }

// Refuse words a Refusal.
func Refuse(format string, args ...any) error { return Refusal(fmt.Sprintf(format, args...)) }

// Sheet is a network with its loops and every round of corrections.
type Sheet struct {
	*Network
	// Exponent is n in the correction −Σh / (n Σh/Q).
	Exponent float64
	Loops    []Loop
	// Start and Flows are the pipes' flows before the first round and after the last.
	Start, Flows []float64
	Rounds       []Round
	// Balanced is false where the rounds ran out first.
	Balanced bool
	// Grade follows the head from the sources to every node that they reach.
	Grade []Descent
}

// Round is one correction of every loop, all worked out from the same flows.
type Round struct {
	Corrections []float64
	// Share is the part of the formula's corrections that was taken: 1, unless they would overshoot.
	Share float64
	// Worst is the greatest Σh of any loop before the corrections.
	Worst float64
}

// Descent is the head at a node, found from that at the other end of a pipe. A source has no pipe, which is −1.
type Descent struct {
	Node, From, Pipe int
	Loss, Head       float64
}

// Balance makes the sheet, or returns a Refusal.
func Balance(n *Network) (*Sheet, error) {
	g := newGraph(n)
	if err := g.checkReach(); err != nil {
		return nil, err
	}
	s := &Sheet{Network: n, Exponent: exponent(n.Friction.Formula)}
	var err error
	if s.Loops, err = g.loops(); err != nil {
		return nil, err
	}
	if s.Start, err = g.startingFlows(s.Loops); err != nil {
		return nil, err
	}
	s.Flows = slices.Clone(s.Start)
	for s.Balanced = len(s.Loops) == 0; !s.Balanced && len(s.Rounds) < MostRounds; {
		round := s.nextRound()
		s.Rounds = append(s.Rounds, round)
		s.correct(s.Flows, round.Corrections, 1)
		s.Balanced = round.Worst <= ClosureM && !slices.ContainsFunc(round.Corrections, func(q float64) bool { return math.Abs(q) > SettledFlow })
	}
	s.Grade = g.descend(s.Flows)
	return s, nil
}

func exponent(f design.Formula) float64 {
	switch f {
	case design.HazenWilliams:
		return headloss.HazenFlow
	case design.ModifiedHazenWilliams:
		return headloss.ModifiedFlow
	default:
		return 2
	}
}

// loss is the fall of head along a pipe, with the sign of the flow.
func (n *Network) loss(pipe int, q float64) float64 {
	p := &n.Pipes[pipe]
	return math.Copysign(n.Friction.Loss(p.Length, p.Diameter, p.Roughness, math.Abs(q))+headloss.Minor(p.MinorLoss, p.Diameter, q), q)
}

func (g *graph) descend(flows []float64) (grade []Descent) {
	heads := make([]float64, len(g.Nodes))
	for _, node := range g.fed.order {
		d := Descent{Node: node, Pipe: g.fed.via[node], Head: g.Nodes[node].Head.Value}
		if d.Pipe >= 0 {
			d.From = g.other(d.Pipe, node)
			d.Loss = g.leaving(d.Pipe, d.From).Sign * g.loss(d.Pipe, flows[d.Pipe])
			d.Head = heads[d.From] - d.Loss
		}
		heads[node], grade = d.Head, append(grade, d)
	}
	return grade
}
