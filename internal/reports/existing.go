package reports

import (
	"fmt"

	"github.com/gradeline-water/gradeline/internal/figures"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// existingCustomers is the section on what the design does to the existing system, where one is named.
func (r *report) existingCustomers() {
	// A reader wants those who lose most. The workbook has everyone.
	const mostOfACase = 15
	before := r.results.Before
	if len(before.CaseIDs()) == 0 {
		return
	}
	r.Section("Effect on existing customers")
	r.Paragraph("The existing system is worked out again, loaded as the design is in each case and held to the same " +
		"criteria. A fire is drawn from it only at a node that it has.")
	r.fields("Terms", tables.Settings, 0, named(tables.ExistingRevision, "existing_margin_m", "existing_margin_percent"))
	r.schedule(r.schedules.Table("effect_by_case"))
	r.Heading("Plan, coloured by the loss of pressure: " + r.schedules.ComparedCase(before.InService()) + r.schematic())
	r.Figure(figures.PlanOfLosses(r.view, before.InService(), 760, 480, nil))
	r.Note("New nodes are grey. A node that gains pressure has the first colour.")
	for _, id := range before.CaseIDs() {
		t := r.schedules.Effects(id)
		t.Title = r.schedules.ComparedCase(id)
		r.Table(onPaper(t, len(shortened(r, t.Rows, mostOfACase))))
		r.sayLeftOut(len(t.Rows), mostOfACase, "node")
	}
}

// inheritedInWords is a sentence on the failures that were there already, or is empty.
func (r *report) inheritedInWords() string {
	errors := r.results.Summary.ExistingErrors
	return when(errors > 0, fmt.Sprintf("The existing system, revision %d, has %s of its own that the design "+
		"does not worsen by more than the margin.", r.results.Summary.ExistingRevision, units.Plural(errors, "error")))
}
