package schedules

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// PresetStatement says what the criteria follow. Whoever shows it shows the table of departures below it.
func (s *Source) PresetStatement() string {
	d := s.Design
	if unknown := tables.UnknownPreset(d); unknown != "" {
		return unknown
	}
	if d.Criteria.Preset == "" {
		return "The criteria are the project's own, and follow no preset."
	}
	preset := fmt.Sprintf("the preset “%s”, in version %d of the catalogue",
		d.Criteria.Preset, d.Settings.CatalogueVersion)
	if n := len(s.departures()); n > 0 {
		return fmt.Sprintf("The criteria started from %s, and depart from it in %s.", preset, units.Plural(n, "value"))
	}
	return fmt.Sprintf("The criteria are those of %s, with no departure.", preset)
}

func (s *Source) departures() []tables.Departure {
	preset := s.Design.Catalogue.Preset(s.Design.Criteria.Preset)
	if preset == nil {
		return nil
	}
	return append(tables.Departures(s.Design, preset), tables.LocalDepartures(s.Design, preset)...)
}

func presetDepartures(s *Source) *Table { return s.departureTable(s.departures()) }

// PresetChanges is what taking a preset would change in the criteria.
func (s *Source) PresetChanges(preset *design.Criteria) *Table {
	return s.departureTable(tables.Departures(s.Design, preset))
}

func (s *Source) departureTable(departures []tables.Departure) *Table {
	t := s.newTable(
		prose("criterion", "Criterion"),
		text("field", "Field").only(API),
		text("where", "Where").only(data),
		number("project_value", "This project", units.Plain),
		number("preset_value", "The preset", units.Plain),
		text("unit", "Unit").only(data),
		text("project_choice", "This project's choice").only(data),
		text("preset_choice", "The preset's choice").only(data),
	)
	for _, d := range departures {
		rows := when(d.IDs != nil, d.Table.Label+": "+explain.List(d.IDs))
		name, where := with(d.Column.Label, Look{Detail: rows}), cmp.Or(rows, "The whole project")
		ownChoice, _ := d.Own.(string)
		presetChoice, _ := d.Preset.(string)
		t.add(name, d.Column.Name, where, s.criterion(d.Column, d.Own), s.criterion(d.Column, d.Preset),
			s.symbol(d.Column.Quantity), ownChoice, presetChoice)
	}
	return t
}

// criterion is a cell for a value of any kind. It is printed in full, since rounding could hide a departure.
func (s *Source) criterion(c *tables.Column, value any) Cell {
	switch v := value.(type) {
	case nil:
		return with(nil, Look{Wording: "not set"})
	case float64:
		wording := units.Significant(s.Units.Show(c.Quantity, v), 6) + " " + s.Units.Unit(c.Quantity).Symbol
		return with(v, Look{Quantity: c.Quantity, Wording: strings.TrimSpace(wording)})
	}
	return with(nil, Look{Wording: c.Display(value, s.Units)})
}
