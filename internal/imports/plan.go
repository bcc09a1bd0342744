// Package imports turns people's files into change sets. It works from the tables' descriptions,
// and says how it understood a file, so that this can be shown and corrected before anything is saved.
package imports

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// SizeLimit is the largest file that is imported, in bytes.
const SizeLimit = 16 << 20

// Kind is the sort of file that a plan was made from.
type Kind int

// The kinds of file.
const (
	FromSheet Kind = iota
	FromTrack
	FromGIS
)

// What a row of a file is called.
const aRow, aLine, aPoint = "row", "line", "point"

// Plan is how a file was understood, and what importing it would do.
type Plan struct {
	Kind Kind
	// Sheets are those of a workbook, or a file's tracks, and Sheet is the one that was read.
	Sheets    []string
	Sheet     string
	HeaderRow int
	Parts     []*Part
	Decimal   units.Mark
	// Ownerless is true if the file does not say whose its rows are. Owner is then whose they were taken to be.
	Ownerless   bool
	Owner       string
	Coordinates design.Coordinates
	ToleranceM  float64

	// Questions must be answered, each by the option in its Field, before the rows can be read.
	Questions []*fault.Error
	Refused   []Refusal
	Notes     []string
	// Report is what is doubtful in a network's connections.
	Report []Doubt

	Changes []tables.Change
	// Effects are the first of the rows that would be added, changed or deleted.
	Effects                            []Effect
	Added, Changed, Deleted, Unchanged int

	view    *tables.View
	units   units.System
	options Options
	origins []origin
	choices map[*tables.Column]map[string][]string
	tallies []*tally
	missing map[missingValue]bool
}

// missingValue is a NeverBlank column of a new row, which the file does not give.
type missingValue struct {
	column *tables.Column
	id     string
}

// Refusal is a bad cell or row.
type Refusal struct {
	// Row is 0 for a fault that lies in no row of the file.
	Row            int
	Place, Message string
}

func (r Refusal) String() string { return r.Place + ": " + r.Message }

// tally is a note that many rows share.
type tally struct {
	what, unit string
	rows       []string
}

func checkSize(data []byte) error {
	if len(data) > SizeLimit {
		return fault.New(fault.TooLarge, "The file is larger than the limit of %d MB. Import it in parts.", SizeLimit>>20)
	}
	return nil
}

func newPlan(view *tables.View, u units.System, options Options) *Plan {
	return &Plan{
		view: view, units: u, options: options,
		choices: map[*tables.Column]map[string][]string{}, missing: map[missingValue]bool{},
	}
}

// Err is why the plan cannot be saved, or nil. An import is all or nothing.
func (p *Plan) Err() error {
	const mostListed = 1000
	var details []string
	for _, question := range p.Questions {
		details = append(details, question.Message)
	}
	for _, refusal := range p.Refused[:min(len(p.Refused), mostListed)] {
		details = append(details, refusal.String())
	}
	if details == nil {
		return nil
	}
	problem := fault.New(fault.BadInput, "Nothing was imported. %s", details[0])
	if more := len(p.Questions) + len(p.Refused) - 1; more > 0 {
		problem.Message += fmt.Sprintf(" And %d more.", more)
	}
	problem.Details = details
	return problem
}

// SheetNoun is what the parts of the file are called.
func (p *Plan) SheetNoun() string {
	if p.Kind == FromTrack {
		return "track"
	}
	return "sheet"
}

// AllNotes are the notes followed by the report, for a caller with one list to show them in.
func (p *Plan) AllNotes() []string {
	notes := slices.Clone(p.Notes)
	for _, doubt := range p.Report {
		notes = append(notes, fmt.Sprintf("%s (%d): %s.", doubt.Title, len(doubt.Places), explain.List(doubt.Places)))
	}
	return notes
}

func (p *Plan) note(format string, args ...any) {
	p.Notes = append(p.Notes, fmt.Sprintf(format, args...))
}

func (p *Plan) ask(option, format string, args ...any) {
	p.Questions = append(p.Questions, fault.InField(option, format, args...))
}

func (p *Plan) refuse(r record, field, format string, args ...any) {
	place := sentence(r.part.unit) + " " + itoa(r.row)
	if c := r.part.column(field); c != nil && c.Year != 0 {
		place += ", " + r.part.name(r.year)
	} else if c != nil {
		place += ", " + r.part.name(c)
	}
	p.Refused = append(p.Refused, Refusal{r.row, place, fmt.Sprintf(format, args...)})
}

func (p *Plan) tally(what string, r record) {
	at := slices.IndexFunc(p.tallies, func(t *tally) bool { return t.what == what && t.unit == r.part.unit })
	if at < 0 {
		at, p.tallies = len(p.tallies), append(p.tallies, &tally{what: what, unit: r.part.unit})
	}
	p.tallies[at].rows = append(p.tallies[at].rows, itoa(r.row))
}

// finish tries the changes, and gathers what is to be said of them.
func (p *Plan) finish() *Plan {
	if len(p.Questions) == 0 {
		p.try()
	}
	for _, t := range p.tallies {
		unit := t.unit
		if len(t.rows) > 1 {
			unit += "s"
		}
		p.note("%s, in %s %s.", t.what, unit, explain.List(t.rows))
	}
	slices.SortStableFunc(p.Refused, func(a, b Refusal) int { return cmp.Compare(a.Row, b.Row) })
	p.Refused = slices.Compact(p.Refused)
	return p
}

func itoa(n int) string { return strconv.Itoa(n) }
