package cost

import (
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Unit is the unit of the item's quantity, as a bill writes it.
func (i *Item) Unit(u units.System) string {
	switch i.Measure {
	case units.Count:
		return "no."
	case units.Money:
		return "sum"
	default:
		return u.Unit(i.Measure).Symbol
	}
}

// QuantityText is the quantity with all the places that the amount was worked from.
func (i *Item) QuantityText(u units.System) string {
	if i.Measure == units.Count {
		return u.Number(units.Count, i.Quantity)
	}
	return units.Fixed(u.Show(i.Measure, i.Quantity), 2)
}

// RateText is the rate for the unit shown, or an allowance's percentage.
func (i *Item) RateText(u units.System) string {
	if i.Measure == units.Money {
		return units.Significant(100*i.Rate, 6) + " %"
	}
	// A converted rate needs more than cents for the amount to be checked.
	const most, least = 5, 2
	text := units.Fixed(i.Rate/u.Unit(i.Measure).Scale, most)
	return text[:len(text)-most+least] + strings.TrimRight(text[len(text)-most+least:], "0")
}

// Basis says what a bill is measured by, and what it leaves out.
func Basis(o *design.Office, u units.System) []string {
	size := func(m float64) string { return u.Format(units.Head, m) }
	basis := []string{
		"Pipe rates cover supply, laying and jointing. Existing pipes are not billed.",
		"A trench leaves " + size(o.TrenchClearanceM) + " at each side of a pipe, and is at least " + size(o.TrenchMinWidthM) + " wide, with upright sides. " +
			"Street pipes have " + size(o.NetworkCoverM) + " of cover, and a route has that of its long section.",
		"Bedding runs from " + size(o.BedM) + " below the pipe to " + size(o.SurroundM) + " above it. Backfill is the rest of the trench.",
		"A control valve, pump or tank in the network is billed where every pipe that meets it is new or, " +
			"in a project that names an existing system, where that system lacks it.",
	}
	if o.ValveSpacingM > 0 {
		basis = append(basis, "The network has an isolating valve for every "+u.Format(units.Length, o.ValveSpacingM)+" of each size of new pipe.")
	}
	return append(basis, "Not included: intakes, treatment, service connections, hydrants, road reinstatement, land, fees and taxes.")
}
