package gridtest

import (
	"fmt"
	"maps"
	"math"
	"slices"
)

// Revision is what is stored of one table. A row keeps its key through a change of name.
type Revision struct {
	Number int
	US     bool
	Rows   map[int]Row
}

// Next starts the revision that follows.
func (r Revision) Next() Revision { return Revision{r.Number + 1, r.US, maps.Clone(r.Rows)} }

// Keys lists the rows from the oldest.
func (r Revision) Keys() []int { return slices.Sorted(maps.Keys(r.Rows)) }

// SameRows reports whether two revisions hold the same inputs.
func (r Revision) SameRows(other Revision) bool { return maps.EqualFunc(r.Rows, other.Rows, sameRow) }

func sameRow(a, b Row) bool { return maps.EqualFunc(a, b, Same) }

// Fault is a value that cannot be stored.
type Fault struct {
	Key   int
	Field string
}

// FaultsOf lists what stops a revision from being stored.
func (t *Table) FaultsOf(r Revision) (faults []Fault) {
	named := map[string]bool{}
	for _, key := range r.Keys() {
		row := r.Rows[key]
		if named[row.Name()] {
			faults = append(faults, Fault{key, "id"})
		}
		named[row.Name()] = true
		for _, field := range t.Faults(row) {
			faults = append(faults, Fault{key, field})
		}
	}
	return faults
}

// Mine is the base with all that is pending, and whatever is wrong with that.
func (s *Sheet) Mine() (mine Revision, faults []Fault) {
	mine = s.Base.Next()
	for at, key := range s.Keys {
		set := Row{}
		for i, column := range s.Table.Columns {
			for _, texts := range []map[Cell]string{s.Pending, s.Bulk} {
				typed, isGiven := texts[Cell{at, i}]
				value, ok := column.Parse(typed, s.Base.US)
				if earlier, isTwice := set[column.Field]; isGiven && isTwice && !Same(earlier, value) {
					faults = append(faults, Fault{key, column.Field})
				} else if isGiven && ok {
					set[column.Field] = value
				} else if isGiven {
					faults = append(faults, Fault{key, column.Field})
				}
			}
		}
		for _, field := range s.sizeFaults(set) {
			faults = append(faults, Fault{key, field})
		}
		mine.Rows[key] = mine.Rows[key].With(set)
	}
	return mine, append(faults, s.Table.FaultsOf(mine)...)
}

// sizeFaults names what was typed for a pipe's size, and could not be kept along with the rest.
func (s *Sheet) sizeFaults(set Row) []string {
	size := text(set["size"])
	bore, hasBore := set["diameter_mm"].(float64)
	sizesBore, isKnown := s.Bores[size]
	return broken(map[string]bool{
		"size":        size != "" && !isKnown,
		"diameter_mm": isKnown && hasBore && math.Abs(bore-sizesBore) > 0.5,
		"sizing":      set["sizing"] == "auto" && (size != "") != hasBore,
	})
}

// Clash is a value that two people changed differently or, with no Fields, an edited row that they deleted.
type Clash struct {
	Key    int
	Fields []string
	// Identity changes when either side's value does.
	Identity string
}

// Outcome is how a save ends.
type Outcome string

// Only a save that is Stored makes a revision. Stored and Unchanged lead to a fresh page.
const (
	Stored    Outcome = "stored"
	Unchanged Outcome = "unchanged"
	Refused   Outcome = "refused"
	Clashed   Outcome = "clashed"
	// Incompatible saves are each sound, and together break a rule.
	Incompatible Outcome = "incompatible"
)

// Save returns the newest revision after saving onto head, and the clashes that still need a choice.
func (s *Sheet) Save(head Revision) (Outcome, Revision, []Clash) {
	s.Keep()
	mine, faults := s.Mine()
	if len(faults) > 0 {
		return Refused, head, nil
	}
	merged, open := s.merge(mine, head)
	switch {
	case len(open) > 0:
		return Clashed, head, open
	case len(s.Table.FaultsOf(merged)) > 0:
		return Incompatible, head, nil
	case merged.SameRows(head):
		return Unchanged, head, nil
	}
	return Stored, merged, nil
}

func (s *Sheet) merge(mine, theirs Revision) (merged Revision, open []Clash) {
	merged = theirs.Next()
	mineWins := func(key int, fields []string, my, their Row) bool {
		clash := Clash{key, fields, fmt.Sprint(key, my, their)}
		if s.Choices[clash.Identity] == "" {
			open = append(open, clash)
		}
		return s.Choices[clash.Identity] == "mine"
	}
	for _, key := range s.Keys {
		base, my, their := s.Base.Rows[key], mine.Rows[key], theirs.Rows[key]
		if their == nil {
			if !sameRow(base, my) && mineWins(key, nil, my, nil) {
				merged.Rows[key] = my
			}
			continue
		}
		merged.Rows[key] = maps.Clone(their)
		for _, fields := range s.Table.facts() {
			b, m, t := base.only(fields), my.only(fields), their.only(fields)
			if !sameRow(b, m) && !sameRow(m, t) && (sameRow(b, t) || mineWins(key, fields, m, t)) {
				maps.Copy(merged.Rows[key], m)
			}
		}
	}
	return merged, open
}

// facts groups the fields that merge as one: each by itself, but for a pipe's sizing, size and bore.
func (t *Table) facts() (facts [][]string) {
	for _, c := range t.Columns {
		if c.Field == "size" || c.Field == "diameter_mm" {
			facts[len(facts)-1] = append(facts[len(facts)-1], c.Field)
		} else {
			facts = append(facts, []string{c.Field})
		}
	}
	return facts
}

func (r Row) only(fields []string) Row {
	part := Row{}
	for _, field := range fields {
		part[field] = r[field]
	}
	return part
}
