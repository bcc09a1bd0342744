package distribution_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/sizing"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// pumpedScheme has the shipped pumps on offer, and pipes of some bores and prices, with a C of 130.
func pumpedScheme(t *testing.T, text string, boresAndPrices [][2]float64, changes ...tables.Change) *design.Design {
	d, standard := scheme(t, text, changes...), calctest.Design(t).Catalogue
	c := &d.Catalogue
	c.PumpModels, c.PumpPoints, c.PipeSizes = standard.PumpModels, standard.PumpPoints, nil
	for _, size := range boresAndPrices {
		c.PipeSizes = append(c.PipeSizes, design.PipeSize{
			ID: fmt.Sprint(size[0]), Material: c.Material("PE100").Key, NominalMM: size[0], OutsideMM: size[0],
			RatingM: design.Some(400), PricePerM: size[1],
		})
	}
	return d
}

var fiveSizes = [][2]float64{{150, 42}, {200, 58}, {250, 78}, {300, 101}, {350, 130}}

// For 50 L/s along 4,000 m against 45 m, 16 h a day, at 0.12 a kWh over 25 years at 8 %, the present costs with an
// efficiency of 0.70 are 777,375 in 200 mm, 664,801 in 250 mm and 699,126 in 300 mm. Dearer energy buys more pipe.
func TestARisingMainInANetworkGetsItsEconomicDiameter(t *testing.T) {
	t.Parallel()
	for price, want := range map[float64]string{0.12: "250", 0.01: "200", 0.4: "300"} {
		d := pumpedScheme(t, "[RESERVOIRS]|R 0|T 45|[JUNCTIONS]|Out -20 0|[PIPES]|a Out T 4000 1 1", fiveSizes,
			autoPump("U", "R", "Out", "duty_flow_lps", 50, "hours", 16, "standby_pumps", 0),
			set("pipes", "a", "hazen_c", 130), set("criteria", "", "mains_period_years", 25, "pump_period_years", 25),
			set("settings", "", "energy_price_per_kwh", price, "discount_percent", 8))
		s := solveFrom(t, d, distribution.Sizes{})
		s.wantSize("a", want)
		same(t, "the errors", errorsOf(s.Findings), []string(nil))
	}
}

// With its pipes chosen, a design gets the cheapest pump of the whole catalogue, so trying every size tries everything.
func TestPumpAndPipesCostWhatExhaustiveSearchFinds(t *testing.T) {
	t.Parallel()
	const pipes = "[RESERVOIRS]|R 0|[JUNCTIONS]|Out 0 0|A 20 25|[PIPES]|a1 Out A 1500 1 1|a2 A B 1200 1 1|"
	for _, end := range []string{"[JUNCTIONS]|B 30 20", "[TANKS]|B 50 2 0 3 20 0"} {
		d := pumpedScheme(t, pipes+end, fiveSizes[:4], autoPump("U", "R", "Out"))
		least := math.Inf(1)
		for i := range 16 {
			chosen := *d
			chosen.Pipes = []design.Pipe{d.Pipes[0], d.Pipes[1]}
			for k, size := range []int{i / 4, i % 4} {
				chosen.Pipes[k].Sizing, chosen.Pipes[k].Size = design.Chosen, d.Catalogue.PipeSizes[size].ID
			}
			if r := calctest.Run(t, &chosen); r.Summary.Errors == 0 {
				least = min(least, r.Network.WholeLifeCost(d))
			}
		}
		r := calctest.Run(t, d)
		same(t, "the errors", errorsOf(r.Findings), []string(nil))
		calctest.Near(t, "the whole-life cost", r.Network.WholeLifeCost(d), least, 0.01*least)
	}
}

func TestABoosterIsChosenWithThePipeBesideItsMain(t *testing.T) {
	t.Parallel()
	// The old main alone would lose 1,656 m. With 150 mm beside it, it loses 16.3 m, and In can spare 16.
	s := solveFrom(t, pumpedScheme(t, "[RESERVOIRS]|R 40|[JUNCTIONS]|In 10 0|Out 10 0|A 60 20|"+
		"[PIPES]|old R In 2000 60 130|up Out A 300 200 130", fiveSizes,
		set("pipes", "old", "may_parallel", true), autoPump("U", "In", "Out")), distribution.Sizes{})
	s.wantSize("old", "200")
	same(t, "the errors", errorsOf(s.Findings), []string(nil))
}

// The tank holds 63 m³, and the first 12 hours draw 10 L/s more than the mean: 432 m³.
func TestAPumpIsLargeEnoughForItsTankNotToRunDry(t *testing.T) {
	t.Parallel()
	s := solveFrom(t, pumpedScheme(t, "[RESERVOIRS]|R 0|[TANKS]|T 50 2 0 3 6.3 0|[JUNCTIONS]|Out 0 0|A 10 20 Day|"+
		"[PIPES]|a1 Out T 900 1 1|a2 T A 500 1 1|[PATTERNS]|Day 1.5 0.5|[TIMES]|Duration 48|Pattern Timestep 12", fiveSizes,
		autoPump("U", "R", "Out", "hours", 24)), distribution.Sizes{})
	s.wantFound("tank-empty")
	same(t, "the errors", errorsOf(s.Findings), []string(nil))
	if least, flow := 30-63/(12*3.6), s.Network.Station(0).FlowLPS(); flow < 0.95*least || flow > 1.3*least {
		t.Errorf("the pump gives %v L/s, and the tank needs %v", flow, least)
	}
}

func TestSmallEditsAndOptimisingKeepThePumps(t *testing.T) {
	t.Parallel()
	first := solveFrom(t, pumpedTown(t, "to a tank through the streets", 0), distribution.Sizes{})
	sizes := first.Network.Sizes
	for _, change := range []tables.Change{
		set("nodes", "J0_0", "id", "Renamed"), set("settings", "", "energy_price_per_kwh", 0.121),
	} {
		edited := solveFrom(t, edit(t, first.d, change), sizes)
		same(t, "the pumps", edited.Network.Sizes.Pumps, sizes.Pumps)
		same(t, "the pipes resized", edited.Summary.Resized, 0)
	}

	readings := 0.0
	effort := sizing.Effort{Workers: 1, Spent: func() float64 { readings++; return readings / 100 }}
	optimised, err := distribution.Optimise(t.Context(), first.d, sizes, effort, func(distribution.Sizes) {})
	if err != nil {
		t.Fatal(err)
	}
	saved := solveFrom(t, first.d, optimised)
	same(t, "the pumps", saved.Network.Sizes.Pumps, sizes.Pumps)
	same(t, "the pipes", saved.Network.Sizes.Pipes, optimised.Pipes)
	same(t, "the errors", errorsOf(saved.Findings), []string(nil))
}
