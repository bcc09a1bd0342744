package balance

import (
	"cmp"
	"math"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Flow is what a route must carry. Where it is not Known, a finding says why.
type Flow struct {
	Known bool
	// Period is when the route runs, for both of its ends.
	Period Period
	// Demand is what enters it, off-takes included.
	Demand Demand
	// DesignLPS is the flow at the inlet for which the pipe is sized, and PumpLPS that for its first pumps.
	DesignLPS, PumpLPS float64
	Working            explain.Working
}

type progress int

const (
	unvisited progress = iota
	visiting
	visited
)

// route is a main. It is a receiver too, since other routes may deliver into it.
type route struct {
	*scheme
	Flow
	input      *design.Route
	offtakes   []design.Offtake
	offtakeLPS float64

	// from and to are nil at a boundary.
	from    *reservoir
	to      receiver
	feeders []*route

	traced progress
	inLoop bool
	// terms are the working of its demand, kept until the stage that governs is known.
	terms []term
}

// term is a line of working that has a value in each stage.
type term struct {
	label, formula string
	demand         Demand
	substituted    func(Stage) string
}

func (r *route) place() Place     { return Place{Route, r.input.Key, r.input.ID} }
func (r *route) onward() []*route { return []*route{r} }

func (r *route) say(severity explain.Severity, rule, format string, args ...any) *explain.Finding {
	about := explain.Subject{Table: "routes", Key: r.input.Key, Element: r.input.ID}
	return r.findings.Add(severity, rule, about, "Route %s "+format, append([]any{r.input.ID}, args...)...)
}

func (r *route) fail(rule, format string, args ...any) *explain.Finding {
	return r.say(explain.Error, rule, format, args...)
}

func names(routes []*route) string {
	var ids []string
	for _, r := range routes {
		ids = append(ids, r.input.ID)
	}
	return explain.List(ids)
}

func (r *route) findStart() float64 { return math.Mod(r.startH().Value, 24) }

// startH is the route's own start, or that of what it delivers to. One that ends at a boundary follows its supply.
func (r *route) startH() design.Opt {
	switch {
	case r.input.StartH.Set || r.inLoop && r.to.place().Kind == Route:
		return r.input.StartH
	case r.to != nil:
		return r.to.startH()
	}
	return r.supplyStartH()
}

func (r *route) supplyStartH() design.Opt {
	start := r.input.StartH
	if r.from != nil {
		start = start.Else(r.from.startH())
	}
	for _, feeder := range r.feeders {
		start = start.Else(feeder.supplyStartH())
	}
	return start
}

// delivered is what leaves the route's end.
func (r *route) delivered() Demand { return r.Demand.beyond(Steady(r.Period.PerDay(r.offtakeLPS))) }

// typedLPS is what a route with a typed flow delivers.
func (r *route) typedLPS() float64 { return max(r.input.FlowLPS.Value-r.offtakeLPS, 0) }

// trace finds the route's flow, after that of every route downstream of it.
func (r *route) trace() {
	if r.traced == unvisited {
		r.traced = visiting
		r.Known = r.findFlow()
		r.traced = visited
	}
}

// waitsFor traces a route downstream, and reports that this one cannot be sized if that one has no flow.
func (r *route) waitsFor(next *route) bool {
	next.trace()
	if !next.Known {
		r.fail("no-flow", "cannot be sized until route %s has a flow.", next.input.ID)
	}
	return !next.Known
}

func (r *route) findFlow() bool {
	if lps := r.input.FlowLPS; lps.Set {
		r.DesignLPS = r.Working.Add("Design flow", "as typed", "", lps.Value, units.Flow)
		r.PumpLPS, r.Demand = lps.Value, Steady(r.Period.PerDay(lps.Value))
		return true
	}
	var need Demand
	if r.to != nil {
		var ok bool
		if need, ok = r.to.asks(r); !ok {
			return false
		}
	}
	entering := need.Plus(1, Steady(r.Period.PerDay(r.offtakeLPS)))
	if entering[MainsYear].MaxDay <= 0 || entering[PumpYear].MaxDay <= 0 {
		r.fail("no-flow", "has no flow. Type one, or deliver to a service reservoir that has a demand.")
		return false
	}
	r.Demand = entering
	r.sizeFor(need)
	return true
}

// sizeFor works out the design flows that deliver a need.
func (r *route) sizeFor(need Demand) {
	// Where the population falls, the pipe must still carry the earlier, greater flow.
	governs := MainsYear
	if need[PumpYear].MaxDay > need[MainsYear].MaxDay {
		governs = PumpYear
	}
	for _, t := range r.terms {
		if t.substituted != nil {
			r.Working.Add(t.label, t.formula, t.substituted(governs), t.demand[governs].MaxDay, units.Volume)
		} else if t.demand[governs].MaxDay > 0 {
			r.Working.Add(t.label, t.formula, "", t.demand[governs].MaxDay, units.Volume)
		}
	}
	flow := func(label string, stage Stage) float64 {
		m3 := need[stage].MaxDay
		return r.Working.Add(explain.Fill(label, stage.Year(r.design)), "maximum day / (3.6 × hours) + off-takes",
			explain.Fill("# / (3.6 × #) + #", m3, r.Period.Hours, r.offtakeLPS),
			m3/r.Period.PerDay(1)+r.offtakeLPS, units.Flow)
	}
	r.DesignLPS = flow("Design flow in #", governs)
	r.PumpLPS = r.DesignLPS
	if r.input.Kind == design.Pumped {
		r.PumpLPS = flow("Design flow of the pumps in #", PumpYear)
	}
}

// account records what enters the route and what leaves it.
func (r *route) account() {
	carry := func(from, to Place, volume Demand, note string) {
		r.link(Link{
			From: from, To: to, Period: r.Period, Demand: volume, Unknown: !r.Known, Raw: r.input.RawWater, Note: note,
		})
	}
	if r.from != nil {
		r.link(Link{
			From: r.from.place(), To: r.place(), Period: r.Period, Demand: r.Demand, Unknown: !r.Known,
			Raw: r.from.raw() || r.input.RawWater, Note: treatment(r.from.raw(), r),
		})
	} else if len(r.feeders) == 0 {
		carry(Place{Kind: Boundary, Name: "Source of " + r.input.ID}, r.place(), r.Demand, "Its yield is not checked")
	}
	r.checkFeeders()
	for _, o := range r.offtakes {
		at := "at " + units.Quote(units.Length, o.ChainageM)
		carry(r.place(), Place{Offtake, o.Key, cmp.Or(o.Name, at)}, Steady(r.Period.PerDay(o.FlowLPS)), "")
	}
	switch to := r.to.(type) {
	case nil:
		carry(r.place(), Place{Kind: Boundary, Name: "End of " + r.input.ID}, r.delivered(), "")
	case *route:
		carry(r.place(), to.place(), r.delivered(), treatment(r.input.RawWater, to))
	default:
		carry(r.place(), to.place(), r.delivered(), "")
	}
}
