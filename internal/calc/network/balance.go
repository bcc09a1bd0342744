package network

import "math"

// The global gradient algorithm (Todini and Pilati, 1988) is Newton's method on the flows Q and the heads H
// together. It solves, for each branch from row i to row j and for each row i whose head is not fixed,
//
//	energy:      Hi − Hj = h(Q)
//	continuity:  ΣQ in − ΣQ out = Di
//
// where h is the branch's head loss and Di the row's demand. Rows and branches are the nodes and links of the
// reduced network, which layout.go describes. A balance goes through these files in turn:
//
//	reduce.go       takes out the trees and the nodes in series, once for each set of links in service
//	lump.go         moves their demands to the rows
//	newton.go       corrects H and Q, once in each iteration
//	convergence.go  says when the corrections are small enough
//	switching.go    puts pumps and valves into the states that H and Q call for, and so changes the equations
//	recover.go      finds the heads and flows that the reduction took out, and checks the energy equation
//	failure.go      says which links are to blame if there is no balance

// maxIterations bounds one search for a balance, over all the states that its devices go through.
const maxIterations = 400

// Outcome says how a balance went.
type Outcome struct {
	Converged  bool
	Iterations int
	// HeadResidual is the worst mismatch, in m, between a branch's loss and the heads at its ends.
	HeadResidual float64
}

// Balance finds the heads and flows, and the state of every pump and valve.
func (s *Solver) Balance() Outcome {
	if s.layout == nil {
		s.reduce()
	}
	if !s.lumped {
		s.lumpDemands()
	}
	s.prepareDevices()

	out := s.seekBalance()
	if !out.Converged && len(s.history) > 0 {
		// Devices that are switched together, or judged by flows that have run away, can miss states that suit them.
		spent := out.Iterations
		s.startAgainWideOpen()
		out = s.seekBalance()
		out.Iterations += spent
	}
	return out
}

// seekBalance iterates from the present heads, flows and states.
func (s *Solver) seekBalance() Outcome {
	var out Outcome
	sinceSwitch := 0 // iterations with the devices in their present states
	for out.Iterations < maxIterations {
		out.Iterations++
		sinceSwitch++
		p := s.iterate(sinceSwitch)
		if !isFinite(p.sumOfChanges) {
			break
		}
		switched := false
		if s.dueForSwitching(p, sinceSwitch) {
			switched = s.switchDevices(p.settled)
		}
		if switched {
			if s.isCycling() && !s.giveUpValve() {
				break
			}
			sinceSwitch = 0
		} else if p.settled {
			check := s.recoverSolution()
			if !check.failed {
				out.Converged = true
				out.HeadResidual = check.worst
				return out
			}
		}
	}
	out.HeadResidual = s.recoverSolution().worst
	s.furthestOut = s.findFurthestOut()
	s.forgetSwitches(sinceSwitch)
	s.resetAfterFailure()
	return out
}

// resetAfterFailure makes the next balance start cold. A NaN or an infinity carried over would spread to every row.
func (s *Solver) resetAfterFailure() {
	s.cold = true
	clear(s.rowHead)
	for k, q := range s.flow {
		if !isFinite(q) {
			s.flow[k] = 0
		}
	}
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
