package figures

import (
	"math"
	"slices"

	"gradeline/internal/calc/design"
	"gradeline/internal/drawing"
	"gradeline/internal/tables"
	"gradeline/internal/units"
)

// mostDetailed is the number of nodes above which a plan has no labels, dots or links.
const mostDetailed = 1500

type plan struct {
	*drawing.Drawing
	view  *tables.View
	href  func(*tables.Table, design.Key) string
	bands Bands
	at    func(x, y float64) drawing.Point
}

// Plan draws the network coloured by pressure, or returns nil if no node has a position. href,
// which may be nil, gives each element's page.
func Plan(v *tables.View, width, height float64, href func(*tables.Table, design.Key) string) *drawing.Drawing {
	d := v.Design
	p := plan{Drawing: &drawing.Drawing{Width: width, Height: height, Title: "Plan of the network, coloured by pressure"}, view: v, href: href}
	if !p.fit() {
		return nil
	}
	var pressures []float64
	for i := range d.Nodes {
		if pressure := p.pressure(i); pressure.Set {
			pressures = append(pressures, pressure.Value)
		}
	}
	p.bands = NewBands(pressures, units.Pressure, d.Settings.Units)
	p.pipes()
	p.nodes()
	p.Legend(16, p.bands.Keys())
	return p.Drawing
}

func (p *plan) fit() bool {
	box := drawing.Box{Left: math.Inf(1), Top: math.Inf(-1), Right: math.Inf(-1), Bottom: math.Inf(1)}
	for i := range p.view.Design.Nodes {
		if n := &p.view.Design.Nodes[i]; n.X.Set {
			box = drawing.Box{Left: min(box.Left, n.X.Value), Top: max(box.Top, n.Y.Value), Right: max(box.Right, n.X.Value), Bottom: min(box.Bottom, n.Y.Value)}
		}
	}
	const margin = 28
	scale := min((p.Width-2*margin)/max(box.Right-box.Left, 1e-9), (p.Height-2*margin)/max(box.Top-box.Bottom, 1e-9))
	p.at = func(x, y float64) drawing.Point {
		return drawing.Point{X: p.Width/2 + (x-(box.Left+box.Right)/2)*scale, Y: p.Height/2 - (y-(box.Top+box.Bottom)/2)*scale}
	}
	return box.Left <= box.Right
}

func (p *plan) pressure(node int) design.Opt {
	if p.view.Design.Nodes[node].Kind != design.Junction {
		return design.Opt{}
	}
	return p.view.State.PressureM.At(node)
}

func (p *plan) link(t *tables.Table, key design.Key, tip string) drawing.Link {
	if p.href == nil || len(p.view.Design.Nodes) > mostDetailed {
		return drawing.Link{}
	}
	return drawing.Link{Href: p.href(t, key), Tip: tip}
}

func (p *plan) pipes() {
	d, position := p.view.Design, design.Index(p.view.Design.Nodes)
	width := min(3, max(1, 30/math.Sqrt(float64(len(d.Pipes)))))
	for k := range d.Pipes {
		pipe := &d.Pipes[k]
		i, j := position[pipe.From], position[pipe.To]
		from, to := &d.Nodes[i], &d.Nodes[j]
		if !from.X.Set || !to.X.Set {
			continue
		}
		points := []drawing.Point{p.at(from.X.Value, from.Y.Value)}
		for bend := range slices.Chunk(pipe.Vertices, 2) {
			points = append(points, p.at(bend[0], bend[1]))
		}
		points = append(points, p.at(to.X.Value, to.Y.Value))
		a, b := p.pressure(i).Else(p.pressure(j)), p.pressure(j).Else(p.pressure(i))
		style := drawing.Style{Stroke: p.bands.Colour(design.Opt{Value: (a.Value + b.Value) / 2, Set: a.Set}), Width: width}
		p.Add(drawing.Path{Points: points, Style: style, Link: p.link(tables.Pipes, pipe.Key, "Pipe "+pipe.ID)})
	}
}

func (p *plan) nodes() {
	d := p.view.Design
	radius := min(6, max(2, 45/math.Sqrt(float64(len(d.Nodes)))))
	var taken []drawing.Box
	for i := range d.Nodes {
		n := &d.Nodes[i]
		if !n.X.Set || n.Kind == design.Junction && len(d.Nodes) > mostDetailed {
			continue
		}
		at, tip, label := p.at(n.X.Value, n.Y.Value), "Node "+n.ID, n.ID
		if n.Kind == design.Junction {
			if pressure := p.pressure(i); pressure.Set {
				tip += ": " + d.Settings.Units.Format(units.Pressure, pressure.Value)
			}
			style := drawing.Style{Fill: p.bands.Colour(p.pressure(i)), Stroke: drawing.Paper, Width: radius / 5}
			p.Add(drawing.Circle{Centre: at, Radius: radius, Style: style, Link: p.link(tables.Nodes, n.Key, tip)})
		} else {
			square := drawing.Box{Left: at.X - 7, Top: at.Y - 6, Right: at.X + 7, Bottom: at.Y + 6}
			p.Add(drawing.Path{Points: square.Corners(), Style: drawing.Style{Fill: drawing.Ink, Stroke: drawing.Paper}, Link: p.link(tables.Nodes, n.Key, tip)})
		}
		const mostLabelled, size = 120, 11
		box := drawing.Box{Left: at.X + 8, Top: at.Y - 6 - size, Right: at.X + 8 + drawing.TextWidth(label, size), Bottom: at.Y - 6}
		if (len(d.Nodes) <= mostLabelled || n.Kind != design.Junction) && box.Right < p.Width && !slices.ContainsFunc(taken, box.Overlaps) {
			taken = append(taken, box)
			p.Add(drawing.Text{At: drawing.Point{X: box.Left, Y: box.Bottom}, Text: label, Size: size, Colour: drawing.Muted})
		}
	}
}
