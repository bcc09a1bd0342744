package demand

import (
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// Zone is everything worked out for one zone.
type Zone struct {
	Forecasts []MethodResult `json:"forecasts"`
	// Design is the demand in the mains' design year, and nil when the chosen method does not fit.
	Design *Flows `json:"design"`
	// PumpYear is the demand at the end of the pumps' shorter design period.
	PumpYear    *Flows     `json:"pump_year"`
	FireFlowLPS design.Opt `json:"fire_flow_lps"`
}

// MethodResult is one method's forecast, or the reason that it has none.
type MethodResult struct {
	Method     design.Method   `json:"method"`
	Population design.Opt      `json:"population"`
	Unfit      string          `json:"unfit,omitempty"`
	Working    explain.Working `json:"working,omitempty"`
	// Curve is the year and population at even steps up to the design year.
	Curve [][2]float64 `json:"curve,omitempty"`
}

// About makes a zone the subject of a finding.
func About(z *design.Zone) explain.Subject {
	return explain.Subject{Table: "zones", Key: z.Key, Element: z.ID}
}

// Zones works out every zone, in the design's order.
func Zones(d *design.Design, findings *explain.Findings) []Zone {
	results := make([]Zone, len(d.Zones))
	for i := range d.Zones {
		results[i] = zone(d, &d.Zones[i], findings)
	}
	provideForFire(d, results, findings)
	return results
}

func zone(d *design.Design, z *design.Zone, findings *explain.Findings) Zone {
	var result Zone
	censuses := censusesOf(d, z)
	for _, method := range Methods {
		result.Forecasts = append(result.Forecasts, methodResult(method, z, censuses, d.DesignYear()))
	}
	flows, err := ZoneFlows(d, z, d.DesignYear())
	var pumpYear Flows
	if err == nil {
		pumpYear, err = ZoneFlows(d, z, d.PumpYear())
	}
	if err != nil {
		findings.Add(explain.Error, "forecast", About(z),
			"Zone %s has no demand, because the %s forecast does not fit: %v. Add what it needs or choose another method.", z.ID, z.Method, err)
		return result
	}
	result.Design, result.PumpYear = &flows, &pumpYear
	return result
}

func methodResult(method design.Method, z *design.Zone, censuses []design.Census, year float64) MethodResult {
	population, working, err := Forecast(method, z, censuses, year)
	if err != nil {
		return MethodResult{Method: method, Unfit: err.Error()}
	}
	result := MethodResult{Method: method, Population: design.Some(population), Working: working}
	if method == design.Plots || method == design.AreaDensity || method == design.TypedPeople {
		return result
	}
	const steps = 12
	start := latest(censuses).Year
	for i := range steps + 1 {
		at := start + (year-start)*float64(i)/steps
		if p, _, err := Forecast(method, z, censuses, at); err == nil {
			result.Curve = append(result.Curve, [2]float64{at, p})
		}
	}
	return result
}

func latest(censuses []design.Census) design.Census {
	var last design.Census
	for _, c := range censuses {
		if c.Year > last.Year {
			last = c
		}
	}
	return last
}
