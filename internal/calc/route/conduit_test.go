package route_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// canal is a rectangle 1 m wide in earth, with K = 45, at 1 m/km. Its flow runs 0.5 m deep, with its bed 1 m down.
func canal() (*design.Design, *design.Route) {
	d, main := scheme(design.FreeFlow, "", 100, 99, 1000, 100.5, 99.5)
	main.Shape, main.WidthM, main.RawWater, main.FlowLPS = design.Rectangle, some(1), true, some(canalLPS(0.5))
	main.SourceHighM = some(103)
	return d, main
}

func canalLPS(y float64) float64 {
	return 1000 * y * 45 * math.Pow(y/(1+2*y), 2.0/3) * math.Sqrt(0.001)
}

func TestACanalRunsAtItsNormalDepthUnderItsFreeboard(t *testing.T) {
	d, main := canal()
	main.FreeboardM, main.Twin = 0.22, true
	o := designed(t, d).only(0)
	near(t, "depth", o.Conduit.DepthM, 0.5, 1e-9)
	near(t, "walls, to the next 50 mm", o.Conduit.HeightM, 0.75, 1e-9)
	near(t, "capacity", o.CapacityLPS.Value, canalLPS(0.53), 1e-9)
	equal(t, "water", fmt.Sprint(o.Grade), "[[0 100] [1000 99]]")
	near(t, "bed at the start", o.Pipe.At(0).Value, 99.5, 1e-9)
	near(t, "bed at the end", o.Pipe.At(1000).Value, 98.5, 1e-9)
	for label, want := range map[string]float64{
		"Slope": 1, "Normal depth": 0.5, "Freeboard": 0.25, "Capacity": canalLPS(0.53),
	} {
		near(t, label, step(t, o.Working, label), want, 1e-9)
	}
	equal(t, "section", fmt.Sprint(o.Conduit.Lining, o.Conduit.SideSlope, o.Pipes), "Earth0 1")
	equal(t, "bill", fmt.Sprint(o.Items), fmt.Sprintf(
		"[{lining:Earth Conduit lining: Earth 2500 %v 1.5 true false} "+
			"{conduit-excavation Excavation for the conduit 1000 %v 8 true false}]",
		units.Area, units.Earthwork))
	main.FreeboardM = 0.3
	near(t, "walls that come out even", designed(t, d).only(0).Conduit.HeightM, 0.8, 1e-9)
	main.StricklerK, main.FlowLPS = some(60), some(canalLPS(0.5)*60/45)
	near(t, "by a typed K", designed(t, d).Conduit.DepthM, 0.5, 1e-9)
	main.ChezyC, main.FlowLPS = some(40), some(500*40*math.Sqrt(0.25*0.001))
	near(t, "by Chezy", designed(t, d).Conduit.DepthM, 0.5, 1e-9)
	main.RawWater = false
	designed(t, d).only(1).warns("treated-in-conduit")
}

func TestAConduitsSlopeIsTypedOrLeadsToItsDeliveryOrFollowsTheGround(t *testing.T) {
	d, main := canal()
	survey(d, 500, 104, 1000, 103, 1500, 102.4)
	main.DeliveryLevelM = design.Opt{}
	near(t, "the ground's", designed(t, d).Conduit.Slope, 0.0016, 1e-12)
	main.SlopeMKM, main.DeliveryLevelM = some(1.2), some(98.8)
	o := designed(t, d).only(0)
	near(t, "typed", o.Conduit.Slope, 0.0012, 1e-12)
	near(t, "its start", o.Grade[0][0]+o.Pipe[0][0], 1000, 0)
	main.DeliveryLevelM = some(98.81)
	designed(t, d).fails("too-little-head",
		"chainage 1,500.0 m with its water at 98.80 m, which is 0.01 m below").against(98.8, 98.81, 1e-9)
	main.SlopeMKM, main.DeliveryLevelM = design.Opt{}, some(102)
	o = designed(t, d).only(1)
	o.fails("too-little-head", "at chainage 1,500.0 m, is 2.00 m above its start").against(-2, 0, 1e-9)
	equal(t, "points of a bed", len(o.Pipe), 0)
	main.DeliveryLevelM = some(100)
	designed(t, d).fails("too-little-head", "has no fall")
	main.SourceLowM, main.DeliveryLevelM, main.SlopeMKM = some(-3), design.Opt{}, some(1)
	designed(t, d).lacks("too-little-head")
}

func TestAnUntypedSectionIsTheBestOneRoundedUp(t *testing.T) {
	d, main := canal()
	main.WidthM, main.FlowLPS = design.Opt{}, some(1.02*canalLPS(0.5))
	o := designed(t, d)
	near(t, "twice as wide as deep", o.Conduit.WidthM, 1.05, 1e-9)
	found, _ := explain.Evaluate(calctest.Step(t, o.Working, "Width").Substituted)
	near(t, "before rounding", found, math.Pow(1.02, 3.0/8), 1e-5)
	main.Shape, main.SideSlope = design.Trapezoid, 1.5
	near(t, "side slope", designed(t, d).Conduit.SideSlope, 1.5, 0)
	main.FlowLPS, main.StricklerK = some(1e20), some(1)
	designed(t, d).only(1).fails("conduit-capacity",
		"cannot carry 100,000,000,000,000,000,000.00 L/s from chainage 0.0 m", "of 1.00 m/km")
}

func TestAConduitThatIsTooSmallSaysByHowMuch(t *testing.T) {
	d, main := canal()
	Q := canalLPS(0.5)
	main.HeightM = some(0.8)
	designed(t, d).only(0)
	main.HeightM = some(0.79)
	o := designed(t, d)
	o.fails("conduit-freeboard", "0.50 m deep from chainage 0.0 m, where 0.49 m is allowed",
		fmt.Sprintf("%.2f L/s short", Q-canalLPS(0.49))).against(0.5, 0.49, 1e-9)
	near(t, "depth", step(t, o.Working, "Normal depth"), 0.5, 1e-9)
	main.HeightM, main.FreeboardM = some(0.49), 0.1
	o = designed(t, d)
	o.fails("conduit-capacity", fmt.Sprintf("carries %.2f L/s, which is %.2f L/s short", canalLPS(0.39),
		Q-canalLPS(0.39))).
		against(canalLPS(0.39), Q, 1e-9)
	near(t, "shown as full as it may run", step(t, o.Working, "Depth, y"), 0.39, 1e-9)
	main.FreeboardM = 0.6
	o = designed(t, d)
	near(t, "or half full", o.Conduit.DepthM, 0.245, 1e-9)
	near(t, "capacity", o.CapacityLPS.Value, 0, 0)
}

// Three-quarters full, a circle has an area of 0.63185 D² and a perimeter of 2π D / 3.
func TestAClosedConduitIsDugAsATrenchUntilItIsATunnel(t *testing.T) {
	d, main := canal()
	main.Shape, main.WidthM = design.Circle, some(2)
	area := 0.63185 * 4
	main.FlowLPS = some(0.9999 * 1000 * area * 45 * math.Pow(area/(4*math.Pi/3), 2.0/3) * math.Sqrt(0.001))
	for cover, dug := range map[float64]float64{8.9: 2 * 8.9, 9.1: math.Pi} {
		survey(d, 0, 98.5+cover, 1000, 97.5+cover)
		o := designed(t, d)
		near(t, "capacity", o.CapacityLPS.Value, main.FlowLPS.Value/0.9999, 0.05)
		near(t, "height", o.Conduit.HeightM, 2, 0)
		near(t, "lining", o.Items[0].Quantity, math.Round(2000*math.Pi), 0)
		near(t, "excavation", o.Items[1].Quantity, 1000*dug, 0.6)
	}
}

func TestAConduitIsHeldToItsLiningAndToSteadyFlow(t *testing.T) {
	d, main := canal()
	V := canalLPS(0.5) / 500
	d.Catalogue.Linings = []design.Lining{
		{ID: "Earth", StricklerK: 45, MinVelocityMS: V - 0.001, MaxVelocityMS: V + 0.001},
	}
	offtake(d, 1000, 100)
	designed(t, d).only(1).fails("raw-water")
	d.Catalogue.Linings[0].MaxVelocityMS = 0.55
	designed(t, d).fails("high-velocity", "0.56 m/s, above the 0.55 m/s that its lining (Earth)").against(V, 0.55, 1e-9)
	d.Offtakes[0].ChainageM, d.Offtakes[0].FlowLPS = 999.5, canalLPS(0.5)-canalLPS(0.2)
	designed(t, d).warns("low-velocity", "at 0.39 m/s, below the least of 0.56 m/s").
		against(canalLPS(0.2)/200, V-0.001, 1e-9)
	withFroude := func(froude float64) outcome {
		velocity := froude * math.Sqrt(9.81*0.5)
		main.StricklerK, main.FlowLPS = some(45*velocity/V), some(500*velocity)
		return designed(t, d)
	}
	withFroude(0.79).lacks("froude")
	withFroude(0.81).warns("froude", "of 0.81. Above 0.8 the").against(0.81, 0.8, 1e-9)
}

func TestAConduitAboveTheGroundIsWarnedOf(t *testing.T) {
	d, _ := canal()
	survey(d, 0, 100.5, 600, 98.91, 1000, 99.5)
	d.Stations = append(d.Stations, design.Station{Route: 9, PipeM: some(1)})
	designed(t, d).only(0)
	survey(d, 0, 102.5, 600, 97.9, 1000, 101.5)
	o := designed(t, d)
	o.only(1).warns("conduit-above-ground", "1.00 m above the ground at chainage 600.0 m")
	near(t, "two wedges, 3 m deep", o.Items[1].Quantity, 1.5*(450+300), 0.5)
	d.Stations[1].PipeM = some(97)
	designed(t, d).warns("conduit-pipe-levels")
}
