package review

import (
	"cmp"
	"math"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// How much worse than it was waived a finding may become. Each is measured from the finding that the waiver
// recorded, never from the last revision, so small steps add up and cannot creep past it. A release that changes
// one must keep it for the revisions of older engines, whose verdicts are fixed.
const (
	pressureMarginM  = 0.25
	velocityMarginMS = 0.05
	// marginShare is of the amount by which any other figure broke its limit.
	marginShare = 0.05
	// noise is below the last digit of any figure shown, and above what balancing again can move one.
	noise = 5e-4
)

var margins = map[string]float64{
	"low-pressure": pressureMarginM, "high-pressure": pressureMarginM, "negative-pressure": pressureMarginM,
	"class-too-weak": pressureMarginM, "surge-high": pressureMarginM, "surge-low": pressureMarginM,
	"high-velocity": velocityMarginMS,
}

// MarginWords states the margins in a project's units.
func MarginWords(u units.System) string {
	pressure := units.Fixed(u.Show(units.Pressure, pressureMarginM), 2) + " " + u.Unit(units.Pressure).Symbol
	return pressure + " of pressure, " + u.Format(units.Velocity, velocityMarginMS) + " above a greatest velocity, " +
		"or else " + units.Fixed(100*marginShare, 0) + " % of the amount by which it broke its limit"
}

// covers reports whether a finding is no graver than the one that was waived, and not materially worse.
func covers(waived, f *explain.Finding) bool {
	switch {
	case f.GraverThan(waived):
		return false
	case f.Value.Set && !waived.Value.Set && len(quoted(waived)) == 0:
		// An older engine gave it no figure, so nothing shows that it has not grown.
		return false
	case !f.Value.Set || !waived.Value.Set:
		return quotesSameFigures(waived, f)
	case f.Is(explain.Doubt) && worsening(waived, f) > noise:
		// An input does not drift as a result does, and a tenth of a tiny bore is hardly further from its limit.
		return false
	}
	return noWorse(waived, f, cmp.Or(margins[f.Rule], math.Max(marginShare*waived.Breach(), noise)))
}

// coveredInRelease1 is the rule by which the revisions of engine 1 got their verdicts.
func coveredInRelease1(waived, f *explain.Finding) bool {
	switch {
	case f.GraverThan(waived):
		return false
	case !f.Value.Set || !waived.Value.Set:
		return f.StoredMessage() == waived.StoredMessage()
	}
	return noWorse(waived, f, noise)
}

// noWorse reports whether a value has gone neither the wrong way, nor away from its limit, by more than a margin.
func noWorse(waived, f *explain.Finding, margin float64) bool {
	sameSide := (waived.Value.Value < waived.Limit.Value) == (f.Value.Value < f.Limit.Value)
	return sameSide && worsening(waived, f) <= margin && f.Breach() <= waived.Breach()+margin
}

// worsening is how far a value has moved the wrong way since it was waived.
func worsening(waived, f *explain.Finding) float64 {
	if waived.Value.Value < waived.Limit.Value {
		return waived.Value.Value - f.Value.Value
	}
	return f.Value.Value - waived.Value.Value
}

// quotesSameFigures compares findings that have no value by the figures in their messages, whatever the names and
// the units. Which way is worse is not known, so a figure may move by the margin either way.
func quotesSameFigures(waived, f *explain.Finding) bool {
	now := quoted(f)
	for _, then := range quoted(waived) {
		for i := range now {
			alike, near := then.Compare(now[i], marginShare)
			if alike && !near {
				return false
			}
			if alike {
				now = now[i+1:]
				break
			}
		}
	}
	return true
}

// quoted gives a finding's figures. Engine 1 stored them as words, so there the element's name is left out, lest
// "Pump 10 in" be read as a length.
func quoted(f *explain.Finding) []units.Measure {
	if f.Identity == "" {
		return units.Measures(strings.Replace(f.StoredMessage(), " "+f.Element+" ", " ", 1))
	}
	var figures []string
	for _, figure := range units.Quoted(f.StoredMessage()) {
		figures = append(figures, units.SI.Format(figure.Quantity, figure.Value))
	}
	return units.Measures(strings.Join(figures, ", "))
}
