package schedules

import (
	"cmp"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/network"
)

// releasedTitles are those of the tables that had their names before every series had a table.
var releasedTitles = map[string]string{"pressure_m": "Pressures", "flow_lps": "Flows"}

// byCaseSchedules gives each series of the network a table, with a column for each design case.
func byCaseSchedules() (all []*Schedule) {
	for _, v := range network.Variables {
		title := cmp.Or(releasedTitles[v.Name], v.Label) + " by case"
		all = append(all, &Schedule{
			Name: strings.ReplaceAll(strings.ToLower(title), " ", "_"), Title: title, Topic: Network,
			build: func(s *Source) *Table { return byCase(s, v) },
			// The report has tables of nodes and pipes for each case. With one case, so has the workbook.
			placed: true, inWorkbook: func(s *Source) bool { return len(s.Results.Network.Cases) > 1 },
		})
	}
	return all
}

func byCase(s *Source, v *network.Variable) *Table {
	noun, names := "Node", []string(nil)
	if v.Of == network.Nodes {
		for i := range s.Design.Nodes {
			names = append(names, s.Design.Nodes[i].ID)
		}
	} else {
		noun = "Link"
		for _, l := range s.Design.Links() {
			names = append(names, l.ID)
		}
	}
	t, cases := s.newTable(text("id", noun)), s.Results.Network.Cases
	for _, c := range cases {
		column := number(v.ColumnName()+"_in_"+c.ID, v.Label+" in "+c.ShortName(), v.Quantity)
		if v.Words != nil {
			column.Kind = Text
		}
		t.Columns = append(t.Columns, column)
	}
	// A series that only a run over time has, such as an age, is in no case that balanced.
	lacking := func(c distribution.CaseResult) bool { return c.State.Converged && len(v.Series(c.State)) == 0 }
	if slices.ContainsFunc(cases, lacking) {
		return t
	}
	pumpsFrom, pumpsTo := len(s.Design.Pipes), len(s.Design.Pipes)+len(s.Design.Pumps)
	for i, name := range names {
		if v.NotOfPumps && i >= pumpsFrom && i < pumpsTo {
			continue
		}
		row := []any{name}
		for _, c := range cases {
			row = append(row, seriesValue(v, v.Series(c.State).At(i)))
		}
		t.add(row...)
	}
	return t
}

func seriesValue(v *network.Variable, value design.Opt) any {
	switch {
	case v.Words == nil:
		return value
	case value.Set:
		return v.Words(value.Value)
	}
	return nil
}
