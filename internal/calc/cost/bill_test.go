package cost_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/cost"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
	"github.com/gradeline-water/gradeline/internal/calc/route"
	"github.com/gradeline-water/gradeline/internal/calc/storage"
	"github.com/gradeline-water/gradeline/internal/units"
)

// A scheme is a design with results that a test makes up, so that the bill is tried apart from the hydraulics.
type scheme struct {
	design.Design
	results cost.Scheme
	office  *design.Office
}

// emptyScheme has an office whose rates all differ. It allows nothing for fittings, contingency or isolating valves,
// and streets have no trench.
func emptyScheme() *scheme {
	s := &scheme{results: cost.Scheme{Network: &distribution.Result{}}}
	s.Settings = design.Settings{BaseYear: 2030, DiscountPercent: 8, EnergyPricePerKWh: 0.2}
	s.Criteria = design.Criteria{MainsPeriodYears: 30, PumpPeriodYears: 15}
	s.Options = design.Options{DemandMultiplier: 1, PumpEfficiencyPercent: 80}
	s.Catalogue.PipeSizes = []design.PipeSize{
		{ID: "Iron 100", NominalMM: 100, OutsideMM: 120}, {ID: "Iron 300", NominalMM: 300, OutsideMM: 330},
		{ID: "Clay 100", NominalMM: 100, OutsideMM: 120}, {ID: "Iron 80", NominalMM: 80, OutsideMM: 100},
	}
	s.office = &s.Catalogue.Office
	*s.office = design.Office{
		Currency: "KES", PumpPricePerKW: 500, PumpSetPrice: 2000, PipeUpkeepPercent: 0.5, PumpUpkeepPercent: 3,
		ValvePricePerMM: 5, ControlValvePricePerMM: 20, ReservoirPricePerM3: 150,
		ExcavationPricePerM3: 7, BeddingPricePerM3: 30, BackfillPricePerM3: 3,
		TrenchClearanceM: 0.25, TrenchMinWidthM: 0.7, BedM: 0.1, SurroundM: 0.3,
	}
	return s
}

func (s *scheme) addRoute(input design.Route, result route.Result) {
	s.Routes, s.results.Routes = append(s.Routes, input), append(s.results.Routes, result)
}

func (s *scheme) addReservoir(input design.ServiceReservoir, capacityM3 design.Opt) {
	s.Reservoirs = append(s.Reservoirs, input)
	s.results.Reservoirs = append(s.results.Reservoirs, storage.Result{CapacityM3: capacityM3})
}

func (s *scheme) price(t *testing.T) cost.Bill {
	t.Helper()
	results := s.results
	results.Routes = slices.Clone(results.Routes)
	bill := cost.Price(&s.Design, results)
	addsUp(t, bill)
	return bill
}

func expectLines(t *testing.T, bill cost.Bill, want ...string) {
	t.Helper()
	var got []string
	for _, item := range bill.Items {
		got = append(got, fmt.Sprintf("%s: %v at %v", units.SI.Word(item.Description), item.Quantity, item.Rate))
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

// pumpedScheme has a main of 20,000 and pumps of 12,000, half of them still to be chosen. With its valve,
// its reservoir and the allowances it comes to 52,500.
func pumpedScheme() *scheme {
	s := emptyScheme()
	s.office.FittingsPercent, s.office.ContingencyPercent = 12.5, 5
	station := &pump.Station{Duty: 1, Standby: 1, InSeries: 1, UnitPrice: 3000, YearlyKWh: 9000}
	s.addRoute(design.Route{ID: "Rising", DeliversTo: 99, DrawsFrom: 98}, route.Result{
		Kind: design.Pumped, Stages: []route.Stage{{Pumps: &pump.Selection{Chosen: station}}, {}},
		Items: []route.Item{
			{Description: "Valve", Quantity: 2, Measure: units.Count, Rate: 250},
			{Description: "Main", Quantity: 400.004, Measure: units.Length, Rate: 50},
			{Description: "Pump", Quantity: 2, Measure: units.Count, Rate: 3000},
			{Description: "Pumps to choose", Quantity: 12, Measure: units.Power, Rate: 500},
		},
	})
	s.addReservoir(design.ServiceReservoir{ID: "Tower"}, design.Some(100))
	s.addReservoir(design.ServiceReservoir{ID: "Old", Existing: true}, design.Some(900))
	return s
}

func TestABillGoesFromRoutesToStorageToContingency(t *testing.T) {
	bill := pumpedScheme().price(t)
	expectLines(t, bill, "Main: 400 at 50", "Fittings and specials, on the pipes above: 20000 at 0.125",
		"Valve: 2 at 250",
		"Pump: 2 at 3000", "Pumps to choose: 12 at 500", "Service reservoir Tower: 100 at 150",
		"Contingency on all the above: 50000 at 0.05")
	var parts []string
	for _, c := range bill.Components() {
		parts = append(parts, fmt.Sprint(c.Name, " ", len(c.Items), " ", c.Amount))
	}
	if !slices.Equal(parts, []string{"Route Rising 5 35000", "Storage 1 15000", "Contingency 1 2500"}) {
		t.Errorf("got components %q", parts)
	}
	if bill.Currency != "KES" || bill.Caveat() != "" || bill.HasPlaceholders() {
		t.Errorf("got %+v", bill)
	}
}

func TestEvenASmallAllowanceOnASmallItemIsBilled(t *testing.T) {
	s := emptyScheme()
	s.office.ContingencyPercent, s.office.FittingsPercent, s.office.PlaceholderRates = 0.5, 10, true
	s.addReservoir(design.ServiceReservoir{ID: "Jar"}, design.Some(0.8))
	s.addReservoir(design.ServiceReservoir{ID: "Empty"}, design.Some(0))
	s.addReservoir(design.ServiceReservoir{ID: "Unsized"}, design.Opt{})
	bill := s.price(t)
	expectLines(t, bill, "Service reservoir Jar: 0.8 at 150", "Contingency on all the above: 120 at 0.005")
	calctest.Says(t, bill.Caveat(), "leaves out service reservoir Unsized, which")
	if !bill.HasPlaceholders() {
		t.Error("the office's rates are not called placeholders")
	}
}

func TestItemsArePrintedSoThatTheirAmountsCanBeChecked(t *testing.T) {
	for _, c := range []struct {
		item   cost.Item
		system units.System
		want   string
	}{
		{cost.Item{Quantity: 3, Measure: units.Count, Rate: 1200}, units.SI, "3 no. at 1,200.00"},
		{cost.Item{Quantity: 12.5, Measure: units.Length, Rate: 8.125}, units.SI, "12.50 m at 8.125"},
		{cost.Item{Quantity: 900, Measure: units.Money, Rate: 0.1 / 3}, units.SI, "900.00 sum at 3.33333 %"},
		{cost.Item{Quantity: 822.28, Measure: units.Earthwork, Rate: 8}, units.USCustomary, "1,075.50 yd³ at 6.11644"},
	} {
		got := c.item.QuantityText(c.system) + " " + c.item.Unit(c.system) + " at " + c.item.RateText(c.system)
		if got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestTheBasisGivesTheOfficesMeasures(t *testing.T) {
	office := emptyScheme().office
	office.NetworkCoverM = 1.2
	without := cost.Basis(office, units.SI)
	calctest.Says(t, fmt.Sprint(without), "leaves 0.25 m at each side", "at least 0.70 m wide", "1.20 m of cover",
		"from 0.10 m below the pipe to 0.30 m above")
	office.ValveSpacingM = 1
	with := cost.Basis(office, units.SI)
	calctest.Says(t, fmt.Sprint(with), "valve for every 1.0 m")
	calctest.Near(t, "sentences on valves", float64(len(with)-len(without)), 1, 0)
}
