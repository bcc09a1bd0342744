package route

import (
	"math"

	"github.com/gradeline-water/gradeline/internal/calc/channel"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// bedSlope is typed, or leads from a starting level to the delivery level, or follows the ground from end to end.
func (r *designer) bedSlope(startM float64) float64 {
	if typed := r.route.SlopeMKM; typed.Set {
		return typed.Value / 1000
	}
	if level := r.delivery(); level.Set {
		return (startM - level.Value) / r.LengthM()
	}
	return (r.points[0].ground - r.points[r.last()].ground) / r.LengthM()
}

// nextStep rounds a dimension up to what would be built.
func nextStep(metres float64) float64 { return math.Ceil(metres*20-1e-6) / 20 }

// conduit designs a free-flow route: one section at one slope, sized for the flow at its inlet.
func (r *designer) conduit() {
	route, w := r.route, &r.Working
	if !route.RawWater {
		r.warn("treated-in-conduit", "carries treated water with a free surface, where it can be contaminated. Use a pipe under pressure, or mark the water as raw.")
	}
	lining := design.Find(r.design.Catalogue.Linings, func(l *design.Lining) bool { return l.ID == route.Lining })
	c := &Conduit{Lining: lining.ID, Channel: channel.Channel{
		Section: channel.Section{Shape: route.Shape, WidthM: route.WidthM.Value}, Slope: r.bedSlope(r.lowM),
		Strickler: route.StricklerK.Or(lining.StricklerK), Chezy: route.ChezyC.Value,
	}}
	if c.Shape == design.Trapezoid {
		c.SideSlope = route.SideSlope
	}
	r.Pipe = nil
	if c.Slope < 1e-9 {
		rise := -c.Slope * r.LengthM()
		r.fail("too-little-head", "has no fall: its end, at %s, is %s above its start. Raise the source, type a slope, or pump.", r.chainage(r.last()), r.metres(rise)).Against(-rise, 0)
		return
	}
	w.Add("Slope, S", "as typed, or fall / length", explain.Fill("# / #", c.Slope*r.LengthM(), r.LengthM()), 1000*c.Slope, units.Gradient)
	Q := r.FlowLPS.Value / 1000
	if !route.WidthM.Set {
		width, ok := c.WidthFor(Q)
		if !ok {
			r.fail("conduit-capacity", "cannot carry %s from %s in any section at a slope of %s. Check both.", r.flow(1000*Q), r.chainage(0), units.Quote(units.Gradient, 1000*c.Slope))
			return
		}
		c.WidthM = w.Add("Width or diameter", "three-quarters full if closed, or else the least wetted perimeter; rounded up", explain.Fill("#, rounded up", width), nextStep(width), units.Head)
	}
	r.fillConduit(c, Q)
	r.Conduit = c
	end := r.lowM - c.Slope*r.LengthM()
	r.Grade = Line{{r.points[0].x, r.lowM}, {r.points[r.last()].x, end}}
	r.Pipe = Line{{r.points[0].x, r.lowM - c.DepthM}, {r.points[r.last()].x, end - c.DepthM}}
	if need := r.DeliveryM; need.Set && end < need.Value-slack {
		r.fail("too-little-head", "arrives at %s with its water at %s, which is %s below the delivery level. Flatten its slope.",
			r.chainage(r.last()), r.metres(end), r.metres(need.Value-end)).Against(end, need.Value)
	}
	r.checkConduit(c, lining)
	r.billConduit(c, lining)
}

// fillConduit finds the depth, the height of the walls and the capacity. A conduit that is too small is shown as full as it may run.
func (r *designer) fillConduit(c *Conduit, Q float64) {
	w, freeboard := &r.Working, r.route.FreeboardM
	depth, carried := c.NormalDepth(Q)
	c.HeightM = r.route.HeightM.Or(nextStep(depth + freeboard))
	allowed, rule := max(c.HeightM-freeboard, 0), "the flow at the wall's height less the freeboard"
	if c.Closed() {
		c.HeightM, allowed, rule = c.WidthM, channel.DesignFill*c.WidthM, "the flow when three-quarters full"
	}
	c.CapacityLPS = 1000 * c.Flow(allowed)
	r.CapacityLPS = design.Some(c.CapacityLPS)
	switch short := 1000*Q - c.CapacityLPS; {
	case !carried || depth > c.HeightM:
		r.fail("conduit-capacity", "overflows from %s: its section carries %s, which is %s short of the flow. Enlarge it, or steepen it.",
			r.chainage(0), r.flow(c.CapacityLPS), r.flow(short)).Against(c.CapacityLPS, 1000*Q)
		depth = max(allowed, c.HeightM/2, 0.001)
		w.Add("Depth, y", "as full as it may run", "", depth, units.Head)
	case short > 1e-6*c.CapacityLPS:
		r.fail("conduit-freeboard", "runs %s deep from %s, where %s is allowed: it is %s short of capacity. Enlarge it, or steepen it.",
			r.metres(depth), r.chainage(0), r.metres(allowed), r.flow(short)).Against(depth, allowed)
		fallthrough
	default:
		w.Add("Normal depth, y", "the depth at which the flow below is the design flow", "", depth, units.Head)
	}
	c.State = c.Explain(depth, w)
	w.Add("Freeboard", "height − depth", explain.Fill("# − #", c.HeightM, depth), c.HeightM-depth, units.Head)
	w.Add("Capacity", rule, "", c.CapacityLPS, units.Flow)
}

func (r *designer) checkConduit(c *Conduit, lining *design.Lining) {
	const nearCritical = 0.8
	if c.VelocityMS > lining.MaxVelocityMS {
		r.fail("high-velocity", "runs at %s, above the %s that its lining (%s) can stand. Flatten it with drops, or choose a harder lining.",
			r.velocity(c.VelocityMS), r.velocity(lining.MaxVelocityMS), lining.ID).Against(c.VelocityMS, lining.MaxVelocityMS)
	}
	// Off-takes leave the least flow, and so the least velocity, at the end.
	slowest := c.VelocityMS
	if depth, ok := c.NormalDepth(r.points[r.last()-1].q); ok {
		area, _, _ := c.Wetted(depth)
		slowest = min(slowest, r.points[r.last()-1].q/area)
	}
	if slowest < lining.MinVelocityMS {
		r.warn("low-velocity", "runs at %s, below the least of %s, so silt will settle. Steepen it.", r.velocity(slowest), r.velocity(lining.MinVelocityMS)).Against(slowest, lining.MinVelocityMS)
	}
	if c.Froude > nearCritical {
		r.warn("froude", "has a Froude number of %.2f. Above %.1f the surface is unsteady, and above 1 a jump can form. Flatten it with drops.", c.Froude, nearCritical).Against(c.Froude, nearCritical)
	}
	highest, above := 0, math.Inf(-1)
	for i, p := range r.points {
		if rise := r.Pipe.At(p.x).Value - p.ground; rise > above {
			highest, above = i, rise
		}
	}
	if above > 0 {
		r.warn("conduit-above-ground", "has its bed %s above the ground at %s. It needs a flume or an embankment there, which is not in the bill.", r.metres(above), r.chainage(highest))
	}
	if design.Find(r.design.Stations, func(s *design.Station) bool { return s.Route == r.route.Key && s.PipeM.Set }) != nil {
		r.warn("conduit-pipe-levels", "has pipe levels at its stations, which a conduit does not follow: its bed lies at one slope. Clear them, or divide the route.")
	}
}

// billConduit prices the lining, and the cut from the bed up to the ground. A closed conduit deep down is a tunnel.
func (r *designer) billConduit(c *Conduit, lining *design.Lining) {
	const tunnelBelowHeights = 3
	whole, perimeter, _ := c.Wetted(c.HeightM)
	dug := func(p point) float64 {
		depth := max(p.ground-r.Pipe.At(p.x).Value, 0)
		switch {
		case !c.Closed():
			area, _, _ := c.Wetted(depth)
			return area
		case depth > tunnelBelowHeights*c.HeightM+tunnelBelowHeights:
			return whole
		}
		return c.WidthM * depth
	}
	cut := 0.0
	for i := range r.last() {
		cut += (dug(r.points[i]) + dug(r.points[i+1])) / 2 * r.span(i)
	}
	r.atOfficeRate("lining:"+lining.ID, "Conduit lining: "+lining.ID,
		rounded(perimeter*r.LengthM(), 1), units.Area, lining.PricePerM2)
	r.atOfficeRate("conduit-excavation", "Excavation for the conduit",
		rounded(cut, 1), units.Earthwork, r.design.Catalogue.Office.ExcavationPricePerM3)
}
