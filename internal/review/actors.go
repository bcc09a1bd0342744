package review

import (
	"cmp"
	"slices"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Who names an event's actor, and for a waiver or a decision the role that they then had. Release 1 kept no role, and
// today's may not be the same. That is said of a waiver, which a reader would otherwise take for a reviewer's.
func (e *Event) Who() string {
	switch {
	case e.Role == "" && e.Kind == Waived:
		return e.Actor + " (role not recorded)"
	case e.Role == "" || !slices.Contains([]Kind{Waived, Unwaived, Approval, ChangesAsked}, e.Kind):
		return e.Actor
	case e.Role == accounts.Admin:
		return e.Actor + " (administrator)"
	}
	return e.Actor + " (" + string(e.Role) + ")"
}

// WaiversSentence says who waived how many of the revision's findings, or is "". It stays short enough for a summary.
func (s *Standing) WaiversSentence() string {
	const mostNamed = 4
	var people []string
	counts := map[string]int{}
	for _, w := range s.Waived() {
		who := w.Waiver.Who()
		if counts[who] == 0 {
			people = append(people, who)
		}
		counts[who]++
	}
	if people == nil {
		return ""
	}
	slices.SortStableFunc(people, func(a, b string) int { return cmp.Compare(counts[b], counts[a]) })
	var parts []string
	rest := 0
	for i, who := range people {
		if i < mostNamed {
			parts = append(parts, units.Plural(counts[who], "finding")+" by "+who)
		} else {
			rest += counts[who]
		}
	}
	if rest > 0 {
		parts = append(parts, units.Plural(rest, "finding")+" by others")
	}
	return "Waived: " + explain.List(parts) + "."
}
