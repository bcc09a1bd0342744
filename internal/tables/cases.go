package tables

import (
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/units"
)

// CaseTables hold what the designer asks of the network's sizing.
var CaseTables = []*Table{Cases, SizingRule}

// SizingRule is how auto pipes may be built.
var SizingRule = define(Table{
	Name: "sizing_rule", Label: "Sizing rule", Noun: "sizing rule",
	rows: oneRow(func(d *design.Design) Record { return &d.SizingRule }),
	Columns: []*Column{
		flag("split", "Allow two sizes in one link", func(r *design.SizingRule) *bool { return &r.Split }).
			help("It saves a little pipe, and costs a reducer in each link that is split."),
	},
})

// Cases are the design cases that a designer adds to the standard ones.
var Cases = define(Table{
	Name: "cases", Label: "Added cases", Noun: "case",
	rows: many(func(d *design.Design) *[]design.Case { return &d.Cases }),
	Columns: []*Column{
		id(func(c *design.Case) *string { return &c.ID }),
		choice("loading", "Loading", func(c *design.Case) *design.Loading { return &c.Loading },
			"peak-hour", "Peak hour", "max-day", "Maximum day", "average-day", "Average day", "least-demand", "Least demand"),
		optional("year", "Year", units.Year, func(c *design.Case) *design.Opt { return &c.Year }).within(1500, 2700).help("Empty is the design year.").
			usually(between(1950, 2200)),
		optional("hour", "Hour of the run", units.Hours, func(c *design.Case) *design.Opt { return &c.Hour }).within(0, 1e6).
			unranged(anyTime).
			help("The case takes the demands, tank levels and settings of this hour. Empty takes the hour that suits the loading."),
		number("demand_factor", "Demand factor", units.Plain, func(c *design.Case) *float64 { return &c.DemandFactor }).within(0, 1000).or(1.0).
			usually(between(0, 10)).help("Multiplies every demand, typed ones too."),
		ref("out", "Pipe or source out", func(c *design.Case) *design.Key { return &c.Out }, "pipes", "nodes"),
		optional("min_pressure_m", "Least pressure", units.Pressure, func(c *design.Case) *design.Opt { return &c.MinPressureM }).notNegative().
			usually(usualMinPressure).help("Empty takes each node's own, or the criteria's."),
		optional("max_pressure_m", "Greatest pressure", units.Pressure, func(c *design.Case) *design.Opt { return &c.MaxPressureM }).positive().help("Empty is no limit.").
			usually(usualMaxPressure),
		optional("max_velocity_ms", "Greatest velocity", units.Velocity, func(c *design.Case) *design.Opt { return &c.MaxVelocityMS }).positive().
			usually(usualMaxVelocity).help("Empty takes the criteria's."),
		optional("max_gradient_m_km", "Greatest gradient", units.Gradient, func(c *design.Case) *design.Opt { return &c.MaxGradientMKM }).positive().help("Empty is no limit.").
			usually(usualMaxGradient),
	},
	check: checking(func(v *validator, c *design.Case) {
		if c.ID == distribution.BaseCase || c.ID == distribution.TimelineCase || c.ID == string(design.PeakHour) || c.ID == string(design.LeastDemand) || strings.HasPrefix(c.ID, "fire-") {
			v.fail("id", "%q is kept for a standard case. Choose another name.", c.ID)
		}
		if c.MaxPressureM.Set && c.MaxPressureM.Value < c.MinPressureM.Value {
			v.fail("max_pressure_m", "The greatest pressure cannot be below the least.")
		}
	}),
})
