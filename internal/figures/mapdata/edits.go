package mapdata

import (
	"cmp"
	"maps"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// Edit is what the map has done to one row. A row that it added has a key below zero, by which others refer to it.
type Edit struct {
	Table string     `json:"table"`
	Key   design.Key `json:"key"`
	// ID is the row's name as it now stands, by which faults will call it.
	ID     string         `json:"id"`
	Set    map[string]any `json:"set"`
	Delete bool           `json:"delete"`
}

// Changes turns the map's edits into a change set. Deletions come first and additions last within
// a table, so that a name that was given up is free when it is taken again.
func Changes(edits []Edit) ([]tables.Change, error) {
	added := map[design.Key]string{}
	var blank tables.Invalid
	for _, e := range edits {
		if Table(e.Table) == nil || e.Key == 0 {
			return nil, fault.New(fault.BadInput, "The map cannot edit row %d of %q.", e.Key, e.Table)
		} else if e.Key < 0 {
			added[e.Key] = e.ID
		}
		blank = append(blank, e.blanks()...)
	}
	if blank != nil {
		return nil, blank
	}
	rank := func(e Edit) int {
		order := 2 * slices.Index(Tables, Table(e.Table))
		if e.Delete {
			return -1
		} else if e.Key < 0 {
			return order + 1
		}
		return order
	}
	var changes []tables.Change
	for _, e := range slices.SortedStableFunc(slices.Values(edits), func(a, b Edit) int { return cmp.Compare(rank(a), rank(b)) }) {
		change := tables.Change{Table: e.Table, ID: e.ID, Key: max(e.Key, 0), Add: e.Key < 0, Delete: e.Delete, Set: maps.Clone(e.Set)}
		for name, value := range e.Set {
			key, isNumber := value.(float64)
			if c := Table(e.Table).Column(name); c == nil || c.Kind != tables.Ref || !isNumber {
				continue
			}
			if change.Set[name] = design.Key(key); key < 0 {
				change.Set[name] = added[design.Key(key)]
			}
		}
		changes = append(changes, change)
	}
	return changes, nil
}

// blanks finds the levels that the map has left empty, which a save would take as 0.
func (e Edit) blanks() (faults tables.Invalid) {
	for _, c := range Table(e.Table).Columns {
		if value, given := e.Set[c.Name]; given && c.NeverBlank && (value == nil || value == "") {
			message := c.Label + " is needed."
			faults = append(faults, tables.FieldError{Table: e.Table, ID: e.ID, Field: c.Name, Message: message})
		}
	}
	return faults
}

// DraftKeys gives, for the rows of a design that edits added, the keys by which the map knows them.
func DraftKeys(v *tables.View, edits []Edit) map[design.Key]design.Key {
	keys := map[design.Key]design.Key{}
	for _, e := range edits {
		if t := Table(e.Table); e.Key < 0 {
			if i, ok := v.Position(t, e.ID); ok {
				keys[t.At(v.Design, i).Base().Key] = e.Key
			}
		}
	}
	return keys
}
