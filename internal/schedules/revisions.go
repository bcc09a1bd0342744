package schedules

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/review"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Revisions lists revisions with their headline figures and their verdicts.
func Revisions(revisions []projects.Revision, verdicts []review.Verdict, u units.System) *Table {
	var summaries []*calc.Summary
	for i := range revisions {
		summaries = append(summaries, revisions[i].Summary)
	}
	basis := projects.BasisOf(summaries...)
	t := &Table{Units: u, Columns: []Column{
		number("number", "Revision", units.Count),
		text("line", "Line"),
		{Name: "created_at", Label: "Saved (UTC)", Kind: Time, In: everywhere},
		text("author", "By"),
		prose("message", "Message"),
		number("population", "Population", units.Count),
		number("average_mld", "Average demand", units.DailyFlow),
		number("peak_lps", "Peak demand", units.Flow),
		number("lowest_pressure_m", basis.Pressure, units.Pressure),
		number("pipe_length_m", basis.Length, units.LongLength),
		number("power_kw", "Pump power", units.Power),
		number("yearly_kwh", basis.Energy, units.Energy),
		number("cost", basis.Cost, units.Money),
		text("currency", "Currency"),
		number("errors", "Errors", units.Count),
		number("warnings", "Warnings", units.Count),
		text("note", "Note"),
		text("verdict", "Verdict").sinceRelease2(),
	}}
	for i, r := range revisions {
		row := []any{r.Number, r.LineName, r.CreatedAt, r.AuthorName, r.Message}
		if s := basis.Of(r.Summary); s != nil {
			row = append(row, s.Population, s.AverageMLD, s.PeakLPS, s.LowestPressureM, s.PipeLengthM, s.PowerKW,
				s.YearlyKWh, s.Cost, s.Currency, s.Errors, s.Warnings, costNote(s))
		}
		blanks := make([]any, len(t.Columns)-len(row)-1)
		t.add(slices.Concat(row, blanks, []any{verdicts[i].Words()})...)
	}
	return t
}

func costNote(s *calc.Summary) string {
	notes := []string{
		when(s.Placeholders, "Placeholder rates"),
		when(s.ExistingRevision != 0, fmt.Sprintf("Cost of the extension to revision %d", s.ExistingRevision)),
	}
	return strings.Join(slices.DeleteFunc(notes, func(note string) bool { return note == "" }), "; ")
}

// CostChanges sets out c.Costs[first:end], with the other items in one row so that it still adds up.
func CostChanges(c *projects.Changes, first, end int) *Table {
	u := c.Units
	t := &Table{Title: "Cost by item", Units: u, Currency: c.To.Summary.Currency, Columns: []Column{
		prose("description", "Item"),
		prose("component", "Component"),
		number("quantity", "Quantity", units.Plain),
		text("unit", "Unit"),
		number("rate", "Rate", units.Plain),
		number("difference", "Difference", units.Money).rounded(Signed).priced(),
	}}
	total := c.To.Summary.Cost - c.From.Summary.Cost
	rest := total
	for _, change := range c.Costs[first:end] {
		before, after := change.Before, change.After
		before.Measure, after.Measure = change.Measure, change.Measure
		// An item that only one bill has was not repriced.
		if before.Quantity == 0 {
			before.Rate = after.Rate
		} else if after.Quantity == 0 {
			after.Rate = before.Rate
		}
		quantity := with(after.Quantity, Look{Wording: Arrow(before.QuantityText(u), after.QuantityText(u))})
		rate := with(after.Rate, Look{Wording: Arrow(before.RateText(u), after.RateText(u))})
		t.add(change.Description, change.Component, quantity, after.Unit(u), rate, change.Difference())
		rest -= change.Difference()
	}
	if others := len(c.Costs) - (end - first); others > 0 {
		t.addSparse(Item, values{"description": units.Plural(others, "other item"), "difference": rest})
	}
	t.addSparse(Total, values{"description": "Total", "difference": total})
	return t
}

// Arrow leads from a figure to what it became, unless the two read the same.
func Arrow(before, after string) string {
	if before == after {
		return after
	}
	return before + " → " + after
}
