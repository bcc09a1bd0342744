package tables

import (
	"slices"

	"gradeline/internal/calc/design"
	"gradeline/internal/calc/pump"
	"gradeline/internal/units"
)

// The tables of storage, and of transmission.
var (
	StorageTables = []*Table{ServiceReservoirs}
	RouteTables   = []*Table{Routes, Stations}
)

const highestLevel = 1e5

type reservoir = design.ServiceReservoir

// ServiceReservoirs stand between routes and the network.
var ServiceReservoirs = define(Table{
	Name: "service_reservoirs", Label: "Service reservoirs", Noun: "service reservoir",
	rows: many(func(d *design.Design) *[]reservoir { return &d.Reservoirs }),
	Columns: []*Column{
		id(func(r *reservoir) *string { return &r.ID }),
		ref("node", "Feeds the network at", func(r *reservoir) *design.Key { return &r.Node }, "nodes").
			help("A reservoir node, whose water level these two levels replace."),
		number("floor_level_m", "Floor level", units.Head, func(r *reservoir) *float64 { return &r.FloorLevelM }).within(-highestLevel, highestLevel),
		number("top_level_m", "Top water level", units.Head, func(r *reservoir) *float64 { return &r.TopLevelM }).within(-highestLevel, highestLevel),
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

type route = design.Route

// Routes are the transmission mains.
var Routes = define(Table{
	Name: "routes", Label: "Routes", Noun: "route",
	rows: many(func(d *design.Design) *[]route { return &d.Routes }),
	Columns: slices.Concat(
		group("Route",
			id(func(r *route) *string { return &r.ID }),
			choice("kind", "Kind", func(r *route) *design.RouteKind { return &r.Kind }, "pumped", "Pumped"),
			number("source_low_m", "Lowest source level", units.Head, func(r *route) *float64 { return &r.SourceLowM }).within(-highestLevel, highestLevel).minor(),
			optional("source_high_m", "Highest source level", units.Head, func(r *route) *design.Opt { return &r.SourceHighM }).within(-highestLevel, highestLevel).minor(),
			ref("delivers_to", "Delivers to", func(r *route) *design.Key { return &r.DeliversTo }, "service_reservoirs"),
			optional("delivery_level_m", "Delivery level", units.Head, func(r *route) *design.Opt { return &r.DeliveryLevelM }).within(-highestLevel, highestLevel).minor().
				help("Empty takes the reservoir's top water level."),
			optional("flow_lps", "Flow", units.Flow, func(r *route) *design.Opt { return &r.FlowLPS }).positive().atMost(1e7).
				help("Empty takes the maximum day of the reservoir's zones."),
			number("hours", "Running hours a day", units.Hours, func(r *route) *float64 { return &r.Hours }).within(0.1, 24).or(16.0).minor(),
		),
		group("Pipe",
			text("material", "Material", func(r *route) *string { return &r.Material }).from("materials").required().minor(),
			text("size", "Size", func(r *route) *string { return &r.Size }).from("pipe_sizes").help("Empty takes the least present cost."),
			number("cover_m", "Depth to the pipe", units.Head, func(r *route) *float64 { return &r.CoverM }).within(0, 100).or(1.0).minor(),
			number("minor_loss", "Fittings, total K", units.Plain, func(r *route) *float64 { return &r.MinorLoss }).within(0, 1e6).or(0.0).minor(),
		),
		group("Pumps",
			text("pump_model", "Pump", func(r *route) *string { return &r.PumpModel }).from("pump_models").help("Empty takes the least life-cycle cost."),
			integer("standby_pumps", "Standby pumps", units.Count, func(r *route) *int { return &r.StandbyPumps }).within(0, 10).or(1.0).minor(),
		),
	),
	Results: []*Result{
		result("flow_lps", "Flow", units.Flow, func(v *View, i int) design.Opt { return v.Results.Routes[i].FlowLPS }),
		textResult("size", "Size", func(v *View, i int) string {
			if segments := v.Results.Routes[i].Segments; len(segments) > 0 {
				return segments[0].Size
			}
			return ""
		}),
		textResult("pump_model", "Pump", func(v *View, i int) string {
			if s := v.Results.Routes[i].Station; s != nil {
				return s.Model
			}
			return ""
		}),
		stationResult("pump_head_m", "Pump head", units.Head, func(s *pump.Station) float64 { return s.Point.HeadM }),
		stationResult("power_kw", "Shaft power", units.Power, (*pump.Station).PowerKW),
		result("cost", "Cost", units.Money, func(v *View, i int) design.Opt {
			return design.Opt{Value: v.Results.Routes[i].Cost(), Set: v.Results.Routes[i].Segments != nil}
		}),
	},
	check: checking(func(v *validator, r *route) {
		if r.SourceHighM.Or(r.SourceLowM) < r.SourceLowM {
			v.fail("source_high_m", "The highest source level is below the lowest.")
		}
		v.needSizes("material", r.Material)
	}),
})

func stationResult(name, label string, q units.Quantity, of func(*pump.Station) float64) *Result {
	return result(name, label, q, func(v *View, i int) design.Opt {
		if s := v.Results.Routes[i].Station; s != nil {
			return design.Some(of(s))
		}
		return design.Opt{}
	})
}

type station = design.Station

// Stations are the surveyed points of routes.
var Stations = define(Table{
	Name: "stations", Label: "Profile stations", Noun: "station",
	rows: many(func(d *design.Design) *[]station { return &d.Stations }),
	Columns: []*Column{
		ref("route", "Route", func(s *station) *design.Key { return &s.Route }, "routes").aka("main", "pipeline"),
		number("chainage_m", "Chainage", units.Length, func(s *station) *float64 { return &s.ChainageM }).within(-1e7, 1e7).aka("ch", "station", "distance"),
		number("ground_m", "Ground level", units.Head, func(s *station) *float64 { return &s.GroundM }).within(-highestLevel, highestLevel).
			aka("rl", "gl", "level", "elevation", "ground"),
		optional("pipe_m", "Pipe level", units.Head, func(s *station) *design.Opt { return &s.PipeM }).within(-highestLevel, highestLevel).aka("invert", "invert level"),
	},
}, "route", "chainage_m")
