package units

import "testing"

func TestFormat(t *testing.T) {
	for want, got := range map[string]string{
		"1,000 ft": USCustomary.Format(Length, 304.8), "12.00 in": USCustomary.Format(Diameter, 304.8), "68 °F": USCustomary.Format(Temperature, 20),
		"15.9 gpm": USCustomary.Format(Flow, 1), "36.0 m³/h": SICubicMetres.Format(Flow, 10), "0.864 ML/day": SIMegalitres.Format(Flow, 10),
		"-1,234,568": SI.Format(Money, -1234567.8), "0.00 m": SI.Format(Head, -0.001), "2058": SI.Format(Year, 2058), "0.00012346": SI.Format(Plain, 0.000123456),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
