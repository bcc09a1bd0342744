package demand

import (
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/headloss"
)

const (
	minutesPerDay = 24 * 60
	// firstSupplyHour is when an intermittent supply is turned on.
	firstSupplyHour = 6
)

// Day is how a daily volume is drawn. Storage and the run over time both take it from here.
type Day struct {
	// Multipliers have a mean of 1, and divide the day evenly from midnight.
	Multipliers []float64
	// Source says where they come from, for the working.
	Source string
	// Pattern is the one that they follow, or nil. They are its heaviest day, divided by that day's Mean.
	Pattern *design.Pattern
	Mean    float64
}

// ZoneDay is the shape of a zone's maximum day, with the flows of some year. It follows the first of these that the
// zone has: its own pattern, its reservoir's, its hours of supply, the default pattern, and a town's usual day.
func ZoneDay(d *design.Design, z *design.Zone, f *Flows) Day {
	keys := []design.Key{z.Pattern}
	if r := design.Find(d.Reservoirs, func(r *design.ServiceReservoir) bool { return r.Key == z.Reservoir }); r != nil {
		keys = append(keys, r.Pattern)
	}
	hours := z.SupplyHours.Or(d.Criteria.SupplyHours)
	if hours >= 24 {
		keys = append(keys, d.Options.DefaultPattern)
	}
	for _, key := range keys {
		if day, ok := PatternDay(d, key); ok {
			return day
		}
	}
	if hours < 24 {
		return supplyHours(hours)
	}
	return UsualDay(f.PeakHourFactor / f.MaxDayFactor)
}

// PatternDay is a pattern's heaviest day, by the minute. It is not ok where there is no such pattern, or it draws nothing.
func PatternDay(d *design.Design, pattern design.Key) (day Day, ok bool) {
	const mostDays = 366
	o := &d.Options
	p := design.Find(d.Patterns, func(p *design.Pattern) bool { return p.Key == pattern })
	if p == nil || len(p.Multipliers) == 0 || o.PatternStepMin <= 0 {
		return Day{}, false
	}
	day = Day{Source: "pattern " + p.ID, Pattern: p}
	days := min(math.Ceil(float64(len(p.Multipliers))*o.PatternStepMin/minutesPerDay), mostDays)
	clockStart := int(math.Mod(o.ClockStartH, 24) * 60)
	for n := range int(days) {
		multipliers := make([]float64, minutesPerDay)
		for minute := range multipliers {
			elapsed := float64(n*minutesPerDay+minute) + 0.5 + o.PatternStartH*60
			period := int(math.Mod(elapsed/o.PatternStepMin, float64(len(p.Multipliers))))
			multipliers[(clockStart+minute)%minutesPerDay] = max(p.Multipliers[period], 0)
		}
		if m := mean(multipliers); m > day.Mean {
			day.Multipliers, day.Mean = multipliers, m
		}
	}
	day.Multipliers = scaled(day.Multipliers, 1/day.Mean)
	return day, day.Mean > 0
}

// supplyHours is an even flow while the supply is on.
func supplyHours(hours float64) Day {
	multipliers := make([]float64, minutesPerDay)
	for minute := range multipliers {
		on := min(max(hours*60-float64(minute), 0), 1)
		multipliers[(firstSupplyHour*60+minute)%minutesPerDay] = on * 24 / hours
	}
	return Day{Multipliers: multipliers, Source: "even flow in the hours of supply, from 06:00"}
}

// townDay is the shape of an ordinary day, hour by hour, with a peak in the morning and one in the evening.
var townDay = []float64{
	0.45, 0.4, 0.38, 0.38, 0.45, 0.7, 1.2, 1.6, 1.5, 1.3, 1.15, 1.1,
	1.15, 1.1, 1.0, 1.0, 1.1, 1.3, 1.5, 1.45, 1.2, 1.0, 0.75, 0.55,
}

// UsualDay raises a town's usual day to the power that gives it a ratio of peak to mean.
func UsualDay(ratio float64) Day {
	shape := make([]float64, len(townDay))
	peak := func(power float64) float64 {
		for i, v := range townDay {
			shape[i] = math.Pow(v, power)
		}
		return slices.Max(shape) / mean(shape)
	}
	const least, most = 1e-9, 300
	power, _ := headloss.Solve(peak, min(max(ratio, peak(least)), peak(most)), least, most)
	peak(power)
	return Day{Multipliers: scaled(shape, 1/mean(shape)), Source: "a town's usual day, drawn out to the peak hour"}
}

func mean(values []float64) (m float64) {
	for _, v := range values {
		m += v
	}
	return m / float64(len(values))
}

func scaled(values []float64, factor float64) []float64 {
	out := make([]float64, len(values))
	for i, v := range values {
		out[i] = v * factor
	}
	return out
}
