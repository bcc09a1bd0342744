package units

import (
	"math"
	"strconv"
	"strings"
)

// anyDecimals marks a unit that is shown to significant figures and not to fixed places.
const anyDecimals = -1

// Number formats a stored value for reading: converted, rounded and grouped, without its unit.
func (s System) Number(q Quantity, stored float64) string {
	v, decimals := s.Show(q, stored), s.Unit(q).Decimals
	switch {
	case q == Year:
		return Significant(v, 6)
	case decimals == anyDecimals:
		return group(Significant(v, 5))
	}
	return Fixed(v, decimals)
}

// Format is Number followed by the unit.
func (s System) Format(q Quantity, stored float64) string {
	return strings.TrimSpace(s.Number(q, stored) + " " + s.Unit(q).Symbol)
}

// Editable formats a stored value for a form field: converted, ungrouped and all but exact.
func (s System) Editable(q Quantity, stored float64) string {
	if s.Unit(q).Scale == 1 {
		return Significant(stored, 12)
	}
	return Significant(s.Show(q, stored), 8)
}

// Heading appends the quantity's unit to a label, as in "Length (m)".
func (s System) Heading(label string, q Quantity) string {
	if symbol := s.Unit(q).Symbol; symbol != "" {
		return label + " (" + symbol + ")"
	}
	return label
}

// Fixed formats v to a number of decimal places, with thousands grouped.
func Fixed(v float64, decimals int) string {
	text := strconv.FormatFloat(v, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		text = strings.TrimPrefix(text, "-")
	}
	return group(text)
}

// Significant formats v to at most so many significant figures, keeping every whole digit.
func Significant(v float64, figures int) string {
	size := math.Abs(v)
	switch {
	case v == 0:
		return "0"
	case size < 1e-7 || size >= 1e15 || math.IsNaN(v):
		return strconv.FormatFloat(v, 'g', figures, 64)
	}
	decimals := figures - 1 - int(math.Floor(math.Log10(size)))
	if decimals <= 0 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(v, 'f', decimals, 64), "0"), ".")
}

func group(text string) string {
	start := len(text) - len(strings.TrimPrefix(text, "-"))
	end := start + len(text[start:]) - len(strings.TrimLeft(text[start:], "0123456789"))
	for at := end - 3; at > start; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}

// Plural gives a count with its noun, as in "1 pipe" and "1,274 pipes".
func Plural(n int, noun string) string {
	switch {
	case n == 1:
	case strings.HasSuffix(noun, "s"), strings.HasSuffix(noun, "ch"):
		noun += "es"
	default:
		noun += "s"
	}
	return Fixed(float64(n), 0) + " " + noun
}

// A puts "a" or "an" before a noun.
func A(noun string) string {
	if strings.IndexAny(noun, "aeiouAEIOU") == 0 && !strings.HasPrefix(noun, "us") && !strings.HasPrefix(noun, "uni") {
		return "an " + noun
	}
	return "a " + noun
}
