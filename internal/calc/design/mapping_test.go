package design

import (
	"math"
	"testing"
)

func TestGroundLengths(t *testing.T) {
	for _, c := range []struct {
		name            string
		system          Coordinates
		line            []float64
		want, tolerance float64
	}{
		{"a 3-4-5 bend", InMetres, []float64{0, 0, 30, 40, 30, 50}, 60, 1e-9},
		{"a mile", InFeet, []float64{0, 0, 5280, 0}, 1609.344, 1e-9},
		// The lengths of a degree on WGS 84, as almanacs tabulate them to the metre.
		{"longitude at the equator", InDegrees, []float64{10, 0, 11, 0}, 111319.5, 1},
		{"longitude at 60°", InDegrees, []float64{10, 60, 11, 60}, 55800, 1},
		{"latitude at 45° south", InDegrees, []float64{10, -44.5, 10, -45.5}, 111132, 1},
	} {
		if got := c.system.LengthM(c.line); math.Abs(got-c.want) > c.tolerance {
			t.Errorf("%s: %v m, want %v", c.name, got, c.want)
		}
	}
}
