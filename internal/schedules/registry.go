package schedules

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/fault"
)

// Topic is the part of a design that a table is about. It chooses the table's page, and its section of the report.
type Topic string

// The topics.
const (
	Demand  Topic = "Demand"
	Storage Topic = "Storage"
	Routes  Topic = "Routes"
	Network Topic = "Network"
	Pumps   Topic = "Pumps"
	Cost    Topic = "Cost"
	Checks  Topic = "Checks"
)

// Topics are in the order of the design.
var Topics = []Topic{Demand, Storage, Routes, Network, Pumps, Cost, Checks}

// Schedule is an entry in the registry of a revision's tables.
type Schedule struct {
	// Name is the table's in addresses, and Title that of its sheet. Released ones never change. No title may
	// be the name or label of an input table, by which the importer finds its sheet.
	Name, Title string
	Topic       Topic
	build       func(*Source) *Table
	// placed says that pages and the report set the table out themselves, part by part beside its pictures, or
	// leave it out. Any other follows at the end of its topic.
	placed bool
	// inWorkbook, if set, says whether the workbook has the table.
	inWorkbook func(*Source) bool
	// needs, if set, replaces the need for results. It says why the table cannot be made.
	needs func(*Source) error
}

// All lists every table of a revision, in the order of a workbook's sheets. An entry puts a table in the API, CSV,
// the workbook, the design report and its topic's page.
var All = slices.Concat([]*Schedule{
	{Name: "bill", Title: "Bill of quantities", Topic: Cost, build: bill, placed: true},
	{Name: "cost_by_component", Title: "Cost by component", Topic: Cost, build: components, placed: true},
	{Name: "trenches", Title: "Trenches", Topic: Cost, build: trenches},
	{Name: "running_costs", Title: "Running costs", Topic: Cost, build: runningCosts},
	{Name: "findings", Title: "Findings", Topic: Checks, build: findings, placed: true},
	{Name: "forecasts", Title: "Forecasts", Topic: Demand, build: forecasts, placed: true},
	{Name: "water_balance", Title: "Water balance", Topic: Storage, build: waterBalance},
	{Name: "design_cases", Title: "Design cases", Topic: Network, build: designCases, placed: true},
}, byCaseSchedules(), existingSchedules(), []*Schedule{
	{Name: "reaches", Title: "Route sizes and classes", Topic: Routes, build: reaches, placed: true},
	{Name: "economic_diameter", Title: "Economic diameter", Topic: Routes, build: economicDiameter, placed: true},
	{Name: "valve_schedule", Title: "Valve schedule", Topic: Routes, build: valves, placed: true},
	{Name: "friction_formulas", Title: "Friction by formula", Topic: Routes, build: frictionFormulas, placed: true},
	{Name: "surge_events", Title: "Surge events", Topic: Routes, build: surgeEvents, placed: true},
	{Name: "operating_points", Title: "Operating points", Topic: Pumps, build: operatingPoints, placed: true},
	{Name: "pump_ranking", Title: "Pump ranking", Topic: Pumps, build: pumpRanking, placed: true},
	{Name: "pump_energy", Title: "Energy of the pumps", Topic: Pumps, build: pumpEnergy},
	{Name: "checks", Title: "What was checked", Topic: Checks, build: checks},
	{Name: "over_time", Title: "Limits through the run", Topic: Network, build: overTime, placed: true},
	{Name: "working", Title: "Working", Topic: Checks, build: working, placed: true},
	{
		Name: "preset_departures", Title: "Departures from the preset", Topic: Checks, build: presetDepartures,
		placed: true, needs: func(*Source) error { return nil },
	},
	handCheck("hardy_cross_progress", "Hardy Cross progress", (*HardyCross).progress),
	handCheck("hardy_cross_rounds", "Hardy Cross rounds", (*HardyCross).rounds),
	handCheck("hardy_cross_pressures", "Hardy Cross pressures", (*HardyCross).pressures),
	handCheck("hardy_cross_flows", "Hardy Cross flows", (*HardyCross).flows),
	{
		Name: "materials_compared", Title: "Materials compared", Topic: Routes, build: materials, placed: true,
		inWorkbook: never, needs: func(*Source) error { return nil },
	},
})

func never(*Source) bool { return false }

func named(name string) *Schedule {
	if at := slices.IndexFunc(All, func(s *Schedule) bool { return s.Name == name }); at >= 0 {
		return All[at]
	}
	return nil
}

// Open makes the table that a user has asked for, or says why there is none.
func (s *Source) Open(name string) (*Table, error) {
	schedule := named(name)
	if schedule == nil {
		return nil, fault.New(fault.NotFound, "There is no table called %q.", name)
	}
	needs := schedule.needs
	if needs == nil {
		needs = (*Source).needResults
	}
	if err := needs(s); err != nil {
		return nil, err
	}
	return s.build(schedule), nil
}

// Table makes a table of the registry, for a caller that has seen to what it needs.
func (s *Source) Table(name string) *Table { return s.build(named(name)) }

func (s *Source) build(schedule *Schedule) *Table {
	t := schedule.build(s)
	t.Name, t.Title = schedule.Name, schedule.Title
	return t
}

// Workbook makes the tables that a workbook has.
func (s *Source) Workbook() []*Table {
	return s.filled(func(each *Schedule) bool { return each.inWorkbook == nil || each.inWorkbook(s) })
}

// Following makes the tables that follow at the end of a topic's page, and of its section of the report.
func (s *Source) Following(topic Topic) []*Table {
	return s.filled(func(each *Schedule) bool { return each.Topic == topic && !each.placed })
}

// filled makes those of the wanted tables that have rows.
func (s *Source) filled(wanted func(*Schedule) bool) (made []*Table) {
	for _, schedule := range All {
		if s.Results == nil || !wanted(schedule) {
			continue
		}
		if t := s.build(schedule); !t.Empty() {
			made = append(made, t)
		}
	}
	return made
}
