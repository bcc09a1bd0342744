package storage_test

import (
	"slices"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/storage"
)

const tower, hill, source design.Key = 1, 2, 10

func zone(key design.Key, id string, reservoir design.Key, people float64) design.Zone {
	return design.Zone{
		Row: design.Row{Key: key}, ID: id, Method: design.TypedPeople, Population: design.Some(people),
		Sharing: design.ByPopulation, Reservoir: reservoir,
	}
}

// town has a reservoir 4 m deep for 16,000 people, who use 1,600 m³ on an average day and 2,400 m³ at most.
func town() *design.Design {
	d := &design.Design{
		Settings: design.Settings{BaseYear: 2030},
		Criteria: design.Criteria{
			LPCD: 100, MaxDayFactor: 1.5, PeakHourFactor: design.Some(3), SupplyHours: 24,
			FireFormula: design.FireTyped, FireFlowLPS: 25, MainsPeriodYears: 30, PumpPeriodYears: 15,
		},
		Zones: []design.Zone{zone(hill, "Hill", tower, 16000)},
	}
	d.Options.DemandMultiplier, d.Options.PatternStepMin = 1, 60
	d.Reservoirs = []design.ServiceReservoir{
		{Row: design.Row{Key: tower}, ID: "Tower", FloorLevelM: 50, TopLevelM: 54, FireHours: 2, BreakdownHours: 6},
	}
	return d
}

// street has the town's reservoir feed a row of junctions with typed demands. Their keys follow the source's.
func street(demandsLPS ...float64) *design.Design {
	d := town()
	d.Zones, d.Reservoirs[0].Node = nil, source
	d.Nodes = []design.Node{{Row: design.Row{Key: source}, Kind: design.Reservoir}}
	for i, lps := range demandsLPS {
		key := source + 1 + design.Key(i)
		d.Nodes = append(d.Nodes, design.Node{
			Row: design.Row{Key: key}, Kind: design.Junction, DemandLPS: lps, Population: design.Some(1),
		})
		d.Pipes = append(d.Pipes, design.Pipe{Link: design.Link{From: key - 1, To: key}})
	}
	return d
}

// An outcome is what comes of a design's first reservoir.
type outcome struct {
	storage.Result
	load             storage.Load
	findings         explain.Findings
	zonesM3, typedM3 float64
}

func calculate(t *testing.T, d *design.Design, network distribution.Result, transfers ...storage.Transfer) (o outcome) {
	t.Helper()
	zones := demand.Zones(d, &explain.Findings{})
	shares := demand.Share(d, zones, &explain.Findings{})
	loads := storage.Loads(d, zones, shares, &o.findings)
	o.load, o.Result = loads[0], storage.WithFloors(d, storage.Design(d, loads, transfers, &o.findings), &network)[0]
	o.zonesM3, o.typedM3 = storage.Consumption(d, zones, shares)
	calctest.Recalculate(t, o.Working)
	return o
}

func supplied(t *testing.T, d *design.Design, transfers ...storage.Transfer) outcome {
	t.Helper()
	return calculate(t, d, distribution.Result{}, transfers...)
}

// only returns the one finding, which must be about the reservoir.
func (o outcome) only(t *testing.T, severity explain.Severity, rule string) explain.Finding {
	t.Helper()
	about := explain.Subject{Table: "service_reservoirs", Key: tower, Element: "Tower"}
	if len(o.findings) != 1 || o.findings[0].Rule != rule || o.findings[0].Severity != severity ||
		o.findings[0].Subject != about {
		t.Fatalf("got %+v, want %s", o.findings, rule)
	}
	return o.findings[0]
}

func (o outcome) passes(t *testing.T) {
	t.Helper()
	if len(o.findings) > 0 {
		t.Errorf("got %+v", o.findings)
	}
}

func expectDemand(t *testing.T, got storage.Demand, mainsAndPumps ...float64) {
	t.Helper()
	days := []float64{got.Mains.MaxDay, got.Mains.Average, got.Pumps.MaxDay, got.Pumps.Average}
	expectSeries(t, "demand", days, mainsAndPumps...)
}

func TestAReservoirCarriesItsOwnZonesInBothDesignYears(t *testing.T) {
	d := town()
	// The second zone has 5,000 people in 2045 and 6,500 in 2060.
	d.Zones = append(d.Zones, zone(3, "Vale", tower, 0), zone(4, "Other", 0, 1000))
	d.Zones[1].Method = design.Arithmetic
	d.Censuses = []design.Census{{Zone: 3, Year: 2005, Population: 1000}, {Zone: 3, Year: 2015, Population: 2000}}
	o := supplied(t, d)
	expectDemand(t, o.load.Demand, 3375, 2250, 3150, 2100)
	calctest.Near(t, "one fire of 25 L/s", o.FireM3.Value, 180, 1e-9)
	calctest.Near(t, "all that zones consume", o.zonesM3, 2200, 1e-9)
	calctest.Near(t, "peak", calctest.Step(t, o.Working, "Peak over").Value.Value, 3/1.5, 1e-9)
	expectDemand(t, storage.Steady(100).Plus(-2, storage.Steady(30)), 40, 40, 40, 40)
}

func TestAZoneWithNoForecastLeavesItsReservoirUnsized(t *testing.T) {
	d := town()
	d.Zones = append(d.Zones, design.Zone{Row: design.Row{Key: 3}, ID: "Vale", Method: design.Plots, Reservoir: tower})
	d.Reservoirs[0].CapacityM3 = design.Some(500)
	if o := supplied(t, d); o.load.Unknown != "Vale" || o.NeededM3.Set || o.CapacityM3.Value != 500 {
		t.Errorf("got %+v", o)
	}
}

func TestTypedDemandsCountAtTheMeansOfTheirPatterns(t *testing.T) {
	d := street(2, 3, 4)
	d.Patterns = []design.Pattern{
		{Row: design.Row{Key: 20}, Multipliers: []float64{1, 2, 6}},
		{Row: design.Row{Key: 21}, Multipliers: []float64{0.5}},
		{Row: design.Row{Key: 22}},
	}
	d.Nodes[1].Pattern, d.Nodes[2].Pattern, d.Options.DemandMultiplier = 20, 22, 1.25
	d.Demands = []design.Demand{{Node: source + 2, DemandLPS: 5, Pattern: 20}}
	for pattern, mean := range map[design.Key]float64{0: 1, 21: 0.5} {
		d.Options.DefaultPattern = pattern
		day := 1.25 * (2*3 + 3 + 4*mean + 5*3) * 86.4
		o := supplied(t, d)
		expectDemand(t, o.load.Demand, day, day, day, day)
		expectSeries(t, "typed", []float64{o.load.TypedM3, o.typedM3}, day, day)
		o.passes(t)
	}
}

func TestAnInflowLessensTheLoadButIsNotConsumption(t *testing.T) {
	for inflow, load := range map[float64]float64{-1.5: 43.2, -5: 0} {
		d := street(2, inflow)
		d.Nodes[0].DemandLPS = 7 // a source draws nothing, whatever is typed on it
		o := supplied(t, d)
		expectSeries(t, "load and consumption", []float64{o.load.TypedM3, o.typedM3}, load, 172.8)
	}
}

func TestAReservoirCarriesOnlyThePartOfTheNetworkThatItFeeds(t *testing.T) {
	d := street(1, 2, 4, 8, 16)
	d.Pipes = slices.Delete(d.Pipes, 3, 4)
	calctest.Near(t, "load", supplied(t, d).load.TypedM3, 7*86.4, 1e-9)
	d.Reservoirs[0].Node = 0
	calctest.Near(t, "load with no node", supplied(t, d).load.TypedM3, 0, 0)
}

func TestSourcesShareTypedDemandsEqually(t *testing.T) {
	d := street(5, 0, 0)
	d.Nodes[2].Kind, d.Nodes[3].Kind = design.Tank, design.Reservoir
	o := supplied(t, d)
	calctest.Near(t, "load", o.load.TypedM3, 216, 1e-9)
	calctest.Says(t, o.only(t, explain.Warning, "typed-demand-shared").Message, "has 2 sources", "demands of 5.00 L/s")
	d.Nodes[1].DemandLPS = 0
	supplied(t, d).passes(t)
}

// The zone's 2,400 m³ may stand for the 5 L/s typed on its junctions, or come on top of them.
func TestTypedDemandsAreNotCountedTwiceWithTheirZone(t *testing.T) {
	for _, c := range []struct {
		sharing          design.Sharing
		reservoir        design.Key
		maxDay, consumed float64
	}{
		{design.ByPopulation, tower, 2400 + 432, 432},
		{design.InProportion, tower, 2400, 0},
		{design.AsTyped, tower, 2400, 0},
		{design.AsTyped, 0, 432, 0},
	} {
		d := street(2, 3)
		d.Zones = []design.Zone{zone(hill, "Hill", c.reservoir, 16000)}
		d.Zones[0].Sharing, d.Nodes[1].Zone, d.Nodes[2].Zone = c.sharing, hill, hill
		o := supplied(t, d)
		expectSeries(t, string(c.sharing), []float64{o.load.Pumps.MaxDay, o.typedM3}, c.maxDay, c.consumed)
		o.passes(t)
	}
}

func TestAZoneThatIsFedButNotServedIsNamedOnce(t *testing.T) {
	d := street(0, 0, 0)
	d.Zones = []design.Zone{zone(hill, "Hill", 0, 16000)}
	d.Nodes[2].Zone, d.Nodes[3].Zone = hill, hill
	f := supplied(t, d).only(t, explain.Warning, "zone-without-reservoir")
	calctest.Says(t, f.Message, "the nodes of Hill, which")
}

func TestTheFireReserveIsForTheGreatestFireServed(t *testing.T) {
	for hydrant, want := range map[float64]float64{20: 25, 40: 40} {
		d := street(0, 0)
		d.Zones = town().Zones
		d.Nodes[1].Fire, d.Nodes[1].FireFlowLPS, d.Nodes[2].FireFlowLPS = true, design.Some(hydrant), design.Some(99)
		calctest.Near(t, "two hours of fire", supplied(t, d).FireM3.Value, want*7.2, 1e-9)
	}
}
