package figures

import (
	"math"

	"gradeline/internal/calc/route"
	"gradeline/internal/drawing"
	"gradeline/internal/units"
)

// LongSection draws a route's ground, pipe and grade line.
func LongSection(name string, r *route.Result, u units.System) *drawing.Drawing {
	line := func(level func(route.Point) float64) (points [][2]float64) {
		for _, p := range r.Profile {
			points = append(points, [2]float64{p.ChainageM, level(p)})
		}
		return points
	}
	chart := drawing.Chart{
		Title: "Long section of " + name, Width: 860, Height: 340, Units: u,
		X: drawing.Axis{Label: "Chainage", Quantity: units.Length, Tight: true}, Y: drawing.Axis{Label: "Level", Quantity: units.Head},
		Series: []drawing.Series{
			{Label: "Ground", Points: line(func(p route.Point) float64 { return p.GroundM }), Style: drawing.Style{Stroke: drawing.Brown, Fill: drawing.Earth}},
			{Label: "Pipe", Points: line(func(p route.Point) float64 { return p.PipeM }), Style: drawing.Style{Stroke: drawing.Ink, Width: 2}},
			{
				Label: "Hydraulic grade line", Points: line(func(p route.Point) float64 { return p.GradeM.Or(math.NaN()) }),
				Style: drawing.Style{Stroke: drawing.Blue, Width: 2, Dash: []float64{8, 4}},
			},
		},
	}
	return chart.Draw().Drawing
}

// PumpCurves draws a station's pumps against the system, with the duty point.
func PumpCurves(r *route.Result, u units.System) *drawing.Drawing {
	s := r.Station
	var head [][2]float64
	for _, p := range s.Curve {
		head = append(head, [2]float64{p.FlowLPS * float64(s.Duty), p.HeadM})
	}
	chart := drawing.Chart{
		Title: "Pump and system curves", Width: 640, Height: 320, Units: u,
		X: drawing.Axis{Label: "Flow", Quantity: units.Flow}, Y: drawing.Axis{Label: "Head", Quantity: units.Head, FromZero: true},
		Series: []drawing.Series{
			{Label: s.Model, Points: head, Style: drawing.Style{Stroke: drawing.Blue, Width: 2}},
			{Label: "System", Points: r.SystemCurve, Style: drawing.Style{Stroke: drawing.Ink, Width: 1.5, Dash: []float64{6, 4}}},
			{Label: "Duty point", Points: [][2]float64{{s.FlowLPS(), s.Point.HeadM}}, Style: drawing.Style{Stroke: drawing.Red}, Marker: 6, NoLine: true},
		},
	}
	return chart.Draw().Drawing
}

// CompareSections overlays two revisions' long sections. Either may be nil, and so is the drawing if both are empty.
func CompareSections(name string, before, after *route.Result, u units.System) *drawing.Drawing {
	for _, r := range []*route.Result{after, before} {
		if r != nil && len(r.Profile) > 1 {
			return LongSection(name, r, u)
		}
	}
	return nil
}

// ComparePumps overlays two revisions' pump and system curves. It is nil if neither has pumps.
func ComparePumps(_ string, before, after *route.Result, u units.System) *drawing.Drawing {
	for _, r := range []*route.Result{after, before} {
		if r != nil && r.Station != nil {
			return PumpCurves(r, u)
		}
	}
	return nil
}
