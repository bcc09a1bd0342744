// Package storage finds what service reservoirs must supply, the volume that they need, and their floor level.
package storage

import (
	"fmt"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Window is a volume that moves at an even rate for part of each day. It may run past midnight.
type Window struct {
	FromH    float64 `json:"from_h"`
	Hours    float64 `json:"hours"`
	VolumeM3 float64 `json:"volume_m3"`
}

// by is what has moved between midnight and an hour of the day.
func (w Window) by(hour float64) float64 {
	from := math.Mod(w.FromH, 24)
	today, lastNight := min(max(hour-from, 0), w.Hours), min(hour, max(from+w.Hours-24, 0))
	return w.VolumeM3 * (today + lastNight) / w.Hours
}

// Steps turns volumes for equal parts of a day into windows.
func Steps(volumesM3 []float64) []Window {
	windows, hours := make([]Window, len(volumesM3)), 24/float64(len(volumesM3))
	for i, v := range volumesM3 {
		windows[i] = Window{float64(i) * hours, hours, v}
	}
	return windows
}

// MassCurve is what has entered and left a reservoir since midnight, at every change of either rate.
type MassCurve struct {
	Hours []float64 `json:"hours"`
	InM3  []float64 `json:"in_m3"`
	OutM3 []float64 `json:"out_m3"`
	// Fullest and Emptiest are the positions at which inflow is furthest ahead, and furthest behind.
	Fullest  int `json:"fullest"`
	Emptiest int `json:"emptiest"`
}

// Balance draws the mass curve of a day.
func Balance(in, out []Window) MassCurve {
	m := MassCurve{Hours: []float64{0, 24}}
	for _, w := range slices.Concat(in, out) {
		m.Hours = append(m.Hours, math.Mod(w.FromH, 24), math.Mod(w.FromH+w.Hours, 24))
	}
	slices.Sort(m.Hours)
	m.Hours = slices.CompactFunc(m.Hours, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 })
	total := func(windows []Window, hour float64) (sum float64) {
		for _, w := range windows {
			sum += w.by(hour)
		}
		return math.Round(sum*1e6) / 1e6
	}
	for i, hour := range m.Hours {
		m.InM3, m.OutM3 = append(m.InM3, total(in, hour)), append(m.OutM3, total(out, hour))
		if m.Ahead(i) > m.Ahead(m.Fullest) {
			m.Fullest = i
		} else if m.Ahead(i) < m.Ahead(m.Emptiest) {
			m.Emptiest = i
		}
	}
	return m
}

// Ahead is inflow less outflow at a position.
func (m *MassCurve) Ahead(i int) float64 { return m.InM3[i] - m.OutM3[i] }

// Explain returns the balancing volume, and adds its working to w.
func (m *MassCurve) Explain(w *explain.Working) float64 {
	gap := func(label string, i int, more, less []float64, formula string) float64 {
		return w.Add(label+", at "+Clock(m.Hours[i]), formula, explain.Fill("# − #", more[i], less[i]), more[i]-less[i], units.Volume)
	}
	surplus := gap("Greatest surplus", m.Fullest, m.InM3, m.OutM3, "inflow − outflow since midnight")
	deficit := gap("Greatest deficit", m.Emptiest, m.OutM3, m.InM3, "outflow − inflow since midnight")
	return w.Add("Balancing volume", "surplus + deficit", explain.Fill("# + #", surplus, deficit), surplus+deficit, units.Volume)
}

// Clock writes an hour of the day as 06:30.
func Clock(hour float64) string {
	minutes := int(math.Round(hour * 60))
	return fmt.Sprintf("%02d:%02d", minutes/60, minutes%60)
}
