// Package figures draws what engineers draw, from a revision's stored results.
package figures

import (
	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/drawing"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// MethodName is a forecast method as forms call it.
func MethodName(m design.Method) string { return tables.Zones.Column("method").Display(string(m), "") }

var methodStyles = map[design.Method]drawing.Style{
	design.Arithmetic:     {Stroke: drawing.Blue, Dash: []float64{8, 4}},
	design.Geometric:      {Stroke: drawing.Red, Dash: []float64{2, 4}},
	design.Compound:       {Stroke: drawing.Orange, Dash: []float64{10, 4, 1, 4}},
	design.Incremental:    {Stroke: drawing.Green, Dash: []float64{4, 4}},
	design.DecreasingRate: {Stroke: drawing.Purple, Dash: []float64{14, 5}},
	design.Logistic:       {Stroke: drawing.Sky, Dash: []float64{6, 4, 1, 4, 1, 4}},
	design.Plots:          {Stroke: drawing.Brown},
	design.AreaDensity:    {Stroke: drawing.Muted},
	design.TypedPeople:    {Stroke: drawing.Blue},
}

// Forecasts draws a zone's censuses and every method that fits them, the chosen one solid and bold.
func Forecasts(d *design.Design, z *design.Zone, result *demand.Zone) *drawing.Drawing {
	chart := drawing.Chart{
		Title: "Population forecasts for " + z.ID, Width: 720, Height: 320,
		X: drawing.Axis{Label: "Year", Quantity: units.Year}, Y: drawing.Axis{Label: "Population", Quantity: units.Count},
	}
	for _, f := range result.Forecasts {
		if !f.Population.Set {
			continue
		}
		series := drawing.Series{Label: MethodName(f.Method), Points: f.Curve, Style: methodStyles[f.Method]}
		if series.Style.Width = 1.5; f.Method == z.Method {
			series.Label, series.Style.Width, series.Style.Dash = series.Label+" (chosen)", 3, nil
		}
		if f.Curve == nil {
			series.Points, series.NoLine, series.Marker = [][2]float64{{d.DesignYear(), f.Population.Value}}, true, 3+series.Style.Width
		}
		chart.Series = append(chart.Series, series)
	}
	counted := drawing.Series{Label: "Census", Style: drawing.Style{Stroke: drawing.Ink}, Marker: 4, NoLine: true}
	for _, c := range d.Censuses {
		if c.Zone == z.Key {
			counted.Points = append(counted.Points, [2]float64{c.Year, c.Population})
		}
	}
	if counted.Points != nil {
		chart.Series = append(chart.Series, counted)
	}
	return chart.Draw().Drawing
}
