package sheet

import (
	"bufio"
	"fmt"
	"slices"
	"strconv"
)

// look is how a cell is shown.
type look struct {
	format                                        string
	bold, tinted, heading, wraps, right, indented bool
	// quoted keeps text from becoming a formula when someone edits the cell.
	quoted bool
}

// styles numbers looks in the order of their first use.
type styles struct {
	list []look
	ids  map[look]string
}

func newStyles() *styles { return &styles{list: []look{{}}, ids: map[look]string{{}: "0"}} }

func (s *styles) id(l look) string {
	id, known := s.ids[l]
	if !known {
		id = strconv.Itoa(len(s.list))
		s.list, s.ids[l] = append(s.list, l), id
	}
	return id
}

func bit(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

func (s *styles) write(w *bufio.Writer) {
	const textFormat, firstCustomFormat = 49, 164
	var codes []string
	var formats, cells string
	for _, l := range s.list {
		format := textFormat * bit(l.format == Text)
		if l.format != "" && l.format != Text {
			if !slices.Contains(codes, l.format) {
				formats += fmt.Sprintf(`<numFmt numFmtId="%d" formatCode="%s"/>`, firstCustomFormat+len(codes), escape(l.format))
				codes = append(codes, l.format)
			}
			format = firstCustomFormat + slices.Index(codes, l.format)
		}
		cells += fmt.Sprintf(`<xf numFmtId="%d" fontId="%d" fillId="%d" borderId="%d" xfId="0" quotePrefix="%d" `+
			`applyNumberFormat="1" applyFont="1" applyFill="1" applyBorder="1" applyAlignment="1"><alignment horizontal="%s" indent="%d" vertical="%s" wrapText="%d"/></xf>`,
			format, bit(l.bold), max(2*bit(l.tinted), 3*bit(l.heading)), bit(l.heading), bit(l.quoted),
			[]string{"general", "left", "right"}[max(bit(l.indented), 2*bit(l.right))], bit(l.indented), []string{"top", "bottom"}[bit(l.heading)], bit(l.wraps))
	}
	put(w, `<styleSheet xmlns="`, mainSchema, `">`)
	if formats != "" {
		put(w, `<numFmts count="`, strconv.Itoa(len(codes)), `">`, formats, `</numFmts>`)
	}
	const font = `<sz val="11"/><name val="Calibri"/><family val="2"/></font>`
	fill := func(colour string) string {
		return `<fill><patternFill patternType="solid"><fgColor rgb="FF` + colour + `"/></patternFill></fill>`
	}
	// Spreadsheets keep the first two fills for themselves.
	put(w, `<fonts count="2"><font>`, font, `<font><b/>`, font, `</fonts>`,
		`<fills count="4"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>`, fill("F1F6FB"), fill("E3E8EE"), `</fills>`,
		`<borders count="2"><border><left/><right/><top/><bottom/><diagonal/></border>`,
		`<border><left/><right/><top/><bottom style="thin"><color auto="1"/></bottom><diagonal/></border></borders>`,
		`<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>`,
		`<cellXfs count="`, strconv.Itoa(len(s.list)), `">`, cells, `</cellXfs>`,
		`<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`)
}
