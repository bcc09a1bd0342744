package figures

import (
	"math"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/drawing"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// TimeSeries gathers one result of one element, state by state, and draws it.
type TimeSeries struct {
	view   tables.View
	table  *tables.Table
	row    int
	field  tables.Field
	points [][2]float64
	// unbalanced are the hours at which the network did not converge.
	unbalanced []float64
}

// NewTimeSeries starts the series of one of a table's varying fields.
func NewTimeSeries(v *tables.View, t *tables.Table, row int, f tables.Field) *TimeSeries {
	return &TimeSeries{view: *v, table: t, row: row, field: f}
}

// Add takes the next state of the run.
func (s *TimeSeries) Add(state *network.State) {
	s.view.State = state
	cell, _ := s.view.Cell(s.table, s.field, s.row)
	hour := float64(state.TimeS) / 3600
	value, ok := cell.(float64)
	if !ok {
		value = math.NaN()
	}
	if s.points = append(s.points, [2]float64{hour, value}); !state.Converged {
		s.unbalanced = append(s.unbalanced, hour)
	}
}

// Draw charts the series, with a line at one time if atS is set. A step without a value is a gap.
func (s *TimeSeries) Draw(width, height float64, atS design.Opt) *drawing.Drawing {
	d := s.view.Design
	line := drawing.Series{Points: s.points, Style: drawing.Style{Stroke: drawing.Blue, Width: 2}}
	if len(s.points) < int(width/10) {
		line.Marker = 2.5
	}
	chart := drawing.Chart{
		Title: s.field.Label + " of " + s.table.Noun + " " + s.view.ID(s.table, s.table.At(d, s.row)) + " over time",
		Width: width, Height: height, Units: s.view.Units, Series: []drawing.Series{line},
		X: drawing.Axis{Label: "Time from the start", Quantity: units.Hours, Tight: true}, Y: drawing.Axis{Label: s.field.Label, Quantity: s.field.Quantity},
	}
	plot := chart.Draw()
	upright := func(hour float64, style drawing.Style) {
		x := plot.At(hour, 0).X
		plot.Line(drawing.Point{X: x, Y: plot.Frame.Top}, drawing.Point{X: x, Y: plot.Frame.Bottom}, style)
	}
	failed := drawing.Style{Stroke: drawing.Red, Width: 1.5, Dash: []float64{2, 4}}
	for _, hour := range s.unbalanced {
		upright(hour, failed)
	}
	if s.unbalanced != nil {
		plot.Legend(plot.Frame.Left, []drawing.Key{{Label: "Not balanced, so no value", Style: failed}})
	}
	if atS.Set {
		upright(atS.Value/3600, drawing.Style{Stroke: drawing.Ink})
	}
	return plot.Drawing
}
