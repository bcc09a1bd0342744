package route_test

import (
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	forecast "github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
)

// filling is a route with no typed flow, which delivers to a reservoir.
func filling(kind design.RouteKind) (*design.Design, *design.Route) {
	d, main := plain(kind, 100, 60, 400, 80, 50)
	main.FlowLPS, main.DeliveryLevelM, main.DeliversTo = design.Opt{}, design.Opt{}, reservoir(d, 56, 60)
	return d, main
}

func TestOfftakesLeaveLessToDeliver(t *testing.T) {
	d, main := plain(design.Gravity, 100, 60, 400, 80, 50)
	main.Hours = 10
	offtake(d, 100, 4)
	offtake(d, 300, 3)
	d.Offtakes = append(d.Offtakes, design.Offtake{Route: 99, ChainageM: 200, FlowLPS: 20})
	o := designed(t, d)
	for i, want := range []float64{50, 46, 43} {
		near(t, "flow in a reach", o.Reaches[i].FlowLPS, want, 1e-9)
	}
	near(t, "working", step(t, o.Working, "Design flow"), 50, 0)
	equal(t, "feeds", o.Feeds, 0)
}

func TestTheFlowIsTheMaximumDayOverTheRunningHoursWithOfftakes(t *testing.T) {
	d, main := filling(design.Pumped)
	d.Settings.BaseYear = 2030
	offtake(d, 100, 7)
	o := designed(t, d, demand(50, 40))
	near(t, "pipe", o.FlowLPS.Value, 57, 1e-9)
	near(t, "pumps", o.PumpFlowLPS.Value, 47, 1e-9)
	for label, want := range map[string]float64{
		"Maximum day of the reservoir's zones": 2880,
		"Design flow in 2060":                  57, "Design flow of the pumps in 2045": 47,
	} {
		near(t, label, step(t, o.Working, label), want, 1e-9)
	}
	equal(t, "second step", o.Working[1].Label, "Design flow in 2060")

	main.Kind = design.Gravity
	o = designed(t, d, demand(50, 40))
	near(t, "with no pumps", o.PumpFlowLPS.Value, 57, 1e-9)
	equal(t, "second step", o.Working[1].Label, "Design flow in 2060")
	near(t, "for a falling population", step(t, designed(t, d, demand(30, 40)).Working, "Design flow in 2045"), 47,
		1e-9)
	near(t, "for a steady one", step(t, designed(t, d, demand(40, 40)).Working, "Design flow in 2060"), 47, 1e-9)
}

func TestRoutesToOneReservoirShareWhatTypedFlowsLeave(t *testing.T) {
	d, _ := filling(design.Pumped)
	another(d, 4, "Elsewhere", func(r *design.Route) { r.DeliversTo, r.FlowLPS = 0, some(9) })
	another(d, 5, "Beside", func(*design.Route) {})
	near(t, "half", designed(t, d, demand(50, 40)).FlowLPS.Value, 25, 1e-9)
	another(d, 6, "Typed", func(r *design.Route) { r.FlowLPS, r.Hours = some(14), 8 })
	another(d, 7, "Typed too", func(r *design.Route) { r.FlowLPS = some(4) })
	another(d, 8, "Drawn dry", func(r *design.Route) { r.FlowLPS = some(1) })
	d.Offtakes = []design.Offtake{{Route: 6, ChainageM: 100, FlowLPS: 2}, {Route: 8, ChainageM: 100, FlowLPS: 2}}
	o := designed(t, d, demand(50, 40))
	near(t, "half of all but 10 L/s", o.FlowLPS.Value, 20, 1e-9)
	near(t, "the same for the pumps", o.PumpFlowLPS.Value, 15, 1e-9)
	near(t, "working", step(t, o.Working, "This route's share"), 57.6*20, 1e-9)
	d.Routes = append(d.Routes[:1], d.Routes[3:5]...)
	near(t, "all but 10 L/s", designed(t, d, demand(50, 40)).FlowLPS.Value, 40, 1e-9)
	designed(t, d, demand(50, 9)).fails("no-flow", "Route R has no flow")
}

func TestARouteKeepsPaceWithOneThatItFeedsButNotThroughAReservoir(t *testing.T) {
	d, _ := filling(design.Pumped)
	another(d, 4, "Next", func(r *design.Route) { r.DrawsFrom, r.DeliversTo, r.FlowLPS, r.Hours = 20, 0, some(30), 8 })
	o := designed(t, d, demand(50, 40))
	near(t, "through a reservoir", o.FlowLPS.Value, 65, 1e-9)
	near(t, "working", step(t, o.Working, "Maximum day of route Next"), 30*28.8, 1e-9)
	d.Routes[0].DeliversTo, d.Routes[1].DrawsFrom = 4, 0
	o = designed(t, d, demand(50, 40))
	near(t, "straight into it", o.FlowLPS.Value, 30, 1e-9)
	near(t, "the same for the pumps", o.PumpFlowLPS.Value, 30, 1e-9)
	near(t, "working", step(t, o.Working, "Maximum day of route Next"), 30*57.6, 1e-9)
	equal(t, "feeds", o.Feeds, 4)
	calctest.Says(t, o.Working[0].Formula, "this route's hours")
	d.Routes[1].Hours = 24
	designed(t, d, demand(50, 40)).fails("supply-hours").against(30*57.6, 30*86.4, 1e-6)
	d.Routes[1].Hours = 16
	calctest.Says(t, designed(t, d, demand(50, 40)).Working[0].Formula, "its hours")
}

func TestARouteWithNoFlowSaysWhy(t *testing.T) {
	d, main := filling(design.Gravity)
	o := designed(t, d, forecast.Zone{})
	o.only(1).fails("no-flow", "until zone North has")
	if o.FlowLPS.Set || o.Reaches != nil {
		t.Errorf("a route with no flow has %+v", o.Result)
	}
	designed(t, d, demand(0, 5)).only(1).fails("no-flow", "has no flow")
	designed(t, d, demand(0.001, 0.001)).lacks("no-flow")
	main.DeliversTo, main.DeliveryLevelM = 0, some(60)
	another(d, 4, "Next", func(r *design.Route) { r.FlowLPS = some(5) })
	designed(t, d, demand(5, 5)).fails("no-flow", "Route R has no flow")
	d.Routes[0].DeliversTo, d.Routes[1].DeliversTo, d.Routes[1].FlowLPS = 4, 3, design.Opt{}
	d.Routes[0].DeliveryLevelM, d.Routes[1].DeliveryLevelM = some(100), some(100)
	o = designed(t, d, demand(5, 5))
	o.fails("route-loop", "Route R delivers")
	o.fails("no-flow", "Route Next cannot be sized until route R has")
	equal(t, "findings", len(errorsOf(o.findings)), 3)
}

func TestOfftakesMustLeaveWaterInThePipe(t *testing.T) {
	d, main := plain(design.Gravity, 100, 60, 400, 80, 50)
	offtake(d, 100, 20)
	last := offtake(d, 400, 30)
	designed(t, d).lacks("no-flow")
	last.FlowLPS = 30.01
	designed(t, d).only(1).fails("no-flow", "after chainage 400.0 m", "draw 50.01 L/s of its 50.00 L/s")
	last.ChainageM, last.FlowLPS = 399, 30
	designed(t, d).only(1).fails("no-flow", "after chainage 399.0 m")
	last.FlowLPS = 29.99
	designed(t, d).lacks("no-flow")
	for _, chainage := range []float64{-0.1, 400.1} {
		last.ChainageM = chainage
		o := designed(t, d)
		o.only(1).fails("offtake-off-route", "0.1 m, beyond")
		near(t, "length", o.LengthM(), 400, 0)
	}
	main.FlowLPS = some(60)
	last.ChainageM = 123.456
	near(t, "where the flow changes", designed(t, d).Reaches[1].ToM, 123.456, 0)
}

func TestLevelsComeFromWhatARouteJoins(t *testing.T) {
	d, main := plain(design.Gravity, 100, 60, 400, 80, 50)
	main.SourceLowM, main.DeliveryLevelM = design.Opt{}, design.Opt{}
	o := designed(t, d).only(2)
	o.fails("no-source")
	o.fails("no-delivery")
	main.DrawsFrom = reservoir(d, 96, 101)
	designed(t, d).only(1).fails("no-delivery")
	main.DeliversTo = 4
	another(d, 4, "Next", func(r *design.Route) {
		r.DrawsFrom, r.DeliversTo, r.SourceLowM, r.SourceHighM, r.DeliveryLevelM = 0, 0, some(88), some(90), some(60)
	})
	o = designed(t, d)
	near(t, "lowest level", o.Stages[0].LevelM, 96, 0)
	near(t, "static level", o.Static.At(0).Value, 101, 0)
	near(t, "the next route's highest level", o.DeliveryM.Value, 90, 0)
	d.Routes[1].SourceHighM = design.Opt{}
	near(t, "or its only one", designed(t, d).DeliveryM.Value, 88, 0)
	d.Routes[1].SourceLowM, d.Routes[0].DeliveryLevelM = design.Opt{}, some(89)
	near(t, "the level that it is fed at", designed(t, d).all[1].Stages[0].LevelM, 89, 0)
	d.Routes[1].DrawsFrom = 20
	near(t, "unless it has a reservoir", designed(t, d).all[1].Stages[0].LevelM, 96, 0)
	d.Routes[0].DrawsFrom = 0
	o = designed(t, d)
	o.fails("no-source", "Route R")
	equal(t, "reaches", len(o.Reaches), 0)
}

func TestARouteStartsWhereAConduitEnds(t *testing.T) {
	d, canal := plain(design.FreeFlow, 100, 0, 400, 80, 50)
	canal.DeliveryLevelM, canal.DeliversTo, canal.SlopeMKM = design.Opt{}, 4, some(5)
	another(d, 4, "Second", func(r *design.Route) { r.SourceLowM, r.DeliversTo = design.Opt{}, 5 })
	another(d, 5, "Pipe", func(r *design.Route) {
		r.Kind, r.SourceLowM, r.DeliversTo, r.DeliveryLevelM = design.Gravity, design.Opt{}, 0, some(60)
	})
	near(t, "after two falls of 2 m", designed(t, d).all[2].Stages[0].LevelM, 96, 1e-9)
	d.Routes[0].SourceLowM, d.Routes[1].DeliversTo = design.Opt{}, 3
	designed(t, d).fails("no-source")
}

func TestTypedLevelsThatFlatterARouteAreWarnedOf(t *testing.T) {
	d, main := plain(design.Gravity, 100, 60, 400, 80, 50)
	main.DrawsFrom = reservoir(d, 100, 104)
	designed(t, d).lacks("source-level")
	main.SourceLowM = some(100.01)
	designed(t, d).warns("source-level", "from 100.01 m, but S can be drawn down to 100.00 m").against(100.01, 100, 0)
	main.SourceLowM, main.SourceHighM = some(105), design.Opt{}
	near(t, "static level", designed(t, d).Static.At(0).Value, 105, 0)
	designed(t, d).fails("source-level", "from 105.00 m")
	main.DrawsFrom, main.DeliversTo, main.DeliveryLevelM = 0, 20, some(104)
	designed(t, d).lacks("delivery-level")
	main.DeliveryLevelM = some(103.99)
	designed(t, d).warns("delivery-level", "reach 103.99 m, but the water of S", "104.00 m").against(103.99, 104, 0)
	main.DeliveryLevelM = some(99.99)
	designed(t, d).fails("delivery-level", "reach 99.99 m")
	main.DeliversTo, main.DeliveryLevelM = 0, some(-5)
	designed(t, d).lacks("delivery-level")
}

func TestTypedFlowsMustBringWhatTheNextRouteTakes(t *testing.T) {
	d, main := plain(design.Gravity, 100, 60, 400, 80, 50)
	main.DeliversTo = 5
	offtake(d, 100, 4)
	another(d, 4, "Beside", func(r *design.Route) { r.FlowLPS = some(10) })
	another(d, 5, "Next", func(r *design.Route) { r.DeliversTo, r.FlowLPS = 0, some(56.05) })
	designed(t, d).lacks("supply-short")
	d.Routes[2].FlowLPS = some(56.1)
	designed(t, d).fails("supply-short", "bring 56.00 L/s to route Next, which takes 56.10 L/s").against(56, 56.1, 1e-9)
}

func TestAFallingPopulationSizesEveryRouteUpstreamForItsEarlierYear(t *testing.T) {
	d, _ := filling(design.Gravity)
	another(d, 4, "Before", func(r *design.Route) { r.DeliversTo = 3 })
	near(t, "maximum day", step(t, designed(t, d, demand(30, 40)).all[1].Working, "Maximum day of route R"), 57.6*40,
		1e-9)
}

func TestAPumpedRouteIsFedAndCheckedAtItsMainsFlow(t *testing.T) {
	d, main := filling(design.Pumped)
	main.Twin = true
	another(d, 4, "Before", func(r *design.Route) { r.DeliversTo, r.FlowLPS = 3, some(15) })
	another(d, 5, "Beside", func(r *design.Route) { r.DeliversTo = 3 })
	o := designed(t, d, demand(50, 40))
	o.lacks("supply-short")
	near(t, "in each pipe", o.Reaches[0].FlowLPS, 25, 1e-9)
	calctest.Says(t, calctest.Step(t, o.Working, "Capacity at the same head").Substituted, "50 × ")
	d.Routes = d.Routes[:2]
	designed(t, d, demand(50, 10)).fails("supply-short").against(15, 50, 1e-9)
}

func TestAPipeHandsOnItsDeliveryLevelAndNotItsFall(t *testing.T) {
	d, main := plain(design.Gravity, 100, 90, 400, 80, 50)
	main.DeliversTo, main.SlopeMKM = 4, some(5)
	another(d, 4, "Next", func(r *design.Route) { r.DeliversTo, r.SourceLowM = 0, design.Opt{} })
	near(t, "level", designed(t, d).all[1].Stages[0].LevelM, 90, 0)
}

// Nobody lives at the end until after the first pumps' year, so those pumps would leave the pipe's end dry.
func TestOfftakesThatTakeAllOfTheFirstPumpsFlowAreSetAgainstTheDesignFlow(t *testing.T) {
	d, _ := filling(design.Pumped)
	offtake(d, 100, 7)
	designed(t, d, demand(50, 0)).fails("no-flow", "draw 7.00 L/s of its 57.00 L/s")
}
