package network

import "slices"

// Curve joins points by straight lines. X rises.
type Curve struct{ X, Y []float64 }

// segment is the line that x falls on. The first and last go on past the curve's ends.
func (c Curve) segment(x float64) int {
	i, _ := slices.BinarySearch(c.X, x)
	return min(max(i, 1), len(c.X)-1)
}

// line returns the value and the slope at x. The curve has two points or more.
func (c Curve) line(x float64) (y, slope float64) {
	i := c.segment(x)
	slope = (c.Y[i] - c.Y[i-1]) / (c.X[i] - c.X[i-1])
	return c.Y[i-1] + slope*(x-c.X[i-1]), slope
}

// at is the value at x, level beyond the curve's ends.
func (c Curve) at(x float64) float64 {
	if len(c.X) == 1 {
		return c.Y[0]
	}
	y, _ := c.line(min(max(x, c.X[0]), c.X[len(c.X)-1]))
	return y
}

// inverse swaps the axes of a rising curve.
func (c Curve) inverse() Curve { return Curve{c.Y, c.X} }

// limit keeps a step from one x to another from going past the next segment. Newton's method can
// otherwise leap back and forth over the segment that holds the answer.
func (c Curve) limit(from, to float64) float64 {
	switch i, j := c.segment(from), c.segment(to); {
	case j > i+1:
		return (c.X[i] + c.X[i+1]) / 2
	case j < i-1:
		return (c.X[i-2] + c.X[i-1]) / 2
	}
	return to
}

func (c Curve) scaled(x, y float64) Curve {
	out := Curve{make([]float64, len(c.X)), make([]float64, len(c.Y))}
	for i := range c.X {
		out.X[i], out.Y[i] = c.X[i]*x, c.Y[i]*y
	}
	return out
}

func (c Curve) startingAt(x, y float64) Curve {
	return Curve{append([]float64{x}, c.X...), append([]float64{y}, c.Y...)}
}
