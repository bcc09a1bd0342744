package figures

import (
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/drawing"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// LossBands suit a loss of pressure. They are fixed, since the few nodes that lose most are the ones that matter,
// and bands that follow the bulk of the values would give them all one colour.
func LossBands(_ []float64, q units.Quantity, u units.System) Bands {
	return Bands{Quantity: q, Units: u, Breaks: []float64{0.1, 1, 2, 5, 10}}
}

// PlanOfLosses draws the network coloured by the pressure that the existing junctions lose in a case, or at the
// worst hour of the run. What is new has no value, and is grey.
func PlanOfLosses(
	v *tables.View, caseID string, width, height float64, href func(*tables.Table, design.Key) string,
) *drawing.Drawing {
	p := wholePlan(v, width, height, href)
	p.Title = "Plan of the network, coloured by the loss of pressure"
	for i := range v.Design.Nodes {
		p.losses = append(p.losses, v.PressureLoss(caseID, i))
	}
	p.bands = LossBands(nil, units.Pressure, v.Units)
	return p.paint()
}
