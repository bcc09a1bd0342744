package storage_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/balance"
	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/storage"
)

// The volume is the range of a tank that is followed minute by minute.
func TestTheMassCurveAgreesWithATankFollowedInTime(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 50 {
		hourly, total, from, minutes := make([]float64, 24), 0.0, random.IntN(1440), 1+random.IntN(1440)
		for i := range hourly {
			hourly[i] = 100 * random.Float64()
			total += hourly[i]
		}
		held := []float64{0}
		for minute := range 1440 {
			next := held[minute] - hourly[minute/60]/60
			if (minute-from+1440)%1440 < minutes {
				next += total / float64(minutes)
			}
			held = append(held, next)
		}
		in := storage.Window{FromH: float64(from) / 60, Hours: float64(minutes) / 60, VolumeM3: total}
		curve := storage.Balance([]storage.Window{in}, storage.Steps(hourly))
		calctest.Near(t, "balancing volume", curve.Explain(&explain.Working{}), slices.Max(held)-slices.Min(held), 1e-4)
	}
}

func expectSeries(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-5 }) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// Water comes at 100 m³/h from 22:00 to 04:30, and goes at 130 m³/h from 07:00 to 12:00.
func TestTheMassCurveTurnsAtEachChangeOfRateAndNamesTheFirstExtremes(t *testing.T) {
	for _, from := range []float64{22, 46} {
		in := []storage.Window{{FromH: from, Hours: 6.5, VolumeM3: 650}}
		curve := storage.Balance(in, []storage.Window{{FromH: 7, Hours: 5, VolumeM3: 650}})
		expectSeries(t, "hours", curve.Hours, 0, 4.5, 7, 12, 22, 24)
		expectSeries(t, "inflow", curve.InM3, 0, 450, 450, 450, 450, 650)
		expectSeries(t, "outflow", curve.OutM3, 0, 0, 0, 650, 650, 650)
		var w explain.Working
		calctest.Near(t, "volume", curve.Explain(&w), 650, 1e-9)
		calctest.Near(t, "surplus", calctest.Step(t, w, "Greatest surplus, at 04:30").Value.Value, 450, 1e-9)
		calctest.Near(t, "deficit", calctest.Step(t, w, "Greatest deficit, at 12:00").Value.Value, 200, 1e-9)
		calctest.Recalculate(t, w)
	}
}

func TestTheClockShowsTheNearestMinute(t *testing.T) {
	for hour, want := range map[float64]string{0: "00:00", 6.999: "07:00", 13.254: "13:15", 24: "24:00"} {
		if got := balance.Clock(hour); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
