package figures

import (
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/drawing"
	"github.com/gradeline-water/gradeline/internal/figures/layout"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// MostDetailed is the number of nodes above which a plan has no labels, dots or links.
const MostDetailed = 1500

// mostValves is the number of valves above which their symbols would hide the pipes of a large plan.
const mostValves = 100

type plan struct {
	*drawing.Drawing
	view  *tables.View
	href  func(*tables.Table, design.Key) string
	bands Bands
	// bores, if set, colour the pipes in place of pressure.
	bores []design.Opt
	// losses, if set, colour the nodes in place of their pressures.
	losses []design.Opt
	// positions follow the design's nodes, and index finds a node among them.
	positions []layout.Point
	index     map[design.Key]int
	unwrap    func(x float64) float64
	// shown are the nodes that the plan is fitted to and draws, and marked the element that it points out.
	shown  []bool
	count  int
	marked design.Key
	at     func(x, y float64) drawing.Point
}

// Plan draws the network coloured by pressure, or returns nil if it has no nodes. Those without a
// position are laid out automatically. href, which may be nil, gives each element's page.
func Plan(v *tables.View, width, height float64, href func(*tables.Table, design.Key) string) *drawing.Drawing {
	if len(v.Design.Nodes) == 0 {
		return nil
	}
	return wholePlan(v, width, height, href).draw()
}

func wholePlan(v *tables.View, width, height float64, href func(*tables.Table, design.Key) string) *plan {
	p := newPlan(v, width, height, href)
	p.shown, p.count = slices.Repeat([]bool{true}, len(p.shown)), len(p.shown)
	return p
}

// Surroundings is a plan of the part of the network round one node or link, which it marks. It is nil for any other key.
func Surroundings(v *tables.View, key design.Key, width, height float64, href func(*tables.Table, design.Key) string) *drawing.Drawing {
	const enough = 24
	p, links := newPlan(v, width, height, href), v.Design.Links()
	p.Title, p.marked = "Plan of the network nearby, coloured by pressure", key
	reached := []design.Key{key}
	if k := slices.IndexFunc(links, func(l *design.Link) bool { return l.Key == key }); k >= 0 {
		reached = []design.Key{links[k].From, links[k].To}
	} else if _, isNode := p.index[key]; !isNode {
		return nil
	}
	for len(reached) > 0 {
		for _, node := range reached {
			if i := p.index[node]; !p.shown[i] {
				p.shown[i], p.count = true, p.count+1
			}
		}
		reached = nil
		for _, l := range links {
			if p.count < enough && p.shown[p.index[l.From]] != p.shown[p.index[l.To]] {
				reached = append(reached, l.From, l.To)
			}
		}
	}
	return p.draw()
}

func newPlan(v *tables.View, width, height float64, href func(*tables.Table, design.Key) string) *plan {
	return &plan{
		Drawing: &drawing.Drawing{Width: width, Height: height, Title: "Plan of the network, coloured by pressure"}, view: v, href: href,
		positions: layout.Positions(v.Design), index: design.Index(v.Design.Nodes), shown: make([]bool, len(v.Design.Nodes)),
		unwrap: v.Design.Unwrapper(),
	}
}

func (p *plan) draw() *drawing.Drawing {
	d := p.view.Design
	var pressures []float64
	for i := range d.Nodes {
		if pressure := p.pressure(i); pressure.Set {
			pressures = append(pressures, pressure.Value)
		}
	}
	p.bands = NewBands(pressures, units.Pressure, p.view.Units)
	return p.paint()
}

func (p *plan) paint() *drawing.Drawing {
	p.fit()
	symbols := p.links()
	p.nodes()
	p.Add(symbols...)
	p.labels()
	p.Legend(16, p.bands.Keys())
	return p.Drawing
}

// course is a link's line, or nil if the plan leaves it out. Bends mean nothing beside an end that was laid out.
func (p *plan) course(l *design.Link) []layout.Point {
	i, j, nodes := p.index[l.From], p.index[l.To], p.view.Design.Nodes
	if !p.shown[i] || !p.shown[j] {
		return nil
	}
	points := []layout.Point{p.positions[i]}
	for bend := range slices.Chunk(l.Vertices, 2) {
		if nodes[i].X.Set && nodes[j].X.Set {
			points = append(points, layout.Point{X: p.unwrap(bend[0]), Y: bend[1]})
		}
	}
	return append(points, p.positions[j])
}

func (p *plan) fit() {
	box := drawing.Box{Left: math.Inf(1), Top: math.Inf(-1), Right: math.Inf(-1), Bottom: math.Inf(1)}
	include := func(points ...layout.Point) {
		for _, at := range points {
			box = drawing.Box{Left: min(box.Left, at.X), Top: max(box.Top, at.Y), Right: max(box.Right, at.X), Bottom: min(box.Bottom, at.Y)}
		}
	}
	for i, at := range p.positions {
		if p.shown[i] {
			include(at)
		}
	}
	for _, l := range p.view.Design.Links() {
		include(p.course(l)...)
	}
	const margin = 28
	alongX, alongY := p.view.Design.MapCoordinates().MetresPerUnit((box.Top + box.Bottom) / 2)
	scale := min((p.Width-2*margin)/max((box.Right-box.Left)*alongX, 1e-9), (p.Height-2*margin)/max((box.Top-box.Bottom)*alongY, 1e-9))
	p.at = func(x, y float64) drawing.Point {
		return drawing.Point{X: p.Width/2 + (x-(box.Left+box.Right)/2)*alongX*scale, Y: p.Height/2 - (y-(box.Top+box.Bottom)/2)*alongY*scale}
	}
}

func (p *plan) pressure(node int) design.Opt {
	if p.view.Design.Nodes[node].Kind != design.Junction || p.bores != nil {
		return design.Opt{}
	}
	if p.losses != nil {
		return p.losses[node]
	}
	return p.view.State.PressureM.At(node)
}

func (p *plan) link(t *tables.Table, key design.Key, tip string) drawing.Link {
	if p.href == nil || p.count > MostDetailed {
		return drawing.Link{}
	}
	return drawing.Link{Href: p.href(t, key), Tip: tip}
}

// links draws the lines, and returns the symbols of pumps and valves, which go on top of the nodes.
func (p *plan) links() (symbols []drawing.Shape) {
	d := p.view.Design
	width := min(3, max(1, 28/math.Sqrt(float64(p.count))))
	for k, l := range d.Links() {
		var points []drawing.Point
		for _, at := range p.course(l) {
			points = append(points, p.at(at.X, at.Y))
		}
		if points == nil {
			continue
		}
		if l.Key == p.marked {
			p.Add(drawing.Path{Points: points, Style: drawing.Style{Stroke: drawing.Red, Width: width + 6}})
		}
		i, j := p.index[l.From], p.index[l.To]
		a, b := p.pressure(i).Else(p.pressure(j)), p.pressure(j).Else(p.pressure(i))
		style := drawing.Style{Stroke: p.bands.Colour(design.Opt{Value: (a.Value + b.Value) / 2, Set: a.Set}), Width: width}
		if k < len(p.bores) {
			style.Stroke = p.bands.Colour(p.bores[k])
		}
		if l.Status == design.Closed {
			style.Dash = []float64{width, 2 * width}
		}
		link, place := p.link(tables.Pipes, l.Key, "Pipe "+l.ID), alongMiddle(points, p.symbolScale())
		switch {
		case k >= len(d.Pipes)+len(d.Pumps):
			link = p.link(tables.Valves, l.Key, "Valve "+l.ID)
			if p.count <= MostDetailed || len(d.Valves) <= mostValves {
				symbols = append(symbols, drawing.Path{Points: place(-7, -5, 7, 5, 7, -5, -7, 5), Style: solidSymbol, Link: link})
			}
		case k >= len(d.Pipes):
			link = p.link(tables.Pumps, l.Key, "Pump "+l.ID)
			symbols = append(symbols,
				drawing.Circle{Centre: place(0, 0)[0], Radius: 8 * p.symbolScale(), Style: solidSymbol, Link: link},
				drawing.Path{Points: place(-5, -3.5, 6.5, 0, -5, 3.5), Style: drawing.Style{Fill: drawing.Paper}, Link: link})
		}
		p.Add(drawing.Path{Points: points, Style: style, Link: link})
	}
	return symbols
}

var solidSymbol = drawing.Style{Fill: drawing.Ink, Stroke: drawing.Paper}

func (p *plan) symbolScale() float64 { return min(1, max(0.6, 20/math.Sqrt(float64(p.count)))) }

// alongMiddle places a symbol, given as x, y, x, y with x along the line, on a line's middle stretch.
func alongMiddle(line []drawing.Point, scale float64) func(outline ...float64) []drawing.Point {
	a, b := line[len(line)/2-1], line[len(line)/2]
	return placer(drawing.Point{X: (a.X + b.X) / 2, Y: (a.Y + b.Y) / 2}, math.Atan2(b.Y-a.Y, b.X-a.X), scale)
}

func placer(at drawing.Point, angle, scale float64) func(outline ...float64) []drawing.Point {
	return func(outline ...float64) (points []drawing.Point) {
		sin, cos := math.Sincos(angle)
		for v := range slices.Chunk(outline, 2) {
			points = append(points, drawing.Point{X: at.X + scale*(v[0]*cos-v[1]*sin), Y: at.Y + scale*(v[0]*sin+v[1]*cos)})
		}
		return points
	}
}

func (p *plan) nodes() {
	d := p.view.Design
	radius := min(6, max(2, 45/math.Sqrt(float64(p.count))))
	for i := range d.Nodes {
		n := &d.Nodes[i]
		if !p.shown[i] || n.Kind == design.Junction && p.count > MostDetailed {
			continue
		}
		at, tip := p.at(p.positions[i].X, p.positions[i].Y), "Node "+n.ID
		if pressure := p.pressure(i); pressure.Set {
			tip += ": " + p.view.Units.Format(units.Pressure, pressure.Value)
		}
		if n.Key == p.marked {
			p.Add(drawing.Circle{Centre: at, Radius: 12, Style: drawing.Style{Stroke: drawing.Red, Width: 3}})
		}
		switch link, place := p.link(tables.Nodes, n.Key, tip), placer(at, 0, p.symbolScale()); n.Kind {
		case design.Reservoir:
			p.Add(drawing.Path{Points: place(-10, -6, 10, -6, 5, 6, -5, 6), Style: solidSymbol, Link: link})
		case design.Tank:
			p.Add(drawing.Path{Points: place(-8, -8, 8, -8, 8, 1, 3, 1, 3, 8, -3, 8, -3, 1, -8, 1), Style: solidSymbol, Link: link})
		default:
			style := drawing.Style{Fill: p.bands.Colour(p.pressure(i)), Stroke: drawing.Paper, Width: radius / 5}
			p.Add(drawing.Circle{Centre: at, Radius: radius, Style: style, Link: link})
		}
	}
}

// labels names the nodes that have room: the marked one first, and in a large network only sources.
func (p *plan) labels() {
	const mostLabelled, size = 120, 11
	nodes := p.view.Design.Nodes
	var named []int
	var taken []drawing.Box
	for i := range nodes {
		if p.shown[i] && (p.count <= mostLabelled || nodes[i].Kind != design.Junction) {
			at := p.at(p.positions[i].X, p.positions[i].Y)
			named, taken = append(named, i), append(taken, drawing.Box{Left: at.X - 6, Top: at.Y - 6, Right: at.X + 6, Bottom: at.Y + 6})
		}
	}
	if i, ok := p.index[p.marked]; ok {
		named = slices.Insert(named, 0, i)
	}
	for _, i := range named {
		at := p.at(p.positions[i].X, p.positions[i].Y)
		box := drawing.Box{Left: at.X + 9, Top: at.Y - 8 - size, Right: at.X + 9 + drawing.TextWidth(nodes[i].ID, size), Bottom: at.Y - 8}
		if box.Right < p.Width && !slices.ContainsFunc(taken, box.Overlaps) {
			if taken = append(taken, box); p.count > mostLabelled {
				// Among so many lines a name needs clear ground.
				ground := drawing.Box{Left: box.Left - 2, Top: box.Top, Right: box.Right, Bottom: box.Bottom + 3}
				p.Add(drawing.Path{Points: ground.Corners(), Style: drawing.Style{Fill: drawing.Paper}})
			}
			p.Add(drawing.Text{At: drawing.Point{X: box.Left, Y: box.Bottom}, Text: nodes[i].ID, Size: size, Colour: drawing.Muted})
		}
	}
	if p.bores != nil && p.count <= mostLabelled {
		p.pipeLabels(taken)
	}
}
