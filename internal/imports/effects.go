package imports

import (
	"errors"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Effect is what an import does to one row.
type Effect struct {
	// Verb is Add, Change or Delete.
	Verb   string
	Table  *tables.Table
	ID     string
	Values []string
}

func (p *Plan) apply() (*design.Design, tables.Invalid) {
	key := design.Key(1 << 53) // above any that is stored
	next, err := p.view.Schema().Apply(p.view.Design, p.Changes, func() design.Key { key++; return key })
	invalid, _ := errors.AsType[tables.Invalid](err) // Apply has no other error
	return next, invalid
}

// try makes the changes on a copy of the design, to find what a save would refuse and what it would do.
func (p *Plan) try() {
	next, invalid := p.apply()
	// A pipe that the file turns from auto to chosen needs the size that was passed over as calculated.
	mended := false
	for _, e := range invalid {
		if e.Change >= 0 && p.origins[e.Change].standing[e.Field] != nil {
			p.Changes[e.Change].Set[e.Field], mended = p.origins[e.Change].standing[e.Field], true
		}
	}
	if mended {
		next, invalid = p.apply()
	}
	for _, e := range invalid {
		switch {
		case e.Change >= 0 && p.origins[e.Change].part != nil:
			p.refuse(p.origins[e.Change].record, e.Field, "%s", e.Message)
		case e.ID == "":
			p.Refused = append(p.Refused, Refusal{Place: p.view.Schema().Table(e.Table).Label, Message: e.Message})
		default:
			p.Refused = append(p.Refused, Refusal{Place: sentence(p.view.Schema().Table(e.Table).Noun) + " " + e.ID, Message: e.Message})
		}
	}
	if invalid == nil {
		after := p.view.Schema().View(next, nil)
		p.noteOverruled(after)
		p.listEffects(after)
	}
}

// noteOverruled tells of values that gave way to others in their row, as a bore does to a catalogue size.
func (p *Plan) noteOverruled(after *tables.View) {
	for i, change := range p.Changes {
		t := after.Schema().Table(change.Table)
		at, exists := after.Position(t, p.origins[i].id)
		for _, c := range t.Columns {
			if exists && p.origins[i].part != nil && !tables.IsEmpty(change.Set[c.Name]) && tables.IsEmpty(c.Get(t.At(after.Design, at))) {
				p.tally(c.Label+" was not taken, since the rest of the row decides it", p.origins[i].record)
			}
		}
	}
}

func (p *Plan) listEffects(after *tables.View) {
	const mostListed = 200
	for _, delta := range after.Schema().Diff(p.view.Design, after.Design) {
		effect := Effect{Table: delta.Table}
		switch {
		case delta.Before == nil:
			effect.Verb, effect.ID = "Add", after.ID(delta.Table, delta.After)
			p.Added++
		case delta.After == nil:
			effect.Verb, effect.ID = "Delete", p.view.ID(delta.Table, delta.Before)
			p.Deleted++
		default:
			effect.Verb, effect.ID = "Change", after.ID(delta.Table, delta.After)
			p.Changed++
		}
		if len(p.Effects) < mostListed {
			effect.Values = p.describe(after, delta)
			p.Effects = append(p.Effects, effect)
		}
	}
}

func (p *Plan) describe(after *tables.View, delta tables.RowDelta) (values []string) {
	show := func(view *tables.View, c *tables.Column, r tables.Record) string {
		switch value := view.Value(c, r); {
		case c.Kind != tables.Flag && tables.IsEmpty(value):
			return "empty"
		case c.IsNumeric() && c.Quantity != units.Coordinate:
			v, _ := value.(float64)
			return strings.TrimSpace(units.Significant(p.units.Show(c.Quantity, v), 7) + " " + p.units.Unit(c.Quantity).Symbol)
		case measures(c):
			return shorten(c.Editable(value, p.units))
		default:
			return shorten(c.Display(value, p.units))
		}
	}
	for _, c := range delta.Columns {
		values = append(values, c.Label+" "+show(p.view, c, delta.Before)+" → "+show(after, c, delta.After))
	}
	for _, c := range delta.Table.Columns {
		switch {
		case delta.Before != nil || c.Name == "id" || c == delta.Table.Owner || c.Kind == tables.Numbers:
		case p.missing[missingValue{c, after.ID(delta.Table, delta.After)}]:
			values = append(values, c.Label+" "+show(after, c, delta.After)+" (not in the file)")
		case c.NeverBlank || !tables.IsEmpty(c.Get(delta.After)) && !tables.Equal(c.Get(delta.After), c.Default):
			values = append(values, c.Label+" "+show(after, c, delta.After))
		}
	}
	return values
}
