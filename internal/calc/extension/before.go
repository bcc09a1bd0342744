// Package extension holds a design against the existing system that it extends: it loads that system as the design
// is loaded, tells the failures that were there already from the design's own, and gives the effect on customers.
package extension

import (
	"cmp"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
)

// Before has the pressures of the existing system, loaded as the design is.
type Before struct {
	// Junctions are the keys of its junctions, rising. Every list of pressures follows them.
	Junctions []design.Key `json:"junctions,omitempty"`
	// Cases have the IDs of the design's cases. The run over time, if there is one, comes last.
	Cases []Pressures `json:"cases,omitempty"`
}

// Pressures are those of one case. One is absent where the junction is cut off, or the case did not balance.
type Pressures struct {
	Case string `json:"case"`
	// LeastM is the pressure in a case, or the least in the run over time. Only the run has a GreatestM.
	LeastM    []design.Opt `json:"least_m"`
	GreatestM []design.Opt `json:"greatest_m,omitempty"`
}

// For keeps the cases that a design has results for.
func (b *Before) For(r *distribution.Result) *Before {
	has := func(p *Pressures) bool {
		return r.Case(p.Case) != nil || p.Case == distribution.TimelineCase && r.Timeline.Envelope != nil
	}
	return &Before{Junctions: b.Junctions, Cases: design.Where(b.Cases, has)}
}

// Has reports whether a junction is part of the existing system. b may be nil.
func (b *Before) Has(junction design.Key) bool { return b.place(junction) >= 0 }

func (b *Before) place(junction design.Key) int {
	if b == nil {
		return -1
	}
	if i, found := slices.BinarySearch(b.Junctions, junction); found {
		return i
	}
	return -1
}

// Least is a junction's pressure in a case, or its least in the run over time. b may be nil.
func (b *Before) Least(caseID string, junction design.Key) design.Opt {
	return at(b.in(caseID).LeastM, b.place(junction))
}

// Greatest is a junction's pressure in a case, or its greatest in the run over time.
func (b *Before) Greatest(caseID string, junction design.Key) design.Opt {
	p, i := b.in(caseID), b.place(junction)
	return at(p.GreatestM, i).Else(at(p.LeastM, i))
}

func (b *Before) in(caseID string) Pressures {
	for i := 0; b != nil && i < len(b.Cases); i++ {
		if b.Cases[i].Case == caseID {
			return b.Cases[i]
		}
	}
	return Pressures{}
}

func at(pressures []design.Opt, i int) design.Opt {
	if i < 0 || i >= len(pressures) {
		return design.Opt{}
	}
	return pressures[i]
}

// Effect is what a design does to the pressure at one junction of the existing system, in one case.
type Effect struct {
	// Node is the junction's place among the design's nodes.
	Node            int
	Case            string
	BeforeM, AfterM design.Opt
	// TimeS is when the design's pressure is least, in a fire that lasts or in the run over time.
	TimeS design.Opt
}

// ChangeM is negative for a loss of pressure, and absent unless there is a pressure both before and after.
func (e *Effect) ChangeM() design.Opt {
	return design.Opt{Value: e.AfterM.Value - e.BeforeM.Value, Set: e.AfterM.Set && e.BeforeM.Set}
}

// Lost reports whether the junction had a pressure, and now has none.
func (e *Effect) Lost() bool { return e.BeforeM.Set && !e.AfterM.Set }

// EffectAt gives the effect on one of the design's nodes in a case, or in distribution.TimelineCase.
func (b *Before) EffectAt(d *design.Design, r *distribution.Result, caseID string, node int) Effect {
	e := Effect{Node: node, Case: caseID, BeforeM: b.Least(caseID, d.Nodes[node].Key)}
	e.AfterM, e.TimeS = r.LeastPressure(caseID, node)
	return e
}

// Effects lists the effect on every existing junction in some cases, the greatest loss first.
func (b *Before) Effects(d *design.Design, r *distribution.Result, caseIDs ...string) (effects []Effect) {
	for _, caseID := range caseIDs {
		for i := range d.Nodes {
			if n := &d.Nodes[i]; n.Kind == design.Junction && b.Has(n.Key) {
				effects = append(effects, b.EffectAt(d, r, caseID, i))
			}
		}
	}
	slices.SortStableFunc(effects, func(x, y Effect) int { return cmp.Compare(x.rank(), y.rank()) })
	return effects
}

// rank puts a junction that loses its supply first, and one with nothing to compare last.
func (e *Effect) rank() float64 {
	const beyondAnyChange = 1e300
	if e.Lost() {
		return -beyondAnyChange
	}
	return e.ChangeM().Or(beyondAnyChange)
}

// CaseIDs lists the cases that are compared. b may be nil.
func (b *Before) CaseIDs() (ids []string) {
	for i := 0; b != nil && i < len(b.Cases); i++ {
		ids = append(ids, b.Cases[i].Case)
	}
	return ids
}

// InService is the case that best shows what customers will notice: the run over time, or else the first.
func (b *Before) InService() string {
	ids := b.CaseIDs()
	switch {
	case slices.Contains(ids, distribution.TimelineCase):
		return distribution.TimelineCase
	case len(ids) > 0:
		return ids[0]
	}
	return ""
}
