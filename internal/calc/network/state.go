package network

import (
	"math"

	"gradeline/internal/calc/design"
	"gradeline/internal/calc/explain"
	"gradeline/internal/calc/headloss"
	"gradeline/internal/units"
)

// Resolution is the step to which a State's values are rounded, so that they store compactly and exactly.
const Resolution = 1e-5

// Series is one value for each node or each link. NaN marks a value that does not exist; At hides it.
type Series []float64

// At returns a value, absent where it does not exist or the series is empty.
func (s Series) At(i int) design.Opt {
	if i >= len(s) {
		return design.Opt{}
	}
	return design.Some(s[i])
}

// State is the network at one moment, in the units of the design. A state that did not converge has no values.
type State struct {
	TimeS      int  `json:"time_s"`
	Converged  bool `json:"converged"`
	Iterations int  `json:"iterations"`
	// HeadResidualM and FlowResidualLPS are the worst errors of energy and of continuity.
	HeadResidualM   design.Opt `json:"head_residual_m"`
	FlowResidualLPS design.Opt `json:"flow_residual_lps"`

	HeadM     Series `json:"-"`
	PressureM Series `json:"-"`
	// DemandLPS is what leaves the network at a node: negative where a source feeds it.
	DemandLPS  Series `json:"-"`
	FlowLPS    Series `json:"-"`
	VelocityMS Series `json:"-"`
	// HeadlossM is the loss along the flow, and negative across a pump.
	HeadlossM Series `json:"-"`
	// Status holds each link's Status as a number.
	Status Series `json:"-"`
}

// Series lists the state's series in the order in which they are stored.
func (s *State) Series() []*Series {
	return []*Series{&s.HeadM, &s.PressureM, &s.DemandLPS, &s.FlowLPS, &s.VelocityMS, &s.HeadlossM, &s.Status}
}

// State records the result of the last balance.
func (s *Solver) State(out Outcome) *State {
	state := &State{Converged: out.Converged, Iterations: out.Iterations, HeadResidualM: design.Some(out.HeadResidual)}
	if !out.Converged {
		return state
	}
	inflow := make([]float64, len(s.nodes))
	for k, l := range s.links {
		inflow[l.From] -= s.flow[k]
		inflow[l.To] += s.flow[k]
		state.FlowLPS = append(state.FlowLPS, s.flow[k]*1000)
		state.Status = append(state.Status, float64(map[bool]Status{true: Open, false: Closed}[s.live(k)]))
		state.VelocityMS = append(state.VelocityMS, math.Abs(s.flow[k])/headloss.Area(l.Diameter))
		state.HeadlossM = append(state.HeadlossM, s.loss(&l, math.Abs(s.flow[k])))
	}
	worst := 0.0
	for i, n := range s.nodes {
		state.HeadM = append(state.HeadM, s.Head(i))
		state.PressureM = append(state.PressureM, s.Head(i)-n.Elevation)
		state.DemandLPS = append(state.DemandLPS, inflow[i]*1000)
		if n.Kind == design.Junction && s.supplied[i] {
			worst = max(worst, math.Abs(inflow[i]-n.Demand))
		}
	}
	state.FlowResidualLPS = design.Some(worst * 1000)
	for _, series := range state.Series() {
		for i, v := range *series {
			(*series)[i] = math.Round(v*(1/Resolution))/(1/Resolution) + 0
		}
	}
	return state
}

// Diagnose reports what went wrong in the last balance.
func (s *Solver) Diagnose(out Outcome) explain.Findings {
	var findings explain.Findings
	if !out.Converged {
		findings.Add(explain.Error, "not-converged", explain.Subject{Table: "nodes"},
			"The network did not balance in %d iterations, so it has no results. Look for absurd bores or roughness.", out.Iterations)
	}
	var names []string
	first, unserved := -1, 0.0
	for i, n := range s.nodes {
		if !s.supplied[i] {
			if names, unserved = append(names, n.ID), unserved+n.Demand; first < 0 {
				first = i
			}
		}
	}
	if first >= 0 {
		findings.Add(explain.Error, "cut-off", s.nodes[first].About(), "No source reaches %s, leaving %s unserved. Connect them to a reservoir.",
			explain.List(names), s.model.Units.Format(units.Flow, unserved*1000))
	}
	return findings
}
