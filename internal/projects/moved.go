package projects

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Moved says in a phrase how the headline figures differ from the parent revision's.
func (r *Revision) Moved(u units.System) string {
	before, after := r.ParentSummary, r.Summary
	switch {
	case r.State == Pending:
		return "still calculating"
	case r.State == Failed:
		return "the calculation failed"
	case r.State == Stopped:
		return "a newer save stopped the calculation"
	case before == nil:
		return ""
	}
	basis := BasisOf(before, after)
	before, after = basis.Of(before), basis.Of(after)
	var parts []string
	figure := func(label string, q units.Quantity, a, b design.Opt) {
		if from, to := u.Number(q, a.Value), u.Number(q, b.Value); a.Set && b.Set && from != to {
			parts = append(parts, fmt.Sprintf("%s %s → %s", label, from, u.Format(q, b.Value)))
		} else if b.Set && !a.Set {
			parts = append(parts, label+" "+u.Format(q, b.Value))
		}
	}
	figure("population", units.Count, before.Population, after.Population)
	figure("peak flow", units.Flow, before.PeakLPS, after.PeakLPS)
	if after.Resized > 0 {
		parts = append(parts, units.Plural(after.Resized, "pipe")+" resized")
	}
	figure(lowered(basis.Pressure), units.Pressure, before.LowestPressureM, after.LowestPressureM)
	if !slices.Equal(before.Pumps, after.Pumps) && len(after.Pumps) > 0 {
		parts = append(parts, "pump now "+strings.Join(after.Pumps, " and "))
	}
	change := 100 * (after.Cost/before.Cost - 1)
	cost := lowered(BasisOf(after).Cost)
	switch {
	case before.ExistingRevision != after.ExistingRevision:
		// The two bills are of different works.
		figure(cost, units.Money, design.Opt{}, design.Some(after.Cost))
	case before.Currency != after.Currency:
		parts = append(parts, fmt.Sprintf("%s %s %s → %s %s", cost,
			u.Number(units.Money, before.Cost), before.Currency, u.Number(units.Money, after.Cost), after.Currency))
	case before.Cost > 0 && math.Abs(change) >= 0.05:
		parts = append(parts, fmt.Sprintf("%s %+.1f %%", cost, change))
	default:
		figure(cost, units.Money, design.Some(before.Cost), design.Some(after.Cost))
	}
	figure("errors", units.Count, design.Some(float64(before.Errors)), design.Some(float64(after.Errors)))
	if len(parts) == 0 {
		return "no headline figure moved"
	}
	return strings.Join(parts, ", ")
}
