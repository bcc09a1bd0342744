package schedules

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/hardycross"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/figures/layout"
	"github.com/gradeline-water/gradeline/internal/units"
)

// HardyCross is a hand check, ready to be set out. Its flows are in m³/s and its bores in m.
type HardyCross struct {
	*distribution.HandCheck
	// Source makes its tables of the registry.
	Source *Source
}

const litresPerM3, mmPerMetre = 1000, 1000

// HardyCross works the hand check of the source's case. The error is a sentence for the reader.
func (s *Source) HardyCross() (*HardyCross, error) {
	if err := s.needResults(); err != nil || s.hardyCross != nil {
		return s.hardyCross, err
	}
	var positions []layout.Point
	check, err := distribution.HardyCross(s.Design, &s.Results.Network, s.caseID, func(node int) (x, y float64) {
		if positions == nil {
			positions = layout.Positions(s.Design)
		}
		return positions[node].X, positions[node].Y
	})
	if err != nil {
		return nil, fault.New(fault.Conflict, "%s", s.Units.Word(err.Error()))
	}
	s.hardyCross = &HardyCross{HandCheck: check, Source: s}
	return s.hardyCross, nil
}

// handCheck registers a table of the sheet, which is worked only on request.
func handCheck(name, title string, build func(*HardyCross) *Table) *Schedule {
	return &Schedule{
		Name: name, Title: title, Topic: Network, placed: true, inWorkbook: never,
		build: func(s *Source) *Table { return build(s.hardyCross) },
		needs: func(s *Source) error {
			_, err := s.HardyCross()
			return err
		},
	}
}

// Method says how to follow the sheet.
func (h *HardyCross) Method() string {
	assumed := len(design.Where(h.Pipes, func(p *hardycross.Pipe) bool { return p.Assumed.Set }))
	start := "The starting flows are generated: each node's need is shared among the pipes that come from nearer a source."
	if assumed > 0 {
		start = "The designer's assumed flows start " + units.Plural(assumed, "pipe") +
			", and any others follow from continuity."
	}
	return fmt.Sprintf("Clockwise flows and their losses h are positive. Each loop's correction is "+
		"Δ = −Σh / (%s Σh/Q), and all loops are corrected at once, so a pipe in two loops takes both corrections. "+
		"A path between sources adds the rise in water level to its Σh. %s", units.Significant(h.Exponent, 4), start)
}

// Conclusion says how the rounds ended, and how far they are from the main solver.
func (h *HardyCross) Conclusion() string {
	var head, flow float64
	for _, d := range h.Grade {
		head = max(head, math.Abs(d.Head-h.Case.State.HeadM.At(d.Node).Or(d.Head)))
	}
	for _, f := range h.finalFlows() {
		flow = max(flow, math.Abs(f.sheet-f.solver))
	}
	rounds := units.Plural(len(h.Rounds), "round")
	ending := "Every loop closes to " + h.withUnit(units.Head, hardycross.ClosureM) + " after " + rounds + "."
	if len(h.Loops) == 0 {
		ending = "The network has no loops, so its flows follow from continuity alone."
	} else if !h.Balanced {
		ending = "The loops have not closed after " + rounds + ", so these figures are not final."
	}
	return fmt.Sprintf("%s The sheet differs from the main solver by at most %s of head and %s of flow.",
		ending, h.withUnit(units.Head, head), h.withUnit(units.Flow, flow))
}

// Landmarks are the rounds worth listing: the first ten, then ever fewer, and the last.
func (h *HardyCross) Landmarks() (rounds []int) {
	for n, step := 1, 1; n < len(h.Rounds); n += step {
		rounds = append(rounds, n-1)
		if n == 10*step {
			step *= 10
		}
	}
	if len(h.Rounds) > 0 {
		rounds = append(rounds, len(h.Rounds)-1)
	}
	return rounds
}

// precise shows a head or a flow to one more place than elsewhere, since the corrections are small.
func precise(name, label string, q units.Quantity) Column {
	return number(name, label, q).rounded(OneMore)
}

func (h *HardyCross) withUnit(q units.Quantity, v float64) string {
	u := h.Source.Units
	return figure(u, q, OneMore, design.Some(v)) + " " + u.Unit(q).Symbol
}

// ratio is h/Q in the units of the columns beside it.
func (h *HardyCross) ratio(metresPerM3S float64) Cell {
	u := h.Source.Units
	shown := u.Show(units.Head, metresPerM3S) / u.Show(units.Flow, litresPerM3)
	return with(metresPerM3S/litresPerM3, Look{Converted: design.Some(shown), Wording: units.Significant(shown, 4)})
}

func (h *HardyCross) loopName(i int) string {
	kind, names := "Path", []string(nil)
	if h.Loops[i].Closed() {
		kind = "Loop"
	}
	for _, node := range h.Loops[i].Nodes {
		names = append(names, h.Nodes[node].ID)
	}
	return fmt.Sprintf("%s %d: %s", kind, i+1, strings.Join(names, " → "))
}

func (h *HardyCross) loopTable() *Table {
	return h.Source.newTable(
		number("round", "Round", units.Count).only(data),
		text("loop", "Loop").only(data),
		text("pipe", "Pipe"),
		precise("flow_lps", "Q", units.Flow),
		number("diameter_mm", "D", units.Diameter),
		number("length_m", "L", units.Length),
		number("gradient_m_km", "Gradient", units.Gradient),
		precise("loss_m", "h", units.Head),
		number("ratio_m_lps", "h/Q", units.Plain),
		precise("correction_lps", "Δ", units.Flow),
		text("shared_with", "Shared with"),
		precise("shared_correction_lps", "Their Δ", units.Flow),
		precise("new_flow_lps", "New Q", units.Flow),
	)
}

// addLoop adds one loop of a round, both counted from 0, and its sums.
func (h *HardyCross) addLoop(t *Table, round, loop int, worked *hardycross.Table) {
	name := h.loopName(loop)
	for _, line := range worked.Lines {
		var others []string
		var theirs any
		for _, other := range line.SharedWith {
			others, theirs = append(others, strconv.Itoa(other+1)), litresPerM3*line.Shared
		}
		p := h.Pipes[line.Pipe]
		t.add(round+1, name, p.ID, litresPerM3*line.Flow, mmPerMetre*p.Diameter, p.Length, 1000*line.Loss/p.Length,
			line.Loss, h.ratio(line.Ratio), litresPerM3*worked.Correction, strings.Join(others, ", "), theirs,
			litresPerM3*(line.Flow+worked.Correction+line.Shared))
	}
	if !h.Loops[loop].Closed() {
		t.addSparse(Item, values{"round": round + 1, "loop": name, "pipe": "Rise in level", "loss_m": h.Loops[loop].Rise})
	}
	t.addSparse(Subtotal, values{
		"round": round + 1, "loop": name, "pipe": "Σ", "loss_m": worked.SumLoss, "ratio_m_lps": h.ratio(worked.SumRatio),
	})
}

func (h *HardyCross) rounds() *Table {
	t := h.loopTable()
	for round := range h.Rounds {
		for i, worked := range h.Tables(round) {
			t.heading(fmt.Sprintf("Round %d. %s", round+1, h.loopName(i)))
			h.addLoop(t, round, i, &worked)
		}
	}
	return t
}

// Round sets out a round, counted from 0, as a table for each loop with the working of its correction.
func (h *HardyCross) Round(round int) (loops []*Table) {
	for i, worked := range h.Tables(round) {
		t := h.loopTable()
		t.Name, t.Caption = "hardy_cross_rounds", h.loopName(i)
		h.addLoop(t, round, i, &worked)
		t.note(h.correction(round, &worked))
		loops = append(loops, t)
	}
	return loops
}

func (h *HardyCross) correction(round int, worked *hardycross.Table) string {
	loss := figure(h.Source.Units, units.Head, OneMore, design.Some(worked.SumLoss))
	ratio := h.ratio(worked.SumRatio).Look().Wording
	line := fmt.Sprintf("Δ = −(%s) / (%s × %s)", loss, units.Significant(h.Exponent, 4), ratio)
	if worked.SumRatio == 0 {
		line = "Nothing flows yet, so Δ is the flow that makes Σh zero"
	}
	if share := h.Rounds[round].Share; share < 1 {
		line += fmt.Sprintf(" × 1/%.0f, since whole corrections would overshoot in this round", 1/share)
	}
	return line + " = " + h.withUnit(units.Flow, litresPerM3*worked.Correction)
}

// progress shows the loops closing, at the landmark rounds.
func (h *HardyCross) progress() *Table {
	t := h.Source.newTable(
		number("round", "Round", units.Count),
		precise("greatest_loss_m", "Greatest Σh", units.Head),
		precise("greatest_correction_lps", "Greatest Δ", units.Flow),
	)
	t.Caption = "How the loops close"
	for _, i := range h.Landmarks() {
		r := h.Rounds[i]
		t.add(i+1, r.Worst, litresPerM3*max(slices.Max(r.Corrections), -slices.Min(r.Corrections)))
	}
	return t
}

// finalFlow is in L/s.
type finalFlow struct{ start, sheet, solver float64 }

// finalFlows are by the design's pipes, with any pipe beside one counted in.
func (h *HardyCross) finalFlows() []finalFlow {
	flows := make([]finalFlow, len(h.Source.Design.Pipes))
	for k := range flows {
		flows[k].solver = h.Case.State.FlowLPS.At(k).Value
	}
	for i, k := range h.Carries {
		if k >= 0 {
			flows[k].start += litresPerM3 * h.Start[i]
			flows[k].sheet += litresPerM3 * h.Flows[i]
		}
	}
	return flows
}

// flows lists each pipe's flow beside the main solver's.
func (h *HardyCross) flows() *Table {
	t := h.Source.newTable(
		text("id", "Pipe"),
		precise("start_lps", "Start", units.Flow),
		precise("final_lps", "Final", units.Flow),
		precise("solver_lps", "Main solver", units.Flow),
		precise("difference_lps", "Difference", units.Flow),
	)
	t.Caption = "Flows, from each pipe's first node to its second"
	for k, f := range h.finalFlows() {
		t.add(h.Source.Design.Pipes[k].ID, f.start, f.sheet, f.solver, f.sheet-f.solver)
	}
	return t
}

// pressures follows the head down from the sources, beside the main solver's pressures.
func (h *HardyCross) pressures() *Table {
	t := h.Source.newTable(
		text("id", "Node"),
		text("from", "From"),
		text("pipe", "By pipe"),
		precise("loss_m", "Loss", units.Head),
		precise("head_m", "Head", units.Head),
		precise("elevation_m", "Level", units.Head),
		precise("pressure_m", "Pressure", units.Pressure),
		precise("solver_pressure_m", "Main solver", units.Pressure),
		precise("difference_m", "Difference", units.Pressure),
	)
	t.Caption = "Residual pressures"
	for _, d := range h.Grade {
		n := h.Nodes[d.Node]
		if d.Pipe < 0 {
			t.addSparse(Item, values{"id": n.ID, "from": "Source", "head_m": d.Head})
			continue
		}
		var solver, difference any
		if head := h.Case.State.HeadM.At(d.Node); head.Set {
			solver, difference = head.Value-n.Elevation, d.Head-head.Value
		}
		t.add(n.ID, h.Nodes[d.From].ID, h.Pipes[d.Pipe].ID, d.Loss, d.Head, n.Elevation, d.Head-n.Elevation,
			solver, difference)
	}
	return t
}
