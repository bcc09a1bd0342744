package schedules

import (
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/jobs"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Study is the table of a job that was run on the revision, or nil if the job has no result.
func (s *Source) Study(result *jobs.Result) *Table {
	switch {
	case result.FireFlows != nil:
		return s.fireFlows(result.FireFlows)
	case result.Outages != nil:
		return s.outages(result.Outages)
	case result.Proposal != nil:
		return s.proposal(result.Proposal)
	}
	return nil
}

// SearchStopped reports whether a fire flow is only the greatest that was tried.
func SearchStopped(flow design.Opt) bool { return flow.Value >= distribution.MostFireFlowLPS }

func (s *Source) fireFlow(flow design.Opt) any {
	if SearchStopped(flow) {
		return with(flow, Look{Wording: "over " + s.Units.Number(units.Flow, flow.Value)})
	}
	return flow
}

// limitingNode is absent where no pressure ran out. The stored node is then only the last that the search looked at.
func (s *Source) limitingNode(f *distribution.FireFlow) (limiting Cell, note string) {
	switch n := &s.Design.Nodes[f.Limiting]; {
	case !f.AvailableLPS.Set:
		return with(nil, Look{Wording: "cut off, or not balanced"}), "Cut off, or not balanced"
	case SearchStopped(f.AvailableLPS):
		return with(nil, Look{Wording: "–"}), "At least this, where the search stops"
	case f.Limiting == f.Node:
		limiting = with(n.ID, Look{Wording: "itself"})
	default:
		limiting = with(n.ID, Look{Link: rowLink(tables.Nodes, n.Key)})
	}
	return limiting, when(f.Short(), "Short")
}

func (s *Source) fireFlows(flows []distribution.FireFlow) *Table {
	t := s.newTable(
		text("id", "Junction"),
		text("limiting_node", "Limited by"),
		number("available_lps", "Available", units.Flow),
		number("needed_lps", "Needed", units.Flow),
		number("hydrant_lps", "Ignoring other junctions", units.Flow),
		number("pressure_m", "Pressure before", units.Pressure),
		text("note", "Note").only(data),
	)
	t.Title = "Junctions, weakest first"
	for i := range flows {
		f := &flows[i]
		n := &s.Design.Nodes[f.Node]
		marks := badges(caveat(f.Short(), "short"), Badge{Text: when(n.Fire, "design case")})
		name := with(n.ID, Look{Link: rowLink(tables.Nodes, n.Key), Badges: marks})
		limiting, note := s.limitingNode(f)
		row := t.add(name, limiting, s.fireFlow(f.AvailableLPS), f.NeededLPS, s.fireFlow(f.HydrantLPS), f.PressureM, note)
		row.rank = f.AvailableLPS.Or(-1)
	}
	return t
}

// pipeEnds returns a namer of the nodes that a pipe joins, by which it is found on a plan.
func (s *Source) pipeEnds() func(*design.Pipe) string {
	nodes, at := s.Design.Nodes, design.Index(s.Design.Nodes)
	return func(p *design.Pipe) string { return nodes[at[p.From]].ID + " to " + nodes[at[p.To]].ID }
}

func (s *Source) outages(outages []distribution.Outage) *Table {
	t := s.newTable(
		text("id", "Pipe"),
		text("ends", "Runs from").only(Print),
		number("lost_lps", "Demand lost", units.Flow),
		number("lost_percent", "Share of all", units.Percent),
		number("nodes_short", "Junctions short", units.Count),
		number("nodes_dry", "Of them, dry", units.Count),
		text("note", "Note").only(data),
	)
	t.Title = "Pipes, worst first"
	ends := s.pipeEnds()
	for _, o := range outages {
		p, unknown := &s.Design.Pipes[o.Pipe], !o.LostLPS.Set
		name := with(p.ID, Look{Link: rowLink(tables.Pipes, p.Key), Badges: badges(caveat(unknown, "not balanced"))})
		var short, dry any
		if !unknown {
			short, dry = o.Short, o.Dry
		}
		row := t.add(name, ends(p), o.LostLPS, o.LostPercent, short, dry, when(unknown, notBalanced))
		row.rank = -o.LostLPS.Or(math.Inf(1))
	}
	return t
}

// Resizing is what a proposal does to one pipe.
type Resizing struct {
	// Pipe is its place among the design's pipes.
	Pipe          int
	Before, After string
	// Cost is the price of what is proposed, and Change what that adds to the present one.
	Cost, Change float64
	Resized      bool
}

// Resizings covers every pipe along which something is laid, now or in a proposal.
func (s *Source) Resizings(p *jobs.Proposal) (all []Resizing) {
	for k := range s.Design.Pipes {
		key := s.Design.Pipes[k].Key
		before := s.Results.Network.Sizes.Pipes[key]
		after, sized := p.Sizes.Pipes[key]
		if resized := !slices.Equal(before.Bought(), after.Bought()); sized || resized {
			all = append(all, Resizing{
				Pipe: k, Before: tables.Laid(before, s.Units), After: tables.Laid(after, s.Units),
				Cost: after.Cost(), Change: units.Cents(after.Cost() - before.Cost()), Resized: resized,
			})
		}
	}
	return all
}

// proposal gives the API the whole design, and the others only what would change.
func (s *Source) proposal(p *jobs.Proposal) *Table {
	t := s.newTable(
		text("id", "Pipe"),
		text("ends", "Runs from").only(Print),
		text("size_now", "Now"),
		text("size", "Proposed"),
		number("length_m", "Length", units.Length),
		number("cost", "Cost", units.Money).only(API),
		number("cost_change", "Change of cost", units.Money).rounded(Signed).priced(),
	)
	t.Title = "Changes"
	ends := s.pipeEnds()
	for _, r := range s.Resizings(p) {
		pipe := &s.Design.Pipes[r.Pipe]
		name := with(pipe.ID, Look{Link: rowLink(tables.Pipes, pipe.Key)})
		row := t.add(name, ends(pipe), r.Before, r.After, pipe.LengthM, r.Cost, r.Change)
		row.rank = -math.Abs(r.Change)
		if !r.Resized {
			row.In = API
		}
	}
	return t
}
