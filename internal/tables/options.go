package tables

import (
	"gradeline/internal/calc/design"
	"gradeline/internal/units"
)

type options = design.Options

// Options are the settings of the hydraulic model.
var Options = define(Table{
	Name: "options", Label: "Hydraulic options", Noun: "row of options",
	rows: oneRow(func(d *design.Design) Record { return &d.Options }),
	Columns: group("Hydraulics",
		choice("formula", "Friction formula", func(o *options) *design.Formula { return &o.Formula },
			"hazen-williams", "Hazen-Williams", "modified-hazen-williams", "Modified Hazen-Williams", "colebrook", "Darcy-Weisbach, Colebrook-White",
			"epanet-darcy-weisbach", "Darcy-Weisbach, as EPANET", "epanet-manning", "Manning, as EPANET"),
		number("temperature_c", "Water temperature", units.Temperature, func(o *options) *float64 { return &o.TemperatureC }).within(0, 100).or(20.0).local().
			help("For Colebrook-White."),
		number("relative_viscosity", "Relative viscosity", units.Plain, func(o *options) *float64 { return &o.RelativeViscosity }).positive().or(1.0).
			help("For EPANET's Darcy-Weisbach."),
		number("specific_gravity", "Specific gravity", units.Plain, func(o *options) *float64 { return &o.SpecificGravity }).positive().or(1.0),
		number("demand_multiplier", "Multiplier of typed demands", units.Plain, func(o *options) *float64 { return &o.DemandMultiplier }).notNegative().or(1.0),
		choice("file_units", "Flow unit in .inp files", func(o *options) *string { return &o.FileUnits },
			"LPS", "L/s", "LPM", "L/min", "MLD", "ML/day", "CMH", "m³/h", "CMD", "m³/day", "CMS", "m³/s",
			"GPM", "US gal/min", "CFS", "ft³/s", "MGD", "Million US gal/day", "IMGD", "Million imperial gal/day", "AFD", "Acre-feet/day"),
		longText("title", "Model title", func(o *options) *string { return &o.Title }),
	),
})

// KeptSections are the parts of an imported file that are not computed.
var KeptSections = define(Table{
	Name: "kept_sections", Label: "Kept file sections", Noun: "kept section",
	rows: many(func(d *design.Design) *[]design.KeptSection { return &d.Kept }),
	Columns: []*Column{
		id(func(k *design.KeptSection) *string { return &k.ID }),
		longText("text", "Text", func(k *design.KeptSection) *string { return &k.Text }),
	},
})
