package doubts

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

const (
	// So many rows with one doubtful value share a placeholder.
	leastWithOneValue = 3
	// So many rows with one doubt share a slip, such as a column in the wrong unit.
	leastWithOneDoubt = 6
)

// group is the doubts that make one finding, with the worst first.
type group []*Doubt

// grouped joins like doubts. A placeholder has a group of its own, so that it does not hide a slip in its column.
func grouped(doubts []Doubt) (groups []group) {
	type likeness struct {
		rule   string
		column *tables.Column
		tooLow bool
		value  float64
	}
	sameDoubt := func(d *Doubt) likeness { return likeness{rule: d.Rule, column: d.Column, tooLow: d.Value < d.Limit} }
	sameValue := func(d *Doubt) likeness {
		like := sameDoubt(d)
		like.value = d.Value
		return like
	}
	var left group
	for i := range doubts {
		left = append(left, &doubts[i])
	}
	join := func(least int, likenessOf func(*Doubt) likeness) {
		alike := map[likeness]group{}
		for _, d := range left {
			alike[likenessOf(d)] = append(alike[likenessOf(d)], d)
		}
		left = slices.DeleteFunc(left, func(d *Doubt) bool {
			g := alike[likenessOf(d)]
			if len(g) >= least && g[0] == d {
				groups = append(groups, g)
			}
			return len(g) >= least
		})
	}
	join(leastWithOneValue, sameValue)
	join(leastWithOneDoubt, sameDoubt)
	for _, d := range left {
		groups = append(groups, group{d})
	}
	worseFirst := func(a, b *Doubt) int { return cmp.Compare(b.excess(), a.excess()) }
	for _, g := range groups {
		slices.SortStableFunc(g, worseFirst)
	}
	slices.SortStableFunc(groups, func(a, b group) int { return worseFirst(a[0], b[0]) })
	return groups
}

// rule tells a group from a lone doubt, because a group's value is a count.
func (g group) rule() string {
	if len(g) > 1 {
		return g[0].Rule + "-many"
	}
	return g[0].Rule
}

// Findings words the doubts about a design in its own units, with like ones joined.
func Findings(d *design.Design) explain.Findings {
	return calc.Rewrite(findingsOf(d, grouped(Of(d))), d.OwnUnits().Word)
}

func findingsOf(d *design.Design, groups []group) (findings explain.Findings) {
	view := tables.Project.View(d, nil)
	for _, g := range groups {
		worst := g[0]
		about := explain.Subject{Table: worst.Table.Name, Key: worst.key(), Element: view.ID(worst.Table, worst.Row)}
		f := findings.AddDoubt(g.rule(), about, "%s%s", worst.Sentence(view), g.others(view))
		f.Column = worst.Column.Name
		if len(g) == 1 {
			f.Against(worst.Value, worst.Limit)
		} else {
			f.Against(float64(len(g)), 0)
		}
	}
	return findings
}

// Sentence words a doubt about the design in a view.
func (doubt *Doubt) Sentence(view *tables.View) string {
	verb := " has "
	if doubt.Table.Single {
		verb = " have "
	}
	return capital(doubt.rowName(view)) + verb + doubt.says()
}

func (doubt *Doubt) rowName(view *tables.View) string {
	if doubt.Table.Single {
		return "the " + strings.ToLower(doubt.Table.Label)
	}
	return doubt.Table.Noun + " " + view.ID(doubt.Table, doubt.Row)
}

func (g group) others(view *tables.View) string {
	if len(g) == 1 {
		return ""
	}
	names := make([]string, len(g)-1)
	for i, d := range g[1:] {
		names[i] = view.ID(d.Table, d.Row)
	}
	count := units.Plural(len(names), "other "+g[0].Table.Noun)
	if slices.ContainsFunc(g, func(d *Doubt) bool { return d.Value != g[0].Value }) {
		return fmt.Sprintf(" The same doubt holds for %s: %s.", count, explain.List(names))
	}
	return fmt.Sprintf(" The same value, perhaps a placeholder, is in %s: %s.", count, explain.List(names))
}

func capital(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

func (c *checker) measure(q units.Quantity, stored float64) string { return units.QuoteFine(q, stored) }

// field words a value with its column, as in: 0.15 mm for “Bore”.
func (c *checker) field(column *tables.Column, value float64) string {
	return c.measure(column.Quantity, value) + " for “" + column.Label + "”"
}

// span words a range, as in: 12.5 to 4,000 mm.
func (c *checker) span(q units.Quantity, least, most float64) string {
	if units.SI.Word(c.measure(q, least)) == units.SI.Word(c.measure(q, most)) {
		return c.measure(q, most)
	}
	return units.QuoteFineNumber(q, least) + " to " + c.measure(q, most)
}
