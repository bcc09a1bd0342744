package figures

import (
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/drawing"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// The kinds of change on a plan. They differ in weight or dash as well as in colour, and are listed in the order of painting.
var changeKeys = []drawing.Key{
	{Label: "Unchanged", Style: drawing.Style{Stroke: "#c3cad1", Width: 1.2}},
	{Label: "Edited", Style: drawing.Style{Stroke: drawing.Ink, Width: 2.5}},
	{Label: "Resized", Style: drawing.Style{Stroke: drawing.Purple, Width: 4}},
	{Label: "Moved", Style: drawing.Style{Stroke: drawing.Orange, Width: 3, Dash: []float64{1, 5}}},
	{Label: "Removed", Style: drawing.Style{Stroke: drawing.Red, Width: 2.5, Dash: []float64{7, 6}}},
	{Label: "Added", Style: drawing.Style{Stroke: drawing.Green, Width: 6}},
}

type changeKind int

const (
	asItWas changeKind = iota
	wasEdited
	wasResized
	wasMoved
	wasRemoved
	wasAdded
)

// changePlan paints each kind of change in a layer of its own.
type changePlan struct {
	before, after *tables.View
	href          func(*tables.Table, design.Key) string
	at            func(x, y float64) drawing.Point
	width         float64
	layers        [wasAdded + 1][]drawing.Shape
	marks, labels []drawing.Shape
	labelled      []drawing.Box
}

// PlanChanges draws what was added, removed, moved, resized and edited between two views of one
// case, with the change in pressure at each junction. It is nil if no node has a position. href may be nil.
func PlanChanges(before, after *tables.View, width, height float64, href func(*tables.Table, design.Key) string) *drawing.Drawing {
	p := changePlan{before: before, after: after, href: href, width: width}
	if !p.fit(width, height) {
		return nil
	}
	p.links()
	p.nodes()
	d := &drawing.Drawing{Width: width, Height: height, Title: "Plan of the changes to the network, and of the change in pressure"}
	var keys []drawing.Key
	for kind, shapes := range p.layers {
		if d.Add(shapes...); len(shapes) > 0 {
			keys = append(keys, changeKeys[kind])
		}
	}
	pressureKeys := p.pressures()
	d.Add(append(p.marks, p.labels...)...)
	d.Legend(16, keys)
	if pressureKeys != nil {
		start := len(d.Shapes)
		d.Legend(16, pressureKeys)
		for i := start; i < len(d.Shapes); i++ {
			if dot, ok := d.Shapes[i].(drawing.Circle); ok {
				d.Shapes[i] = shiftMark(dot.Centre, dot.Radius, dot.Fill == drawing.Blue)
			}
		}
	}
	return d
}

func shiftMark(at drawing.Point, r float64, rose bool) drawing.Path {
	mark := drawing.Path{Style: drawing.Style{Fill: drawing.Blue, Stroke: drawing.Paper, Width: r / 8}}
	if !rose {
		r, mark.Fill = -r, drawing.Red
	}
	mark.Points = []drawing.Point{{X: at.X, Y: at.Y - r}, {X: at.X + r, Y: at.Y + 0.7*r}, {X: at.X - r, Y: at.Y + 0.7*r}}
	return mark
}

func (p *changePlan) fit(width, height float64) bool {
	unwrap := p.after.Design.Unwrapper()
	left, right, low, high := math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	for _, nodes := range [][]design.Node{p.before.Design.Nodes, p.after.Design.Nodes} {
		for i := range nodes {
			if n := &nodes[i]; n.X.Set {
				x := unwrap(n.X.Value)
				left, right, low, high = min(left, x), max(right, x), min(low, n.Y.Value), max(high, n.Y.Value)
			}
		}
	}
	const margin = 24
	scale := min((width-2*margin)/max(right-left, 1e-9), (height-2*margin)/max(high-low, 1e-9))
	p.at = func(x, y float64) drawing.Point {
		return drawing.Point{X: width/2 + (unwrap(x)-(left+right)/2)*scale, Y: height/2 - (y-(low+high)/2)*scale}
	}
	return left <= right
}

// course is a link's points, or nil if an end has no position.
func (p *changePlan) course(d *design.Design, l *design.Link) []drawing.Point {
	i, _ := tables.Nodes.Find(d, l.From)
	j, _ := tables.Nodes.Find(d, l.To)
	from, to := &d.Nodes[i], &d.Nodes[j]
	if !from.X.Set || !to.X.Set {
		return nil
	}
	points := append(make([]drawing.Point, 0, 2+len(l.Vertices)/2), p.at(from.X.Value, from.Y.Value))
	for bend := range slices.Chunk(l.Vertices, 2) {
		points = append(points, p.at(bend[0], bend[1]))
	}
	return append(points, p.at(to.X.Value, to.Y.Value))
}

func (p *changePlan) link(kind changeKind, t *tables.Table, key design.Key, name string) drawing.Link {
	if kind == asItWas || p.href == nil {
		return drawing.Link{}
	}
	return drawing.Link{Href: p.href(t, key), Tip: changeKeys[kind].Label + ": " + t.Noun + " " + name}
}

func (p *changePlan) links() {
	a, b := p.before.Design, p.after.Design
	old, now, offsetA, offsetB := a.Links(), b.Links(), 0, 0
	for _, t := range []*tables.Table{tables.Pipes, tables.Pumps, tables.Valves} {
		paint := func(kind changeKind, l *design.Link, points []drawing.Point) {
			if points != nil {
				p.layers[kind] = append(p.layers[kind], drawing.Path{Points: points, Style: changeKeys[kind].Style, Link: p.link(kind, t, l.Key, l.ID)})
			}
		}
		t.Pair(a, b, func(i, j int) {
			if j < 0 {
				paint(wasRemoved, old[offsetA+i], p.course(a, old[offsetA+i]))
				return
			}
			l, kind := now[offsetB+j], wasAdded
			points := p.course(b, l)
			if i >= 0 {
				if was := p.course(a, old[offsetA+i]); !slices.Equal(was, points) {
					paint(wasMoved, l, was)
				}
				kind = p.linkChange(t, i, j)
			}
			paint(kind, l, points)
		})
		offsetA, offsetB = offsetA+t.Len(a), offsetB+t.Len(b)
	}
}

func (p *changePlan) linkChange(t *tables.Table, i, j int) changeKind {
	if t == tables.Pipes && p.resized(i, j) {
		return wasResized
	}
	if _, differs := t.Delta(0, t.At(p.before.Design, i), t.At(p.after.Design, j)); differs {
		return wasEdited
	}
	return asItWas
}

func (p *changePlan) resized(i, j int) bool {
	a, b := &p.before.Design.Pipes[i], &p.after.Design.Pipes[j]
	if a.Sizing != design.Auto && b.Sizing != design.Auto && (a.Size != b.Size || a.DiameterMM != b.DiameterMM) {
		return true
	}
	if p.before.Results == nil || p.after.Results == nil {
		return false
	}
	was, is := p.before.Results.Network.Sizes.Pipes[a.Key], p.after.Results.Network.Sizes.Pipes[b.Key]
	same := func(x, y design.Segment) bool { return x.Size == y.Size }
	if was.Parallel != nil && is.Parallel != nil {
		return !same(*was.Parallel, *is.Parallel)
	}
	return was.Parallel != is.Parallel || (a.Sizing == design.Auto || b.Sizing == design.Auto) && !slices.EqualFunc(was.Segments, is.Segments, same)
}

func (p *changePlan) nodes() {
	a, b := p.before.Design, p.after.Design
	ring := func(kind changeKind, n *design.Node) {
		if n.X.Set {
			at, style := p.at(n.X.Value, n.Y.Value), changeKeys[kind].Style
			style.Width, style.Dash = 2, nil
			p.layers[kind] = append(p.layers[kind], drawing.Circle{Centre: at, Radius: 9, Style: style, Link: p.link(kind, tables.Nodes, n.Key, n.ID)})
			p.label(at, n.ID)
		}
	}
	tables.Nodes.Pair(a, b, func(i, j int) {
		switch {
		case j < 0:
			ring(wasRemoved, &a.Nodes[i])
			return
		case i < 0:
			ring(wasAdded, &b.Nodes[j])
		case a.Nodes[i].X != b.Nodes[j].X || a.Nodes[i].Y != b.Nodes[j].Y:
			ring(wasMoved, &b.Nodes[j])
		default:
			if _, differs := tables.Nodes.Delta(0, &a.Nodes[i], &b.Nodes[j]); differs {
				ring(wasEdited, &b.Nodes[j])
			}
		}
		if n := &b.Nodes[j]; n.Kind != design.Junction && n.X.Set {
			at := p.at(n.X.Value, n.Y.Value)
			square := drawing.Box{Left: at.X - 5, Top: at.Y - 5, Right: at.X + 5, Bottom: at.Y + 5}
			p.marks = append(p.marks, drawing.Path{Points: square.Corners(), Style: drawing.Style{Fill: drawing.Ink, Stroke: drawing.Paper}})
			p.label(at, n.ID)
		}
	})
}

// label writes beside a point, while there is room and the plan is not crowded.
func (p *changePlan) label(at drawing.Point, text string) {
	const most, size = 30, 11
	box := drawing.Box{Left: at.X + 9, Top: at.Y - 8 - size, Right: at.X + 9 + drawing.TextWidth(text, size), Bottom: at.Y - 8}
	if over := box.Right - p.width; over > 0 {
		box.Left, box.Right = box.Left-over, p.width
	}
	if len(p.labelled) < most && !slices.ContainsFunc(p.labelled, box.Overlaps) {
		p.labelled = append(p.labelled, box)
		p.labels = append(p.labels, drawing.Text{At: drawing.Point{X: box.Left, Y: box.Bottom}, Text: text, Size: size})
	}
}

// pressures marks a rise with a triangle that points up, and a fall with one that points down. It returns their legend.
func (p *changePlan) pressures() []drawing.Key {
	type shift struct {
		node *design.Node
		by   float64
	}
	u, nodes := p.after.Units, p.after.Design.Nodes
	var shifts []shift
	var rise, fall shift
	tables.Nodes.Pair(p.before.Design, p.after.Design, func(i, j int) {
		if i < 0 || j < 0 || nodes[j].Kind != design.Junction || !nodes[j].X.Set {
			return
		}
		const unseen = 0.05
		was, is := p.before.State.PressureM.At(i), p.after.State.PressureM.At(j)
		if s := (shift{&nodes[j], is.Value - was.Value}); was.Set && is.Set && math.Abs(s.by) >= unseen {
			if shifts = append(shifts, s); s.by > rise.by {
				rise = s
			} else if s.by < fall.by {
				fall = s
			}
		}
	})
	greatest, largest := max(rise.by, -fall.by), min(9, max(2.5, 60/math.Sqrt(float64(len(nodes)))))
	for _, s := range shifts {
		mark := shiftMark(p.at(s.node.X.Value, s.node.Y.Value), largest*(0.5+0.5*math.Abs(s.by)/greatest), s.by > 0)
		const mostWithTips = 1500
		if len(shifts) <= mostWithTips {
			mark.Tip = s.node.ID + ": " + u.Format(units.Pressure, s.by)
		}
		p.marks = append(p.marks, mark)
	}
	var keys []drawing.Key
	extreme := func(s shift, verb, sign string, colour drawing.Colour) {
		if s.node != nil {
			size := u.Format(units.Pressure, math.Abs(s.by))
			p.label(p.at(s.node.X.Value, s.node.Y.Value), s.node.ID+" "+sign+size)
			keys = append(keys, drawing.Key{Label: "Pressure " + verb + " by up to " + size, Style: drawing.Style{Stroke: colour}, Marker: 5, NoLine: true})
		}
	}
	extreme(fall, "fell", "−", drawing.Red)
	extreme(rise, "rose", "+", drawing.Blue)
	return keys
}
