package units

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// Mark is the character that a writer puts before decimals.
type Mark string

// The decimal marks. With NoMark, a number must speak for itself.
const (
	NoMark Mark = ""
	Point  Mark = "point"
	Comma  Mark = "comma"
)

const longestNumber = 400

var (
	plainCharacters = strings.NewReplacer("\u2212", "-", "\u2013", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2019", "'")
	swappedMarks    = strings.NewReplacer(".", ",", ",", ".")
	withoutGroups   = strings.NewReplacer(",", "", " ", "", "'", "")

	// Thousands come in threes or, in India, in twos before the last three.
	pointNumber = regexp.MustCompile(`^[-+]?((\d+|[1-9]\d{0,2}((,\d{3})+|( \d{3})+|('\d{3})+)|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?|\.\d+)([eE][-+]?\d+)?$`)
	station     = regexp.MustCompile(`(?i)^(?:ch|km|sta|k)?[. ]*(-?\d+) ?\+ ?(\d{2,3})(?:[.,](\d+))?$`)
)

func tidy(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		text = width.Fold.String(plainCharacters.Replace(text))
	}
	return strings.TrimSpace(text)
}

func readWith(text string, mark Mark) (float64, bool) {
	if mark == Comma {
		text = swappedMarks.Replace(text)
	}
	if len(text) > longestNumber || !pointNumber.MatchString(text) {
		return 0, false
	}
	v, err := strconv.ParseFloat(withoutGroups.Replace(text), 64)
	return v, err == nil
}

// Readings are what a number's text means to a writer of each decimal mark.
type Readings struct {
	WithPoint, WithComma float64
	PointFits, CommaFits bool
}

// ReadBothWays reads a number with each decimal mark.
func ReadBothWays(text string) (r Readings) {
	text = tidy(text)
	r.WithPoint, r.PointFits = readWith(text, Point)
	r.WithComma, r.CommaFits = readWith(text, Comma)
	return r
}

// Ambiguous reports whether the two readings differ, as those of 1,250 do.
func (r Readings) Ambiguous() bool { return r.PointFits && r.CommaFits && r.WithPoint != r.WithComma }

// Shows is the decimal mark that the writer must have used, if the number tells.
func (r Readings) Shows() Mark {
	switch {
	case r.PointFits == r.CommaFits:
		return NoMark
	case r.PointFits:
		return Point
	}
	return Comma
}

// ParseNumber reads a number as a person types it, with either decimal mark and any usual grouping.
// A lone point is always decimal, as pages print it, but 1,250 is refused. Its error says what is
// wrong, without naming a place.
func ParseNumber(text string) (float64, error) { return NoMark.Parse(text) }

// Parse reads a number whose writer is known to use this decimal mark.
func (m Mark) Parse(text string) (float64, error) {
	r := ReadBothWays(text)
	switch text = strings.TrimSpace(text); {
	case !r.PointFits && !r.CommaFits:
		return 0, fmt.Errorf("%.60q is not a number", text)
	case m == NoMark && r.Ambiguous() && strings.Contains(tidy(text), ","):
		return 0, fmt.Errorf("%q is ambiguous: write %s or %s", text, Significant(r.WithPoint, 12), Significant(r.WithComma, 12))
	case m != Comma && r.PointFits:
		return r.WithPoint, nil
	case m != Point && r.CommaFits:
		return r.WithComma, nil
	}
	return 0, fmt.Errorf("%q is not a number with a decimal %s", text, m)
}

// ParseChainage reads a distance written as 1+250, in the unit u. In feet, 12+50 is 1,250 as well;
// in any other unit it could be 1,250 or 12,050, and is refused. ok is false for any other form.
func ParseChainage(text string, u Unit) (stored float64, ok bool, err error) {
	parts := station.FindStringSubmatch(tidy(text))
	if parts == nil {
		return 0, false, nil
	}
	if u.Symbol != "ft" {
		// Whatever unit a heading gives, the digits after the plus are metres.
		if u = metric[Length]; len(parts[2]) == 2 {
			return 0, true, fmt.Errorf("%q is ambiguous in metres: write three digits after the plus, as in 1+050", text)
		}
	}
	v, err := Point.Parse(parts[1] + parts[2] + "." + parts[3])
	return u.Store(v), true, err
}

// SplitUnit parts a measure such as "150 mm" or "$12.50" into its number and the words around it.
func SplitUnit(text string) (number, unit string) {
	text = tidy(text)
	start := strings.IndexAny(text, "0123456789")
	if start < 0 {
		return text, ""
	}
	if prefix := strings.TrimSpace(text[:start]); IsCurrency(prefix) {
		unit, text, start = prefix+" ", text[start:], 0
	}
	end := start
	for ; end < len(text); end++ {
		exponent := (text[end] == 'e' || text[end] == 'E') && end+1 < len(text) && strings.ContainsAny(text[end+1:end+2], "+-0123456789")
		if !exponent && !strings.ContainsAny(text[end:end+1], "0123456789.,' +-") {
			break
		}
	}
	return strings.TrimSpace(text[:end]), strings.TrimSpace(unit + text[end:])
}

// ParseMeasure reads a number in the unit u, or in one written beside it, and returns it as it is stored.
func (m Mark) ParseMeasure(text string, q Quantity, u Unit) (float64, error) {
	number, written := SplitUnit(text)
	v, err := m.Parse(number)
	if written == "" {
		return u.Store(v), err
	}
	if r := ReadBothWays(number); !r.PointFits && !r.CommaFits {
		return m.Parse(text)
	}
	own, known := FindUnit(q, written)
	if _, rest := SplitCurrency(written); q == PricePerLength && rest == "" {
		own, known = u, true
	}
	if q == Emitter || q == LeakArea || q == LeakExpansion {
		// These are for so much pressure or pipe. Only the column's own unit says how much, and with what exponent.
		isOwn := unitKey(written) == unitKey(u.Symbol) || strings.HasPrefix(u.Symbol, written+" ")
		metricBoth := !isCustomary(u) && !isCustomary(own)
		known = isOwn || known && metricBoth
		if isOwn {
			own = u
		}
	}
	if !known || unitKey(written) == "" && q != Money && q != PricePerLength {
		return 0, fmt.Errorf("%.60q is not a number, or not in a unit that fits here", strings.TrimSpace(text))
	}
	return own.Store(v), err
}
