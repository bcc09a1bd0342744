// Package pump finds duty points and chooses pumps and motors.
package pump

import (
	"cmp"
	"slices"

	"gradeline/internal/calc/design"
)

// Point is a point on a pump's curves.
type Point struct {
	FlowLPS           float64    `json:"flow_lps"`
	HeadM             float64    `json:"head_m"`
	EfficiencyPercent float64    `json:"efficiency_percent"`
	NPSHM             design.Opt `json:"npsh_m"`
}

// Curve is a pump's points in order of flow.
type Curve []Point

// Curves returns the curve of each pump model that has one.
func Curves(c *design.Catalogue) map[design.Key]Curve {
	curves := map[design.Key]Curve{}
	for _, p := range c.PumpPoints {
		curves[p.Pump] = append(curves[p.Pump], Point{p.FlowLPS, p.HeadM, p.EfficiencyPercent, p.NPSHM})
	}
	for key, curve := range curves {
		slices.SortFunc(curve, func(a, b Point) int { return cmp.Compare(a.FlowLPS, b.FlowLPS) })
		if len(curve) < 2 {
			delete(curves, key)
		}
	}
	return curves
}

// At interpolates the curve at a flow within its range.
func (c Curve) At(flowLPS float64) Point {
	i := 1
	for i < len(c)-1 && c[i].FlowLPS < flowLPS {
		i++
	}
	a, b := c[i-1], c[i]
	t := (flowLPS - a.FlowLPS) / (b.FlowLPS - a.FlowLPS)
	between := func(a, b float64) float64 { return a + t*(b-a) }
	p := Point{FlowLPS: flowLPS, HeadM: between(a.HeadM, b.HeadM), EfficiencyPercent: between(a.EfficiencyPercent, b.EfficiencyPercent)}
	if a.NPSHM.Set && b.NPSHM.Set {
		p.NPSHM = design.Some(between(a.NPSHM.Value, b.NPSHM.Value))
	}
	return p
}

// Best is the point of best efficiency.
func (c Curve) Best() Point {
	return slices.MaxFunc(c, func(a, b Point) int { return cmp.Compare(a.EfficiencyPercent, b.EfficiencyPercent) })
}

// System gives the head that a pipeline needs at a total flow in L/s.
type System func(flowLPS float64) float64

// Duty finds where each of n like pumps in parallel runs. It is false if the curves do not cross.
func (c Curve) Duty(system System, n int) (Point, bool) {
	surplus := func(q float64) float64 { return c.At(q).HeadM - system(q*float64(n)) }
	low, high := c[0].FlowLPS, c[len(c)-1].FlowLPS
	if surplus(low) <= 0 || surplus(high) > 0 {
		return Point{}, false
	}
	for high-low > 1e-9*high {
		if middle := (low + high) / 2; surplus(middle) > 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return c.At(low), true
}
