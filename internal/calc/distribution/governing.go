package distribution

import (
	"math"
	"slices"
)

// govern finds the case that governs the network, and each node and pipe. A node's is the one
// that comes nearest a pressure limit. A pipe's is the one that stops it being smaller, or else the one with most flow.
func (s *study) govern(r *Result) {
	d, cases := s.design, s.cases[:s.designCases]
	r.Governing = cases[0].id
	if len(cases) == 1 {
		return
	}
	r.NodeCases, r.PipeCases = slices.Repeat([]int{-1}, len(d.Nodes)), slices.Repeat([]int{-1}, len(d.Pipes))
	leastOfAll := math.Inf(1)
	for i := range d.Nodes {
		n, least := &d.Nodes[i], math.Inf(1)
		for at, c := range cases {
			pressure := r.Cases[at].State.PressureM.At(i)
			if !pressure.Set {
				continue
			}
			above := pressure.Value - c.leastPressure(n).Or(math.Inf(-1))
			if above < leastOfAll {
				leastOfAll, r.Governing = above, c.id
			}
			if spare := min(above, c.greatestPressure(n).Or(math.Inf(1))-pressure.Value); spare < least {
				least, r.NodeCases[i] = spare, at
			}
		}
	}
	for k := range d.Pipes {
		most := 0.0
		for at := range cases {
			if flow := math.Abs(r.Cases[at].State.FlowLPS.At(k).Value); flow > most {
				most, r.PipeCases[k] = flow, at
			}
		}
		if at, known := r.Sizes.Binding[d.Pipes[k].Key]; known {
			r.PipeCases[k] = at
		}
	}
}

// CaseOf returns the case that governs an element, given NodeCases or PipeCases, or nil.
func (r *Result) CaseOf(governed []int, element int) *CaseResult {
	switch {
	case len(r.Cases) == 1:
		return &r.Cases[0]
	case element >= len(governed) || governed[element] < 0:
		return nil
	}
	return &r.Cases[governed[element]]
}
