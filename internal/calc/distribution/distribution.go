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
	"github.com/gradeline-water/gradeline/internal/calc/pump"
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
	// Pumps are the auto pumps that they were sized for, in order.
	Pumps []ChosenPump `json:"pumps,omitempty"`
	// Proof is nil where the design cases alone decided them.
	Proof *Proof `json:"proof,omitempty"`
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
	// Moment is that of the run at which the case stands, or the worst of its fire. It is nil at time 0.
	Moment *network.Moment `json:"moment,omitempty"`
	// State is the steady result, with patterns and controls as they are then.
	State *network.State `json:"state"`
	// LeastPressureM covers the whole of a fire that lasts. Only a design that names an existing system has it.
	LeastPressureM *network.Extremes `json:"least_pressure_m,omitempty"`
}

// Result is the designed network.
type Result struct {
	Shares   demand.Shares `json:"shares"`
	Sizes    Sizes         `json:"sizes"`
	Cases    []CaseResult  `json:"cases,omitempty"`
	Timeline Timeline      `json:"timeline"`
	// Storage has the service reservoirs that fill and empty in the run over time.
	Storage []Storage `json:"storage,omitempty"`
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
	// unsized is the design as it was given, with no curves for its auto pumps.
	unsized *design.Design
	supply  Supply
	builder *caseBuilder
	// cases are the design cases, of which there are designCases, and then the critical hours of the proof.
	cases       []*designCase
	designCases int
	// proof is nil where only the design cases are sized for.
	proof   *Proof
	problem *sizing.Problem
	// pumps are chosen for the auto pumps, and curves are theirs.
	pumps  []ChosenPump
	curves []AutoPump
	// unmended counts the errors that the search for those pumps was left with.
	unmended int
	// pumping is nil where there are no auto pumps.
	pumping *pumping
	// findings are those of loading it.
	findings explain.Findings
}

// newStudy lays some pumps, or makes a first choice if they do not suit the design. It cuts its work short once the
// context ends, and the study is then of no use.
func newStudy(ctx context.Context, d *design.Design, in Supply, proof *Proof, pumps []ChosenPump) *study {
	curves, suit := curvesOf(d, pumps)
	if !suit {
		s := newStudy(ctx, d, in, proof, placeholders(d))
		if s.pumping != nil {
			s, _ = s.firstChoice(ctx, make([]int, len(s.pumping.districts)))
		}
		return s
	}
	s := loadStudy((&Result{Pumps: curves}).WithPumps(d), in, proof)
	s.unsized, s.pumps, s.curves = d, pumps, curves
	s.pumping = s.newPumping()
	s.pose(ctx)
	return s
}

func loadStudy(d *design.Design, in Supply, proof *Proof) *study {
	s := &study{supply: in, proof: proof}
	shares, model := demand.Share(d, in.Zones, &explain.Findings{}), network.Build(d)
	s.pipeSet = resolvePipes(d, model, &s.findings)
	s.builder = newCaseBuilder(d, in.Zones, shares, model, &s.findings)
	s.cases = s.builder.compared(in.Like)
	s.designCases = len(s.cases)
	if proof != nil {
		s.extend(proof)
	}
	return s
}

// reopen returns the study of a design that has been calculated, with the sizes that it was given.
func reopen(d *design.Design, sizes Sizes) *study {
	in := Supply{Zones: demand.Zones(d, &explain.Findings{})}
	if sizes.Proof != nil {
		in.Storage = sizes.Proof.Storage
	}
	return newStudy(context.Background(), d, in, sizes.Proof, sizes.Pumps)
}

// Design sizes and balances the network, starting from the sizes of an earlier design. paceFor is given the final
// sizes, and gives the pace of the runs that place the cases. The error is that of the context or the pace.
func Design(
	ctx context.Context, d *design.Design, in Supply, start Sizes, paceFor func(Sizes) network.Pace,
	findings *explain.Findings,
) (Result, error) {
	if len(d.Nodes) == 0 {
		return Result{}, nil
	}
	s, sizes, err := settle(ctx, d, in, start)
	if err == nil {
		sizes, err = s.orEngine1(ctx, sizes, start)
	}
	if err != nil {
		return Result{}, err
	}
	cases, err := s.place(sizes, paceFor(sizes), math.MaxInt)
	if err != nil {
		return Result{}, err
	}
	*findings = append(*findings, s.findings...)
	result := Result{
		Shares: s.builder.shares, Sizes: sizes, Storage: in.Storage, Floors: make([]Floor, len(d.Reservoirs)),
	}
	laid, check := s.built(sizes), &checker{design: d, findings: findings}
	for at, c := range cases {
		if err := ctx.Err(); err != nil {
			return Result{}, err
		}
		solver, state := c.strict().balance(laid, check)
		if state.Converged {
			s.holdHeads(solver.Head)
			s.findFloors(result.Floors, at, c.designCase, solver)
		}
		result.Cases = append(result.Cases, CaseResult{
			ID: c.id, Label: c.label, MinPressureM: c.minPressure, Moment: c.moment, State: state,
			LeastPressureM: c.leastInFire(d),
		})
	}
	if s.pumping != nil {
		duties := slices.Concat(result.Cases, s.balanceCriticalHours(laid))
		result.Pumps = s.pumping.conclude(ctx, laid.Model, duties, pump.Keep, findings)
	}
	s.explainShortfall(ctx, result.Cases, findings)
	checkPeakIsReached(s.builder.typed, int(runHours(d, in.Storage)*secondsPerHour), findings)
	s.govern(&result)
	check.classes(sizes, s.pipeSet)
	return result, ctx.Err()
}
