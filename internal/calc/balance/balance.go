// Package balance says how much water passes where, at what hours, in each stage, and whether it adds up.
//
// A scheme is a graph of places. Demand starts at the consumers, and travels up through service reservoirs and
// routes to the boundaries at which water enters. Routes and storage are then designed for what passes through them.
package balance

import (
	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Result is the balance of a scheme. Routes and Reservoirs follow the design's rows.
type Result struct {
	// Links account for all the water: at every route and reservoir, those that enter add up to those that leave.
	Links      []Link
	Routes     []Flow
	Reservoirs []Duty
}

// receiver is a place to which routes deliver. A route knows no more of it than this.
type receiver interface {
	place() Place
	// onward are the routes that take water from it.
	onward() []*route
	// asks is what it needs of one of its routes that has no typed flow. It is not ok if that cannot be known.
	asks(of *route) (need Demand, ok bool)
	// startH is the hour at which the routes that deliver to it start, if it sets one.
	startH() design.Opt
}

// scheme is the graph while it is traced.
type scheme struct {
	design     *design.Design
	zones      []demand.Zone
	shares     demand.Shares
	network    *network
	routes     []*route
	reservoirs []*reservoir
	// hasMains is true once a route fills a reservoir. Until then, every supply is a boundary.
	hasMains bool

	links    []Link
	findings *explain.Findings
}

// Trace follows every demand of a design to its supply, and reports what does not add up.
func Trace(d *design.Design, zones []demand.Zone, shares demand.Shares, findings *explain.Findings) Result {
	s := &scheme{design: d, zones: zones, shares: shares, findings: findings}
	s.connect()
	s.network = newNetwork(d, shares, s.reservoirs)
	s.traceZones()
	s.traceTypedDemands()
	s.findLoops()
	for _, r := range s.routes {
		r.Period = Period{FromH: r.findStart(), Hours: r.input.Hours}
	}
	var result Result
	for _, r := range s.routes {
		r.trace()
		result.Routes = append(result.Routes, r.Flow)
	}
	for _, r := range s.routes {
		r.account()
	}
	for _, r := range s.reservoirs {
		r.account()
		r.Fire = r.fire()
		result.Reservoirs = append(result.Reservoirs, r.Duty)
	}
	s.checkRawWater()
	result.Links = downstream(s.links)
	return result
}

func (s *scheme) connect() {
	d := s.design
	reservoirs, routes := map[design.Key]*reservoir{}, map[design.Key]*route{}
	for i := range d.Reservoirs {
		r := &reservoir{scheme: s, input: &d.Reservoirs[i]}
		reservoirs[r.input.Key] = r
		s.reservoirs = append(s.reservoirs, r)
	}
	for i := range d.Routes {
		r := &route{scheme: s, input: &d.Routes[i]}
		routes[r.input.Key] = r
		s.routes = append(s.routes, r)
	}
	for _, o := range d.Offtakes {
		if r := routes[o.Route]; r != nil {
			r.offtakes = append(r.offtakes, o)
			r.offtakeLPS += o.FlowLPS
		}
	}
	for _, r := range s.routes {
		if from := reservoirs[r.input.DrawsFrom]; from != nil {
			r.from = from
			from.drawers = append(from.drawers, r)
		}
		if to := reservoirs[r.input.DeliversTo]; to != nil {
			r.to = to
			to.fillers = append(to.fillers, r)
			s.hasMains = true
		}
		if next := routes[r.input.DeliversTo]; next != nil {
			r.to = next
			next.feeders = append(next.feeders, r)
		}
	}
}

// findLoops reports each loop of routes once. Typed flows could make one balance with no source at all.
func (s *scheme) findLoops() {
	state := map[*route]progress{}
	var visit func(r *route)
	visit = func(r *route) {
		switch state[r] {
		case visiting:
			if !r.inLoop {
				r.fail("route-loop",
					"delivers, in the end, to itself. Change where one of the routes in the loop delivers or draws.")
			}
			r.inLoop = true
		case unvisited:
			state[r] = visiting
			if r.to != nil {
				for _, next := range r.to.onward() {
					visit(next)
				}
			}
			state[r] = visited
		default:
		}
	}
	for _, r := range s.routes {
		visit(r)
	}
}

func (s *scheme) volume(m3 float64) string { return units.Quote(units.Volume, m3) }
func (s *scheme) flow(lps float64) string  { return units.Quote(units.Flow, lps) }
