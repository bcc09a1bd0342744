package balance_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/balance"
	"github.com/gradeline-water/gradeline/internal/calc/calctest"
)

func TestARouteRunsAtOneTimeOfDay(t *testing.T) {
	chain := []string{
		tank("S", "'inflow_from_h':8"), tank("T", "'inflow_from_h':22"), zone("Z", "'reservoir':'S'"),
		route("M", "'delivers_to':'S'"), route("N", "'draws_from':'T','delivers_to':'M'"),
		route("O", "'delivers_to':'T'"),
		route("End", "'flow_lps':1"), route("Out", "'draws_from':'T','delivers_to':'End'"),
	}
	for own, want := range map[string][]float64{"null": {8, 8, 22, 22, 22}, "24": {0, 0, 22, 22, 22}} {
		o := traced(t, chain, row("routes", "M", "'start_h':"+own)).finds()
		for i, f := range o.Routes {
			calctest.Near(t, "start of "+o.design.Routes[i].ID, f.Period.FromH, want[i], 0)
		}
		calctest.Near(t, "S is filled", o.Reservoirs[0].Fills[0].Period.FromH, want[0], 0)
		calctest.Near(t, "T is drawn", o.Reservoirs[1].Draws[0].Period.FromH, want[0], 0)
	}
}

// taker takes 10 L/s, which is 36 m³ an hour, from 20:00 to 08:00.
var taker = []string{route("M", "'flow_lps':10,'start_h':20,'hours':12")}

func feeder(id string, startH, hours int, flow string) string {
	return route(id, fmt.Sprintf("'delivers_to':'M','start_h':%d,'hours':%d,'flow_lps':%s", startH, hours, flow))
}

func TestAFeederMustRunWheneverItsRouteDoes(t *testing.T) {
	for _, flow := range []string{"10", "null"} {
		traced(t, taker, feeder("F", 20, 12, flow)).finds()
		traced(t, taker, feeder("F", 18, 15, flow)).finds().passes("M", "Surplus", 3*36)
		traced(t, taker, feeder("F", 3, 24, flow)).finds()
		traced(t, taker, feeder("F", 20, 4, flow)).finds("error supply-hours F").
			says("from 20:00 to 00:00", "from 20:00 to 08:00", "gets 144.0 m³ of the 432.0 m³")
		traced(t, taker, feeder("F", 21, 16, flow)).finds("error supply-hours F").passes("Nothing", "M", 36)
		traced(t, taker, feeder("F", 8, 12, flow)).finds("error supply-hours F").passes("Nothing", "M", 432)
		traced(t, taker, feeder("F", 20, 4, flow), feeder("G", 0, 8, flow)).finds().passes("G", "M", 8*36)
	}
	// The day's volume is there, but nothing holds it.
	traced(t, taker, feeder("F", 20, 4, "30")).finds("error supply-hours F")
}

func TestFeedersWithNoTypedFlowMakeUpTheRestAtEveryMoment(t *testing.T) {
	o := traced(t, taker, feeder("F", 20, 12, "null"), feeder("G", 20, 12, "4")).finds()
	calctest.Near(t, "beside a typed flow", o.Routes[1].DesignLPS, 6, 1e-9)
	o = traced(t, taker, feeder("F", 20, 12, "null"), feeder("G", 20, 6, "4")).finds()
	calctest.Near(t, "after it stops", o.Routes[1].DesignLPS, 10, 1e-9)
	calctest.Near(t, "what it pumps", o.Routes[1].Demand[balance.PumpYear].Average, 3.6*6*(6+10), 1e-9)
	traced(t, taker, feeder("F", 20, 12, "4"), feeder("G", 20, 12, "5")).
		finds("error supply-short F", "error supply-short G")
}

// An hour-by-hour count of whole flows is the independent check.
func TestWhatARouteLacksIsWhatACountByTheHourFinds(t *testing.T) {
	random := rand.New(rand.NewPCG(13, 1))
	for range 60 {
		var rows []string
		var lps [24]int
		for n := range 1 + random.IntN(3) {
			start, hours, flow := random.IntN(24), 6+random.IntN(19), 4+random.IntN(9)
			rows = append(rows, feeder(fmt.Sprint("F", n), start, hours, fmt.Sprint(flow)))
			for hour := start; hour < start+hours; hour++ {
				lps[hour%24] += flow
			}
		}
		lacking := 0.0
		for hour := 20; hour < 32; hour++ {
			lacking += 3.6 * float64(max(10-lps[hour%24], 0))
		}
		if o := traced(t, taker, rows...); lacking == 0 {
			o.finds()
		} else if len(o.passes("Nothing", "M", lacking).findings) != len(rows) {
			t.Errorf("%s: got %+v", rows, o.findings)
		}
	}
}
