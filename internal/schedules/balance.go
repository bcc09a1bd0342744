package schedules

import (
	"github.com/gradeline-water/gradeline/internal/calc/balance"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// placeKinds have the word that goes before a place's name, and the table of which it is a row.
var placeKinds = map[balance.Kind]struct {
	noun  string
	table *tables.Table
}{
	balance.Zone:          {"zone", tables.Zones},
	balance.Offtake:       {"off-take", tables.Offtakes},
	balance.Reservoir:     {"reservoir", tables.ServiceReservoirs},
	balance.Route:         {"route", tables.Routes},
	balance.NetworkSource: {"network source", tables.Nodes},
}

func placeCell(p balance.Place) Cell {
	kind := placeKinds[p.Kind]
	look := Look{Qualifier: kind.noun, Badges: badges(Badge{Text: when(p.IsBoundary(), "boundary")})}
	if p.Key != 0 {
		look.Link = rowLink(kind.table, p.Key)
	}
	if p.Kind == balance.Missing {
		look.Tone = Bad
	}
	return with(p.Name, look)
}

func waterBalance(s *Source) *Table {
	in := func(name, day string, stage balance.Stage) Column {
		year := s.Units.Number(units.Year, stage.Year(s.Design))
		return number(name, day+" in "+year, units.Volume)
	}
	t := s.newTable(
		prose("from", "From"),
		text("from_kind", "Kind of source").only(data),
		prose("to", "To"),
		text("to_kind", "Kind of destination").only(data),
		number("start_h", "Starts at", units.Hours),
		number("running_h", "Runs for", units.Hours),
		in("commissioning_max_day_m3", "Maximum day", balance.Commissioning),
		in("pump_year_max_day_m3", "Maximum day", balance.PumpYear),
		in("design_year_max_day_m3", "Maximum day", balance.MainsYear),
		in("commissioning_average_m3", "Average day", balance.Commissioning).only(data),
		in("pump_year_average_m3", "Average day", balance.PumpYear).only(data),
		in("design_year_average_m3", "Average day", balance.MainsYear),
		flag("raw_water", "Raw water"),
		flag("boundary", "At a boundary"),
		prose("note", "Note"),
	)
	for _, l := range s.Results.Balance {
		var start, hours any
		if l.Period.Hours > 0 {
			start, hours = l.Period.FromH, l.Period.Hours
		}
		cells := []any{placeCell(l.From), string(l.From.Kind), placeCell(l.To), string(l.To.Kind), start, hours}
		for _, day := range l.Demand {
			cells = append(cells, design.Opt{Value: day.MaxDay, Set: !l.Unknown && !l.AverageOnly})
		}
		for _, day := range l.Demand {
			cells = append(cells, design.Opt{Value: day.Average, Set: !l.Unknown})
		}
		note := joined(". ", when(l.Raw, "Raw water"), l.Note)
		t.add(append(cells, l.Raw, l.From.IsBoundary() || l.To.IsBoundary(), note)...)
	}
	t.note("Nothing beyond a boundary is checked. " +
		"Water with no hours is drawn through the day, as its consumers take it.")
	return t
}
