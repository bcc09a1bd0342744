package doubts

import (
	"fmt"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// surroundings are the levels near a point, against which its own is judged.
type surroundings struct {
	// ground has the levels of the nearest junctions or stations.
	ground []float64
	// water has those of sources and tanks. They can vouch for a level, but say little against one.
	water []float64
	// distanceM is how far off the nearest ground level is.
	distanceM float64
}

// extent is the range of all the levels around.
func (s *surroundings) extent() tables.Range {
	extent := tables.Range{Least: slices.Min(s.ground), Most: slices.Max(s.ground)}
	for _, level := range s.water {
		extent.Least, extent.Most = min(extent.Least, level), max(extent.Most, level)
	}
	return extent
}

// gap is how far a level lies outside all those around it.
func (s *surroundings) gap(level float64) float64 {
	if len(s.ground) == 0 {
		return 0
	}
	return math.Abs(level - s.extent().Nearest(level))
}

func (s *surroundings) relief() float64 { return slices.Max(s.ground) - slices.Min(s.ground) }

// With so many ground levels around a point, their relief can be trusted.
const manyLevels = 4

// leastGapM is the least gap that is ever doubted.
const leastGapM = 15

// doubtsZero reports whether a level of 0 is likelier to be a blank than the datum. It takes less to doubt than
// any other level, and the more levels agree against it, the less.
func (s *surroundings) doubtsZero() bool {
	gap := s.gap(0)
	switch {
	case gap <= leastGapM:
		return false
	case len(s.ground) >= manyLevels:
		return gap > 40 || gap > 2*s.relief()
	case len(s.ground) > 1:
		return gap > 80 || gap > 30 && gap > 2*s.relief()
	}
	return gap > 60
}

// doubtsLevel reports whether a level stands further from those around it than their relief and distance explain.
func (s *surroundings) doubtsLevel(level float64) bool {
	gap := s.gap(level)
	if gap <= 50 {
		return false
	}
	slope := gap / s.distanceM
	switch {
	case len(s.ground) >= manyLevels && gap > 10*s.relief():
		return slope > 0.02
	case len(s.ground) > 1:
		return gap > 4*s.relief() && (slope > 0.15 || gap > 500)
	}
	return gap > 80 && slope > 0.3 || gap > 500
}

// loneLevel records a doubt about a level. around completes "where ... at 98 to 104 m".
func (c *checker) loneLevel(doubt Doubt, around string, s *surroundings) {
	column, level := doubt.Column, doubt.Value
	near := tables.Range{Least: slices.Min(s.ground), Most: slices.Max(s.ground)}
	doubt.Rule, doubt.Limit = ruleOf("lone", doubt.Table, column), near.Nearest(level)
	doubt.says = func() string {
		return fmt.Sprintf("%s, where %s at %s. %s",
			c.field(column, level), around, c.span(units.Head, near.Least, near.Most),
			advice(units.Head, level, near, checkDigits))
	}
	c.add(doubt)
}

// doubtsWater reports whether the level of a source, a tank or a delivery is too far from the ground beside it.
// A pump can lift from a deep well, and a pipe cannot.
func (s *surroundings) doubtsWater(level float64, pumped bool) bool {
	const highestAboveM, deepestWellM, lowestBelowM = 300, 500, 50
	gap := s.gap(level)
	switch {
	case gap == 0:
		return false
	case level > s.ground[0]:
		return gap > highestAboveM && gap > 0.1*s.distanceM
	case pumped:
		return gap > deepestWellM
	}
	return gap > lowestBelowM && gap > s.relief()
}
