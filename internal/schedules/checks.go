package schedules

import (
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// NoChecksKept stands in for the list of a revision that has none.
const NoChecksKept = "The engine that calculated this revision kept no list of what it checked."

var checkLooks = map[calc.CheckStatus]Look{
	calc.Checked:    {Wording: "Checked"},
	calc.NotAsked:   {Wording: "Not asked for"},
	calc.NotChecked: {Wording: "Not checked", Tone: Warning},
}

func checks(s *Source) *Table {
	t := s.newTable(
		text("name", "Name").only(API),
		text("label", "Check"),
		text("status", "Status"),
		prose("detail", "What was tried, or why not"),
		text("finding", "Finding").only(API),
		flag("waived", "Waived"),
	)
	t.Shares = []float64{0.2, 0.17, 0.63}
	for _, c := range s.Results.Checks {
		look, waived, first := checkLooks[c.Status], s.isWaived(c), ""
		look.Badges = badges(Badge{Text: when(waived, "waived")})
		if len(c.Findings) > 0 {
			first = c.Findings[0]
		}
		t.add(c.Name, c.Label, with(string(c.Status), look), c.Detail, first, waived)
	}
	t.note(when(len(s.Results.Checks) == 0, NoChecksKept))
	t.note(when(len(s.Results.Checks) > 0, "A check that was made may have failed. The findings say so if it did."))
	return t
}

// isWaived reports whether waivers cover all the findings that leave a check not made.
func (s *Source) isWaived(c calc.Check) bool {
	if s.review == nil || len(c.Findings) == 0 {
		return false
	}
	behind := make(map[string]bool, len(c.Findings))
	for _, id := range c.Findings {
		behind[id] = true
	}
	return !slices.ContainsFunc(s.Results.Findings, func(f explain.Finding) bool {
		return behind[f.ID()] && s.review.Waiver(&f) == nil
	})
}

// CheckGroup is the checks of one status, in a phrase.
type CheckGroup struct {
	Status        calc.CheckStatus
	Heading, List string
}

// ChecksInBrief groups the checks by their status, with those not made first. It is empty for engine 1.
func (s *Source) ChecksInBrief() (groups []CheckGroup) {
	for _, status := range []calc.CheckStatus{calc.NotChecked, calc.Checked, calc.NotAsked} {
		var labels []string
		for _, c := range s.Results.Checks {
			if c.Status == status {
				labels = append(labels, strings.ToLower(c.Label)+when(s.isWaived(c), " (waived)"))
			}
		}
		if len(labels) > 0 {
			groups = append(groups, CheckGroup{status, checkLooks[status].Wording, strings.Join(labels, ", ")})
		}
	}
	return groups
}
