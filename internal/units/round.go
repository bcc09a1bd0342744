package units

import "math"

// RoundUp gives the least number of so many significant figures that is at least v. It leaves v ≤ 0 alone.
func RoundUp(v float64, figures int) float64 {
	if v <= 0 {
		return v
	}
	power := math.Floor(math.Log10(v)) + 1 - float64(figures)
	if scale := math.Pow(10, -power); power < 0 {
		return math.Ceil(v*scale-1e-9) / scale
	}
	step := math.Pow(10, power)
	return math.Ceil(v/step-1e-9) * step
}

// Cents rounds to two places as a spreadsheet does: a half goes away from zero, even where binary
// arithmetic has left it a hair short.
func Cents(v float64) float64 { return math.Round(v*100*(1+1e-15)) / 100 }
