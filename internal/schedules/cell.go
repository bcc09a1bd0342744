package schedules

import (
	"fmt"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Cell is one value of a table.
type Cell struct {
	// Value is of its column's kind: a string, a design.Opt in stored units, a bool or a time.Time. An Opt that is
	// not set is a figure that is unknown, and nil is a cell where none belongs.
	Value any
	// look is nil for most cells, which keeps long tables small.
	look *Look
}

// Look is what a cell may have beside its value. The API gives none of it.
type Look struct {
	// Qualifier follows a name in brackets.
	Qualifier string

	// Quantity replaces the column's, in a column of mixed quantities.
	Quantity units.Quantity
	// Converted is the value in the table's units, where no Quantity converts it, as for a rate.
	Converted design.Opt
	// Formula keeps the cell live in a workbook.
	Formula *Formula

	// Wording is printed in place of the value, and Detail on a line below it.
	Wording, Detail string
	Tone            Tone
	Badges          []Badge
	// Link and Working, which opens below the cell, are for pages.
	Link    Link
	Working explain.Working
}

// Tone says whether words are good news or bad.
type Tone string

// The tones, named as the stylesheets' classes are.
const (
	Good    Tone = "good"
	Warning Tone = "warning"
	Bad     Tone = "error"
)

// Badge is a word or two beside a cell. One with a Link is a way to another page, and is not put on paper.
type Badge struct {
	Text string
	Tone Tone
	Link Link
}

// Link leads to a row of an input table, or to another of the project's pages, in a design case if it names one.
type Link struct {
	Path, Case string
}

func rowLink(t *tables.Table, key design.Key) Link {
	return Link{Path: fmt.Sprintf("/tables/%s/%d", t.Name, key)}
}

// Formula is a spreadsheet's formula with a %s for each of Refs.
type Formula struct {
	Text string
	Refs []Ref
}

// Ref is some cells of one column, from row First to row Last, counted from 0 among the rows that a sheet has.
type Ref struct {
	// Schedule is empty for the table that has the formula.
	Schedule, Column string
	First, Last      int
}

func formula(pattern string, refs ...Ref) *Formula { return &Formula{pattern, refs} }

// cellOf takes a Cell, a float64, an int, or any Value.
func cellOf(value any) Cell {
	switch v := value.(type) {
	case Cell:
		return v
	case float64:
		return Cell{Value: design.Some(v)}
	case int:
		return Cell{Value: design.Some(float64(v))}
	}
	return Cell{Value: value}
}

func with(value any, look Look) Cell { return Cell{Value: cellOf(value).Value, look: &look} }

// Look returns the cell's look, which is mostly empty.
func (c Cell) Look() Look {
	if c.look == nil {
		return Look{}
	}
	return *c.look
}

// badges drops those that have no text.
func badges(all ...Badge) []Badge {
	return slices.DeleteFunc(all, func(b Badge) bool { return b.Text == "" })
}

func caveat(holds bool, words string) Badge { return Badge{Text: when(holds, words), Tone: Warning} }
