package tables

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/units"
)

type node = design.Node

// Nodes are junctions, reservoirs and tanks.
var Nodes = define(Table{
	Name: "nodes", Label: "Nodes", Noun: "node",
	rows: many(func(d *design.Design) *[]node { return &d.Nodes }),
	Columns: slices.Concat(
		group("Node",
			id(func(n *node) *string { return &n.ID }).aka("node", "node id", "junction", "label"),
			choice("kind", "Kind", func(n *node) *design.NodeKind { return &n.Kind }, "junction", "Junction", "reservoir", "Reservoir", "tank", "Tank").aka("type"),
			number("elevation_m", "Elevation", units.Head, func(n *node) *float64 { return &n.ElevationM }).within(-1e7, 1e7).or(0.0).
				neverBlank().usuallyBy(byRow(nodeLevel)).
				aka("rl", "level", "ground level", "elev", "z").help("For a reservoir, its water level. For a tank, its floor."),
			optional("x", "X", units.Coordinate, func(n *node) *design.Opt { return &n.X }).minor().aka("easting", "longitude", "lon").
				unranged(anyPosition),
			optional("y", "Y", units.Coordinate, func(n *node) *design.Opt { return &n.Y }).minor().aka("northing", "latitude", "lat").
				unranged(anyPosition),
		),
		group("Demand",
			number("demand_lps", "Typed demand", units.Flow, func(n *node) *float64 { return &n.DemandLPS }).or(0.0).aka("demand", "base demand").
				usually(usualDemand).help("Drawn as it stands, with no peak factor, on top of any share of a zone."),
			text("category", "Demand category", func(n *node) *string { return &n.Category }).minor(),
			ref("pattern", "Pattern", func(n *node) *design.Key { return &n.Pattern }, "patterns").minor().help("Multiplies the demand, or a reservoir's level."),
			number("emitter_lps", "Emitter flow", units.Emitter, func(n *node) *float64 { return &n.EmitterLPS }).
				notNegative().or(0.0).minor().aka("Emitter flow at 1 m of pressure").
				help("The emitter's coefficient. Its flow rises with pressure, by the emitter exponent of the options.").
				usually(between(0, 500)),
			ref("zone", "Zone", func(n *node) *design.Key { return &n.Zone }, "zones").local(),
			optional("population", "People", units.Count, func(n *node) *design.Opt { return &n.Population }).notNegative().minor().local().
				usually(between(0, 2e6)).help("For a zone shared by population."),
			optional("plots", "Plots", units.Count, func(n *node) *design.Opt { return &n.Plots }).notNegative().minor().local().help("For a zone shared by plots.").
				usually(between(0, 5e5)),
		),
		group("Tank: levels are above its floor",
			optional("initial_level_m", "Initial level", units.Head, func(n *node) *design.Opt { return &n.InitialLevelM }).notNegative().minor().
				unranged("it lies between the lowest level and the highest"),
			optional("min_level_m", "Lowest level", units.Head, func(n *node) *design.Opt { return &n.MinLevelM }).notNegative().minor().
				unranged("it lies below the highest level"),
			optional("max_level_m", "Highest level", units.Head, func(n *node) *design.Opt { return &n.MaxLevelM }).notNegative().minor().
				usuallyBy(where(isTank, between(0.5, 70))),
			optional("tank_diameter_m", "Tank diameter", units.Head, func(n *node) *design.Opt { return &n.TankDiameterM }).notNegative().minor().
				usuallyBy(where(isTank, zeroOr(0.5, 200))).help("Zero, with no curve, holds the level fixed."),
			optional("min_volume_m3", "Volume at the lowest level", units.Volume, func(n *node) *design.Opt { return &n.MinVolumeM3 }).notNegative().minor().
				usuallyBy(where(isTank, between(0, 1e6))),
			ref("volume_curve", "Volume curve", func(n *node) *design.Key { return &n.VolumeCurve }, "curves").minor(),
			flag("overflow", "Spills when full", func(n *node) *bool { return &n.Overflow }).minor(),
		),
		group("Limits: empty takes the project's criterion",
			flag("fire", "Test a fire here", func(n *node) *bool { return &n.Fire }).minor().local(),
			optional("fire_flow_lps", "Fire flow", units.Flow, func(n *node) *design.Opt { return &n.FireFlowLPS }).positive().minor().local().
				usually(usualFireFlow),
			optional("min_pressure_m", "Least pressure", units.Pressure, func(n *node) *design.Opt { return &n.MinPressureM }).minor().local().
				usually(between(-10, 150)),
			optional("max_pressure_m", "Greatest pressure", units.Pressure, func(n *node) *design.Opt { return &n.MaxPressureM }).minor().local().
				usually(usualMaxPressure),
		),
		group("Notes",
			text("tag", "Tag", func(n *node) *string { return &n.Tag }).minor(),
			text("comment", "Comment", func(n *node) *string { return &n.Comment }).minor(),
		),
	),
	Results: slices.Concat(
		[]*Result{result("zone_share_percent", "Share of zone", units.Percent, zoneShare).detail()},
		seriesResults(codesAndMeasurements(network.Nodes), fromStart),
		[]*Result{governedBy(func(r *distribution.Result) []int { return r.NodeCases })},
		nodeExtremes,
		existingSystemResults(),
	),
	check: checking(func(v *validator, n *node) {
		if n.X.Set != n.Y.Set {
			v.fail("y", "Give both X and Y, or neither.")
		}
		if n.Kind != design.Junction && (n.DemandLPS != 0 || n.EmitterLPS != 0) {
			v.fail("demand_lps", "Only a junction can have a demand or an emitter.")
		}
		if n.Kind == design.Tank {
			checkTank(v, n)
		}
	}),
})

func zoneShare(v *View, i int) design.Opt {
	if shares := v.Results.Network.Shares.Fraction; shares != nil && shares[i] > 0 {
		return design.Some(100 * shares[i])
	}
	return design.Opt{}
}

func checkTank(v *validator, n *node) {
	switch {
	case !n.MaxLevelM.Set:
		v.fail("max_level_m", "A tank needs its highest level.")
	case !n.InitialLevelM.Set || n.InitialLevelM.Value < n.MinLevelM.Value || n.InitialLevelM.Value > n.MaxLevelM.Value:
		v.fail("initial_level_m", "A tank needs an initial level between its lowest and its highest.")
	case !n.TankDiameterM.Set && n.VolumeCurve == 0:
		v.fail("tank_diameter_m", "A tank needs a diameter or a volume curve.")
	}
	v.needCurve("volume_curve", n.VolumeCurve, design.VolumeCurve)
}

// Demands are the typed demands of a node after its first.
var Demands = define(Table{
	Name: "demands", Label: "Further demands", Noun: "demand",
	rows: many(func(d *design.Design) *[]design.Demand { return &d.Demands }),
	Columns: []*Column{
		ref("node", "Node", func(d *design.Demand) *design.Key { return &d.Node }, "nodes").aka("node id", "junction"),
		integer("number", "Number", units.Count, func(d *design.Demand) *int { return &d.Number }).unranged(anyOrdinal),
		number("demand_lps", "Demand", units.Flow, func(d *design.Demand) *float64 { return &d.DemandLPS }).aka("base demand").
			usually(usualDemand),
		ref("pattern", "Pattern", func(d *design.Demand) *design.Key { return &d.Pattern }, "patterns"),
		text("category", "Category", func(d *design.Demand) *string { return &d.Category }),
	},
	check: checking(func(v *validator, d *design.Demand) {
		if v.node(d.Node).Kind != design.Junction {
			v.fail("node", "Only a junction can have a demand.")
		}
	}),
}, "node", "number")

// node returns the node that a checked reference points to.
func (v *validator) node(key design.Key) *design.Node {
	_, i, _ := v.Locate(key, "nodes")
	return &v.design.Nodes[i]
}
