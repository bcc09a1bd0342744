package doubts

import (
	"fmt"
	"strings"

	"github.com/gradeline-water/gradeline/internal/tables"
)

// checkRanges holds every numeric field to its column's usual range.
func (c *checker) checkRanges() {
	for _, t := range tables.Project.Tables {
		for _, column := range t.Columns {
			if column.HasRange() {
				c.checkColumn(t, column)
			}
		}
	}
}

func (c *checker) checkColumn(t *tables.Table, column *tables.Column) {
	rule := rangeRule(t, column)
	for i := range t.Len(c.design) {
		row := t.At(c.design, i)
		var values []float64
		switch value := column.Get(row).(type) {
		case float64:
			values = []float64{value}
		case []float64:
			values = value
		default:
			continue
		}
		usual, applies := column.Usual(c.design, row)
		for _, value := range values {
			if applies && !usual.Holds(value) {
				c.add(c.outOfRange(Doubt{Rule: rule, Table: t, Row: row, Column: column, Value: value}, usual))
			}
		}
	}
}

func (c *checker) outOfRange(doubt Doubt, usual tables.Range) Doubt {
	column, value := doubt.Column, doubt.Value
	slip := slipOf(c.units, column.Quantity, value, usual)
	doubt.Limit, doubt.Likely = usual.Nearest(value), slip.likely
	doubt.says = func() string {
		return fmt.Sprintf("%s, outside the usual %s. %s",
			c.field(column, value), c.span(column.Quantity, usual.Least, usual.Most),
			advice(column.Quantity, value, usual, checkDigits))
	}
	return doubt
}

func rangeRule(t *tables.Table, column *tables.Column) string {
	if column.Name == "lpcd" {
		return "implausible-rate" // its name in release 1
	}
	return ruleOf("implausible", t, column)
}

// ruleOf gives each column a rule of its own, so that two doubts about one row are waived apart.
func ruleOf(check string, t *tables.Table, column *tables.Column) string {
	return strings.ReplaceAll(check+"-"+t.Name+"-"+column.Name, "_", "-")
}
