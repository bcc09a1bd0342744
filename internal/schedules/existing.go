package schedules

import (
	"cmp"
	"fmt"

	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/extension"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// existingSchedules have rows only where a project names an existing system.
func existingSchedules() []*Schedule {
	return []*Schedule{
		{Name: "existing_failures", Title: "Failures there already", Topic: Checks, build: inherited, placed: true},
		{Name: "effect_by_case", Title: "Effect by case", Topic: Network, build: effectByCase, placed: true},
		{Name: "existing_customers", Title: "Effect on existing customers", Topic: Network, build: effects, placed: true},
	}
}

func inherited(s *Source) *Table { return s.Findings(s.Results.Inherited) }

// ComparedCase names a case in which the design is compared with the existing system.
func (s *Source) ComparedCase(id string) string {
	if id == distribution.TimelineCase {
		return "Worst hour of the run"
	}
	return s.Results.Network.Case(id).Label
}

func effects(s *Source) *Table { return s.Effects(s.Results.Before.CaseIDs()...) }

// Effects is the table of the existing junctions in some cases, the greatest loss of pressure first.
func (s *Source) Effects(caseIDs ...string) *Table {
	t := s.newTable(
		text("node", "Node"),
		text("case", "Case").printedIf(len(caseIDs) > 1),
		number("before_m", "Before", units.Pressure),
		number("after_m", "After", units.Pressure),
		number("change_m", "Change", units.Pressure).rounded(OneMore),
		number("time_s", "Time of the least", units.Seconds).only(data),
		text("result", "Result"),
	)
	standings := extension.Standings(s.Results.Findings, s.Results.Inherited)
	names := map[string]*Look{}
	for _, id := range caseIDs {
		names[id] = &Look{Wording: s.ComparedCase(id)}
	}
	for _, e := range s.Results.Before.Effects(s.Design, &s.Results.Network, caseIDs...) {
		after := Cell{Value: e.AfterM}
		if e.TimeS.Set {
			after = with(e.AfterM, Look{Detail: "at " + network.Clock(int(e.TimeS.Value))})
		}
		t.add(s.nodeName(e.Node), Cell{e.Case, names[e.Case]}, e.BeforeM, after, e.ChangeM(), e.TimeS,
			standingCell(standings.Of(s.Design, &e)))
	}
	t.note(s.likeForLike())
	return t
}

func (s *Source) nodeName(node int) Cell {
	n := &s.Design.Nodes[node]
	return with(n.ID, Look{Link: rowLink(tables.Nodes, n.Key)})
}

var standingLooks = map[extension.Standing]*Look{
	extension.Meets:      {Wording: "Meets its limit"},
	extension.Inherits:   {Wording: "Short already", Tone: Warning},
	extension.Worsened:   {Wording: "Short, and made worse", Tone: Bad},
	extension.NewlyShort: {Wording: "Made short", Tone: Bad},
	extension.LosesWater: {Wording: "Loses its pressure", Tone: Bad},
	extension.NoPressure: {Wording: "No pressure to compare"},
}

func standingCell(s extension.Standing) Cell { return Cell{string(s), standingLooks[s]} }

func (s *Source) likeForLike() string {
	if s.Results.Before == nil {
		return ""
	}
	settings := &s.Design.Settings
	return fmt.Sprintf("Before is revision %d, loaded as the design is in each case and held to the same criteria. "+
		"A pressure that fails there may get worse by %s.",
		settings.ExistingRevision, s.Units.Format(units.Pressure, settings.ExistingMarginM))
}

// effectByCase has a row for each case.
func effectByCase(s *Source) *Table {
	t := s.newTable(
		text("id", "Case").only(data),
		prose("label", "Case").inSheetsAs("Loading"),
		number("greatest_loss_m", "Greatest loss", units.Pressure),
		text("node", "At"),
		number("beyond_margin", "Nodes that lose more than the margin", units.Count),
		number("short_already", "Short already", units.Count),
		number("made_worse", "Made worse", units.Count),
		number("made_short", "Made short", units.Count),
	)
	standings := extension.Standings(s.Results.Findings, s.Results.Inherited)
	for _, id := range s.Results.Before.CaseIDs() {
		var loss, at any
		beyond, counts := 0, map[extension.Standing]int{}
		for _, e := range s.Results.Before.Effects(s.Design, &s.Results.Network, id) {
			counts[standings.Of(s.Design, &e)]++
			change := e.ChangeM()
			if e.Lost() || change.Set && -change.Value > s.Design.Settings.ExistingMarginM {
				beyond++
			}
			if change.Set && change.Value < 0 {
				loss, at = cmp.Or(loss, any(-change.Value)), cmp.Or(at, any(s.nodeName(e.Node)))
			}
		}
		link := Link{Path: "/existing", Case: when(id != distribution.TimelineCase, id)}
		t.add(id, with(s.ComparedCase(id), Look{Link: link}), loss, at, beyond, counts[extension.Inherits], counts[extension.Worsened],
			counts[extension.NewlyShort]+counts[extension.LosesWater])
	}
	return t
}
