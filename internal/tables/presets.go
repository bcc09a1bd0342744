package tables

import (
	"fmt"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
)

// presetField is the column of the criteria that names their preset.
const presetField = "preset"

// UsePreset returns the change that gives a project the criteria of a preset in its catalogue.
func UsePreset(preset *design.Criteria) Change {
	return Change{Table: Criteria.Name, Set: map[string]any{presetField: preset.Preset}}
}

// PresetNamed is the name that a change gives the criteria's preset, or empty.
func (c Change) PresetNamed() string {
	if c.Table != Criteria.Name {
		return ""
	}
	return strings.TrimSpace(unboxed[string](c.Set[presetField]))
}

// takePreset gives the criteria every value of the preset that a change names, before the change's own are set.
func (e *editor) takePreset(row Record, change Change) {
	if preset := e.design.Catalogue.Preset(change.PresetNamed()); preset != nil {
		Criteria.copyRow(row, preset)
	}
}

// UnknownPreset says that the criteria's name is that of no preset, or is empty if it is one, or there is no name.
// Any name is kept, since release 1 took it as a label.
func UnknownPreset(d *design.Design) string {
	if name := d.Criteria.Preset; name != "" && d.Catalogue.Preset(name) == nil {
		return fmt.Sprintf("The criteria are the project's own. They are labelled “%s”, but version %d of the "+
			"catalogue has no preset of that name.", name, d.Settings.CatalogueVersion)
	}
	return ""
}

// Departure is a criterion that a project has otherwise than a preset does.
type Departure struct {
	// Column is the criterion, and Preset and Own are its two values.
	Column      *Column
	Preset, Own any
	// Table has the value: the criteria, or else a table whose rows, named in IDs, override them.
	Table *Table
	IDs   []string
}

// Departures lists where a project's criteria differ from a preset.
func Departures(d *design.Design, preset *design.Criteria) (departures []Departure) {
	for _, c := range Criteria.Columns {
		describes := c.Name == presetField || c.Name == "note"
		if !describes && !c.Same(preset, &d.Criteria) {
			departure := Departure{Column: c, Preset: c.get(preset), Own: c.get(&d.Criteria), Table: Criteria}
			departures = append(departures, departure)
		}
	}
	return departures
}

// LocalDepartures lists where zones and nodes override a criterion with a value that is not the preset's. Rows that
// have the same value are listed together.
func LocalDepartures(d *design.Design, preset *design.Criteria) (departures []Departure) {
	names := newDirectory(Project, d)
	for _, t := range []*Table{Zones, Nodes} {
		for _, own := range t.Columns {
			c := Criteria.Column(own.Name)
			if c == nil || c.Kind != Number {
				continue
			}
			places := map[any]int{}
			for i := range t.Len(d) {
				value := own.get(t.At(d, i))
				if value == nil || value == c.get(preset) {
					continue
				}
				at, listed := places[value]
				if !listed {
					at = len(departures)
					places[value] = at
					departures = append(departures, Departure{Column: c, Preset: c.get(preset), Own: value, Table: t})
				}
				departures[at].IDs = append(departures[at].IDs, names.ID(t, t.At(d, i)))
			}
		}
	}
	return departures
}
