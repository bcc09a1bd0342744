package sheet

import (
	"encoding/xml"
	"io"
	"regexp"
	"strconv"
	"strings"
)

// numberFormat is the part of a cell's format that changes what its number means.
type numberFormat struct {
	percent, date bool
	// digits pads a whole number with zeros, as names such as 007 are often kept.
	digits int
}

var (
	dateCell    = Cell{Text: "a date or a time; give it the Text or Number format, and check its value", Broken: true}
	unsavedCell = Cell{Text: "a formula with no saved value; open the workbook in a spreadsheet and save it", Broken: true}
	literals    = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].|(?i)general`)
)

func parseFormat(code string) numberFormat {
	code = literals.ReplaceAllString(code, "")
	f := numberFormat{percent: strings.Contains(code, "%"), date: strings.ContainsAny(strings.ToLower(code), "ymdhs") && !strings.ContainsAny(code, "0#")}
	if strings.Trim(code, "0") == "" {
		f.digits = min(len(code), 32)
	}
	return f
}

// builtInFormat follows the table in ECMA-376, part 1, 18.8.30.
func builtInFormat(id int) numberFormat {
	return numberFormat{percent: id == 9 || id == 10, date: id >= 14 && id <= 22 || id >= 45 && id <= 47}
}

func (f numberFormat) cell(v float64) Cell {
	if f.date {
		return dateCell
	}
	if f.percent {
		// Fifteen figures, as a spreadsheet keeps, so that 0.07 gives 7 and not 7.000000000000001.
		return Cell{Text: strconv.FormatFloat(100*v, 'g', 15, 64) + "%", Exact: true}
	}
	text := strconv.FormatFloat(v, 'f', -1, 64)
	if !strings.ContainsAny(text, "-.") {
		text = strings.Repeat("0", max(0, f.digits-len(text))) + text
	}
	return Cell{Text: text, Exact: true}
}

func (w *workbook) readFormats(part string) error {
	const mostFormats = 1 << 16 // a spreadsheet's own limit is just below
	custom, inCells := map[int]numberFormat{}, false
	return w.each(part, func(_ *xml.Decoder, e xml.StartElement) error {
		id, _ := strconv.Atoi(attribute(e, "numFmtId")) // absent is the general format
		switch name := e.Name.Local; {
		case len(w.formats) > mostFormats || len(custom) > mostFormats:
			return io.EOF
		case name == "numFmt" && !inCells:
			custom[id] = parseFormat(attribute(e, "formatCode"))
		case name == "cellXfs":
			inCells = true
		case name == "xf" && inCells:
			format, isCustom := custom[id]
			if !isCustom {
				format = builtInFormat(id)
			}
			w.formats = append(w.formats, format)
		}
		return nil
	})
}
