package schedules

import (
	"cmp"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/extension"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// loading is what a design case comes to at the junctions that a source reaches, and in the pipes.
type loading struct {
	// A negative demand is water put in, as by a well. It is kept apart, or it would hide as much that is drawn.
	drawn, inflow   design.Opt
	lowest, highest design.Opt
	lowestAt        any
	fastest         design.Opt
	cutOff          bool
}

func loadingOf(d *design.Design, state *network.State) (l loading) {
	for i := range d.Nodes {
		n, pressure := &d.Nodes[i], state.PressureM.At(i)
		if n.Kind != design.Junction {
			continue
		}
		if !pressure.Set {
			l.cutOff = true
			continue
		}
		if !l.lowest.Set || pressure.Value < l.lowest.Value {
			l.lowest, l.lowestAt = pressure, with(n.ID, Look{Link: rowLink(tables.Nodes, n.Key)})
		}
		l.highest = design.Some(max(l.highest.Or(pressure.Value), pressure.Value))
		l.drawn = design.Some(l.drawn.Value + max(state.DemandLPS[i], 0))
		l.inflow = design.Some(l.inflow.Value + max(-state.DemandLPS[i], 0))
	}
	for k := range d.Pipes {
		if v := state.VelocityMS.At(k); v.Set {
			l.fastest = design.Some(max(l.fastest.Value, v.Value))
		}
	}
	return l
}

func designCases(s *Source) *Table {
	result := &s.Results.Network
	loadings := make([]loading, len(result.Cases))
	for i, c := range result.Cases {
		loadings[i] = loadingOf(s.Design, c.State)
	}
	fed := slices.ContainsFunc(loadings, func(l loading) bool { return l.inflow.Value > 0 })
	timed := slices.ContainsFunc(result.Cases, func(c distribution.CaseResult) bool { return c.Moment != nil })
	t := s.newTable(
		text("id", "Case").only(data),
		prose("label", "Case").inSheetsAs("Loading"),
		text("result", "Result").sinceRelease2(),
		number("hour_h", "Hour", units.Hours).printedIf(timed).sinceRelease2(),
		number("drawn_lps", "Drawn", units.Flow),
		number("inflow_lps", "Inflow at junctions", units.Flow).printedIf(fed).sinceRelease2(),
		number("lowest_pressure_m", "Lowest pressure", units.Pressure),
		text("lowest_node", "At").inSheetsAs("Lowest at").sinceRelease2(),
		number("min_pressure_m", "Least allowed", units.Pressure).inSheetsAs("Limit"),
		number("highest_pressure_m", "Highest pressure", units.Pressure),
		number("highest_velocity_ms", "Highest velocity", units.Velocity).sinceRelease2(),
		number("iterations", "Iterations", units.Count),
		number("head_error_m", "Head error", units.Head).rounded(Residual).inSheetsAs("Worst head error"),
		number("flow_error_lps", "Flow error", units.Flow).rounded(Residual).inSheetsAs("Worst flow error"),
		text("note", "Note").only(Sheets),
		flag("governs", "Governs").only(API),
	)
	for i := range result.Cases {
		c, l := &result.Cases[i], loadings[i]
		governs := c.ID == result.Governing
		note := cmp.Or(when(!c.State.Converged, notBalanced), when(governs, "Governs"))
		t.add(c.ID, s.caseName(c), s.caseResult(c, l), hour(c.State.TimeS), l.drawn, l.inflow, l.lowest, l.lowestAt,
			c.MinPressureM, l.highest, l.fastest, c.State.Iterations, c.State.HeadResidualM, c.State.FlowResidualLPS,
			note, governs)
	}
	t.note(when(fed, "A junction with a negative demand puts water in. That is counted as inflow, and not taken "+
		"from what the others draw."))
	return t
}

const notBalanced = "Not balanced"

func (s *Source) caseName(c *distribution.CaseResult) Cell {
	result := &s.Results.Network
	marks := badges(Badge{Text: when(len(result.Cases) > 1 && c.ID == result.Governing, "governs")})
	if added := design.Find(s.Design.Cases, func(row *design.Case) bool { return row.ID == c.ID }); added != nil {
		marks = append(marks, Badge{Text: "terms", Link: rowLink(tables.Cases, added.Key)})
	}
	return with(c.Label, Look{Link: Link{Path: "/network", Case: c.ID}, Badges: marks})
}

// caseResult counts errors whether or not they are waived. It looks for junctions that are cut off itself,
// since only the first case that has them has the finding.
func (s *Source) caseResult(c *distribution.CaseResult, l loading) Cell {
	errors := 0
	for i := range s.Results.Findings {
		f := &s.Results.Findings[i]
		if f.IsIn(c.ID) && f.Severity == explain.Error && f.Table != tables.Routes.Name {
			errors++
		}
	}
	switch {
	case !c.State.Converged:
		return with(notBalanced, Look{Tone: Bad})
	case errors > 0:
		words := units.Plural(errors, "error") + when(l.cutOff, ", partly cut off")
		return with(words, Look{Tone: Bad, Link: Link{Path: "/findings"}})
	case l.cutOff:
		return with("Partly cut off", Look{Tone: Warning})
	case slices.ContainsFunc(s.Results.Inherited, func(f explain.Finding) bool {
		return f.Severity == explain.Error && extension.StandsFor(&f, c.ID)
	}):
		return with("Met, but for old failures", Look{Tone: Warning, Link: Link{Path: "/findings"}})
	}
	return with("Met", Look{Tone: Good})
}
