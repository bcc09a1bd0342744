package calc

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
)

// part is a named input that steps take from the design.
type part struct {
	name string
	copy func(to, from *design.Design)
}

// extract gives a design that has only some parts of another.
func extract(from *design.Design, parts ...part) *design.Design {
	to := &design.Design{}
	for _, p := range parts {
		p.copy(to, from)
	}
	return to
}

var (
	baseYear   = part{"base year", func(to, from *design.Design) { to.Settings.BaseYear = from.Settings.BaseYear }}
	criteria   = part{"criteria", func(to, from *design.Design) { to.Criteria = from.Criteria }}
	zoneTables = part{"zones", func(to, from *design.Design) {
		to.Zones, to.Censuses, to.BulkUsers = from.Zones, from.Censuses, from.BulkUsers
	}}
	networkTables     = part{"network", func(to, from *design.Design) { to.Network = from.Network }}
	designCases       = part{"design cases", func(to, from *design.Design) { to.Studies = from.Studies }}
	comparison        = part{"comparison", func(to, from *design.Design) { to.Comparison = from.Comparison }}
	serviceReservoirs = part{"reservoirs", func(to, from *design.Design) { to.Reservoirs = from.Reservoirs }}
	routeTables       = part{"routes", func(to, from *design.Design) {
		to.Routes, to.Stations, to.Offtakes = from.Routes, from.Stations, from.Offtakes
	}}
	routesWithoutProfiles = part{"routes without profiles", func(to, from *design.Design) {
		to.Routes, to.Offtakes = from.Routes, from.Offtakes
	}}
	materials = part{"materials", func(to, from *design.Design) {
		to.Settings.NetworkMaterials = from.Settings.NetworkMaterials
		to.Settings.AgedRoughness = from.Settings.AgedRoughness
		to.Catalogue.Materials = from.Catalogue.Materials
		to.Catalogue.PipeSizes = from.Catalogue.PipeSizes
		to.Catalogue.Linings = from.Catalogue.Linings
	}}
	pumpModels = part{"pump models", func(to, from *design.Design) {
		to.Catalogue.PumpModels, to.Catalogue.PumpPoints = from.Catalogue.PumpModels, from.Catalogue.PumpPoints
	}}
	rates = part{"rates", func(to, from *design.Design) {
		to.Catalogue.Office = from.Catalogue.Office
		to.Settings.EnergyPricePerKWh = from.Settings.EnergyPricePerKWh
		to.Settings.DiscountPercent = from.Settings.DiscountPercent
	}}
	zonePatterns = onlyIf("zone patterns", hasZonePattern, part{"patterns", func(to, from *design.Design) {
		to.Patterns, to.Options = from.Patterns, from.Options
	}})
	// Without an auto pump, no price balances the network again.
	autoPumpChoices = onlyIf("auto pumps", hasAutoPump, pumpModels, rates)
	// The pump models are most of the catalogue, and would take longer to digest than a small network to balance.
	routeChoices = onlyIf("routes", hasRoute, materials, pumpModels, rates)
)

// onlyIf joins parts that a step reads only in some designs.
func onlyIf(condition string, holds func(*design.Design) bool, parts ...part) part {
	return part{"for " + condition, func(to, from *design.Design) {
		if holds(from) {
			for _, p := range parts {
				p.copy(to, from)
			}
		}
	}}
}

func hasAutoPump(d *design.Design) bool {
	return slices.ContainsFunc(d.Pumps, func(p design.Pump) bool { return p.Auto() })
}

func hasZonePattern(d *design.Design) bool {
	return slices.ContainsFunc(d.Zones, func(z design.Zone) bool { return z.Pattern != 0 })
}

func hasRoute(d *design.Design) bool { return len(d.Routes) > 0 }

// withoutNotes blanks what rows hold only for people and for the map, so that editing it repeats no step.
// Whatever is not named here counts as an input.
func withoutNotes(from *design.Design) *design.Design {
	d := *from
	d.Criteria.Preset, d.Criteria.Note = "", ""
	d.Options.Title = ""
	d.Kept = nil
	d.Nodes = edited(d.Nodes, func(n *design.Node) {
		n.X, n.Y = design.Opt{}, design.Opt{}
		n.Category, n.Tag, n.Comment = "", "", ""
	})
	blank := func(l *design.Link) { l.Vertices, l.Tag, l.Comment = nil, "", "" }
	d.Pipes = edited(d.Pipes, func(p *design.Pipe) {
		blank(&p.Link)
		p.LengthDrawn, p.AssumedFlowLPS = false, design.Opt{}
	})
	d.Pumps = edited(d.Pumps, func(p *design.Pump) { blank(&p.Link) })
	d.Valves = edited(d.Valves, func(v *design.Valve) { blank(&v.Link) })
	d.Demands = edited(d.Demands, func(extra *design.Demand) { extra.Category = "" })
	d.Patterns = edited(d.Patterns, func(p *design.Pattern) { p.Comment = "" })
	d.Curves = edited(d.Curves, func(c *design.Curve) { c.Comment = "" })
	d.Stations = edited(d.Stations, func(s *design.Station) { s.X, s.Y = design.Opt{}, design.Opt{} })
	return &d
}

// edited gives a copy of some rows with each changed.
func edited[T any](rows []T, change func(*T)) []T {
	rows = slices.Clone(rows)
	for i := range rows {
		change(&rows[i])
	}
	return rows
}
