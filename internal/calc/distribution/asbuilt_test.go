package distribution_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/formats/inp"
	"github.com/gradeline-water/gradeline/internal/tables"
)

func (s solved) wholeModel() *distribution.AsBuilt { return s.Network.WholeModel(s.d, s.Zones) }

func (s solved) steadyCase(id string) *distribution.AsBuilt {
	s.t.Helper()
	b, err := s.Network.SteadyCase(s.d, s.Zones, s.Network.Case(id))
	if err != nil {
		s.t.Fatal(err)
	}
	return b
}

// reread solves a network as built from its EPANET file, which has no zones, cases or catalogue to lean on.
func (s solved) reread(b *distribution.AsBuilt, notes ...string) solved {
	s.t.Helper()
	if len(b.Notes) != len(notes) {
		s.t.Fatalf("the notes are %q", b.Notes)
	}
	for i, note := range notes {
		calctest.Says(s.t, b.Notes[i], note)
	}
	var file strings.Builder
	if _, err := inp.Write(&file, b.Design); err != nil {
		s.t.Fatal(err)
	}
	d := scheme(s.t, oneMain)
	read, err := inp.Read(strings.NewReader(file.String()), "")
	if err != nil {
		s.t.Fatal(err)
	}
	d.Network = read.Design.Network
	return solveFrom(s.t, d, distribution.Sizes{})
}

func (s solved) wantHeads(built solved, want, got *network.State) {
	s.t.Helper()
	for i, n := range s.d.Nodes {
		s.near("the head at "+n.ID, got.HeadM[built.node(n.ID)], want.HeadM[i])
	}
}

// estate has a zone shared by length, with typed demands on top, and patterns and a multiplier that apply to those.
const estate = "[RESERVOIRS]|R 9 Day|[JUNCTIONS]|A 10 2|B 12 0|C 8 0|[DEMANDS]|C 1 Constant ;Shops|C 2|" +
	"[PIPES]|main R A 500 200 130|b A B 400 100 130|c A C 300 100 130|loop B C 200 100 130|" +
	"[PATTERNS]|Day 0.5 2 1|Constant 3|[OPTIONS]|Pattern Day|Demand Multiplier 1.2|"

func estateZone(sharing string) []tables.Change {
	return []tables.Change{zone("sharing", sharing), inZone("A"), inZone("B"), serviceReservoir("R", 50, 54)}
}

func TestTheWholeModelGivesTheSameHeads(t *testing.T) {
	t.Parallel()
	for _, sharing := range []string{"length", "proportional"} {
		steady := solve(t, estate+"[DEMANDS]|A 2|A 1", estateZone(sharing)...)
		built := steady.reread(steady.wholeModel(), "their peak hour", "at their floor levels")
		steady.wantHeads(built, steady.state("peak-hour"), built.state("base"))

		timed := solve(t, estate+"[DEMANDS]|A 2|A 1|[TIMES]|Duration 1", estateZone(sharing)...)
		built = timed.reread(timed.wholeModel(), "SR is the tank R", "their maximum day")
		for i, state := range timed.overTime() {
			timed.wantHeads(built, state, built.overTime()[i])
		}
		same(t, "the design itself", timed.d,
			scheme(t, estate+"[DEMANDS]|A 2|A 1|[TIMES]|Duration 1", estateZone(sharing)...))
	}
	plain := solve(t, estate)
	same(t, "a model with nothing to work out", plain.wholeModel().Design.Options, plain.d.Options)
	plain.reread(plain.wholeModel())
}

func TestACaseAsASteadyModelGivesTheSameHeads(t *testing.T) {
	t.Parallel()
	const more = "[RESERVOIRS]|Well 20|[CURVES]|H 5 30|[PUMPS]|U Well C HEAD H PATTERN On|" +
		"[PIPES]|back B Well 900 50 130|" +
		"[PATTERNS]|On 1|[CONTROLS]|LINK b OPEN AT TIME 0|LINK loop CLOSED AT TIME 9|" +
		"[RULES]|RULE 1|IF SYSTEM TIME > 2|THEN PIPE c STATUS IS CLOSED|[TIMES]|Duration 3|Report Start 1"
	changes := append(estateZone("length"), fireAt("B", 5), set("cases", "burst", "out", "b"),
		set("cases", "dry", "out", "Well"))
	s := solve(t, estate+more, changes...)
	for _, c := range s.Network.Cases {
		built := s.reread(s.steadyCase(c.ID), "Case "+c.ID+" ("+c.Label+")")
		s.wantHeads(built, c.State, built.state("base"))
		n := &built.d.Network
		same(t, "what is left of time", []any{n.Options.DurationH, n.Options.ReportStartH, len(n.Rules)},
			[]any{0.0, 0.0, 0})
		// A case at a later moment has what the controls did by then, and needs none.
		controls := map[bool]int{true: 1, false: 2}[c.ID == "burst"]
		if c.Moment != nil {
			controls = 0
		}
		same(t, "controls", len(n.Controls), controls)
	}
	same(t, "the design itself", s.d, scheme(t, estate+more, changes...))
	_, err := s.Network.SteadyCase(s.d, s.Zones, &distribution.CaseResult{ID: "gone"})
	calctest.Says(t, fmt.Sprint(err), `"gone"`)
}

func TestAnExportSaysWhereItCannotBeCompared(t *testing.T) {
	t.Parallel()
	s := solve(t, oneMain+"|q A B 9 100 130 0 Closed|r A C 9 100 130|[JUNCTIONS]|B 0 1|C 0 0|[EMITTERS]|B 1",
		set("cases", "burst", "out", "r"))
	s.reread(s.wholeModel(), "all the same: B.")
	s.reread(s.steadyCase("base"), "Case base", "mean nothing: B.")
	built := s.reread(s.steadyCase("burst"), "Case burst", "mean nothing: B and C.")
	cutOff := built.d.Nodes[built.node("B")]
	same(t, "what it draws", cutOff.DemandLPS+cutOff.EmitterLPS, 0.0)

	s = solve(t, "[RESERVOIRS]|R 50|[JUNCTIONS]|H 0 10"+hunting)
	s.near("the demand", s.reread(s.steadyCase("base"), "Case base", "does not balance").d.Nodes[0].DemandLPS, 10)
}

func TestSplitAndParallelPipesAreWrittenOut(t *testing.T) {
	t.Parallel()
	s := solve(t, "[RESERVOIRS]|R 40|[JUNCTIONS]|A 10 15|B 2 6|C 0 0|a_joint 0 0|"+
		"[PIPES]|old R A 1000 100 100|a A B 800 1 1 3 CV|chosen R C 9 100 130|a_2 C a_joint 9 100 130|"+
		"[COORDINATES]|A 0 0|B 800 0|[VERTICES]|a 1 0|a 799 0",
		set("sizing_rule", "", "split", true), set("pipes", "old", "may_parallel", true, "comment", "Of 1950"),
		set("pipes", "chosen", "sizing", "chosen", "size", "200 weak", "hazen_c", nil, "comment", "Kept"),
		set("pipes", "a_2", "sizing", "existing", "diameter_mm", 100, "material", "Steel"))
	built := s.reread(s.wholeModel(), "NAME_joint: a.", "NAME_new: old.")
	s.wantHeads(built, s.state("base"), built.state("base"))
	s.reread(s.steadyCase("base"), "Case base", "NAME_joint", "NAME_new")
	parts, beside := s.sized("a").Segments, s.sized("old").Parallel
	for name, want := range map[string][]any{
		"old": {100.0, 100.0, "Of 1950", design.Open}, "old_new": {beside.BoreMM, 130.0, beside.Size, design.Open},
		"a":      {parts[0].BoreMM, 130.0, parts[0].Size, design.CheckValve},
		"a_22":   {parts[1].BoreMM, 130.0, parts[1].Size, design.Open},
		"chosen": {200.0, 90.0, "Kept", design.Open}, "a_2": {100.0, 90.0, "", design.Open},
	} {
		p := built.d.Pipes[built.link(name)]
		same(t, name, []any{p.DiameterMM.Value, p.HazenC.Value, p.Comment, p.Status}, want)
	}
	first, second := built.d.Pipes[built.link("a")], built.d.Pipes[built.link("a_22")]
	joint, share := built.d.Nodes[built.node("a_joint2")], parts[0].LengthM/800
	s.near("the first length", first.LengthM, parts[0].LengthM)
	s.near("its minor loss", first.MinorLoss, 3*share)
	s.near("the joint's place", joint.X.Value, parts[0].LengthM)
	s.near("its level", joint.ElevationM, 10-8*share)
	same(t, "bends", [][]float64{first.Vertices, second.Vertices}, [][]float64{{1, 0}, {799, 0}})
}

func TestANewPipeDoesNotLeakAsTheOldOneDoes(t *testing.T) {
	t.Parallel()
	s := solve(t, "[RESERVOIRS]|R 42|[JUNCTIONS]|A 0 9|[PIPES]|old R A 1000 50 130",
		set("pipes", "old", "may_parallel", true, "leak_area_mm2", 1, "leak_expansion_mm2", 0.01))
	pipes := s.wholeModel().Design.Pipes
	same(t, "cracks", []float64{pipes[0].LeakAreaMM2, pipes[1].LeakAreaMM2, pipes[1].LeakExpansionMM2},
		[]float64{1, 0, 0})
}

func TestAZonesShareIsWrittenBesideATypedDemand(t *testing.T) {
	t.Parallel()
	s := solve(t, "[RESERVOIRS]|R 50|[JUNCTIONS]|A 0 1|B 0 0|C 0 2|"+
		"[PIPES]|p R C 9 200 130|q C A 9 200 130|r C B 9 200 130",
		zone("sharing", "length"), inZone("A"), inZone("B"))
	built := s.wholeModel().Design
	same(t, "further demands", len(built.Demands), 1)
	same(t, "whose", []any{built.Demands[0].Node, built.Demands[0].Category}, []any{built.Nodes[0].Key, "Zones"})
	s.near("A's share", built.Demands[0].DemandLPS, 15)
	s.near("A's own", built.Nodes[0].DemandLPS, 1)
	s.near("B's share", built.Nodes[1].DemandLPS, 15)
}
