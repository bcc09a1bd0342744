package reports

import (
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/reports/typeset"
	"github.com/gradeline-water/gradeline/internal/schedules"
)

var emphases = map[schedules.Role]typeset.Emphasis{
	schedules.Chosen: typeset.Chosen, schedules.Heading: typeset.Group,
	schedules.Subtotal: typeset.Total, schedules.Total: typeset.Total,
}

// onPaper sets out a table of results, as far as its first so many rows.
func onPaper(t *schedules.Table, most int) typeset.Table {
	p := t.Printout()
	out := typeset.Table{Title: p.Title, Shares: t.Shares}
	for _, c := range p.Columns {
		out.Columns = append(out.Columns, typeset.Column{Heading: c.Heading, Numeric: c.Numeric})
	}
	for i := range min(p.Len(), most) {
		var cells []string
		for _, cell := range p.Cells(i) {
			text := cell.Text
			for _, badge := range cell.Badges {
				text += when(badge.Link == schedules.Link{}, " ("+badge.Text+")")
			}
			cells = append(cells, joined("\n", text, cell.Detail))
		}
		out.Stress(emphases[p.Role(i)], cells...)
	}
	return out
}

// schedule prints a table of results whole, under its title.
func (r *report) schedule(t *schedules.Table) { r.withNotes(onPaper(t, len(t.Rows)), t.Notes) }

// untitled prints one that has just been given a heading.
func (r *report) untitled(t *schedules.Table) {
	t.Title, t.Caption = "", ""
	r.schedule(t)
}

func (r *report) withNotes(t typeset.Table, notes []string) {
	r.Table(t)
	if len(t.Rows) > 0 {
		r.Note(strings.Join(notes, " "))
	}
}

// following prints the tables of a topic that have no place of their own, or the first rows of a very long one.
func (r *report) following(topic schedules.Topic) {
	for _, t := range r.schedules.Following(topic) {
		r.Subsection(t.Title)
		set := onPaper(t, len(shortened(r, t.Rows, mostListRows)))
		set.Title = ""
		r.withNotes(set, t.Notes)
		r.sayLeftOut(t.Printout().Len(), mostListRows, "row")
	}
}

func (r *report) working(title string, steps explain.Working) {
	t := schedules.Steps(steps, r.units)
	t.Title = title
	r.schedule(t)
}
