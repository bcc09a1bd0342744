package schedules

import (
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// overTime names the worst element and hour for each limit that holds through the run.
func overTime(s *Source) *Table {
	t := s.newTable(
		text("check", "Limit"), text("result", "Result"), number("worst", "Worst", ""), number("limit", "Allowed", ""),
		text("unit", "Unit").only(data), text("element", "At"), number("hour_h", "Hour", units.Hours),
	)
	run := &s.Results.Network.Timeline
	for _, w := range distribution.WorstOfRun(s.Design, &s.Results.Network) {
		figure := func(v design.Opt) Cell {
			return with(v, Look{Quantity: w.Quantity, Wording: when(v.Set, s.Units.Format(w.Quantity, v.Value))})
		}
		at := with(w.Element, Look{Link: rowLink(tables.Project.Table(w.Table), w.Key)})
		t.add(w.Name, s.runResult(w), figure(w.Value), figure(w.Limit), s.symbol(w.Quantity), at, hour(w.TimeS))
	}
	t.note(when(run.Envelope != nil, "These are the worst of every step of a run of "+
		s.Units.Format(units.Hours, network.Hours(run.DurationS))+
		", between its report times too. The worst element is the one that comes nearest its own limit."))
	return t
}

func hour(timeS int) Cell {
	return with(design.Some(network.Hours(timeS)), Look{Wording: network.Clock(timeS)})
}

func (s *Source) runResult(w distribution.Worst) Cell {
	counts := map[explain.Severity]int{}
	for i := range s.Results.Findings {
		if f := &s.Results.Findings[i]; f.Rule == w.Rule && f.IsIn(distribution.TimelineCase) {
			counts[f.Severity]++
		}
	}
	findings := Link{Path: "/findings"}
	switch {
	case counts[explain.Error] > 0:
		return with(units.Plural(counts[explain.Error], "error"), Look{Tone: Bad, Link: findings})
	case len(counts) > 0:
		beyond := counts[explain.Warning] + counts[explain.Note]
		return with(units.Plural(beyond, "finding"), Look{Tone: Warning, Link: findings})
	case !w.Limit.Set:
		return with("No limit", Look{})
	}
	return with("Met", Look{Tone: Good})
}
