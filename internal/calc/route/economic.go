package route

import (
	"maps"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
	"github.com/gradeline-water/gradeline/internal/units"
)

// economicDiameter lays out a pumped route in each nominal size of its material, and returns the layout of least
// present cost (Trifunovic, Water transmission): a larger pipe costs more to buy, and less to pump through.
// A size that the designer has typed is returned instead, and shown beside the others.
func (r *designer) economicDiameter(all, offer []*design.PipeSize) *layout {
	const (
		// Sizes outside these velocities are too far from the optimum to be worth laying out.
		slowestMS, fastestMS = 0.25, 4.0
		// neighbours is how many sizes the table shows on each side of the cheapest.
		neighbours = 3
	)
	maxVelocity := r.design.Criteria.RouteMaxVelocityMS
	classesOf := map[float64][]*design.PipeSize{}
	for _, size := range all {
		classesOf[size.NominalMM] = append(classesOf[size.NominalMM], size)
	}
	sizeIsTyped := len(offer) < len(all)
	if sizeIsTyped {
		classesOf[offer[0].NominalMM] = offer
	}
	nominals := slices.Sorted(maps.Keys(classesOf))

	var layouts []*layout
	best, typed := 0, -1
	for i, nominal := range nominals {
		classes := classesOf[nominal]
		isTyped := sizeIsTyped && nominal == offer[0].NominalMM
		isLargest := i == len(nominals)-1
		velocity := velocityIn(classes[len(classes)-1], r.points[0].q)
		tooSmall := velocity > max(fastestMS, maxVelocity) && !isLargest
		tableIsFull := len(layouts) > best+neighbours && r.Candidates[best].fit()
		tooLarge := velocity < slowestMS && tableIsFull
		if !isTyped && (tooSmall || tooLarge) {
			continue
		}
		l := r.risingMain(classes)
		c := l.candidate(&explain.Working{})
		if isTyped {
			typed = len(layouts)
		}
		if len(layouts) > 0 && preferLarger(&c, &r.Candidates[best], maxVelocity) {
			best = len(layouts)
		}
		layouts = append(layouts, l)
		r.Candidates = append(r.Candidates, c)
	}
	chosen := best
	if typed >= 0 {
		chosen = typed
	}
	r.Candidates[best].Least = r.Candidates[best].fit()
	r.Candidates[chosen].Chosen = true
	firstShown := max(min(best-neighbours, chosen), 0)
	lastShown := min(max(best+neighbours, chosen), len(layouts)-1)
	r.Candidates = r.Candidates[firstShown : lastShown+1]
	layouts[chosen].candidate(&r.CostWorking)
	return layouts[chosen]
}

func (c *Candidate) fit() bool { return c.Unfit == "" }

// preferLarger puts a fit size before an unfit one, and then the cheaper. But while the smaller is too fast, the larger
// is preferred at any cost, so that a route which no size fits is shown in the one that comes nearest.
func preferLarger(larger, smaller *Candidate, maxVelocity float64) bool {
	if larger.fit() != smaller.fit() {
		return larger.fit()
	}
	return smaller.VelocityMS > maxVelocity || larger.PresentCost < smaller.PresentCost
}

// candidate makes a layout's row of the economic-diameter table, and adds the working of its cost to w.
func (l *layout) candidate(w *explain.Working) Candidate {
	first := l.sizes[0]
	c := Candidate{
		Size: strings.TrimSuffix(first.ID, " "+first.Class), NominalMM: first.NominalMM, BoreMM: first.BoreMM(),
		Boosters: len(l.stages) - 1,
	}
	for i, size := range l.sizes {
		c.PipeCost += size.PricePerM * l.span(i) * float64(l.Pipes)
		c.VelocityMS = max(c.VelocityMS, velocityIn(size, l.points[i].q))
		if l.hold[i] > rating(size)+slack {
			c.Unfit = "no class is strong enough"
		}
	}
	maxVelocity := l.design.Criteria.RouteMaxVelocityMS
	if c.VelocityMS > maxVelocity {
		c.Unfit = "faster than " + l.velocity(maxVelocity)
	}
	for _, s := range l.stages {
		c.HeadM += s.lift
	}
	l.addPresentCost(&c, w)
	return c
}

// pumping is what all of a route's stations take from the wire in one design period.
type pumping struct{ kW, yearlyKWh float64 }

// add counts one station's duty, by P = ρ g Q H / η.
func (p *pumping) add(d duty, headM, efficiency float64) {
	p.kW += pump.PowerKW(d.lps, headM, efficiency)
	p.yearlyKWh += pump.EnergyKWh(d.yearlyM3, headM, efficiency)
}

// pumpingByPeriod gives the first pumps' power and energy, and those of the later ones, which lift the mains' flow.
func (l *layout) pumpingByPeriod() (first, later pumping) {
	efficiency := l.route.EfficiencyPercent / 100
	for _, s := range l.stages {
		if s.lift == 0 {
			continue
		}
		firstDuty := l.firstPumpsDuty(s)
		system := l.systemCurve(s, s.lowM, l.design.Settings.AgedRoughness)
		first.add(firstDuty, max(system(firstDuty.lps), 0), efficiency)
		later.add(l.mainsDuty(s), s.lift, efficiency)
	}
	return first, later
}

// addPresentCost prices a candidate over the mains' period of n years, at the discount rate i:
//
//	present cost = pipe + pumps + replacement + F × (yearly maintenance + yearly energy)
//	F = (1 − (1 + i)⁻ⁿ) / i    the present-worth factor
//
// The energy of the first pumps counts for their life, and that of the later ones for the rest of the period.
func (l *layout) addPresentCost(c *Candidate, w *explain.Working) {
	office, settings, criteria := &l.design.Catalogue.Office, &l.design.Settings, &l.design.Criteria
	first, later := l.pumpingByPeriod()
	years := float64(criteria.MainsPeriodYears)
	pumpLife := min(float64(criteria.PumpPeriodYears), years)
	i := settings.DiscountPercent / 100
	worth := pump.PresentWorth(settings.DiscountPercent, years)
	firstWorth := pump.PresentWorth(settings.DiscountPercent, pumpLife)
	laterWorth := worth - firstWorth
	w.Add("Present-worth factor", "(1 − (1 + i)⁻ⁿ) / i",
		explain.Fill("(1 − #^−#) / #", 1+i, years, i), worth, units.Plain)
	w.Add("Pipe", "length × price, class by class", "", c.PipeCost, units.Money)
	w.Add("Input power of the first pumps", "ρ g Q H / η, at the efficiency assumed", "", first.kW, units.Power)

	perKW := office.PumpPricePerKW * (1 + float64(l.route.StandbyPumps)/l.route.DutyPumps.Or(1))
	boosters := float64(c.Boosters)
	c.PumpCost = first.kW*perKW + boosters*office.BoosterPrice
	w.Add("Pumps", "power × price with standby + boosters",
		explain.Fill("# × # + # × #", first.kW, perKW, boosters, office.BoosterPrice), c.PumpCost, units.Money)

	renewals := pump.RenewalFactor(settings.DiscountPercent, pumpLife, years)
	c.ReplacementCost = later.kW * perKW * renewals
	w.Add("Replacement", "later power × price × discount, for the part of each life that is used",
		explain.Fill("# × # × #", later.kW, perKW, renewals), c.ReplacementCost, units.Money)

	pipeUpkeep, pumpUpkeep := office.PipeUpkeepPercent/100, office.PumpUpkeepPercent/100
	c.MaintenanceCost = (c.PipeCost*pipeUpkeep + c.PumpCost*pumpUpkeep) * worth
	w.Add("Maintenance", "(pipe × its rate + pumps × theirs) × factor",
		explain.Fill("(# × # + # × #) × #", c.PipeCost, pipeUpkeep, c.PumpCost, pumpUpkeep, worth),
		c.MaintenanceCost, units.Money)

	tariff := settings.EnergyPricePerKWh
	c.EnergyCost = tariff * (first.yearlyKWh*firstWorth + later.yearlyKWh*laterWorth)
	w.Add("Energy", "price × (kWh a year × factor), for the first pumps and the later ones",
		explain.Fill("# × (# × # + # × #)", tariff, first.yearlyKWh, firstWorth, later.yearlyKWh, laterWorth),
		c.EnergyCost, units.Money)

	c.PresentCost = c.PipeCost + c.PumpCost + c.ReplacementCost + c.MaintenanceCost + c.EnergyCost
	w.Add("Present cost of "+c.Size, "the sum", "", c.PresentCost, units.Money)
}
