package tables

import (
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Patterns vary demands, water levels, speeds and prices over time.
var Patterns = define(Table{
	Name: "patterns", Label: "Patterns", Noun: "pattern",
	rows: many(func(d *design.Design) *[]design.Pattern { return &d.Patterns }),
	Columns: []*Column{
		id(func(p *design.Pattern) *string { return &p.ID }),
		text("comment", "Comment", func(p *design.Pattern) *string { return &p.Comment }),
		numbers("multipliers", "Multipliers", func(p *design.Pattern) *[]float64 { return &p.Multipliers }).help("One for each pattern step, with spaces between.").
			unranged("a pattern may hold whole demands or levels, for a base of 1"),
	},
})

type curve = design.Curve

func (c *Column) in(q units.Quantity) *Column { c.Quantity = q; return c }

// Curves describe pumps, tanks and valves.
var Curves = define(Table{
	Name: "curves", Label: "Curves", Noun: "curve",
	rows: many(func(d *design.Design) *[]curve { return &d.Curves }),
	Columns: []*Column{
		id(func(c *curve) *string { return &c.ID }),
		choice("kind", "Kind", func(c *curve) *design.CurveKind { return &c.Kind },
			"pump", "Pump: flows and heads", "efficiency", "Efficiency: flows and Y", "volume", "Volume: depths and volumes",
			"headloss", "Head loss: flows and heads", "valve", "Valve opening: X and Y", "other", "Unused: X and Y"),
		text("comment", "Comment", func(c *curve) *string { return &c.Comment }).minor(),
		numbers("flows_lps", "Flows", func(c *curve) *[]float64 { return &c.FlowsLPS }).in(units.Flow).
			usuallyBy(where(isPumpCurve, between(0, 20_000))),
		numbers("heads_m", "Heads or depths", func(c *curve) *[]float64 { return &c.HeadsM }).in(units.Head).
			usuallyBy(byRow(curveHeads)),
		numbers("volumes_m3", "Volumes", func(c *curve) *[]float64 { return &c.VolumesM3 }).in(units.Volume).
			usually(between(0, 5e6)),
		numbers("x", "X", func(c *curve) *[]float64 { return &c.X }).help("Per cent open.").
			usuallyBy(where(isOpeningCurve, between(0, 100))),
		numbers("y", "Y", func(c *curve) *[]float64 { return &c.Y }).help("Per cent efficiency, or per cent of full flow.").
			usuallyBy(byRow(curveShares)),
	},
	check: checking(func(v *validator, c *curve) {
		if fault := CurveFault(c); fault != "" {
			v.fail("kind", "%s", fault)
		}
	}),
})

// CurveFault says what makes a curve unusable for its kind, or is empty.
func CurveFault(c *design.Curve) string {
	xs, ys := c.Axes()
	x, y := *xs, *ys
	switch {
	case len(x) == 0 || len(x) != len(y):
		return "The curve's two lists must have the same number of values, and at least one."
	case c.Kind == design.OtherCurve:
		return ""
	case c.Kind == design.HeadCurve && (x[len(x)-1] <= 0 || y[0] <= 0):
		return "A pump's curve needs a flow and a head above zero."
	case c.Kind == design.VolumeCurve && len(x) < 2:
		return "A volume curve needs two points or more."
	}
	for i := 1; i < len(x); i++ {
		switch {
		case x[i] <= x[i-1]:
			return "The values of the curve's first list must rise."
		case c.Kind == design.HeadCurve && y[i] >= y[i-1]:
			return "A pump's head must fall as its flow rises."
		case c.Kind == design.VolumeCurve && y[i] <= y[i-1]:
			return "A tank's volume must rise with its depth."
		}
	}
	return ""
}

// needCurve holds a reference, if it is set, to one kind of curve.
func (v *validator) needCurve(field string, key design.Key, kind design.CurveKind) {
	if _, i, ok := v.Locate(key, "curves"); ok && v.design.Curves[i].Kind != kind {
		v.fail(field, "Curve %s is of the kind %s, and one of the kind %s is needed.", v.design.Curves[i].ID, v.design.Curves[i].Kind, kind)
	}
}
