package balance_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/balance"
	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// row is a change to a table. Its fields are JSON members, with single quotes.
func row(table, id string, fields ...string) string {
	set := strings.ReplaceAll(strings.Join(fields, ","), "'", `"`)
	return fmt.Sprintf(`{"table":%q,"id":%q,"set":{%s}}`, table, id, set)
}

func tank(id string, fields ...string) string {
	return row("service_reservoirs", id, append(fields, "'floor_level_m':40,'top_level_m':44")...)
}

// zone has 1,000 people, who use 100 m³ on an average day and 150 m³ at most.
func zone(id string, fields ...string) string {
	return row("zones", id, append(fields, "'method':'typed','population':1000,'lpcd':100")...)
}

// route runs for 16 hours, in which 1 L/s is 57.6 m³, unless its fields say otherwise.
func route(id string, fields ...string) string {
	return row("routes", id, append(fields, "'material':'PE100'")...)
}

func source(id string) string                     { return row("nodes", id, "'kind':'reservoir'") }
func junction(id string, fields ...string) string { return row("nodes", id, fields...) }

func pipe(from, to string, fields ...string) string {
	return row("pipes", from+to, append(fields, fmt.Sprintf("'from':'%s','to':'%s','length_m':100", from, to))...)
}

// served is a main that fills the reservoir S for the zone Z.
var served = []string{tank("S"), zone("Z", "'reservoir':'S'"), route("M", "'delivers_to':'S'")}

type outcome struct {
	balance.Result
	t        *testing.T
	design   *design.Design
	findings explain.Findings
	// consumedM3 is the typed part of the consumption.
	consumedM3 float64
}

// traced balances a design, and checks its workings and that no water is made or lost in it.
func traced(t *testing.T, base []string, rows ...string) outcome {
	t.Helper()
	d := calctest.Design(t, "["+strings.Join(base, ",")+"]", "["+strings.Join(rows, ",")+"]")
	o := outcome{t: t, design: d}
	zones := demand.Zones(d, &explain.Findings{})
	shares := demand.Share(d, zones, &explain.Findings{})
	o.Result = balance.Trace(d, zones, shares, &o.findings)
	_, o.consumedM3 = balance.Consumption(d, zones, shares)
	for _, f := range o.Routes {
		calctest.Recalculate(t, f.Working)
	}
	o.addsUp()
	return o
}

func (o outcome) addsUp() {
	o.t.Helper()
	if slices.ContainsFunc(o.Links, func(l balance.Link) bool { return l.Unknown }) {
		return
	}
	in, out := map[balance.Place]balance.Demand{}, map[balance.Place]balance.Demand{}
	for _, l := range o.Links {
		in[l.To], out[l.From] = in[l.To].Plus(1, l.Demand), out[l.From].Plus(1, l.Demand)
	}
	for _, l := range o.Links {
		for _, p := range []balance.Place{l.From, l.To} {
			for stage := balance.PumpYear; stage <= balance.MainsYear; stage++ {
				if want := out[p][stage].MaxDay; p.Kind == balance.Route || p.Kind == balance.Reservoir {
					calctest.Near(o.t, "what enters "+p.Name, in[p][stage].MaxDay, want, 2e-3*want+1e-9)
				}
			}
		}
	}
}

// finds checks all of the findings, each written as "severity rule element".
func (o outcome) finds(want ...string) outcome {
	o.t.Helper()
	var got []string
	for _, f := range o.findings {
		got = append(got, fmt.Sprint(f.Severity, " ", f.Rule, " ", f.Element))
	}
	if !slices.Equal(got, want) {
		o.t.Fatalf("got %q, want %q: %+v", got, want, o.findings)
	}
	return o
}

func (o outcome) says(phrases ...string) outcome {
	o.t.Helper()
	calctest.Says(o.t, o.findings[0].Message, phrases...)
	return o
}

func (o outcome) link(from, to string) balance.Link {
	o.t.Helper()
	l := design.Find(o.Links, func(l *balance.Link) bool { return l.From.Name == from && l.To.Name == to })
	if l == nil {
		o.t.Fatalf("nothing passes from %s to %s in %+v", from, to, o.Links)
	}
	return *l
}

// passes checks a link's maximum day in the pumps' design year.
func (o outcome) passes(from, to string, m3 float64) outcome {
	o.t.Helper()
	calctest.Near(o.t, from+" to "+to, o.link(from, to).Demand[balance.PumpYear].MaxDay, m3, 1e-6)
	return o
}
