package inp

import (
	"math"
	"strconv"
	"strings"
)

// parseNumber reads a plain decimal directly, since most of a file is those, and anything else by strconv.
func parseNumber(word string) (float64, bool) {
	digits, negative := strings.CutPrefix(word, "-")
	var whole uint64
	scale, point := 1.0, false
	plain := digits != "" && digits != "." && len(digits) <= 12
	for i := 0; plain && i < len(digits); i++ {
		switch c := digits[i]; {
		case c-'0' <= 9:
			if whole = 10*whole + uint64(c-'0'); point {
				scale *= 10
			}
		case c == '.' && !point:
			point = true
		default:
			plain = false
		}
	}
	if plain && negative && whole > 0 {
		return -float64(whole) / scale, true
	} else if plain {
		return float64(whole) / scale, true // exact, as both are exactly held
	}
	v, err := strconv.ParseFloat(word, 64)
	return v, err == nil && !math.IsNaN(v) && !math.IsInf(v, 0) && !strings.ContainsAny(word, "xX_")
}

// number reads a word that must be there.
func (r *reader) number(l *line, i int, what string) float64 {
	const widest = 1e12
	word := l.word(i)
	switch v, ok := parseNumber(word); {
	case ok && math.Abs(v) <= widest:
		return v
	case ok:
		r.fail(l, "The %s of %s is %q, which is too large.", what, l.word(0), word)
	case i >= len(l.words):
		r.fail(l, "%s has no %s.", l.word(0), what)
	case strings.Contains(word, ","):
		r.fail(l, "The %s of %s is %q, which looks like a decimal comma. Use a point.", what, l.word(0), word)
	default:
		r.fail(l, "The %s of %s is %q, which is not a number.", what, l.word(0), word)
	}
	return math.NaN()
}

// optional reads a word that may be missing, and is then zero.
func (r *reader) optional(l *line, i int, what string) float64 {
	if i >= len(l.words) {
		return 0
	}
	return r.number(l, i, what)
}

func (r *reader) positive(l *line, i int, what string) float64 {
	v := r.number(l, i, what)
	if v <= 0 {
		r.fail(l, "The %s of %s must be more than zero, not %s.", what, l.word(0), l.word(i))
	}
	return v
}

func (r *reader) notNegative(l *line, i int, what string) float64 {
	v := r.optional(l, i, what)
	if v < 0 {
		r.fail(l, "The %s of %s cannot be negative.", what, l.word(0))
	}
	return v
}

// starts reports whether a word begins with a keyword, in any case. Files shorten and lengthen keywords freely.
func (l *line) starts(i int, keyword string) bool {
	word := l.word(i)
	return len(word) >= len(keyword) && strings.EqualFold(word[:len(keyword)], keyword)
}

// hours reads a time, as hours or h:mm:ss, with the unit or AM or PM that may follow it.
func (r *reader) hours(l *line, i int) float64 {
	const longest = 1e6
	parts, hours := strings.Split(l.word(i), ":"), 0.0
	for at, part := range parts {
		v, ok := parseNumber(part)
		if !ok && part != "" || v < 0 || at > 2 || l.word(i) == "" {
			r.fail(l, "%q is not a time. Write hours, with a point for decimals, or h:mm.", l.word(i))
			return 0
		}
		hours += v / math.Pow(60, float64(at))
	}
	switch plain := len(parts) == 1; {
	case l.word(i+1) == "" || l.starts(i+1, "HOU") || l.starts(i+1, "DISABLED"):
	case l.starts(i+1, "SEC") && plain:
		hours /= 3600
	case l.starts(i+1, "MIN") && plain:
		hours /= 60
	case l.starts(i+1, "DAY") && plain:
		hours *= 24
	case l.starts(i+1, "AM") && hours < 13:
		hours = math.Mod(hours, 12)
	case l.starts(i+1, "PM") && hours < 13:
		hours = math.Mod(hours, 12) + 12
	default:
		r.fail(l, "%q is not a time.", l.word(i)+" "+l.word(i+1))
	}
	if hours > longest {
		r.fail(l, "The time %s is too long.", l.word(i))
	}
	return math.Round(hours*3600) / 3600
}

// name reads the ID with which a line starts.
func (r *reader) name(l *line) string {
	const longest = 200
	if id := l.word(0); id == "" || len(id) > longest {
		r.fail(l, "A name must have from 1 to %d characters.", longest)
	}
	return l.word(0)
}

// within fails for a value, in stored units, that its column would refuse.
func (r *reader) within(l *line, what string, v, least, most float64) float64 {
	if v < least || v > most {
		r.fail(l, "The %s of %s is out of all proportion.", what, l.word(0))
	}
	return v
}
