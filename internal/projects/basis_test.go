package projects_test

import (
	"slices"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/units"
)

func TestAnExtensionsFiguresAreSetOnlyAgainstTheirLike(t *testing.T) {
	town := &calc.Summary{PipeLengthM: 10000, YearlyKWh: 1000, Cost: 500, LowestPressureM: design.Some(2)}
	extension := func(of int, share float64) *calc.Summary {
		return &calc.Summary{
			ExistingRevision: of, ShortAlready: 1, Cost: 50 * share,
			PipeLengthM: 1000 * share, WholePipeLengthM: design.Some(10000 + 1000*share),
			YearlyKWh: 60 * share, WholeYearlyKWh: design.Some(1000 + 60*share),
			LowestPressureM: design.Some(20), WholeLowestPressureM: design.Some(2),
		}
	}
	for _, c := range []struct {
		before, after *calc.Summary
		changes       []string
		moved         string
	}{
		{town, extension(2, 1), []string{"Pipe length +10.0 %", "Energy a year +6.0 %"}, "cost of the extension 50"},
		{
			extension(2, 1), extension(3, 2), []string{"Pipe length +9.1 %", "Energy a year +5.7 %"},
			"cost of the extension 100",
		},
		{
			extension(2, 1), extension(2, 2),
			[]string{"New pipe +100.0 %", "Added energy a year +100.0 %", "Cost of the extension +100.0 %"},
			"cost of the extension +100.0 %",
		},
	} {
		var changes []string
		for _, h := range projects.BasisOf(c.before, c.after).Headlines(c.before, c.after, units.SI) {
			if h.Change != "" {
				changes = append(changes, h.Label+" "+h.Change)
			}
		}
		if !slices.Equal(changes, c.changes) {
			t.Errorf("the changes are %q, want %q", changes, c.changes)
		}
		r := projects.Revision{State: projects.Finished, ParentSummary: c.before, Summary: c.after}
		if moved := r.Moved(units.SI); moved != c.moved {
			t.Errorf("what moved is %q, want %q", moved, c.moved)
		}
	}
}
