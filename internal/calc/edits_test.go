package calc_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/tables/tablestest"
)

// everything adds to the Scheme what it lacks: auto pumps, a tank, split and parallel pipes, a fire,
// a gravity main and a canal.
const everything = `[
{"table":"sizing_rule","set":{"split":true}}, {"table":"criteria","set":{"fire_formula":"typed","fire_flow_lps":4}},
{"table":"nodes","id":"B","set":{"fire":true}}, {"table":"pipes","id":"P3","set":{"sizing":"existing","may_parallel":true,"diameter_mm":30}},
{"table":"nodes","id":"T","set":{"kind":"tank","elevation_m":76,"initial_level_m":1,"max_level_m":3,"tank_diameter_m":4}},
{"table":"nodes","id":"E","set":{"demand_lps":1.5,"elevation_m":35,"pattern":"Day"}},
{"table":"demands","id":"E/2","set":{"demand_lps":0.5}},
{"table":"pumps","id":"W","set":{"from":"A","to":"T","duty_flow_lps":5}}, {"table":"pipes","id":"P4","set":{"from":"T","to":"E","length_m":900}},
{"table":"routes","id":"G","set":{"kind":"gravity","draws_from":"S","delivery_level_m":10,"flow_lps":3,"material":"PE100"}},
{"table":"stations","id":"G/0","set":{"ground_m":39}}, {"table":"stations","id":"G/700","set":{"ground_m":8}},
{"table":"routes","id":"C","set":{"kind":"free-flow","source_low_m":7,"delivers_to":"M","lining":"Earth"}},
{"table":"stations","id":"C/0","set":{"ground_m":7.5}}, {"table":"stations","id":"C/500","set":{"ground_m":6}}]`

// wholeScheme is quick to calculate: it has only the catalogue's small pumps, and no surge until an edit asks for it.
func wholeScheme(t *testing.T) *design.Design {
	d := calctest.Edit(t, tablestest.Design(t), everything)
	d = calctest.Edit(t, d, `[{"table":"routes","id":"M","set":{"protection":"not-analysed"}},
		{"table":"routes","id":"G","set":{"protection":"not-analysed"}}]`)
	c, large := &d.Catalogue, map[design.Key]bool{}
	for _, point := range c.PumpPoints {
		large[point.Pump] = large[point.Pump] || point.FlowLPS > 30 || point.HeadM > 55
	}
	c.PumpModels = design.Where(c.PumpModels, func(m *design.PumpModel) bool { return !large[m.Key] })
	c.PumpPoints = design.Where(c.PumpPoints, func(p *design.PumpPoint) bool { return !large[p.Pump] })
	return d
}

// field is a column of the project or of its catalogue.
type field struct {
	schema *tables.Schema
	table  *tables.Table
	column *tables.Column
}

func (f field) String() string { return f.table.Name + "." + f.column.Name }

func allFields(d *design.Design) (fields []field) {
	for _, schema := range []*tables.Schema{tables.Project, tables.Catalogue} {
		for _, table := range schema.Tables {
			for _, column := range table.Columns {
				if table.Len(d) > 0 {
					fields = append(fields, field{schema, table, column})
				}
			}
		}
	}
	return fields
}

// editAtRandom gives one row another value in a field, or now and then deletes it. It is nil if no try is valid.
func editAtRandom(rng *rand.Rand, d *design.Design, f field, mayDelete bool) *design.Design {
	for try := 0; try < 4 && f.table.Len(d) > 0; try++ {
		row := f.table.At(d, rng.IntN(f.table.Len(d)))
		change := tables.Change{Table: f.table.Name, Key: row.Base().Key, Delete: mayDelete && rng.IntN(8) == 0}
		if !change.Delete {
			change.Set = map[string]any{f.column.Name: otherValue(rng, d, f, row)}
		}
		next, err := f.schema.Apply(d, []tables.Change{change}, calctest.KeysAfter(d))
		if err == nil && tables.Project.Validate(next) == nil && len(f.schema.Diff(d, next)) > 0 {
			return next
		}
	}
	return nil
}

func otherValue(rng *rand.Rand, d *design.Design, f field, row tables.Record) any {
	c, factor := f.column, math.Exp(0.3*rng.NormFloat64())
	if c.Kind == tables.Ref || c.Lookup != "" {
		choices := append(f.schema.View(d, nil).Choices(c), "")
		choice := choices[rng.IntN(len(choices))]
		if c.Kind == tables.Names {
			return []string{choice}
		}
		return choice
	}
	old, _ := c.Get(row).(float64)
	switch c.Kind {
	case tables.Number:
		if old == 0 {
			return 3 * factor
		}
		return old * factor
	case tables.Integer:
		return old + float64(rng.IntN(5)-2)
	case tables.Choice:
		return c.Options[rng.IntN(len(c.Options))].Value
	case tables.Flag:
		return c.Get(row) != true
	case tables.Numbers:
		scaled := []float64{}
		for _, v := range c.Get(row).([]float64) {
			scaled = append(scaled, v*factor)
		}
		if len(scaled) == 0 {
			return []float64{factor, 2}
		}
		return scaled
	default:
		return fmt.Sprint("N", rng.IntN(1000))
	}
}
