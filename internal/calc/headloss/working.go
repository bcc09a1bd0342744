package headloss

import (
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Explain returns the friction loss along a pipe, and adds its working to w.
func (l Law) Explain(L, D, Q float64, w *explain.Working) float64 {
	V := w.Add("Velocity, V", "4 Q / (π D²)", explain.Fill("4 × # / (π × #²)", Q, D), Q/Area(D), units.Velocity)
	var formula, filled string
	switch c := l.Roughness; l.Formula {
	case design.HazenWilliams:
		return Hazen(L, D, c, Q, w)
	case design.ModifiedHazenWilliams:
		formula, filled = "L (V / (143.534 C_R (D/4)^0.6575))^(1/0.5525)", explain.Fill("# × (# / (143.534 × # × #^0.6575))^(1/0.5525)", L, V, c, D/4)
	case design.Manning:
		formula, filled = "n² V² L / (D/4)^(4/3)", explain.Fill("#² × #² × # / #^(4/3)", c, V, L, D/4)
	case design.Strickler:
		formula, filled = "V² L / (K² (D/4)^(4/3))", explain.Fill("#² × # / (#² × #^(4/3))", V, L, c, D/4)
	case design.Chezy:
		formula, filled = "V² L / (C² D/4)", explain.Fill("#² × # / (#² × #)", V, L, c, D/4)
	default:
		f := l.explainFactor(D, Q, w)
		defer func() { w.Cite("Darcy-Weisbach") }()
		return w.Add("Friction loss", "f (L / D) V² / 2g", explain.Fill("# × (# / #) × #² / 19.62", f, L, D, V), l.Slope(D, Q)*L, units.Head)
	}
	defer func() { w.Cite(Name(l.Formula)) }()
	return w.Add("Friction loss", formula, filled, l.Slope(D, Q)*L, units.Head)
}

func (l Law) explainFactor(D, Q float64, w *explain.Working) float64 {
	Re := w.Add("Reynolds number, Re", "V D / ν", explain.Fill("# × # / #", Q/Area(D), D, l.Viscosity), l.Reynolds(D, Q), units.Count)
	f, relative, source := l.darcyFactor(D, Re), l.Roughness/1000/D, Name(l.Formula)
	var formula, filled string
	switch p := l.power(); {
	case l.Formula == design.DarcyNew:
		formula, filled = "0.02 (1 + 1 / 35D)", explain.Fill("0.02 × (1 + 1 / (35 × #))", D)
	case l.Formula == design.DarcyOld:
		formula, filled = "0.04 (1 + 1 / 35D)", explain.Fill("0.04 × (1 + 1 / (35 × #))", D)
	case l.Formula == design.Laminar || Re <= LaminarLimit:
		formula, filled, source = "64 / Re", explain.Fill("64 / #", Re), Name(design.Laminar)
	case Re < TurbulentLimit:
		formula = "a cubic from 64 / Re at 2,000 to the turbulent law at 4,000"
	case l.Formula == design.Barr:
		formula, filled = "(−2 log(5.1289 / Re^0.89 + k / 3.7D))⁻²", explain.Fill("(−2 log(5.1289 / #^0.89 + # / 3.7))⁻²", Re, relative)
	case l.Formula == design.SwameeJain:
		formula, filled = "0.25 / log(k / 3.7D + 5.74 / Re^0.9)²", explain.Fill("0.25 / log(# / 3.7 + 5.74 / #^0.9)²", relative, Re)
	case l.Formula == design.SmoothPipe:
		formula, filled = "(2 log(Re √f) − 0.8)⁻², by iteration", explain.Fill("(2 log(# × √#) − 0.8)⁻²", Re, f)
	case l.Formula == design.RoughPipe:
		formula, filled = "(2 log(D / 2k) + 1.74)⁻²", explain.Fill("(2 log(# / (2 × #)) + 1.74)⁻²", D, l.Roughness/1000)
	case l.Formula == design.DarcyPowerLaw:
		formula, filled, source = "a + b / Re^m", explain.Fill("# + # / #^#", p.A, p.B, Re, p.M), ""
	default:
		formula, filled = "(−2 log(k / 3.7D + 2.51 / (Re √f)))⁻², by iteration", explain.Fill("(−2 log(# / 3.7 + 2.51 / (# × √#)))⁻²", relative, Re, f)
	}
	defer func() { w.Cite(source) }()
	return w.Add("Friction factor, f", formula, filled, f, units.Plain)
}

// OutOfRange says why the law should not be trusted for this pipe and flow, or is empty.
func (l Law) OutOfRange(D, Q float64) string {
	Re, V, relative := l.Reynolds(D, Q), Q/Area(D), l.Roughness/1000/D
	reynolds := "Re is " + units.Fixed(Re, 0)
	switch {
	case l.Formula == design.Laminar && Re > LaminarLimit:
		return reynolds + ", and flow is laminar only up to 2,000"
	case Re > LaminarLimit && Re < TurbulentLimit:
		return reynolds + ", in the transition from 2,000 to 4,000, where no formula is sure"
	}
	switch l.Formula {
	case design.Laminar:
		return ""
	case design.Colebrook, design.Barr, design.SwameeJain, design.RoughPipe, design.SmoothPipe, design.DarcyPowerLaw:
		if Re <= LaminarLimit {
			return ""
		}
		return l.darcyOutOfRange(Re, relative)
	default:
	}
	const slowest, fastest = 0.3, 3.0
	hazen := l.Formula == design.HazenWilliams
	switch {
	case Re <= LaminarLimit:
		return reynolds + ", so flow is laminar, and the formula is for turbulent flow"
	case hazen && (l.Roughness < 100 || l.Roughness > 160):
		return "C lies outside 100 to 160"
	case hazen && (V < slowest || V > fastest):
		return "the velocity of " + units.Quote(units.Velocity, V) + " lies outside " + units.QuoteNumber(units.Velocity, slowest) + " to " + units.Quote(units.Velocity, fastest)
	case hazen && D < 0.05:
		return "the bore is under " + units.Quote(units.Diameter, 50)
	case l.Formula == design.ModifiedHazenWilliams && l.Roughness > 1:
		return "C_R is above 1, the value for smooth pipe"
	case l.Formula == design.Manning || l.Formula == design.Strickler || l.Formula == design.Chezy:
		return "it is meant for free flow, not for pipes under pressure"
	case l.Formula == design.DarcyNew || l.Formula == design.DarcyOld:
		return "it is a first estimate that ignores the pipe's material"
	}
	return ""
}

func (l Law) darcyOutOfRange(Re, relative float64) string {
	// The roughness Reynolds number tells smooth flow (under 5) from fully rough (over 70).
	f, _ := ColebrookWhite(Re, relative)
	squared := Re * Re * relative * relative * f / 8
	switch {
	case l.Formula == design.SmoothPipe || l.Formula == design.DarcyPowerLaw && l.power() == Nikuradse:
		if squared > 5*5 {
			return "the wall is not hydraulically smooth at this flow"
		}
	case l.Formula == design.DarcyPowerLaw:
	case relative > 0.05:
		return "k / D is above 0.05"
	case l.Formula == design.RoughPipe && squared < 70*70:
		return "flow is not fully rough, so the law gives too little loss"
	case l.Formula == design.SwameeJain && (Re < 5000 || Re > 1e8):
		return "Re lies outside 5,000 to 10⁸"
	}
	return ""
}
