package templates

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/a-h/templ"

	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/imports"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// GIS stands in an import's address where a table's name would.
const GIS = "gis"

// Import is the page on which a file is chosen, previewed and saved.
type Import struct {
	Typed
	// Table is nil for a GIS network.
	Table *tables.Table
	// Name and Data, in base 64, are the file's. They are empty until there is one.
	Name, Data string
	// Plan is nil until a file has been read. Digest identifies its changes, and Layout its sheet and headings.
	Plan           *imports.Plan
	Digest, Layout string
	// Revised is true when a save was asked for, but the preview had to be shown again first.
	Revised bool
}

// ImportURL is the address of a table's import, or for nil that of a GIS network.
func (s *Scope) ImportURL(t *tables.Table, query ...string) string {
	if t == nil {
		return s.URL("/import/"+GIS, query...)
	}
	return s.URL("/import/"+t.Name, query...)
}

func (i *Import) title() string {
	if i.Table == nil {
		return "Import a GIS network"
	}
	return "Import " + strings.ToLower(i.Table.Label)
}

func (i *Import) fileInput() (label, accepted string) {
	switch i.Table {
	case nil:
		return "GeoJSON, or zipped shapefiles", ".geojson,.json,.zip"
	case tables.Stations:
		return "CSV or XLSX, or a KML or GPX track with heights", ".csv,.tsv,.txt,.xlsx,.xlsm,.kml,.kmz,.gpx"
	}
	return "CSV or XLSX file", ".csv,.tsv,.txt,.xlsx,.xlsm"
}

// asked gives a control's attributes, marking one that a question is about.
func (i *Import) asked(name, label string) templ.Attributes {
	attributes := templ.Attributes{"id": name, "name": name}
	if label != "" {
		attributes["aria-label"] = label
	}
	if i.faultIn(name) != "" || i.Plan != nil && slices.ContainsFunc(i.Plan.Questions, func(q *fault.Error) bool { return q.Field == name }) {
		attributes["aria-invalid"] = "true"
	}
	return attributes
}

// forScripts is the part of a question that tells how to answer it in a query.
var forScripts = regexp.MustCompile(`, as with (?:decimal=point or decimal=comma|coordinates=metres, feet or degrees|[^=]+=[^\s,]*[^\s,.])`)

func (i *Import) questions() (list []string) {
	for _, q := range i.Plan.Questions {
		list = append(list, forScripts.ReplaceAllString(q.Message, ""))
	}
	return list
}

func (i *Import) ready() bool { return i.Plan != nil && i.Plan.Err() == nil && len(i.Plan.Effects) > 0 }

func namedOptions(first string, names []string) []tables.Option {
	options := []tables.Option{{Label: first}}
	for _, name := range names {
		options = append(options, tables.Option{Value: name, Label: name})
	}
	return options
}

// fieldChoices offers every input for a file's column. The first choice is what was understood.
func fieldChoices(t *tables.Table, c *imports.Column, chosen string) []tables.Option {
	first := "Go by the heading"
	if chosen == "" && c.Field == nil {
		first = "Not read: " + c.Reason
	} else if chosen == "" {
		if first = c.Field.Label; c.Year != 0 {
			first += " in " + units.SI.Number(units.Year, c.Year)
		}
	}
	options := []tables.Option{{Label: first}, {Value: imports.Ignore, Label: "Leave it out"}}
	for _, column := range t.Columns {
		if column != c.Field || chosen != "" {
			options = append(options, tables.Option{Value: column.Name, Label: column.Label})
		}
	}
	return options
}

// unitChoices is nil for a column that has no unit to choose.
func unitChoices(c *imports.Column, chosen string) []tables.Option {
	if c.Field == nil || !c.Field.IsNumeric() && c.Field.Kind != tables.Numbers {
		return nil
	}
	var symbols []string
	for _, unit := range units.Known(c.Field.Quantity) {
		symbols = append(symbols, cmp.Or(unit.Symbol, imports.Ignore))
	}
	switch {
	case c.Unit.Scale == 0 || chosen == "" && c.Assumed && c.Field.Quantity == units.Percent:
		return namedOptions("Choose", symbols)
	case len(symbols) == 1 && chosen == "":
		return nil
	case chosen != "":
		return namedOptions("Go by the heading", symbols)
	case c.Assumed:
		return namedOptions(c.Unit.Symbol+" (assumed)", symbols)
	}
	return namedOptions(cmp.Or(c.Unit.Symbol, "As it stands"), symbols)
}

func sheetChoices(plan *imports.Plan, chosen string) []tables.Option {
	if chosen == "" {
		return namedOptions("Best fit: "+plan.Sheet, plan.Sheets)
	}
	return namedOptions("Best fit", plan.Sheets)
}

func decimalChoices(found units.Mark, chosen string) []tables.Option {
	first := "Detect"
	if chosen == "" && found != units.NoMark {
		first = "Detected: " + string(found)
	}
	return []tables.Option{{Label: first}, {Value: "point", Label: "Point: 1,250.5"}, {Value: "comma", Label: "Comma: 1.250,5"}}
}

func coordinateChoices(i *Import) []tables.Option {
	first := "As the file says"
	if i.Values.Get("coordinates") == "" && i.Plan != nil {
		first = "The file's: " + cmp.Or(string(i.Plan.Coordinates), "not stated")
	}
	return append([]tables.Option{{Label: first}}, tables.MapSettings.Column("coordinates").Options...)
}

// columnAdvice says what a column of a file may hold.
func columnAdvice(t *tables.Table, c *tables.Column) string {
	var advice []string
	if c.NeverBlank || c.Required && (c != t.Ordinal || c.Kind != tables.Integer) {
		advice = append(advice, "Needed for a new row.")
	}
	var values []string
	for _, o := range c.Options {
		values = append(values, o.Value)
	}
	if c.Kind == tables.Flag {
		values = []string{"yes", "no"}
	}
	if values != nil {
		advice = append(advice, "One of "+strings.Join(values, ", ")+".")
	}
	return strings.Join(append(advice, c.Help), " ")
}
