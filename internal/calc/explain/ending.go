package explain

import (
	"math"
	"strings"

	"github.com/gradeline-water/gradeline/internal/units"
)

// baseUnits are those in which a formula may give a quantity that is stored in thousandths of them.
var baseUnits = map[units.Quantity]string{units.Flow: "m³/s", units.Diameter: "m", units.Gradient: "m/m"}

// InBaseUnit gives a step's result where its arithmetic yields another unit than the stored one, and otherwise "".
// The arithmetic itself tells, so that the steps of every engine are treated alike.
func (s *Step) InBaseUnit() string {
	symbol, hasBase := baseUnits[s.Quantity]
	if !hasBase {
		return ""
	}
	worked, err := Evaluate(s.Substituted)
	if v := s.Value.Value; err != nil || math.Abs(worked-v) <= math.Abs(1000*worked-v) {
		return ""
	}
	return units.Significant(s.Value.Value/1000, 5) + " " + symbol
}

// Worked is the line that a reader follows with a calculator. Where the result is shown in another unit than the
// arithmetic yields, it ends with both: "13271.7 × 135 / 10⁶ = 1.792 ML/day = 0.473 MGD".
func (s *Step) Worked(u units.System) string {
	if !s.Value.Set {
		return s.Substituted
	}
	q, inSI := s.Quantity, s.InBaseUnit()
	line, yielded := s.Substituted+" = ", s.Value.Value
	if inSI != "" {
		yielded /= 1000
	} else if stored := units.Stored(q); stored.Symbol != u.Unit(q).Symbol {
		inSI = readable(s.Value.Value, stored)
	}
	result := u.Format(q, s.Value.Value)
	if inSI != "" {
		result = inSI + " = " + result
	}
	if worked, differs := s.differsFrom(yielded); differs {
		return line + units.Significant(worked, 5) + ", taken as " + result
	}
	if inSI == "" {
		return s.Substituted
	}
	return strings.TrimPrefix(line+result, " = ")
}

// differsFrom reports whether the arithmetic gives another figure than the one that is taken, as a motor's standard
// rating is, and has no remark that says so.
func (s *Step) differsFrom(taken float64) (worked float64, differs bool) {
	// A small difference of two levels keeps the rounding of their six figures.
	const share, rounding = 1e-3, 0.01
	worked, err := Evaluate(s.Substituted)
	remarked := strings.HasSuffix(s.Substituted, "rounded up")
	return worked, err == nil && !remarked && math.Abs(worked-taken) > share*math.Abs(taken)+rounding
}

// readable gives a figure its unit's usual places, or three significant figures if those would be fewer.
func readable(v float64, unit units.Unit) string {
	if unit.Decimals < 0 {
		return units.Significant(v, 5) + " " + unit.Symbol
	}
	if math.Abs(v)*math.Pow10(unit.Decimals) < 100 {
		return units.Significant(v, 3) + " " + unit.Symbol
	}
	return units.Fixed(v, unit.Decimals) + " " + unit.Symbol
}
