package distribution_test

import (
	"fmt"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/sizing"
)

// With 36 m to lose in 1,000 m, 10 L/s needs 100 mm and 20 L/s needs 150.
func TestAnAutoPipeIsSizedForTheWorstHour(t *testing.T) {
	t.Parallel()
	s := solve(t, evening+"a R A 1000 1 1")
	s.wantSize("a", "150 A")
	s.wantFound("low-pressure")
}

// Each branch peaks at an hour of its own, and neither with the total.
func TestEachBranchIsSizedForItsOwnPeak(t *testing.T) {
	t.Parallel()
	s := solve(t, "[RESERVOIRS]|R 50|[JUNCTIONS]|A 0 10 Early|B 0 10 Late|[PATTERNS]|Early 0.1 2 1.1 0.1|"+
		"Late 0.1 0.1 1.1 2|[TIMES]|Duration 3|[PIPES]|a1 R A 1000 1 1|a2 R B 1000 1 1")
	s.wantSize("a1", "150 A")
	s.wantSize("a2", "150 A")
	s.wantFound("low-pressure")
}

// townWithTank can draw all that it needs from the tank at any one moment, and the tank holds six hours of that.
// The main must bring the 10 L/s on the 10 m or so that it has to spare.
const townWithTank = "[RESERVOIRS]|R 50|[TANKS]|T 37 3 0 5 9.6|[JUNCTIONS]|A 0 10 Day|[PATTERNS]|Day 0.7 1.3|" +
	"[TIMES]|Duration 24|Pattern Timestep 6|[PIPES]|a1 R A 1000 1 1|a2 T A 100 1 1"

func TestAutoPipesKeepATankFilledAtTheLeastCost(t *testing.T) {
	t.Parallel()
	holds := func(s solved) bool {
		return s.Findings.Count(explain.Error)+len(s.found("tank-empty"))+len(s.found("tank-not-refilled")) == 0
	}
	least := 1e9
	bores := []float64{50, 80, 100, 150, 200, 300}
	for _, main := range bores {
		for _, outlet := range bores {
			s := solve(t, townWithTank, set("pipes", "a1", "size", fmt.Sprint(main, " A")),
				set("pipes", "a2", "size", fmt.Sprint(outlet, " A")))
			if holds(s) {
				least = min(least, s.Network.Sizes.Cost())
			}
		}
	}
	s := solve(t, townWithTank)
	if !holds(s) {
		t.Fatalf("its own sizes give %+v", s.Findings)
	}
	s.near("the cost, against exhaustive search", s.Network.Sizes.Cost(), least)
	same(t, "a claim to be exact", s.Network.Sizes.Exact, false)

	again := solveFrom(t, s.d, s.Network.Sizes)
	same(t, "the next save's sizes", again.Network.Sizes, s.Network.Sizes)
	spent := func() float64 { return 1 }
	optimised, err := distribution.Optimise(t.Context(), s.d, s.Network.Sizes, sizing.Effort{Spent: spent, Workers: 1},
		func(distribution.Sizes) {})
	if err != nil || !holds(solveFrom(t, s.d, optimised)) {
		t.Errorf("an optimisation gives %+v: %v", optimised, err)
	}
}
