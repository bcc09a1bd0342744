package distribution

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
)

// Loading is a design case apart from the network that it loads, so that it can be put on the existing system.
type Loading struct {
	// terms has the case's name, time and limits, and nothing that follows the nodes.
	terms   designCase
	level   design.Loading
	fireAt  design.Key
	fireLPS float64
}

// Loadings gives those of a design's cases.
func Loadings(d *design.Design, zones []demand.Zone) (loadings []Loading) {
	var known explain.Findings
	b := newCaseBuilder(d, zones, demand.Share(d, zones, &known), network.Build(d), &known)
	fires := map[string]*design.Node{}
	for i := range d.Nodes {
		if isFire(d.Nodes[i]) {
			fires["fire-"+d.Nodes[i].ID] = &d.Nodes[i]
		}
	}
	for _, c := range b.all() {
		l := Loading{terms: *c, level: design.PeakHour}
		l.terms.demands, l.terms.steady, l.terms.heads = nil, nil, nil
		if n := fires[c.id]; n != nil {
			l.level, l.fireAt, l.fireLPS = design.MaxDay, n.Key, demand.NodeFireFlow(d, zones, n).Value
		} else if c.id == string(design.LeastDemand) {
			l.level = design.LeastDemand
		}
		loadings = append(loadings, l)
	}
	return loadings
}

// like loads the builder's network as another design's case does. It must have that design's added cases.
// A fire is drawn only if the network has its node.
func (b *caseBuilder) like(l *Loading) *designCase {
	d := b.design
	own := b.loaded("", "", l.level, b.designFlows())
	if row := design.Find(d.Cases, func(row *design.Case) bool { return row.ID == l.terms.id }); row != nil {
		own = b.added(row)
	}
	at := slices.IndexFunc(d.Nodes, func(n design.Node) bool { return n.Key == l.fireAt })
	if at >= 0 && !d.Comparison.IsAdded(l.fireAt) {
		own.steady[at] += l.fireLPS / 1000
	}
	c := l.terms
	c.steady, c.heads = own.steady, own.heads
	if d.Comparison.IsAdded(c.out) {
		c.out = 0
	}
	return b.at(&c, nil)
}

// compared gives the design cases of a study: its own with their allowances, or those of the design that extends it.
func (b *caseBuilder) compared(like []Loading) (cases []*designCase) {
	for i := range like {
		cases = append(cases, b.like(&like[i]))
	}
	if like == nil {
		cases = b.all()
	}
	if b.design.Comparison == nil {
		return cases
	}
	allowed := map[string]allowances{}
	for _, a := range b.design.Comparison.Allowances {
		if allowed[a.Case] == nil {
			allowed[a.Case] = allowances{}
		}
		allowed[a.Case][a.Node] = a
	}
	for _, c := range append(slices.Clip(cases), b.service) {
		c.allowed = allowed[c.id]
	}
	return cases
}

// allowances ease a case's limits at the junctions that fail in the existing system already. Whatever the program
// chooses is chosen for the eased limits, so that no pipe or pump chases an old shortfall.
type allowances map[design.Key]design.Allowance

func (all allowances) least(n *design.Node, limit design.Opt) design.Opt {
	limit.Value = min(limit.Value, all[n.Key].LeastM.Or(limit.Value))
	return limit
}

func (all allowances) greatest(n *design.Node, limit design.Opt) design.Opt {
	limit.Value = max(limit.Value, all[n.Key].GreatestM.Or(limit.Value))
	return limit
}

// strict is the case with the criteria's own limits, against which findings are made.
func (p placedCase) strict() placedCase {
	c := *p.designCase
	c.allowed = nil
	p.designCase = &c
	return p
}

// leastInFire is each node's least pressure while a fire is drawn, where the design is compared with another.
// A case's state will not do for that, since two networks may be at their worst at different moments.
func (p placedCase) leastInFire(d *design.Design) *network.Extremes {
	if p.fire == nil || d.Comparison == nil {
		return nil
	}
	return &p.fire.envelope.LeastPressureM
}

// LeastPressure is a node's pressure in a case, or its least while the case or the run over time lasts.
// The time is that of such a least.
func (r *Result) LeastPressure(caseID string, node int) (pressureM, timeS design.Opt) {
	var least *network.Extremes
	switch c := r.Case(caseID); {
	case caseID == TimelineCase && r.Timeline.Envelope != nil:
		least = &r.Timeline.Envelope.LeastPressureM
	case c == nil || caseID == "":
		return design.Opt{}, design.Opt{}
	case c.LeastPressureM == nil || !c.State.PressureM.At(node).Set:
		return c.State.PressureM.At(node), design.Opt{}
	default:
		least = c.LeastPressureM
	}
	pressureM, time := least.At(node)
	return pressureM, design.Opt{Value: float64(time), Set: pressureM.Set}
}

// GreatestPressure is a node's pressure in a case, or its greatest in the run over time.
func (r *Result) GreatestPressure(caseID string, node int) design.Opt {
	if caseID == TimelineCase && r.Timeline.Envelope != nil {
		greatest, _ := r.Timeline.Envelope.GreatestPressureM.At(node)
		return greatest
	}
	pressure, _ := r.LeastPressure(caseID, node)
	return pressure
}

// RunHours is the length of a design's run over time, or 0 where it has none.
func (in Supply) RunHours(d *design.Design) float64 { return runHours(d, in.Storage) }

// Laid gives a calculated design with its pipes and pumps as they were chosen, so that nothing is left to size.
// A link of two pipes becomes two.
func (r *Result) Laid(d *design.Design) *design.Design {
	b := r.asBuilt(d, nil)
	b.lastKey = max(b.lastKey, lastKey(d.Zones), lastKey(d.Routes), lastKey(d.Reservoirs))
	b.Design.Comparison = &design.Comparison{LastKey: b.lastKey}
	b.layPipes()
	for k := range b.Design.Pipes {
		p := &b.Design.Pipes[k]
		// Those of one size stay new pipes, so that their classes are checked as the design's are.
		if segments := r.Sizes.Pipes[p.Key].Segments; len(segments) == 1 {
			*p = d.Pipes[k]
			if p.Sizing == design.Auto {
				p.Sizing, p.Size = design.Chosen, segments[0].Size
			}
		} else if k < len(d.Pipes) && r.Sizes.Pipes[p.Key].Bought() == nil {
			*p = d.Pipes[k]
		}
		p.MayParallel = false
	}
	return b.Design
}
