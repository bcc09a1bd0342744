package tables

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/units"
)

// NetworkTables are those that an .inp file fills.
var NetworkTables = []*Table{Options, Nodes, Demands, Pipes, Pumps, Valves, Patterns, Curves, Controls, Rules, Clauses, KeptSections}

// LinkTables hold the links, in the order of design.Network.Links.
var LinkTables = []*Table{Pipes, Pumps, Valves}

// LongestRunH is the longest duration of a run: ten years.
const LongestRunH = 87600

type options = design.Options

func step(name, label string, at func(*options) *float64) *Column {
	return number(name, label, units.Minutes, at).within(1.0/60, 60*LongestRunH).or(60.0).unranged(anyStep)
}

// Options are the settings of the hydraulic model.
var Options = define(Table{
	Name: "options", Label: "Options", Noun: "row of options",
	rows: oneRow(func(d *design.Design) Record { return &d.Options }),
	Columns: slices.Concat(
		group("Friction",
			choice("formula", "Friction formula", func(o *options) *design.Formula { return &o.Formula },
				"hazen-williams", "Hazen-Williams", "modified-hazen-williams", "Modified Hazen-Williams", "colebrook", "Darcy-Weisbach, Colebrook-White",
				"epanet-darcy-weisbach", "Darcy-Weisbach, as EPANET", "epanet-manning", "Manning, as EPANET"),
			number("temperature_c", "Water temperature", units.Temperature, func(o *options) *float64 { return &o.TemperatureC }).within(0, 100).or(20.0).local().
				usually(usualTemperature).help("For Colebrook-White."),
			number("relative_viscosity", "Relative viscosity", units.Plain, func(o *options) *float64 { return &o.RelativeViscosity }).positive().or(1.0).
				usually(between(0.4, 2)).help("For EPANET's Darcy-Weisbach."),
			number("specific_gravity", "Specific gravity", units.Plain, func(o *options) *float64 { return &o.SpecificGravity }).positive().or(1.0).
				usually(between(0.9, 1.1)),
		),
		group("Demand",
			number("demand_multiplier", "Multiplier of typed demands", units.Plain, func(o *options) *float64 { return &o.DemandMultiplier }).notNegative().or(1.0).
				usually(between(0, 10)),
			ref("default_pattern", "Pattern for demands without one", func(o *options) *design.Key { return &o.DefaultPattern }, "patterns"),
			flag("pressure_driven", "Demand falls with pressure", func(o *options) *bool { return &o.PressureDriven }),
			number("zero_flow_pressure_m", "Pressure for no demand", units.Pressure, func(o *options) *float64 { return &o.ZeroFlowPressureM }).notNegative().or(0.0).
				usually(between(0, 30)),
			number("required_pressure_m", "Pressure for full demand", units.Pressure, func(o *options) *float64 { return &o.RequiredPressureM }).notNegative().or(0.1).
				usually(between(0, 80)),
			number("pressure_exponent", "Pressure exponent", units.Plain, func(o *options) *float64 { return &o.PressureExponent }).within(0.01, 10).or(0.5).
				usually(between(0.3, 2.5)),
			number("emitter_exponent", "Emitter exponent", units.Plain, func(o *options) *float64 { return &o.EmitterExponent }).within(0.01, 10).or(0.5).
				usually(between(0.3, 2.5)),
			flag("emitter_backflow", "Emitters may draw water in", func(o *options) *bool { return &o.EmitterBackflow }).or(true),
		),
		group("Run over time",
			number("duration_h", "Duration", units.Hours, func(o *options) *float64 { return &o.DurationH }).within(0, LongestRunH).or(0.0).help("Zero is a steady state.").
				unranged("a run may last an hour or a year"),
			step("hydraulic_step_min", "Hydraulic step", func(o *options) *float64 { return &o.HydraulicStepMin }),
			step("pattern_step_min", "Pattern step", func(o *options) *float64 { return &o.PatternStepMin }),
			number("pattern_start_h", "Patterns start at", units.Hours, func(o *options) *float64 { return &o.PatternStartH }).within(0, LongestRunH).or(0.0).
				unranged(anyTime),
			step("report_step_min", "Report step", func(o *options) *float64 { return &o.ReportStepMin }),
			number("report_start_h", "Reports start at", units.Hours, func(o *options) *float64 { return &o.ReportStartH }).within(0, LongestRunH).or(0.0).
				unranged(anyTime),
			optional("rule_step_min", "Rule step", units.Minutes, func(o *options) *design.Opt { return &o.RuleStepMin }).within(1.0/60, 60*LongestRunH).
				unranged(anyStep).help("Empty is a tenth of the hydraulic step."),
			number("clock_start_h", "Time of day at the start", units.Hours, func(o *options) *float64 { return &o.ClockStartH }).within(0, 24).or(0.0).
				unranged(anyTime),
		),
		group("Energy of pumps in the network",
			number("pump_efficiency_percent", "Efficiency without a curve", units.Percent, func(o *options) *float64 { return &o.PumpEfficiencyPercent }).
				usually(between(20, 100)).positive().atMost(100).or(75.0),
			number("energy_price_per_kwh", "Price for a kWh", units.Plain, func(o *options) *float64 { return &o.EnergyPricePerKWh }).notNegative().or(0.0).
				unranged(anyPrice),
			ref("price_pattern", "Price pattern", func(o *options) *design.Key { return &o.PricePattern }, "patterns"),
			number("demand_charge_per_kw", "Charge for a peak kW", units.Plain, func(o *options) *float64 { return &o.DemandChargePerKW }).notNegative().or(0.0).
				unranged(anyPrice),
		),
		group("EPANET files",
			choice("file_units", "Flow unit", func(o *options) *string { return &o.FileUnits },
				"LPS", "L/s", "LPM", "L/min", "MLD", "ML/day", "CMH", "m³/h", "CMD", "m³/day", "CMS", "m³/s",
				"GPM", "US gal/min", "CFS", "ft³/s", "MGD", "Million US gal/day", "IMGD", "Million imperial gal/day", "AFD", "Acre-feet/day"),
			choice("file_pressure", "Pressure unit", func(o *options) *string { return &o.FilePressure },
				"", "Metres or psi, as the flow unit", "METERS", "Metres", "PSI", "psi", "KPA", "kPa", "BAR", "bar", "FEET", "Feet"),
			longText("title", "Model title", func(o *options) *string { return &o.Title }),
		),
	),
	check: checking(func(v *validator, o *options) {
		if o.PressureDriven && o.RequiredPressureM <= o.ZeroFlowPressureM {
			v.fail("required_pressure_m", "The pressure for full demand must be above that for none.")
		}
	}),
})

// KeptSections are the parts of an imported file that are not computed.
var KeptSections = define(Table{
	Name: "kept_sections", Label: "Kept sections", Noun: "kept section",
	rows: many(func(d *design.Design) *[]design.KeptSection { return &d.Kept }),
	Columns: []*Column{
		id(func(k *design.KeptSection) *string { return &k.ID }),
		longText("text", "Text", func(k *design.KeptSection) *string { return &k.Text }),
	},
})
