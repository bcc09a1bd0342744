package distribution_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/calc/sizing"
)

// A's zone draws 15 L/s and B its typed 4 L/s, both on the default pattern, whose mean is 7/6. The zone takes only its
// shape. A's typed demands only share the zone.
func TestTheRunOverTimeDrawsTheMaximumDay(t *testing.T) {
	t.Parallel()
	s := solve(t, "[RESERVOIRS]|R 50|[JUNCTIONS]|A 0 7|B 0 0|[DEMANDS]|A 7|A 3|B 3|B 1|"+
		"[PIPES]|p R A 500 150 130|q A B 9 150 130|[PATTERNS]|Day 0.5 2 1|[OPTIONS]|Pattern Day|[TIMES]|Duration 2",
		zone(), inZone("A"))
	same(t, "times", s.Network.Timeline.TimesS, []int{0, 3600, 7200})
	for i, multiplier := range []float64{0.5, 2, 1} {
		state, zoneLPS := s.overTime()[i], 15*multiplier*6/7
		s.near("the zone", state.DemandLPS[s.node("A")], zoneLPS)
		s.near("the typed demand", state.DemandLPS[s.node("B")], 4*multiplier)
		s.near("the head", state.HeadM[s.node("A")], 50-loss(500, 150, zoneLPS+4*multiplier))
	}
	s.wantFound("run-thinned")
}

// 20,001 times of 501 elements are just over the ten million values that a revision keeps.
func TestARunTooLargeToKeepIsThinned(t *testing.T) {
	t.Parallel()
	star := "[RESERVOIRS]|R 50|[TIMES]|Duration 20600 MIN|Report Start 600 MIN|Report Timestep 1 MIN"
	for i := range 250 {
		star += fmt.Sprintf("|[JUNCTIONS]|J%d 0 1|[PIPES]|p%[1]d R J%[1]d 9 100 130", i)
	}
	s := solve(t, star)
	times := s.Network.Timeline.TimesS
	same(t, "the times kept", []int{len(times), times[0], times[1]}, []int{10001, 36000, 36120})
	s.finding(explain.Note, "run-thinned", "", "one report time in 2")
}

func TestSplitAndDoubledLinksReadAsOne(t *testing.T) {
	t.Parallel()
	s := solve(t, "[RESERVOIRS]|R 40|[JUNCTIONS]|A 10 15|B 0 6|[PIPES]|old R A 1000 100 130|a A B 800 1 1|"+
		"[TIMES]|Duration 1",
		set("sizing_rule", "", "split", true), set("pipes", "old", "may_parallel", true))
	if s.sized("old").Parallel == nil || len(s.sized("a").Segments) != 2 {
		t.Fatalf("got %+v", s.Network.Sizes)
	}
	for _, state := range append(s.overTime(), s.state("base")) {
		same(t, "nodes and links", []int{len(state.HeadM), len(state.FlowLPS)}, []int{3, 2})
		s.near("the flow of both pipes", state.FlowLPS[0], 21)
		s.near("the least pressure", state.PressureM[1], 14)
		s.near("the loss of both sizes", state.HeadlossM[1], state.HeadM[0]-state.HeadM[1])
	}
}

func TestTheRunReportsOnlyWhatNoCaseHas(t *testing.T) {
	t.Parallel()
	s := solve(t, oneMain+"|q A B 9 100 130 0 Closed|r A C 9 100 130|[JUNCTIONS]|B 0 1|"+
		"C 0 0|[TANKS]|T 20 1 0 2 4 0|[JUNCTIONS]|D 0 10|[PIPES]|s T D 9 200 130|[TIMES]|Duration 2")
	same(t, "the first case has it", s.found("cut-off")[0], "B in base")
	same(t, "and the run does not repeat it", slices.Contains(s.found("cut-off"), "B in over-time"), false)
	s.wantFound("tank-empty", "T in over-time")
}

// 10 kW given to the water at 75 % takes 13.3 kW.
func TestASteadyModelHasNoRunButItsPumpsUseEnergy(t *testing.T) {
	t.Parallel()
	same(t, "with no pump", solve(t, oneMain).Network.Timeline, distribution.Timeline{})
	s := solve(t, "[RESERVOIRS]|R 0|[JUNCTIONS]|A 0 10|[PUMPS]|U R A POWER 10")
	same(t, "times", s.Network.Timeline.TimesS, []int(nil))
	s.near("the input", s.Network.Timeline.Energy[0].PeakKW, 10/0.75)
}

func TestTheLeastRunsAreKept(t *testing.T) {
	t.Parallel()
	same(t, "of one node", solve(t, "[RESERVOIRS]|R 9|[TIMES]|Duration 1").Network.Timeline.TimesS, []int{0, 3600})
	same(t, "of one second", solve(t, oneMain+"|[TIMES]|Duration 1 SEC").Network.Timeline.TimesS[:1], []int{0})
	// 864 people at 100 L a day draw 1 L/s.
	s := solve(t, oneMain+"|[TIMES]|Duration 1", zone("population", 864), inZone("A"),
		set("criteria", "", "max_day_factor", 1, "peak_hour_factor", 1))
	s.near("of a hamlet", s.overTime()[0].DemandLPS[s.node("A")], 1)
}

// The inflow raises the pipe to class B, whose wall is thicker than that of the class for its static pressure.
func TestTheRunOverTimeHasTheBoreThatWasChosen(t *testing.T) {
	t.Parallel()
	d := scheme(t, "[JUNCTIONS]|W 0 -10|[PIPES]|a W R 1000 1 1|[TANKS]|R 51 0 0 0 0 0|[TIMES]|Duration 1")
	d.Catalogue.PipeSizes = slices.Clone(d.Catalogue.PipeSizes)
	d.Catalogue.Size("100 B").OutsideMM = 96
	s := solveFrom(t, d, distribution.Sizes{})
	s.wantSize("a", "100 B")
	s.near("the head", s.overTime()[0].HeadM[s.node("W")], 51+loss(1000, 96, 10))
}

// With no links to balance, all the work is that of keeping states: two for each element. The pace ends the run early.
func TestARunIsThinnedFromTenMillionValuesAndCountsTheWorkOfKeepingThem(t *testing.T) {
	t.Parallel()
	m := network.Build(scheme(t, "[RESERVOIRS]|A 1|B 1|C 1|D 1|E 1|F 1|G 1|H 1|I 1|J 1"))
	enough := errors.New("enough")
	// Keeping ten nodes is 20 of work at each time, and the whole run's is foreseen from the first step.
	for reports, kept := range map[int]float64{999_999: 999_999, 1_000_000: 500_000} {
		want := []float64{20 * kept, 20 * kept}
		m.Times.ReportStart, m.Times.ReportStep, m.Times.Duration = 1, 1, reports
		var told []float64
		_, err := distribution.RunOverTime(&distribution.Timed{Laid: sizing.Laid{Model: m}, OwnNodes: 10}, func(work float64) error {
			told = append(told, work)
			if len(told) == len(want) {
				return enough
			}
			return nil
		}, &explain.Findings{})
		same(t, fmt.Sprint("the work, with ", reports, " report times"), told, want)
		same(t, "the error", err, enough)
	}
}
