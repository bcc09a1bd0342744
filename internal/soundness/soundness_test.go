package soundness_test

import (
	"flag"
	"maps"
	"slices"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/tables"
)

var (
	firstSeed = flag.Uint64("first", 0, "the seed of the first random scheme")
	schemes   = flag.Uint64("schemes", 36, "how many random schemes to try")
)

// passing is a random scheme that passes, and what EPANET finds in its run over time.
type passing struct {
	*scheme
	design  *design.Design
	results *calc.Results
	run     extremes
}

func TestRandomSchemes(t *testing.T) {
	t.Parallel()
	all := passingSchemes(t)
	t.Run("what passes holds in EPANET", func(t *testing.T) { holdInEPANET(t, all) })
	t.Run("what is spoilt does not pass", func(t *testing.T) { spoil(t, all) })
}

func passingSchemes(t *testing.T) (all []*passing) {
	var models []model
	passed := map[supply]int{}
	for seed := *firstSeed; seed < *firstSeed+*schemes; seed++ {
		s := newScheme(seed)
		d := s.design(t)
		r := calctest.Run(t, d)
		if f := firstAgainst(r); f != nil {
			t.Logf("%v, typed sizes %v, does not pass: %s: %s", s, s.typed, f.ID(), f.Message)
			continue
		}
		passed[s.supply]++
		all = append(all, &passing{scheme: s, design: d, results: r})
		models = append(models, export(t, r.Network.WholeModel(d, r.Zones)))
	}
	// A program that passed nothing would meet both properties.
	t.Logf("%d of %d pass: %v", len(all), *schemes, passed)
	if uint64(len(all)) < *schemes/2 || len(passed) < int(min(*schemes, uint64(supplies))) {
		t.Errorf("too few schemes pass")
	}
	for i, run := range runEPANET(t, models...) {
		all[i].run = run
	}
	return all
}

func holdInEPANET(t *testing.T, all []*passing) {
	type check struct {
		*passing
		what string
	}
	var fires []check
	var models []model
	for _, p := range all {
		d, r := p.design, p.results
		for _, breach := range p.run.breaches(d, r, inService(&d.Criteria)) {
			t.Errorf("%v passes, but in its run %s", p, breach)
		}
		if p.fire == nil {
			continue
		}
		steady, err := r.Network.SteadyCase(d, r.Zones, r.Network.Case("fire-"+p.fire.Node))
		if err != nil {
			t.Fatal(err)
		}
		fires, models = append(fires, check{p, "its fire case"}), append(models, export(t, steady))
		// A zone draws its maximum day in a fire, which the whole model does not have.
		if !p.zoned {
			whole := export(t, r.Network.WholeModel(d, r.Zones))
			whole.Fire = p.fire
			fires, models = append(fires, check{p, "a fire at its peak"}), append(models, whole)
		}
	}
	for i, run := range runEPANET(t, models...) {
		c := fires[i]
		for _, breach := range run.breaches(c.design, c.results, inFire(&c.design.Criteria)) {
			t.Errorf("%v passes, but in %s %s", c.passing, c.what, breach)
		}
	}
}

// spoiler gives changes that must break a scheme, or none where it does not apply.
type spoiler func(p *passing) []tables.Change

var spoilers = map[string]spoiler{
	"a least pressure just above what EPANET finds": func(p *passing) []tables.Change {
		node := oneOf(p.scheme, p.junctions...)
		return p.asBuilt(change("nodes", node, "min_pressure_m", p.run.Least[node]+0.1))
	},
	"a greatest pressure just below it": func(p *passing) []tables.Change {
		node := oneOf(p.scheme, p.junctions...)
		return p.asBuilt(change("nodes", node, "max_pressure_m", p.run.Greatest[node]-0.1))
	},
	"a greatest velocity just below it": func(p *passing) []tables.Change {
		return p.asBuilt(change("criteria", "", "max_velocity_ms", 0.98*greatestOf(p.run.Velocity)))
	},
	"a greatest gradient just below it": func(p *passing) []tables.Change {
		return p.asBuilt(change("criteria", "", "max_gradient_m_km", 0.96*greatestOf(p.run.Gradient)))
	},
	"a junction shut off for ten minutes between two reports": func(p *passing) (changes []tables.Change) {
		node := design.Find(p.design.Nodes, func(n *design.Node) bool { return n.ID == p.junctions[1] })
		for _, pipe := range p.design.Pipes {
			if pipe.From == node.Key || pipe.To == node.Key {
				changes = append(changes, at(10.25, pipe.ID, "closed"), at(10.4, pipe.ID, "open"))
			}
		}
		// A zone may be on an intermittent supply.
		return append(changes, change("demands", node.ID+"/9", "demand_lps", 0.1))
	},
	"a junction above the source": func(p *passing) []tables.Change {
		if len(p.design.Pumps) > 0 {
			return nil
		}
		return []tables.Change{change("nodes", oneOf(p.scheme, p.junctions...), "elevation_m", 160)}
	},
	"a fire that outlasts the tank": func(p *passing) []tables.Change {
		// The pump gives at most twice its design flow, and the tank holds under 2,500 m³.
		if p.supply != switchedPumpAndTank {
			return nil
		}
		return []tables.Change{
			change("nodes", p.junctions[0], "fire", true, "fire_flow_lps", 4*p.meanLPS+10),
			change("criteria", "", "fire_duration_h", 72),
		}
	},
	"a pump that is never started again": func(p *passing) []tables.Change {
		if p.supply != switchedPumpAndTank {
			return nil
		}
		return []tables.Change{change("controls", "On", "status", "closed"), at(1, "U", "closed"),
			change("options", "", "duration_h", 96)}
	},
	"a village left out of the main": withMain(change("zones", "Village", "method", "typed", "population", 500)),
	"a main that brings too little":  withMain(change("routes", "Main", "flow_lps", 1, "hours", 8)),
	"a reservoir that holds nothing": withMain(change("service_reservoirs", "Hill", "capacity_m3", 1)),
	"a reservoir under the ground":   withMain(change("stations", "Main/1500", "ground_m", 180)),
}

func at(hours float64, link, status string) tables.Change {
	return change("controls", link+" "+status, "link", link, "status", status, "trigger", "time", "hours", hours)
}

func withMain(c tables.Change) spoiler {
	return func(p *passing) []tables.Change {
		if p.supply != serviceReservoir {
			return nil
		}
		return []tables.Change{c}
	}
}

func greatestOf(values map[string]float64) float64 {
	return slices.Max(slices.Collect(maps.Values(values)))
}

// asBuilt fixes every size as it was chosen, so that the program cannot mend a change. It gives nothing for a scheme
// that has a split pipe or an auto pump, which cannot be typed.
func (p *passing) asBuilt(spoilt tables.Change) (changes []tables.Change) {
	for _, pipe := range p.design.Pipes {
		segments := p.results.Network.Sizes.Pipes[pipe.Key].Segments
		if len(segments) > 1 || len(p.results.Network.Pumps) > 0 {
			return nil
		}
		changes = append(changes, change("pipes", pipe.ID, "sizing", "chosen", "size", segments[0].Size))
	}
	return append(changes, spoilt)
}

// spoil takes each way in turn, and tries it on a few of the schemes that it applies to.
func spoil(t *testing.T, all []*passing) {
	for n, way := range slices.Sorted(maps.Keys(spoilers)) {
		tried := 0
		for i := 0; i < len(all) && tried < max(len(all)/8, 2); i++ {
			p := all[(5*n+i)%len(all)]
			changes := spoilers[way](p)
			if changes == nil {
				continue
			}
			tried++
			if passes(calctest.RunFrom(t, edit(t, p.design, changes...), p.results.Network.Sizes)) {
				t.Errorf("%v still passes with %s", p, way)
			}
		}
		if tried == 0 {
			t.Errorf("no scheme was spoilt with %s", way)
		}
	}
}
