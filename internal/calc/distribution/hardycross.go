package distribution

import (
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/hardycross"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/calc/sizing"
)

// HandCheck is a Hardy Cross sheet of one design case, beside the main solver's stored result.
type HandCheck struct {
	*hardycross.Sheet
	Case *CaseResult
	// Carries gives, for each of the sheet's pipes, the design's pipe whose flow it is part of, or −1
	// for the second length of a split pipe. The sheet's nodes begin with the design's.
	Carries []int
}

// HardyCross checks a calculated case. position gives each node's place on the plan. The error is a hardycross.Refusal.
func HardyCross(d *design.Design, r *Result, caseID string, position func(node int) (x, y float64)) (*HandCheck, error) {
	check := &HandCheck{Case: r.Case(caseID)}
	if check.Case == nil || len(d.Pipes) == 0 || !check.Case.State.Converged {
		return nil, hardycross.Refuse("There is no balanced network to check.")
	}
	s := reopen(d, r.Sizes)
	laid := s.built(r.Sizes)
	loaded := design.Find(s.cases, func(c **designCase) bool { return (*c).id == check.Case.ID })
	if loaded == nil {
		return nil, hardycross.Refuse("The design no longer yields the case %s. Save it again.", check.Case.Label)
	}
	state, demands := check.Case.State, s.builder.at(*loaded, check.Case.Moment).demands
	if err := onlyPipes(laid.Model, state); err != nil {
		return nil, err
	}
	n := &hardycross.Network{Friction: laid.Friction}
	for i, node := range laid.Nodes {
		n.Nodes = append(n.Nodes, hardycross.Node{ID: node.ID, Elevation: node.Elevation})
		if i >= len(d.Nodes) {
			continue
		}
		if n.Nodes[i].X, n.Nodes[i].Y = position(i); node.Kind == design.Junction {
			n.Nodes[i].Demand = demands[i]
		} else {
			n.Nodes[i].Head = state.HeadM.At(i)
		}
	}
	check.layPipes(d, laid, n)
	var err error
	if check.Sheet, err = hardycross.Balance(n); err != nil {
		return nil, err
	}
	return check, nil
}

func shut(state *network.State, link int) bool {
	return state.StatusAt(link) == network.Closed || state.StatusAt(link) == network.Checked
}

// onlyPipes refuses what the method has no term for. Whatever the main solver has shut is left out.
func onlyPipes(m *network.Model, state *network.State) error {
	var others []string
	for k := range state.Status {
		if l := &m.Links[k]; l.Kind != network.Pipe && !shut(state, k) {
			others = append(others, map[network.Kind]string{network.Pump: "pump ", network.Valve: "valve "}[l.Kind]+l.ID)
		} else if l.LeakArea+l.LeakExpansion > 0 {
			others = append(others, "leakage from "+l.ID)
		}
	}
	for i := range m.Nodes {
		if m.Nodes[i].Emitter > 0 {
			others = append(others, "an emitter at "+m.Nodes[i].ID)
		}
	}
	if m.Outflow.PressureDriven {
		others = append(others, "demand that follows pressure")
	}
	if len(others) > 0 {
		return hardycross.Refuse("The sheet is for pipes, fixed demands and fixed water levels. This network has %s.", explain.List(others))
	}
	return nil
}

func (check *HandCheck) layPipes(d *design.Design, laid sizing.Laid, n *hardycross.Network) {
	lay := func(link, carries int, id string, assumed design.Opt) {
		l := &laid.Links[link]
		check.Carries = append(check.Carries, carries)
		n.Pipes = append(n.Pipes, hardycross.Pipe{
			ID: id, From: l.From, To: l.To, Length: l.Length, Diameter: l.Diameter, Roughness: l.Roughness, MinorLoss: l.MinorLoss, Assumed: assumed,
		})
	}
	for k := range d.Pipes {
		if p := &d.Pipes[k]; !shut(check.Case.State, k) {
			lay(k, k, p.ID, design.Opt{Value: p.AssumedFlowLPS.Value / 1000, Set: p.AssumedFlowLPS.Set})
		}
	}
	for _, e := range laid.Extras {
		switch id := d.Pipes[e.Of].ID; {
		case shut(check.Case.State, e.Of):
		case e.Parallel:
			lay(e.Link, e.Of, id+", new", design.Opt{})
		default:
			joint, a, b := &n.Nodes[laid.Links[e.Link].From], n.Nodes[laid.Links[e.Of].From], n.Nodes[laid.Links[e.Link].To]
			joint.ID, joint.X, joint.Y = id+" joint", (a.X+b.X)/2, (a.Y+b.Y)/2
			lay(e.Link, -1, id+", second size", design.Opt{})
		}
	}
}
