package route_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/route"
	"github.com/gradeline-water/gradeline/internal/units"
)

func item(o outcome, description string) route.Item {
	o.t.Helper()
	found := design.Find(o.Items, func(i *route.Item) bool { return i.Description == description })
	if found == nil {
		o.t.Fatalf("no item %q in %+v", description, o.Items)
	}
	return *found
}

func TestTheBillOfAGravityMain(t *testing.T) {
	d, main := plain(design.Gravity, 242, 2, 4000, 240, 0)
	useClasses(d, 62.123, 130)
	d.Catalogue.PipeSizes[0].Placeholder = true
	main.Twin, main.AirValveSpacingM = true, 5000
	o, total := designed(t, d), 0.0
	want := []route.Item{
		{Description: "Pipe 250 C62.123", Quantity: 4000, Measure: units.Length, Rate: 62.123, Placeholder: true},
		{Description: "Pipe 250 C130", Quantity: 4000, Measure: units.Length, Rate: 130},
		{Description: "Break-pressure tank", Quantity: 15, Measure: units.Volume, Rate: 900, Placeholder: true},
		{Description: "Control valve, 250.0 mm", Quantity: 4, Measure: units.Count, Rate: 18 * 250, Placeholder: true},
		{Description: "Line valve, 250.0 mm", Quantity: 4, Measure: units.Count, Rate: 6 * 250, Placeholder: true},
		{Description: "Washout, 100.0 mm", Quantity: 4, Measure: units.Count, Rate: 6 * 100, Placeholder: true},
	}
	ids := []string{
		"pipe:250 C62.123", "pipe:250 C130", "break-tank", "valve:control:250.0", "valve:line:250.0", "valve:washout:100.0",
	}
	for i, item := range want {
		want[i].ID = ids[i]
		total += item.Quantity * item.Rate
	}
	equal(t, "items", fmt.Sprint(o.Items), fmt.Sprint(want))
	near(t, "cost", o.Cost(), total, 1e-6)
	d.Catalogue.PipeSizes[0].PricePerM, d.Catalogue.PipeSizes[0].RatingM = 129, some(100)
	equal(t, "cheapest first, though longer", designed(t, d).Items[0].Description, "Pipe 250 C62.123")
	d.Catalogue.PipeSizes[0].NominalMM = 400
	equal(t, "with a bypass", item(designed(t, d), "Line valve, 400.0 mm, with bypass").Rate, 6*(400+80))
}

func TestABillIsAddedUpInCents(t *testing.T) {
	r := route.Result{Items: []route.Item{
		{Quantity: 3, Rate: 0.335}, {Quantity: 1, Rate: 0.104}, {Quantity: 2, Rate: 0.1},
	}}
	equal(t, "cost", r.Cost(), 1.31)
}

func TestATankHoldsFiveMinutesOfItsFlow(t *testing.T) {
	for lps, m3 := range map[float64]float64{2: 1, 4: 1.2, 41: 13} {
		d, main := plain(design.Gravity, 242, 2, 4000, 240, 0)
		main.MaxPressureM, main.FlowLPS = some(200), some(lps+7)
		offtake(d, 500, 7)
		near(t, "volume", item(designed(t, d), "Break-pressure tank").Quantity, m3, 1e-9)
	}
}

func TestTheBillOfARisingMain(t *testing.T) {
	d, main := plain(design.Pumped, 2, 245, 4000, 0, 240)
	main.MaxPressureM = some(200)
	o := designed(t, d)
	allowance := item(o, "Allowance for pumps that are still to be chosen")
	near(t, "power with standby", allowance.Quantity, 2*9.81*0.05*(243+4000*slope250)/0.7, 1e-3)
	equal(t, "its rate", fmt.Sprint(allowance.Measure, allowance.Rate, allowance.Placeholder),
		fmt.Sprint(units.Power, 600, true))
	equal(t, "station", item(o, "Booster station, site and building").Quantity, 1)
	equal(t, "its rate", item(o, "Booster station, site and building").Rate, 40_000)
	equal(t, "sump", item(o, "Booster sump").Quantity*item(o, "Booster sump").Rate, 15*900)
	usePump(d, 160, 0.012)
	d.Catalogue.PumpModels[0].Generic = true
	const pumps = "Pump P, with a motor of 90.0 kW"
	equal(t, "pumps", item(designed(t, d), pumps), route.Item{
		ID: "pump:P:90.0", Description: pumps, Quantity: 4, Measure: units.Count, Rate: 600*90 + 6000,
		Placeholder: true, Generic: true,
	})
}

func TestAdviceFollowsSizeAndPressure(t *testing.T) {
	for _, c := range []struct {
		nominal, pressure float64
		want              string
	}{
		{601, 70, "At 601.0 mm and 70.0 m: a main this large"}, {600, 60.1, "against plastic. Above 60.0 m plastics"},
		{600, 60, "PE and PVC suit"}, {200, 30, "PE and PVC suit"}, {199, 60, "best for a small main"},
	} {
		d, _ := plain(design.Gravity, 100, 90, 400, 80, 100-c.pressure)
		offtake(d, 100, 1)
		d.Catalogue.Size("250").NominalMM = c.nominal
		calctest.Says(t, designed(t, d).Advice, c.want)
	}
}

func TestTheBillAndTheAdviceTakeInEverySize(t *testing.T) {
	d, main := plain(design.Gravity, 100, 65, 4000, 60, 50)
	main.Size, main.LineValveSpacingM = "", 500
	d.Catalogue.Size("200").WallMM, d.Catalogue.Size("200").OutsideMM = 9, 218
	o := designed(t, d)
	calctest.Says(t, o.Advice, "At 250.0 mm")
	calctest.Says(t, fmt.Sprint(o.Items), "[{pipe:200 Pipe 200 ",
		"Line valve, 200.0 mm 4 count 1200 true false} {valve:line:250.0 Line valve, 250.0")
}

func TestValvesOfAKindAreBilledFromTheSmallest(t *testing.T) {
	d, _ := plain(design.Gravity, 100, 60, 400, 80, 50)
	for i, lps := range []float64{2, 10, 0.5} {
		offtake(d, 100*float64(i+1), lps)
	}
	got := ""
	for _, item := range designed(t, d).Items {
		if size, isOfftake := strings.CutPrefix(item.Description, "Off-take valve, "); isOfftake {
			got += size + "; "
		}
	}
	equal(t, "sizes", got, "25.0 mm; 50.0 mm; 100.0 mm; ")
}
