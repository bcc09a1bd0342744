package schedules

import (
	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/review"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Source is what a revision's tables are made from. It is not safe for concurrent use.
type Source struct {
	Design *design.Design
	// Results is nil for a revision that has none.
	Results *calc.Results
	Units   units.System

	view *tables.View
	// review is nil where waivers are not known.
	review *review.Standing
	// caseID is the design case of a table that shows only one. Empty takes the governing case.
	caseID string
	// stored is true where a cell that names a unit names the stored one.
	stored bool
	// key and stage narrow a table to one part of the design. Key 0 is the whole.
	key   design.Key
	stage int
	// hardyCross is kept once it has been worked.
	hardyCross *HardyCross
}

// Of gives a revision's tables in the view's units.
func Of(view *tables.View, caseID string) *Source {
	return &Source{Design: view.Design, Results: view.Results, Units: view.Units, view: view, caseID: caseID}
}

// InSI gives the tables as the API has them, with the units in their text in SI as well.
func (s Source) InSI() *Source {
	s.Units, s.stored = units.SI, true
	return &s
}

// Reviewed lets the tables say which findings are waived.
func (s Source) Reviewed(standing *review.Standing) *Source {
	s.review = standing
	return &s
}

// At narrows the tables to one zone, route or pump.
func (s Source) At(key design.Key) *Source {
	s.key = key
	return &s
}

// AtStage narrows them to one stage of a route, counted from 0.
func (s Source) AtStage(stage int) *Source {
	s.stage = stage
	return &s
}

func (s *Source) needResults() error {
	if s.Results == nil {
		return fault.New(fault.Conflict, "This revision has not been calculated, and this table needs its results.")
	}
	return nil
}

func (s *Source) newTable(columns ...Column) *Table {
	t := &Table{Columns: columns, Units: s.Units}
	if s.Results != nil {
		t.Currency = s.Results.Bill.Currency
	}
	return t
}

// enter reports whether a part of the design belongs in a table. In a table of them all, it heads the part's rows.
func (s *Source) enter(t *Table, key design.Key, stage int, name string) bool {
	if s.key == 0 {
		t.heading(name)
		return true
	}
	return s.key == key && s.stage == stage
}

// caption titles a table that has been narrowed to one part.
func (s *Source) caption(t *Table, words string) { t.Caption = when(s.key != 0, words) }

// symbol names the unit in which the medium gives a quantity.
func (s *Source) symbol(q units.Quantity) string {
	if s.stored {
		return units.Stored(q).Symbol
	}
	return s.Units.Unit(q).Symbol
}
