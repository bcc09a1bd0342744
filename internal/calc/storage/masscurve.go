// Package storage finds the volume that service reservoirs need, and their floor level.
package storage

import (
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/balance"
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

// joined makes one window of each run of steps that have the same volume.
func joined(steps []Window) (windows []Window) {
	for i, step := range steps {
		if i == 0 || step.VolumeM3 != steps[i-1].VolumeM3 {
			windows = append(windows, step)
			continue
		}
		last := &windows[len(windows)-1]
		last.Hours = step.FromH + step.Hours - last.FromH
		last.VolumeM3 += step.VolumeM3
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
		return w.Add(label+", at "+balance.Clock(m.Hours[i]), formula,
			explain.Fill("# − #", more[i], less[i]), more[i]-less[i], units.Volume)
	}
	surplus := gap("Greatest surplus", m.Fullest, m.InM3, m.OutM3, "inflow − outflow since midnight")
	deficit := gap("Greatest deficit", m.Emptiest, m.OutM3, m.InM3, "outflow − inflow since midnight")
	return w.Add("Balancing volume", "surplus + deficit", explain.Fill("# + #", surplus, deficit), surplus+deficit, units.Volume)
}

// thinned keeps a curve small enough to store and draw. Where it has more than a point for each quarter of an hour, it
// keeps those, its two extremes, and the times at which some windows open and close.
func (m *MassCurve) thinned(windows []Window) *MassCurve {
	const quarters = 96
	if len(m.Hours) <= quarters+1+2*len(windows) {
		return m
	}
	wanted := make([]bool, len(m.Hours))
	keep := func(hour float64) {
		i, _ := slices.BinarySearch(m.Hours, hour-1e-9)
		wanted[i] = true
	}
	for quarter := range quarters + 1 {
		keep(float64(quarter) / 4)
	}
	for _, w := range windows {
		keep(math.Mod(w.FromH, 24))
		keep(math.Mod(w.FromH+w.Hours, 24))
	}
	wanted[m.Fullest], wanted[m.Emptiest] = true, true
	thin := &MassCurve{}
	for i, hour := range m.Hours {
		if i == m.Fullest {
			thin.Fullest = len(thin.Hours)
		}
		if i == m.Emptiest {
			thin.Emptiest = len(thin.Hours)
		}
		if wanted[i] {
			thin.Hours = append(thin.Hours, hour)
			thin.InM3 = append(thin.InM3, m.InM3[i])
			thin.OutM3 = append(thin.OutM3, m.OutM3[i])
		}
	}
	return thin
}
