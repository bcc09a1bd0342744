package headloss

import "math"

// Flow is laminar up to the first Reynolds number and turbulent from the second.
const (
	LaminarLimit   = 2000.0
	TurbulentLimit = 4000.0
)

// MostRelativeRoughness caps k/D. The turbulent laws have a pole near 3.7, which placeholder bores
// in real models reach; such a pipe is as good as shut either way.
const MostRelativeRoughness = 3.0

// TurbulentLaw gives the Darcy factor f, and its derivative by the Reynolds number, for a
// relative roughness k/D.
type TurbulentLaw func(Re, relative float64) (f, slope float64)

// SwameeJain is f = 0.25 / log10(k/3.7D + 5.74/Re^0.9)², within 3 % of Colebrook-White for
// Re from 5,000 to 10⁸ and k/D from 10⁻⁶ to 0.05.
func SwameeJain(Re, relative float64) (f, slope float64) {
	viscous := 5.74 * math.Pow(Re, -0.9)
	y := min(relative, MostRelativeRoughness)/3.7 + viscous
	ln := math.Log(y)
	f = 0.25 * math.Ln10 * math.Ln10 / (ln * ln)
	return f, 1.8 * f * viscous / (ln * y * Re)
}

// ColebrookWhite solves 1/√f = −2 log10(k/3.7D + 2.51/(Re √f)) to machine precision, for Re ≥ 4,000.
func ColebrookWhite(Re, relative float64) (f, slope float64) {
	const c = 2 / math.Ln10
	a, b := min(relative, MostRelativeRoughness)/3.7, 2.51/Re
	x := -c * math.Log(a+7*b)
	for range 20 {
		step := (x + c*math.Log(a+b*x)) / (1 + c*b/(a+b*x))
		x -= step
		if math.Abs(step) < 1e-8*x { // Newton's next step would be its square
			break
		}
	}
	f = 1 / (x * x)
	return f, -2 * f * c * b / (Re * (a + b*x + c*b))
}

// AllRegimes extends a turbulent law to any Re > 0: 64/Re in laminar flow, and in the transition
// the cubic that meets both laws in value and slope.
func AllRegimes(law TurbulentLaw, Re, relative float64) (f, slope float64) {
	switch {
	case Re >= TurbulentLimit:
		return law(Re, relative)
	case Re <= LaminarLimit:
		return 64 / Re, -64 / (Re * Re)
	}
	f1, slope1 := law(TurbulentLimit, relative)
	return Transition(Re, f1, slope1)
}

// Transition is the cubic between laminar flow and a turbulent law that starts at f1 with slope1.
func Transition(Re, f1, slope1 float64) (f, slope float64) {
	const span, f0 = TurbulentLimit - LaminarLimit, 64 / LaminarLimit
	const m0 = -f0 / LaminarLimit * span
	t, m1 := (Re-LaminarLimit)/span, slope1*span
	c2, c3 := 3*(f1-f0)-2*m0-m1, 2*(f0-f1)+m0+m1
	return f0 + t*(m0+t*(c2+t*c3)), (m0 + t*(2*c2+3*t*c3)) / span
}
