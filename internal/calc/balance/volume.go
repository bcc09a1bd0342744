package balance

import (
	"fmt"
	"math"

	"github.com/gradeline-water/gradeline/internal/calc/design"
)

// Stage is a year for which the balance is struck.
type Stage int

// The stages.
const (
	Commissioning Stage = iota
	PumpYear
	MainsYear
)

// Year is the stage's year in a design.
func (s Stage) Year(d *design.Design) float64 {
	return [...]float64{float64(d.Settings.BaseYear), d.PumpYear(), d.DesignYear()}[s]
}

// Daily is a volume in m³ a day.
type Daily struct {
	MaxDay  float64 `json:"max_day_m3"`
	Average float64 `json:"average_m3"`
}

// Demand is a daily volume in each Stage.
type Demand [MainsYear + 1]Daily

// Steady is a demand that is the same on every day of every year.
func Steady(m3 float64) Demand { return inEveryStage(Daily{m3, m3}) }

func inEveryStage(day Daily) Demand { return Demand{day, day, day} }

// Plus adds a multiple of another demand.
func (d Demand) Plus(times float64, other Demand) Demand {
	for stage := range d {
		d[stage].MaxDay += times * other[stage].MaxDay
		d[stage].Average += times * other[stage].Average
	}
	return d
}

// beyond is what a demand has over another, or nothing where it has less.
func (d Demand) beyond(other Demand) Demand {
	d = d.Plus(-1, other)
	for stage, day := range d {
		d[stage] = Daily{max(day.MaxDay, 0), max(day.Average, 0)}
	}
	return d
}

// greatest is the maximum day of the stage that has most.
func (d Demand) greatest() (m3 float64) {
	for _, day := range d {
		m3 = max(m3, day.MaxDay)
	}
	return m3
}

// tolerance is the part of a demand that a supply may lack, so that a flow typed to four figures is enough.
const tolerance = 1e-3

// Period is a part of each day. It may run past midnight.
type Period struct {
	FromH float64 `json:"from_h"`
	Hours float64 `json:"hours"`
}

var allDay = Period{Hours: 24}

// Covers reports whether an hour of the day lies in the period.
func (p Period) Covers(hour float64) bool { return math.Mod(hour-p.FromH+48, 24) < p.Hours }

// PerDay is the volume, in m³, of a flow in L/s over the period.
func (p Period) PerDay(lps float64) float64 { return lps * 3.6 * p.Hours }

// words gives the period as it follows "runs".
func (p Period) words() string {
	if p.Hours >= 24 {
		return "all day"
	}
	return "from " + Clock(p.FromH) + " to " + Clock(math.Mod(p.FromH+p.Hours, 24))
}

// Clock writes an hour of the day as 06:30.
func Clock(hour float64) string {
	minutes := int(math.Round(hour * 60))
	return fmt.Sprintf("%02d:%02d", minutes/60, minutes%60)
}
