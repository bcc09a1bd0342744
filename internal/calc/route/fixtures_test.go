package route_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/balance"
	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	forecast "github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/route"
	"github.com/gradeline-water/gradeline/internal/units"
)

var some = design.Some

// outcome is a design's first route, with all that was worked out beside it.
type outcome struct {
	*route.Result
	t        *testing.T
	all      []route.Result
	findings explain.Findings
}

// flows traces a design in which a zone with each demand names each reservoir, in order.
// Those that no route fills are supplied from elsewhere.
func flows(d *design.Design, findings *explain.Findings, demands ...forecast.Zone) []balance.Flow {
	served := *d
	served.Reservoirs = slices.Clone(d.Reservoirs)
	for i, s := range d.Reservoirs {
		fills := func(r design.Route) bool { return r.DeliversTo == s.Key }
		served.Reservoirs[i].SuppliedElsewhere = !slices.ContainsFunc(d.Routes, fills)
	}
	for i := range demands {
		served.Zones = append(served.Zones, design.Zone{ID: "North", Reservoir: d.Reservoirs[i].Key})
	}
	return balance.Trace(&served, demands, forecast.Shares{}, findings).Routes
}

// designed works out a design's routes, and checks every working by its own printed numbers.
func designed(t *testing.T, d *design.Design, demands ...forecast.Zone) outcome {
	t.Helper()
	o := outcome{t: t}
	var err error
	o.all, err = route.Design(t.Context(), d, flows(d, &o.findings, demands...), &o.findings)
	if err != nil {
		t.Fatal(err)
	}
	o.all, o.findings = calc.Rewrite(o.all, units.SI.Word), calc.Rewrite(o.findings, units.SI.Word)
	o.Result = &o.all[0]
	for _, r := range o.all {
		recalculate(t, r.Working)
		calctest.Recalculate(t, r.CostWorking)
		for _, s := range r.Stages {
			if s.Surge != nil {
				calctest.Recalculate(t, s.Surge.Working)
			}
		}
	}
	return o
}

func recalculate(t *testing.T, w explain.Working) {
	t.Helper()
	for i, s := range w {
		worked, _ := explain.Evaluate(s.Substituted)
		switch {
		case strings.HasSuffix(s.Substituted, "rounded up"):
		case strings.HasPrefix(s.Label, "Slope"):
			near(t, "slope in m/km", 1000*worked, s.Value.Value, 1e-4*s.Value.Value)
		case strings.Contains(s.Label, "head to spare"): // a small difference between rounded levels
			near(t, s.Label, worked, s.Value.Value, 0.01)
		default:
			calctest.Recalculate(t, w[i:i+1])
		}
	}
}

func (o outcome) chosen() *route.Candidate {
	return design.Find(o.Candidates, func(c *route.Candidate) bool { return c.Chosen })
}

type finding struct {
	*explain.Finding
	t *testing.T
}

func (o outcome) finds(severity explain.Severity, rule string, phrases ...string) finding {
	o.t.Helper()
	f := calctest.Finding(o.findings, rule, "")
	if f == nil {
		o.t.Fatalf("no finding %s in %+v", rule, o.findings)
	}
	if f.Severity != severity || f.Table != "routes" || f.Key == 0 || f.Element == "" {
		o.t.Errorf("got %+v, want a route's %s", f, severity)
	}
	calctest.Says(o.t, f.Message, phrases...)
	return finding{f, o.t}
}

func (o outcome) fails(rule string, phrases ...string) finding {
	o.t.Helper()
	return o.finds(explain.Error, rule, phrases...)
}

func (o outcome) warns(rule string, phrases ...string) finding {
	o.t.Helper()
	return o.finds(explain.Warning, rule, phrases...)
}

func (f finding) against(value, limit, tolerance float64) {
	f.t.Helper()
	near(f.t, f.Rule+", value", f.Value.Or(math.NaN()), value, tolerance)
	near(f.t, f.Rule+", limit", f.Limit.Or(math.NaN()), limit, tolerance)
}

func (o outcome) lacks(rules ...string) {
	o.t.Helper()
	for _, rule := range rules {
		if f := calctest.Finding(o.findings, rule, ""); f != nil {
			o.t.Errorf("%s was found: %s", rule, f.Message)
		}
	}
}

// only checks how many findings there are.
func (o outcome) only(findings int) outcome {
	o.t.Helper()
	if len(o.findings) != findings {
		o.t.Errorf("want %d findings, got %+v", findings, o.findings)
	}
	return o
}

func step(t *testing.T, w explain.Working, label string) float64 {
	t.Helper()
	return calctest.Step(t, w, label).Value.Value
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

// plain is a route of 50 L/s in 250 mm steel with C = 130, whose surge is not analysed and that has no pumps on offer.
func plain(kind design.RouteKind, source, delivery, length float64, levels ...float64) (*design.Design, *design.Route) {
	d, main := scheme(kind, "Steel", source, delivery, length, levels...)
	usePriceList(d)
	main.Size = "250"
	d.Catalogue.PumpModels, d.Catalogue.PumpPoints = nil, nil
	return d, main
}

// slope250 is the loss for each metre of a plain route, and velocity250 its velocity.
var slope250, velocity250 = hazen(1, 250, 50), 0.05 / (math.Pi * 0.25 * 0.25 / 4)

// useClasses offers 250 mm steel in some ratings, dearer as they rise, with one bore and one wall.
func useClasses(d *design.Design, ratings ...float64) {
	size := *d.Catalogue.Size("250")
	d.Catalogue.PipeSizes, d.Routes[0].Size = nil, ""
	for _, rating := range ratings {
		size.Class = explain.Fill("C#", rating)
		size.ID, size.RatingM, size.PricePerM = "250 "+size.Class, some(rating), rating
		d.Catalogue.PipeSizes = append(d.Catalogue.PipeSizes, size)
	}
}

// usePump offers and types one pump of 1,500 rpm, whose curve is H = shutoff − k Q², and which is best at 50 L/s.
func usePump(d *design.Design, shutoffM, k float64) {
	d.Catalogue.PumpModels = []design.PumpModel{{Row: design.Row{Key: 9}, ID: "P", Stages: 1, SpeedRPM: 1500}}
	d.Catalogue.PumpPoints = nil
	for _, Q := range []float64{0, 50, 80} {
		d.Catalogue.PumpPoints = append(d.Catalogue.PumpPoints, design.PumpPoint{
			Pump: 9, FlowLPS: Q, HeadM: shutoffM - k*Q*Q, EfficiencyPercent: 80 * Q / 50 * (2 - Q/50), NPSHM: some(2),
		})
	}
	main := &d.Routes[0]
	main.PumpModel, main.PumpAdjustment, main.DutyPumps = "P", design.Unadjusted, some(1)
}

// survey replaces the first route's profile with pairs of chainage and level.
func survey(d *design.Design, pairs ...float64) {
	d.Stations = nil
	for i := 0; i < len(pairs); i += 2 {
		d.Stations = append(d.Stations, design.Station{Route: 3, ChainageM: pairs[i], GroundM: pairs[i+1]})
	}
}

func offtake(d *design.Design, chainageM, flowLPS float64) *design.Offtake {
	d.Offtakes = append(d.Offtakes, design.Offtake{Route: 3, ChainageM: chainageM, FlowLPS: flowLPS})
	return &d.Offtakes[len(d.Offtakes)-1]
}

// reservoir adds the service reservoir S, whose key is 20.
func reservoir(d *design.Design, floorM, topM float64) design.Key {
	d.Reservoirs = append(d.Reservoirs,
		design.ServiceReservoir{Row: design.Row{Key: 20}, ID: "S", FloorLevelM: floorM, TopLevelM: topM})
	return 20
}

// another adds a copy of the first route and its stations, with a change.
func another(d *design.Design, key design.Key, id string, change func(*design.Route)) {
	next := d.Routes[0]
	next.Key, next.ID = key, id
	change(&next)
	d.Routes = append(d.Routes, next)
	for _, s := range design.Where(d.Stations, func(s *design.Station) bool { return s.Route == 3 }) {
		s.Route = key
		d.Stations = append(d.Stations, s)
	}
}

// demand has maximum days that take so many L/s over 16 hours, and average days of half that.
func demand(mainsLPS, pumpsLPS float64) forecast.Zone {
	day := func(lps float64) *forecast.Flows {
		return &forecast.Flows{MaxDayMLD: 0.0576 * lps, AverageMLD: 0.0288 * lps, MaxDayFactor: 2, PeakHourFactor: 2}
	}
	return forecast.Zone{Design: day(mainsLPS), PumpYear: day(pumpsLPS)}
}
