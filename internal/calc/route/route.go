// Package route designs transmission mains along a surveyed profile.
package route

import (
	"context"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/balance"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// scheme is a design's routes, which pass levels downstream to one another.
type scheme struct {
	ctx      context.Context
	design   *design.Design
	routes   []*designer
	findings *explain.Findings
	// halvings makes every surge step finer than usual, to check that the usual one is fine enough.
	halvings int
}

// designer works out one route.
type designer struct {
	*Result
	*scheme
	route    *design.Route
	offtakes []design.Offtake
	points   []point

	// carried is the route's part in the water balance.
	carried *balance.Flow
	// The source's lowest and highest water levels.
	lowM, highM float64
	slopes      map[slopeKey]float64
}

// Design works out every route for its flow, in the design's order. It alters neither the design nor the flows.
// If ctx ends first, it returns ctx's error and adds no findings.
func Design(
	ctx context.Context, d *design.Design, flows []balance.Flow, findings *explain.Findings,
) (results []Result, err error) {
	defer catchStop(&err)
	s := &scheme{ctx: ctx, design: d, findings: &explain.Findings{}}
	s.stopIfAsked()
	results = s.designAll(flows)
	*findings = append(*findings, *s.findings...)
	return results, nil
}

func (s *scheme) designAll(flows []balance.Flow) []Result {
	d := s.design
	results := make([]Result, len(d.Routes))
	for i := range d.Routes {
		s.stopIfAsked()
		r := &designer{Result: &results[i], scheme: s, route: &d.Routes[i], slopes: map[slopeKey]float64{}}
		r.Kind = r.route.Kind
		r.carry(&flows[i])
		r.offtakes = design.Where(d.Offtakes, func(o *design.Offtake) bool { return o.Route == r.route.Key })
		r.survey()
		s.routes = append(s.routes, r)
	}
	for _, r := range s.routes {
		s.stopIfAsked()
		if s.find(r.route.DeliversTo) != nil {
			r.Feeds = r.route.DeliversTo
		}
		switch {
		case r.points == nil || !r.levels() || !r.carried.Known || !r.spreadFlow():
		case r.Kind == design.FreeFlow:
			r.conduit()
		default:
			r.pipeline()
		}
	}
	return results
}

func (r *designer) carry(flow *balance.Flow) {
	r.carried, r.Working = flow, slices.Clone(flow.Working)
	if flow.Known {
		r.FlowLPS, r.PumpFlowLPS = design.Some(flow.DesignLPS), design.Some(flow.PumpLPS)
	}
}

func (s *scheme) find(key design.Key) *designer {
	for _, r := range s.routes {
		if r.route.Key == key {
			return r
		}
	}
	return nil
}

func (s *scheme) reservoir(key design.Key) *design.ServiceReservoir {
	return design.Find(s.design.Reservoirs, func(r *design.ServiceReservoir) bool { return r.Key == key })
}

func (r *designer) about() explain.Subject {
	return explain.Subject{Table: "routes", Key: r.route.Key, Element: r.route.ID}
}

// say adds a finding whose message starts with the route's name.
func (r *designer) say(severity explain.Severity, rule, format string, args ...any) *explain.Finding {
	return r.findings.Add(severity, rule, r.about(), "Route %s "+format, append([]any{r.route.ID}, args...)...)
}

func (r *designer) fail(rule, format string, args ...any) *explain.Finding {
	return r.say(explain.Error, rule, format, args...)
}

func (r *designer) warn(rule, format string, args ...any) *explain.Finding {
	return r.say(explain.Warning, rule, format, args...)
}

func (r *designer) chainage(i int) string {
	return "chainage " + r.length(r.points[i].x)
}
func (r *designer) length(m float64) string    { return units.Quote(units.Length, m) }
func (r *designer) diameter(mm float64) string { return units.Quote(units.Diameter, mm) }
func (r *designer) metres(v float64) string    { return units.Quote(units.Head, v) }
func (r *designer) pressure(v float64) string  { return units.Quote(units.Pressure, v) }
func (r *designer) flow(lps float64) string    { return units.Quote(units.Flow, lps) }
func (r *designer) velocity(v float64) string  { return units.Quote(units.Velocity, v) }
