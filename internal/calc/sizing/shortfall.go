package sizing

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/headloss"
)

// Shortfall is what a case lacks with every pipe at its largest.
type Shortfall struct {
	// Nodes are those below their least head, the worst first, and Worst is by how much.
	Nodes []int
	Worst float64
	// Hopeless are those of them that no sizes can serve. Smaller pipes may serve the others (ceiling.go).
	Hopeless []int
	// MoreHead is the rise of all the sources that would mend it. It is absent where none would.
	MoreHead design.Opt
}

// RoundUp rounds a head up to the next 0.1 m, so that the figure quoted is enough.
func RoundUp(head float64) float64 { return math.Ceil(head*10-0.01) / 10 }

// Shortfall finds the nodes that the largest pipes do not serve in a case. Its only error is that of ctx.
func (p *Problem) Shortfall(ctx context.Context, c *Case) (short Shortfall, err error) {
	if err := ctx.Err(); err != nil {
		return Shortfall{}, err
	}
	m := p.Lay(p.Largest()).Model
	s := c.Load(m)
	if !s.Balance().Converged {
		return short, nil
	}
	lack := func(i int) float64 { return c.MinHead[i] - s.Head(i) }
	for i := range c.MinHead {
		if lack(i) > Slack {
			short.Nodes, short.Worst = append(short.Nodes, i), max(short.Worst, lack(i))
		}
	}
	if short.Nodes == nil {
		return short, nil
	}
	slices.SortStableFunc(short.Nodes, func(i, j int) int { return cmp.Compare(lack(j), lack(i)) })
	ceilings := p.ceilings(s)
	short.Hopeless = design.Where(short.Nodes, func(i *int) bool { return ceilings[*i] < c.MinHead[*i]-Slack })

	// A tank becomes a reservoir, which is not full at any level.
	raised, levels := *m, map[int]float64{}
	raised.Nodes = slices.Clone(m.Nodes)
	for i := range raised.Nodes {
		if n := &raised.Nodes[i]; n.Kind != design.Junction {
			levels[i], n.Kind, n.Tank = s.Head(i), design.Reservoir, nil
		}
	}
	s = c.Load(&raised)
	enough := func(rise float64) bool {
		for i, level := range levels {
			s.SetSourceHead(i, level+rise)
		}
		return s.Balance().Converged && !slices.ContainsFunc(short.Nodes, func(i int) bool { return !(lack(i) <= Slack) })
	}
	low, high := 0.0, 10*short.Worst+100
	if !enough(high) {
		return short, nil
	}
	for high-low > 1e-3+1e-9*high {
		if err := ctx.Err(); err != nil {
			return Shortfall{}, err
		}
		if middle := (low + high) / 2; enough(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	short.MoreHead = design.Some(high)
	return short, nil
}

// Breach is one kind of limit that a design breaks: where, and the most by which it does, in m or m/s.
type Breach struct {
	Elements []string
	Worst    float64
}

func (b *Breach) note(id string, by float64) {
	if by > Slack {
		b.Elements, b.Worst = append(b.Elements, id), max(b.Worst, by)
	}
}

// Breaches holds a design against a case's limits of pressure and velocity.
func (p *Problem) Breaches(choices []Choice, c *Case) (low, high, fast Breach) {
	m := p.Lay(choices).Model
	s := c.Load(m)
	s.Balance()
	for i := range c.MaxHead {
		low.note(m.Nodes[i].ID, c.MinHead[i]-s.Head(i))
		high.note(m.Nodes[i].ID, s.Head(i)-c.MaxHead[i])
	}
	for _, pipe := range p.Pipes {
		l := &m.Links[pipe.Link]
		fast.note(l.ID, math.Abs(s.Flow(pipe.Link))/headloss.Area(l.Diameter)-c.MaxVelocity)
	}
	return low, high, fast
}
