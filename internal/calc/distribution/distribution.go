// Package distribution designs the street network: it loads it for each design case, sizes its
// auto pipes, balances it and holds the result against the criteria.
package distribution

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/calc/sizing"
)

// Sizes are the catalogue pipes that a network is built of. A revision's sizes are where the next one starts.
type Sizes struct {
	// Fingerprint identifies the problem that they answer. While it stays the same, so do they.
	Fingerprint string `json:"fingerprint,omitempty"`
	// Pipes has every pipe that is not existing, and every existing one that gets another beside it.
	Pipes map[design.Key]SizedPipe `json:"pipes,omitempty"`
	// Binding is the place among the design cases of one that stops a pipe being smaller, where that is known.
	Binding map[design.Key]int `json:"binding,omitempty"`
	// Exact says that no design is cheaper by more than Gap.
	Exact bool    `json:"exact,omitempty"`
	Gap   float64 `json:"gap,omitempty"`
}

// Cost is the price of all the pipes to be bought.
func (s *Sizes) Cost() (total float64) {
	for _, key := range slices.Sorted(maps.Keys(s.Pipes)) {
		total += s.Pipes[key].Cost()
	}
	return total
}

// SizedPipe is a link as it would be laid.
type SizedPipe struct {
	// Segments run from the link's first node to its second.
	Segments []design.Segment `json:"segments,omitempty"`
	// Parallel is a new pipe laid beside an existing one.
	Parallel *design.Segment `json:"parallel,omitempty"`
}

// Bought lists all that is laid along the link.
func (p SizedPipe) Bought() []design.Segment {
	if p.Parallel == nil {
		return p.Segments
	}
	return append(slices.Clone(p.Segments), *p.Parallel)
}

// Cost is the price of what is laid along the link.
func (p SizedPipe) Cost() (total float64) {
	for _, s := range p.Bought() {
		total += s.Cost()
	}
	return total
}

// CaseResult is the network under one design case.
type CaseResult struct {
	ID    string `json:"id"`
	Label string `json:"label"`
	// MinPressureM is the case's general limit, which a node's own may replace.
	MinPressureM design.Opt `json:"min_pressure_m"`
	// State is the steady result, with patterns and controls as they are at time 0.
	State *network.State `json:"state"`
}

// Result is the designed network.
type Result struct {
	Shares   demand.Shares `json:"shares"`
	Sizes    Sizes         `json:"sizes"`
	Cases    []CaseResult  `json:"cases,omitempty"`
	Timeline Timeline      `json:"timeline"`
	// Governing is the case with the least pressure to spare, which tables show unless asked for another.
	Governing string `json:"governing,omitempty"`
	// NodeCases and PipeCases give the place in Cases of the one that governs each node and pipe,
	// or −1 where none does. They are empty where there is only one case.
	NodeCases []int `json:"node_cases,omitempty"`
	PipeCases []int `json:"pipe_cases,omitempty"`
	// Pumps are the auto pumps, and Floors follow the design's service reservoirs.
	Pumps  []AutoPump `json:"pumps,omitempty"`
	Floors []Floor    `json:"floors,omitempty"`
}

// Case returns the case with that ID, the governing one for "", or nil.
func (r *Result) Case(id string) *CaseResult {
	if id == "" {
		id = r.Governing
	}
	return design.Find(r.Cases, func(c *CaseResult) bool { return c.ID == id })
}

// study is a design's network, loaded for each case and ready to size. Its design has the auto pumps' curves.
type study struct {
	*pipeSet
	builder *caseBuilder
	cases   []*designCase
	problem *sizing.Problem
	// pumping is nil where there are no auto pumps.
	pumping *pumping
}

// newStudy cuts its work short once the context ends, and the study is then of no use.
func newStudy(ctx context.Context, d *design.Design, zones []demand.Zone, findings *explain.Findings) *study {
	pumping := choosePumps(ctx, d, zones)
	if pumping != nil {
		d = pumping.laidIn(d)
	}
	s := loadStudy(d, zones, findings)
	if s.pumping = pumping; pumping != nil {
		pumping.holdBores(s.pipeSet)
	}
	s.pose(ctx)
	return s
}

func loadStudy(d *design.Design, zones []demand.Zone, findings *explain.Findings) *study {
	shares, model := demand.Share(d, zones, &explain.Findings{}), network.Build(d)
	s := &study{pipeSet: resolvePipes(d, model, findings)}
	s.builder = newCaseBuilder(d, zones, shares, model, findings)
	s.cases = s.builder.all()
	return s
}

// reopen returns the study of a design that has been calculated, and so has had its findings.
func reopen(d *design.Design) *study {
	var known explain.Findings
	return newStudy(context.Background(), d, demand.Zones(d, &known), &known)
}

// Designed is a network that is sized and balanced in each case, and has yet to be run over time.
type Designed struct {
	Result
	// ClassFindings are about the pipes' classes and bores. They are listed after those of the run.
	ClassFindings explain.Findings
}

// Design sizes and balances the network, starting from the sizes of an earlier design. Its error is the context's.
func Design(
	ctx context.Context, d *design.Design, zones []demand.Zone, start Sizes, findings *explain.Findings,
) (Designed, error) {
	if len(d.Nodes) == 0 {
		return Designed{}, nil
	}
	s := newStudy(ctx, d, zones, findings)
	sizes, err := s.size(ctx, start)
	if err != nil {
		return Designed{}, err
	}
	result := Result{Shares: s.builder.shares, Sizes: sizes, Floors: make([]Floor, len(d.Reservoirs))}
	laid := s.built(sizes)
	check := checker{design: d, model: laid.Model, pipes: s.pipeSet, findings: findings}
	for at, c := range s.cases {
		if err := ctx.Err(); err != nil {
			return Designed{}, err
		}
		solver := c.solver(laid.Model)
		outcome := solver.Balance()
		state := solver.State(outcome)
		gradients := steepest(laid, state, len(d.Pipes))
		laid.Fold(state)
		check.faults(c, solver.Diagnose(outcome))
		check.limits(c, state, gradients)
		if state.Converged {
			s.holdHeads(solver.Head)
			s.findFloors(result.Floors, at, solver)
		}
		result.Cases = append(result.Cases, CaseResult{ID: c.id, Label: c.label, MinPressureM: c.minPressure, State: state})
	}
	if s.pumping != nil {
		result.Pumps = s.pumping.conclude(ctx, d, laid.Model, result.Cases, findings)
	}
	s.explainShortfall(ctx, result.Cases, findings)
	s.govern(&result)
	designed := Designed{Result: result}
	check.findings = &designed.ClassFindings
	check.classes(sizes)
	return designed, ctx.Err()
}

// steepest is the greatest gradient along each pipe, from a state that has not been folded.
func steepest(laid sizing.Laid, state *network.State, pipes int) []float64 {
	gradients := make([]float64, pipes)
	along := func(k int) float64 { return math.Abs(state.HeadlossM.At(k).Value) / laid.Links[k].Length }
	for k := range gradients {
		gradients[k] = along(k)
	}
	for _, extra := range laid.Extras {
		gradients[extra.Of] = max(gradients[extra.Of], along(extra.Link))
	}
	return gradients
}
