package tables

import (
	"fmt"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/units"
)

// MapTables say how the network is drawn.
var MapTables = []*Table{MapSettings}

type mapSettings = design.MapSettings

// MapSettings are the coordinate system and the place of the site plan.
var MapSettings = define(Table{
	Name: "map_settings", Label: "Map settings", Noun: "row of map settings",
	rows: oneRow(func(d *design.Design) Record { return &d.Map }),
	Columns: slices.Concat(
		group("Coordinates",
			choice("coordinates", "X and Y are", func(m *mapSettings) *design.Coordinates { return &m.Coordinates },
				"metres", "Metres", "feet", "Feet", "degrees", "Longitude, latitude").
				help("Metres and feet may be local or projected. Changing this moves nothing, but changes the lengths that follow the map."),
		),
		group("Site plan",
			text("site_plan", "Image", func(m *mapSettings) *string { return &m.SitePlan }).minor().help("Set by choosing an image on the map. Empty shows none."),
			number("plan_width_m", "Width on the ground", units.Length, func(m *mapSettings) *float64 { return &m.PlanWidthM }).positive().atMost(1e7).or(1000.0).
				unranged(anyDrawing),
			number("plan_x", "X of its centre", units.Coordinate, func(m *mapSettings) *float64 { return &m.PlanX }).or(0.0).
				unranged(anyPosition),
			number("plan_y", "Y of its centre", units.Coordinate, func(m *mapSettings) *float64 { return &m.PlanY }).or(0.0).
				unranged(anyPosition),
			number("plan_rotation_deg", "Turned clockwise (°)", units.Plain, func(m *mapSettings) *float64 { return &m.PlanRotationDeg }).within(-360, 360).or(0.0).
				unranged(anyDrawing),
			number("plan_opacity_percent", "Opacity", units.Percent, func(m *mapSettings) *float64 { return &m.PlanOpacityPercent }).within(0, 100).or(60.0).
				unranged(anyDrawing),
		),
	),
})

// FollowMap gives each pipe whose length follows the map its new length, where its course or the
// coordinate system differs from base. d may share its rows with base, which is left as it is.
func FollowMap(base, d *design.Design) {
	course := func(in *design.Design, p *pipe) []float64 {
		from, hasFrom := Nodes.Find(in, p.From)
		to, hasTo := Nodes.Find(in, p.To)
		if !p.LengthDrawn || !hasFrom || !hasTo {
			return nil
		}
		return p.Course(&in.Nodes[from], &in.Nodes[to])
	}
	was, system, detached := base.MapCoordinates(), d.MapCoordinates(), false
	Pipes.Pair(base, d, func(i, j int) {
		if i < 0 || j < 0 {
			return
		}
		now := course(d, &d.Pipes[j])
		if now == nil || system == was && slices.Equal(now, course(base, &base.Pipes[i])) {
			return
		}
		if !detached {
			d.Pipes, detached = slices.Clone(d.Pipes), true
		}
		const shortestM = 0.01 // also the step to which drawn lengths are rounded
		d.Pipes[j].LengthM = min(max(math.Round(system.LengthM(now)*100)/100, shortestM), Pipes.Column("length_m").max)
	})
}

// ReadField reads what was typed in one field and holds it to the column's own limits, for an
// editor that gathers values long before it saves them. Its error is a whole sentence.
func (c *Column) ReadField(typed string, u units.System) (any, error) {
	value, err := c.Parse(typed, u)
	if err != nil {
		return nil, fmt.Errorf("%s: %w%s", c.Label, err, ".")
	}
	if value, err = c.accept(value, u); err != nil {
		return nil, fmt.Errorf("%s %w%s", c.Label, err, ".")
	}
	return value, nil
}
