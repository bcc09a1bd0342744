package schedules

import (
	"strings"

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
	)
	t.Shares = []float64{0.1, 0.9}
	// Findings run to thousands, so they share their looks.
	severities, cases := map[explain.Severity]*Look{}, map[[2]string]*Look{}
	for i := range some {
		f := &some[i]
		if severities[f.Severity] == nil {
			severities[f.Severity] = &Look{Wording: SeverityName(f.Severity)}
		}
		in := [2]string{f.Table, f.Case}
		if cases[in] == nil {
			cases[in] = &Look{Badges: badges(Badge{Text: s.CaseOf(f)})}
		}
		t.add(f.ID(), Cell{string(f.Severity), severities[f.Severity]}, f.Table, f.Element, f.Case, f.Rule,
			Cell{f.Message, cases[in]}, f.Value, f.Limit)
	}
	return t
}

// SeverityName is a severity at the head of a line.
func SeverityName(s explain.Severity) string { return strings.ToUpper(string(s[:1])) + string(s[1:]) }

// CaseOf names the design case of a finding, which its message does not. It is empty for a finding of no case.
func (s *Source) CaseOf(f *explain.Finding) string {
	if c := s.Results.Network.CaseOfFinding(f); c != nil {
		return c.Label
	}
	return f.Case
}
