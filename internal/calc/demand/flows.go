package demand

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// LPSPerMLD converts megalitres a day into litres a second.
const LPSPerMLD = 1e6 / 86400

// Flows is a zone's demand in one year.
type Flows struct {
	Year       float64 `json:"year"`
	Population float64 `json:"population"`
	// AverageMLD includes bulk users and losses.
	AverageMLD float64 `json:"average_mld"`
	MaxDayMLD  float64 `json:"max_day_mld"`
	PeakLPS    float64 `json:"peak_lps"`

	LossFactor     float64 `json:"loss_factor"`
	MaxDayFactor   float64 `json:"max_day_factor"`
	PeakHourFactor float64 `json:"peak_hour_factor"`
	MinHourFactor  float64 `json:"min_hour_factor"`

	Working explain.Working `json:"working,omitempty"`
}

// Factor is the multiple of the average day that a loading draws.
func (f *Flows) Factor(l design.Loading) float64 {
	switch l {
	case design.PeakHour:
		return f.PeakHourFactor
	case design.MaxDay:
		return f.MaxDayFactor
	case design.LeastDemand:
		return f.MinHourFactor
	default:
		return 1
	}
}

// ZoneFlows forecasts a zone by its chosen method and works out its demand in that year.
func ZoneFlows(d *design.Design, z *design.Zone, year float64) (Flows, error) {
	population, _, err := Forecast(z.Method, z, censusesOf(d, z), year)
	if err != nil {
		return Flows{}, err
	}
	c := &d.Criteria
	f := Flows{Year: year, Population: population, MaxDayFactor: z.MaxDayFactor.Or(c.MaxDayFactor), MinHourFactor: c.MinHourFactor}
	w := &f.Working

	lpcd := z.LPCD.Or(c.LPCD)
	used := w.Add("Domestic use", "population × rate / 10⁶", explain.Fill("# × # / 10⁶", population, lpcd), population*lpcd/1e6, units.DailyFlow)
	for _, b := range d.BulkUsers {
		if b.Zone == z.Key {
			used += w.Add("Bulk user: "+b.ID, "number × rate / 10⁶", explain.Fill("# × # / 10⁶", b.Count, b.LitresPerUnit),
				b.Count*b.LitresPerUnit/1e6, units.DailyFlow)
		}
	}

	losses := z.LossesPercent.Or(c.LossesPercent) / 100
	formula, pattern := "use × (1 + losses)", "# × (1 + #)"
	f.LossFactor = 1 + losses
	if c.LossBasis == design.LossesOnSupply {
		formula, pattern, f.LossFactor = "use / (1 − losses)", "# / (1 − #)", 1/(1-losses)
	}
	f.AverageMLD = w.Add("Average day", formula, explain.Fill(pattern, used, losses), used*f.LossFactor, units.DailyFlow)
	f.MaxDayMLD = w.Add("Maximum day", "average day × maximum-day factor", explain.Fill("# × #", f.AverageMLD, f.MaxDayFactor),
		f.AverageMLD*f.MaxDayFactor, units.DailyFlow)
	f.PeakHourFactor = peakHourFactor(c, z, population, w)
	if day, ok := PatternDay(d, z.Pattern); ok && slices.Max(day.Multipliers)*f.MaxDayFactor > f.PeakHourFactor {
		peak := slices.Max(day.Multipliers)
		f.PeakHourFactor = w.Add("Peak-hour factor of "+day.Source, "its peak over its mean × maximum-day factor",
			explain.Fill("# × #", peak, f.MaxDayFactor), peak*f.MaxDayFactor, units.Plain)
	}
	f.PeakLPS = w.Add("Peak hour", "average day × peak-hour factor × 10⁶ / 86400",
		explain.Fill("# × # × 10⁶ / 86400", f.AverageMLD, f.PeakHourFactor), f.AverageMLD*f.PeakHourFactor*LPSPerMLD, units.Flow)
	return f, nil
}

func peakHourFactor(c *design.Criteria, z *design.Zone, population float64, w *explain.Working) float64 {
	typed := z.PeakHourFactor.Else(c.PeakHourFactor)
	factor := typed.Value
	if !typed.Set {
		switch {
		case population < 50_000:
			factor = 3
		case population <= 200_000:
			factor = 2.5
		default:
			factor = 2
		}
		w.Add("Peak-hour factor", "3 below 50,000 people, 2.5 up to 200,000, then 2", "", factor, units.Plain)
		w.Cite("CPHEEO 1999")
	}
	if hours := z.SupplyHours.Or(c.SupplyHours); hours < 24 {
		factor = w.Add("Peak-hour factor, intermittent supply", "the larger of the factor and 24 / supply hours",
			explain.Fill("max(#, 24 / #)", factor, hours), max(factor, 24/hours), units.Plain)
	}
	return factor
}

func censusesOf(d *design.Design, z *design.Zone) []design.Census {
	return design.Where(d.Censuses, func(c *design.Census) bool { return c.Zone == z.Key })
}
