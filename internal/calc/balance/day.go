package balance

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/demand"
)

const minutesPerDay = 24 * 60

// Day is when consumers draw their maximum day.
type Day struct {
	// VolumesM3 divide the day evenly from midnight.
	VolumesM3 []float64
	// Shapes name the patterns and rules that it follows.
	Shapes []string
}

func (d *Day) add(m3 float64, shape demand.Day) {
	if m3 == 0 {
		return
	}
	if d.VolumesM3 == nil {
		d.VolumesM3 = make([]float64, minutesPerDay)
	}
	for minute := range d.VolumesM3 {
		d.VolumesM3[minute] += m3 / minutesPerDay * shape.Multipliers[minute*len(shape.Multipliers)/minutesPerDay]
	}
	if !slices.Contains(d.Shapes, shape.Source) {
		d.Shapes = append(d.Shapes, shape.Source)
	}
}

// coarsen joins the minutes into the longest equal steps that lose nothing.
func (d *Day) coarsen() {
	step := len(d.VolumesM3)
	for minute := 1; minute < len(d.VolumesM3); minute++ {
		if d.VolumesM3[minute] != d.VolumesM3[minute-1] {
			step = greatestCommonDivisor(step, minute)
		}
	}
	var joined []float64
	for minute := 0; minute < len(d.VolumesM3); minute += step {
		joined = append(joined, d.VolumesM3[minute]*float64(step))
	}
	d.VolumesM3 = joined
}

func greatestCommonDivisor(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
