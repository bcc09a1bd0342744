package distribution

import (
	"context"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/sizing"
	"github.com/gradeline-water/gradeline/internal/units"
)

// explainShortfall says, for each case that the sizes fail, what even the largest pipes lack. It calls the
// case not feasible only where that is proved, and does not rest on a pump of the program's own choosing.
func (s *study) explainShortfall(ctx context.Context, results []CaseResult, findings *explain.Findings) {
	for i := range min(len(s.problem.Cases), len(results)) {
		c, limits := s.cases[i], &s.problem.Cases[i]
		if !slices.ContainsFunc(*findings, func(f explain.Finding) bool { return f.Rule == "low-pressure" && f.Case == results[i].ID }) {
			continue
		}
		short, err := s.problem.Shortfall(ctx, limits)
		if err != nil {
			return
		}
		if len(short.Nodes) == 0 {
			continue
		}
		names := make([]string, len(short.Nodes))
		for j, node := range short.Nodes {
			names[j] = s.model.Nodes[node].ID
		}
		advice := "More head at the sources would not mend it: look at the valves and pumps on the way."
		if short.MoreHead.Set {
			advice = "The sources need " + units.Quote(units.Head, sizing.RoundUp(short.MoreHead.Value)) + " more head, and more again for pipes of an economic size."
		}
		rule, opening := "not-feasible", "No sizes meet"
		if !slices.ContainsFunc(short.Hopeless, func(node int) bool { return !s.pumping.feeds(node) }) {
			rule, opening = "no-sizes-found", "No sizes were found that meet"
			advice += " Other sizes are not ruled out, since a smaller pipe can hold water back: " +
				"run Optimise, which searches for longer, or choose some sizes yourself."
		}
		findings.Add(explain.Error, rule, s.model.Nodes[short.Nodes[0]].About(),
			"%s the case \"%s\". With the largest pipes, the pressure is still too low at %s, by up to %s. %s",
			opening, c.label, explain.List(names), units.Quote(units.Pressure, short.Worst), advice).Against(short.MoreHead.Or(short.Worst), 0).In(c.id)
		// It explains the low pressures, so it goes before them.
		last := len(*findings) - 1
		first := slices.IndexFunc(*findings, func(f explain.Finding) bool { return f.Rule == "low-pressure" })
		*findings = slices.Insert((*findings)[:last], first, (*findings)[last])
	}
}
