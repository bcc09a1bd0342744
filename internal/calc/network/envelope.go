package network

import (
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/headloss"
)

// Envelope is the worst that each node and link meets in some balances: every step of a run, or a single one.
type Envelope struct {
	LeastPressureM     Extremes `json:"least_pressure_m"`
	GreatestPressureM  Extremes `json:"greatest_pressure_m"`
	GreatestVelocityMS Extremes `json:"greatest_velocity_ms"`
	// GreatestLossM is a link's head loss at its greatest velocity.
	GreatestLossM []float64 `json:"greatest_loss_m"`
}

// Extremes has a value for each node or link, and the first time at which it is reached.
type Extremes struct {
	Values []float64 `json:"values"`
	// TimesS is Never for an element that had no value in any balance.
	TimesS []int `json:"times_s"`
}

// Never is the time of an extreme that does not exist.
const Never = -1

// At gives one element's extreme, which is absent if it has none, and its time.
func (e *Extremes) At(i int) (value design.Opt, timeS int) {
	if i >= len(e.Values) || i >= len(e.TimesS) || e.TimesS[i] == Never {
		return design.Opt{}, Never
	}
	return design.Some(e.Values[i]), e.TimesS[i]
}

// Truncate keeps the first so many elements.
func (e *Extremes) Truncate(n int) { e.Values, e.TimesS = e.Values[:n], e.TimesS[:n] }

func newExtremes(n int) Extremes {
	return Extremes{Values: make([]float64, n), TimesS: slices.Repeat([]int{Never}, n)}
}

// NewEnvelope returns an envelope of no balances.
func NewEnvelope(m *Model) *Envelope {
	return &Envelope{
		LeastPressureM: newExtremes(len(m.Nodes)), GreatestPressureM: newExtremes(len(m.Nodes)),
		GreatestVelocityMS: newExtremes(len(m.Links)), GreatestLossM: make([]float64, len(m.Links)),
	}
}

// Add takes in the solver's last balance, which must have converged, and reports whether that widened the envelope.
// A value must pass the last by the Resolution, so that a day which repeats is named by its first occurrence.
func (e *Envelope) Add(s *Solver) (widened bool) {
	least, greatest := &e.LeastPressureM, &e.GreatestPressureM
	for i, head := range s.head {
		p := head - s.base[i].elevation
		first := least.TimesS[i] == Never && !math.IsNaN(p)
		if first || p < least.Values[i]-Resolution {
			least.Values[i], least.TimesS[i], widened = Rounded(p), s.time, true
		}
		if first || p > greatest.Values[i]+Resolution {
			greatest.Values[i], greatest.TimesS[i], widened = Rounded(p), s.time, true
		}
	}
	fastest := &e.GreatestVelocityMS
	for k, q := range s.flow {
		l, area := &s.model.Links[k], headloss.Area(s.diameter[k])
		if l.Kind != Pipe || fastest.TimesS[k] != Never && math.Abs(q) <= (fastest.Values[k]+Resolution)*area {
			continue
		}
		fastest.TimesS[k], widened = s.time, true
		if s.status(k) == Open {
			fastest.Values[k] = Rounded(math.Abs(q) / area)
			e.GreatestLossM[k] = Rounded(math.Abs(s.head[l.From] - s.head[l.To]))
		}
	}
	return widened
}
