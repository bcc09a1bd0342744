package route_test

import (
	"context"
	"errors"
	"reflect"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/balance"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/route"
	"github.com/gradeline-water/gradeline/internal/catalogue"
)

// countdown is a context that ends once it has been asked so many times.
type countdown struct {
	context.Context
	allowed, asked int
}

func (c *countdown) Err() error {
	c.asked++
	if c.asked > c.allowed {
		return context.Canceled
	}
	return nil
}

// chain is a canal, a rising main and twin gravity mains in a row, which fill a reservoir. Its stations and its pumps'
// points are out of order, and it shares nothing with any other design.
func chain() (*design.Design, []balance.Flow) {
	d, canal := scheme(design.FreeFlow, "PE100", 100, 99, 1000, 100, 99)
	fresh, _ := catalogue.Standard()
	d.Catalogue = fresh.Catalogue
	points := d.Catalogue.PumpPoints
	points[0], points[1] = points[1], points[0]
	canal.FlowLPS, canal.DeliversTo = design.Opt{}, 4
	rising, falling := *canal, *canal
	rising.Key, rising.Kind, rising.DeliversTo = 4, design.Pumped, 5
	rising.SourceLowM, rising.DeliveryLevelM = design.Opt{}, design.Opt{}
	falling.Key, falling.Kind, falling.DeliversTo, falling.Twin = 5, design.Gravity, 6, true
	falling.SourceLowM, falling.DeliveryLevelM = design.Some(150), design.Opt{}
	d.Routes = append(d.Routes, rising, falling)
	d.Stations = append(d.Stations,
		design.Station{Route: 4, ChainageM: 2000, GroundM: 147}, design.Station{Route: 4, GroundM: 96},
		design.Station{Route: 5, ChainageM: 3000, GroundM: 117}, design.Station{Route: 5, GroundM: 146})
	d.Offtakes = []design.Offtake{{Route: 5, ChainageM: 2000, FlowLPS: 4}, {Route: 5, ChainageM: 1000, FlowLPS: 3}}
	d.Reservoirs = []design.ServiceReservoir{{Row: design.Row{Key: 6}, ID: "S", FloorLevelM: 116, TopLevelM: 120}}
	return d, flows(d, &explain.Findings{}, demand(35, 35))
}

func TestADesignStopsAtTheFirstCheckAfterItsContextEnds(t *testing.T) {
	d, carried := chain()
	whole := &countdown{Context: t.Context(), allowed: 1 << 30}
	var wantFindings explain.Findings
	want, err := route.Design(whole, d, carried, &wantFindings)
	if err != nil || want[1].Stages[0].Surge == nil || want[2].Stages[0].Surge == nil || len(wantFindings) == 0 {
		t.Fatalf("the whole design gave %v, %v", err, wantFindings)
	}
	for allowed := whole.asked - 1; ; allowed /= 3 {
		ctx := &countdown{Context: t.Context(), allowed: allowed}
		var findings explain.Findings
		results, err := route.Design(ctx, d, carried, &findings)
		if !errors.Is(err, context.Canceled) || ctx.asked != allowed+1 {
			t.Errorf("ended after %d checks: got %v after %d", allowed, err, ctx.asked)
		}
		if results != nil || findings != nil {
			t.Errorf("ended after %d checks: part of a result came back", allowed)
		}
		if allowed == 0 {
			break
		}
	}
	var findings explain.Findings
	got, _ := route.Design(t.Context(), d, carried, &findings)
	if !reflect.DeepEqual(got, want) || !reflect.DeepEqual(findings, wantFindings) {
		t.Error("the stopped designs changed the next one")
	}
}

func TestADesignAltersNoneOfItsInputs(t *testing.T) {
	d, carried := chain()
	earlier := explain.Finding{Rule: "earlier"}
	findings := explain.Findings{earlier}
	if _, err := route.Design(t.Context(), d, carried, &findings); err != nil {
		t.Fatal(err)
	}
	wantDesign, wantFlows := chain()
	if !reflect.DeepEqual(d, wantDesign) || !reflect.DeepEqual(carried, wantFlows) || findings[0] != earlier {
		t.Error("an input was altered")
	}
}
