package distribution_test

import (
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// falling is a tank of 36 m², so that 10 L/s lowers it by 1 m in an hour. Its head starts at 38 m. A draws 5, 10, 20
// and 2 L/s in turn, and the second pipe is shut at 2:00.
const falling = "[TANKS]|T 30 8 0 9 6.770275|[JUNCTIONS]|A 0 10 Day|B 0 0|[PATTERNS]|Day 0.5 1 2 0.2|" +
	"[PIPES]|p T A 500 150 130|q T A 500 150 130|r A B 9 300 130|[CONTROLS]|LINK q CLOSED AT TIME 2|[TIMES]|Duration 3"

func TestACaseStandsAtItsHourOfTheRun(t *testing.T) {
	t.Parallel()
	s := solve(t, falling, set("cases", "named", "hour", 1.5, "demand_factor", 3), set("cases", "peak"),
		set("cases", "least", "loading", "least-demand"), set("cases", "mean", "loading", "average-day"))
	for id, head := range map[string]float64{
		"base": 38 - loss(500, 150, 2.5), "named": 37 - loss(500, 150, 15), "mean": 37.5 - loss(500, 150, 5),
		"peak": 36.5 - loss(500, 150, 20), "least": 34.5 - loss(500, 150, 2),
	} {
		s.near("the head in "+id, s.state(id).HeadM[s.node("A")], head)
		built := s.reread(s.steadyCase(id), "Case "+id)
		s.wantHeads(built, s.state(id), built.state("base"))
	}
}

// The zone's peak hour is 30 L/s, and its maximum day follows the same pattern as A's typed demand.
func TestThePeakHourHasTheTypedDemandsAtTheirPeak(t *testing.T) {
	t.Parallel()
	s := solve(t, evening+"p R A 9 300 130|q A B 9 300 130|[JUNCTIONS]|B 0 1", zone("pattern", "Day"), inZone("B"),
		set("criteria", "", "peak_hour_factor", 4))
	s.near("the typed demand", s.state("peak-hour").DemandLPS[s.node("A")], 20)
	s.near("the zone's", s.state("peak-hour").DemandLPS[s.node("B")], 40)
	s.near("the typed demand at its least", s.state("least-demand").DemandLPS[s.node("A")], 2)
}

// The tank has 36 m² and 5 m of water. The fire and the demand draw 20 L/s, and so 2 m in an hour.
func TestAFireDrawsItsWaterForItsDuration(t *testing.T) {
	t.Parallel()
	const tower = "[TANKS]|T 20 5 0 6 6.770275|[JUNCTIONS]|A 0 5|[PIPES]|p T A 1000 150 130"
	lasting := func(hours float64) solved {
		return solve(t, tower, fireAt("A", 15), set("criteria", "", "fire_duration_h", hours, "fire_min_pressure_m", 13))
	}
	lasting(1).wantFound("low-pressure")

	s := lasting(2)
	s.against(s.finding(explain.Error, "low-pressure", "A", "at 2:00"), 21-loss(1000, 150, 20), 13)
	s.near("the case as it is shown", s.state("fire-A").HeadM[s.node("T")], 21)
	s.wantFound("fire-empties-tank")

	s = lasting(3)
	s.against(s.finding(explain.Error, "fire-empties-tank", "T", "2:30 into a fire"), 2.5, 3)
	s.wantFound("cut-off", "A in fire-A")
}

// A fire of 1 L/s at the peak, at 2:00, has the tank at 36.5 m. At 3:00 it is at 34.5 m, and lowest.
func TestAFireIsTriedAtThePeakAndWhenTheTanksAreLowest(t *testing.T) {
	t.Parallel()
	s := solve(t, falling, fireAt("B", 1), set("criteria", "", "fire_duration_h", 0.5))
	s.near("from the peak", s.state("fire-B").HeadM[s.node("A")], 36.5-1.05-loss(500, 150, 21))
	s = solve(t, falling, fireAt("B", 1), set("criteria", "", "fire_duration_h", 0.5),
		set("pipes", "p", "diameter_mm", 2000))
	s.near("from the lowest level", s.state("fire-B").HeadM[s.node("A")], 34.5-0.15)
}

func TestTheFireFlowOfAModelIsThatAtItsPeak(t *testing.T) {
	t.Parallel()
	s := solve(t, evening+"p R A 600 150 130")
	flow := distribution.FireFlows(s.d, s.Network.Sizes, always)[0]
	s.near("the pressure before the fire", flow.PressureM.Value, 50-loss(600, 150, 20))
}

// The pattern's peak is four times its mean, and the maximum day is 15 L/s.
func TestAZonesPatternRaisesItsPeakHour(t *testing.T) {
	t.Parallel()
	s := solve(t, oneMain+"|[PATTERNS]|Spike 0 0 0 8", zone("pattern", "Spike"), inZone("A"))
	s.near("the peak hour", s.state("peak-hour").DemandLPS[s.node("A")], 60)
}

func TestAnHourBeyondTheLongestRunIsAnError(t *testing.T) {
	t.Parallel()
	s := solve(t, oneMain+"|[TIMES]|Hydraulic Timestep 1 SEC", set("cases", "late", "hour", 300))
	s.finding(explain.Error, "hour-not-reached", "", "300:00")
}
