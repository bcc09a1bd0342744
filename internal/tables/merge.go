package tables

import (
	"fmt"

	"github.com/gradeline-water/gradeline/internal/calc/design"
)

// Clash is a field that two people changed differently, or, with no Field, a row that one changed
// and the other deleted, or a rule that their changes break together.
type Clash struct {
	Table   string     `json:"table"`
	ID      string     `json:"id"`
	Field   string     `json:"field,omitempty"`
	Mine    any        `json:"mine"`
	Theirs  any        `json:"theirs"`
	Message string     `json:"message"`
	Key     design.Key `json:"-"`
	// Choice names the clash to Reconcile, which alone sets it. It changes when either side's value does.
	Choice string `json:"choice,omitempty"`
}

// The messages of a clash over a deleted row, as formats that take the table's noun.
const (
	DeletedByMe   = "You deleted this %s, and they changed it."
	DeletedByThem = "You changed this %s, and they deleted it."
)

// Conflict is every clash between a save and those that overtook it.
type Conflict []Clash

func (c Conflict) Error() string {
	return fmt.Sprintf("Someone else has saved since this edit began. %s %s: %s", c[0].Table, c[0].ID, c[0].Message)
}

// Merge makes in theirs the changes that lead from base to mine. It returns a Conflict unless
// the two touched different fields, or agree. The caller then checks the result with ValidateMerged.
func (s *Schema) Merge(base, mine, theirs *design.Design) (*design.Design, error) {
	merged, clashes := s.mergeAround(base, mine, theirs)
	clashes = append(s.MixedCurrencies(base, mine, theirs), clashes...)
	if len(clashes) > 0 {
		return nil, clashes
	}
	return merged, nil
}

// mergeAround merges all that does not clash. A field that does keeps their value.
func (s *Schema) mergeAround(base, mine, theirs *design.Design) (*design.Design, Conflict) {
	merged := *theirs
	m := merger{base: newDirectory(s, base), mine: newDirectory(s, mine), theirs: newDirectory(s, theirs), gone: map[design.Key]bool{}}
	detached := map[*Table]bool{}
	for _, delta := range s.Diff(base, mine) {
		if t := delta.Table; !detached[t] {
			detached[t] = true
			t.rows.detach(&merged)
		}
		m.row(&merged, delta)
	}
	for t := range detached {
		t.rows.tidy(&merged, m.gone)
	}
	return &merged, m.clashes
}

// ValidateMerged is Validate with any faults as a Conflict, since each side was valid alone.
func (s *Schema) ValidateMerged(d *design.Design) error {
	var conflict Conflict
	for _, f := range s.validate(d, nil) {
		conflict = append(conflict, Clash{Table: f.Table, ID: f.ID, Key: f.Key, Message: f.Message})
	}
	if conflict != nil {
		return conflict
	}
	return nil
}

type merger struct {
	base, mine, theirs directory
	gone               map[design.Key]bool
	clashes            Conflict
}

func (m *merger) row(merged *design.Design, delta RowDelta) {
	t := delta.Table
	at, theyHave := t.Find(m.theirs.design, delta.Key)
	switch {
	case delta.Before == nil && !theyHave:
		t.copyRow(t.Append(merged, delta.Key), delta.After)
	case delta.Before == nil:
		m.fields(t, t.Columns, nil, delta.After, t.At(merged, at))
	case delta.After == nil && theyHave:
		m.gone[delta.Key] = true
		for _, c := range t.Columns {
			if !c.Same(delta.Before, t.At(merged, at)) {
				m.clashRow(delta, DeletedByMe)
				break
			}
		}
	case delta.After == nil:
	case !theyHave:
		m.clashRow(delta, DeletedByThem)
	default:
		m.fields(t, delta.Columns, delta.Before, delta.After, t.At(merged, at))
	}
}

func (m *merger) clashRow(delta RowDelta, format string) {
	t := delta.Table
	m.clashes = append(m.clashes, Clash{Table: t.Name, ID: m.base.ID(t, delta.Before), Key: delta.Key, Message: fmt.Sprintf(format, t.Noun)})
}

// fields copies my values into their row, unless they changed the same field to something else.
func (m *merger) fields(t *Table, columns []*Column, base, mine, theirs Record) {
	for _, c := range columns {
		if c.Same(mine, theirs) || base != nil && c.Same(base, theirs) {
			c.set(theirs, c.get(mine))
			continue
		}
		m.clashes = append(m.clashes, Clash{
			Table: t.Name, ID: m.mine.ID(t, mine), Key: mine.Base().Key, Field: c.Name,
			Mine: m.mine.Value(c, mine), Theirs: m.theirs.Value(c, theirs), Message: c.Label + " was changed by both of you.",
		})
	}
}

func (t *Table) copyRow(to, from Record) {
	for _, c := range t.Columns {
		c.set(to, c.get(from))
	}
}
