package distribution

import (
	"context"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
)

// driven reports whether something forces water into the network whatever the head: a pump of
// constant power, or a negative demand. Running heads then exceed the static ones, and depend on the sizes.
func (s *study) driven() bool {
	return slices.ContainsFunc(s.design.Pumps, func(p design.Pump) bool { return p.PowerKW.Set }) ||
		slices.ContainsFunc(s.cases, func(c *designCase) bool { return slices.Min(c.demands) < 0 })
}

// strengthen offers each pipe a class that holds its running head with the largest pipes, and some friction on top.
func (s *study) strengthen(ctx context.Context) {
	const friction = 10.0
	d, running := s.design, pipeSet{model: s.model, static: make([]float64, len(s.static))}
	for _, c := range s.cases {
		if ctx.Err() != nil {
			return
		}
		if solver := c.solver(s.model); solver.Balance().Converged {
			running.holdHeads(solver.Head)
		}
	}
	for k, pressure := range running.static {
		p, materials := &d.Pipes[k], d.Settings.NetworkMaterials
		if p.Sizing == design.Auto {
			materials = s.materials(p)
		}
		if pressure > s.static[k] && s.sizes(k) {
			s.offered[k] = s.offer(d.Catalogue.SizesOf(materials...), pressure+friction)
		}
	}
}

// ratedHeads gives the head at each node that every size on offer there can hold.
func (s *study) ratedHeads() []float64 {
	heads := slices.Repeat([]float64{math.Inf(1)}, len(s.model.Nodes))
	for k, offered := range s.offered {
		l := &s.model.Links[k]
		for _, size := range offered {
			for _, end := range [2]int{l.From, l.To} {
				if size.Holds(s.static[k]) {
					heads[end] = min(heads[end], s.model.Nodes[end].Elevation+size.RatingM.Value)
				}
			}
		}
	}
	return heads
}
