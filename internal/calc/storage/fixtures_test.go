package storage_test

import (
	"slices"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/balance"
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
	findings explain.Findings
}

// calculate takes any transfers in place of the routes that the design lacks. It drops notes.
func calculate(t *testing.T, d *design.Design, network distribution.Result, transfers ...transfer) (o outcome) {
	t.Helper()
	zones := demand.Zones(d, &explain.Findings{})
	shares := demand.Share(d, zones, &explain.Findings{})
	duties := balance.Trace(d, zones, shares, &o.findings).Reservoirs
	if len(transfers) > 0 {
		duties[0].Fills = nil
	}
	for _, each := range transfers {
		list := &duties[0].Fills
		if each.draws {
			list = &duties[0].Draws
		}
		period := balance.Period{FromH: d.Reservoirs[0].InflowFromH, Hours: each.hours}
		*list = append(*list, balance.Transfer{Period: period, Daily: each.Daily})
	}
	o.Result = storage.WithFloors(d, storage.Design(d, duties, &o.findings), &network)[0]
	o.findings = slices.DeleteFunc(o.findings, func(f explain.Finding) bool { return f.Severity == explain.Note })
	calctest.Recalculate(t, o.Working)
	return o
}

// transfer is a route that starts when the reservoir's filling does.
type transfer struct {
	balance.Daily
	hours float64
	draws bool
}

func supplied(t *testing.T, d *design.Design, transfers ...transfer) outcome {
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
