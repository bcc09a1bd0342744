package distribution

import (
	"cmp"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/calc/sizing"
	"github.com/gradeline-water/gradeline/internal/units"
)

// pipeSet settles the bore and roughness of every pipe in a model.
type pipeSet struct {
	design *design.Design
	model  *network.Model
	// static is each pipe's greatest pressure, which its class must hold.
	static []float64
	// offered has the sizes that may be laid as each auto pipe or beside an existing one, and the one size of a chosen pipe.
	offered [][]*design.PipeSize
}

func resolvePipes(d *design.Design, m *network.Model, findings *explain.Findings) *pipeSet {
	ps := &pipeSet{design: d, model: m, static: make([]float64, len(d.Pipes)), offered: make([][]*design.PipeSize, len(d.Pipes))}
	if slices.ContainsFunc(d.Pipes, func(p design.Pipe) bool { return p.Sizing != design.Existing || p.MayParallel }) {
		ps.holdHeads(staticHeads(d, m))
	}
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
	// A new pipe is of the project's materials, whatever the old one beside it is made of.
	fresh := d.Catalogue.SizesOf(d.Settings.NetworkMaterials...)
	for k := range d.Pipes {
		if doubles(&d.Pipes[k]) && len(fresh) > 0 {
			ps.offered[k] = ps.offer(fresh, ps.static[k])
		} else if d.Pipes[k].Sizing == design.Existing {
			ps.offered[k] = nil
		}
	}
	if len(assumed) > 0 {
		findings.Add(explain.Warning, "roughness-assumed", explain.Subject{Table: "pipes"},
			"The roughness of %s is assumed for %s with no material and no coefficient for this formula: %s. Give each one or the other.",
			d.Settings.NetworkMaterials[0], units.Plural(len(assumed), "pipe"), explain.List(assumed))
	}
	return ps
}

func doubles(p *design.Pipe) bool { return p.Sizing == design.Existing && p.MayParallel }

// holdHeads raises the pressure that each pipe must hold to what some heads give at its ends.
func (ps *pipeSet) holdHeads(head func(node int) float64) {
	for k := range ps.static {
		l := &ps.model.Links[k]
		for _, end := range [2]int{l.From, l.To} {
			if p := head(end) - ps.model.Nodes[end].Elevation; p > ps.static[k] {
				ps.static[k] = p
			}
		}
	}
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
	p := &ps.design.Pipes[k]
	size := sizes[len(sizes)-1]
	for _, s := range slices.Backward(design.Worthwhile(sizes, ps.static[k])) {
		if s.BoreMM() >= p.DiameterMM.Value*(1-tolerance) {
			size = s
		}
	}
	if math.Abs(size.BoreMM()/p.DiameterMM.Value-1) > tolerance {
		findings.Add(explain.Warning, "not-a-catalogue-size", ps.model.Links[k].About(),
			"Pipe %s has a bore of %s, which the catalogue lacks. It is priced as %s, whose bore is %s. Choose a catalogue size.",
			p.ID, units.Quote(units.Diameter, p.DiameterMM.Value), size.ID, units.Quote(units.Diameter, size.BoreMM()))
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
