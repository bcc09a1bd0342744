// Package sizing chooses the cheapest pipe sizes that meet a network's limits in every design case.
package sizing

import (
	"cmp"
	"math"
	"slices"

	"gradeline/internal/calc/headloss"
	"gradeline/internal/calc/network"
)

// Option is a size that a pipe may take.
type Option struct{ Diameter, Roughness, PricePerM float64 }

// Pipe is a link to be sized. Its options rise in diameter and in price.
type Pipe struct {
	Link    int
	Options []Option
}

// Case is one loading of the network, with its limits.
type Case struct {
	Solver *network.Solver
	// MinHead is the least head at each node, and −Inf where there is no limit.
	MinHead []float64
	// MaxVelocity and MaxGradient (m/m) apply to the pipes being sized; +Inf is no limit.
	MaxVelocity, MaxGradient float64
}

// Problem is a network with pipes to size.
type Problem struct {
	Model *network.Model
	Pipes []Pipe
	Cases []Case
}

// workLimit bounds a search in links × iterations, so that it is quick and repeatable.
const workLimit = 2e7

type search struct {
	*Problem
	choice []int
	work   float64
}

// Solve returns an option for each pipe. start, which may be nil, is a design to improve on.
// Where even the largest pipes leave a node short, the search settles for nearly the head that they give.
func Solve(p *Problem, start []int) []int {
	s := &search{Problem: p, choice: make([]int, len(p.Pipes))}
	s.setEach(func(i int) int { return len(p.Pipes[i].Options) - 1 })
	s.relaxUnreachable()
	s.sizeForGradient()
	if start != nil {
		fresh := slices.Clone(s.choice)
		if s.setEach(func(i int) int { return start[i] }); !s.feasible() {
			s.setEach(func(i int) int { return max(start[i], fresh[i]) })
		}
		if !s.feasible() {
			s.setEach(func(i int) int { return fresh[i] })
		}
	}
	s.shrink()
	return s.choice
}

func (s *search) set(i, option int) {
	s.choice[i] = option
	o := s.Pipes[i].Options[option]
	for _, c := range s.Cases {
		c.Solver.SetPipe(s.Pipes[i].Link, o.Diameter, o.Roughness)
	}
}

func (s *search) setEach(option func(i int) int) {
	for i := range s.Pipes {
		s.set(i, option(i))
	}
}

func (s *search) balance(c Case) bool {
	out := c.Solver.Balance()
	s.work += float64(out.Iterations * len(s.Model.Links))
	return out.Converged
}

func (s *search) relaxUnreachable() {
	const allowance = 1.0
	for _, c := range s.Cases {
		s.balance(c)
		for i, least := range c.MinHead {
			if head := c.Solver.Head(i); head < least {
				c.MinHead[i] = head - allowance
			}
		}
	}
}

// carries reports whether an option takes the pipe's present flow within the case's limits.
func (s *search) carries(c Case, i, option int, gradient float64) bool {
	o, q := s.Pipes[i].Options[option], math.Abs(c.Solver.Flow(s.Pipes[i].Link))
	return option == len(s.Pipes[i].Options)-1 ||
		q <= c.MaxVelocity*headloss.Area(o.Diameter) && s.Model.Friction.Loss(1, o.Diameter, o.Roughness, q) <= min(gradient, c.MaxGradient)
}

func (s *search) feasible() bool {
	for _, c := range s.Cases {
		if !s.balance(c) {
			return false
		}
		for i, least := range c.MinHead {
			if c.Solver.Head(i) < least {
				return false
			}
		}
		for i, option := range s.choice {
			if !s.carries(c, i, option, math.Inf(1)) {
				return false
			}
		}
	}
	return true
}

// sizeForGradient finds the steepest common hydraulic gradient that gives a feasible design.
func (s *search) sizeForGradient() {
	best := slices.Clone(s.choice)
	for low, high := 1e-6, 1.0; high/low > 1.1; {
		gradient := math.Sqrt(low * high)
		if s.fitFlows(gradient) {
			low, best = gradient, slices.Clone(s.choice)
		} else {
			high = gradient
		}
		s.setEach(func(i int) int { return best[i] })
	}
}

// fitFlows sizes each pipe for its flow, and again as the flows shift. The later rounds only enlarge, so that it settles.
func (s *search) fitFlows(gradient float64) bool {
	const freeRounds, rounds = 4, 10
	for round := range rounds {
		for _, c := range s.Cases {
			s.balance(c)
		}
		s.setEach(func(i int) int {
			option := 0
			if round >= freeRounds {
				option = s.choice[i]
			}
			for slices.ContainsFunc(s.Cases, func(c Case) bool { return !s.carries(c, i, option, gradient) }) {
				option++
			}
			return option
		})
	}
	return s.feasible()
}

// shrink takes pipes down a size at a time, the greatest saving first, while the design holds.
func (s *search) shrink() {
	saving := func(i int) float64 {
		p, option := s.Pipes[i], s.choice[i]
		return (p.Options[option].PricePerM - p.Options[max(option-1, 0)].PricePerM) * s.Model.Links[p.Link].Length
	}
	order := make([]int, len(s.Pipes))
	for i := range order {
		order[i] = i
	}
	for improved := true; improved; {
		improved = false
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(saving(b), saving(a)) })
		for _, i := range order {
			if s.choice[i] == 0 || s.work > workLimit {
				continue
			}
			if s.set(i, s.choice[i]-1); s.feasible() {
				improved = true
			} else {
				s.set(i, s.choice[i]+1)
			}
		}
	}
}
