package units

import (
	"math"
	"strings"
	"testing"
)

func TestParseNumber(t *testing.T) {
	for text, want := range map[string]float64{
		"12.5": 12.5, "12,5": 12.5, "1.250": 1.25, "0,250": 0.25, "1234,567": 1234.567, "1,250.5": 1250.5, "1.250,5": 1250.5, "1,250,000": 1250000,
		"1.250.000": 1250000, "6,25,273": 625273, "1,00,00,000.5": 1e7 + 0.5, "1 250": 1250, "1\u202f250,5": 1250.5, "1'250.5": 1250.5,
		"\u22123": -3, " +4 ": 4, ".5": 0.5, "5.": 5, "1.5E-3": 0.0015, "1,5e3": 1500, "１２．５": 12.5, "007": 7,
	} {
		if got, err := ParseNumber(text); err != nil || got != want {
			t.Errorf("%q: got %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "1,250", "-12,500", "1,2,3", "12 50", "1.2.3", "1,25.5", "NaN", "Inf", "0x10", "1_000", "1e999", "10²", "(5)", "5-", "1+250"} {
		if got, err := ParseNumber(text); err == nil {
			t.Errorf("%q was read as %v", text, got)
		}
	}
	if _, err := ParseNumber("1,250"); !strings.Contains(err.Error(), "write 1250 or 1.25") {
		t.Errorf("the refusal does not say what to do: %v", err)
	}
}

// The expected values are from the definitions of the units: a foot is 0.3048 m, and a US gallon 231 in³.
func TestParseMeasure(t *testing.T) {
	for _, c := range []struct {
		q    Quantity
		text string
		want float64
	}{
		{Length, "100 ft", 30.48}, {Length, "1.5km", 1500}, {Diameter, `6"`, 152.4}, {Diameter, "0.15 m", 150}, {Flow, "36 m³/h", 10},
		{Flow, "8.64 MLD", 100}, {Flow, "60 gpm", 3.785411784}, {Flow, "1 cfs", 28.316846592}, {Pressure, "98.0665 kPa", 10}, {Percent, "75%", 75},
		{PricePerLength, "$12.50", 12.5}, {PricePerLength, "3.048 USD/ft", 10}, {Money, "Rs. 6,25,273", 625273}, {Count, "2.5 lakh", 250000}, {Head, "5 m (m)", 5},
	} {
		if got, err := NoMark.ParseMeasure(c.text, c.q, Stored(c.q)); err != nil || math.Abs(got-c.want) > 1e-9 {
			t.Errorf("%q: got %v, %v; want %v", c.text, got, err, c.want)
		}
	}
	for _, text := range []string{"5 L/s", "5%", "$5", "5?", "5/2", "5 m2", "<5", "5*"} {
		if got, err := NoMark.ParseMeasure(text, Length, Stored(Length)); err == nil {
			t.Errorf("%q was read as a length of %v", text, got)
		}
	}
}

func TestParseChainage(t *testing.T) {
	metres, feet := SI.Unit(Length), USCustomary.Unit(Length)
	for text, want := range map[string]float64{"1+250": 1250, "0+050.5": 50.5, "Ch. 12+000,25": 12000.25, "-0+100": -100} {
		if got, ok, err := ParseChainage(text, metres); !ok || err != nil || got != want {
			t.Errorf("%q: got %v, %v; want %v", text, got, err, want)
		}
	}
	if got, _, err := ParseChainage("12+50", feet); err != nil || got != 381 {
		t.Errorf("station 12+50 is 1,250 ft or 381 m, not %v (%v)", got, err)
	}
	if _, _, err := ParseChainage("12+50", metres); err == nil {
		t.Error("12+50 in metres was not refused")
	}
}

func TestEveryUnitThatIsShownIsRead(t *testing.T) {
	for q := range metric {
		for _, system := range []System{SI, SICubicMetres, SIMegalitres, USCustomary} {
			if got, ok := FindUnit(q, "("+system.Unit(q).Symbol+")"); !ok || got != system.Unit(q) {
				t.Errorf("%s in %s was read as %v", q, system.Unit(q).Symbol, got)
			}
		}
	}
}

func FuzzParseMeasure(f *testing.F) {
	for _, seed := range []string{"1,250.5 ft", "$1e", "1+250", "６,25,273", "1e308 mi"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		_, _, _ = ParseChainage(text, Stored(Length))
		if v, err := NoMark.ParseMeasure(text, PricePerLength, Stored(Length)); err == nil && math.IsNaN(v) {
			t.Errorf("%q gave NaN", text)
		}
		if v, err := ParseNumber(text); err == nil {
			if again, err := ParseNumber(Significant(v, 17)); err != nil || math.Abs(again-v) > 1e-15*math.Abs(v) {
				t.Errorf("%q gave %v, which reads back as %v, %v", text, v, again, err)
			}
		}
	})
}
