// Package calctest builds and calculates designs for tests, with no database.
package calctest

import (
	"math"
	"sync"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/extension"
	"github.com/gradeline-water/gradeline/internal/catalogue"
	"github.com/gradeline-water/gradeline/internal/doubts"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/tables/tablestest"
)

const blank = `[
{"table":"settings","set":{"name":"Test","catalogue_version":1,"base_year":2030,"network_materials":["PE100"]}},
{"table":"criteria"}, {"table":"options"}, {"table":"sizing_rule"}, {"table":"map_settings"}]`

var standard = sync.OnceValue(func() design.Catalogue {
	d, _ := catalogue.Standard()
	return d.Catalogue
})

// Design applies change sets, in the API's JSON, to an empty project of 2030 with the default criteria.
// Its catalogue is the standard one, which all tests share: clone a table before changing its rows.
func Design(t testing.TB, changes ...string) *design.Design {
	t.Helper()
	d := Edit(t, &design.Design{Catalogue: standard()}, blank)
	for _, set := range changes {
		d = Edit(t, d, set)
	}
	return d
}

// Edit returns a design with one change set applied.
func Edit(t testing.TB, d *design.Design, changes string) *design.Design {
	t.Helper()
	edited, err := tables.Project.Apply(d, tablestest.Changes(t, changes), KeysAfter(d))
	if err != nil {
		t.Fatal(err)
	}
	return edited
}

// KeysAfter returns a source of keys that a design does not use yet.
func KeysAfter(d *design.Design) func() design.Key {
	var last design.Key
	for _, table := range tables.Project.Tables {
		if n := table.Len(d); n > 0 {
			last = max(last, table.At(d, n-1).Base().Key)
		}
	}
	return func() design.Key {
		last++
		return last
	}
}

// Run calculates a design afresh, and words the results in its units.
func Run(t testing.TB, d *design.Design) *calc.Results {
	t.Helper()
	return RunFrom(t, d, distribution.Sizes{})
}

// RunFrom calculates a design from the sizes of an earlier one.
func RunFrom(t testing.TB, d *design.Design, start distribution.Sizes) *calc.Results {
	t.Helper()
	results, err := doubts.Calculate(t.Context(), d, calc.Options{Start: start})
	if err != nil {
		t.Fatal(err)
	}
	return calc.NewWording(d, d.OwnUnits()).Results(results)
}

// Near fails a test unless a figure is within a tolerance of the one wanted. NaN is near nothing.
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %.8g, want %.8g within %g", what, got, want, tolerance)
	}
}

// Finding returns the first finding of a rule, or nil. An empty element stands for any.
func Finding(findings explain.Findings, rule, element string) *explain.Finding {
	return design.Find(findings, func(f *explain.Finding) bool {
		return f.Rule == rule && (element == "" || f.Element == element)
	})
}

// Extend calculates a design whose existing system is another, as a project does that names it as revision 1.
func Extend(t testing.TB, existing *design.Design, changes ...string) (*design.Design, *calc.Results) {
	t.Helper()
	d := Edit(t, existing, `[{"table":"settings","set":{"existing_revision":1}}]`)
	for _, set := range changes {
		d = Edit(t, d, set)
	}
	results, err := doubts.Calculate(t.Context(), d, calc.Options{Existing: Built(t, existing)})
	if err != nil {
		t.Fatal(err)
	}
	return d, calc.NewWording(d, d.OwnUnits()).Results(results)
}

// Built calculates a design, and gives it as an existing system.
func Built(t testing.TB, d *design.Design) *extension.System {
	t.Helper()
	network := Run(t, d).Network
	return &extension.System{Design: d, Sizes: network.Sizes, Pumps: network.Pumps}
}
