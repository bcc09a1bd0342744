package schedules

import (
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/figures"
	"github.com/gradeline-water/gradeline/internal/units"
)

func (s *Source) stepTable() *Table {
	t := s.newTable(
		text("of", "Of").only(data),
		prose("step", "Step"),
		prose("formula", "Formula, and the figures in it").inSheetsAs("Formula, in SI"),
		text("substituted", "With its numbers").only(data),
		number("value", "Result", units.Plain).inSheetsAs("Value"),
		text("unit", "Unit").only(data),
		text("source", "Source").only(data),
		text("worked", "With its result in SI, and converted").only(data).sinceRelease2(),
	)
	t.Shares = []float64{0.29, 0.53, 0.18}
	return t
}

func (s *Source) addSteps(t *Table, of string, steps explain.Working) {
	for _, step := range steps {
		q := step.Quantity
		result := Look{Quantity: q}
		if step.Value.Set {
			result.Wording = s.Units.Format(q, step.Value.Value)
		}
		line := step.Worked(s.Units)
		worked := Look{
			Wording: strings.TrimSpace(step.Formula + bracketed(step.Source)),
			Detail:  when(line != "", "= "+line),
		}
		t.add(of, step.Label, with(step.Formula, worked), step.Substituted, with(step.Value, result), s.symbol(q),
			step.Source, line)
	}
}

// Steps is the table of one piece of working.
func Steps(steps explain.Working, u units.System) *Table {
	s := &Source{Units: u}
	t := s.stepTable()
	s.addSteps(t, "", steps)
	return t
}

// working lists every step that the pages show.
func working(s *Source) *Table {
	t, d, r := s.stepTable(), s.Design, s.Results
	add := func(of string, steps explain.Working) {
		t.heading(of)
		s.addSteps(t, of, steps)
	}
	for i, zone := range r.Zones {
		name := "Zone " + d.Zones[i].ID
		for _, f := range zone.Forecasts {
			add(name+", forecast: "+figures.MethodName(f.Method), f.Working)
		}
		if zone.Design != nil && zone.PumpYear != nil {
			add(name+", demand for mains", zone.Design.Working)
			add(name+", demand for pumps and storage", zone.PumpYear.Working)
		}
	}
	for i := range r.Reservoirs {
		add("Service reservoir "+d.Reservoirs[i].ID, r.Reservoirs[i].Working)
	}
	for i := range r.Routes {
		name := "Route " + d.Routes[i].ID
		add(name, r.Routes[i].Working)
		add(name+", economic diameter", r.Routes[i].CostWorking)
		for _, stage := range r.Routes[i].Stages {
			if stage.Surge != nil {
				add(name+", surge from "+stage.Name, stage.Surge.Working)
			}
		}
	}
	for _, at := range s.stations() {
		steps := at.duty
		if at.Chosen != nil {
			steps = slices.Concat(steps, at.Chosen.Working)
		}
		add("Pumps of "+at.name, steps)
	}
	add("Yearly costs", r.Bill.Running.Working)
	return t
}
