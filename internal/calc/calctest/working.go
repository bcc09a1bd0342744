package calctest

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Step returns the first step of a working whose label starts so, and ends the test if there is none.
func Step(t testing.TB, w explain.Working, label string) explain.Step {
	t.Helper()
	i := slices.IndexFunc(w, func(s explain.Step) bool { return strings.HasPrefix(s.Label, label) })
	if i < 0 {
		t.Fatalf("no step is called %q in %+v", label, w)
	}
	return w[i]
}

// Recalculate checks a working as a reviewer would with a calculator: each step's substituted numbers must give its
// value, to the figures printed. A flow or a diameter may be worked in m³/s or m.
func Recalculate(t testing.TB, w explain.Working) {
	t.Helper()
	for _, step := range w {
		if step.Substituted == "" {
			continue
		}
		worked, err := explain.Evaluate(step.Substituted)
		if err != nil {
			t.Errorf("%s: %v", step.Label, err)
			continue
		}
		tolerance := 1e-4*math.Abs(step.Value.Value) + 2e-6
		gives := func(x float64) bool { return math.Abs(x-step.Value.Value) <= tolerance }
		inThousandths := step.Quantity == units.Flow || step.Quantity == units.Diameter
		if right := gives(worked) || inThousandths && gives(1000*worked); !right {
			t.Errorf("%s: %s is %.8g, but the step gives %.8g", step.Label, step.Substituted, worked, step.Value.Value)
		}
	}
}

// Says fails a test unless a text, worded in SI, has each of some phrases.
func Says(t testing.TB, text string, phrases ...string) {
	t.Helper()
	text = units.SI.Word(text)
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q does not say %q", text, phrase)
		}
	}
}
