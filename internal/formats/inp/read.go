// Package inp reads and writes EPANET's input files.
package inp

import (
	"cmp"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"gradeline/internal/calc/design"
	"gradeline/internal/calc/explain"
	"gradeline/internal/fault"
	"gradeline/internal/formats/textfile"
	"gradeline/internal/tables"
	"gradeline/internal/units"
)

// SizeLimit is the largest file that is read, in bytes: about half a million pipes.
const SizeLimit = 128 << 20

// File is what was read.
type File struct {
	// Design has only the network's tables.
	Design *design.Design
	// Notes say what was assumed, and what was kept without being computed.
	Notes []string
}

type reader struct {
	File
	sections map[string][]span
	scale    scale
	lastKey  design.Key
	nodes    map[string]int
	links    map[string]*design.Link
	problems []problem
	strays   []string
}

type problem struct {
	line int
	text string
}

// keptSections are not computed. They are stored as text and written back.
var keptSections = []string{"ENERGY", "CURVES", "QUALITY", "REACTIONS", "SOURCES", "MIXING", "REPORT", "LABELS", "BACKDROP", "ROUGHNESS"}

var unmodelled = []string{"TANKS", "PUMPS", "VALVES", "PATTERNS", "CONTROLS", "RULES", "EMITTERS", "LEAKAGE"}

var readSections = []string{"TITLE", "OPTIONS", "TIMES", "JUNCTIONS", "RESERVOIRS", "PIPES", "DEMANDS", "STATUS", "COORDINATES", "VERTICES", "TAGS", "END"}

func knownSection(name string) bool {
	return slices.Contains(readSections, name) || slices.Contains(keptSections, name) || slices.Contains(unmodelled, name)
}

// Read reads a model. encoding may be empty, to be detected. A bad file gives a fault.Error whose
// details name every line at fault.
func Read(source io.Reader, encoding string) (*File, error) {
	data, err := io.ReadAll(io.LimitReader(source, SizeLimit+1))
	if err != nil {
		return nil, err
	}
	if len(data) > SizeLimit {
		return nil, fault.New(fault.TooLarge, "The file is larger than the limit of %d MB.", SizeLimit>>20)
	}
	text, err := textfile.Decode(data, encoding)
	if err != nil {
		return nil, err
	}
	if !strings.Contains(text.Content, "\n") {
		text.Content = strings.ReplaceAll(text.Content, "\r", "\n")
	}
	r := &reader{File: File{Design: &design.Design{}}}
	if text.Assumed != "" {
		r.note("The file is not UTF-8, so it was read as %s. If names look wrong, import it again with its encoding.", text.Assumed)
	}
	var order []string
	r.sections, order = index(text.Content)
	if r.count("JUNCTIONS")+r.count("RESERVOIRS")+r.count("TANKS") == 0 {
		return nil, fault.New(fault.BadInput, "This is not an EPANET model: it has no [JUNCTIONS], [RESERVOIRS] or [TANKS].")
	}
	r.options()
	r.readNodes()
	r.readLinks()
	r.geometry()
	r.keep(order)
	return r.finish()
}

func (r *reader) finish() (*File, error) {
	if len(r.strays) > 0 {
		r.note("Positions or tags were left out for %s that the model does not have: %s.", units.Plural(len(r.strays), "name"), explain.List(r.strays))
	}
	if len(r.problems) == 0 {
		return &r.File, nil
	}
	slices.SortStableFunc(r.problems, func(a, b problem) int { return cmp.Compare(a.line, b.line) })
	failure := fault.New(fault.BadInput, "The file has %s. Line %d: %s", units.Plural(len(r.problems), "fault"), r.problems[0].line, r.problems[0].text)
	const mostListed = 1000
	for _, p := range r.problems[:min(len(r.problems), mostListed)] {
		failure.Details = append(failure.Details, fmt.Sprintf("Line %d: %s", p.line, p.text))
	}
	return nil, failure
}

func (r *reader) lines(section string) iter.Seq[*line] { return lines(r.sections[section], false) }

// count is at least the number of rows in a section.
func (r *reader) count(section string) (n int) {
	for _, s := range r.sections[section] {
		n += strings.Count(s.text, "\n")
	}
	return n
}

func (r *reader) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

func (r *reader) fail(l *line, format string, args ...any) {
	r.problems = append(r.problems, problem{l.number, fmt.Sprintf(format, args...)})
}

// add appends a row with its defaults.
func add[P tables.Record](r *reader, t *tables.Table) P {
	r.lastKey++
	row, _ := t.Append(r.Design, r.lastKey).(P)
	return row
}

// number reads a word that must be there.
func (r *reader) number(l *line, i int, what string) float64 {
	word := l.word(i)
	v, err := strconv.ParseFloat(word, 64)
	switch {
	case err == nil && math.Abs(v) <= 1e12 && !strings.ContainsAny(word, "xX_"):
		return v
	case i >= len(l.words):
		r.fail(l, "%s has no %s.", l.word(0), what)
	case strings.Contains(word, ","):
		r.fail(l, "The %s of %s is %q, which looks like a decimal comma. Use a point.", what, l.word(0), word)
	case err == nil && math.Abs(v) > 1e12:
		r.fail(l, "The %s of %s is %q, which is too large.", what, l.word(0), word)
	default:
		r.fail(l, "The %s of %s is %q, which is not a number.", what, l.word(0), word)
	}
	return math.NaN()
}

// optional reads a word that may be missing, and is then zero.
func (r *reader) optional(l *line, i int, what string) float64 {
	if i >= len(l.words) {
		return 0
	}
	return r.number(l, i, what)
}

func (r *reader) positive(l *line, i int, what string) float64 {
	v := r.number(l, i, what)
	if v <= 0 {
		r.fail(l, "The %s of %s must be more than zero, not %s.", what, l.word(0), l.word(i))
	}
	return v
}

func (r *reader) notNegative(l *line, i int, what string) float64 {
	v := r.optional(l, i, what)
	if v < 0 {
		r.fail(l, "The %s of %s cannot be negative.", what, l.word(0))
	}
	return v
}

// text is a section as it stands in the file, without blank lines around it.
func (r *reader) text(section string) string {
	var kept []string
	for _, s := range r.sections[section] {
		for text := range strings.Lines(s.text) {
			if text = cleanText(text); text != "" {
				kept = append(kept, text)
			}
		}
	}
	return strings.Join(kept, "\n")
}

func (r *reader) keep(order []string) {
	var kept []string
	for _, name := range order {
		for l := range r.lines(name) {
			switch {
			case slices.Contains(unmodelled, name):
				r.fail(l, "[%s] has %s, and only pipes and reservoirs can be modelled.", name, l.word(0))
			case name == "":
				r.note("Text before the first section, from line %d, was ignored.", l.number)
			case !knownSection(name):
				r.fail(l, "This line is in [%s], which is not a section of an EPANET file.", name)
			case slices.Contains(keptSections, name):
				section := add[*design.KeptSection](r, tables.KeptSections)
				section.ID, section.Text, kept = name, r.text(name), append(kept, "["+name+"]")
			}
			break
		}
	}
	if len(kept) > 0 {
		r.note("Kept for export, but not computed: %s.", explain.List(kept))
	}
}
