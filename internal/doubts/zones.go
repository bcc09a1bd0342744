package doubts

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

func (c *checker) checkZones() {
	censuses := map[design.Key][]*design.Census{}
	for i := range c.design.Censuses {
		census := &c.design.Censuses[i]
		censuses[census.Zone] = append(censuses[census.Zone], census)
	}
	for i := range c.design.Zones {
		z := &c.design.Zones[i]
		own := censuses[z.Key]
		slices.SortFunc(own, func(a, b *design.Census) int { return cmp.Compare(a.Year, b.Year) })
		c.checkCensuses(own)

		// With only its own censuses to search, a zone is forecast in a time that does not grow with the others.
		alone := design.Design{Settings: c.design.Settings, Criteria: c.design.Criteria}
		for _, census := range own {
			alone.Censuses = append(alone.Censuses, *census)
		}
		flows, err := demand.ZoneFlows(&alone, z, c.design.DesignYear())
		if err != nil {
			continue
		}
		c.checkFactors(z, &flows)
		if len(own) > 0 {
			c.checkForecast(z, own[len(own)-1], &flows)
		}
	}
}

// checkCensuses doubts a count that is a digit longer or shorter than the one before it would suggest.
func (c *checker) checkCensuses(censuses []*design.Census) {
	const (
		leastPeople  = 100 // a settlement smaller than this can multiply in a few years
		yearlyChange = 1.15
		anyChange    = 4.0
	)
	column := tables.Censuses.Column("population")
	for i := 1; i < len(censuses); i++ {
		before, census := censuses[i-1], censuses[i]
		factor := max(anyChange, math.Pow(yearlyChange, census.Year-before.Year))
		usual := tables.Range{Least: before.Population / anyChange, Most: before.Population * factor}
		if before.Population < leastPeople || usual.Holds(census.Population) || c.isDoubted(before.Key, column) {
			continue
		}
		c.add(Doubt{
			Rule: "census-jumps", Table: tables.Censuses, Row: census, Column: column,
			Value: census.Population, Limit: usual.Nearest(census.Population),
			says: func() string {
				return fmt.Sprintf("%s, after %s in %g, from which %s would be usual. "+
					"Check both for a slipped digit, or a boundary that moved.",
					c.field(column, census.Population), c.people(before.Population), before.Year,
					c.people(usual.Least)+" to "+c.people(usual.Most))
			},
		})
	}
}

func (c *checker) people(count float64) string { return units.SI.Number(units.Count, count) }

func (c *checker) checkForecast(z *design.Zone, last *design.Census, f *demand.Flows) {
	const (
		yearlyGrowth            = 1.05
		leastFactor, mostFactor = 2.0, 10.0
	)
	most := last.Population * min(max(math.Pow(yearlyGrowth, f.Year-last.Year), leastFactor), mostFactor)
	doubt := Doubt{Table: tables.Zones, Row: z, Column: tables.Zones.Column("method"), Value: f.Population}
	switch {
	case f.Population < last.Population:
		doubt.Rule, doubt.Limit = "population-falls", last.Population
		doubt.says = func() string {
			return fmt.Sprintf("a forecast of %s people, fewer than the %s counted in %g. "+
				"The works must serve today's people too: check the method.",
				c.people(f.Population), c.people(last.Population), last.Year)
		}
	case f.Population > most && last.Population > 0:
		doubt.Rule, doubt.Limit = "implausible-forecast", most
		doubt.says = func() string {
			return fmt.Sprintf("a forecast of %s people in %g, which is %s times the %s counted in %g. "+
				"Up to %s would be usual. Fast growth seldom lasts so long: "+
				"check the censuses and “Forecast method”.",
				c.people(f.Population), f.Year, units.Significant(f.Population/last.Population, 2),
				c.people(last.Population), last.Year, c.people(most))
		}
	default:
		return
	}
	c.add(doubt)
}

func (c *checker) checkFactors(z *design.Zone, f *demand.Flows) {
	maxDay := tables.Zones.Column("max_day_factor")
	if f.PeakHourFactor >= f.MaxDayFactor || c.isDoubted(z.Key, maxDay) {
		return
	}
	c.add(Doubt{
		Rule: "peak-below-max-day", Table: tables.Zones, Row: z, Column: tables.Zones.Column("peak_hour_factor"),
		Value: f.PeakHourFactor, Limit: f.MaxDayFactor,
		says: func() string {
			return fmt.Sprintf("a peak-hour factor of %g, below its maximum-day factor of %g. "+
				"Both multiply the average day: raise the peak-hour factor.", f.PeakHourFactor, f.MaxDayFactor)
		},
	})
}
