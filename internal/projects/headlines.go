package projects

import (
	"math"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Headline is a key figure of two revisions, written out with its unit.
type Headline struct {
	Label         string
	Before, After string
	// Change is the difference, as "+2.1 %" or "−1.6 m". It is empty for a figure that is not a number, or is the same.
	Change string
}

// Moved reports whether the figure reads differently.
func (h Headline) Moved() bool { return h.Before != h.After }

const noFigure = "–"

// Headlines sets two summaries, either of which may be nil, side by side. Its rows are always the same.
func (b Basis) Headlines(before, after *calc.Summary, u units.System) []Headline {
	before, after = b.Of(before), b.Of(after)
	figure := func(label string, q units.Quantity, of func(*calc.Summary) design.Opt) Headline {
		var values [2]design.Opt
		texts := [2]string{noFigure, noFigure}
		for i, s := range []*calc.Summary{before, after} {
			if s != nil && of(s).Set {
				if values[i], texts[i] = of(s), u.Format(q, of(s).Value); q == units.Money {
					texts[i] += " " + s.Currency
				}
			}
		}
		h := Headline{Label: label, Before: texts[0], After: texts[1]}
		from, to := values[0].Value, values[1].Value
		switch {
		case !h.Moved() || !values[0].Set || !values[1].Set:
		case q == units.Money && (before.Currency != after.Currency || from == 0):
		case q == units.Money && before.ExistingRevision != after.ExistingRevision:
		case q != units.Pressure && from > 0 && to >= 0 && math.Abs(to/from-1) >= 0.0005:
			h.Change = Signed(100*(to/from-1), units.Fixed(100*math.Abs(to/from-1), 1)+" %")
		default:
			// The difference is that of the figures as shown, so that the three agree.
			step := math.Pow10(-max(0, u.Unit(q).Decimals)) / u.Unit(q).Scale
			h.Change = Signed(to-from, u.Format(q, step*math.Abs(math.Round(to/step)-math.Round(from/step))))
		}
		return h
	}
	pumped := func(s *calc.Summary, v float64) design.Opt { return design.Opt{Value: v, Set: len(s.Pumps) > 0} }
	return []Headline{
		figure("Population", units.Count, func(s *calc.Summary) design.Opt { return s.Population }),
		figure("Average demand", units.DailyFlow, func(s *calc.Summary) design.Opt { return s.AverageMLD }),
		figure("Peak flow", units.Flow, func(s *calc.Summary) design.Opt { return s.PeakLPS }),
		figure(b.Pressure, units.Pressure, func(s *calc.Summary) design.Opt { return s.LowestPressureM }),
		figure(b.Length, units.LongLength, func(s *calc.Summary) design.Opt { return design.Some(s.PipeLengthM) }),
		{Label: "Pump", Before: pumpNames(before), After: pumpNames(after)},
		figure("Pump power", units.Power, func(s *calc.Summary) design.Opt { return pumped(s, s.PowerKW) }),
		figure(b.Energy, units.Energy, func(s *calc.Summary) design.Opt {
			return design.Opt{Value: s.YearlyKWh, Set: s.YearlyKWh != 0}
		}),
		figure(b.Cost, units.Money, func(s *calc.Summary) design.Opt { return design.Some(s.Cost) }),
	}
}

// headlines leaves out the figures that neither revision has, and the length, which the bill tells better.
func headlines(before, after *calc.Summary, u units.System) []Headline {
	basis := BasisOf(before, after)
	return slices.DeleteFunc(basis.Headlines(before, after, u), func(h Headline) bool {
		return h.Before == noFigure && h.After == noFigure || h.Label == basis.Length
	})
}

func pumpNames(s *calc.Summary) string {
	if s == nil || len(s.Pumps) == 0 {
		return noFigure
	}
	return strings.Join(s.Pumps, ", ")
}

// Signed puts the sign of a difference before the text of its size.
func Signed(difference float64, size string) string {
	switch {
	case difference < 0:
		return "−" + size
	case difference > 0:
		return "+" + size
	}
	return size
}
