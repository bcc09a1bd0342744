package hardycross

import (
	"math"
	"slices"
)

// Table is one loop in one round. Flows and losses are positive along the loop.
type Table struct {
	Lines []Line
	// SumLoss is Σh, with the rise of a path, and SumRatio is Σh/Q.
	SumLoss, SumRatio, Correction float64
}

// Line is a pipe in a Table.
type Line struct {
	Pipe              int
	Flow, Loss, Ratio float64
	// Shared is the correction that the pipe takes from the loops in SharedWith.
	Shared     float64
	SharedWith []int
}

// Tables sets out a round, counted from 0, with a table for each loop.
func (s *Sheet) Tables(round int) []Table {
	flows := slices.Clone(s.Start)
	for _, earlier := range s.Rounds[:round] {
		s.correct(flows, earlier.Corrections, 1)
	}
	corrections, tables := s.Rounds[round].Corrections, make([]Table, len(s.Loops))
	for i, l := range s.Loops {
		t := &tables[i]
		t.SumLoss, t.SumRatio = s.sums(&l, flows, 0)
		t.Correction = corrections[i]
		for _, leg := range l.Legs {
			line := Line{Pipe: leg.Pipe, Flow: leg.Sign * flows[leg.Pipe]}
			line.Loss, line.Ratio = s.lossAndRatio(leg.Pipe, line.Flow)
			for j, other := range s.Loops {
				if at := slices.IndexFunc(other.Legs, func(o Leg) bool { return o.Pipe == leg.Pipe }); at >= 0 && j != i {
					line.Shared, line.SharedWith = line.Shared+leg.Sign*other.Legs[at].Sign*corrections[j], append(line.SharedWith, j)
				}
			}
			t.Lines = append(t.Lines, line)
		}
	}
	return tables
}

func (n *Network) lossAndRatio(pipe int, q float64) (h, ratio float64) {
	if q == 0 {
		return 0, 0
	}
	h = n.loss(pipe, q)
	return h, h / q
}

// sums returns Σh and Σh/Q round a loop, with some more flow along it.
func (n *Network) sums(l *Loop, flows []float64, more float64) (loss, ratio float64) {
	loss = l.Rise
	for _, leg := range l.Legs {
		h, r := n.lossAndRatio(leg.Pipe, leg.Sign*flows[leg.Pipe]+more)
		loss, ratio = loss+h, ratio+r
	}
	return loss, ratio
}

// closingFlow is the correction that would close a loop alone, by bisection.
func (n *Network) closingFlow(l *Loop, flows []float64) float64 {
	low, high := -1e4, 1e4
	for range 60 {
		if loss, _ := n.sums(l, flows, (low+high)/2); loss > 0 {
			high = (low + high) / 2
		} else {
			low = (low + high) / 2
		}
	}
	return (low + high) / 2
}

func (l *Loop) add(flows []float64, q float64) {
	for _, leg := range l.Legs {
		flows[leg.Pipe] += leg.Sign * q
	}
}

func (s *Sheet) correct(flows, corrections []float64, share float64) {
	for i := range s.Loops {
		s.Loops[i].add(flows, share*corrections[i])
	}
}

func (s *Sheet) nextRound() Round {
	r := Round{Corrections: make([]float64, len(s.Loops)), Share: 1}
	for i := range s.Loops {
		loss, ratio := s.sums(&s.Loops[i], s.Flows, 0)
		if r.Worst = max(r.Worst, math.Abs(loss)); ratio > 0 {
			r.Corrections[i] = -loss / (s.Exponent * ratio)
		} else if loss != 0 { // the formula has no answer for a path that carries nothing
			r.Corrections[i] = s.closingFlow(&s.Loops[i], s.Flows)
		}
	}
	// Loops that share a tight pipe can correct it several times over, and then swing for ever.
	// The flows minimise a convex function whose slope is known, and a round must lower it.
	start := s.slope(r.Corrections, 0)
	for start < 0 && r.Share > 1e-9 && (start+4*s.slope(r.Corrections, r.Share/2)+s.slope(r.Corrections, r.Share))/6 > 0.05*start {
		r.Share /= 2
	}
	for i := range r.Corrections {
		r.Corrections[i] *= r.Share
	}
	return r
}

// slope is the sum of each loop's Σh times its correction, once a share of the corrections is made.
func (s *Sheet) slope(corrections []float64, share float64) (total float64) {
	flows := slices.Clone(s.Flows)
	s.correct(flows, corrections, share)
	for i := range s.Loops {
		loss, _ := s.sums(&s.Loops[i], flows, 0)
		total += loss * corrections[i]
	}
	return total
}
