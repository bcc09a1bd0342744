package tables

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/units"
)

type settings = design.Settings

// Settings is the project's name and its general choices.
var Settings = define(Table{
	Name: "settings", Label: "Settings", Noun: "row of settings",
	rows: oneRow(func(d *design.Design) Record { return &d.Settings }),
	Columns: slices.Concat(
		group("Project",
			text("name", "Name", func(s *settings) *string { return &s.Name }).required(),
			text("client", "Client", func(s *settings) *string { return &s.Client }),
			choice("units", "Units", func(s *settings) *units.System { return &s.Units },
				"si", "SI, flows in L/s", "si-m3h", "SI, flows in m³/h", "si-mld", "SI, flows in ML/day", "us", "US customary"),
			integer("base_year", "Commissioning year", units.Year, func(s *settings) *int { return &s.BaseYear }).within(1800, 2500).
				usually(between(1950, 2100)).help("Design periods run from here."),
			longText("description", "Description", func(s *settings) *string { return &s.Description }),
		),
		group("Pipes and prices",
			names("network_materials", "Materials for auto pipes", func(s *settings) *[]string { return &s.NetworkMaterials }).from("materials").required(),
			flag("aged_roughness", "Design for aged pipe", func(s *settings) *bool { return &s.AgedRoughness }).or(true).
				help("Uses each material's design roughness, not that of new pipe."),
			integer("catalogue_version", "Catalogue version", units.Year, func(s *settings) *int { return &s.CatalogueVersion }).positive().
				unranged("it names a version").
				help("Sizes, pumps and prices come from this version until you change it."),
			number("energy_price_per_kwh", "Energy price for a kWh", units.Plain, func(s *settings) *float64 { return &s.EnergyPricePerKWh }).notNegative().or(0.12).
				unranged(anyPrice),
			number("discount_percent", "Discount rate", units.Percent, func(s *settings) *float64 { return &s.DiscountPercent }).within(0, 100).or(8.0).
				usually(zeroOr(0.5, 30)),
		),
		existingSystemColumns(),
	),
	check: checking(func(v *validator, s *settings) {
		for _, material := range s.NetworkMaterials {
			v.needSizes("network_materials", material)
		}
	}),
})

type criteria = design.Criteria

// Criteria is the project's own copy of a preset.
var Criteria = define(Table{
	Name: "criteria", Label: "Criteria", Noun: "row of criteria",
	rows: oneRow(func(d *design.Design) Record { return &d.Criteria }),
	Columns: criteriaColumns(text(presetField, "Started from", func(c *criteria) *string { return &c.Preset }).
		help("Naming a preset takes all its values, but for those that are set with it.")),
})

func criteriaColumns(name *Column) []*Column {
	return slices.Concat(
		group("Origin", name, longText("note", "Note", func(c *criteria) *string { return &c.Note })),
		group("Demand",
			number("lpcd", "Supply rate", units.PerCapita, func(c *criteria) *float64 { return &c.LPCD }).notNegative().atMost(1e5).or(135.0).
				usually(usualRate),
			number("losses_percent", "Losses", units.Percent, func(c *criteria) *float64 { return &c.LossesPercent }).within(0, 95).or(0.0).
				usually(usualLosses),
			choice("loss_basis", "Losses are a share of", func(c *criteria) *design.LossBasis { return &c.LossBasis },
				"consumption", "Use: × (1 + losses)", "supply", "Supply: ÷ (1 − losses)").minor(),
			number("max_day_factor", "Maximum-day factor", units.Plain, func(c *criteria) *float64 { return &c.MaxDayFactor }).positive().atMost(100).or(1.5).
				usually(usualMaxDayFactor),
			optional("peak_hour_factor", "Peak-hour factor", units.Plain, func(c *criteria) *design.Opt { return &c.PeakHourFactor }).positive().atMost(100).
				usually(usualPeakHourFactor).
				help("Multiplies the average day. Empty: 3 below 50,000 people in a zone, 2.5 up to 200,000, then 2."),
			number("min_hour_factor", "Least-hour factor", units.Plain, func(c *criteria) *float64 { return &c.MinHourFactor }).within(0, 100).or(0.0).minor().
				usually(between(0, 1)).help("Zero gives the static pressure."),
			number("supply_hours", "Supply hours a day", units.Hours, func(c *criteria) *float64 { return &c.SupplyHours }).within(0.1, 24).or(24.0).minor().
				usually(usualHours),
			choice("fire_formula", "Fire flow by", func(c *criteria) *design.FireFormula { return &c.FireFormula },
				"typed", "Typed flow", "kuichling", "Kuichling", "freeman", "Freeman", "nbfu", "NBFU").minor(),
			number("fire_flow_lps", "Typed fire flow", units.Flow, func(c *criteria) *float64 { return &c.FireFlowLPS }).notNegative().or(63.0).minor().
				usually(zeroOr(1, 1000)),
			number("fire_above_people", "Provide for fire in towns above", units.Count,
				func(c *criteria) *float64 { return &c.FireAbovePeople }).notNegative().or(0.0).minor().
				usually(between(0, 1e6)).
				help("People in all the zones together. Zero always provides, as a ward of a larger town needs."),
			number("fire_duration_h", "A fire lasts", units.Hours, func(c *criteria) *float64 { return &c.FireDurationH }).
				usually(between(0, 12)).
				within(0, 72).or(2.0).minor().help("A fire case draws its water for this long."),
		),
		group("Network limits",
			number("min_pressure_m", "Least pressure", units.Pressure, func(c *criteria) *float64 { return &c.MinPressureM }).notNegative().or(14.0).
				usually(usualMinPressure),
			optional("max_pressure_m", "Greatest pressure", units.Pressure, func(c *criteria) *design.Opt { return &c.MaxPressureM }).positive().minor().
				usually(usualMaxPressure),
			number("fire_min_pressure_m", "Least pressure in a fire", units.Pressure, func(c *criteria) *float64 { return &c.FireMinPressureM }).notNegative().or(14.0).minor().
				usually(usualMinPressure),
			optional("min_velocity_ms", "Least velocity", units.Velocity, func(c *criteria) *design.Opt { return &c.MinVelocityMS }).notNegative().minor().
				usually(between(0, 1.5)).help("Only a warning: dead ends cannot meet it."),
			optional("max_velocity_ms", "Greatest velocity", units.Velocity, func(c *criteria) *design.Opt { return &c.MaxVelocityMS }).positive().
				usually(usualMaxVelocity),
			optional("fire_max_velocity_ms", "Greatest velocity in a fire", units.Velocity, func(c *criteria) *design.Opt { return &c.FireMaxVelocityMS }).positive().minor().
				usually(usualMaxVelocity),
			optional("max_gradient_m_km", "Greatest gradient", units.Gradient, func(c *criteria) *design.Opt { return &c.MaxGradientMKM }).positive().minor().
				usually(usualMaxGradient),
			number("min_diameter_mm", "Smallest bore", units.Diameter, func(c *criteria) *float64 { return &c.MinDiameterMM }).notNegative().or(75.0).
				usually(zeroOr(10, 600)),
		),
		group("Routes and design periods",
			number("route_min_pressure_m", "Least pressure on a route", units.Pressure, func(c *criteria) *float64 { return &c.RouteMinPressureM }).notNegative().or(5.0).minor().
				usually(between(0, 80)),
			number("route_max_velocity_ms", "Greatest velocity on a route", units.Velocity, func(c *criteria) *float64 { return &c.RouteMaxVelocityMS }).positive().or(2.0).minor().
				usually(usualMaxVelocity),
			number("min_detention_h", "Least detention in a reservoir", units.Hours,
				func(c *criteria) *float64 { return &c.MinDetentionH }).within(0, 1000).or(2.0).minor().
				usually(between(0, 72)).
				help("Hours of its outflow. Usual: 1 to 2 in a sump, and 2 to 4 in a master reservoir."),
			integer("mains_period_years", "Design period of mains", units.Years, func(c *criteria) *int { return &c.MainsPeriodYears }).within(1, 200).or(30.0).minor().
				usually(between(5, 100)),
			integer("pump_period_years", "Design period of pumps and reservoirs", units.Years, func(c *criteria) *int { return &c.PumpPeriodYears }).within(1, 200).or(15.0).minor().
				usually(between(3, 60)),
		),
	)
}
