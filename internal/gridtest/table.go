// Package gridtest is a plain model of what a spreadsheet's user expects of a table's list. It shares no code with
// the product. Its test plays seeded actions on both, in a real browser, and compares them.
package gridtest

import (
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Column is an input that the list shows.
type Column struct {
	Field, Label string
	// PerUSUnit is a US unit in SI, and is zero for text.
	PerUSUnit float64
	// Options are the labels of a choice, which is stored in lower case.
	Options []string
	// Listed says that the editor offers a list, and so keeps Up and Down for itself.
	Listed bool
	// Required cells cannot be emptied. Any other becomes its Default.
	Required bool
	Default  string
}

// Table is the inputs of a list, which stand before its calculated columns.
type Table struct {
	Name    string
	Columns []Column
	// Faults names the fields of a row that break a rule between values.
	Faults func(Row) []string
}

// Row holds a row's inputs by field: a number in SI, or else text. An empty value is "".
type Row map[string]any

// The names that a cell can refer to.
var (
	Zones = []string{"East", "West"}
	Ends  = []string{"N1", "N2", "N3", "N4", "N5"}
	Sizes = []string{"PE100 90 PN10", "PE100 110 PN10", "PE100 160 PN10", "DI 200 K9"}
)

const metresPerFoot, lpsPerGPM, mmPerInch = 0.3048, 3.785411784 / 60, 25.4

// Nodes is the list of nodes.
var Nodes = &Table{
	Name: "nodes",
	Columns: []Column{
		{Field: "id", Label: "Name", Required: true},
		{Field: "kind", Label: "Kind", Options: []string{"Junction", "Reservoir"}, Listed: true, Default: "Junction"},
		{Field: "elevation_m", Label: "Elevation", PerUSUnit: metresPerFoot, Required: true},
		{Field: "demand_lps", Label: "Typed demand", PerUSUnit: lpsPerGPM, Default: "0"},
		{Field: "zone", Label: "Zone", Listed: true},
	},
	Faults: func(r Row) []string {
		return broken(map[string]bool{
			"elevation_m": !within(r["elevation_m"], -1e7, 1e7),
			"demand_lps":  r["kind"] != "junction" && r["demand_lps"] != 0.0,
			"zone":        r["zone"] != "" && !among(Zones, r["zone"]),
		})
	},
}

var sizings = []string{"Auto", "Chosen", "Existing"}

// Pipes is the list of pipes.
var Pipes = &Table{
	Name: "pipes",
	Columns: []Column{
		{Field: "id", Label: "Name", Required: true},
		{Field: "from", Label: "From", Listed: true, Required: true},
		{Field: "to", Label: "To", Listed: true, Required: true},
		{Field: "length_m", Label: "Length", PerUSUnit: metresPerFoot, Required: true},
		{Field: "sizing", Label: "Sizing", Options: sizings, Listed: true, Default: "Auto"},
		{Field: "size", Label: "Catalogue size", Listed: true},
		{Field: "diameter_mm", Label: "Bore", PerUSUnit: mmPerInch},
	},
	Faults: func(r Row) []string {
		return broken(map[string]bool{
			"from":        !among(Ends, r["from"]),
			"to":          !among(Ends, r["to"]) || r["to"] == r["from"],
			"length_m":    !within(r["length_m"], 1e-9, 1e7),
			"sizing":      r["sizing"] != "auto" && r["size"] == "" && r["diameter_mm"] == "",
			"diameter_mm": r["diameter_mm"] != "" && !within(r["diameter_mm"], 1e-9, 1e9),
		})
	},
}

func broken(rules map[string]bool) []string {
	maps.DeleteFunc(rules, func(_ string, isBroken bool) bool { return !isBroken })
	return slices.Sorted(maps.Keys(rules))
}

func text(value any) string {
	s, _ := value.(string)
	return s
}

func among(names []string, value any) bool { return slices.Contains(names, text(value)) }

func within(value any, least, most float64) bool {
	v, isNumber := value.(float64)
	return isNumber && least <= v && v <= most
}

// Same reports whether two values are equal, but for the last bits of a conversion.
func Same(a, b any) bool {
	x, aIsNumber := a.(float64)
	y, bIsNumber := b.(float64)
	if aIsNumber && bIsNumber {
		return math.Abs(x-y) <= 1e-13*math.Abs(x)
	}
	return a == b
}

var decimal = regexp.MustCompile(`^-?(\d+\.?\d*|\.\d+)$`)

// Parse reads a cell's text in the unit of its heading.
func (c Column) Parse(typed string, us bool) (value any, ok bool) {
	typed = strings.TrimSpace(typed)
	switch {
	case c.Options != nil:
		return strings.ToLower(typed), slices.Contains(c.Options, typed)
	case c.PerUSUnit == 0 || typed == "":
		return typed, true
	}
	v, _ := strconv.ParseFloat(typed, 64) // the pattern decides
	if us {
		v *= c.PerUSUnit
	}
	return v, decimal.MatchString(typed)
}

// Text writes a value in full: to 12 figures, or to 8 if it is converted.
func (c Column) Text(value any, us bool) string {
	v, isNumber := value.(float64)
	if !isNumber {
		for _, label := range c.Options {
			if strings.ToLower(label) == value {
				return label
			}
		}
		return text(value)
	}
	figures := 12
	if us {
		v, figures = v/c.PerUSUnit, 8
	}
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', figures, 64), 64) // it was just written
	return strconv.FormatFloat(v, 'f', -1, 64)
}

// With returns the row with some values set. Auto clears a pipe's size and bore. Otherwise a size replaces a bore,
// a bore replaces a size, and either makes an auto pipe chosen.
func (r Row) With(set Row) Row {
	next := maps.Clone(r)
	maps.Copy(next, set)
	given := func(field string) bool { return set[field] != nil && set[field] != "" }
	switch {
	case set["sizing"] == "auto":
		next["size"], next["diameter_mm"] = "", ""
		return next
	case given("size"):
		next["diameter_mm"] = ""
	case given("diameter_mm"):
		next["size"] = ""
	default:
		return next
	}
	if next["sizing"] == "auto" {
		next["sizing"] = "chosen"
	}
	return next
}

// Name is the name that the engineer sees.
func (r Row) Name() string { return text(r["id"]) }
