package distribution_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/tables"
)

var towns = flag.Int("towns", 1, "how many pumped towns of each kind are generated")

// town is a generated design whose pumps and pipes are all auto.
type town struct {
	*rand.Rand
	changes []tables.Change
	pipes   int
	people  float64
}

func (w *town) between(low, high float64) float64 {
	return math.Round(10*(low+(high-low)*w.Float64())) / 10
}

func (w *town) add(changes ...tables.Change) { w.changes = append(w.changes, changes...) }

func (w *town) pipe(from, to string, lengthM float64) {
	w.pipes++
	w.add(set("pipes", fmt.Sprint("P", w.pipes), "from", from, "to", to, "length_m", lengthM, "sizing", "auto"))
}

// streets lays a grid or a tree that rises by up to 15 m from a level. It returns its first and last junctions.
func (w *town) streets(name string, levelM float64) (first, last string) {
	side, looped, rise := 2+w.IntN(4), w.IntN(2) == 0, w.between(0, 12)
	at := func(row, column int) string { return fmt.Sprint(name, row, "_", column) }
	for row := range side {
		for column := range side {
			level := levelM + rise*float64(row+column)/float64(2*side-2) + w.between(0, 3)
			w.add(set("nodes", at(row, column), "elevation_m", level, "zone", "Z"))
			if column > 0 {
				w.pipe(at(row, column-1), at(row, column), w.between(150, 400))
			}
			if row > 0 && (column == 0 || looped && w.IntN(3) > 0) {
				w.pipe(at(row-1, column), at(row, column), w.between(150, 400))
			}
		}
	}
	if w.IntN(2) == 0 {
		w.add(fireAt(at(w.IntN(side), w.IntN(side)), w.between(8, 20)))
	}
	return at(0, 0), at(side-1, side-1)
}

// well pumps from a level through a main.
func (w *town) well(name string, levelM float64, to string) {
	w.add(set("nodes", name, "kind", "reservoir", "elevation_m", levelM),
		set("nodes", name+"-out", "elevation_m", 100), autoPump(name+"-pump", name, name+"-out"))
	w.pipe(name+"-out", to, w.between(200, 2500))
}

// tank stands some 25 m above the highest street, and holds a tenth to a half of a day's water, and a fire's.
func (w *town) tank() {
	const depthM, fireM3 = 4, 400
	volume := w.people*0.2*w.between(0.1, 0.5) + fireM3
	w.add(set("nodes", "T", "kind", "tank", "elevation_m", w.between(135, 145), "initial_level_m", 3,
		"min_level_m", 0, "max_level_m", depthM, "tank_diameter_m", math.Round(math.Sqrt(4*volume/depthM/math.Pi))))
}

var townKinds = map[string]func(w *town, first, last string){
	"to a tank through the streets": func(w *town, first, last string) {
		w.tank()
		w.well("W", w.between(70, 98), first)
		w.pipe("T", last, 300)
	},
	"a low lift through the streets": func(w *town, first, last string) {
		w.tank()
		w.well("W", w.between(100, 108), first)
		w.add(set("nodes", "T", "elevation_m", w.between(131, 135)), set("nodes", "W-out", "elevation_m", 95))
		w.pipe("T", last, 300)
	},
	"to a tank directly": func(w *town, first, _ string) {
		w.tank()
		w.well("W", w.between(70, 98), "T")
		w.pipe("T", first, 300)
	},
	"to consumers": func(w *town, first, _ string) { w.well("W", w.between(70, 98), first) },
	"with a booster": func(w *town, first, last string) {
		w.well("W", w.between(70, 98), first)
		upper, _ := w.streets("H", w.between(140, 155))
		w.add(set("nodes", "B", "elevation_m", 125), autoPump("booster", last, "B"))
		w.pipe("B", upper, w.between(300, 900))
	},
	"a booster to a tank": func(w *town, first, last string) {
		w.add(set("nodes", "R", "kind", "reservoir", "elevation_m", w.between(135, 145)))
		w.pipe("R", first, w.between(300, 2000))
		upper, _ := w.streets("H", 150)
		w.tank()
		w.add(set("nodes", "T", "elevation_m", 188), set("nodes", "B", "elevation_m", 120), autoPump("booster", last, "B"))
		w.pipe("B", "T", w.between(300, 1500))
		w.pipe("T", upper, 300)
	},
	"two wells and a tank": func(w *town, first, last string) {
		w.tank()
		w.well("W", w.between(70, 98), first)
		w.well("X", w.between(70, 98), []string{last, "T"}[w.IntN(2)])
		w.pipe("T", last, 300)
	},
	"two wells and consumers": func(w *town, first, last string) {
		w.well("W", w.between(70, 98), first)
		w.well("X", w.between(70, 98), last)
	},
}

func pumpedTown(t *testing.T, kind string, seed int) *design.Design {
	w := &town{Rand: rand.New(rand.NewPCG(uint64(seed), uint64(len(kind))))}
	w.people = math.Round(1500 * math.Pow(20, w.Float64()))
	materials := [][]string{{"PE100"}, {"PVC-U", "Ductile iron"}}[w.IntN(2)]
	w.add(set("zones", "Z", "method", "typed", "population", w.people, "sharing", "length"),
		set("criteria", "", "min_pressure_m", 12, "max_pressure_m", 90, "max_velocity_ms", w.between(1.5, 2.5),
			"fire_min_pressure_m", 10, "fire_max_velocity_ms", 3, "min_diameter_mm", 50),
		set("settings", "", "network_materials", materials), set("sizing_rule", "", "split", w.IntN(2) == 0),
		set("options", "", "duration_h", []int{0, 0, 48}[w.IntN(3)]))
	first, last := w.streets("J", 100)
	townKinds[kind](w, first, last)
	return edit(t, calctest.Design(t), w.changes...)
}

func TestATownOfAutoPumpsAndAutoPipesPassesAndStaysAsItIs(t *testing.T) {
	t.Parallel()
	for kind := range townKinds {
		for seed := range *towns {
			t.Run(fmt.Sprint(kind, "/", seed), func(t *testing.T) {
				s := solveFrom(t, pumpedTown(t, kind, seed), distribution.Sizes{})
				same(t, "the errors", errorsOf(s.Findings), []string(nil))
				s.wantFound("tank-empty")
				s.wantFound("tank-not-refilled")
				again := solveFrom(t, s.d, s.Network.Sizes)
				same(t, "the sizes when it is saved again", again.Network.Sizes, s.Network.Sizes)
				same(t, "the pumps when it is saved again", again.Network.Pumps, s.Network.Pumps)
			})
		}
	}
}
