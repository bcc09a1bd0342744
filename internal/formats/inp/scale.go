package inp

import (
	"math"

	"gradeline/internal/calc/design"
	"gradeline/internal/units"
)

// litresPerCubicFoot and the table below are EPANET's rounded factors. A model was calibrated
// with them, so they are what its numbers mean.
const litresPerCubicFoot = 28.317

var perCubicFootASecond = map[string]float64{
	"CFS": 1, "GPM": 448.831, "MGD": 0.64632, "IMGD": 0.5382, "AFD": 1.9837,
	"LPS": 28.317, "LPM": 1699, "MLD": 2.4466, "CMH": 101.94, "CMD": 2446.6, "CMS": 0.028317,
}

// scale has the factors that turn a file's numbers into stored units.
type scale struct {
	metric                            bool
	flow, length, diameter, roughness float64
}

func newScale(o *design.Options) scale {
	s := scale{flow: litresPerCubicFoot / perCubicFootASecond[o.FileUnits], length: 1, diameter: 1, roughness: 1}
	switch o.FileUnits {
	case "CFS", "GPM", "MGD", "IMGD", "AFD":
		s.length, s.diameter = units.MetresPerFoot, 25.4
	default:
		s.metric = true
	}
	if o.Formula == design.EPANETDarcy || o.Formula == design.Colebrook {
		s.roughness = s.length
	}
	return s
}

// scaled multiplies, and sheds the binary dust that would make 12 inches 304.79999999999995 mm.
func scaled(v, factor float64) float64 {
	if factor == 1 {
		return v + 0
	}
	v *= factor
	if near := math.Round(v*1e9) / 1e9; math.Abs(near-v) < 1e-15*math.Abs(v) {
		return near
	}
	return v + 0
}
