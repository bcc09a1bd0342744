package distribution

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/calc/sizing"
)

// Sizable reports whether a design leaves any pipe for the program to size.
func Sizable(d *design.Design) bool {
	return slices.ContainsFunc(d.Pipes, func(p design.Pipe) bool { return p.Sizing == design.Auto || doubles(&p) })
}

// pose states the sizing problem, which has no cases where there is nothing to size.
func (s *study) pose(ctx context.Context) {
	var rated []float64
	if Sizable(s.design) && s.driven() {
		s.strengthen(ctx)
		rated = s.ratedHeads()
	}
	s.posePipes()
	for i := 0; len(s.problem.Pipes) > 0 && i < len(s.cases); i++ {
		limits := s.limits(s.cases[i])
		for node, head := range rated {
			limits.MaxHead[node] = min(limits.MaxHead[node], head)
		}
		s.problem.Cases = append(s.problem.Cases, limits)
	}
}

// posePipes states the problem's pipes and what each may be, with no cases yet.
func (s *study) posePipes() {
	d := s.design
	s.problem = &sizing.Problem{Model: s.model, Split: d.SizingRule.Split}
	for k, offered := range s.offered {
		pipe := sizing.Pipe{Link: k, Parallel: doubles(&d.Pipes[k])}
		if !s.sizes(k) {
			continue
		}
		if pipe.Parallel {
			pipe.Options = []sizing.Option{{}}
		}
		for _, size := range offered {
			o := s.option(k, size)
			if pipe.Parallel { // a typed roughness is the old pipe's
				o.Roughness = d.Catalogue.MaterialOf(size).Coefficient(d.Options.Formula, d.Settings.AgedRoughness)
			}
			pipe.Options = append(pipe.Options, o)
		}
		s.problem.Pipes = append(s.problem.Pipes, pipe)
	}
}

// sizes reports whether a pipe, or one beside it, is the program's to size.
func (s *study) sizes(k int) bool {
	return len(s.offered[k]) > 0 && s.design.Pipes[k].Sizing != design.Chosen
}

func (s *study) limits(c *designCase) sizing.Case {
	limits := sizing.Case{Load: c.solver, MaxVelocity: c.maxVelocity.Or(math.Inf(1)), MaxGradient: c.maxGradient.Or(math.Inf(1)) / 1000}
	for i := range s.design.Nodes {
		n := &s.design.Nodes[i]
		limits.MinHead = append(limits.MinHead, n.ElevationM+c.leastPressure(n).Or(math.Inf(-1)))
		limits.MaxHead = append(limits.MaxHead, n.ElevationM+c.greatestPressure(n).Or(math.Inf(1)))
	}
	return limits
}

// fingerprint digests all that sizing depends on, and nothing else: no names, positions or units.
func (s *study) fingerprint() string {
	data := fmt.Append(s.model.Digest(), s.problem.Split)
	add := func(values ...float64) {
		data = binary.AppendUvarint(data, uint64(len(values)))
		for _, v := range values {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
		}
	}
	for _, pipe := range s.problem.Pipes {
		add(float64(pipe.Link))
		for _, o := range pipe.Options {
			add(o.Diameter, o.Roughness, o.PricePerM)
		}
	}
	for i, c := range s.problem.Cases {
		add(c.MinHead...)
		add(c.MaxHead...)
		add(s.cases[i].demands...)
		data = fmt.Append(data, c.MaxVelocity, c.MaxGradient, s.cases[i].heads, s.cases[i].out)
	}
	if s.pumping != nil {
		words := s.pumping.digest(add)
		data = append(data, words...)
	}
	if s.proof != nil {
		data = append(data, s.runDigest()...)
	}
	return fmt.Sprintf("%s%x", ofThisEngine, sha256.Sum256(data))
}

// size chooses the auto pipes, and returns every pipe that is to be bought.
func (s *study) size(ctx context.Context, start Sizes) (Sizes, error) {
	if len(s.problem.Pipes) == 0 {
		return s.record(sizing.Result{}, ""), nil
	}
	fingerprint := s.fingerprint()
	if fingerprint != start.Fingerprint {
		wide := s.aboveLeastBores()
		r, err := sizing.Quick(ctx, wide.problem, wide.earlier(start))
		if err != nil {
			return Sizes{}, err
		}
		return wide.record(r, fingerprint), nil
	}
	// The sizes are looked up again, because the catalogue may have renamed them.
	sizes := s.record(sizing.Result{Choices: s.choices(start), Exact: start.Exact, Gap: start.Gap}, fingerprint)
	sizes.Binding = start.Binding
	return sizes, nil
}

func (s *study) earlier(start Sizes) []sizing.Choice {
	if start.Fingerprint == "" {
		return nil
	}
	return s.choices(start)
}

// choices are the options nearest above what each pipe had before.
func (s *study) choices(before Sizes) []sizing.Choice {
	choices := make([]sizing.Choice, len(s.problem.Pipes))
	for i, pipe := range s.problem.Pipes {
		offered, had := s.offered[pipe.Link], before.Pipes[s.design.Pipes[pipe.Link].Key]
		switch {
		case pipe.Parallel && had.Parallel != nil:
			choices[i].First = 1 + nearest(offered, *had.Parallel)
		case pipe.Parallel || len(had.Segments) == 0:
		case len(had.Segments) == 1:
			choices[i].First = nearest(offered, had.Segments[0])
		default:
			first, second := had.Segments[0], had.Segments[1]
			choices[i] = sizing.Choice{First: nearest(offered, first), Second: nearest(offered, second), Share: second.LengthM / (first.LengthM + second.LengthM)}
		}
	}
	return choices
}

func nearest(offered []*design.PipeSize, before design.Segment) int {
	if i := slices.IndexFunc(offered, func(s *design.PipeSize) bool { return s.ID == before.Size && s.BoreMM() == before.BoreMM }); i >= 0 {
		return i
	}
	if i := slices.IndexFunc(offered, func(s *design.PipeSize) bool { return s.BoreMM() >= before.BoreMM }); i >= 0 {
		return i
	}
	return len(offered) - 1
}

func (s *study) record(r sizing.Result, fingerprint string) Sizes {
	d := s.design
	sizes := Sizes{Fingerprint: fingerprint, Pipes: map[design.Key]SizedPipe{}, Exact: r.Exact, Gap: r.Gap}
	if s.pumping != nil { // the least cost for these pumps is not proved to be the least for any
		sizes.Pumps, sizes.Exact, sizes.Gap = s.pumps, false, 0
	}
	if s.proof != nil {
		sizes.Proof = s.proof.clone()
	}
	for k := range d.Pipes {
		if p := &d.Pipes[k]; p.Sizing == design.Chosen {
			sizes.Pipes[p.Key] = SizedPipe{Segments: []design.Segment{d.Catalogue.Segment(s.offered[k][0], p.LengthM)}}
		}
	}
	for i, pipe := range s.problem.Pipes {
		p, offered, c := &d.Pipes[pipe.Link], s.offered[pipe.Link], r.Choices[i]
		switch {
		case pipe.Parallel && c.First > 0:
			sizes.Pipes[p.Key] = SizedPipe{Parallel: new(d.Catalogue.Segment(offered[c.First-1], p.LengthM))}
		case pipe.Parallel:
		case c.Share == 0:
			sizes.Pipes[p.Key] = SizedPipe{Segments: []design.Segment{d.Catalogue.Segment(offered[c.First], p.LengthM)}}
		default:
			// Rounding to a micrometre makes the same lengths come back from their share.
			second := math.Round(c.Share*p.LengthM*1e6) / 1e6
			sizes.Pipes[p.Key] = SizedPipe{Segments: []design.Segment{d.Catalogue.Segment(offered[c.First], p.LengthM-second), d.Catalogue.Segment(offered[c.Second], second)}}
		}
		binds := r.Binding != nil && r.Binding[i] >= 0 && r.Binding[i] < s.designCases
		if s.designCases > 1 && binds && c != (sizing.Choice{}) {
			if sizes.Binding == nil {
				sizes.Binding = map[design.Key]int{}
			}
			sizes.Binding[p.Key] = r.Binding[i]
		}
	}
	return sizes
}

// built is the model with some sizes laid in it.
func (s *study) built(sizes Sizes) sizing.Laid { return s.problem.Lay(s.choices(sizes)) }

// layAsSized is built without a study: it offers each pipe just what was chosen for it, and so balances nothing.
func layAsSized(d *design.Design, sizes Sizes) sizing.Laid {
	s := &study{pipeSet: resolvePipes(d, network.Build(d), &explain.Findings{})}
	for k := range d.Pipes {
		if !s.sizes(k) {
			continue
		}
		var chosen []*design.PipeSize
		for _, segment := range sizes.Pipes[d.Pipes[k].Key].Bought() {
			chosen = append(chosen, d.Catalogue.Size(segment.Size))
		}
		s.offered[k] = chosen
	}
	s.posePipes()
	return s.built(sizes)
}

// Optimise searches for cheaper sizes than start. improved is given each design that is the
// cheapest so far. A save that starts from the result keeps it as it is. Its error is the context's.
func Optimise(
	ctx context.Context, d *design.Design, start Sizes, effort sizing.Effort, improved func(Sizes),
) (Sizes, error) {
	s := reopen(d, start)
	if len(s.problem.Pipes) == 0 {
		return start, nil
	}
	fingerprint := s.fingerprint()
	s = s.aboveLeastBores()
	effort.Improved = func(choices []sizing.Choice, _ float64) {
		improved(s.record(sizing.Result{Choices: choices}, fingerprint))
	}
	r, err := sizing.Optimise(ctx, s.pumpedProblem(start), s.earlier(start), effort)
	if err != nil {
		return Sizes{}, err
	}
	return s.confirmOverTime(ctx, s.record(r, fingerprint), start)
}
