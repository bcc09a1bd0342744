// Package tables describes each table of a design once, and does everything that needs no more
// than that description: applying change sets, validating, comparing, merging and listing.
package tables

import (
	"cmp"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
)

// Table describes one kind of row. A row is identified in one of three ways: by its "id" column;
// by its Owner and Ordinal, written "North/2011"; or, in a Single table, by being the only one.
type Table struct {
	Name string
	// Label is plural, as a heading. Noun is singular, as in a sentence.
	Label, Noun string
	Columns     []*Column
	// Results are shown beside the inputs. One that shares an input's name gives the value in force.
	Results []*Result
	Single  bool
	// Owner is the Ref to the row that this one belongs to, and is deleted with.
	Owner *Column
	// Ordinal is the number that tells apart the rows of one owner.
	Ordinal *Column

	// namespace is shared by tables whose names must differ from one another's.
	namespace string
	rows      rows
	// adjust keeps dependent fields in step after a change has set some.
	adjust func(r Record, given map[string]any)
	// together lists the sets of columns that each say one thing, and so merge as one.
	together [][]string
	// overruled finds a field of a change that adjust would drop, and says why.
	overruled func(d *design.Design, given map[string]any) (field, why string)
	// check holds a row to the rules that span its fields, or other rows.
	check  func(v *validator, r Record)
	byName map[string]*Column
}

// Column returns the input column of that name, or nil.
func (t *Table) Column(name string) *Column { return t.byName[name] }

// Title names a row in a heading, as in "Pipe P1".
func (t *Table) Title(id string) string {
	if t.Single {
		return t.Label
	}
	return strings.ToUpper(t.Noun[:1]) + t.Noun[1:] + " " + id
}

// Overruled names a value that a save would not keep, because another that is set with it decides the matter.
// A file or a script may send a row whole, results and all, but a person who typed both must be told.
func (t *Table) Overruled(d *design.Design, given map[string]any) (field, why string) {
	if t.overruled == nil {
		return "", ""
	}
	return t.overruled(d, given)
}

// Len is the number of rows in a design.
func (t *Table) Len(d *design.Design) int { return t.rows.count(d) }

// At returns a row of a design.
func (t *Table) At(d *design.Design, i int) Record { return t.rows.at(d, i) }

// Find returns the position of the row with a key.
func (t *Table) Find(d *design.Design, key design.Key) (int, bool) {
	low, high := 0, t.Len(d)
	for low < high {
		if middle := (low + high) / 2; t.At(d, middle).Base().Key < key {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low, low < t.Len(d) && t.At(d, low).Base().Key == key
}

// Append adds a row with every default to a design that is still being built, and returns it.
// The pointer is good until the next Append to the same table.
func (t *Table) Append(d *design.Design, key design.Key) Record {
	r := t.rows.grow(d)
	r.Base().Key = key
	for _, c := range t.Columns {
		if c.Default != nil {
			c.set(r, c.Default)
		}
	}
	return r
}

// rows reaches one table's rows in a design.
type rows interface {
	count(d *design.Design) int
	at(d *design.Design, i int) Record
	grow(d *design.Design) Record
	// detach gives d its own copy of the rows, so that they can be changed.
	detach(d *design.Design)
	// tidy drops the rows whose key is in gone, and puts the rest in order.
	tidy(d *design.Design, gone map[design.Key]bool)
	shared(a, b *design.Design) bool
}

type recordOf[T any] interface {
	*T
	Record
}

type manyRows[T any, P recordOf[T]] func(*design.Design) *[]T

func many[T any, P recordOf[T]](at func(*design.Design) *[]T) rows { return manyRows[T, P](at) }

func (m manyRows[T, P]) count(d *design.Design) int        { return len(*m(d)) }
func (m manyRows[T, P]) at(d *design.Design, i int) Record { return P(&(*m(d))[i]) }
func (m manyRows[T, P]) detach(d *design.Design)           { *m(d) = slices.Clone(*m(d)) }

func (m manyRows[T, P]) grow(d *design.Design) Record {
	var row T
	*m(d) = append(*m(d), row)
	return m.at(d, m.count(d)-1)
}

func (m manyRows[T, P]) tidy(d *design.Design, gone map[design.Key]bool) {
	rows, kept, sorted := *m(d), 0, true
	for i := range rows {
		if key := P(&rows[i]).Base().Key; !gone[key] {
			sorted = sorted && (kept == 0 || P(&rows[kept-1]).Base().Key < key)
			rows[kept] = rows[i]
			kept++
		}
	}
	if *m(d) = rows[:kept]; !sorted {
		slices.SortFunc(*m(d), func(a, b T) int { return cmp.Compare(P(&a).Base().Key, P(&b).Base().Key) })
	}
}

func (m manyRows[T, P]) shared(a, b *design.Design) bool {
	x, y := *m(a), *m(b)
	return len(x) == len(y) && (len(x) == 0 || &x[0] == &y[0])
}

// oneRow is a Single table. Its row exists once it has a key.
type oneRow func(*design.Design) Record

func (o oneRow) count(d *design.Design) int               { return int(min(o(d).Base().Key, 1)) }
func (o oneRow) at(d *design.Design, _ int) Record        { return o(d) }
func (o oneRow) grow(d *design.Design) Record             { return o(d) }
func (o oneRow) detach(*design.Design)                    {}
func (o oneRow) tidy(*design.Design, map[design.Key]bool) {}
func (o oneRow) shared(_, _ *design.Design) bool          { return false }

// define finishes a table. owner and ordinal name those two columns, if the table has them.
func define(t Table, ownerAndOrdinal ...string) *Table {
	t.byName = map[string]*Column{}
	for _, c := range t.Columns {
		t.byName[c.Name] = c
	}
	if len(ownerAndOrdinal) > 0 {
		t.Owner, t.Ordinal = t.byName[ownerAndOrdinal[0]].required(), t.byName[ownerAndOrdinal[1]]
	}
	_, t.Single = t.rows.(oneRow)
	t.namespace = cmp.Or(t.namespace, t.Name)
	return &t
}

// checking adapts a check of one row type.
func checking[P Record](check func(v *validator, row P)) func(*validator, Record) {
	return func(v *validator, r Record) { check(v, unboxed[P](r)) }
}
