package tables

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Kind is the type of a column's values.
type Kind int

// The kinds of column, each with the Go type of its values. An absent Number or Ref is nil.
const (
	Number   Kind = iota // float64
	Integer              // float64
	Text                 // string, one line
	LongText             // string
	Choice               // string
	Flag                 // bool
	Ref                  // design.Key; a change or a view gives the row's name instead
	Numbers              // []float64
	Names                // []string
)

// Option is one value of a Choice column.
type Option struct{ Value, Label string }

// Column describes one input field. Its name is the same in SQL, JSON and forms.
type Column struct {
	Name, Label string
	Kind        Kind
	Quantity    units.Quantity
	// Required columns must be given when a row is added, and cannot be emptied.
	Required bool
	// NeverBlank columns have a default for a row that is added without them, but a person cannot empty them.
	NeverBlank bool
	// Nullable columns hold nil when they are empty.
	Nullable bool
	Default  any
	Options  []Option
	// Targets are the tables that a Ref may point into.
	Targets []string
	// Lookup is the catalogue table whose names a Text or Names column holds.
	Lookup string
	// Aliases are other headings that the column has in people's files.
	Aliases []string
	Help    string
	// Group heads the part of a form that the column is in.
	Group string
	// Minor columns are left out of compact lists.
	Minor bool
	// Local columns have no place in an .inp file, so importing one again leaves them alone.
	Local bool
	// Unranged is the reason that a numeric column has no usual range.
	Unranged string

	min, max float64
	aboveMin bool
	paired   bool
	usual    rangeRule
	get      func(Record) any
	set      func(Record, any)
}

// Record is a pointer to a row of any table.
type Record interface{ Base() *design.Row }

// Get returns the column's value in a row.
func (c *Column) Get(r Record) any { return c.get(r) }

// Set stores a value of the column's own type, unchecked. Edits go through Apply instead.
func (c *Column) Set(r Record, value any) { c.set(r, value) }

// Same reports whether two rows have the same value in the column.
func (c *Column) Same(a, b Record) bool { return Equal(c.get(a), c.get(b)) }

// Equal compares two values of one column.
func Equal(a, b any) bool {
	switch list := a.(type) {
	case []float64:
		other, _ := b.([]float64)
		return slices.Equal(list, other)
	case []string:
		other, _ := b.([]string)
		return slices.Equal(list, other)
	}
	return a == b
}

// widest bounds every number, so that sums and powers of inputs stay finite.
const widest = 1e12

// field makes a column that reads and writes one field of T, converting to and from the column's value type.
func field[T, F any](name, label string, kind Kind, at func(*T) *F, out func(F) any, in func(any) F) *Column {
	row := func(r Record) *T {
		typed, _ := any(r).(*T)
		return typed
	}
	return &Column{
		Name: name, Label: label, Kind: kind, min: -widest, max: widest,
		get: func(r Record) any { return out(*at(row(r))) },
		set: func(r Record, value any) { *at(row(r)) = in(value) },
	}
}

func boxed[V any](v V) any { return v }

// unboxed gives the zero value for nil.
func unboxed[V any](value any) V {
	v, _ := value.(V)
	return v
}

func number[T any](name, label string, q units.Quantity, at func(*T) *float64) *Column {
	c := field(name, label, Number, at, boxed[float64], unboxed[float64])
	c.Quantity, c.Required = q, true
	return c
}

func optional[T any](name, label string, q units.Quantity, at func(*T) *design.Opt) *Column {
	c := field(name, label, Number, at, design.Opt.Any, func(value any) design.Opt {
		v, set := value.(float64)
		return design.Opt{Value: v, Set: set}
	})
	c.Quantity, c.Nullable = q, true
	return c
}

func integer[T any](name, label string, q units.Quantity, at func(*T) *int) *Column {
	c := field(name, label, Integer, at, func(v int) any { return float64(v) }, func(value any) int { return int(unboxed[float64](value)) })
	c.Quantity, c.Required = q, true
	return c.within(0, 1<<31-1)
}

// optionalInteger counts from 1, and keeps an empty value as 0.
func optionalInteger[T any](name, label string, q units.Quantity, at func(*T) *int) *Column {
	c := field(name, label, Integer, at,
		func(v int) any { return design.Opt{Value: float64(v), Set: v != 0}.Any() },
		func(value any) int { return int(unboxed[float64](value)) })
	c.Quantity, c.Nullable = q, true
	return c.within(1, 1<<31-1)
}

func text[T any, S ~string](name, label string, at func(*T) *S) *Column {
	return field(name, label, Text, at, func(v S) any { return string(v) }, func(value any) S { return S(unboxed[string](value)) })
}

func longText[T any](name, label string, at func(*T) *string) *Column {
	c := text(name, label, at)
	c.Kind = LongText
	return c.minor()
}

// id makes the column that holds a row's name.
func id[T any](at func(*T) *string) *Column { return text("id", "Name", at).required() }

// choice takes its options as value, label, value, label. The first is the default.
func choice[T any, S ~string](name, label string, at func(*T) *S, options ...string) *Column {
	c := text(name, label, at)
	c.Kind, c.Default = Choice, options[0]
	for pair := range slices.Chunk(options, 2) {
		c.Options = append(c.Options, Option{pair[0], pair[1]})
	}
	return c
}

func flag[T any](name, label string, at func(*T) *bool) *Column {
	return field(name, label, Flag, at, boxed[bool], unboxed[bool])
}

func ref[T any](name, label string, at func(*T) *design.Key, targets ...string) *Column {
	c := field(name, label, Ref, at, func(key design.Key) any {
		if key == 0 {
			return nil
		}
		return key
	}, unboxed[design.Key])
	c.Targets, c.Nullable = targets, true
	return c
}

func numbers[T any](name, label string, at func(*T) *[]float64) *Column {
	return field(name, label, Numbers, at, boxed[[]float64], unboxed[[]float64])
}

func names[T any](name, label string, at func(*T) *[]string) *Column {
	return field(name, label, Names, at, boxed[[]string], unboxed[[]string])
}

func (c *Column) required() *Column { c.Required, c.Nullable = true, false; return c }

// or gives the value that a new row, or an emptied field, takes.
func (c *Column) or(value any) *Column { c.Default, c.Required = value, false; return c }

func (c *Column) neverBlank() *Column { c.NeverBlank = true; return c }

func (c *Column) within(least, most float64) *Column { c.min, c.max = least, most; return c }

func (c *Column) notNegative() *Column { return c.within(0, c.max) }

func (c *Column) positive() *Column { c.aboveMin = true; return c.notNegative() }

func (c *Column) atMost(most float64) *Column { return c.within(c.min, most) }

func (c *Column) pairs() *Column { c.paired = true; return c }

func (c *Column) from(catalogueTable string) *Column { c.Lookup = catalogueTable; return c }

func (c *Column) aka(aliases ...string) *Column { c.Aliases = aliases; return c }

// help may quote figures, and so is shown through units.System.Word.
func (c *Column) help(text string) *Column { c.Help = text; return c }

func (c *Column) minor() *Column { c.Minor = true; return c }

func (c *Column) local() *Column { c.Local = true; return c }

// group puts columns under one heading of a form.
func group(heading string, columns ...*Column) []*Column {
	for _, c := range columns {
		c.Group = heading
	}
	return columns
}
