package mapdata

import (
	"fmt"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// EditsTo gives the edits that lead from the newest design to its merge with a draft, whose new rows keep their keys.
// It is nil if the merge brings back a row that the newest lacks, which only a save on the draft's own base can do.
func EditsTo(newest *design.Design, merged *tables.View, draft []Edit) []Edit {
	added, edits := DraftKeys(merged, draft), []Edit{}
	for _, delta := range tables.Project.Diff(newest, merged.Design) {
		t := delta.Table
		e := Edit{Table: t.Name, Key: delta.Key, Delete: delta.After == nil}
		if delta.Before == nil {
			e.Key, delta.Columns = added[delta.Key], t.Columns
		}
		switch {
		case e.Delete && t.Owner != nil:
			continue // it goes with its owner
		case Table(t.Name) == nil || e.Key == 0:
			return nil
		case !e.Delete:
			e.ID, e.Set = merged.ID(t, delta.After), map[string]any{}
		}
		for _, c := range delta.Columns {
			e.Set[c.Name] = c.Get(delta.After)
			if key, isKey := e.Set[c.Name].(design.Key); isKey && added[key] != 0 {
				e.Set[c.Name] = added[key]
			}
		}
		edits = append(edits, e)
	}
	return edits
}

// MadeBy reports whether a revision is the one that saved some edits: they hold in it, and did not all hold before it.
// Where sides were chosen some may have yielded, so it is enough that they account for each row that it changed.
func MadeBy(edits []Edit, before, after *tables.View, sidesChosen bool) bool {
	stored := StoredKeys(after, edits)
	if !sidesChosen {
		return allHold(edits, after.Design, stored) && !allHold(edits, before.Design, stored)
	}
	byKey := map[design.Key]Edit{}
	for _, e := range edits {
		byKey[max(e.Key, stored[e.Key])] = e
	}
	accounted := 0
	for _, delta := range tables.Project.Diff(before.Design, after.Design) {
		e, edited := byKey[delta.Key]
		switch {
		case edited && e.accountsFor(delta, stored):
			accounted++
		case edited, delta.After != nil && delta.Table.Owner == nil && !isRemeasured(delta):
			return false
		}
	}
	return accounted > 0
}

func (e Edit) accountsFor(delta tables.RowDelta, stored map[design.Key]design.Key) bool {
	if e.Delete || delta.After == nil {
		return e.Delete == (delta.After == nil)
	}
	columns := delta.Columns
	if delta.Before == nil {
		columns = delta.Table.Columns
	}
	return !slices.ContainsFunc(columns, func(c *tables.Column) bool {
		if _, given := e.Set[c.Name]; !given {
			return delta.Before != nil && c.Name != "length_m"
		}
		return !e.agrees(c, delta.After, stored)
	})
}

func isRemeasured(d tables.RowDelta) bool {
	pipe, isPipe := d.After.(*design.Pipe)
	return isPipe && pipe.LengthDrawn && len(d.Columns) == 1 && d.Columns[0].Name == "length_m"
}

// StoredKeys is the inverse of DraftKeys.
func StoredKeys(v *tables.View, edits []Edit) map[design.Key]design.Key {
	keys := map[design.Key]design.Key{}
	for stored, drafted := range DraftKeys(v, edits) {
		keys[drafted] = stored
	}
	return keys
}

func allHold(edits []Edit, d *design.Design, stored map[design.Key]design.Key) bool {
	return !slices.ContainsFunc(edits, func(e Edit) bool {
		t := Table(e.Table)
		at, exists := t.Find(d, max(e.Key, stored[e.Key]))
		if e.Delete || !exists {
			return e.Delete == exists
		}
		return slices.ContainsFunc(t.Columns, func(c *tables.Column) bool { return !e.agrees(c, t.At(d, at), stored) })
	})
}

// agrees is true unless the edit gives a column another value than a row has. A drawn length may be measured again.
func (e Edit) agrees(c *tables.Column, row tables.Record, stored map[design.Key]design.Key) bool {
	value, given := e.Set[c.Name]
	if key, isNumber := value.(float64); isNumber && c.Kind == tables.Ref {
		value = max(design.Key(key), stored[design.Key(key)])
	}
	measured := c.Name == "length_m" && e.Set["length_drawn"] == true
	// As text, a list that came as JSON equals one of numbers.
	return !given || measured || fmt.Sprint(value) == fmt.Sprint(c.Get(row))
}
