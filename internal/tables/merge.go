package tables

import (
	"fmt"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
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
	// With are the other fields that differ, and that a choice settles along with Field.
	With []ClashedField `json:"with,omitempty"`
	// Choice names the clash in Choices. It changes when either side's value does.
	Choice string `json:"choice,omitempty"`
	// Chosen is the side that the caller has chosen already, if any.
	Chosen Side `json:"-"`
	// ChoiceOfAll stands in Choices for every clash that was met together with this one.
	ChoiceOfAll string `json:"-"`
}

// ClashedField is one field's value on each side.
type ClashedField struct {
	Field  string `json:"field"`
	Mine   any    `json:"mine"`
	Theirs any    `json:"theirs"`
}

// Fields lists all that a clash over fields is about.
func (c *Clash) Fields() []ClashedField {
	if c.Field == "" {
		return nil
	}
	return append([]ClashedField{{c.Field, c.Mine, c.Theirs}}, c.With...)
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

// mergeAround makes in theirs the changes that lead from base to mine. A field that clashes keeps their value.
func (s *Schema) mergeAround(base, mine, theirs *design.Design) (*design.Design, Conflict) {
	merged := *theirs
	m := merger{
		base: newDirectory(s, base), mine: newDirectory(s, mine), theirs: newDirectory(s, theirs),
		gone: map[design.Key]bool{},
	}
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
	clashes := s.MixedCurrencies(base, mine, theirs)
	if len(clashes) == 0 {
		return &merged, m.clashes
	}
	for _, clash := range m.clashes {
		if !slices.ContainsFunc(clashes, func(c Clash) bool { return c.Key == clash.Key && c.Field == clash.Field }) {
			clashes = append(clashes, clash)
		}
	}
	return &merged, clashes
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
		if !sameIn(t.Columns, delta.Before, t.At(merged, at)) {
			m.clashRow(delta, DeletedByMe)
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
	m.clashes = append(m.clashes, Clash{
		Table: t.Name, ID: m.base.ID(t, delta.Before), Key: delta.Key, Message: fmt.Sprintf(format, t.Noun),
	})
}

// fields copies my values into their row, unless they changed the same fact to something else.
func (m *merger) fields(t *Table, changed []*Column, base, mine, theirs Record) {
	var done []*Column
	for _, c := range changed {
		if slices.Contains(done, c) {
			continue
		}
		fact := t.fact(c)
		done = append(done, fact...)
		switch {
		case sameIn(fact, mine, theirs):
		case base != nil && sameIn(fact, base, theirs), bothDrawn(c, mine, theirs):
			for _, part := range fact {
				part.set(theirs, part.get(mine))
			}
		default:
			m.clashFields(t, fact, mine, theirs)
		}
	}
}

func (m *merger) clashFields(t *Table, fact []*Column, mine, theirs Record) {
	var differing []ClashedField
	var labels []string
	for _, c := range fact {
		if !c.Same(mine, theirs) {
			differing = append(differing, ClashedField{c.Name, m.mine.Value(c, mine), m.theirs.Value(c, theirs)})
			labels = append(labels, c.Label)
		}
	}
	first, message := differing[0], labels[0]+" was changed by both of you."
	if len(labels) > 1 {
		message = explain.List(labels) + " go together, and you both changed them."
	}
	m.clashes = append(m.clashes, Clash{
		Table: t.Name, ID: m.mine.ID(t, mine), Key: mine.Base().Key,
		Field: first.Field, Mine: first.Mine, Theirs: first.Theirs, With: differing[1:], Message: message,
	})
}

// fact lists the columns that say one thing together with c, such as a pipe's bore and its catalogue size.
// Half of one person's and half of another's would be what neither meant.
func (t *Table) fact(c *Column) []*Column {
	for _, names := range t.together {
		if slices.Contains(names, c.Name) {
			columns := make([]*Column, len(names))
			for i, name := range names {
				columns[i] = t.Column(name)
			}
			return columns
		}
	}
	return []*Column{c}
}

// bothDrawn is true of a length that follows the map on both sides. Nobody typed it, and it is measured again.
func bothDrawn(c *Column, mine, theirs Record) bool {
	isLength := c == Pipes.Column("length_m") || c == Pipes.Column("length_drawn")
	return isLength && unboxed[*pipe](mine).LengthDrawn && unboxed[*pipe](theirs).LengthDrawn
}

func sameIn(columns []*Column, a, b Record) bool {
	return !slices.ContainsFunc(columns, func(c *Column) bool { return !c.Same(a, b) })
}

func (t *Table) copyRow(to, from Record) {
	for _, c := range t.Columns {
		c.set(to, c.get(from))
	}
}
