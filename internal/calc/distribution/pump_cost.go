package distribution

import (
	"context"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
)

// candidate is a choice of pumps and sizes, with what is wrong with it and what it costs.
type candidate struct {
	study *study
	// first are the sizes from which it was made.
	sizes, first Sizes
	// errors counts those of all the cases, of which pumpErrors are the auto pumps'. breach adds up how grave they are.
	errors, pumpErrors int
	breach             float64
	// hasPumps is false where no pump fits some duty, so that cost leaves it out.
	hasPumps bool
	cost     float64
}

// judge holds some sizes and the study's pumps against every case.
func (s *study) judge(ctx context.Context, sizes Sizes) *candidate {
	var found, ofPumps explain.Findings
	var cases []CaseResult
	laid, check := s.built(sizes), &checker{design: s.design, findings: &found}
	for _, c := range s.cases {
		if ctx.Err() != nil {
			return &candidate{study: s, sizes: sizes}
		}
		_, state := placedCase{designCase: c}.balance(laid, check)
		cases = append(cases, CaseResult{ID: c.id, State: state})
	}
	check.classes(sizes, s.pipeSet)
	result := Result{Sizes: sizes, Pumps: s.newPumping().conclude(ctx, laid.Model, cases, pump.Check, &ofPumps)}
	c := &candidate{study: s, sizes: sizes, hasPumps: true, cost: result.WholeLifeCost(s.unsized)}
	c.count(ofPumps)
	c.pumpErrors = c.errors
	c.count(found)
	return c
}

func (c *candidate) count(findings explain.Findings) {
	// Any error counts for something, however slight, so that fewer of them are nearer to none.
	const leastBreach = 0.02
	for i := range findings {
		f := &findings[i]
		if f.Severity != explain.Error {
			continue
		}
		c.errors++
		c.hasPumps = c.hasPumps && f.Rule != "no-pump"
		if f.Value.Set {
			c.breach += leastBreach + overrun(f)
		} else {
			c.breach++
		}
	}
}

func (c *candidate) beats(other *candidate) bool { return c.beatsBy(other, 0) }

// clearlyBeats asks for a saving that is worth changing a design for.
func (c *candidate) clearlyBeats(earlier *candidate) bool {
	const leastSaving = 0.02
	return c.beatsBy(earlier, leastSaving)
}

func (c *candidate) beatsBy(other *candidate, saving float64) bool {
	switch {
	case c.errors != other.errors:
		return c.errors < other.errors
	case !c.hasPumps || !other.hasPumps:
		return c.hasPumps
	}
	return c.cost < other.cost*(1-saving)
}

// WholeLifeCost is the present cost of the pipes to be bought and the auto pumps, over the mains' period, as a route's:
//
//	pipes + pumps + their replacement + F × (yearly maintenance + yearly energy)
//
// where F is the present-worth factor.
func (r *Result) WholeLifeCost(d *design.Design) float64 {
	office, settings := &d.Catalogue.Office, &d.Settings
	years := float64(d.Criteria.MainsPeriodYears)
	worth := pump.PresentWorth(settings.DiscountPercent, years)
	renewals := pump.RenewalFactor(settings.DiscountPercent, min(float64(d.Criteria.PumpPeriodYears), years), years)
	total := r.Sizes.Cost() * (1 + worth*office.PipeUpkeepPercent/100)
	for _, s := range r.Stations() {
		total += s.Cost() * (1 + renewals + worth*office.PumpUpkeepPercent/100)
		total += worth * s.YearlyKWh * settings.EnergyPricePerKWh
	}
	return total
}
