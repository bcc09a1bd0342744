package extension

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

const (
	lowPressure  = "low-pressure"
	highPressure = "high-pressure"
	cutOff       = "cut-off"
)

// Baseline is the existing system, worked out under the design's loading and criteria.
type Baseline struct {
	Before   Before
	Findings explain.Findings
	// Idle has the junctions that serve nobody.
	Idle map[design.Key]bool
	// Zones has the keys of its zones.
	Zones map[design.Key]bool
}

// Terms are what an existing system changes in the problem that sizing is given.
type Terms struct {
	// Laid has the size of each pipe that the program chose for the existing system. It is in the ground now.
	Laid       map[design.Key]string `json:"laid,omitempty"`
	Allowances []design.Allowance    `json:"allowances,omitempty"`
}

// Apply gives the design as sizing is to see it. t may be nil.
func (t *Terms) Apply(d *design.Design) *design.Design {
	if t == nil {
		return d
	}
	held := *d
	held.Comparison = &design.Comparison{Allowances: t.Allowances}
	if len(t.Laid) > 0 {
		held.Pipes = slices.Clone(d.Pipes)
	}
	for i := range held.Pipes {
		if p := &held.Pipes[i]; t.Laid[p.Key] != "" {
			p.Sizing, p.Size = design.Chosen, t.Laid[p.Key]
		}
	}
	return &held
}

// Laid lists the sizes of the pipes that are auto in the design, and were given one size in the existing system.
func Laid(d *design.Design, built distribution.Sizes) map[design.Key]string {
	laid := map[design.Key]string{}
	for i := range d.Pipes {
		p := &d.Pipes[i]
		segments := built.Pipes[p.Key].Segments
		if p.Sizing == design.Auto && len(segments) == 1 && d.Catalogue.Size(segments[0].Size) != nil {
			laid[p.Key] = segments[0].Size
		}
	}
	return laid
}

// Allowances let each pressure that fails in the existing system get worse by the margin, in the cases where it
// fails. A junction with new customers gets none, since they are the design's.
func (b *Baseline) Allowances(d *design.Design) (allowances []design.Allowance) {
	margin, newlyServing, nodes := d.Settings.ExistingMarginM, b.newlyServing(d), design.Index(d.Nodes)
	places := map[nodeInCase]int{}
	for _, f := range b.Findings {
		_, kept := nodes[f.Key]
		if f.Rule != lowPressure && f.Rule != highPressure || !kept || newlyServing[f.Key] {
			continue
		}
		for _, caseID := range b.Before.casesLike(f.Case) {
			id := nodeInCase{f.Key, caseID}
			if _, known := places[id]; !known {
				places[id] = len(allowances)
				allowances = append(allowances, design.Allowance{Case: caseID, Node: f.Key})
			}
			if a := &allowances[places[id]]; f.Rule == lowPressure {
				a.LeastM = shifted(b.Before.Least(caseID, f.Key), -margin)
			} else {
				a.GreatestM = shifted(b.Before.Greatest(caseID, f.Key), margin)
			}
		}
	}
	return allowances
}

// newlyServing are the junctions that served nobody and now do, and those that take a share of a new zone.
func (b *Baseline) newlyServing(d *design.Design) map[design.Key]bool {
	var known explain.Findings
	fractions := demand.Share(d, demand.Zones(d, &known), &known).Fraction
	idle, zones, serving := idleJunctions(d), design.Index(d.Zones), map[design.Key]bool{}
	for i := range d.Nodes {
		n := &d.Nodes[i]
		z, zoned := zones[n.Zone]
		// A zone that is shared in proportion to typed demands stands for the customers who were there.
		inNewZone := zoned && !b.Zones[n.Zone] && fractions[i] > 0 && d.Zones[z].Sharing != design.InProportion
		if inNewZone || b.Idle[n.Key] && !idle[n.Key] {
			serving[n.Key] = true
		}
	}
	return serving
}

type nodeInCase struct {
	node   design.Key
	caseID string
}

func shifted(v design.Opt, by float64) design.Opt {
	if !v.Set {
		return v
	}
	return design.Some(v.Value + by)
}

// casesLike lists the cases for which a finding stands: its own, or all those of normal service.
func (b *Before) casesLike(caseID string) []string {
	return slices.DeleteFunc(b.CaseIDs(), func(id string) bool { return situation(id) != situation(caseID) })
}

// StandsFor reports whether a finding is of a case, or of normal service where that is one of its cases.
func StandsFor(f *explain.Finding, caseID string) bool {
	return f.Case != "" && f.Table != "routes" && situation(f.Case) == situation(caseID)
}

// situation is a finding's case, or "" for any of normal service.
func situation(caseID string) string {
	if distribution.InNormalService(caseID) {
		return ""
	}
	return caseID
}

// idleJunctions are those with no demand of any kind.
func idleJunctions(d *design.Design) map[design.Key]bool {
	idle := map[design.Key]bool{}
	for i := range d.Nodes {
		if n := &d.Nodes[i]; n.Kind == design.Junction && n.DemandLPS <= 0 && n.Zone == 0 {
			idle[n.Key] = true
		}
	}
	for _, extra := range d.Demands {
		if extra.DemandLPS > 0 {
			delete(idle, extra.Node)
		}
	}
	for _, user := range d.BulkUsers {
		delete(idle, user.Node)
	}
	return idle
}
