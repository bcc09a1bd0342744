package distribution_test

import (
	"math"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// evening draws 10 L/s at the start, 20 at 1:00, 2 at 2:00 and 5 at 3:00. It is reported on only at the start and the end.
const evening = "[RESERVOIRS]|R 50|[JUNCTIONS]|A 0 10 Day|[PATTERNS]|Day 1 2 0.2 0.5|" +
	"[TIMES]|Duration 3|Report Timestep 3|[PIPES]|"

func TestEachLimitIsHeldThroughTheRunAndNamesItsWorstHour(t *testing.T) {
	t.Parallel()
	s := solve(t, evening+"p R A 600 100 130", set("pipes", "p", "sizing", "chosen"),
		set("criteria", "", "max_pressure_m", 45, "max_velocity_ms", 2, "max_gradient_m_km", 30))
	for _, want := range []struct {
		rule, element, at string
		value, limit      float64
	}{
		{"low-pressure", "A", "at 1:00", 50 - loss(600, 100, 20), 14},
		{"high-pressure", "A", "at 2:00", 50 - loss(600, 100, 2), 45},
		{"high-velocity", "p", "at 1:00", velocity(100, 20), 2},
		{"steep-gradient", "p", "at 1:00", loss(1000, 100, 20), 30},
	} {
		s.wantFound(want.rule, want.element+" in over-time")
		s.against(s.finding(explain.Error, want.rule, want.element, want.at), want.value, want.limit)
	}
	s.near("the summary's lowest pressure", s.Summary.LowestPressureM.Value, 50-loss(600, 100, 20))
	same(t, "its time", s.LowestWhen(), "1:00 in the run")
	worst := distribution.WorstOfRun(s.d, &s.Network)
	same(t, "the worst hours", []int{worst[0].TimeS, worst[1].TimeS, worst[2].TimeS}, []int{3600, 7200, 3600})
}

func TestANegativePressureInTheRunIsOneErrorWithThatOfTheCase(t *testing.T) {
	t.Parallel()
	s := solve(t, evening+"p R A 2000 100 130")
	s.wantFound("low-pressure", "A in over-time")
	s.wantFound("negative-pressure")
	f := s.finding(explain.Error, "low-pressure", "A")
	s.against(f, 50-loss(2000, 100, 20), 14)
	same(t, "its time, and the case that fails too", []any{f.TimeS.Value, f.IsIn("base")}, []any{3600.0, true})
}

// A well puts in 2 L/s at the start and 12 at 1:00, against 1,000 m of pipe and a reservoir 50 m up.
func TestAPipesClassHoldsThroughTheRun(t *testing.T) {
	t.Parallel()
	const well = "[RESERVOIRS]|R 50|[JUNCTIONS]|W 0 -2 Day|[PATTERNS]|Day 1 6|[TIMES]|Duration 1|[PIPES]|"
	s := solve(t, well+"p W R 1000 100 130", set("pipes", "p", "sizing", "chosen", "size", "100 A"))
	s.against(s.finding(explain.Error, "class-too-weak", "p", "at 1:00"), 50+loss(1000, 100, 12), 60)
	solve(t, well+"a W R 1000 1 1").wantFound("class-too-weak")
}

func TestAPeakThatTheRunNeverReachesIsNotChecked(t *testing.T) {
	t.Parallel()
	const model = "[RESERVOIRS]|R 50|[JUNCTIONS]|A 0 10 Day|[PATTERNS]|Day 1 1 3|[PIPES]|p R A 9 200 130|[TIMES]|Duration "
	for _, hours := range []string{"0", "1"} {
		s := solve(t, model+hours)
		f := s.finding(explain.Warning, "peak-not-reached", "", "peak at 2:00")
		s.against(f, 30, 10)
		same(t, "its kind", f.Kind, explain.Unchecked)
	}
	solve(t, model+"2").wantFound("peak-not-reached")
}

// The tank has 36 m² and 3 m of water, and loses 1 L/s: 2.4 m a day, and all in 30 hours.
func TestATankThatOutlastsOnlyTheRunIsNotChecked(t *testing.T) {
	t.Parallel()
	const model = "[TANKS]|T 30 3 0 5 6.770275|[JUNCTIONS]|A 0 3|[PIPES]|p T A 9 200 130|q W T 9 200 130|" +
		"[TIMES]|Duration 24|[JUNCTIONS]|W 0 "
	s := solve(t, model+"-2")
	same(t, "its kind", s.finding(explain.Warning, "tank-not-refilled", "T", "empty at 30:00").Kind, explain.Unchecked)
	solve(t, model+"-3").wantFound("tank-not-refilled")
	vast := solve(t, model+"-2", set("nodes", "T", "tank_diameter_m", 120))
	vast.finding(explain.Warning, "tank-not-refilled", "T", "still falling after 30 days")
}

// The zone draws 15 L/s on its maximum day, all in the second half of it. A steady 15 L/s comes in, so the
// reservoir gains 648 m³ by noon and loses them by midnight.
func TestAServiceReservoirFillsAndEmpties(t *testing.T) {
	t.Parallel()
	const town = "[RESERVOIRS]|R 9|[JUNCTIONS]|A 0 1|[PIPES]|p R A 500 200 130|[PATTERNS]|Late 0 5|" +
		"[TIMES]|Pattern Timestep 12|Report Timestep 6|Duration "
	for _, hours := range []string{"24", "0"} {
		s := solve(t, town+hours, zone("reservoir", "SR", "pattern", "Late"), inZone("A"), serviceReservoir("R", 50, 54),
			set("service_reservoirs", "SR", "capacity_m3", 1296, "fire_hours", 0))
		states := s.overTime()
		same(t, "report times", len(states), 5)
		for i, level := range []float64{52, 53, 54, 53, 52} {
			calctest.Near(t, "the level", states[i].HeadM[s.node("R")], level, 0.005)
		}
		s.near("the zone in the morning", states[1].DemandLPS[s.node("A")], 0)
		s.near("and in the afternoon", states[3].DemandLPS[s.node("A")], 30)
		same(t, "nodes and links", []int{len(states[0].HeadM), len(states[0].FlowLPS)}, []int{2, 1})
		s.wantFound("reservoir-runs-dry")
	}
}

// The reservoir is sized for its zone alone, and the emitter takes some 50 L/s more.
func TestAServiceReservoirThatRunsDryIsAnError(t *testing.T) {
	t.Parallel()
	s := solve(t, "[RESERVOIRS]|R 9|[JUNCTIONS]|A 0 1|[PIPES]|p R A 9 300 130|[EMITTERS]|A 7",
		zone("reservoir", "SR"), inZone("A"), serviceReservoir("R", 50, 54))
	s.finding(explain.Error, "reservoir-runs-dry", "SR")
	same(t, "the first finding", s.Findings[0].Rule, "reservoir-runs-dry")
	s.wantFound("tank-empty")
}

// The zone's average day is 10 L/s and its peak hour 30.
func TestAZoneWithNoPatternReachesItsPeakHourInTheRun(t *testing.T) {
	t.Parallel()
	s := solve(t, oneMain+"|[TIMES]|Duration 23", zone(), inZone("A"))
	var mean, peak float64
	for _, state := range s.overTime() {
		lps := state.DemandLPS[s.node("A")]
		mean, peak = mean+lps/24, math.Max(peak, lps)
	}
	s.near("the mean", mean, 15)
	s.near("the peak", peak, 30)
}

// The tank has 36 m² and 3 m of water. The well makes up for the demand, but is shut for 6 hours of the day, which
// costs the tank 1.8 m. On the next day it is empty 4 hours after the well is shut.
func TestATimetableIsRepeatedToSeeWhetherATankIsRefilled(t *testing.T) {
	t.Parallel()
	const model = "[TANKS]|T 30 3 0 5 6.770275|[RESERVOIRS]|R 60|[JUNCTIONS]|A 0 3|W 0 0|X 0 0|[TIMES]|Duration 24|" +
		"[PIPES]|p T A 9 200 130|q R W 9 200 130|r X T 9 200 130|[VALVES]|V W X 200 FCV 3|"
	s := solve(t, model+"[CONTROLS]|LINK V CLOSED AT TIME 18")
	s.finding(explain.Warning, "tank-not-refilled", "T", "empty at 46:00")
	s = solve(t, model+"[RULES]|RULE 1|IF SYSTEM TIME >= 18|THEN VALVE V STATUS IS CLOSED")
	s.finding(explain.Warning, "tank-not-refilled", "T", "lower than it began")
}

// The zone's maximum day is 1,296 m³, and the tank holds 108.
func TestASteadyDesignWhoseZonesDrawOnATankIsRunForADay(t *testing.T) {
	t.Parallel()
	const town = "[TANKS]|T 30 3 0 5 6.770275|[RESERVOIRS]|R 40|[JUNCTIONS]|A 0 1|[PIPES]|p T A 9 300 130|q R T 900 "
	solve(t, town+"50 130", zone(), inZone("A")).finding(explain.Error, "cut-off", "A")
	solve(t, town+"200 130", zone(), inZone("A")).wantFound("cut-off")
}

// 20 L/s for 8 hours is 576 m³.
func TestAPumpOfTypedFlowMustLiftTheMaximumDayInItsHours(t *testing.T) {
	t.Parallel()
	pumped := func(hours float64) solved {
		return solve(t, "[TANKS]|T 30 3 0 5 30|[RESERVOIRS]|R 0|[JUNCTIONS]|A 0 1|[PIPES]|p T A 9 300 130",
			zone(), inZone("A"), set("pumps", "U", "from", "R", "to", "T", "duty_flow_lps", 20, "hours", hours))
	}
	s := pumped(8)
	s.against(s.finding(explain.Error, "supply-short", "U"), 576, 1296)
	pumped(18).wantFound("supply-short")
}

// The pump's one point is 20 L/s at 30 m, so it gives 40 − Q² / 40 m. The zone's average day is 10 L/s.
func TestYearlyEnergyIsThatOfTheAverageDay(t *testing.T) {
	t.Parallel()
	s := solve(t, "[RESERVOIRS]|R 0|[JUNCTIONS]|A 0 1|[CURVES]|H 20 30|[PUMPS]|U R A HEAD H", zone(), inZone("A"))
	s.near("the energy", s.Summary.YearlyKWh, 9.80232*0.010*37.5/0.75*24*365)
}
