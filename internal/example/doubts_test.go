package example

import (
	"slices"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/doubts"
	"github.com/gradeline-water/gradeline/internal/tables"
)

func TestTheExamplePassesWithNoDoubt(t *testing.T) {
	blank, changes := calctest.Design(t), slices.Concat(brief(), zones(), streets(), transmission())
	d, err := tables.Project.Apply(blank, changes, calctest.KeysAfter(blank))
	if err != nil {
		t.Fatal(err)
	}
	if found := doubts.Findings(d); found != nil {
		t.Errorf("got %+v", found)
	}
	if r := calctest.Run(t, d); r.Summary.Tally() != (explain.Tally{}) {
		t.Errorf("got %+v", r.Findings)
	}
}
