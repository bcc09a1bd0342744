package imports

import (
	"bytes"
	"encoding/csv"
	"errors"
	"slices"

	"github.com/xuri/excelize/v2"

	"gradeline/internal/formats/sheet"
	"gradeline/internal/tables"
	"gradeline/internal/units"
)

// samples are the rows of a small town, as CSV in stored units. Those of nodes, pipes and demands fit together.
var samples = map[string]string{
	"zones":    "id,lpcd\nOld Town,135\nHillside,120",
	"censuses": "zone,year,population\nOld Town,1991,6200\nOld Town,2001,7350\nOld Town,2011,8480\nOld Town,2021,9790",
	"stations": "chainage_m,ground_m\n0,98.5\n250,101.2\n600,108.4\n900,106.9\n1250,121.3\n1600,134",
	"nodes": "id,kind,elevation_m,demand_lps,x,y\nR1,reservoir,135,0,0,300\nJ1,junction,104.5,2.5,200,300\nJ2,junction,102.8,3.2,500,300\n" +
		"J3,junction,103.6,1.8,200,0\nJ4,junction,101.2,4.1,500,0",
	"pipes":       "id,from,to,length_m\nP1,R1,J1,200\nP2,J1,J2,300\nP3,J1,J3,300\nP4,J2,J4,300\nP5,J3,J4,300",
	"demands":     "node,demand_lps,category\nJ2,0.6,School\nJ4,1.4,Market",
	"pump_points": "pump,flow_lps,head_m,efficiency_percent\nSample pump,0,52,0\nSample pump,10,49,58\nSample pump,20,42,74\nSample pump,30,30,66",
}

// HasSample reports whether there are sample rows for a table.
func HasSample(t *tables.Table) bool { return samples[t.Name] != "" }

// Template is a table's headings in the units u. With sample, it has that table's sample rows and only their columns.
func Template(t *tables.Table, u units.System, sample bool) [][]any {
	columns := slices.DeleteFunc(slices.Clone(t.Columns), func(c *tables.Column) bool { return c.Kind == tables.Numbers && c.Minor })
	var lines [][]string
	if sample && HasSample(t) {
		lines, _ = csv.NewReader(bytes.NewBufferString(samples[t.Name])).ReadAll() // a test imports every sample
		columns = nil
		for _, name := range lines[0] {
			columns = append(columns, t.Column(name))
		}
		lines = lines[1:]
	}
	rows := make([][]any, 1+len(lines))
	for i, c := range columns {
		rows[0] = append(rows[0], u.Heading(c.Label, c.Quantity))
		for j, line := range lines {
			var value any = line[i]
			if v, err := units.ParseNumber(line[i]); err == nil && c.IsNumeric() {
				value, _ = units.ParseNumber(units.Significant(u.Show(c.Quantity, v), 5))
			}
			rows[j+1] = append(rows[j+1], value)
		}
	}
	return rows
}

// CSV writes a template with the byte-order mark by which spreadsheets know UTF-8.
func CSV(rows [][]any) ([]byte, error) {
	out := bytes.NewBufferString("\ufeff")
	lines := make([][]string, len(rows))
	for i, row := range rows {
		for _, value := range row {
			text, _ := value.(string)
			if v, isNumber := value.(float64); isNumber {
				text = units.Significant(v, 12)
			}
			lines[i] = append(lines[i], text)
		}
	}
	err := csv.NewWriter(out).WriteAll(lines)
	return out.Bytes(), err
}

// XLSX writes a template as a workbook. Columns of names have the Text format, so that 007 keeps its zeros.
func XLSX(t *tables.Table, rows [][]any) ([]byte, error) {
	const textFormat, margin, narrowest = 49, 3, 12
	book, m := excelize.NewFile(), newMatcher(t)
	name := book.GetSheetName(0)
	asText, err := book.NewStyle(&excelize.Style{NumFmt: textFormat})
	steps := []error{err}
	for i, cell := range rows[0] {
		heading, _ := cell.(string)
		if found := m.meanings(heading); len(found) > 0 && !found[0].field.IsNumeric() {
			steps = append(steps, book.SetColStyle(name, sheet.Letter(i), asText))
		}
		steps = append(steps, book.SetColWidth(name, sheet.Letter(i), sheet.Letter(i), float64(max(len(heading)+margin, narrowest))))
	}
	for i := range rows {
		steps = append(steps, book.SetSheetRow(name, "A"+itoa(i+1), &rows[i]))
	}
	bold, err := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	var out bytes.Buffer
	steps = append(steps, err, book.SetRowStyle(name, 1, 1, bold),
		book.SetPanes(name, &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}),
		book.SetSheetName(name, t.Name), book.Write(&out), book.Close())
	return out.Bytes(), errors.Join(steps...)
}
