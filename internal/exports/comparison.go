package exports

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/formats/sheet"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// Comparison lists every input, result and line of the bill that differs, in the units of the later side.
func Comparison(from, to *projects.Snapshot) *sheet.Table {
	u, differences := to.Units(), projects.Compare(from, to)
	out := &sheet.Table{}
	for _, heading := range []string{"Kind", "Table", "Name", "Field", "Unit", "Before", "After", "Row"} {
		out.Columns = append(out.Columns, sheet.Column{Heading: heading})
	}
	add := func(cells ...any) { out.Rows = append(out.Rows, cells) }
	fields := map[string][]tables.Field{}
	for _, t := range tables.Project.Tables {
		fields[t.Name] = t.Fields()
	}
	for i, d := range slices.Concat(differences.Inputs, differences.Results) {
		kind, f := "Input", design.Find(fields[d.Table], func(f *tables.Field) bool { return f.Name == d.Field })
		if i >= len(differences.Inputs) {
			kind = "Result"
		}
		add(kind, tables.Project.Table(d.Table).Label, d.ID, f.Label, u.Unit(f.Quantity).Symbol,
			cellValue(f.Column, d.From, u), cellValue(f.Column, d.To, u), string(d.Row))
	}
	if from.Results != nil && to.Results != nil {
		for _, c := range projects.Explain(from, to, "").Costs {
			add("Cost", c.Component, c.Description, "Amount", to.Results.Bill.Currency, c.Before.Amount, c.After.Amount)
		}
	}
	return out
}
