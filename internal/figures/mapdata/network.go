// Package mapdata is what the map in the browser is given and sends back. static/js/map/types.js
// describes the same shapes. They are private to the page, and no part of the API.
package mapdata

import (
	"cmp"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/figures/layout"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Tables are those that the map edits, in the order in which changes to them are made.
var Tables = slices.Concat([]*tables.Table{tables.MapSettings, tables.Nodes}, tables.LinkTables)

// Network is the inputs of one revision. Values are in stored units, and references are keys.
type Network struct {
	Revision int `json:"revision"`
	// Units is the system that the columns are described in, and that typed text must be read in.
	Units  units.System `json:"units"`
	Tables []table      `json:"tables"`
	// LaidOut has a position for each node that lacks one.
	LaidOut map[design.Key][2]float64 `json:"laidOut"`
	// Owners are the elements that have rows of their own in other tables, which go when they do.
	Owners []design.Key `json:"owners"`
}

type table struct {
	Name    string   `json:"name"`
	Label   string   `json:"label"`
	Noun    string   `json:"noun"`
	Columns []column `json:"columns"`
	Results []column `json:"results"`
	// Varying names the results that have a time series.
	Varying []string `json:"varying"`
	// Rows have "key", and each value that is not its column's default.
	Rows []map[string]any `json:"rows"`
}

type column struct {
	Name     string   `json:"name"`
	Label    string   `json:"label"`
	Kind     string   `json:"kind"`
	Group    string   `json:"group"`
	Help     string   `json:"help"`
	Minor    bool     `json:"minor"`
	Default  any      `json:"default"`
	Symbol   string   `json:"symbol"`
	Scale    float64  `json:"scale"`
	Offset   float64  `json:"offset"`
	Decimals int      `json:"decimals"`
	Options  [][2]any `json:"options,omitempty"`
}

// Describe gives a revision's network, with its tables described in the project's units.
func Describe(v *tables.View, revision int) Network {
	d := v.Design
	n := Network{Revision: revision, Units: cmp.Or(v.Units.Choice(), units.SI), LaidOut: map[design.Key][2]float64{}, Owners: []design.Key{}}
	for _, t := range Tables {
		n.Tables = append(n.Tables, describeTable(v, t))
		for _, owned := range v.Schema().Owned(t) {
			for i := range owned.Len(d) {
				key, _ := owned.Owner.Get(owned.At(d, i)).(design.Key)
				n.Owners = append(n.Owners, key)
			}
		}
	}
	for i, at := range layout.Positions(d) {
		if !d.Nodes[i].X.Set {
			n.LaidOut[d.Nodes[i].Key] = [2]float64{at.X, at.Y}
		}
	}
	return n
}

func describeTable(v *tables.View, t *tables.Table) table {
	d := v.Design
	out := table{Name: t.Name, Label: t.Label, Noun: t.Noun, Results: []column{}, Varying: []string{}, Rows: make([]map[string]any, t.Len(d))}
	blank := t.Append(&design.Design{}, 1)
	for _, c := range t.Columns {
		described := describeColumn(c, v.Units)
		if described.Default, described.Options = c.Get(blank), options(v, c); described.Options != nil {
			described.Kind = "choice"
		}
		out.Columns = append(out.Columns, described)
	}
	for _, r := range t.Results {
		out.Results = append(out.Results, describeColumn(&r.Column, v.Units))
	}
	for _, f := range t.Varying() {
		out.Varying = append(out.Varying, f.Name)
	}
	for i := range out.Rows {
		r := t.At(d, i)
		out.Rows[i] = map[string]any{"key": r.Base().Key}
		for at, c := range t.Columns {
			if value := c.Get(r); !tables.Equal(value, out.Columns[at].Default) {
				out.Rows[i][c.Name] = value
			}
		}
	}
	return out
}

var kindNames = map[tables.Kind]string{
	tables.Number: "number", tables.Integer: "number", tables.Text: "text", tables.LongText: "lines", tables.Choice: "choice",
	tables.Flag: "flag", tables.Ref: "element", tables.Numbers: "numbers", tables.Names: "lines",
}

func describeColumn(c *tables.Column, u units.System) column {
	unit := u.Unit(c.Quantity)
	return column{
		Name: c.Name, Label: c.Label, Kind: kindNames[c.Kind], Group: c.Group, Help: u.Word(c.Help), Minor: c.Minor,
		Symbol: unit.Symbol, Scale: unit.Scale, Offset: unit.Offset, Decimals: unit.Decimals,
	}
}

// options lists a column's values with their labels, or is nil where they are typed. Elements of the map are too many to list.
func options(v *tables.View, c *tables.Column) (options [][2]any) {
	switch {
	case c.Kind == tables.Choice:
		for _, o := range c.Options {
			options = append(options, [2]any{o.Value, o.Label})
		}
	case c.Kind == tables.Text && c.Lookup != "":
		options = [][2]any{{"", ""}}
		for _, name := range v.Choices(c) {
			options = append(options, [2]any{name, name})
		}
	case c.Kind == tables.Ref && !slices.ContainsFunc(c.Targets, func(name string) bool { return Table(name) != nil }):
		options = [][2]any{{nil, ""}}
		for _, target := range c.Targets {
			t := v.Schema().Table(target)
			for i := range t.Len(v.Design) {
				options = append(options, [2]any{t.At(v.Design, i).Base().Key, v.ID(t, t.At(v.Design, i))})
			}
		}
	}
	return options
}

// Table returns the map's table of that name, or nil.
func Table(name string) *tables.Table { return (&tables.Schema{Tables: Tables}).Table(name) }
