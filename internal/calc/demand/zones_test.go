package demand_test

import (
	"slices"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// calculate forecasts the zones and shares them among the nodes.
func calculate(d *design.Design) (zones []demand.Zone, shares demand.Shares, findings explain.Findings) {
	zones = demand.Zones(d, &findings)
	shares = demand.Share(d, zones, &findings)
	return zones, shares, findings
}

// A wanted finding has no rule where there should be none.
type wanted struct {
	severity     explain.Severity
	rule, says   string
	value, limit float64
}

func expect(t *testing.T, d *design.Design, want wanted) {
	t.Helper()
	_, _, findings := calculate(d)
	if want.rule == "" && len(findings) == 0 {
		return
	}
	about := explain.Subject{Table: "zones", Key: 1, Element: "Hill"}
	if len(findings) != 1 || findings[0].Rule != want.rule || findings[0].Severity != want.severity ||
		findings[0].Subject != about {
		t.Fatalf("got %+v, want %+v", findings, want)
	}
	calctest.Says(t, findings[0].Message, want.says)
	calctest.Near(t, "value", findings[0].Value.Value, want.value, 1e-9)
	calctest.Near(t, "limit", findings[0].Limit.Value, want.limit, 1e-9)
}

func TestAZoneIsForecastToBothDesignYearsAndDrawnByEveryMethod(t *testing.T) {
	d := town()
	d.Zones[0].Method, d.Zones[0].Plots, d.Zones[0].PersonsPerPlot = design.Arithmetic, design.Some(10), design.Some(5)
	d.Zones[0].AreaHA, d.Zones[0].DensityPerHA = design.Some(10), design.Some(5)
	d.Censuses = append(counts(2024, 3000, 2014, 2000), design.Census{Zone: 2, Year: 2028, Population: 99})
	zones, _, _ := calculate(d)
	z := zones[0]
	calctest.Near(t, "people in 2060", z.Design.Population, 6600, 1e-9)
	calctest.Near(t, "people in 2045", z.PumpYear.Population, 5100, 1e-9)
	calctest.Near(t, "fire flow", z.FireFlowLPS.Value, 25, 0)
	expect(t, d, wanted{})

	var line [][2]float64
	for years := 0.0; years <= 36; years += 3 {
		line = append(line, [2]float64{2024 + years, 3000 + 100*years})
	}
	near := func(a, b [2]float64) bool { return a[0] == b[0] && a[1]-b[1] < 1e-9 && b[1]-a[1] < 1e-9 }
	arithmetic := z.Forecasts[0]
	if !slices.EqualFunc(arithmetic.Curve, line, near) || arithmetic.Population.Value != 6600 {
		t.Errorf("got %+v", arithmetic)
	}
	drawn := []design.Method{design.Arithmetic, design.Geometric, design.Compound}
	needThree := []design.Method{design.Incremental, design.DecreasingRate, design.Logistic}
	for i, method := range demand.Methods {
		f, unfit := z.Forecasts[i], slices.Contains(needThree, method)
		if f.Method != method || (f.Curve != nil) != slices.Contains(drawn, method) || (f.Unfit != "") != unfit ||
			f.Population.Set == unfit {
			t.Errorf("%s: got %+v", method, f)
		}
	}
}

func TestAZoneHasNoDemandUnlessItsMethodFitsBothYears(t *testing.T) {
	for says, censuses := range map[string][]design.Census{
		"arithmetic forecast does not fit: it falls below zero by 2060": counts(2010, 500, 2020, 380),
		"2045 is before the last census":                                counts(2040, 500, 2050, 600),
	} {
		d := town()
		d.Zones[0].Method, d.Censuses = design.Arithmetic, censuses
		expect(t, d, wanted{severity: explain.Error, rule: "forecast", says: says})
		if zones, _, _ := calculate(d); zones[0].Design != nil || zones[0].PumpYear != nil {
			t.Errorf("got %+v", zones[0])
		}
	}
}

func TestTheNBFUFormulaEndsAtTwoHundredThousand(t *testing.T) {
	d := town()
	d.Criteria.FireFormula, d.Zones[0].Population = design.FireNBFU, design.Some(200_000)
	expect(t, d, wanted{})
	d.Zones[0].Population = design.Some(200_001)
	expect(t, d, wanted{severity: explain.Error, rule: "fire-flow", says: "up to 200,000 people, not 200,001. Choose"})
}
