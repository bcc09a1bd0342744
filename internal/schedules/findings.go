package schedules

import (
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

func findings(s *Source) *Table { return s.Findings(s.Results.Findings) }

// Findings is the table of some findings, a row for each.
func (s *Source) Findings(some explain.Findings) *Table {
	t := s.newTable(
		text("id", "Finding").only(API),
		text("severity", "Severity"),
		text("table", "Table").only(data),
		text("element", "Element").only(data),
		text("case", "Case").only(data),
		text("rule", "Rule").only(data),
		prose("message", "Finding").inSheetsAs("Message"),
		number("value", "Value", units.Plain).only(API),
		number("limit", "Limit", units.Plain).only(API),
		text("kind", "Kind").only(data).sinceRelease2(),
		number("time_s", "Worst time", units.Seconds).only(data).sinceRelease2(),
		text("waiver", "Waiver").only(data).sinceRelease2(),
		text("column", "Column").only(API).sinceRelease2(),
		number("existing_value", "Value in the existing system", units.Plain).only(API),
		text("waived_by", "Waived by").only(data).sinceRelease2(),
	)
	t.Shares = []float64{0.12, 0.88}
	// Findings run to thousands, so they share their looks.
	severities, cases := map[string]*Look{}, map[[2]string]*Look{}
	for i := range some {
		f := &some[i]
		name := FindingName(f)
		if severities[name] == nil {
			severities[name] = &Look{Wording: name}
		}
		in := [2]string{f.Table, f.Case}
		if cases[in] == nil {
			cases[in] = &Look{Badges: badges(Badge{Text: s.CaseOf(f)})}
		}
		message := Cell{f.Message, cases[in]}
		waiver, waivedBy := s.waiverOf(f)
		if waiver == "lapsed" {
			message = with(f.Message, Look{Badges: cases[in].Badges, Detail: s.review.LapseWords(f)})
		}
		t.add(f.ID(), Cell{string(f.Severity), severities[name]}, f.Table, f.Element, f.Case, f.Rule,
			message, f.Value, f.Limit, string(f.Kind), f.TimeS, waiver, f.Column, f.Before, waivedBy)
	}
	return t
}

// waiverOf gives "waived", "lapsed" or "", and whose waiver it is.
func (s *Source) waiverOf(f *explain.Finding) (state, by string) {
	if s.review == nil {
		return "", ""
	}
	if waiver := s.review.Waiver(f); waiver != nil {
		return "waived", waiver.Who()
	}
	if lapsed := s.review.Lapsed(f); lapsed != nil {
		return "lapsed", lapsed.Who()
	}
	return "", ""
}

// FindingName is a finding's kind, or else its severity, at the head of a line.
func FindingName(f *explain.Finding) string {
	switch {
	case f.Is(explain.Doubt):
		return "Doubt"
	case f.Is(explain.Unchecked):
		return "Unchecked"
	}
	return SeverityName(f.Severity)
}

// SeverityName is a severity at the head of a line.
func SeverityName(s explain.Severity) string { return strings.ToUpper(string(s[:1])) + string(s[1:]) }

// CaseOf names the design case of a finding, which its message does not. It is empty for a finding of no case.
func (s *Source) CaseOf(f *explain.Finding) string {
	if c := s.Results.Network.CaseOfFinding(f); c != nil {
		return c.Label
	}
	if f.Case == distribution.TimelineCase {
		return "Run over time"
	}
	return f.Case
}
