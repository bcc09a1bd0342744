// Package forms turns a row of any table into a form, and a submitted form into a change set. A
// form holds what was typed and what is wrong with it, so it can be shown again as it was.
package forms

import (
	"fmt"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Form edits one row and the rows that it owns.
type Form struct {
	Main  *Row
	Grids []*Grid
	// Message is the save's message, as typed.
	Message string
	// Errors belong to no field on the form.
	Errors []string
	// Failed is true once any error has been recorded.
	Failed bool

	view  *tables.View
	units units.System
	// changed has the row behind each change that Read returned.
	changed []*Row
}

// Grid is the rows of one owned table.
type Grid struct {
	Table   *tables.Table
	Columns []*tables.Column
	// Rows is empty when there are too many for a form, and Count says how many there are.
	Rows  []*Row
	Count int
}

// Row is the fields of one row.
type Row struct {
	Table *tables.Table
	// Key is zero, and Position −1, for a row that is being added.
	Key      design.Key
	Position int
	ID       string
	Prefix   string
	Fields   []*Field
	Delete   bool
}

// Field is one input.
type Field struct {
	*tables.Column
	// Help is the column's, in the form's units.
	Help string
	// Row is the key of the field's row, and zero in one that is being added.
	Row design.Key
	// Input is the name of the HTML control.
	Input string
	// Text is what the control holds, and Saved what it held to begin with.
	Text, Saved string
	// InForce is the value that applies while the field is empty.
	InForce string
	Error   string

	// initial is the text in a new row.
	initial string
	// isAnswer marks a field that steers the save, and is not stored.
	isAnswer bool
}

const (
	mostGridRows  = 60
	blankGridRows = 3
)

// New returns the form for the row at a position, or for −1 a new row.
func New(v *tables.View, u units.System, t *tables.Table, position int) *Form {
	f := &Form{view: v, units: u}
	f.Main = f.row(t, position, "new", nil)
	for _, owned := range v.Schema().Owned(t) {
		grid := &Grid{Table: owned}
		for _, c := range owned.Columns {
			if c != owned.Owner {
				grid.Columns = append(grid.Columns, c)
			}
		}
		var positions []int
		if position >= 0 {
			positions = v.OwnedBy(owned, f.Main.Key)
		}
		if grid.Count = len(positions); grid.Count <= mostGridRows {
			for _, at := range positions {
				grid.Rows = append(grid.Rows, f.row(owned, at, "", owned.Owner))
			}
			for blank := range max(blankGridRows, 2*blankGridRows-grid.Count) {
				grid.Rows = append(grid.Rows, f.row(owned, -1, fmt.Sprint("new", blank), owned.Owner))
			}
		}
		f.Grids = append(f.Grids, grid)
	}
	return f
}

func (f *Form) row(t *tables.Table, position int, newName string, without *tables.Column) *Row {
	r := &Row{Table: t, Position: position, Prefix: t.Name + "." + newName}
	var record tables.Record
	if position >= 0 {
		record = t.At(f.view.Design, position)
		r.Key, r.ID = record.Base().Key, f.view.ID(t, record)
		r.Prefix = fmt.Sprintf("%s.%d", t.Name, r.Key)
	}
	for _, listed := range t.Fields() {
		c := listed.Input
		if c == nil || c == without {
			continue
		}
		field := &Field{Column: c, Row: r.Key, Input: r.Prefix + "." + c.Name, initial: c.Editable(c.Default, f.units)}
		field.Help = f.units.Word(c.Help)
		if c.Kind == tables.Flag && field.initial == "" {
			field.initial = c.Editable(false, f.units)
		}
		if c.NeverBlank {
			field.initial = ""
		}
		if c.IsNumeric() {
			field.InForce = field.initial
		}
		if field.Saved = field.initial; record != nil {
			field.Saved = c.Editable(f.view.Value(c, record), f.units)
			if value, calculated := f.view.Cell(t, listed, position); calculated {
				field.InForce = c.Display(value, f.units)
			}
		}
		field.Text = field.Saved
		r.Fields = append(r.Fields, field)
		if c == t.CurrencyColumn() {
			r.addAnswers(c, f.units)
		}
	}
	return r
}

// addAnswers adds the fields that settle a change of currency, in the group of the column that can make one.
func (r *Row) addAnswers(after *tables.Column, u units.System) {
	for _, answer := range tables.CurrencyAnswers {
		c, blank := *answer, ""
		c.Group = after.Group
		if c.Kind == tables.Flag {
			blank = c.Editable(false, u)
		}
		field := &Field{Column: &c, Input: r.Prefix + "." + c.Name, Text: blank, Saved: blank, isAnswer: true}
		r.Fields = append(r.Fields, field)
	}
}

// shown leaves out the answers on the currency until they are asked for, and a project's preset, which is chosen
// beside the form so that its changes are seen first.
func (r *Row) shown() []*Field {
	asked := slices.ContainsFunc(r.Fields, func(f *Field) bool {
		return f.isAnswer && (f.Error != "" || f.Text != f.Saved)
	})
	return slices.DeleteFunc(slices.Clone(r.Fields), func(f *Field) bool {
		return f.isAnswer && !asked || f.Column == tables.Criteria.Column("preset")
	})
}

// Field returns the row's field for a column, or nil.
func (r *Row) Field(name string) *Field {
	for _, field := range r.Fields {
		if field.Name == name {
			return field
		}
	}
	return nil
}

// Groups divides the row's fields under their headings.
func (r *Row) Groups() [][]*Field {
	var groups [][]*Field
	fields := r.shown()
	for i, field := range fields {
		if i == 0 || field.Group != fields[i-1].Group {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], field)
	}
	return groups
}

// Unused reports whether a group has only minor fields, all as a new row has them, and so can be folded away.
func Unused(group []*Field) bool {
	return group[0].Group != "" && !slices.ContainsFunc(group, func(field *Field) bool {
		return !field.Minor || field.Required || field.Error != "" || field.Text != field.initial
	})
}

// Unused reports whether the grid has no rows, saved or typed.
func (g *Grid) Unused() bool {
	return g.Count == 0 && !slices.ContainsFunc(g.Rows, func(r *Row) bool { return r.typed() != "" })
}

func (f *Form) rows() []*Row {
	rows := []*Row{f.Main}
	for _, grid := range f.Grids {
		rows = append(rows, grid.Rows...)
	}
	return rows
}
