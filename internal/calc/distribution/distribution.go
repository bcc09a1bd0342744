// Package distribution designs the street network: it loads it for each design case, sizes its
// auto pipes, balances it and holds the result against the criteria.
package distribution

import (
	"gradeline/internal/calc/demand"
	"gradeline/internal/calc/design"
	"gradeline/internal/calc/explain"
	"gradeline/internal/calc/network"
)

// Sizes are the catalogue pipes that a network is built of. A revision's sizes are where the next one starts.
type Sizes struct {
	// Fingerprint identifies the problem that they answer. While it stays the same, so do they.
	Fingerprint string `json:"fingerprint,omitempty"`
	// Pipes has every pipe that is not existing.
	Pipes map[design.Key]SizedPipe `json:"pipes,omitempty"`
}

// SizedPipe is a link as it would be laid.
type SizedPipe struct {
	// Segments run from the link's first node to its second.
	Segments []design.Segment `json:"segments,omitempty"`
	// Parallel is a new pipe laid beside an existing one.
	Parallel *design.Segment `json:"parallel,omitempty"`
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
}

// Case returns the case with that ID, the governing one for "", or nil.
func (r *Result) Case(id string) *CaseResult {
	if id == "" {
		id = r.Governing
	}
	return design.Find(r.Cases, func(c *CaseResult) bool { return c.ID == id })
}

// Design sizes and balances the network, starting from the sizes of an earlier design.
func Design(d *design.Design, zones []demand.Zone, start Sizes, findings *explain.Findings) Result {
	if len(d.Nodes) == 0 {
		return Result{}
	}
	result := Result{Shares: demand.Share(d, zones, findings)}
	model := network.Build(d)
	pipes := resolvePipes(d, model, findings)
	cases := designCases(d, zones, result.Shares, model, findings)
	result.Sizes = pipes.size(cases, start)

	check := checker{design: d, model: model, pipes: pipes, findings: findings}
	for _, c := range cases {
		solver := c.solver(model)
		outcome := solver.Balance()
		state := solver.State(outcome)
		check.faults(c, solver.Diagnose(outcome))
		check.limits(c, state)
		result.Cases = append(result.Cases, CaseResult{ID: c.id, Label: c.label, MinPressureM: c.minPressure, State: state})
	}
	result.Timeline = runOverTime(d, model, result.Shares, zones, findings)
	check.classes(result.Sizes)
	result.Governing = check.governing
	if result.Governing == "" {
		result.Governing = cases[0].id
	}
	return result
}
