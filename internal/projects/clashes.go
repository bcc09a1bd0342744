package projects

import (
	"strings"

	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// ClashTexts writes what each side holds in a clash. Numbers have their units, and all the digits that were typed.
func ClashTexts(schema *tables.Schema, clash *tables.Clash, u units.System) (mine, theirs string) {
	if clash.Field == "" {
		return disputedRows(schema, clash.Mine, u), disputedRows(schema, clash.Theirs, u)
	}
	var mineParts, theirParts []string
	for _, f := range clash.Fields() {
		c := schema.Table(clash.Table).Column(f.Field)
		mine, theirs = exactText(c, f.Mine, u), exactText(c, f.Theirs, u)
		if mine == theirs {
			mine, theirs = FieldChange{c, f.Mine, f.Theirs}.Texts(u)
		}
		if len(clash.With) == 0 {
			return mine, theirs
		}
		if f.Mine != nil && f.Mine != "" {
			mineParts = append(mineParts, c.Label+" "+mine)
		}
		if f.Theirs != nil && f.Theirs != "" {
			theirParts = append(theirParts, c.Label+" "+theirs)
		}
	}
	return strings.Join(mineParts, ", "), strings.Join(theirParts, ", ")
}

func exactText(c *tables.Column, value any, u units.System) string {
	if _, isNumber := value.(float64); !isNumber {
		return ValueText(c, value, u)
	}
	return strings.TrimSpace(c.Editable(value, u) + " " + u.Unit(c.Quantity).Symbol)
}

// disputedRows writes what one side holds in a clash over whole rows.
func disputedRows(schema *tables.Schema, value any, u units.System) string {
	rows, _ := value.([]tables.DisputedRow)
	var parts []string
	for _, row := range rows {
		t := schema.Table(row.Table)
		var contents []string
		for _, c := range t.Columns {
			if value, stated := row.Fields[c.Name]; stated && c.Name != "id" && c != t.Owner && c != t.Ordinal {
				contents = append(contents, c.Label+" "+exactText(c, value, u))
			}
		}
		title := t.Title(row.ID)
		if contents != nil {
			title += " (" + strings.Join(contents, ", ") + ")"
		}
		parts = append(parts, title)
	}
	if parts == nil {
		return "Not there"
	}
	return strings.Join(parts, "; ")
}
