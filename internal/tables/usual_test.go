package tables_test

import (
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/tables"
)

func TestEveryNumericColumnHasAUsualRangeOrAReasonForNone(t *testing.T) {
	for _, table := range tables.Project.Tables {
		for _, c := range table.Columns {
			if (c.IsNumeric() || c.Kind == tables.Numbers) && c.HasRange() == (c.Unranged != "") {
				t.Errorf("%s.%s needs either usually(range) or unranged(reason)", table.Name, c.Name)
			}
		}
	}
}

func TestEveryDefaultIsUsual(t *testing.T) {
	for _, table := range tables.Project.Tables {
		d := &design.Design{}
		row := table.Append(d, 1)
		for _, c := range table.Columns {
			value, isNumber := c.Default.(float64)
			if usual, ok := c.Usual(d, row); isNumber && ok && !usual.Holds(value) {
				t.Errorf("%s.%s starts at %g, outside %+v", table.Name, c.Name, value, usual)
			}
		}
	}
}
