package forms

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Sheet is what was done to a table's list: cells edited in place, and rows picked to be set or deleted.
type Sheet struct {
	Cells  map[CellID]*Cell
	Picked map[design.Key]bool
	// Values is the form as it was sent.
	Values url.Values
	Errors []string
	// Failed is true once any error has been recorded.
	Failed bool
	// Deleting is true if the picked rows are to be deleted.
	Deleting bool

	view  *tables.View
	units units.System
	table *tables.Table
	// changed has the key of the row behind each change.
	changed []design.Key
}

// CellID is a field of a row.
type CellID struct {
	Key   design.Key
	Field string
}

// Cell is an edited cell.
type Cell struct{ Text, Error string }

// ReadSheet takes in a submitted list, and returns its changes. listed are the positions of the
// rows that the list's filter keeps. Check Failed before saving.
func ReadSheet(v *tables.View, u units.System, t *tables.Table, listed []int, values url.Values) (*Sheet, []tables.Change, error) {
	s := &Sheet{Cells: map[CellID]*Cell{}, Picked: map[design.Key]bool{}, Values: values, view: v, units: u, table: t}
	var typed map[string]string
	if cells := values.Get("cells"); cells != "" && json.Unmarshal([]byte(cells), &typed) != nil {
		return nil, nil, fault.InField("cells", "The edited cells could not be read.")
	}
	for name, text := range typed {
		row, field, _ := strings.Cut(name, ".")
		key, err := strconv.ParseInt(row, 10, 64)
		if err != nil || t.Column(field) == nil {
			return nil, nil, fault.InField("cells", "%s have no cell %q.", t.Label, name)
		}
		s.Cells[CellID{design.Key(key), field}] = &Cell{Text: text}
	}
	for _, row := range values["rows"] {
		key, _ := strconv.ParseInt(row, 10, 64) // anything else names no row, which the save reports
		s.Picked[design.Key(key)] = true
	}
	picked := slices.Collect(maps.Keys(s.Picked))
	for i := 0; values.Has("all") && i < len(listed); i++ {
		picked = append(picked, t.At(v.Design, listed[i]).Base().Key)
	}
	sets := s.readCells()
	deleted := s.readBulk(sets, picked)
	for key, set := range sets {
		if field, why := t.Overruled(v.Design, set); field != "" {
			s.fail(CellID{key, field}, why)
		}
	}
	return s, s.changes(sets, deleted), nil
}

// readCells reads a pasted block as a whole, so that 1,250 beside 2.5 is thousands.
func (s *Sheet) readCells() map[design.Key]map[string]any {
	shown := map[units.Mark]bool{}
	for id, cell := range s.Cells {
		if s.table.Column(id.Field).IsNumeric() {
			shown[units.ReadBothWays(cell.Text).Shows()] = true
		}
	}
	mark := units.NoMark
	if shown[units.Point] && !shown[units.Comma] {
		mark = units.Point
	}
	sets := map[design.Key]map[string]any{}
	for id, cell := range s.Cells {
		c := s.table.Column(id.Field)
		if s.saved(id) == cell.Text {
			continue
		}
		value, err := c.ParseIn(cell.Text, s.units.Unit(c.Quantity), mark)
		if c.IsNumeric() && shown[units.Comma] && err == nil && units.ReadBothWays(cell.Text).Ambiguous() {
			err = fmt.Errorf("%q is ambiguous beside cells with decimal commas", cell.Text)
		}
		if err != nil {
			s.fail(id, fmt.Sprintf("%v.", err))
		}
		if sets[id.Key] == nil {
			sets[id.Key] = map[string]any{}
		}
		sets[id.Key][id.Field] = value
	}
	return sets
}

// readBulk adds to sets the value for the picked rows, or returns the rows to delete.
func (s *Sheet) readBulk(sets map[design.Key]map[string]any, picked []design.Key) (deleted []design.Key) {
	action, c, text := s.Values.Get("do"), s.table.Column(s.Values.Get("field")), s.Values.Get("value")
	if action == "" && s.Values.Has("deleting") && len(picked) > 0 {
		action = "delete" // as was asked before a clash
	}
	// Save does what Set does once a value has been typed, which would otherwise be lost.
	switch {
	case action == "" && strings.TrimSpace(text) == "":
		return nil
	case len(picked) == 0:
		s.Errors, s.Failed = append(s.Errors, "Tick the rows first."), true
		return nil
	case action == "delete":
		s.Deleting = true
		return picked
	case c == nil:
		s.Errors, s.Failed = append(s.Errors, "Choose the column to set."), true
		return nil
	}
	value, err := c.Parse(text, s.units)
	if err != nil {
		s.Errors, s.Failed = append(s.Errors, fmt.Sprintf("%s: %v.", c.Label, err)), true
	}
	for _, key := range picked {
		if sets[key] == nil {
			sets[key] = map[string]any{}
		}
		if typed, isTyped := sets[key][c.Name]; isTyped && err == nil && !tables.Equal(typed, value) {
			s.fail(CellID{key, c.Name}, "This differs from the value for the ticked rows. Undo it, or untick its row.")
		}
		sets[key][c.Name] = value
	}
	return nil
}

func (s *Sheet) changes(sets map[design.Key]map[string]any, deleted []design.Key) (changes []tables.Change) {
	for _, key := range deleted {
		sets[key] = nil
	}
	s.changed = slices.Sorted(maps.Keys(sets))
	for _, key := range s.changed {
		changes = append(changes, tables.Change{Table: s.table.Name, ID: s.name(key), Key: key, Set: sets[key], Delete: sets[key] == nil})
	}
	return changes
}

func (s *Sheet) name(key design.Key) string {
	if at, ok := s.table.Find(s.view.Design, key); ok {
		return s.view.ID(s.table, s.table.At(s.view.Design, at))
	}
	return ""
}

func (s *Sheet) saved(id CellID) string {
	at, exists := s.table.Find(s.view.Design, id.Key)
	if !exists {
		return ""
	}
	c := s.table.Column(id.Field)
	return c.Editable(s.view.Value(c, s.table.At(s.view.Design, at)), s.units)
}

// fail marks a cell, and lists the fault too, since a cell has no room for it.
func (s *Sheet) fail(id CellID, message string) {
	if cell := s.Cells[id]; cell != nil {
		cell.Error = message
	}
	place := s.name(id.Key)
	if c := s.table.Column(id.Field); c != nil {
		place += ", " + c.Label
	}
	s.Errors, s.Failed = append(s.Errors, place+": "+message), true
}

// Refuse puts each fault of a refused save on its cell.
func (s *Sheet) Refuse(faults tables.Invalid) {
	s.Failed = true
	for _, e := range faults {
		switch {
		case e.Change >= 0 && e.Table == s.table.Name && e.Field != "":
			s.fail(CellID{s.changed[e.Change], e.Field}, e.Message)
		case e.Change >= 0:
			s.Errors = append(s.Errors, e.Message)
		default:
			s.Errors = append(s.Errors, e.String())
		}
	}
}

// Problems are the first of the errors, in order of name.
func (s *Sheet) Problems() []string {
	const mostListed = 12
	problems := slices.SortedFunc(slices.Values(s.Errors), tables.CompareNames)
	if more := len(problems) - mostListed; more > 0 {
		return append(problems[:mostListed], fmt.Sprintf("And %d more.", more))
	}
	return problems
}
