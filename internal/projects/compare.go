package projects

import (
	"context"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/rowstore"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// Difference is one field that differs between two revisions. From is nil throughout a row that
// was added, and To throughout one that was deleted.
type Difference struct {
	Table string `json:"table"`
	// ID is the row's name in the later revision, if it is still there. A rename is a difference in the field "id".
	ID    string `json:"id"`
	Field string `json:"field"`
	From  any    `json:"from"`
	To    any    `json:"to"`
	// Row is Added or Removed where the whole row was, and otherwise empty.
	Row Fate       `json:"row,omitempty"`
	Key design.Key `json:"-"`
}

// Comparison keeps what people changed apart from what followed.
type Comparison struct {
	Inputs  []Difference `json:"inputs"`
	Results []Difference `json:"results"`
}

// OpenBeside is Open for a revision that will be compared with one already open. On the same line,
// it reads only the rows that differ.
func (s *Store) OpenBeside(ctx context.Context, known *Snapshot, number int) (*Snapshot, error) {
	r, err := s.Revision(ctx, known.ProjectID, number)
	if err != nil {
		return nil, err
	}
	if _, cached := s.designs.Get(r.ID); !cached && r.LineID == known.LineID {
		d, err := rowstore.Shift(ctx, s.pool, tables.Project, known.Design, rowstore.Version{Line: known.LineID, Number: known.Number}, r.Number)
		if err == nil {
			err = s.pin(ctx, s.pool, d, d.Settings.CatalogueVersion)
		}
		if err != nil {
			return nil, err
		}
		s.remember(r, d)
	}
	return s.Open(ctx, known.ProjectID, r.Number)
}

// Compare lists the differences between two revisions of one project.
func Compare(from, to *Snapshot) Comparison {
	c := Comparison{Inputs: []Difference{}, Results: []Difference{}}
	a, b := from.In(to.Units()).View(), to.View()
	for _, delta := range tables.Project.Diff(from.Design, to.Design) {
		c.addInputs(a, b, delta)
	}
	if from.Results == nil || to.Results == nil {
		return c
	}
	showOneCase(a, b, to.Results.Network.Governing)
	for _, t := range tables.Project.Tables {
		pairResults(a, b, t, func(row tables.Record, f tables.Field, before, after any) {
			c.Results = append(c.Results, Difference{Table: t.Name, ID: b.ID(t, row), Field: f.Name, From: before, To: after, Key: row.Base().Key})
		})
	}
	return c
}

// showOneCase turns two views to the wanted case, or else the first that both have, since a change
// of case would look like a change everywhere. It returns "" if they have none in common.
func showOneCase(a, b *tables.View, wanted string) string {
	ids := []string{wanted}
	for _, c := range b.Results.Network.Cases {
		ids = append(ids, c.ID)
	}
	for _, id := range ids {
		if like := counterpart(&a.Results.Network, &b.Results.Network, id); like != "" && b.Show(id) && a.Show(like) {
			return id
		}
	}
	return ""
}

// counterpart names the case of a that stands for a case of b, or is "". A design's first case is its demands as
// typed until it has a zone, and then the peak hour, so those two are one.
func counterpart(a, b *distribution.Result, id string) string {
	if id == "" || len(a.Cases) == 0 || b.Case(id) == nil {
		return ""
	}
	standard := []string{distribution.BaseCase, string(design.PeakHour)}
	if id == b.Cases[0].ID && slices.Contains(standard, id) && slices.Contains(standard, a.Cases[0].ID) {
		return a.Cases[0].ID
	}
	if a.Case(id) == nil {
		return ""
	}
	return id
}

func (c *Comparison) addInputs(a, b *tables.View, delta tables.RowDelta) {
	t, columns := delta.Table, delta.Columns
	if columns == nil {
		columns = t.Columns
	}
	for _, column := range columns {
		d := Difference{Table: t.Name, Field: column.Name, Key: delta.Key}
		if delta.Columns == nil {
			d.Row = fateOf(delta)
		}
		if delta.Before != nil {
			d.ID, d.From = a.ID(t, delta.Before), a.Value(column, delta.Before)
		}
		if delta.After != nil {
			d.ID, d.To = b.ID(t, delta.After), b.Value(column, delta.After)
		}
		if delta.Columns != nil || !tables.IsEmpty(d.From) || !tables.IsEmpty(d.To) {
			c.Inputs = append(c.Inputs, d)
		}
	}
}

// pairResults visits each calculated value that moved, in the rows that both views have.
func pairResults(a, b *tables.View, t *tables.Table, visit func(row tables.Record, f tables.Field, before, after any)) {
	oneCurrency := a.Design.Catalogue.Office.Currency == b.Design.Catalogue.Office.Currency
	fields := slices.DeleteFunc(t.Fields(), func(f tables.Field) bool {
		return f.Result == nil || f.IsPrice() && !oneCurrency
	})
	if len(fields) == 0 {
		return
	}
	t.Pair(a.Design, b.Design, func(i, j int) {
		if i < 0 || j < 0 {
			return
		}
		for _, f := range fields {
			before, wasCalculated := a.Cell(t, f, i)
			after, isCalculated := b.Cell(t, f, j)
			if (wasCalculated || isCalculated) && moved(before, after) {
				visit(t.At(b.Design, j), f, before, after)
			}
		}
	})
}

// moved ignores differences too small for any page to show.
func moved(before, after any) bool {
	const unseen = 5e-4
	x, isNumber := before.(float64)
	if y, bothNumbers := after.(float64); isNumber && bothNumbers {
		return math.Abs(x-y) > unseen
	}
	return !tables.Equal(before, after)
}
