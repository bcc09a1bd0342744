package units_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/units"
)

func TestAQuotationIsWordedForItsReader(t *testing.T) {
	advice := units.ByUnits(func(u units.System) string { return "Type " + u.Unit(units.Flow).Symbol })
	text := "Node 5.0 m draws " + units.QuoteNumber(units.Flow, 1) + " to " + units.Quote(units.Flow, 10) +
		" through " + units.QuoteFine(units.Diameter, 0.0254) + ". " + advice
	for u, want := range map[units.System]string{
		"":                  "Node 5.0 m draws 1.00 to 10.00 L/s through 0.0254 mm. Type L/s",
		units.SICubicMetres: "Node 5.0 m draws 3.6 to 36.0 m³/h through 0.0254 mm. Type m³/h",
		units.USCustomary:   "Node 5.0 m draws 15.9 to 158.5 gpm through 0.001 in. Type gpm",

		units.USCustomary.WithEmitterExponent(1): "Node 5.0 m draws 15.9 to 158.5 gpm through 0.001 in. Type gpm",
	} {
		if got := u.Word(text); got != want {
			t.Errorf("%s: %s", u, got)
		}
	}
	want := []units.Figure{
		{Quantity: units.Flow, Value: 1}, {Quantity: units.Flow, Value: 10}, {Quantity: units.Diameter, Value: 0.0254},
	}
	if got := units.Quoted(text); !slices.Equal(got, want) {
		t.Errorf("the figures are %v", got)
	}
}

func TestTheStoredFormOfAQuotationIsRead(t *testing.T) {
	for stored, want := range map[string]string{
		"\x02fhead=0.3048\x03, \x02nhead=3.048\x03":                "1.00 ft, 10.00",
		"\x02shead=0.003048\x03, \x02thead=0.3048\x03":             "0.01 ft, 1",
		"\x02umetres\x1fus=feet\x03":                               "feet",
		strings.ToLower("At " + units.Quote(units.Flow, 0.063090)): "at 1.0 gpm",
		"a damaged \x02fhead\x03 one":                              "a damaged ? one",
	} {
		if got := units.USCustomary.Word(stored); got != want {
			t.Errorf("%q reads %q", stored, got)
		}
	}
}

func TestAnEmitterAndALeakPassTheSameWaterInEitherUnits(t *testing.T) {
	const headM, pipeM, stored = 30, 250, 0.4
	psi := units.USCustomary.Show(units.Pressure, headM)
	for _, n := range []float64{0.5, 0.8, 1, 1.5} {
		us := units.USCustomary.WithEmitterExponent(n)
		gpm := us.Show(units.Emitter, stored) * math.Pow(psi, n)
		if lps := stored * math.Pow(headM, n); math.Abs(gpm*3.785411784/60/lps-1) > 1e-12 {
			t.Errorf("with an exponent of %g, %g gpm stand for %g L/s", n, gpm, lps)
		}
	}
	us := units.USCustomary
	in2 := (us.Show(units.LeakArea, 2) + us.Show(units.LeakExpansion, stored)*psi) * pipeM / 0.3048 / 100
	if mm2 := (2 + stored*headM) * pipeM / 100; math.Abs(in2*645.16/mm2-1) > 1e-12 {
		t.Errorf("%g in² of cracks stand for %g mm²", in2, mm2)
	}
}

func TestTextsReadAlikeAcrossUnitsOnlyWithinTheirRounding(t *testing.T) {
	const metric = "Pipe 7 runs at 0.26 m/s from chainage 100.0 m."
	for text, alike := range map[string]bool{
		"Pipe 7 runs at 0.86 ft/s from chainage 328 ft.": true,
		"Pipe 7 runs at 0.89 ft/s from chainage 328 ft.": false,
		"Pipe 8 runs at 0.86 ft/s from chainage 328 ft.": false,
		"Pipe 7 runs at 0.27 m/s from chainage 100.0 m.": false,
	} {
		if units.ReadAlike(metric, text) != alike {
			t.Errorf("%q reads alike: %t", text, !alike)
		}
	}
}
