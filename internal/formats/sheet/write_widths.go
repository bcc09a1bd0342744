package sheet

import (
	"slices"
	"strings"
	"time"
	"unicode/utf8"
)

// The widths of a column, in characters.
const narrowest, widest, margin = 7, 70, 4

func (t *Table) holdsNumbers(column int) bool {
	return t.Columns[column].Format != Text && slices.ContainsFunc(t.Rows, func(row []any) bool {
		if column >= len(row) {
			return false
		}
		_, isText := row[column].(string)
		return row[column] != nil && !isText
	})
}

// width fits a column, in characters, to its cells, and to its heading on up to three lines. Prose that is wider wraps.
func (t *Table) width(column int) (width int, wraps bool) {
	const longestWrapped, mostShownDigits = 700, 11
	c, longest := t.Columns[column], 0
	_, places, _ := strings.Cut(c.Format, ".")
	for _, row := range t.Rows {
		if column >= len(row) || row[column] == nil {
			continue
		}
		text := plainText(row[column])
		size := utf8.RuneCountInString(text)
		switch row[column].(type) {
		case string, time.Time, Formatted:
		default:
			whole, _, _ := strings.Cut(text, ".")
			if size = max(min(size, mostShownDigits), len(whole)); c.Format != "" {
				size = len(whole)*4/3 + 1 + len(places)
			}
		}
		longest = max(longest, size)
	}
	width = min(max(longest, narrowest), widest)
	for word := range strings.FieldsSeq(c.Heading) {
		width = max(width, min(utf8.RuneCountInString(word), widest))
	}
	for width < widest && linesOf(c.Heading, width) > 3 {
		width++
	}
	return width + margin, longest > widest && longest < longestWrapped
}

// linesOf counts the lines that text wraps to.
func linesOf(text string, width int) int {
	lines, used := 1, -1
	for word := range strings.FieldsSeq(text) {
		size := utf8.RuneCountInString(word)
		if used += 1 + size; used > width && used > size {
			lines, used = lines+1, size
		}
	}
	return lines
}
