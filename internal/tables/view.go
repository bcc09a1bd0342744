package tables

import (
	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Result describes a calculated column.
type Result struct {
	Column
	// Series is the series of a state that it shows as it is, or nil.
	Series *network.Variable
	// Varies is true of a figure that can be charted over a run.
	Varies bool
	value  func(v *View, row int) any
}

func result(name, label string, q units.Quantity, value func(v *View, row int) design.Opt) *Result {
	return &Result{
		Column: Column{Name: name, Label: label, Kind: Number, Quantity: q},
		value:  func(v *View, row int) any { return value(v, row).Any() },
	}
}

func textResult(name, label string, value func(v *View, row int) string) *Result {
	return &Result{Column: Column{Name: name, Label: label, Kind: Text}, value: func(v *View, row int) any {
		if s := value(v, row); s != "" {
			return s
		}
		return nil
	}}
}

func (r *Result) detail() *Result { r.Minor = true; return r }

func (r *Result) varying() *Result { r.Varies = true; return r }

// View reads a design's tables with its results beside them. It is not safe for concurrent use.
type View struct {
	directory
	Design *design.Design
	// Results is nil for the catalogue, and for a revision that has none.
	Results *calc.Results
	// State is the network in the case, and at the time, being shown.
	State *network.State
	// Units are the reader's, which are the design's own unless they are set.
	Units units.System
}

// View returns a view in the governing case. results may be nil.
func (s *Schema) View(d *design.Design, results *calc.Results) *View {
	v := &View{directory: newDirectory(s, d), Design: d, Results: results, State: &network.State{}, Units: d.OwnUnits()}
	v.Show("")
	return v
}

// Schema is the set of tables that the view reads.
func (v *View) Schema() *Schema { return v.schema }

// Show turns to a design case, or for "" the governing one. It is false if there is no such case.
func (v *View) Show(caseID string) bool {
	if v.Results != nil {
		if c := v.Results.Network.Case(caseID); c != nil {
			v.State = c.State
			return true
		}
	}
	return caseID == ""
}

// Field is a column as a list shows it: an input, a result, or an input with its value in force.
type Field struct {
	*Column
	// Input is nil for a pure result, and Result for a plain input.
	Input  *Column
	Result *Result
}

// Fields lists a table's inputs and then its results.
func (t *Table) Fields() []Field {
	var fields []Field
	at := map[string]int{}
	for i, c := range t.Columns {
		fields, at[c.Name] = append(fields, Field{Column: c, Input: c}), i
	}
	for _, r := range t.Results {
		if i, overlays := at[r.Name]; overlays {
			fields[i].Result = r
		} else {
			fields = append(fields, Field{Column: &r.Column, Result: r})
		}
	}
	return fields
}

// Cell returns a field's value in a row: nil, a number, text, a flag or a list. calculated tells
// a value that the program supplied from one that was typed.
func (v *View) Cell(t *Table, f Field, row int) (value any, calculated bool) {
	if f.Input != nil {
		value = v.Value(f.Input, t.At(v.Design, row))
	}
	if (value == nil || value == "") && f.Result != nil && v.Results != nil {
		if inForce := f.Result.value(v, row); inForce != nil {
			return inForce, true
		}
	}
	return value, false
}

// Choices lists the names that a Ref or catalogue column may hold.
func (v *View) Choices(c *Column) []string {
	from, targets := v.directory, c.Targets
	if c.Lookup != "" {
		from, targets = newDirectory(Catalogue, v.Design), []string{c.Lookup}
	}
	var names []string
	for _, target := range targets {
		t := from.schema.Table(target)
		for i := range t.Len(v.Design) {
			names = append(names, from.ID(t, t.At(v.Design, i)))
		}
	}
	return names
}

// OwnedBy returns the positions of the rows of t that belong to one owner, by rising ordinal.
func (v *View) OwnedBy(t *Table, owner design.Key) []int {
	return v.Select(t, Query{Owner: owner})
}
