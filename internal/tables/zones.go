package tables

import (
	"fmt"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/units"
)

var zoneTables = []*Table{Zones, Censuses, BulkUsers}

type zone = design.Zone

// Zones are the populations to be served.
var Zones = define(Table{
	Name: "zones", Label: "Zones", Noun: "zone",
	rows: many(func(d *design.Design) *[]zone { return &d.Zones }),
	Columns: slices.Concat(
		group("Zone",
			id(func(z *zone) *string { return &z.ID }).aka("zone", "ward", "area name"),
			choice("method", "Forecast method", func(z *zone) *design.Method { return &z.Method },
				"arithmetic", "Arithmetic", "geometric", "Geometric", "compound", "Compound", "incremental", "Incremental increase",
				"decreasing-rate", "Decreasing rate", "logistic", "Logistic", "plots", "Plots", "density", "Area and density", "typed", "Typed population"),
			choice("sharing", "Shared among nodes", func(z *zone) *design.Sharing { return &z.Sharing },
				"length", "By pipe length", "population", "By population", "plots", "By plots",
				"proportional", "In proportion to typed demands", "typed", "As typed"),
			ref("reservoir", "Service reservoir", func(z *zone) *design.Key { return &z.Reservoir }, "service_reservoirs").
				help("It and the routes that fill it are sized for this zone."),
			ref("pattern", "Demand pattern", func(z *zone) *design.Key { return &z.Pattern }, "patterns").minor().
				help("Shapes its day, in the run over time and for storage. Its volume stays the maximum day."),
			flag("supplied_elsewhere", "Supplied from elsewhere", func(z *zone) *bool { return &z.SuppliedElsewhere }).
				minor().help("For a zone with no service reservoir, which this project's mains are not meant to serve."),
		),
		group("Demand factors: empty takes the project's criterion",
			optional("lpcd", "Supply rate", units.PerCapita, func(z *zone) *design.Opt { return &z.LPCD }).notNegative().atMost(1e5).
				usually(usualRate),
			optional("losses_percent", "Losses", units.Percent, func(z *zone) *design.Opt { return &z.LossesPercent }).within(0, 95).minor().
				usually(usualLosses),
			optional("max_day_factor", "Maximum-day factor", units.Plain, func(z *zone) *design.Opt { return &z.MaxDayFactor }).positive().atMost(100).minor().
				usually(usualMaxDayFactor),
			optional("peak_hour_factor", "Peak-hour factor", units.Plain, func(z *zone) *design.Opt { return &z.PeakHourFactor }).positive().atMost(100).minor().
				usually(usualPeakHourFactor),
			optional("supply_hours", "Supply hours a day", units.Hours, func(z *zone) *design.Opt { return &z.SupplyHours }).within(0.1, 24).minor().
				usually(usualHours),
		),
		group("For methods that need more than a census",
			optional("growth_percent", "Yearly growth", units.Percent, func(z *zone) *design.Opt { return &z.GrowthPercent }).within(-50, 100).minor().
				usually(between(-5, 10)).help("Compound method. Empty takes it from the censuses."),
			optional("plots", "Plots", units.Count, func(z *zone) *design.Opt { return &z.Plots }).notNegative().minor().
				usually(between(0, 2e6)),
			optional("persons_per_plot", "Persons a plot", units.Plain, func(z *zone) *design.Opt { return &z.PersonsPerPlot }).notNegative().minor().
				usually(between(1, 40)),
			optional("area_ha", "Area", units.LandArea, func(z *zone) *design.Opt { return &z.AreaHA }).notNegative().minor().
				usually(between(0.1, 2e5)),
			optional("density_per_ha", "Density", units.Density, func(z *zone) *design.Opt { return &z.DensityPerHA }).notNegative().minor().
				usually(between(0.05, 2000)),
			optional("population", "Typed population", units.Count, func(z *zone) *design.Opt { return &z.Population }).notNegative().minor().
				usually(usualPopulation),
		),
	),
	Results: []*Result{
		criterion("lpcd"), criterion("losses_percent"), criterion("max_day_factor"), criterion("supply_hours"),
		zoneResult("peak_hour_factor", "Peak-hour factor", units.Plain, func(f *demand.Flows) float64 { return f.PeakHourFactor }),
		zoneResult("design_population", "Design population", units.Count, func(f *demand.Flows) float64 { return f.Population }),
		zoneResult("average_mld", "Average day", units.DailyFlow, func(f *demand.Flows) float64 { return f.AverageMLD }),
		zoneResult("max_day_mld", "Maximum day", units.DailyFlow, func(f *demand.Flows) float64 { return f.MaxDayMLD }),
		zoneResult("peak_flow_lps", "Peak hour", units.Flow, func(f *demand.Flows) float64 { return f.PeakLPS }),
		result("fire_flow_lps", "Fire flow", units.Flow, func(v *View, i int) design.Opt { return v.Results.Zones[i].FireFlowLPS }).detail(),
	},
})

// criterion shows the project's value in a zone's empty field of the same name.
func criterion(name string) *Result {
	c := Criteria.Column(name)
	return &Result{Column: *c, value: func(v *View, _ int) any { return c.get(&v.Design.Criteria) }}
}

func zoneResult(name, label string, q units.Quantity, of func(*demand.Flows) float64) *Result {
	return result(name, label, q, func(v *View, i int) design.Opt {
		if flows := v.Results.Zones[i].Design; flows != nil {
			return design.Some(of(flows))
		}
		return design.Opt{}
	})
}

// Censuses are the counts from which zones are forecast.
var Censuses = define(Table{
	Name: "censuses", Label: "Censuses", Noun: "census",
	rows: many(func(d *design.Design) *[]design.Census { return &d.Censuses }),
	Columns: []*Column{
		ref("zone", "Zone", func(c *design.Census) *design.Key { return &c.Zone }, "zones").aka("ward", "area", "town"),
		number("year", "Year", units.Year, func(c *design.Census) *float64 { return &c.Year }).within(1500, 2500).aka("census year").
			usually(between(1800, 2100)),
		number("population", "Population", units.Count, func(c *design.Census) *float64 { return &c.Population }).within(0, 1e10).aka("people", "persons", "pop").
			usually(usualPopulation),
	},
}, "zone", "year")

type bulkUser = design.BulkUser

// BulkUsers are consumers that a per-capita rate does not cover.
var BulkUsers = define(Table{
	Name: "bulk_users", Label: "Bulk users", Noun: "bulk user",
	rows: many(func(d *design.Design) *[]bulkUser { return &d.BulkUsers }),
	Columns: []*Column{
		id(func(b *bulkUser) *string { return &b.ID }),
		ref("zone", "Zone", func(b *bulkUser) *design.Key { return &b.Zone }, "zones").required(),
		ref("node", "Draws at node", func(b *bulkUser) *design.Key { return &b.Node }, "nodes").help("Empty spreads it with the rest of the zone."),
		number("count", "Beds or heads", units.Count, func(b *bulkUser) *float64 { return &b.Count }).within(0, 1e9).or(1.0).
			usually(between(0, 1e6)),
		number("litres_per_unit", "Use for each", units.DailyUse, func(b *bulkUser) *float64 { return &b.LitresPerUnit }).within(0, 1e10).
			usually(between(0, 1e8)).
			help(fmt.Sprintf("Usual: hospital bed %s to %s, hotel bed %s, hostel %s, school, office or factory %s.",
				units.QuoteNumber(units.DailyUse, 340), units.Quote(units.DailyUse, 450),
				units.QuoteNumber(units.DailyUse, 180), units.QuoteNumber(units.DailyUse, 135),
				units.QuoteNumber(units.DailyUse, 45))),
	},
})
