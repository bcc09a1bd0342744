package sheet

import (
	"bufio"
	"encoding/csv"
	"io"
	"math"
	"strconv"
	"strings"
	"time"
)

// The media types of the two formats.
const (
	CSVType  = "text/csv; charset=utf-8"
	XLSXType = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
)

// Table is a sheet to be written: one row of headings, and the rows below it.
type Table struct {
	Name    string
	Columns []Column
	// Rows hold nil, string, float64, int, time.Time, Formula or Formatted. The first is row 2 of the sheet.
	Rows [][]any
	// Bold marks places in Rows, such as those of totals.
	Bold map[int]bool
}

// Column is a heading, and how the cells below it look.
type Column struct {
	Heading string
	// Format is a spreadsheet's number format: Text, one from Decimals, or empty for every digit.
	Format string
	// Tinted marks a column that is calculated.
	Tinted bool
}

// Text is the format of names. What is typed in such a column stays text, so 007 keeps its zeros.
const Text = "@"

// Decimals is the format of a number with grouped thousands and so many decimal places.
func Decimals(places int) string {
	return strings.TrimSuffix("#,##0."+strings.Repeat("0", places), ".")
}

// Formula is a live cell, such as "SUM(C2:C9)", with the value that it has until it is recalculated.
type Formula struct {
	Text  string
	Value float64
}

// Formatted is a number with a format other than its column's.
type Formatted struct {
	Value  float64
	Format string
}

// number writes the fifteen figures that a spreadsheet keeps. It is empty for what is not finite.
func number(v float64) string {
	switch size := math.Abs(v); {
	case math.IsNaN(v) || math.IsInf(v, 0):
		return ""
	case v == 0:
		return "0"
	case size < 1e-4 && size >= 1e-12:
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 15, 64), 64) // it reads what it wrote
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', 15, 64)
}

// looksLikeFormula reports whether text, after any apostrophes, starts as a formula may.
func looksLikeFormula(text string) bool {
	return strings.IndexAny(strings.TrimLeft(text, "' "), "=+-@\t\r\n") == 0
}

// guard puts an apostrophe before text that a spreadsheet would take for a formula.
func guard(text string) string {
	if looksLikeFormula(text) {
		return "'" + text
	}
	return text
}

// Unguard takes off the apostrophe by which a written table keeps text from becoming a formula.
func Unguard(text string) string {
	if looksLikeFormula(text) {
		return strings.TrimPrefix(text, "'")
	}
	return text
}

func plainText(value any) string {
	switch v := value.(type) {
	case string:
		return guard(v)
	case float64:
		return number(v)
	case int:
		return strconv.Itoa(v)
	case Formula:
		return number(v.Value)
	case Formatted:
		return number(v.Value)
	case time.Time:
		return v.UTC().Format(time.DateTime)
	}
	return ""
}

// WriteCSV writes a table with commas, decimal points, and the byte-order mark by which spreadsheets know UTF-8.
func WriteCSV(out io.Writer, t *Table) error {
	buffered := bufio.NewWriter(out)
	_, _ = buffered.WriteString("\ufeff") // an error stays with the buffer, and shows at the end
	lines, cells := csv.NewWriter(buffered), make([]string, len(t.Columns))
	lines.UseCRLF = true
	for i, c := range t.Columns {
		cells[i] = guard(c.Heading)
	}
	_ = lines.Write(cells)
	for _, row := range t.Rows {
		clear(cells)
		for i, value := range row {
			cells[i] = plainText(value)
		}
		_ = lines.Write(cells)
	}
	if lines.Flush(); lines.Error() != nil {
		return lines.Error()
	}
	return buffered.Flush()
}
