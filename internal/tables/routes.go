package tables

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/headloss"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
	mains "github.com/gradeline-water/gradeline/internal/calc/route"
	"github.com/gradeline-water/gradeline/internal/calc/storage"
	"github.com/gradeline-water/gradeline/internal/units"
)

// The tables of storage, and of transmission.
var (
	StorageTables = []*Table{ServiceReservoirs}
	RouteTables   = []*Table{Routes, Stations, Offtakes}
)

const highestLevel = 1e5

type reservoir = design.ServiceReservoir

// ServiceReservoirs stand between routes and the network.
var ServiceReservoirs = define(Table{
	Name: "service_reservoirs", Label: "Service reservoirs", Noun: "service reservoir",
	rows: many(func(d *design.Design) *[]reservoir { return &d.Reservoirs }),
	Columns: slices.Concat(
		group("Reservoir",
			id(func(r *reservoir) *string { return &r.ID }),
			ref("node", "Feeds the network at", func(r *reservoir) *design.Key { return &r.Node }, "nodes").
				help("A reservoir node, whose water level these two levels replace."),
			number("floor_level_m", "Floor level", units.Head, func(r *reservoir) *float64 { return &r.FloorLevelM }).within(-highestLevel, highestLevel).
				usually(usualLevel),
			number("top_level_m", "Top water level", units.Head, func(r *reservoir) *float64 { return &r.TopLevelM }).within(-highestLevel, highestLevel).
				usually(usualLevel),
			optional("capacity_m3", "Capacity", units.Volume, func(r *reservoir) *design.Opt { return &r.CapacityM3 }).positive().help("Empty takes the volume needed.").
				usually(between(0.5, 1e6)),
			flag("existing", "Existing, so not costed", func(r *reservoir) *bool { return &r.Existing }).minor(),
			flag("supplied_elsewhere", "Supplied from elsewhere",
				func(r *reservoir) *bool { return &r.SuppliedElsewhere }).minor().
				help("Whatever this project's routes do not bring comes from outside it, evenly through the day."),
		),
		group("Volume",
			ref("pattern", "Demand pattern", func(r *reservoir) *design.Key { return &r.Pattern }, "patterns").minor().
				help("For its zones that have none of their own. Typed demands follow their own patterns."),
			number("inflow_from_h", "Filling starts at", units.Hours, func(r *reservoir) *float64 { return &r.InflowFromH }).within(0, 24).or(4.0).minor().
				unranged(anyTime).
				help("After midnight. Each route that fills it runs for its own hours, and may have its own start."),
			number("fire_hours", "Fire reserve", units.Hours, func(r *reservoir) *float64 { return &r.FireHours }).within(0, 1000).or(2.0).minor().help("Of the fire flow in the criteria. Zero keeps none.").
				usually(between(0, 12)),
			number("breakdown_hours", "Breakdown reserve", units.Hours, func(r *reservoir) *float64 { return &r.BreakdownHours }).within(0, 1000).or(4.0).minor().
				usually(between(0, 96)).help("Of the average day."),
		),
	),
	Results: []*Result{
		storageResult("capacity_m3", "Capacity", units.Volume, func(r *storage.Result) design.Opt { return r.CapacityM3 }),
		storageResult("balancing_m3", "Balancing volume", units.Volume, func(r *storage.Result) design.Opt { return r.BalancingM3 }),
		storageResult("needed_m3", "Volume needed", units.Volume, func(r *storage.Result) design.Opt { return r.NeededM3 }),
		storageResult("floor_needed_m", "Floor level needed", units.Head, func(r *storage.Result) design.Opt { return r.FloorNeededM }),
	},
	check: checking(func(v *validator, r *reservoir) {
		if r.TopLevelM <= r.FloorLevelM {
			v.fail("top_level_m", "The top water level must be above the floor.")
		}
		if r.Node == 0 {
			return
		}
		if n := v.node(r.Node); n.Kind != design.Reservoir {
			v.fail("node", "Node %s is a %s. A service reservoir feeds the network at a reservoir node.", n.ID, n.Kind)
		} else if other := design.Find(v.design.Reservoirs, func(o *reservoir) bool { return o.Node == r.Node && o != r }); other != nil {
			v.fail("node", "Node %s is also fed by service reservoir %s.", n.ID, other.ID)
		}
	}),
})

func storageResult(name, label string, q units.Quantity, of func(*storage.Result) design.Opt) *Result {
	return result(name, label, q, func(v *View, i int) design.Opt { return of(&v.Results.Reservoirs[i]) })
}

type route = design.Route

// Routes are the transmission mains.
var Routes = define(Table{
	Name: "routes", Label: "Routes", Noun: "route",
	rows:    many(func(d *design.Design) *[]route { return &d.Routes }),
	Columns: slices.Concat(routeColumns(), pipelineColumns(), each(slices.Concat(routePumpColumns(), surgeColumns(), conduitColumns()), (*Column).minor)),
	Results: []*Result{
		routeResult("flow_lps", "Flow", units.Flow, func(r *mains.Result) design.Opt { return r.FlowLPS }),
		routeResult("delivery_level_m", "Delivery level", units.Head, func(r *mains.Result) design.Opt { return r.DeliveryM }),
		textResult("size", "Size and class", func(v *View, i int) string { return v.Results.Routes[i].Sizes() }),
		textResult("pump_model", "Pump", func(v *View, i int) string {
			if stations := v.Results.Routes[i].Stations(); len(stations) > 0 {
				return stations[0].Model
			}
			return ""
		}),
		routeResult("length_m", "Length", units.Length, func(r *mains.Result) design.Opt { return design.Opt{Value: r.LengthM(), Set: r.Ground != nil} }),
		routeResult("pump_head_m", "Pump head", units.Head, (*mains.Result).PumpHeadM),
		stationsResult("power_kw", "Shaft power", units.Power, (*pump.Station).PowerKW),
		stationsResult("yearly_kwh", "Energy a year", units.Energy, func(s *pump.Station) float64 { return s.YearlyKWh }).detail(),
		routeResult("cost", "Cost", units.Money, func(r *mains.Result) design.Opt { return design.Opt{Value: r.Cost(), Set: r.Items != nil} }),
	},
	check: checking(func(v *validator, r *route) {
		if r.SourceLowM.Set && r.SourceHighM.Or(r.SourceLowM.Value) < r.SourceLowM.Value {
			v.fail("source_high_m", "The highest source level is below the lowest.")
		}
		if r.DeliversTo == r.Key || r.DeliversTo != 0 && r.DeliversTo == r.DrawsFrom {
			v.fail("delivers_to", "A route cannot deliver to itself, or to what it draws from.")
		}
		checkPumpChoice(v, &r.PumpChoice)
		switch {
		case r.Kind == design.FreeFlow && r.Lining == "":
			v.fail("lining", "A free-flow route needs a lining.")
		case r.Kind != design.FreeFlow && r.Material == "":
			v.fail("material", "A route under pressure needs a material.")
		case r.Kind != design.FreeFlow:
			v.needSizes("material", r.Material)
		}
	}),
})

func routeLevel(name, label string, at func(*route) *design.Opt) *Column {
	return optional(name, label, units.Head, at).within(-highestLevel, highestLevel).usually(usualLevel).minor()
}

func routeColumns() []*Column {
	return group("Route",
		id(func(r *route) *string { return &r.ID }),
		choice("kind", "Kind", func(r *route) *design.RouteKind { return &r.Kind }, "pumped", "Pumped", "gravity", "Gravity", "free-flow", "Free-flow"),
		ref("draws_from", "Draws from", func(r *route) *design.Key { return &r.DrawsFrom }, "service_reservoirs").minor().
			help("Empty for a river, a well or a works: type its levels."),
		routeLevel("source_low_m", "Lowest source level", func(r *route) *design.Opt { return &r.SourceLowM }).help("Empty takes that of the reservoir or route before it."),
		routeLevel("source_high_m", "Highest source level", func(r *route) *design.Opt { return &r.SourceHighM }),
		ref("delivers_to", "Delivers to", func(r *route) *design.Key { return &r.DeliversTo }, "service_reservoirs", "routes"),
		routeLevel("delivery_level_m", "Delivery level", func(r *route) *design.Opt { return &r.DeliveryLevelM }).help("Empty takes the top level of what it delivers to."),
		optional("flow_lps", "Flow", units.Flow, func(r *route) *design.Opt { return &r.FlowLPS }).within(0.001, 1e7).
			usually(between(0.01, 100_000)).help("At the inlet. Empty takes the maximum day of all that it feeds."),
		number("hours", "Running hours a day", units.Hours, func(r *route) *float64 { return &r.Hours }).within(0.1, 24).or(16.0).minor().
			usually(usualHours),
		optional("start_h", "Starts at", units.Hours, func(r *route) *design.Opt { return &r.StartH }).within(0, 24).
			unranged(anyTime).minor().help("After midnight. Empty follows the reservoir that its water reaches next."),
		flag("raw_water", "Raw water", func(r *route) *bool { return &r.RawWater }).minor().
			help("A route that is not marked raw has its water treated at its start."),
	)
}

func pipelineColumns() []*Column {
	var formulas []string
	for _, f := range headloss.Formulas {
		formulas = append(formulas, string(f), headloss.Name(f))
	}
	return slices.Concat(
		group("Pipe",
			text("material", "Material", func(r *route) *string { return &r.Material }).from("materials").minor(),
			optional("nominal_mm", "Nominal size", units.Diameter, func(r *route) *design.Opt { return &r.NominalMM }).positive().minor().
				usually(usualBore).help("Overrules the cheapest size. Classes are still chosen."),
			text("size", "Size and class", func(r *route) *string { return &r.Size }).from("pipe_sizes").help("Lays one pipe throughout."),
			number("cover_m", "Depth to the pipe", units.Head, func(r *route) *float64 { return &r.CoverM }).within(0, 100).or(1.0).minor().
				usuallyBy(where(underPressure, between(0.3, 6))),
			flag("twin", "Twin mains", func(r *route) *bool { return &r.Twin }).minor(),
		),
		each(group("Friction",
			choice("formula", "Formula", func(r *route) *design.Formula { return &r.Formula }, formulas...),
			optional("roughness", "Roughness", units.Plain, func(r *route) *design.Opt { return &r.Roughness }).within(1e-6, 1e4).
				usuallyBy(byRow(routeRoughness)).
				help("C, C_R, n, K, or k in mm, to suit the formula. Empty takes the material's."),
			number("temperature_c", "Water temperature", units.Temperature, func(r *route) *float64 { return &r.TemperatureC }).within(0, 60).or(20.0).
				usually(usualTemperature),
			number("minor_loss", "Fittings, total K", units.Plain, func(r *route) *float64 { return &r.MinorLoss }).within(0, 1e6).or(0.0).
				usually(usualMinorLoss).help("Of each pipe, with its entry and exit."),
		), (*Column).minor),
		each(group("Pressure and valves",
			optional("max_pressure_m", "Greatest pressure", units.Pressure, func(r *route) *design.Opt { return &r.MaxPressureM }).positive().
				usually(between(15, 1000)).help("Working or shut off. Empty follows the strongest class."),
			choice("pressure_break", "Kept by", func(r *route) *design.PressureBreak { return &r.PressureBreak },
				"tanks", "Tanks or boosters", "valves", "Reducing valves or boosters", "none", "Nothing: one stage"),
			number("air_valve_spacing_m", "Air valves at most every", units.Length, func(r *route) *float64 { return &r.AirValveSpacingM }).within(10, 1e7).or(800.0).
				unranged(anySpacing),
			number("line_valve_spacing_m", "Line valves at most every", units.Length, func(r *route) *float64 { return &r.LineValveSpacingM }).within(10, 1e7).or(2000.0).
				unranged(anySpacing).help("Twin mains are cross-connected there."),
		), (*Column).minor),
	)
}

// pumpChoiceColumns steer the choice of pumps from the catalogue, for a route or inside the network.
func pumpChoiceColumns[T any](of func(*T) *design.PumpChoice, axisHelp string) []*Column {
	return []*Column{
		text("pump_model", "Pump", func(r *T) *string { return &of(r).PumpModel }).from("pump_models").help("Empty takes the least life-cycle cost."),
		optional("duty_pumps", "Duty pumps", units.Count, func(r *T) *design.Opt { return &of(r).DutyPumps }).within(1, 20).help("Empty tries one to six.").
			usually(between(1, 12)),
		integer("standby_pumps", "Standby pumps", units.Count, func(r *T) *int { return &of(r).StandbyPumps }).within(0, 10).or(1.0).
			usually(between(0, 4)),
		choice("pump_adjustment", "Fit to the duty by", func(r *T) *design.Adjustment { return &of(r).PumpAdjustment },
			"any", "Trimming or speed", "trim", "Trimming", "speed", "Speed", "none", "Neither"),
		optional("pump_level_m", "Pump axis level", units.Head, func(r *T) *design.Opt { return &of(r).PumpLevelM }).within(-highestLevel, highestLevel).help(axisHelp).
			usually(usualLevel),
		number("suction_loss_m", "Suction loss", units.Head, func(r *T) *float64 { return &of(r).SuctionLossM }).within(0, 100).or(0.5).
			usually(between(0, 8)).help("For NPSH. The head counts it among the fittings."),
	}
}

func checkPumpChoice(v *validator, c *design.PumpChoice) {
	if c.DutyPumps.Value != float64(int(c.DutyPumps.Value)) {
		v.fail("duty_pumps", "Duty pumps must be a whole number.")
	}
}

func routePumpColumns() []*Column {
	return group("Pumps", append(pumpChoiceColumns(func(r *route) *design.PumpChoice { return &r.PumpChoice },
		"Empty floods the suction by "+usualFlooding+"."),
		number("efficiency_percent", "Efficiency assumed", units.Percent, func(r *route) *float64 { return &r.EfficiencyPercent }).within(1, 100).or(70.0).
			usually(between(20, 95)).help("Wire to water, to compare pipe sizes."),
		number("start_s", "Starting time", units.Seconds, func(r *route) *float64 { return &r.StartS }).within(0, 3600).or(10.0).
			usually(between(0, 600)),
		optional("inertia_kgm2", "Inertia of a pump and motor", units.Inertia, func(r *route) *design.Opt { return &r.InertiaKGM2 }).within(0, 1e6).
			usually(between(0, 5000)).help("Empty stops the pumps at once in a trip."),
	)...)
}

func surgeColumns() []*Column {
	return group("Surge",
		choice("protection", "Protection", func(r *route) *design.Protection { return &r.Protection },
			"auto", "Air vessel if pumps need one", "none", "None", "air-vessel", "Air vessel", "surge-tank", "Surge tank", "not-analysed", "Do not analyse surge"),
		optional("vessel_m3", "Air vessel's volume", units.Volume, func(r *route) *design.Opt { return &r.VesselM3 }).within(0.001, 1e6).help("Empty finds the least.").
			usually(between(0.01, 1000)),
		optional("surge_tank_area_m2", "Surge tank's area", units.Area, func(r *route) *design.Opt { return &r.SurgeTankAreaM2 }).within(0.001, 1e6).help("Empty finds the least.").
			usually(between(0.05, 2000)),
		optional("closure_s", "Valve closing time", units.Seconds, func(r *route) *design.Opt { return &r.ClosureS }).within(0, 86400).help("Empty takes ten critical times, or more.").
			usually(between(0, 3600)),
		choice("closure_law", "While it closes", func(r *route) *design.ClosureLaw { return &r.ClosureLaw }, "flow", "The flow falls evenly", "opening", "The opening falls evenly"),
		number("surge_min_pressure_m", "Least pressure in a surge", units.Pressure, func(r *route) *float64 { return &r.SurgeMinPressureM }).within(-10, 0).or(-3.0).
			unranged("its limits allow only what water can do"),
		number("surge_allowance_percent", "Surge allowed above the class", units.Percent, func(r *route) *float64 { return &r.SurgeAllowancePercent }).within(0, 100).or(0.0).
			usually(zeroOr(1, 50)),
	)
}

func conduitColumns() []*Column {
	return group("Conduit",
		choice("shape", "Shape", func(r *route) *design.Shape { return &r.Shape }, "trapezoid", "Trapezoid", "rectangle", "Rectangle", "circle", "Circle", "horseshoe", "Horseshoe"),
		text("lining", "Lining", func(r *route) *string { return &r.Lining }).from("linings"),
		optional("slope_m_km", "Slope", units.Gradient, func(r *route) *design.Opt { return &r.SlopeMKM }).within(1e-4, 1000).help("Empty falls to the delivery level, or as the ground does.").
			usually(between(0.02, 200)),
		optional("width_m", "Bed width or diameter", units.Head, func(r *route) *design.Opt { return &r.WidthM }).within(0.01, 1000).help("Empty finds the section for the flow.").
			usually(between(0.1, 50)),
		optional("height_m", "Height of open walls", units.Head, func(r *route) *design.Opt { return &r.HeightM }).within(0.01, 1000).
			usually(between(0.1, 12)),
		number("side_slope", "Side slope, across for 1 up", units.Plain, func(r *route) *float64 { return &r.SideSlope }).within(0, 20).or(1.0).
			usually(between(0, 5)),
		number("freeboard_m", "Freeboard", units.Head, func(r *route) *float64 { return &r.FreeboardM }).within(0, 100).or(0.3).
			usually(between(0, 2)),
		optional("strickler", "Strickler's K", units.Plain, func(r *route) *design.Opt { return &r.StricklerK }).within(1, 1000).help("1 / n, in SI. Empty takes the lining's.").
			usually(usualStrickler),
		optional("chezy_c", "Chezy's C", units.Plain, func(r *route) *design.Opt { return &r.ChezyC }).within(1, 1000).help("In SI. Used in place of K.").
			usually(usualChezyC),
	)
}

func routeResult(name, label string, q units.Quantity, of func(*mains.Result) design.Opt) *Result {
	return result(name, label, q, func(v *View, i int) design.Opt { return of(&v.Results.Routes[i]) })
}

// stationsResult adds a figure up over a route's pumping stations. It is absent while one has no pump, since a part would pass for the whole.
func stationsResult(name, label string, q units.Quantity, of func(*pump.Station) float64) *Result {
	return routeResult(name, label, q, func(r *mains.Result) (total design.Opt) {
		for _, stage := range r.Stages {
			if stage.Pumps != nil && stage.Pumps.Chosen == nil {
				return design.Opt{}
			} else if stage.Pumps != nil {
				total = design.Some(total.Value + of(stage.Pumps.Chosen))
			}
		}
		return total
	})
}

type station = design.Station

// Stations are the surveyed points of routes.
var Stations = define(Table{
	Name: "stations", Label: "Profile stations", Noun: "station",
	rows: many(func(d *design.Design) *[]station { return &d.Stations }),
	Columns: []*Column{
		ref("route", "Route", func(s *station) *design.Key { return &s.Route }, "routes").aka("main", "pipeline"),
		number("chainage_m", "Chainage", units.Length, func(s *station) *float64 { return &s.ChainageM }).within(-1e7, 1e7).aka("ch", "station", "distance").
			usually(between(-1e6, 1e6)),
		number("ground_m", "Ground level", units.Head, func(s *station) *float64 { return &s.GroundM }).within(-highestLevel, highestLevel).
			usually(usualLevel).aka("rl", "gl", "level", "elevation", "ground"),
		optional("pipe_m", "Pipe level", units.Head, func(s *station) *design.Opt { return &s.PipeM }).within(-highestLevel, highestLevel).aka("invert", "invert level").
			usuallyBy(byRow(pipeLevel)),
		optional("x", "X", units.Coordinate, func(s *station) *design.Opt { return &s.X }).aka("easting", "longitude").minor().
			unranged(anyPosition),
		optional("y", "Y", units.Coordinate, func(s *station) *design.Opt { return &s.Y }).aka("northing", "latitude").minor().
			unranged(anyPosition),
	},
	Results: []*Result{
		stationResult("pipe_m", "Pipe level", units.Head, func(r *mains.Result, x float64) design.Opt { return r.Pipe.At(x) }),
		stationResult("grade_m", "Grade line", units.Head, func(r *mains.Result, x float64) design.Opt { return r.Grade.At(x) }),
		stationResult("pressure_m", "Pressure", units.Pressure, func(r *mains.Result, x float64) design.Opt { return r.Above(r.Grade, x) }),
		stationResult("static_pressure_m", "Static", units.Pressure, func(r *mains.Result, x float64) design.Opt { return r.Above(r.Static, x) }),
		stationResult("surge_high_m", "Highest in surge", units.Pressure, func(r *mains.Result, x float64) design.Opt { return r.Above(r.SurgeHigh, x) }),
		stationResult("surge_low_m", "Lowest in surge", units.Pressure, func(r *mains.Result, x float64) design.Opt { return r.Above(r.SurgeLow, x) }),
	},
}, "route", "chainage_m")

func stationResult(name, label string, q units.Quantity, at func(r *mains.Result, chainageM float64) design.Opt) *Result {
	return result(name, label, q, func(v *View, i int) design.Opt {
		s := &v.Design.Stations[i]
		position, _ := Routes.Find(v.Design, s.Route)
		return at(&v.Results.Routes[position], s.ChainageM)
	})
}

type offtake = design.Offtake

// Offtakes are flows drawn along routes.
var Offtakes = define(Table{
	Name: "offtakes", Label: "Off-takes", Noun: "off-take",
	rows: many(func(d *design.Design) *[]offtake { return &d.Offtakes }),
	Columns: []*Column{
		ref("route", "Route", func(o *offtake) *design.Key { return &o.Route }, "routes").aka("main", "pipeline"),
		number("chainage_m", "Chainage", units.Length, func(o *offtake) *float64 { return &o.ChainageM }).within(-1e7, 1e7).aka("ch", "station", "distance").
			unranged("it must lie on the profile"),
		text("name", "Serves", func(o *offtake) *string { return &o.Name }),
		number("flow_lps", "Flow", units.Flow, func(o *offtake) *float64 { return &o.FlowLPS }).within(0, 1e7).aka("q", "demand").help("Drawn while the route runs.").
			usually(between(0, 20_000)),
		optional("min_pressure_m", "Least pressure", units.Pressure, func(o *offtake) *design.Opt { return &o.MinPressureM }).within(0, highestLevel).
			usually(between(0, 150)),
	},
}, "route", "chainage_m")
