// Package sizing chooses the cheapest pipe sizes that meet a network's limits in every design case.
// docs/sizing.md gives the methods. Everything here is in m, m³/s and s.
package sizing

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/network"
)

// Option is a size that a pipe may take.
type Option struct{ Diameter, Roughness, PricePerM float64 }

// Pipe is a link to be sized. Its options rise in diameter.
type Pipe struct {
	Link    int
	Options []Option
	// Parallel keeps the link as it is, and lays the option beside it. The first option is then
	// the zero Option, which lays nothing.
	Parallel bool
}

// Case is one loading of the network, with its limits.
type Case struct {
	// Load returns a solver under this loading, for the problem's model or one that Lay has made of it.
	Load func(*network.Model) *network.Solver
	// MinHead and MaxHead follow the nodes, and are infinite where there is no limit.
	MinHead, MaxHead []float64
	// MaxVelocity and MaxGradient (m/m) apply to the pipes being sized; +Inf is no limit.
	MaxVelocity, MaxGradient float64
}

// Problem is a network with pipes to size.
type Problem struct {
	Model *network.Model
	Pipes []Pipe
	Cases []Case
	// Split allows two sizes in one link.
	Split bool
	// SkipThrottling spares the long search for a design with small pipes, where a like problem has had it in vain.
	SkipThrottling bool
}

// Choice is what one pipe is laid of: the option First, and then, for the last Share of its length, Second.
type Choice struct {
	First, Second int
	Share         float64
}

// Result is a design.
type Result struct {
	// Choices follow the problem's pipes.
	Choices []Choice
	Cost    float64
	// Feasible says that the network's solver has confirmed every limit. Without it, the design
	// meets the limits that can be met, and comes near the rest.
	Feasible bool
	// Exact says that no feasible design is cheaper by more than Gap.
	Exact bool
	Gap   float64
	// Binding is the case that stops each pipe being smaller, and −1 where that is not known.
	Binding []int
}

// Cost prices a design.
func (p *Problem) Cost(choices []Choice) (total float64) {
	for i, c := range choices {
		options := p.Pipes[i].Options
		total += p.Model.Links[p.Pipes[i].Link].Length * ((1-c.Share)*options[c.First].PricePerM + c.Share*options[c.Second].PricePerM)
	}
	return total
}

// Largest is the design with every pipe at its largest.
func (p *Problem) Largest() []Choice {
	choices := make([]Choice, len(p.Pipes))
	for i, pipe := range p.Pipes {
		choices[i].First = len(pipe.Options) - 1
	}
	return choices
}

// Laid is a model with a design's pipes in it. Its nodes and links are the problem's, followed by those that the design adds.
type Laid struct {
	*network.Model
	Extras []Extra
}

// Extra is a link that a design adds: a pipe beside link Of, or the second part of it.
type Extra struct {
	Of, Link int
	Parallel bool
}

// Lay builds a design. A split link ends at a new junction on an even grade, and shares its minor loss by length.
func (p *Problem) Lay(choices []Choice) Laid {
	if len(p.Pipes) == 0 {
		return Laid{Model: p.Model}
	}
	m := *p.Model
	m.Nodes, m.Links = slices.Clone(m.Nodes), slices.Clone(m.Links)
	laid := Laid{Model: &m}
	for i, pipe := range p.Pipes {
		c, link := choices[i], &m.Links[pipe.Link]
		first, second, extra := pipe.Options[c.First], pipe.Options[c.Second], *link
		if pipe.Parallel {
			if c.First == 0 {
				continue
			}
			extra.Diameter, extra.Roughness, extra.LeakArea, extra.LeakExpansion = first.Diameter, first.Roughness, 0, 0
		} else {
			if link.Diameter, link.Roughness = first.Diameter, first.Roughness; c.Share == 0 {
				continue
			}
			extra.Diameter, extra.Roughness = second.Diameter, second.Roughness
			extra.Length, extra.MinorLoss = c.Share*link.Length, c.Share*link.MinorLoss
			link.Length, link.MinorLoss = link.Length-extra.Length, link.MinorLoss-extra.MinorLoss
			extra.Closed, extra.OneWay = false, false // the first part has the valve, which controls work
			level := jointLevel(&m.Nodes[link.From], &m.Nodes[link.To], c.Share)
			link.To, extra.From = len(m.Nodes), len(m.Nodes)
			m.Nodes = append(m.Nodes, network.Node{ID: "the joint in " + link.ID, Kind: design.Junction, Elevation: level})
		}
		laid.Extras = append(laid.Extras, Extra{Of: pipe.Link, Link: len(m.Links), Parallel: pipe.Parallel})
		m.Links = append(m.Links, extra)
	}
	return laid
}

// jointLevel goes by junctions alone where it can, since a source's level is the water's and not the ground's.
func jointLevel(from, to *network.Node, share float64) float64 {
	switch {
	case from.Kind != design.Junction && to.Kind == design.Junction:
		return to.Elevation
	case from.Kind == design.Junction && to.Kind != design.Junction:
		return from.Elevation
	}
	return share*from.Elevation + (1-share)*to.Elevation
}

// Fold turns a state of the laid model into one of the problem's. A link of two pipes has their
// whole flow and loss, and the greater of their velocities.
func (l Laid) Fold(state *network.State) {
	if len(l.Extras) == 0 || len(state.FlowLPS) == 0 {
		return
	}
	nodes, links := len(l.Nodes), len(l.Links)-len(l.Extras)
	for _, e := range l.Extras {
		state.VelocityMS[e.Of] = max(state.VelocityMS[e.Of], state.VelocityMS[e.Link])
		sum := state.FlowLPS
		if !e.Parallel {
			sum, nodes = state.HeadlossM, nodes-1
		}
		sum[e.Of] = network.Rounded(sum[e.Of] + sum[e.Link])
	}
	state.Truncate(nodes, links)
}
