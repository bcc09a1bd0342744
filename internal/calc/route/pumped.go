package route

import (
	"cmp"
	"math"
	"slices"

	"gradeline/internal/calc/design"
	"gradeline/internal/calc/explain"
	"gradeline/internal/calc/headloss"
	"gradeline/internal/calc/pump"
	"gradeline/internal/units"
)

// comparisonEfficiency is the wire-to-water efficiency assumed while sizes are compared, before a pump is known.
const comparisonEfficiency = 0.7

// PresentWorth is the present value of 1 a year for so many years.
func PresentWorth(discountPercent float64, years int) float64 {
	i := discountPercent / 100
	if i == 0 {
		return float64(years)
	}
	return (1 - math.Pow(1+i, -float64(years))) / i
}

func (r *designer) length() float64 {
	return r.Profile[len(r.Profile)-1].ChainageM - r.Profile[0].ChainageM
}

func (r *designer) hazenC(size *design.PipeSize) float64 {
	return r.design.Catalogue.MaterialOf(size).Coefficient(design.HazenWilliams, r.design.Settings.AgedRoughness)
}

// slope is the loss for each metre, with the fittings spread along the route.
func (r *designer) slope(size *design.PipeSize, flowLPS float64) float64 {
	D, Q := size.BoreMM()/1000, flowLPS/1000
	return headloss.HazenResistance(1, D, r.hazenC(size))*math.Pow(Q, headloss.HazenFlow) + headloss.Minor(r.route.MinorLoss, D, Q)/r.length()
}

// startingGrade is the grade line at the pumps that reaches the delivery level and clears every
// high point, with the station that governs it. The last station discharges, so it needs no pressure.
func (r *designer) startingGrade(slope float64) (grade float64, governs int) {
	governs = len(r.Profile) - 1
	grade = r.deliveryM + slope*r.length()
	for i, p := range r.Profile[:governs] {
		if need := p.PipeM + r.design.Criteria.RouteMinPressureM + slope*(p.ChainageM-r.Profile[0].ChainageM); need > grade {
			grade, governs = need, i
		}
	}
	return grade, governs
}

func (r *designer) head(size *design.PipeSize, flowLPS float64) float64 {
	grade, _ := r.startingGrade(r.slope(size, flowLPS))
	return grade - r.route.SourceLowM
}

func (r *designer) greatestPressure(size *design.PipeSize) float64 {
	slope := r.slope(size, r.FlowLPS.Value)
	grade, _ := r.startingGrade(slope)
	greatest := 0.0
	for _, p := range r.Profile {
		greatest = max(greatest, grade-slope*(p.ChainageM-r.Profile[0].ChainageM)-p.PipeM)
	}
	return greatest
}

func (r *designer) candidate(size *design.PipeSize) Candidate {
	d, flow := r.design, r.FlowLPS.Value
	c := Candidate{Size: size.ID, BoreMM: size.BoreMM(), HeadM: r.head(size, flow), PipeCost: size.PricePerM * r.length()}
	c.VelocityMS = flow / 1000 / headloss.Area(c.BoreMM/1000)
	lift := max(c.HeadM, 0)
	c.PumpCost = pump.PowerKW(flow, lift, comparisonEfficiency) * d.Catalogue.Office.PumpPricePerKW * float64(1+r.route.StandbyPumps)
	c.EnergyCost = pump.PowerKW(r.yearlyM3/3.6, lift, comparisonEfficiency) * d.Settings.EnergyPricePerKWh *
		PresentWorth(d.Settings.DiscountPercent, d.Criteria.MainsPeriodYears)
	c.PresentCost = c.PipeCost + c.PumpCost + c.EnergyCost
	return c
}

// compare prices the cheapest adequate class of each size, and returns the size of least present cost.
func (r *designer) compare() *design.PipeSize {
	catalogue := &r.design.Catalogue
	cheapest := map[float64]*design.PipeSize{}
	sizes := catalogue.SizesOf(r.route.Material)
	for _, size := range sizes {
		if rival := cheapest[size.OutsideMM]; size.Holds(r.greatestPressure(size)) && (rival == nil || size.PricePerM < rival.PricePerM) {
			cheapest[size.OutsideMM] = size
		}
	}
	for _, size := range sizes {
		if c := r.candidate(size); cheapest[size.OutsideMM] == size && c.VelocityMS <= r.design.Criteria.RouteMaxVelocityMS {
			r.Candidates = append(r.Candidates, c)
		}
	}
	if len(r.Candidates) == 0 {
		return nil
	}
	least := slices.MinFunc(r.Candidates, func(a, b Candidate) int { return cmp.Compare(a.PresentCost, b.PresentCost) })
	at := slices.Index(r.Candidates, least)
	r.Candidates = r.Candidates[max(at-3, 0):min(at+4, len(r.Candidates))]
	return catalogue.Size(least.Size)
}

func (r *designer) pumped() {
	d, u := r.design, r.design.Settings.Units
	size := r.compare()
	if r.route.Size != "" {
		size = d.Catalogue.Size(r.route.Size)
	}
	if size == nil {
		r.fail("no-size", "No size of %s carries %s along route %s within its pressure class and %s. Choose another material.",
			r.route.Material, u.Format(units.Flow, r.FlowLPS.Value), r.route.ID, u.Format(units.Velocity, d.Criteria.RouteMaxVelocityMS))
		return
	}
	if pressure := r.greatestPressure(size); !size.Holds(pressure) {
		r.fail("class-too-weak", "Route %s must hold %s, which %s is not rated for. Choose a stronger class.", r.route.ID, u.Format(units.Pressure, pressure), size.ID)
	}
	if velocity, most := r.candidate(size).VelocityMS, d.Criteria.RouteMaxVelocityMS; velocity > most {
		r.fail("high-velocity", "Route %s runs at %s, above the greatest of %s. Choose a larger size.",
			r.route.ID, u.Format(units.Velocity, velocity), u.Format(units.Velocity, most)).Against(velocity, most)
	}
	r.Segments = []design.Segment{d.Catalogue.Segment(size, r.length())}
	r.gradeLine(size)
	r.choosePumps(size)
}

func (r *designer) gradeLine(size *design.PipeSize) {
	w, D, Q := &r.Working, size.BoreMM()/1000, r.FlowLPS.Value/1000
	slope := r.slope(size, r.FlowLPS.Value)
	grade, governs := r.startingGrade(slope)
	for i, p := range r.Profile {
		r.Profile[i].GradeM = design.Some(grade - slope*(p.ChainageM-r.Profile[0].ChainageM))
	}
	V := w.Add("Velocity, V", "4 Q / (π D²)", explain.Fill("4 × # / (π × #²)", Q, D), Q/headloss.Area(D), units.Velocity)
	reach := r.Profile[governs].ChainageM - r.Profile[0].ChainageM
	level := r.Profile[governs].GradeM.Value
	if governs == len(r.Profile)-1 {
		w.Add("Level to reach", "the delivery level", "", level, units.Head)
	} else {
		w.Add(explain.Fill("Level to reach, at the high point at chainage # m", r.Profile[governs].ChainageM), "pipe level + least pressure",
			explain.Fill("# + #", r.Profile[governs].PipeM, r.design.Criteria.RouteMinPressureM), level, units.Head)
	}
	friction := headloss.Hazen(reach, D, r.hazenC(size), Q, w)
	K := r.route.MinorLoss * reach / r.length()
	fittings := w.Add("Loss in fittings", "K V² / 2g", explain.Fill("# × #² / 19.62", K, V), headloss.Minor(K, D, Q), units.Head)
	w.Add("Pumping head", "level − lowest source level + losses", explain.Fill("# − # + # + #", level, r.route.SourceLowM, friction, fittings),
		grade-r.route.SourceLowM, units.Head)
}

func (r *designer) choosePumps(size *design.PipeSize) {
	d, u, flow := r.design, r.design.Settings.Units, r.PumpFlowLPS.Value
	system := func(lps float64) float64 { return r.head(size, lps) }
	const steps = 24
	for i := range steps + 1 {
		lps := 1.8 * flow * float64(i) / steps
		r.SystemCurve = append(r.SystemCurve, [2]float64{lps, system(lps)})
	}
	r.Station = pump.Select(&d.Catalogue, pump.Need{
		FlowLPS: flow, System: system, YearlyVolumeM3: r.yearlyM3, Standby: r.route.StandbyPumps, Model: r.route.PumpModel,
		PricePerYearlyKWh: d.Settings.EnergyPricePerKWh * PresentWorth(d.Settings.DiscountPercent, d.Criteria.PumpPeriodYears),
	})
	switch {
	case r.Station == nil:
		r.fail("no-pump", "No pump on offer suits route %s. Ask makers for %s at %s, and add their curves to the catalogue.",
			r.route.ID, u.Format(units.Flow, flow), u.Format(units.Head, system(flow)))
	case !r.Station.InRegion():
		r.fail("pump-region", "Pump %s runs outside 70 to 120 %% of its best-efficiency flow on route %s. Choose another.", r.Station.Model, r.route.ID)
	}
}
