package distribution_test

import (
	"fmt"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/hardycross"
)

func (s solved) handCheck(caseID string) (*distribution.HandCheck, error) {
	return distribution.HardyCross(s.d, &s.Network, caseID, func(node int) (x, y float64) {
		return float64(10 * (node + 1)), float64(node*node + 2)
	})
}

func TestTheSheetHasThePipesAsTheyAreLaid(t *testing.T) {
	t.Parallel()
	s := solve(t, "[RESERVOIRS]|R 40|[JUNCTIONS]|A 10 15|B 0 6|"+
		"[PIPES]|shut R B 9 100 130 0 Closed|old R A 1000 100 130 4|"+
		"a A B 800 1 1|back B R 9 100 130 0 CV|[VALVES]|V R B 100 TCV 1|[STATUS]|V Closed",
		set("sizing_rule", "", "split", true), set("pipes", "old", "may_parallel", true, "assumed_flow_lps", 8),
		set("settings", "", "units", "us"), set("cases", "half", "demand_factor", 0.5))
	check, err := s.handCheck("half")
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, p := range check.Pipes {
		names = append(names, p.ID)
	}
	same(t, "pipes", names, []string{"old", "a", "old, new", "a, second size"})
	same(t, "what each carries", check.Carries, []int{1, 2, 1, -1})
	same(t, "the old pipe", check.Pipes[0], hardycross.Pipe{
		ID: "old", From: 2, To: 0, Length: 1000, Diameter: 0.1, Roughness: 130, MinorLoss: 4,
		Assumed: design.Some(0.008),
	})
	same(t, "a junction", check.Nodes[0], hardycross.Node{ID: "A", Elevation: 10, Demand: 0.0075, X: 10, Y: 2})
	same(t, "the source", check.Nodes[2].Head, design.Some(40))
	joint := check.Nodes[3]
	same(t, "the joint", []any{joint.ID, joint.X, joint.Y}, []any{"a joint", 15.0, 2.5})
	s.near("both pipes from the source", 1000*(check.Flows[0]+check.Flows[2]), 10.5)
	s.near("the split pipe", 1000*check.Flows[3], 3)
}

func TestTheSheetRefusesWhatItHasNoTermFor(t *testing.T) {
	t.Parallel()
	for says, s := range map[string]solved{
		"has pump U and valve V.": solve(t,
			oneMain+"|[CURVES]|H 5 9|[PUMPS]|U R A HEAD H|[VALVES]|V R A 100 TCV 900"),
		"has leakage from p.":              solve(t, oneMain, set("pipes", "p", "leak_area_mm2", 0.1)),
		"leakage from p":                   solve(t, oneMain, set("pipes", "p", "leak_expansion_mm2", 0.01)),
		"has an emitter at A.":             solve(t, oneMain, set("nodes", "A", "emitter_lps", 0.1)),
		"has demand that follows pressure": solve(t, oneMain, set("options", "", "pressure_driven", true)),
		"B":                                solve(t, oneMain+"|q A B 9 100 130 0 Closed|[JUNCTIONS]|B 0 1"),
		"no balanced network":              solve(t, "[RESERVOIRS]|R 50|[JUNCTIONS]|H 0 10"+hunting),
		"There is no balanced":             solve(t, "[RESERVOIRS]|R 0|[JUNCTIONS]|A 0 10|[PUMPS]|U R A POWER 10"),
	} {
		_, err := s.handCheck("")
		calctest.Says(t, fmt.Sprint(err), says)
	}
	s := solve(t, oneMain, set("cases", "extra"))
	_, err := s.handCheck("unknown")
	calctest.Says(t, fmt.Sprint(err), "no balanced network")
	s.d = scheme(t, oneMain)
	_, err = s.handCheck("extra")
	calctest.Says(t, fmt.Sprint(err), "no longer yields the case extra")
}
