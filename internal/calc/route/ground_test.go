package route_test

import (
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

func TestAReservoirMustStandNearTheGroundAtItsRoutes(t *testing.T) {
	for _, c := range []struct {
		floorM float64
		says   string
	}{{31.1, ""}, {46, ""}, {80, ""}, {109.9, ""}, {30.9, "15.10 m below"}, {110.1, "60.10 m above"}} {
		for _, end := range []string{"start", "end"} {
			d, main := plain(design.Pumped, 50, 50, 400, 50, 50)
			if key := reservoir(d, c.floorM, c.floorM+4); end == "end" {
				main.DeliversTo, main.DeliveryLevelM = key, design.Opt{}
			} else {
				main.DrawsFrom, main.SourceLowM = key, design.Opt{}
			}
			another(d, 4, "Beside", func(*design.Route) {})
			found := design.Where(designed(t, d).findings, func(f *explain.Finding) bool {
				return f.Rule == "reservoir-off-ground" && f.Element == "S" && f.Severity == explain.Error
			})
			if c.says == "" {
				equal(t, "findings", len(found), 0)
			} else if equal(t, "findings", len(found), 1); len(found) > 0 {
				calctest.Says(t, found[0].Message, c.says, "the "+end+" of route R")
			}
		}
	}
}

func TestAReservoirMayLieAsDeepAsATunnelThatReachesIt(t *testing.T) {
	d, main := plain(design.Gravity, 100, 60, 400, 98, 150)
	main.DeliversTo, main.DeliveryLevelM = reservoir(d, 56, 60), design.Opt{}
	d.Stations[1].PipeM = some(55)
	designed(t, d).lacks("reservoir-off-ground")
}

func TestTypedLevelsFarFromTheGroundAreDoubted(t *testing.T) {
	for _, c := range []struct {
		kind             design.RouteKind
		source, delivery float64
		pump             design.Opt
		rule, says       string
	}{
		{kind: design.Gravity, source: 1079, delivery: 886},
		{kind: design.Gravity, source: 1081, delivery: 900, rule: "source-off-ground", says: "81.00 m above"},
		{kind: design.Gravity, source: 1000, delivery: 884, rule: "delivery-off-ground", says: "16.00 m below"},
		{kind: design.Pumped, source: 951, delivery: 979},
		{kind: design.Pumped, source: 1000, delivery: 981, rule: "delivery-off-ground", says: "81.00 m above"},
		{kind: design.Pumped, source: 949, delivery: 900, rule: "source-off-ground", says: "If it is a borehole"},
		{kind: design.Pumped, source: 800, delivery: 900, pump: some(795)},
		{kind: design.Pumped, source: 0, delivery: 900, pump: some(-5), rule: "source-off-ground", says: "below"},
	} {
		d, main := plain(c.kind, c.source, c.delivery, 400, 1000, 900)
		main.PumpLevelM = c.pump
		if o := designed(t, d); c.rule == "" {
			o.lacks("source-off-ground", "delivery-off-ground")
		} else {
			equal(t, "kind", o.warns(c.rule, c.says).Kind, explain.Doubt)
		}
	}
}
