// Package route designs transmission mains along a surveyed profile.
package route

import (
	"cmp"
	"slices"

	"gradeline/internal/calc/demand"
	"gradeline/internal/calc/design"
	"gradeline/internal/calc/explain"
	"gradeline/internal/calc/pump"
	"gradeline/internal/units"
)

// Point is a station of the long section.
type Point struct {
	ChainageM float64 `json:"chainage_m"`
	GroundM   float64 `json:"ground_m"`
	PipeM     float64 `json:"pipe_m"`
	// GradeM is the hydraulic grade line at the design flow.
	GradeM design.Opt `json:"grade_m"`
}

// Candidate is one row of the economic-diameter table.
type Candidate struct {
	Size        string  `json:"size"`
	BoreMM      float64 `json:"bore_mm"`
	VelocityMS  float64 `json:"velocity_ms"`
	HeadM       float64 `json:"head_m"`
	PipeCost    float64 `json:"pipe_cost"`
	PumpCost    float64 `json:"pump_cost"`
	EnergyCost  float64 `json:"energy_cost"`
	PresentCost float64 `json:"present_cost"`
}

// Result is a designed route. What could not be worked out is absent, and a finding says why.
type Result struct {
	// FlowLPS is the design flow of the pipe, and PumpFlowLPS that of the pumps' shorter period.
	FlowLPS     design.Opt `json:"flow_lps"`
	PumpFlowLPS design.Opt `json:"pump_flow_lps"`

	Profile    []Point          `json:"profile,omitempty"`
	Candidates []Candidate      `json:"candidates,omitempty"`
	Segments   []design.Segment `json:"segments,omitempty"`
	Station    *pump.Station    `json:"station,omitempty"`
	// SystemCurve is flow in L/s and head in m.
	SystemCurve [][2]float64    `json:"system_curve,omitempty"`
	Working     explain.Working `json:"working,omitempty"`
}

// Cost is the capital cost of the route's pipes and pumps.
func (r *Result) Cost() float64 {
	total := 0.0
	for _, s := range r.Segments {
		total += s.Cost()
	}
	if r.Station != nil {
		total += r.Station.Cost()
	}
	return total
}

// designer works out one route.
type designer struct {
	*Result
	design   *design.Design
	route    *design.Route
	findings *explain.Findings

	deliveryM float64
	// yearlyM3 is what the route carries in an average year of the pumps' design year.
	yearlyM3 float64
}

// Design works out every route, in the design's order.
func Design(d *design.Design, zones []demand.Zone, findings *explain.Findings) []Result {
	results := make([]Result, len(d.Routes))
	for i := range d.Routes {
		r := designer{Result: &results[i], design: d, route: &d.Routes[i], findings: findings}
		surveyed, loaded := r.survey(), r.load(zones)
		if surveyed && loaded {
			r.pumped()
		}
	}
	return results
}

func (r *designer) fail(rule, format string, args ...any) *explain.Finding {
	return r.findings.Add(explain.Error, rule, explain.Subject{Table: "routes", Key: r.route.Key, Element: r.route.ID}, format, args...)
}

func (r *designer) survey() bool {
	for _, s := range r.design.Stations {
		if s.Route == r.route.Key {
			r.Profile = append(r.Profile, Point{ChainageM: s.ChainageM, GroundM: s.GroundM, PipeM: s.PipeM.Or(s.GroundM - r.route.CoverM)})
		}
	}
	slices.SortFunc(r.Profile, func(a, b Point) int { return cmp.Compare(a.ChainageM, b.ChainageM) })
	if len(r.Profile) < 2 {
		r.fail("no-profile", "Route %s has no profile. Give it the ground level at two or more chainages.", r.route.ID)
	}
	return len(r.Profile) >= 2
}

// load finds the flow and the delivery level.
func (r *designer) load(zones []demand.Zone) bool {
	d, route, w := r.design, r.route, &r.Working
	level := route.DeliveryLevelM
	if reservoir := design.Find(d.Reservoirs, func(s *design.ServiceReservoir) bool { return s.Key == route.DeliversTo }); reservoir != nil {
		level = level.Else(design.Some(reservoir.TopLevelM))
	}
	if r.deliveryM = level.Value; !level.Set {
		r.fail("no-delivery", "Route %s has nowhere to deliver. Choose a service reservoir or type a delivery level.", route.ID)
		return false
	}
	if route.FlowLPS.Set {
		r.FlowLPS, r.PumpFlowLPS = route.FlowLPS, route.FlowLPS
		r.yearlyM3 = w.Add("Design flow, Q", "as typed", "", route.FlowLPS.Value, units.Flow) * 3.6 * route.Hours * 365
		return true
	}
	var maxDay, pumpMaxDay float64
	for i, z := range zones {
		if d.Zones[i].Reservoir != route.DeliversTo || route.DeliversTo == 0 {
			continue
		}
		if z.Design == nil {
			r.fail("no-flow", "Route %s cannot be sized until zone %s has a demand.", route.ID, d.Zones[i].ID)
			return false
		}
		maxDay, pumpMaxDay = maxDay+z.Design.MaxDayMLD, pumpMaxDay+z.PumpYear.MaxDayMLD
		r.yearlyM3 += z.PumpYear.AverageMLD * 1000 * 365
	}
	if maxDay <= 0 || pumpMaxDay <= 0 {
		r.fail("no-flow", "Route %s has no flow. Type one, or deliver to a service reservoir that serves a zone.", route.ID)
		return false
	}
	flow := func(label string, mld float64) design.Opt {
		return design.Some(w.Add(label, "maximum day × 10⁶ / (3600 × hours)", explain.Fill("# × 10⁶ / (3600 × #)", mld, route.Hours),
			mld*1e6/(3600*route.Hours), units.Flow))
	}
	r.FlowLPS = flow(explain.Fill("Design flow of the pipe in #, Q", d.DesignYear()), maxDay)
	r.PumpFlowLPS = flow(explain.Fill("Design flow of the pumps in #", d.PumpYear()), pumpMaxDay)
	return true
}
