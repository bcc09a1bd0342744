package balance_test

import (
	"encoding/json"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/sharedtest"
)

func sharedDesign(t *testing.T, name string) *calc.Results {
	t.Helper()
	var file struct{ Changes json.RawMessage }
	if err := json.Unmarshal(sharedtest.Read(t, "cases/designs/"+name+".json"), &file); err != nil {
		t.Fatal(err)
	}
	return calctest.Run(t, calctest.Design(t, string(file.Changes)))
}

func TestSharedDesignsThatCannotWorkFail(t *testing.T) {
	for _, c := range []struct{ name, rule, element string }{
		{"zone-not-served", "zone-not-supplied", "South"},
		{"tank-below-ground", "reservoir-off-ground", "Hill"},
		{"canal-runs-fewer-hours", "supply-hours", "Canal"},
	} {
		findings := sharedDesign(t, c.name).Findings
		if f := calctest.Finding(findings, c.rule, c.element); f == nil || f.Severity != explain.Error {
			t.Errorf("%s: got %+v", c.name, findings)
		}
	}
}

func TestSharedDesignsPassWithTheStorageThatTheyNeed(t *testing.T) {
	passing := func(name string) *calc.Results {
		r := sharedDesign(t, name)
		for _, f := range r.Findings {
			if f.Severity == explain.Error || f.Kind != "" {
				t.Errorf("%s: %s", name, f.Message)
			}
		}
		return r
	}
	calctest.Near(t, "fire reserve", passing("fire-reserve-without-zones").Reservoirs[0].FireM3.Value, 180, 1e-6)
	calctest.Near(t, "balancing", passing("filled-by-night-drawn-by-day").Reservoirs[0].BalancingM3.Value, 2025, 1e-6)
	calctest.Near(t, "detention", passing("reservoir-of-nothing").Reservoirs[0].NeededM3.Value, 2*2025.0/16, 1e-6)
	passing("two-sources")
	passing("case-named-peak-hour")
}
