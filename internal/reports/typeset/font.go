package typeset

import (
	"fmt"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/dejavu/dejavusanscondensed"
	"codeberg.org/go-fonts/dejavu/dejavusanscondensedbold"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"
)

// The font is DejaVu Sans Condensed, under the licence in LICENSE-DejaVu.
var fontFiles = [2][]byte{dejavusanscondensed.TTF, dejavusanscondensedbold.TTF}

// characters is how many a PDF string can name, at two bytes each.
const characters = 1 << 16

type metrics struct {
	has [characters]bool
	// advance is in thousandths of the size, regular and then bold.
	advance [2][characters]uint16
}

var fontMetrics = sync.OnceValue(func() *metrics {
	m, buffer := &metrics{}, &sfnt.Buffer{}
	for weight, file := range fontFiles {
		f, err := sfnt.Parse(file)
		if err != nil {
			panic(fmt.Errorf("the embedded font is damaged: %w", err))
		}
		for r := range rune(characters) {
			glyph, err := f.GlyphIndex(buffer, r)
			var advance fixed.Int26_6
			if err == nil && glyph != 0 {
				advance, err = f.GlyphAdvance(buffer, glyph, fixed.I(1000), font.HintingNone)
			}
			// Scripts written from the right would come out backwards and unjoined, so they count as lacking.
			m.has[r] = (weight == 0 || m.has[r]) && err == nil && glyph != 0 && !unicode.In(r, unicode.Arabic, unicode.Hebrew, unicode.Nko, unicode.Co, unicode.Cf)
			m.advance[weight][r] = uint16(advance.Round())
		}
	}
	return m
})

// style is how text is set.
type style struct {
	size float64
	bold bool
}

func (s style) leading() float64 { return 1.3 * s.size }

// width measures text that has been made printable.
func (s style) width(text string) float64 {
	advances, total := &fontMetrics().advance[0], 0
	if s.bold {
		advances = &fontMetrics().advance[1]
	}
	for _, r := range text {
		total += int(advances[r])
	}
	return float64(total) * s.size / 1000
}

// printable writes each character that the font lacks as its Unicode number, and notes it.
func (d *Document) printable(text string) string {
	m := fontMetrics()
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		return text
	}
	var out strings.Builder
	for _, r := range norm.NFC.String(text) {
		switch {
		case r == '\n' || r < characters && m.has[r]:
			out.WriteRune(r)
		case r == '\r' || r == '\u00ad':
		case unicode.IsSpace(r):
			out.WriteByte(' ')
		default:
			d.missing[r] = true
			fmt.Fprintf(&out, "‹%04X›", r)
		}
	}
	return out.String()
}

// hair keeps text that was measured to fit from wrapping on a rounding error.
const hair = 0.01

// wrap breaks printable text into lines: at spaces, or within a word that is wider than a line.
func (s style) wrap(text string, width float64) (lines []string) {
	for paragraph := range strings.SplitSeq(text, "\n") {
		if s.width(paragraph) <= width+hair {
			lines = append(lines, paragraph)
			continue
		}
		start, space, used := 0, -1, 0.0
		for i, r := range paragraph {
			if used += s.width(string(r)); r == ' ' && !strings.HasPrefix(paragraph[i:], " %") {
				space = i
			} else if used > width+hair && i > start {
				end, next := i, i
				if space > start {
					end, next = space, space+1
				}
				lines, start = append(lines, paragraph[start:end]), next
				used = s.width(paragraph[start:i]) + s.width(string(r))
			}
		}
		lines = append(lines, paragraph[start:])
	}
	return lines
}

// clip keeps the first lines of printable text, and ends them with an ellipsis if there were more.
func (s style) clip(text string, width float64, most int) []string {
	lines := s.wrap(text, width)
	if len(lines) > most {
		lines = lines[:most]
		lines[most-1] = s.wrap(lines[most-1], width-s.size)[0] + "…"
	}
	return lines
}
