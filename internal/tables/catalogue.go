package tables

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/units"
)

var catalogueTables = []*Table{Office, Presets, Materials, PipeSizes, Linings, PumpModels, PumpPoints}

type office = design.Office

// Office has the currency and the general rates.
var Office = define(Table{
	Name: "office", Label: "Office and rates", Noun: "row of rates",
	rows: oneRow(func(d *design.Design) Record { return &d.Catalogue.Office }),
	Columns: slices.Concat(
		group("Office",
			text("currency", "Currency", func(o *office) *string { return &o.Currency }).required().
				help("If you change it, you are asked for a rate by which to convert the prices."),
			flag("placeholder_rates", "These rates, and the linings', are placeholders", func(o *office) *bool { return &o.PlaceholderRates }),
		),
		group("Pumps",
			rate("pump_price_per_kw", "Pump price for a kW of motor", func(o *office) *float64 { return &o.PumpPricePerKW }),
			rate("pump_set_price", "Pipework and controls of a pump", func(o *office) *float64 { return &o.PumpSetPrice }),
			rate("drive_price_per_kw", "Speed drive for a kW of motor", func(o *office) *float64 { return &o.DrivePricePerKW }),
			rate("booster_price", "Site and building of a booster", func(o *office) *float64 { return &o.BoosterPrice }),
			rate("energy_price_per_kwh", "Energy price for a kWh, in new projects",
				func(o *office) *float64 { return &o.EnergyPricePerKWh }).or(0.12),
			number("motor_efficiency_percent", "Motor efficiency", units.Percent, func(o *office) *float64 { return &o.MotorEfficiencyPC }).within(1, 100),
		),
		group("Valves and structures",
			rate("valve_price_per_mm", "Valve for a mm of size", func(o *office) *float64 { return &o.ValvePricePerMM }),
			rate("control_valve_price_per_mm", "Control valve for a mm of size", func(o *office) *float64 { return &o.ControlValvePricePerMM }),
			rate("reservoir_price_per_m3", "Service reservoir for a m³", func(o *office) *float64 { return &o.ReservoirPricePerM3 }),
			rate("tank_price_per_m3", "Small tank for a m³", func(o *office) *float64 { return &o.TankPricePerM3 }),
			rate("vessel_price_per_m3", "Air vessel for a m³", func(o *office) *float64 { return &o.VesselPricePerM3 }),
			number("valve_spacing_m", "Street pipe for each isolating valve", units.Length, func(o *office) *float64 { return &o.ValveSpacingM }).notNegative().help("Zero bills none."),
		),
		group("Trenches",
			rate("excavation_price_per_m3", "Excavation for a m³", func(o *office) *float64 { return &o.ExcavationPricePerM3 }),
			rate("bedding_price_per_m3", "Bedding for a m³", func(o *office) *float64 { return &o.BeddingPricePerM3 }),
			rate("backfill_price_per_m3", "Backfill for a m³", func(o *office) *float64 { return &o.BackfillPricePerM3 }),
			number("network_cover_m", "Cover over street pipes", units.Head, func(o *office) *float64 { return &o.NetworkCoverM }).within(0, 100).help("A route has its own."),
			number("trench_clearance_m", "Room at each side of a pipe", units.Head, func(o *office) *float64 { return &o.TrenchClearanceM }).within(0, 10),
			number("trench_min_width_m", "Least width", units.Head, func(o *office) *float64 { return &o.TrenchMinWidthM }).within(0, 100),
			number("bed_m", "Bedding below the pipe", units.Head, func(o *office) *float64 { return &o.BedM }).within(0, 10),
			number("surround_m", "Bedding above the pipe", units.Head, func(o *office) *float64 { return &o.SurroundM }).within(0, 10),
		),
		group("Allowances",
			number("fittings_percent", "Fittings, on the price of pipes", units.Percent, func(o *office) *float64 { return &o.FittingsPercent }).within(0, 100),
			number("contingency_percent", "Contingency, on the whole bill", units.Percent, func(o *office) *float64 { return &o.ContingencyPercent }).within(0, 100),
		),
		group("Maintenance a year, as a part of the price",
			number("pipe_upkeep_percent", "Pipes", units.Percent, func(o *office) *float64 { return &o.PipeUpkeepPercent }).within(0, 100),
			number("pump_upkeep_percent", "Pumps", units.Percent, func(o *office) *float64 { return &o.PumpUpkeepPercent }).within(0, 100),
		),
	),
})

func rate[T any](name, label string, at func(*T) *float64) *Column {
	return number(name, label, units.Plain, at).notNegative()
}

type lining = design.Lining

// Linings are the surfaces of free-flow conduits.
var Linings = define(Table{
	Name: "linings", Label: "Linings", Noun: "lining",
	rows: many(func(d *design.Design) *[]lining { return &d.Catalogue.Linings }),
	Columns: []*Column{
		id(func(l *lining) *string { return &l.ID }),
		number("strickler", "Strickler's K", units.Plain, func(l *lining) *float64 { return &l.StricklerK }).within(1, 1000),
		number("min_velocity_ms", "Least velocity", units.Velocity, func(l *lining) *float64 { return &l.MinVelocityMS }).notNegative().or(0.4),
		number("max_velocity_ms", "Greatest velocity", units.Velocity, func(l *lining) *float64 { return &l.MaxVelocityMS }).positive().or(2.0),
		rate("price_per_m2", "Price for a m²", func(l *lining) *float64 { return &l.PricePerM2 }),
	},
})

// Presets are the sets of criteria that projects start from.
var Presets = define(Table{
	Name: "presets", Label: "Criteria presets", Noun: "preset",
	rows:    many(func(d *design.Design) *[]criteria { return &d.Catalogue.Presets }),
	Columns: criteriaColumns(id(func(c *criteria) *string { return &c.Preset })),
})

type material = design.Material

// Materials are what pipes are made of.
var Materials = define(Table{
	Name: "materials", Label: "Materials", Noun: "material",
	rows: many(func(d *design.Design) *[]material { return &d.Catalogue.Materials }),
	Columns: slices.Concat(
		group("Material",
			id(func(m *material) *string { return &m.ID }),
			text("description", "Description", func(m *material) *string { return &m.Description }),
			number("modulus_gpa", "Modulus", units.Modulus, func(m *material) *float64 { return &m.ModulusGPA }).positive(),
			optional("allowable_stress_mpa", "Allowable stress", units.Stress, func(m *material) *design.Opt { return &m.AllowableStressMPA }).positive(),
		),
		group("New pipe", each(roughnessColumns("new_", "New ", func(m *material) *design.Roughness { return &m.New }), (*Column).required)...),
		group("For design", each(roughnessColumns("aged_", "Design ", func(m *material) *design.Roughness { return &m.Aged }), (*Column).required)...),
	),
})

type pipeSize = design.PipeSize

// PipeSizes is the price list of pipes.
var PipeSizes = define(Table{
	Name: "pipe_sizes", Label: "Pipe sizes", Noun: "pipe size",
	rows: many(func(d *design.Design) *[]pipeSize { return &d.Catalogue.PipeSizes }),
	Columns: []*Column{
		id(func(s *pipeSize) *string { return &s.ID }).aka("size", "item"),
		ref("material", "Material", func(s *pipeSize) *design.Key { return &s.Material }, "materials").required(),
		text("class", "Class", func(s *pipeSize) *string { return &s.Class }).aka("pn", "pressure class"),
		number("nominal_mm", "Nominal size", units.Diameter, func(s *pipeSize) *float64 { return &s.NominalMM }).positive().atMost(1e5).aka("dn"),
		number("outside_mm", "Outside diameter", units.Diameter, func(s *pipeSize) *float64 { return &s.OutsideMM }).positive().atMost(1e5).aka("od"),
		number("wall_mm", "Wall", units.Diameter, func(s *pipeSize) *float64 { return &s.WallMM }).positive().aka("thickness", "wall thickness"),
		number("lining_mm", "Lining", units.Diameter, func(s *pipeSize) *float64 { return &s.LiningMM }).notNegative().or(0.0),
		optional("rating_m", "Working pressure", units.Pressure, func(s *pipeSize) *design.Opt { return &s.RatingM }).positive().aka("rating"),
		number("price_per_m", "Price", units.PricePerLength, func(s *pipeSize) *float64 { return &s.PricePerM }).notNegative().aka("cost", "rate", "cost_per_m"),
		flag("placeholder", "Placeholder price", func(s *pipeSize) *bool { return &s.Placeholder }).help("Cleared when you change the price."),
	},
	adjust: func(r Record, given map[string]any) {
		if given["price_per_m"] != nil && given["placeholder"] == nil {
			unboxed[*pipeSize](r).Placeholder = false
		}
	},
	check: checking(func(v *validator, s *pipeSize) {
		if s.BoreMM() < 1 {
			v.fail("wall_mm", "The wall and lining leave no bore.")
		}
	}),
})

type pumpModel = design.PumpModel

// PumpModels are the pumps on offer.
var PumpModels = define(Table{
	Name: "pump_models", Label: "Pumps", Noun: "pump",
	rows: many(func(d *design.Design) *[]pumpModel { return &d.Catalogue.PumpModels }),
	Columns: []*Column{
		id(func(p *pumpModel) *string { return &p.ID }).aka("model", "pump"),
		text("maker", "Maker", func(p *pumpModel) *string { return &p.Maker }),
		number("speed_rpm", "Speed", units.Speed, func(p *pumpModel) *float64 { return &p.SpeedRPM }).positive().or(2900.0),
		integer("stages", "Stages", units.Count, func(p *pumpModel) *int { return &p.Stages }).within(1, 200).or(1.0),
		optional("price", "Price with motor", units.Money, func(p *pumpModel) *design.Opt { return &p.Price }).notNegative().help("Empty takes the office's rate for a kW."),
		flag("generic", "Generic", func(p *pumpModel) *bool { return &p.Generic }).help("An estimate, not a maker's pump."),
	},
})

type pumpPoint = design.PumpPoint

// PumpPoints are the points of the pumps' curves.
var PumpPoints = define(Table{
	Name: "pump_points", Label: "Pump curve points", Noun: "curve point",
	rows: many(func(d *design.Design) *[]pumpPoint { return &d.Catalogue.PumpPoints }),
	Columns: []*Column{
		ref("pump", "Pump", func(p *pumpPoint) *design.Key { return &p.Pump }, "pump_models").aka("model"),
		number("flow_lps", "Flow", units.Flow, func(p *pumpPoint) *float64 { return &p.FlowLPS }).notNegative().aka("q", "discharge", "capacity"),
		number("head_m", "Head", units.Head, func(p *pumpPoint) *float64 { return &p.HeadM }).notNegative().aka("h"),
		number("efficiency_percent", "Efficiency", units.Percent, func(p *pumpPoint) *float64 { return &p.EfficiencyPercent }).within(0, 100).aka("eff", "eta"),
		optional("npsh_m", "NPSH required", units.Head, func(p *pumpPoint) *design.Opt { return &p.NPSHM }).notNegative().aka("npsh", "npshr"),
	},
}, "pump", "flow_lps")
