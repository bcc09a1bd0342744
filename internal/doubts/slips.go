package doubts

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// mistakenUnits are those in which people give each quantity by mistake.
var mistakenUnits = map[units.Quantity][]string{
	units.Diameter:  {"m", "mm", "in"},
	units.Roughness: {"m"},
	units.Length:    {"km", "mm"},
	units.Head:      {"mm"},
	units.Pressure:  {"kPa", "bar"},
	units.Flow:      {"m³/s", "m³/day", "L/day"},
	units.Volume:    {"L", "ML"},
	units.LandArea:  {"m²"},
	units.Percent:   {"fraction"},
}

// unitWords spell out the symbols that read badly in a sentence.
var unitWords = map[string]string{"in": "inches", "m": "metres", "L": "litres"}

// noDataMarks are what surveys, terrain models and GIS layers write for a missing value.
var noDataMarks = []float64{-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999, -999999,
	-32767, -32768, 9999, 99999, 999999, 32767, 65535}

// slip is the likely reason for a doubtful value.
type slip struct {
	// sentence is empty unless the reason needs no figure.
	sentence string
	// likely is the value if it was given in unit.
	likely design.Opt
	unit   string
	// typedAs is the figure that was typed, where the reader is shown another.
	typedAs string
}

// typedIn is the reader's units, unless the value looks converted in those and typed in others.
func typedIn(reader units.System, q units.Quantity, value float64) units.System {
	const mostTypedDigits = 6
	isRound := func(u units.System) bool {
		return len(strings.Trim(strings.ReplaceAll(u.Editable(q, value), ".", ""), "-0")) <= mostTypedDigits
	}
	if i := slices.IndexFunc(units.Systems, isRound); i >= 0 && !isRound(reader) {
		return units.Systems[i]
	}
	return reader
}

func isNoData(u units.System, q units.Quantity, value float64) bool {
	shown := u.Show(q, value)
	return slices.ContainsFunc(noDataMarks, func(mark float64) bool {
		return math.Abs(value-mark) < 1e-3 || math.Abs(shown-mark) < 1e-3
	})
}

// slipOf looks for the reading that brings a value nearest to the middle of a range.
func slipOf(reader units.System, q units.Quantity, value float64, usual tables.Range) (best slip) {
	u := typedIn(reader, q, value)
	switch {
	case isNoData(u, q, value):
		return slip{sentence: "That is a common mark for missing data: enter the real figure."}
	case value == 0:
		return slip{sentence: "It may have been left blank: enter the real figure."}
	case value < 0 && usual.Holds(-value):
		return slip{sentence: "Check its sign."}
	case value > usual.Most && value < 10*usual.Most && q != units.Pressure && q != units.Diameter:
		// So near the range, a slip of the finger is likelier than a unit that is a thousand times smaller.
		return slip{}
	}
	least := max(usual.Least, usual.Most/1000)
	fromMiddle := func(v float64) float64 { return math.Abs(math.Log(v * v / (least * usual.Most))) }
	for _, symbol := range mistakenUnits[q] {
		unit, _ := units.FindUnit(q, symbol)
		v := unit.Store(u.Show(q, value))
		if v >= least && v <= usual.Most && (!best.likely.Set || fromMiddle(v) < fromMiddle(best.likely.Value)) {
			best = slip{likely: design.Some(v), unit: symbol}
		}
	}
	if u != reader {
		best.typedAs = u.Editable(q, value)
	}
	return best
}

const checkDigits = "Check it for a slipped digit or decimal point, or a wrong unit."

// advice names the likely slip, or else says what it is given. A slip is one of the figure that was typed, which
// is taken to be the one on show if it can be, so each reader's units have their own.
func advice(q units.Quantity, value float64, usual tables.Range, otherwise string) string {
	return units.ByUnits(func(u units.System) string {
		return cmp.Or(slipOf(u, q, value, usual).advice(q), otherwise)
	})
}

func (s slip) advice(q units.Quantity) string {
	switch {
	case s.sentence != "":
		return s.sentence
	case s.unit == "fraction":
		return "If that is a fraction, enter " + units.QuoteFine(q, s.likely.Value) + "."
	case s.likely.Set:
		unit := cmp.Or(unitWords[s.unit], s.unit)
		if s.typedAs != "" {
			return "If it was typed as " + s.typedAs + " and that is in " + unit + ", enter " +
				units.QuoteFine(q, s.likely.Value) + "."
		}
		return "If that figure is in " + unit + ", enter " + units.QuoteFine(q, s.likely.Value) + "."
	}
	return ""
}
