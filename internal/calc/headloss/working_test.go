package headloss_test

import (
	"math"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/headloss"
	"github.com/gradeline-water/gradeline/internal/units"
)

func TestEveryWorkingLeadsToItsLoss(t *testing.T) {
	const L, D = 300, 0.15
	for _, formula := range headloss.Formulas {
		for _, V := range []float64{0.01, 0.02, 1.7} {
			var w explain.Working
			law, Q := lawOf(formula, D), V*math.Pi*D*D/4
			within(t, string(formula), law.Explain(L, D, Q, &w), L*law.Slope(D, Q), 1e-12)
			calctest.Recalculate(t, w)
			within(t, "velocity", calctest.Step(t, w, "Velocity").Value.Value, V, 1e-12)
			loss := calctest.Step(t, w, "Friction loss")
			cited := loss.Source == headloss.Name(formula) || loss.Source == "Darcy-Weisbach"
			if loss.Substituted == "" || !cited {
				t.Errorf("%s: %+v", formula, loss)
			}
		}
	}
}

// flowAt is the flow that has a Reynolds number in a bore D, at a viscosity of 10⁻⁶ m²/s.
func flowAt(Re, D float64) float64 { return Re * 1e-6 / D * headloss.Area(D) }

func TestTheWorkingOfTheFactorShowsTheLawThatWasUsed(t *testing.T) {
	for _, c := range []struct {
		formula       design.Formula
		Re            float64
		shows, source string
	}{
		{design.Colebrook, 1990, "64 / Re", "Laminar law"},
		{design.Colebrook, 2010, "a cubic", "Colebrook-White"},
		{design.Colebrook, 3990, "a cubic", "Colebrook-White"},
		{design.Colebrook, 4010, "2.51", "Colebrook-White"},
		{design.Laminar, 1e5, "64 / Re", "Laminar law"},
		{design.Barr, 1e5, "5.1289", "Barr"},
		{design.SwameeJain, 1e5, "5.74", "Swamee-Jain"},
		{design.SmoothPipe, 1e5, "− 0.8", "Smooth-pipe law"},
		{design.RoughPipe, 1e5, "1.74", "Rough-pipe law"},
		{design.DarcyPowerLaw, 1e5, "a + b / Re^m", ""},
		{design.DarcyNew, 1000, "0.02 (1", "Darcy, new pipe"},
		{design.DarcyOld, 1000, "0.04 (1", "Darcy, old pipe"},
	} {
		var w explain.Working
		lawOf(c.formula, 0.2).Explain(100, 0.2, flowAt(c.Re, 0.2), &w)
		within(t, "Re", calctest.Step(t, w, "Reynolds number").Value.Value, c.Re, 1e-12)
		factor := calctest.Step(t, w, "Friction factor")
		calctest.Says(t, factor.Formula, c.shows)
		if factor.Source != c.source {
			t.Errorf("%+v cites %q", c, factor.Source)
		}
	}
}

func TestLawsSayWhenTheyAreOutOfRange(t *testing.T) {
	// In a bore of 0.2 m, Re is 200,000 V. At 1 m/s, Re (k/D) √(f/8) is 5 for k = 0.102 mm and 70 for 1.11 mm.
	for _, c := range []struct {
		formula         design.Formula
		roughness, D, V float64
		why             string
	}{
		{design.Laminar, 0, 0.2, 0.0099, ""},
		{design.Laminar, 0, 0.2, 0.0101, "Re is 2,020, and flow is laminar only up to 2,000"},
		{design.Colebrook, 20, 0.2, 0.0099, ""},
		{design.Colebrook, 0.1, 0.2, 0.0101, "Re is 2,020, in the transition"},
		{design.Colebrook, 0.1, 0.2, 0.0199, "Re is 3,980, in the transition"},
		{design.Colebrook, 0.1, 0.2, 0.0201, ""},
		{design.Colebrook, 12.5, 0.25, 1, ""},
		{design.Colebrook, 12.6, 0.25, 1, "k / D is above 0.05"},
		{design.SwameeJain, 0.1, 0.2, 0.0249, "Re lies outside 5,000 to 10⁸"},
		{design.SwameeJain, 0.1, 0.2, 0.0251, ""},
		{design.SwameeJain, 0.1, 10, 9.9, ""},
		{design.SwameeJain, 0.1, 10, 10.1, "Re lies outside 5,000 to 10⁸"},
		{design.SmoothPipe, 0.1, 0.2, 1, ""},
		{design.SmoothPipe, 0.105, 0.2, 1, "not hydraulically smooth"},
		{design.DarcyPowerLaw, 0.1, 0.2, 1, ""},
		{design.DarcyPowerLaw, 0.105, 0.2, 1, "not hydraulically smooth"},
		{design.RoughPipe, 1.09, 0.2, 1, "not fully rough"},
		{design.RoughPipe, 1.13, 0.2, 1, ""},
		{design.HazenWilliams, 130, 0.2, 0.0099, "Re is 1,980, so flow is laminar"},
		{design.HazenWilliams, 99, 0.2, 1, "C lies outside 100 to 160"},
		{design.HazenWilliams, 100, 0.2, 0.301, ""},
		{design.HazenWilliams, 160, 0.05, 2.99, ""},
		{design.HazenWilliams, 161, 0.2, 1, "C lies outside 100 to 160"},
		{design.HazenWilliams, 130, 0.2, 0.29, "the velocity of 0.29 m/s lies outside 0.30 to 3.00 m/s"},
		{design.HazenWilliams, 130, 0.2, 3.01, "the velocity of 3.01 m/s"},
		{design.HazenWilliams, 130, 0.049, 1, "the bore is under 50.0 mm"},
		{design.ModifiedHazenWilliams, 1, 0.04, 4, ""},
		{design.ModifiedHazenWilliams, 1.01, 0.2, 1, "C_R is above 1"},
		{design.Manning, 0.012, 0.2, 1, "meant for free flow"},
		{design.Strickler, 80, 0.2, 1, "meant for free flow"},
		{design.Chezy, 50, 0.2, 1, "meant for free flow"},
		{design.DarcyNew, 0, 0.2, 1, "a first estimate"},
		{design.DarcyOld, 0, 0.2, 1, "a first estimate"},
	} {
		law := headloss.Law{Formula: c.formula, Roughness: c.roughness, Viscosity: 1e-6}
		why := units.SI.Word(law.OutOfRange(c.D, c.V*headloss.Area(c.D)))
		if (why == "") != (c.why == "") {
			t.Errorf("%+v: got %q", c, why)
		}
		calctest.Says(t, why, c.why)
	}
	own := headloss.Law{Formula: design.DarcyPowerLaw, Roughness: 20, Viscosity: 1e-6, Power: headloss.PowerLaw{A: 0.1}}
	if why := own.OutOfRange(0.2, 0.03); why != "" {
		t.Errorf("a power law with the user's constants has no range, but got %q", why)
	}
}
