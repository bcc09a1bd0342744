package distribution

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"math"
	"slices"
	"strings"

	"gradeline/internal/calc/design"
	"gradeline/internal/calc/explain"
	"gradeline/internal/calc/network"
	"gradeline/internal/calc/sizing"
	"gradeline/internal/units"
)

// pipeSet settles the bore and roughness of every pipe in a model.
type pipeSet struct {
	design *design.Design
	model  *network.Model
	// static is each pipe's greatest pressure with no flow, which its class must hold.
	static []float64
	// offered has the sizes that each auto pipe may take, and the one size of a chosen pipe.
	offered [][]*design.PipeSize
}

func resolvePipes(d *design.Design, m *network.Model, findings *explain.Findings) *pipeSet {
	ps := &pipeSet{design: d, model: m, static: staticPressures(d, m), offered: make([][]*design.PipeSize, len(d.Pipes))}
	ranges := map[string][]*design.PipeSize{}
	var assumed []string
	for k := range d.Pipes {
		p, link := &d.Pipes[k], &m.Links[k]
		if _, known := ranges[p.Material]; !known {
			ranges[p.Material] = d.Catalogue.SizesOf(ps.materials(p)...)
		}
		switch {
		case p.Sizing == design.Auto:
			ps.offered[k] = ps.offer(ranges[p.Material], ps.static[k])
			ps.lay(k, ps.offered[k][len(ps.offered[k])-1])
		case p.Size != "":
			ps.offered[k] = []*design.PipeSize{d.Catalogue.Size(p.Size)}
			ps.lay(k, ps.offered[k][0])
		default:
			link.Roughness = ps.roughness(p, d.Catalogue.Material(ps.materials(p)[0]))
			if p.Material == "" && !p.Of(d.Options.Formula).Set {
				assumed = append(assumed, p.ID)
			}
			if p.Sizing == design.Chosen {
				ps.offered[k] = []*design.PipeSize{ps.priceAs(k, ranges[p.Material], findings)}
			}
		}
	}
	if len(assumed) > 0 {
		findings.Add(explain.Warning, "roughness-assumed", explain.Subject{Table: "pipes"},
			"The roughness of %s is assumed for %s with no material and no coefficient for this formula: %s. Give each one or the other.",
			d.Settings.NetworkMaterials[0], units.Plural(len(assumed), "pipe"), explain.List(assumed))
	}
	return ps
}

func (ps *pipeSet) materials(p *design.Pipe) []string {
	if p.Material != "" {
		return []string{p.Material}
	}
	return ps.design.Settings.NetworkMaterials
}

// offer narrows a range to what the criteria allow. Where that leaves nothing it keeps the
// nearest sizes, and the checks then report them.
func (ps *pipeSet) offer(sizes []*design.PipeSize, static float64) []*design.PipeSize {
	first := slices.IndexFunc(sizes, func(s *design.PipeSize) bool { return s.BoreMM() >= ps.design.Criteria.MinDiameterMM })
	if first < 0 {
		first = len(sizes) - 1
	}
	sizes = sizes[first:]
	strongest := slices.MaxFunc(sizes, func(a, b *design.PipeSize) int { return cmp.Compare(a.RatingM.Value, b.RatingM.Value) })
	if !strongest.RatingM.Set {
		return sizes
	}
	return design.Worthwhile(sizes, min(static, strongest.RatingM.Value))
}

// priceAs finds the catalogue size by which a pipe of typed bore is costed.
func (ps *pipeSet) priceAs(k int, sizes []*design.PipeSize, findings *explain.Findings) *design.PipeSize {
	const tolerance = 0.02
	p, u := &ps.design.Pipes[k], ps.design.Settings.Units
	size := sizes[len(sizes)-1]
	for _, s := range slices.Backward(design.Worthwhile(sizes, ps.static[k])) {
		if s.BoreMM() >= p.DiameterMM.Value*(1-tolerance) {
			size = s
		}
	}
	if math.Abs(size.BoreMM()/p.DiameterMM.Value-1) > tolerance {
		findings.Add(explain.Warning, "not-a-catalogue-size", ps.model.Links[k].About(),
			"Pipe %s has a bore of %s, which the catalogue lacks. It is priced as %s, whose bore is %s. Choose a catalogue size.",
			p.ID, u.Format(units.Diameter, p.DiameterMM.Value), size.ID, u.Format(units.Diameter, size.BoreMM()))
	}
	return size
}

func (ps *pipeSet) roughness(p *design.Pipe, material *design.Material) float64 {
	formula := ps.design.Options.Formula
	return p.Of(formula).Or(material.Coefficient(formula, ps.design.Settings.AgedRoughness))
}

func (ps *pipeSet) option(k int, size *design.PipeSize) sizing.Option {
	roughness := ps.roughness(&ps.design.Pipes[k], ps.design.Catalogue.MaterialOf(size))
	return sizing.Option{Diameter: size.BoreMM() / 1000, Roughness: roughness, PricePerM: size.PricePerM}
}

func (ps *pipeSet) lay(k int, size *design.PipeSize) {
	o := ps.option(k, size)
	ps.model.Links[k].Diameter, ps.model.Links[k].Roughness = o.Diameter, o.Roughness
}

// staticPressures measures each pipe's lower end from the highest water level that feeds the network.
func staticPressures(d *design.Design, m *network.Model) []float64 {
	levels, top := reservoirLevels(d, true), math.Inf(-1)
	for i, n := range m.Nodes {
		if level, ok := levels[i]; ok {
			top = max(top, level)
		} else if n.Kind != design.Junction {
			top = max(top, n.Elevation)
		}
	}
	static := make([]float64, len(d.Pipes))
	for k := range static {
		l := m.Links[k]
		static[k] = max(0, top-min(m.Nodes[l.From].Elevation, m.Nodes[l.To].Elevation))
	}
	return static
}

// size chooses the auto pipes, lays them in the model, and returns every pipe that is to be bought.
func (ps *pipeSet) size(cases []*designCase, start Sizes) Sizes {
	d, problem := ps.design, &sizing.Problem{Model: ps.model}
	sizes := Sizes{Pipes: map[design.Key]SizedPipe{}}
	record := func(k int, size *design.PipeSize) {
		sizes.Pipes[d.Pipes[k].Key] = SizedPipe{Segments: []design.Segment{d.Catalogue.Segment(size, d.Pipes[k].LengthM)}}
	}
	var choice []int
	for k, offered := range ps.offered {
		switch p := &d.Pipes[k]; p.Sizing {
		case design.Chosen:
			record(k, offered[0])
		case design.Auto:
			pipe := sizing.Pipe{Link: k}
			for _, size := range offered {
				pipe.Options = append(pipe.Options, ps.option(k, size))
			}
			problem.Pipes, choice = append(problem.Pipes, pipe), append(choice, startingOption(offered, start.Pipes[p.Key]))
		case design.Existing:
		}
	}
	if len(problem.Pipes) == 0 {
		return sizes
	}
	for _, c := range cases {
		problem.Cases = append(problem.Cases, ps.limits(c))
	}
	if sizes.Fingerprint = fingerprint(problem, cases); start.Fingerprint == "" {
		choice = sizing.Solve(problem, nil)
	} else if sizes.Fingerprint != start.Fingerprint {
		choice = sizing.Solve(problem, choice)
	}
	for i, pipe := range problem.Pipes {
		ps.lay(pipe.Link, ps.offered[pipe.Link][choice[i]])
		record(pipe.Link, ps.offered[pipe.Link][choice[i]])
	}
	return sizes
}

// startingOption is the offered size nearest above what the pipe had before.
func startingOption(offered []*design.PipeSize, before SizedPipe) int {
	if len(before.Segments) == 0 {
		return 0
	}
	if i := slices.IndexFunc(offered, func(s *design.PipeSize) bool { return s.BoreMM() >= before.Segments[0].BoreMM }); i >= 0 {
		return i
	}
	return len(offered) - 1
}

func (ps *pipeSet) limits(c *designCase) sizing.Case {
	limits := sizing.Case{
		Solver: c.solver(ps.model), MinHead: make([]float64, len(ps.design.Nodes)),
		MaxVelocity: c.maxVelocity.Or(math.Inf(1)), MaxGradient: c.maxGradient.Or(math.Inf(1)) / 1000,
	}
	for i := range ps.design.Nodes {
		n := &ps.design.Nodes[i]
		limits.MinHead[i] = n.ElevationM + c.leastPressure(n).Or(math.Inf(-1))
	}
	return limits
}

// fingerprint digests all that sizing depends on, and nothing else: no names, positions or units.
func fingerprint(p *sizing.Problem, cases []*designCase) string {
	var text strings.Builder
	fmt.Fprint(&text, p.Model.Digest(), p.Pipes)
	for i, c := range p.Cases {
		fmt.Fprint(&text, c.MinHead, c.MaxVelocity, c.MaxGradient, cases[i].demands, cases[i].heads, cases[i].out)
	}
	return fmt.Sprintf("%x", sha256.Sum256([]byte(text.String())))
}
