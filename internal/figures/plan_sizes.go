package figures

import (
	"math"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/drawing"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// PlanOfSizes draws the network with its pipes coloured by bore, and named where there is room.
func PlanOfSizes(v *tables.View, width, height float64) *drawing.Drawing {
	p := wholePlan(v, width, height, nil)
	p.Title = "Plan of the network, coloured by bore"
	bore := design.Find(tables.Pipes.Fields(), func(f *tables.Field) bool { return f.Name == "diameter_mm" })
	var known []float64
	for k := range v.Design.Pipes {
		cell, _ := v.Cell(tables.Pipes, *bore, k)
		mm, ok := cell.(float64)
		if p.bores = append(p.bores, design.Opt{Value: mm, Set: ok}); ok {
			known = append(known, mm)
		}
	}
	p.bands = SizeBands(known, units.Diameter, v.Units)
	return p.paint()
}

// pipeLabels writes each pipe's name beside its middle, clear of what is taken.
func (p *plan) pipeLabels(taken []drawing.Box) {
	const size = 10
	space := drawing.Space{Within: drawing.Box{Right: p.Width, Bottom: p.Height}}
	space.Reserve(taken...)
	for k := range p.view.Design.Pipes {
		pipe := &p.view.Design.Pipes[k]
		course := p.course(&pipe.Link)
		from, to := course[len(course)/2-1], course[len(course)/2]
		a, b := p.at(from.X, from.Y), p.at(to.X, to.Y)
		text := drawing.Text{At: drawing.Point{X: (a.X + b.X) / 2, Y: (a.Y+b.Y)/2 + 14}, Text: pipe.ID, Size: size, Anchor: drawing.Middle, Colour: drawing.Blue}
		if math.Abs(b.Y-a.Y) > math.Abs(b.X-a.X)/2 {
			text.At, text.Anchor = drawing.Point{X: text.At.X - 6, Y: text.At.Y - 9}, drawing.End
			if (b.Y-a.Y)*(b.X-a.X) < 0 {
				text.At.X, text.Anchor = text.At.X+12, drawing.Start
			}
		}
		space.Label(p.Drawing, text)
	}
}
