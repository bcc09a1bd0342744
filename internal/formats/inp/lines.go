package inp

import (
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"
)

// span is the text of one section, or of one of its repeats.
type span struct {
	text      string
	firstLine int
}

// line is one line of data. Its words are good only until the next line is read.
type line struct {
	number  int
	words   []string
	comment string
}

// word returns a word, or "" past the end.
func (l *line) word(i int) string {
	if i < len(l.words) {
		return l.words[i]
	}
	return ""
}

// keyword returns a word in capitals.
func (l *line) keyword(i int) string { return strings.ToUpper(l.word(i)) }

// index finds each section's text without reading its lines, so that sections can be taken in the
// order in which they depend on each other. It returns the names in the file's order.
func index(text string) (sections map[string][]span, order []string) {
	sections = map[string][]span{}
	name, start, firstLine := "", 0, 1
	closeAt := func(end int) {
		if sections[name] == nil {
			order = append(order, name)
		}
		sections[name] = append(sections[name], span{text[start:end], firstLine})
		firstLine += strings.Count(text[start:end], "\n")
	}
	for at := 0; name != "END"; at++ {
		found := strings.IndexByte(text[at:], '[')
		if found < 0 {
			closeAt(len(text))
			break
		}
		at += found
		before := strings.TrimRightFunc(text[start:at], func(r rune) bool { return r != '\n' && isSpace(r) })
		if before != "" && before[len(before)-1] != '\n' {
			continue
		}
		header, _, _ := strings.Cut(text[at+1:], "\n")
		if title, rest, ok := strings.Cut(header, "]"); ok && isHeader(title, rest) {
			closeAt(start + len(before))
			at += len(header)
			name, start = strings.ToUpper(strings.TrimSpace(title)), at+1
		} else {
			at += len(header)
		}
	}
	return sections, order
}

// isHeader tells "[PIPES]" from a title or an ID that merely starts with a bracket.
func isHeader(title, rest string) bool {
	rest = strings.TrimFunc(rest, isSpace)
	return title != "" && (rest == "" || rest[0] == ';') || knownSection(strings.ToUpper(title))
}

func isSpace(r rune) bool { return r <= ' ' || r == '\ufeff' || r == 0x7f || unicode.IsSpace(r) }

// lines yields the lines of a section that have words. With comments, it yields bare comments too.
func lines(spans []span, comments bool) iter.Seq[*line] {
	return func(yield func(*line) bool) {
		var l line
		for _, s := range spans {
			l.number = s.firstLine
			for text := s.text; text != ""; l.number++ {
				text = l.split(text)
				if (len(l.words) > 0 || comments && l.comment != "") && !yield(&l) {
					return
				}
			}
		}
	}
}

// split reads the first line of text and returns the rest.
func (l *line) split(text string) (rest string) {
	l.words, l.comment = l.words[:0], ""
	text, rest, _ = strings.Cut(text, "\n")
	for at := 0; at < len(text); {
		switch c := text[at]; {
		case c <= ' ':
			at++
		case c == ';':
			l.comment = shorten(cleanText(text[at+1:]))
			return rest
		case c == '"':
			word, _, _ := strings.Cut(text[at+1:], `"`)
			l.words, at = append(l.words, cleanText(word)), at+len(word)+2
		default:
			end, gap := wordEnd(text, at)
			if end > at {
				l.words = append(l.words, text[at:end])
			}
			at = end + gap
		}
	}
	return rest
}

// wordEnd finds the end of a word, and the width of the unusual space that ends it, if one does.
func wordEnd(text string, at int) (end, gap int) {
	for at < len(text) {
		switch c := text[at]; {
		case c <= ' ' || c == ';':
			return at, 0
		case c < 0x7f:
			at++
		default:
			r, size := utf8.DecodeRuneInString(text[at:])
			if isSpace(r) || unicode.IsControl(r) {
				return at, size
			}
			at += size
		}
	}
	return at, 0
}

// cleanText trims free text and takes out the control characters that a field cannot hold.
func cleanText(text string) string {
	if text = strings.TrimFunc(text, isSpace); text == "" {
		return ""
	}
	return strings.Map(func(r rune) rune {
		if r != '\t' && unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// shorten cuts a comment to what a field can hold, which is also what EPANET can read on one line.
func shorten(comment string) string {
	const longest = 800
	if len(comment) <= longest {
		return comment
	}
	return strings.ToValidUTF8(comment[:longest], "")
}
