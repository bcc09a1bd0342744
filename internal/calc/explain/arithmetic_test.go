package explain

import (
	"math"
	"testing"
)

func TestArithmeticIsReadAsItIsPrinted(t *testing.T) {
	for text, want := range map[string]float64{
		"1 + 2 × 3 − 8 / 4 / 2": 6, "(-3) × 2²": -12, "2^−2 × 10⁶": 250000, "(−2 log(1e-08))⁻²": 1.0 / 256,
		"√9 × √(7 + 9)": 12, "max(2, 24 / 8)": 3, "ln(e^(2 × 3))": 6, "2 acos(0)": math.Pi, "3 × 2², at 0.5": 12,
	} {
		got, err := Evaluate(text)
		if err != nil {
			t.Error(err)
		}
		if !(math.Abs(got-want) <= 1e-9) {
			t.Errorf("%s is %g, not %g", text, got, want)
		}
	}
	for _, text := range []string{"", "1 +", "(1", "2 × #", "3 pumps", "1 2"} {
		if got, err := Evaluate(text); err == nil {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}
