package imports

import (
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Ignore stands in Options.Fields for a column that is not to be read.
const Ignore = "-"

// UsualToleranceM is how far apart two ends may be and still join, unless an option says otherwise.
const UsualToleranceM = 0.5

const greatestToleranceM = 100

// Options correct how a file is understood. The zero value detects everything.
type Options struct {
	Encoding string
	// Sheet names a workbook's sheet, or a file's track.
	Sheet     string
	HeaderRow int
	Decimal   units.Mark
	// Owner is the row, such as a route, that the file's rows belong to where it does not say.
	Owner string
	// Replace deletes the rows that the file lacks; in an owned table, only those of its owners.
	Replace bool
	// ClearBlanks lets an empty cell empty a stored value.
	ClearBlanks bool
	// RefuseEmptyLevels refuses an empty cell that would put a NeverBlank column at its default. It is otherwise
	// taken with a note, as scripts written for release 1 expect.
	RefuseEmptyLevels bool
	// Reverse measures a track from its last point.
	Reverse bool
	// Fields and Units are by a column's Key.
	Fields, Units map[string]string
	Coordinates   design.Coordinates
	// ToleranceM is how far apart two ends may be and still join.
	ToleranceM design.Opt
	// Answers settle a change of currency that the file makes. They are fields of a change.
	Answers map[string]any
}

// ParseOptions reads options from a form or a query. The tolerance is in the units u.
func ParseOptions(values url.Values, u units.System) (Options, error) {
	get := func(name string) string { return strings.TrimSpace(values.Get(name)) }
	o := Options{
		Encoding: get("encoding"), Sheet: values.Get("sheet"), Decimal: units.Mark(get("decimal")), Owner: get("owner"),
		Replace: get("replace") == "yes", ClearBlanks: get("blanks") == "clear", Reverse: get("reverse") == "yes",
		Fields: map[string]string{}, Units: map[string]string{}, Coordinates: design.Coordinates(get("coordinates")),
	}
	for _, allowed := range [][]string{
		{"decimal", "point", "comma"}, {"replace", "yes", "no"}, {"blanks", "keep", "clear"}, {"reverse", "yes", "no"}, {"coordinates", "metres", "feet", "degrees"},
	} {
		if name := allowed[0]; get(name) != "" && !slices.Contains(allowed[1:], get(name)) {
			return o, fault.InField(name, "%s must be %s, not %q.", name, strings.Join(allowed[1:], " or "), get(name))
		}
	}
	for name := range values {
		if key, ok := strings.CutPrefix(name, "column."); ok && get(name) != "" {
			o.Fields[key] = get(name)
		} else if key, ok := strings.CutPrefix(name, "unit."); ok && get(name) != "" {
			o.Units[key] = get(name)
		}
	}
	if text := get("header"); text != "" {
		var err error
		if o.HeaderRow, err = strconv.Atoi(text); err != nil || o.HeaderRow < 1 {
			return o, fault.InField("header", "The row of headings must be a row's number, not %q.", text)
		}
	}
	if text := get("tolerance"); text != "" {
		v, err := units.NoMark.ParseMeasure(text, units.Length, u.Unit(units.Length))
		if o.ToleranceM = design.Some(v); err != nil || v < 0 || v > greatestToleranceM {
			return o, fault.InField("tolerance", "The tolerance must be a distance from 0 to %s, not %q.", u.Format(units.Length, greatestToleranceM), text)
		}
	}
	var err error
	o.Answers, err = parseAnswers(values)
	return o, err
}

func parseAnswers(values url.Values) (map[string]any, error) {
	answers := map[string]any{}
	for _, c := range tables.CurrencyAnswers {
		text := strings.TrimSpace(values.Get(c.Name))
		if text == "" {
			continue
		}
		value, err := c.Parse(text, units.SI)
		if err != nil {
			return nil, fault.InField(c.Name, "%s: %v.", c.Label, err)
		}
		answers[c.Name] = value
	}
	return answers, nil
}
