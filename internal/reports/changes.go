package reports

import (
	"context"
	"fmt"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/drawing"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/figures"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/reports/typeset"
	"github.com/gradeline-water/gradeline/internal/schedules"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// mostChanges is how many rows of each list a change report prints, unless asked for all.
const mostChanges = 200

type changeReport struct {
	*report
	changes *projects.Changes
}

// Changes is the change report: what differs between an earlier revision and the source's.
func (s *Store) Changes(ctx context.Context, from *projects.Snapshot, to *Source, o Options) (*typeset.Document, error) {
	base, err := begin("Change report", to, o)
	if err != nil {
		return nil, err
	}
	steps, err := s.projects.Between(ctx, from.Revision, to.Revision, mostListed)
	if err != nil {
		return nil, err
	}
	r := changeReport{base, projects.Explain(from, to.Snapshot, o.CaseID)}
	if rows := r.length(); o.Whole && rows > mostRows {
		return nil, fault.New(fault.TooLarge, "The lists would have %s rows, and a report holds %s. Take the usual report.", count(rows), count(mostRows))
	}
	if err := r.opening(); err != nil {
		return nil, err
	}
	r.Section("Saves in between")
	r.history("", steps)
	r.inputs()
	r.findingChanges()
	r.costs()
	r.pictures()
	r.Section("Results that moved")
	r.group("Pipes resized", &r.changes.Resized)
	for i := range r.changes.Results {
		r.group(r.changes.Results[i].Table.Label, &r.changes.Results[i])
	}
	return r.Document, nil
}

func (r changeReport) length() (rows int) {
	for _, groups := range [][]projects.Group{r.changes.Inputs, r.changes.Results} {
		for _, g := range groups {
			rows += len(g.Rows)
		}
	}
	return rows
}

func (r changeReport) opening() error {
	c, s := r.changes, r.source
	r.Letterhead(s.Office.Name, s.Office.Logo, 34)
	r.Headline(r.design.Settings.Name, fmt.Sprintf("%s · Revision %d to revision %d", joined(" ", "Change report", r.forClient()), c.From.Number, c.To.Number))
	r.standing()
	answers := typeset.Table{Columns: []typeset.Column{{Muted: true}, {}}, Shares: []float64{0.18, 0.82}, Size: 9.5}
	answers.Add("What changed", c.WhatChanged())
	answers.Add("What that did", c.WhatFollowed())
	answers.Add("Does it pass?", s.Review.DoesItPass(c))
	r.Table(answers)
	r.Banner(strings.Join(c.Caveats, " "), typeset.Caution)
	figures := typeset.Table{Title: "Key figures", Columns: columns("Figure", fmt.Sprintf(">Revision %d", c.From.Number), fmt.Sprintf(">Revision %d", c.To.Number), ">Change"), Size: 9}
	for _, h := range c.Headlines {
		if figures.Add(h.Label, h.Before, h.After, h.Change); h.Moved() {
			figures.Rows[len(figures.Rows)-1].Emphasis = typeset.Chosen
		}
	}
	r.Table(figures)
	r.caveats()
	sides := typeset.Table{Title: "The two revisions", Columns: columns(">Revision", "Saved", "Review", "Digest"), Shares: []float64{0.1, 0.3, 0.24, 0.36}}
	for _, side := range []*projects.Snapshot{c.From, c.To} {
		digest := "none: it has no results"
		if side.Results != nil {
			var err error
			if digest, err = side.Digest(); err != nil {
				return err
			}
			digest = digest[:len(digest)/2] + "\n" + digest[len(digest)/2:]
		}
		state, _ := s.Review.Trail.StateOf(side.Number)
		sides.Add(count(side.Number), joined("\n", side.AuthorName+", "+date(side.CreatedAt), when(!side.OnMain, side.LineName)),
			joined("\n", state.Words(), s.Review.Trail.LabelOf(side.Number)), digest)
	}
	r.Table(sides)
	r.signatures()
	return nil
}

func (r changeReport) inputs() {
	r.Section("Changed by people")
	for _, g := range r.changes.Inputs {
		t := typeset.Table{Title: g.Table.Label + when(!g.Table.Single, ": "+g.Tally()), Columns: columns(capital(g.Table.Noun), "Change", "Before", "After")}
		for _, row := range shortened(r.report, g.Rows, mostChanges) {
			switch name := when(!g.Table.Single, row.ID); row.Fate {
			case projects.Added:
				t.Add(name, "Added", "", row.Contents(g.Table, r.units))
			case projects.Removed:
				t.Add(name, "Removed", row.Contents(g.Table, r.units), "")
			default:
				for _, f := range row.Fields {
					before, after := f.Texts(r.units)
					t.Add(name, f.Column.Label, before, after)
				}
			}
		}
		r.Table(dropEmpty(t))
		r.sayLeftOut(len(g.Rows), mostChanges, g.Table.Noun)
	}
}

func (r changeReport) findingChanges() {
	f := &r.changes.Findings
	r.Section("Findings")
	r.findingTable("New", r.schedules, f.New)
	r.findingTable("Resolved", schedules.Of(r.changes.Before, ""), f.Resolved)
	var unchanged explain.Findings
	for _, same := range f.Unchanged {
		unchanged = append(unchanged, same.Finding)
	}
	r.findingTable("In both revisions", r.schedules, unchanged)
}

func (r changeReport) pictures() {
	c := r.changes
	r.Section("Drawings")
	show := func(d *drawing.Drawing, suffix string) {
		if d != nil {
			r.Heading(d.Title + suffix)
			r.Figure(d)
		}
	}
	show(figures.PlanChanges(c.Before, c.After, 760, 460, nil), r.inCase())
	var sections []*drawing.Drawing
	for _, route := range c.Routes {
		show(figures.ComparePumps(route.Name, route.Before, route.After, r.units), "")
		if d := figures.CompareSections(route.Name, route.Before, route.After, r.units); d != nil {
			sections = append(sections, d)
		}
	}
	if sections != nil {
		r.Sideways()
		for _, d := range sections {
			show(d, "")
		}
		r.Upright()
	}
}

func (r changeReport) inCase() string {
	if r.changes.CaseID == "" {
		return ""
	}
	return " (" + r.results.Network.Case(r.changes.CaseID).Label + ")"
}

func (r changeReport) costs() {
	if n := len(r.changes.Costs); n > 0 {
		r.Section("Cost by item")
		r.untitled(schedules.CostChanges(r.changes, 0, n))
	}
}

func (r changeReport) group(title string, g *projects.Group) {
	if len(g.Rows) == 0 {
		return
	}
	if g != &r.changes.Resized && (g.Table == tables.Nodes || g.Table == tables.Pipes || g.Table == tables.Pumps || g.Table == tables.Valves) {
		title += r.inCase()
	}
	t, fields := typeset.Table{Title: title, Columns: columns(capital(g.Table.Noun)), Size: 7.5}, g.Columns()
	for _, c := range fields {
		t.Columns = append(t.Columns, typeset.Column{Heading: r.units.Heading(c.Label, c.Quantity), Numeric: c.IsNumeric()})
	}
	for _, row := range shortened(r.report, g.Rows, mostChanges) {
		cells := []string{row.ID}
		for _, c := range fields {
			text := func(value any) string {
				if value == nil {
					return "–"
				}
				return r.cell(tables.Field{Column: c}, value)
			}
			if f := row.Field(c.Name); f != nil {
				cells = append(cells, schedules.Arrow(text(f.Before), text(f.After)))
			} else {
				cells = append(cells, "")
			}
		}
		t.Add(cells...)
	}
	r.Table(dropEmpty(t))
	r.sayLeftOut(len(g.Rows), mostChanges, g.Table.Noun)
}
