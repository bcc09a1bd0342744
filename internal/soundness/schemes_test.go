package soundness_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// supply is a way in which a random scheme gets its water.
type supply int

const (
	gravity supply = iota
	gravityAndTank
	serviceReservoir
	switchedPumpAndTank
	autoPumpAndTank
	autoPump
	supplies
)

func (s supply) String() string {
	return []string{
		"gravity", "gravity and a tank", "a service reservoir", "a switched pump and a tank", "an auto pump and a tank",
		"an auto pump",
	}[s]
}

// scheme is a grid of streets on levels from 100 to 112 m, with a supply at one corner and any tank at the other.
type scheme struct {
	*rand.Rand
	seed    uint64
	supply  supply
	changes []tables.Change
	// junctions are those of the streets, and meanLPS what they draw on the maximum day.
	junctions []string
	meanLPS   float64
	// zoned is true where a zone gives the demand, and typed where pipes have bores of their own.
	zoned, typed bool
	stepMin      int
	fire         *fire
}

func (s *scheme) String() string { return fmt.Sprintf("seed %d, with %v", s.seed, s.supply) }

func change(table, id string, fields ...any) tables.Change {
	c := tables.Change{Table: table, ID: id, Set: map[string]any{}}
	for pair := range slices.Chunk(fields, 2) {
		c.Set[pair[0].(string)] = pair[1]
	}
	return c
}

func edit(t *testing.T, d *design.Design, changes ...tables.Change) *design.Design {
	t.Helper()
	text, err := json.Marshal(changes)
	if err != nil {
		t.Fatal(err)
	}
	return calctest.Edit(t, d, string(text))
}

func (s *scheme) set(table, id string, fields ...any) {
	s.changes = append(s.changes, change(table, id, fields...))
}

func (s *scheme) between(low, high float64) float64 {
	return math.Round((low+(high-low)*s.Float64())*100) / 100
}

func (s *scheme) chance(p float64) bool { return s.Float64() < p }

func oneOf[T any](s *scheme, values ...T) T { return values[s.IntN(len(values))] }

func newScheme(seed uint64) *scheme {
	s := &scheme{Rand: rand.New(rand.NewPCG(seed, 13)), seed: seed, supply: supply(seed % uint64(supplies))}
	s.zoned, s.typed = s.supply == serviceReservoir || s.chance(0.3), s.chance(0.25)
	s.setCriteria()
	s.setTimes()
	s.layStreets()
	s.addDemand()
	s.addSupply()
	if s.supply == serviceReservoir || s.chance(0.5) {
		s.fire = &fire{oneOf(s, s.junctions...), s.between(5, 20), oneOf(s, 1.0, 2, 3)}
		s.set("nodes", s.fire.Node, "fire", true)
		s.set("criteria", "", "fire_flow_lps", s.fire.LPS, "fire_duration_h", s.fire.Hours)
	}
	return s
}

func (s *scheme) setCriteria() {
	s.set("criteria", "", "min_pressure_m", s.between(10, 20), "fire_min_pressure_m", 10, "min_diameter_mm", 50,
		"max_pressure_m", oneOf[any](s, nil, 70, 90), "max_velocity_ms", oneOf[any](s, nil, 1, 1.5, 2.5),
		"max_gradient_m_km", oneOf[any](s, nil, nil, 5, 15), "fire_max_velocity_ms", oneOf[any](s, nil, 3))
	s.set("sizing_rule", "", "split", s.chance(0.25))
}

func (s *scheme) setTimes() {
	s.stepMin = oneOf(s, 60, 60, 120, 180)
	s.set("options", "", "duration_h", oneOf(s, 24, 24, 48), "pattern_step_min", s.stepMin,
		"clock_start_h", oneOf(s, 0, 0, 6, 17), "report_step_min", oneOf(s, 60, 240))
	for _, name := range []string{"Homes", "Works"} {
		multipliers, sum := make([]float64, 24*60/s.stepMin), 0.0
		for i := range multipliers {
			multipliers[i] = s.between(0.3, 1.7)
			sum += multipliers[i]
		}
		for i := range multipliers {
			multipliers[i] = math.Round(100*multipliers[i]*float64(len(multipliers))/sum) / 100
		}
		s.set("patterns", name, "multipliers", multipliers)
	}
}

func (s *scheme) pipe(from, to string, length float64, bores ...int) {
	id := from + "-" + to
	s.set("pipes", id, "from", from, "to", to, "length_m", length)
	if s.typed {
		s.set("pipes", id, "size", fmt.Sprintf("PE100 %d PN10", oneOf(s, bores...)))
	}
}

func (s *scheme) layStreets() {
	rows, columns := 2+s.IntN(3), 2+s.IntN(3)
	name := func(row, column int) string { return fmt.Sprintf("J%d%d", row, column) }
	for row := range rows {
		for column := range columns {
			s.junctions = append(s.junctions, name(row, column))
			s.set("nodes", name(row, column), "elevation_m", s.between(100, 112))
			fromLeft := row == 0 || column > 0 && s.chance(0.5)
			if column > 0 && (fromLeft || s.chance(0.4)) {
				s.pipe(name(row, column-1), name(row, column), s.between(150, 600), 160, 200, 250)
			}
			if row > 0 && (!fromLeft || s.chance(0.4)) {
				s.pipe(name(row-1, column), name(row, column), s.between(150, 600), 160, 200, 250)
			}
		}
	}
}

func (s *scheme) addDemand() {
	if !s.zoned {
		for _, id := range s.junctions {
			lps := s.between(0.3, 3)
			s.meanLPS += lps
			s.set("nodes", id, "demand_lps", lps, "pattern", oneOf(s, "Homes", "Homes", "Works"))
		}
		return
	}
	people := math.Round(s.between(1000, 9000))
	s.meanLPS = people * 135 * 1.5 / 86400
	s.set("zones", "Town", "method", "typed", "population", people, "pattern", oneOf[any](s, nil, "Homes"),
		"supply_hours", oneOf(s, 24, 24, 12))
	for _, id := range s.junctions {
		s.set("nodes", id, "zone", "Town")
	}
}

func (s *scheme) addSupply() {
	first := s.junctions[0]
	s.set("nodes", "R", "kind", "reservoir", "elevation_m", s.between(90, 100))
	switch s.supply {
	case gravity, gravityAndTank, serviceReservoir:
		s.set("nodes", "R", "elevation_m", s.between(146, 158))
		s.pipe("R", first, s.between(300, 2000), 200, 250, 315)
	default:
		s.set("nodes", "Out", "elevation_m", 100)
		s.set("pumps", "U", "from", "R", "to", "Out")
		s.pipe("Out", first, s.between(100, 900), 200, 250, 315)
	}
	switch s.supply {
	case gravityAndTank, autoPumpAndTank:
		s.addTank()
	case switchedPumpAndTank:
		s.addTank()
		s.set("nodes", "R", "elevation_m", 98)
		s.set("curves", "H", "kind", "pump", "flows_lps", []float64{s.meanLPS * s.between(1.2, 2)},
			"heads_m", []float64{s.between(44, 52)})
		s.set("pumps", "U", "curve", "H")
		s.set("controls", "On", "link", "U", "status", "open", "trigger", "below", "node", "T", "level_m", 2)
		s.set("controls", "Off", "link", "U", "status", "closed", "trigger", "above", "node", "T", "level_m", 4.5)
	case serviceReservoir:
		s.addServiceReservoir()
	default:
	}
}

// addTank holds from 6 to 14 hours of the demand, and a little for a fire.
func (s *scheme) addTank() {
	const depth = 5
	volume := s.meanLPS*3.6*s.between(6, 14) + s.between(0, 200)
	s.set("nodes", "T", "kind", "tank", "elevation_m", s.between(134, 139), "initial_level_m", s.between(2.5, 4),
		"min_level_m", 0, "max_level_m", depth, "tank_diameter_m", math.Round(10*math.Sqrt(4*volume/depth/math.Pi))/10)
	s.pipe("T", s.junctions[len(s.junctions)-1], s.between(100, 600), 200, 250)
}

func (s *scheme) addServiceReservoir() {
	floor := s.between(140, 150)
	s.set("service_reservoirs", "Hill", "node", "R", "floor_level_m", floor, "top_level_m", floor+4,
		"inflow_from_h", oneOf(s, 4, 9.5, 22), "breakdown_hours", oneOf(s, 0, 4), "fire_hours", 3)
	s.set("zones", "Town", "reservoir", "Hill")
	s.set("routes", "Main", "kind", "gravity", "source_low_m", 190, "delivers_to", "Hill", "material", "PE100",
		"hours", oneOf(s, 8, 16, 24))
	s.set("stations", "Main/0", "ground_m", 184)
	s.set("stations", "Main/1500", "ground_m", floor-3)
}

func (s *scheme) design(t *testing.T) *design.Design {
	t.Helper()
	return edit(t, calctest.Design(t), s.changes...)
}
