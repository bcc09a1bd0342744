package figures

import (
	"container/heap"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/drawing"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// NetworkPath is a way through the network. Its nodes are positions in the design's, and its links
// positions in Design.Links. ChainagesM follow the nodes; a pump or a valve has no length.
type NetworkPath struct {
	Nodes, Links []int
	ChainagesM   []float64
}

type pathStep struct {
	node, link int
	lengthM    float64
}

type pathQueue []pathStep

func (q pathQueue) Len() int           { return len(q) }
func (q pathQueue) Less(i, j int) bool { return q[i].lengthM < q[j].lengthM }
func (q pathQueue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *pathQueue) Push(step any)     { s, _ := step.(pathStep); *q = append(*q, s) }
func (q *pathQueue) Pop() any          { *q = (*q)[:len(*q)-1]; return nil }

// FindPath returns the shortest way that passes through some nodes in order. It crosses a closed
// link only where there is no other way.
func FindPath(d *design.Design, through []design.Key) (NetworkPath, error) {
	index, links := design.Index(d.Nodes), d.Links()
	if len(through) < 2 || slices.ContainsFunc(through, func(key design.Key) bool { _, ok := index[key]; return !ok }) {
		return NetworkPath{}, fault.New(fault.BadInput, "A grade line needs two or more of this revision's nodes.")
	}
	lengths, leaving := make([]float64, len(links)), make([][]pathStep, len(d.Nodes))
	for k, l := range links {
		if k < len(d.Pipes) {
			lengths[k] = d.Pipes[k].LengthM
		}
		from, to, cost := index[l.From], index[l.To], lengths[k]
		if l.Status == design.Closed {
			cost += 1e10
		}
		leaving[from], leaving[to] = append(leaving[from], pathStep{to, k, cost}), append(leaving[to], pathStep{from, k, cost})
	}
	path := NetworkPath{Nodes: []int{index[through[0]]}, ChainagesM: []float64{0}}
	for _, key := range through[1:] {
		at, goal := path.Nodes[len(path.Nodes)-1], index[key]
		towards := linksTowards(leaving, goal)
		for at != goal {
			k, ok := towards[at]
			if !ok {
				return NetworkPath{}, fault.New(fault.BadInput, "No pipes lead from %s to %s.", d.Nodes[at].ID, d.Nodes[goal].ID)
			}
			at = index[links[k].From] + index[links[k].To] - at
			path.Nodes, path.Links = append(path.Nodes, at), append(path.Links, k)
			path.ChainagesM = append(path.ChainagesM, path.LengthM()+lengths[k])
		}
	}
	return path, nil
}

// linksTowards gives, for each node that can reach the goal, the first link of the shortest way there.
func linksTowards(leaving [][]pathStep, goal int) map[int]int {
	towards := map[int]int{}
	for queue := (pathQueue{{node: goal}}); len(queue) > 0; {
		step := queue[0]
		heap.Pop(&queue)
		if _, seen := towards[step.node]; seen {
			continue
		}
		towards[step.node] = step.link
		for _, next := range leaving[step.node] {
			if _, seen := towards[next.node]; !seen {
				heap.Push(&queue, pathStep{next.node, next.link, step.lengthM + next.lengthM})
			}
		}
	}
	return towards
}

// LengthM is the length of the path's pipes.
func (p NetworkPath) LengthM() float64 { return p.ChainagesM[len(p.ChainagesM)-1] }

// NetworkGradeLine draws the ground and the hydraulic grade along a path, with the head that the
// least pressure calls for. The grade is straight between nodes, and breaks at a link that is shut.
func NetworkGradeLine(
	v *tables.View, path NetworkPath, leastPressureM design.Opt, width, height float64,
) *drawing.Drawing {
	d, state := v.Design, v.State
	var ground, grade, least [][2]float64
	for step, i := range path.Nodes {
		n, x := &d.Nodes[i], path.ChainagesM[step]
		if step > 0 && slices.Contains([]network.Status{network.Closed, network.Checked}, state.StatusAt(path.Links[step-1])) {
			grade = append(grade, [2]float64{x, math.NaN()})
		}
		grade = append(grade, [2]float64{x, state.HeadM.At(i).Or(math.NaN())})
		// A reservoir's elevation is its water level, which says nothing of the ground.
		if n.Kind != design.Reservoir {
			ground = append(ground, [2]float64{x, n.ElevationM})
		}
		if n.Kind == design.Junction && leastPressureM.Set {
			least = append(least, [2]float64{x, n.ElevationM + leastPressureM.Value})
		}
	}
	first, last := d.Nodes[path.Nodes[0]].ID, d.Nodes[path.Nodes[len(path.Nodes)-1]].ID
	chart := drawing.Chart{
		Title: "Grade line from " + first + " to " + last, Width: width, Height: height, Units: v.Units,
		X: drawing.Axis{Label: "Distance from " + first, Quantity: units.Length, Tight: true}, Y: drawing.Axis{Label: "Level", Quantity: units.Head},
		Series: []drawing.Series{
			{Label: "Node elevation", Points: ground, Style: drawing.Style{Stroke: drawing.Brown, Fill: drawing.Earth, Width: 1.5}},
			{Label: "Hydraulic grade line", Points: grade, Style: drawing.Style{Stroke: drawing.Blue, Width: 2}},
		},
	}
	if len(path.Nodes) < int(width/12) {
		chart.Series[0].Marker, chart.Series[1].Marker = 2, 3
	}
	if least != nil {
		label := "Least pressure, " + v.Units.Format(units.Pressure, leastPressureM.Value)
		chart.Series = append(chart.Series, drawing.Series{Label: label, Points: least, Style: drawing.Style{Stroke: drawing.Red, Dash: []float64{5, 4}}})
	}
	plot := chart.Draw()
	nameNodes(plot, d, path)
	return plot.Drawing
}

// nameNodes writes along the foot of the plot as many of the path's names as have room, the last among them.
func nameNodes(plot *drawing.Plot, d *design.Design, path NetworkPath) {
	const size = 11
	var taken []drawing.Box
	for turn := range path.Nodes {
		step := (turn + len(path.Nodes) - 1) % len(path.Nodes)
		name := d.Nodes[path.Nodes[step]].ID
		width := drawing.TextWidth(name, size) + 8
		left := max(plot.Frame.Left, min(plot.At(path.ChainagesM[step], 0).X-width/2, plot.Frame.Right-width))
		if box := (drawing.Box{Left: left, Right: left + width, Bottom: 1}); !slices.ContainsFunc(taken, box.Overlaps) {
			taken = append(taken, box)
			plot.Add(drawing.Text{At: drawing.Point{X: left + width/2, Y: plot.Frame.Bottom - 5}, Text: name, Anchor: drawing.Middle, Size: size})
		}
	}
}
