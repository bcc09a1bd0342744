package projects

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// WhatChanged says in a sentence what people changed. Small changes are given in full.
func (c *Changes) WhatChanged() string {
	if len(c.Inputs) == 0 {
		return "No input was changed."
	}
	var parts []string
	for i := range c.Inputs {
		parts = append(parts, c.Inputs[i].phrases(c.Units)...)
	}
	const most = 6
	if more := len(parts) - most; more > 1 {
		parts = append(parts[:most], fmt.Sprintf("%d more changes", more))
	}
	return sentence(strings.Join(parts, "; "))
}

func sentence(text string) string { return strings.ToUpper(text[:1]) + text[1:] + "." }

// lowered fits a label into a sentence, and leaves one such as "X" or "NPSH" alone.
func lowered(label string) string {
	if len(label) < 2 || label[1] < 'a' || strings.HasPrefix(label, "Hazen") || strings.HasPrefix(label, "Manning") {
		return label
	}
	return strings.ToLower(label[:1]) + label[1:]
}

func (g *Group) phrases(u units.System) (phrases []string) {
	const mostInFull = 2
	for _, fate := range []Fate{Changed, Renamed, Added, Removed} {
		switch n := g.Count(fate); {
		case n > mostInFull:
			phrases = append(phrases, fmt.Sprintf("%s %s %s", fate, units.Fixed(float64(n), 0), lowered(g.Table.Label)))
		case n > 0:
			for _, row := range design.Where(g.Rows, func(r *RowChange) bool { return r.Fate == fate }) {
				phrases = append(phrases, row.phrases(g.Table, u)...)
			}
		}
	}
	return phrases
}

func (r *RowChange) phrases(t *tables.Table, u units.System) (phrases []string) {
	name, fields := t.Noun+" "+r.ID, r.Fields
	switch r.Fate {
	case Added, Removed:
		return []string{fmt.Sprintf("%s %s", r.Fate, name)}
	case Renamed:
		phrases = []string{fmt.Sprintf("renamed %s %v to %s", t.Noun, r.Field("id").Before, r.ID)}
		fields = design.Where(fields, func(f *FieldChange) bool { return f.Column.Name != "id" })
	case Changed:
	}
	isPosition := func(f FieldChange) bool { return f.Column.Quantity == units.Coordinate }
	if slices.ContainsFunc(fields, isPosition) {
		phrases, fields = append(phrases, "moved "+name), slices.DeleteFunc(slices.Clone(fields), isPosition)
	}
	of := " of " + name
	if t.Single {
		name, of = "the "+lowered(t.Label), ""
	}
	const mostInFull = 2
	if len(fields) > mostInFull {
		return append(phrases, fmt.Sprintf("changed %d fields of %s", len(fields), name))
	}
	for _, f := range fields {
		phrase := "changed the " + lowered(f.Column.Label) + of
		switch before, after := f.Texts(u); {
		case f.Column.Kind == tables.Flag:
			phrase = fmt.Sprintf("set %q%s to %s", f.Column.Label, of, after)
		case f.Column.Kind == tables.LongText || f.Column.Kind == tables.Numbers:
		case tables.IsEmpty(f.Before):
			phrase = "set the " + lowered(f.Column.Label) + of + " to " + after
		case tables.IsEmpty(f.After):
			phrase = "cleared the " + lowered(f.Column.Label) + of
		default:
			phrase += " from " + before + " to " + after
		}
		phrases = append(phrases, phrase)
	}
	return phrases
}

// WhatFollowed says in a sentence what the changes did.
func (c *Changes) WhatFollowed() string {
	if !c.Calculated() {
		return "What followed is not known without both revisions' results."
	}
	var parts []string
	if n := len(c.Resized.Rows); n == 1 {
		parts = append(parts, "pipe "+c.Resized.Rows[0].ID+" was resized")
	} else if n > 1 {
		parts = append(parts, units.Plural(n, "pipe")+" were resized")
	}
	basis := BasisOf(c.From.Summary, c.To.Summary)
	for _, h := range c.Headlines {
		if !h.Moved() || !slices.Contains([]string{"Peak flow", basis.Pressure, "Pump", basis.Cost}, h.Label) {
			continue
		}
		name := "the " + lowered(h.Label)
		switch size, fell := strings.CutPrefix(strings.TrimPrefix(h.Change, "+"), "−"); {
		case h.After == noFigure:
			parts = append(parts, "there is no longer a "+lowered(h.Label))
		case h.Change == "":
			parts = append(parts, name+" is now "+h.After)
		case fell:
			parts = append(parts, fmt.Sprintf("%s fell by %s to %s", name, size, h.After))
		default:
			parts = append(parts, fmt.Sprintf("%s rose by %s to %s", name, size, h.After))
		}
	}
	switch {
	case len(parts) > 0:
		return sentence(explain.List(parts))
	case len(c.Results) > 0:
		return "Some results moved, but no pipe was resized, and the lowest pressure and the cost are the same."
	}
	return "No result moved."
}
