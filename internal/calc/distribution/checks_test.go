package distribution_test

import (
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// oneMain carries 10 L/s at 1.273 m/s, and loses 19.06 m in a kilometre.
const oneMain = "[RESERVOIRS]|R 60|[JUNCTIONS]|A 10 10|[PIPES]|p R A 500 100 130"

func TestEachLimitIsHeldOnBothSides(t *testing.T) {
	t.Parallel()
	pressure, speed, gradient := 50-loss(500, 100, 10), velocity(100, 10), loss(1000, 100, 10)
	newPipe := set("pipes", "p", "sizing", "chosen", "size", "100 A")
	for _, c := range []struct {
		rule, element, table, id, field string
		severity                        explain.Severity
		value, past                     float64
		says                            string
	}{
		{"low-pressure", "A", "criteria", "", "min_pressure_m", explain.Error, pressure, 1,
			"Node A has 40.5 m, below the least of 41.5 m"},
		{"low-pressure", "A", "nodes", "A", "min_pressure_m", explain.Error, pressure, 1, "least of 41.5 m"},
		{"high-pressure", "A", "criteria", "", "max_pressure_m", explain.Error, pressure, -1,
			"Node A has 40.5 m, above the greatest of 39.5 m"},
		{"high-pressure", "A", "nodes", "A", "max_pressure_m", explain.Error, pressure, -1, "greatest of 39.5 m"},
		{"high-velocity", "p", "criteria", "", "max_velocity_ms", explain.Error, speed, -1,
			"Pipe p runs at 1.27 m/s, above the greatest of 0.27 m/s"},
		{"steep-gradient", "p", "criteria", "", "max_gradient_m_km", explain.Error, gradient, -1,
			"Pipe p loses 19.06 m/km, above the greatest of 18.06 m/km"},
		{"small-bore", "p", "criteria", "", "min_diameter_mm", explain.Warning, 100, 1,
			"Pipe p has a bore of 100.0 mm, below the smallest of 101.0 mm"},
	} {
		t.Run(c.table+" "+c.field, func(t *testing.T) {
			limited := func(by float64) solved {
				return solve(t, oneMain, newPipe, set(c.table, c.id, c.field, c.value+by*c.past))
			}
			s := limited(1)
			s.against(s.finding(c.severity, c.rule, c.element, c.says), c.value, c.value+c.past)
			limited(0.006).finding(c.severity, c.rule, c.element)
			limited(-0.002).wantFound(c.rule)
		})
	}
}

func TestAValueThatIsOnItsLimitPasses(t *testing.T) {
	t.Parallel()
	s := solve(t, "[RESERVOIRS]|R 24|[JUNCTIONS]|A 10 0|[PIPES]|p R A 500 100 130",
		set("pipes", "p", "sizing", "chosen", "size", "100 A"),
		set("criteria", "", "max_pressure_m", 14, "min_diameter_mm", 100))
	same(t, "errors and warnings", s.Summary.Errors+s.Summary.Warnings, 0)
}

func TestAnExistingPipeIsOnlyWarnedOf(t *testing.T) {
	t.Parallel()
	s := solve(t, oneMain,
		set("criteria", "", "max_velocity_ms", 1, "max_gradient_m_km", 5, "min_diameter_mm", 150))
	same(t, "case", s.finding(explain.Warning, "high-velocity", "p").Case, "base")
	same(t, "case", s.finding(explain.Warning, "steep-gradient", "p").Case, "base")
	s.wantFound("small-bore")
}

func TestSlowNewPipesAreListedTogether(t *testing.T) {
	t.Parallel()
	const tree = "[RESERVOIRS]|R 50|[JUNCTIONS]|A 0 1|B 0 0.2|C 0 0.1|D 0 0|" +
		"[PIPES]|a1 R A 9 1 1|a2 A B 9 1 1|a3 A C 9 1 1|old A D 9 100 130"
	s := solve(t, tree, set("criteria", "", "min_velocity_ms", 0.6))
	f := s.finding(explain.Warning, "low-velocity", "", "below 0.60 m/s in 2 new pipes: a2 and a3.")
	s.against(f, 2, 0)
	same(t, "case", f.Case, "base")
	solve(t, tree, set("criteria", "", "min_velocity_ms", 0.06)).finding(explain.Warning, "low-velocity", "", ": a3.")
	solve(t, tree).wantFound("low-velocity")
}

// The link's mean gradient is 28 m/km, but its length of 80 mm loses twice that.
func TestASplitPipeIsHeldToItsSteeperPart(t *testing.T) {
	t.Parallel()
	d := scheme(t, "[RESERVOIRS]|R 42|[JUNCTIONS]|A 0 10|[PIPES]|a R A 1000 1 1", set("sizing_rule", "", "split", true))
	split := solveFrom(t, d, distribution.Sizes{})
	split.wantSize("a", "100 A + 80 A")
	narrowM := (28 - loss(1000, 100, 10)) / (loss(1, 80, 10) - loss(1, 100, 10))
	calctest.Near(t, "the narrow length", split.sized("a").Segments[1].LengthM, narrowM, 0.2)
	split.near("the whole length", split.sized("a").Segments[0].LengthM+split.sized("a").Segments[1].LengthM, 1000)

	// Sizes that claim to answer the stricter problem are taken as they are.
	strict := edit(t, d, set("criteria", "", "max_gradient_m_km", 40))
	kept := split.Network.Sizes
	kept.Fingerprint = calctest.Run(t, strict).Network.Sizes.Fingerprint
	s := solveFrom(t, strict, kept)
	s.against(s.finding(explain.Error, "steep-gradient", "a"), loss(1000, 80, 10), 40)
}

func TestAFaultIsReportedOnceButEachUnbalancedCaseIs(t *testing.T) {
	t.Parallel()
	s := solve(t, oneMain+"|q A B 9 100 130 0 Closed|[JUNCTIONS]|B 0 1", set("cases", "again"))
	s.wantFound("cut-off", "B in base")
	s.wantFound("low-pressure")

	s = solve(t, "[RESERVOIRS]|R 50|[JUNCTIONS]|H 0 1"+hunting, set("cases", "heat", "demand_factor", 10))
	same(t, "balanced", []bool{s.state("base").Converged, s.state("heat").Converged}, []bool{true, false})
	s.wantFound("cycling", "wide in heat")
}

func TestAPipeOfNoKnownRatingIsWarnedOf(t *testing.T) {
	t.Parallel()
	s := solve(t, "[RESERVOIRS]|R 60|[JUNCTIONS]|A 0 1|[PIPES]|a R A 9 1 1",
		set("pipes", "a", "material", "Galvanised steel"))
	s.wantSize("a", "100 unrated")
	s.finding(explain.Warning, "class-unknown", "a", "Pipe a must hold 60.0 m", "no rating for 100 unrated")
	s.wantFound("class-too-weak")
}

func TestWhatNoSizesCanMeetIsExplainedFirst(t *testing.T) {
	t.Parallel()
	const hill = "[RESERVOIRS]|R 40|[JUNCTIONS]|A 10 0|Hill 20 10|Top 21 0|" +
		"[PIPES]|a R A 1 1 1|old A Hill 1000 100 130|up Hill Top 9 100 130"
	s := solve(t, hill, set("cases", "calm", "demand_factor", 0.1), set("cases", "heat", "demand_factor", 1.2))
	s.wantFound("not-feasible", "Top in base", "Top in heat")
	rules := []string{s.Findings[0].Rule, s.Findings[1].Rule, s.Findings[2].Rule}
	same(t, "the order", rules, []string{"not-feasible", "not-feasible", "low-pressure"})
	s.wantFound("low-pressure", "Hill in base", "Hill in heat", "Top in base", "Top in heat")

	// Where larger pipes would do, the low pressure needs no explaining.
	kept := solve(t, oneAuto)
	kept.Network.Sizes.Pipes[kept.d.Pipes[0].Key].Segments[0] = design.Segment{Size: "50 A", BoreMM: 50}
	s = solveFrom(t, kept.d, kept.Network.Sizes)
	s.wantFound("low-pressure", "A in base")
	s.wantFound("not-feasible")

	s = solve(t, hill)
	f := s.finding(explain.Error, "not-feasible", "Top", `"Demands as typed"`, "at Top and Hill, by up to 14.1 m",
		"need 14.10 m more")
	s.against(f, 21+14+loss(1000, 100, 10)-40, 0)

	s = solve(t, "[RESERVOIRS]|R 40|[JUNCTIONS]|A 0 0|B 0 1|[PIPES]|a R A 9 1 1|[VALVES]|V A B 100 PRV 9")
	s.against(s.finding(explain.Error, "not-feasible", "B", "would not mend it"), 5, 0)
}

func TestACaseIsNotCalledInfeasibleWithoutProof(t *testing.T) {
	t.Parallel()
	// The smallest pipe to the low reservoir still drains A, though A lies well below the high one.
	s := solve(t, "[RESERVOIRS]|R 60|S 0|[JUNCTIONS]|A 30 0|[PIPES]|old R A 5000 50 130|a A S 9 1 1")
	s.wantFound("not-feasible")
	s.finding(explain.Error, "no-sizes-found", "A", "No sizes were found", "not ruled out")
}
