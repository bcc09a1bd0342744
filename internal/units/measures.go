package units

import (
	"cmp"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Measure is a figure with its unit, as Format wrote it into a sentence.
type Measure struct {
	shown, rounding float64
	symbol          string
}

// shownAs has, for each symbol that a system shows, the quantities that it may stand for.
var shownAs = sync.OnceValue(func() map[string]map[Quantity]Unit {
	all := map[string]map[Quantity]Unit{}
	for q := range metric {
		for _, system := range Systems {
			u := system.Unit(q)
			if all[u.Symbol] == nil {
				all[u.Symbol] = map[Quantity]Unit{}
			}
			all[u.Symbol][q] = u
		}
	}
	delete(all, "")
	return all
})

var measurePattern = sync.OnceValue(func() *regexp.Regexp {
	longestFirst := func(a, b string) int { return cmp.Compare(len(b), len(a)) }
	symbols := slices.SortedFunc(maps.Keys(shownAs()), longestFirst)
	for i := range symbols {
		symbols[i] = regexp.QuoteMeta(symbols[i])
	}
	return regexp.MustCompile(`(?:^|[ (])([-−]?\d[\d,]*(?:\.(\d+))?)[ \x{a0}](` + strings.Join(symbols, "|") + `)(?:\W|$)`)
})

// Measures reads back the figures that Format wrote into a text, in their order.
func Measures(text string) (found []Measure) {
	plain := strings.NewReplacer(",", "", "−", "-")
	for _, match := range measurePattern().FindAllStringSubmatch(text, -1) {
		if shown, err := strconv.ParseFloat(plain.Replace(match[1]), 64); err == nil {
			found = append(found, Measure{shown: shown, rounding: math.Pow10(-len(match[2])) / 2, symbol: match[3]})
		}
	}
	return found
}

// Compare reports whether two measures can be of one quantity, and if so whether the other is within a share of
// this one, beyond what rounding explains.
func (m Measure) Compare(other Measure, share float64) (alike, near bool) {
	for q, mine := range shownAs()[m.symbol] {
		theirs, shared := shownAs()[other.symbol][q]
		if !shared {
			continue
		}
		a, b := mine.Store(m.shown), theirs.Store(other.shown)
		rounding := 0.0
		if m.symbol != other.symbol {
			rounding = m.rounding/mine.Scale + other.rounding/theirs.Scale
		}
		alike = true
		near = near || math.Abs(a-b) <= share*math.Abs(a)+rounding
	}
	return alike, near
}

// ReadAlike reports whether two texts have the same words, and figures that differ only by their units and rounding.
func ReadAlike(a, b string) bool {
	words := func(text string) string { return measurePattern().ReplaceAllString(text, " ") }
	return words(a) == words(b) && slices.EqualFunc(Measures(a), Measures(b), func(mine, theirs Measure) bool {
		_, near := mine.Compare(theirs, 0)
		return near
	})
}
