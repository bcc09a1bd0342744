package explain

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
)

// Severity says how much a finding matters. An error fails a design.
type Severity string

// The severities, gravest first.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	Note    Severity = "note"
)

// Rank orders severities, gravest first.
func (s Severity) Rank() int { return slices.Index([]Severity{Error, Warning, Note}, s) }

// Subject is the row that a finding is about.
type Subject struct {
	Table   string     `json:"table"`
	Key     design.Key `json:"key,omitempty"`
	Element string     `json:"element"`
}

// Finding is something about a design that an engineer should know.
type Finding struct {
	Subject
	Rule     string   `json:"rule"`
	Case     string   `json:"case,omitempty"`
	Severity Severity `json:"severity"`
	// Message gives the value, the limit and what to do. Its figures are written with units.Quote.
	Message string     `json:"message"`
	Value   design.Opt `json:"value,omitzero"`
	Limit   design.Opt `json:"limit,omitzero"`
	// AlsoIn is another case in which the same limit is broken, but by no more.
	AlsoIn string `json:"also_in,omitempty"`
	// TimeS is when the value is at its worst, in seconds from the start of the run.
	TimeS design.Opt `json:"time_s,omitzero"`
	Kind  Kind       `json:"kind,omitempty"`
	// Identity is the same in every revision that has the finding. The chain sets it last, and engine 1 did not.
	Identity string `json:"id,omitempty"`
	// Column is the input that a doubt is about.
	Column string `json:"column,omitempty"`
	// Extent is for how many seconds of a run a fault holds or, for demand that is not served, the m³ that it lacks.
	Extent float64 `json:"extent,omitempty"`
	// Before is the value in the existing system, where one is named and has it.
	Before design.Opt `json:"before,omitzero"`

	// stored is the message as it was calculated, once Message has been worded for a reader. No step sets it.
	stored string `digest:"-"`
}

// Worded gives the finding with its message as someone reads it.
func (f *Finding) Worded(message string) Finding {
	worded := *f
	worded.Message, worded.stored = message, f.StoredMessage()
	return worded
}

// StoredMessage is the message as it was calculated, which is the same for every reader.
func (f *Finding) StoredMessage() string { return cmp.Or(f.stored, f.Message) }

// AsStored undoes Worded. It gives nil for nil.
func (f *Finding) AsStored() *Finding {
	if f == nil {
		return nil
	}
	stored := *f
	stored.Message, stored.stored = f.StoredMessage(), ""
	return &stored
}

// Kind marks a warning that, until it is waived, leaves a design not fully checked.
type Kind string

// The kinds. Most findings have none.
const (
	// Doubt is an input so unlikely that what follows from it cannot be trusted.
	Doubt Kind = "doubt"
	// Unchecked is something that the design depends on, and that could not be tried.
	Unchecked Kind = "unchecked"
)

// AddDoubt records a doubt, as Add does a finding.
func (fs *Findings) AddDoubt(rule string, about Subject, format string, args ...any) *Finding {
	f := fs.Add(Warning, rule, about, format, args...)
	f.Kind = Doubt
	return f
}

// AddUnchecked records what could not be tried. Its message says what, why, and how to have it tried.
func (fs *Findings) AddUnchecked(rule string, about Subject, format string, args ...any) *Finding {
	f := fs.Add(Warning, rule, about, format, args...)
	f.Kind = Unchecked
	return f
}

// ID names the finding in its revision.
func (f *Finding) ID() string {
	if f.Identity != "" {
		return f.Identity
	}
	return f.IDByName()
}

// IDByName is the ID that release 1 gave a finding, which holds its case's name.
func (f *Finding) IDByName() string {
	return strings.TrimSuffix(fmt.Sprintf("%s:%d:%s", f.Rule, f.Key, f.Case), ":")
}

// Breach is how far the value lies beyond its limit, or 0 where the finding has no figures.
func (f *Finding) Breach() float64 { return math.Abs(f.Value.Value - f.Limit.Value) }

// Against records the value and the limit that it breaks.
func (f *Finding) Against(value, limit float64) *Finding {
	f.Value, f.Limit = design.Some(value), design.Some(limit)
	return f
}

// In records the design case in which the finding arose.
func (f *Finding) In(caseID string) *Finding {
	f.Case = caseID
	return f
}

// IsIn reports whether the finding holds in a case.
func (f *Finding) IsIn(caseID string) bool { return f.Case == caseID || f.AlsoIn == caseID }

// At records when in a run the finding is at its worst, or first arises.
func (f *Finding) At(timeS int) *Finding {
	f.TimeS = design.Some(float64(timeS))
	return f
}

// Findings collects findings as a calculation goes.
type Findings []Finding

// Add records a finding. The pointer that it returns is good until the next Add.
func (fs *Findings) Add(s Severity, rule string, about Subject, format string, args ...any) *Finding {
	*fs = append(*fs, Finding{Subject: about, Rule: rule, Severity: s, Message: fmt.Sprintf(format, args...)})
	return &(*fs)[len(*fs)-1]
}

// Count returns the number of findings of one severity.
func (fs Findings) Count(s Severity) int {
	n := 0
	for i := range fs {
		if fs[i].Severity == s {
			n++
		}
	}
	return n
}

// Sort puts the gravest first. Rules keep the order in which they first arose, because an early
// fault explains later ones, and within a rule the worst breach leads.
func (fs Findings) Sort() {
	first := map[string]int{}
	for i := range slices.Backward(fs) {
		first[fs[i].Rule] = i
	}
	slices.SortStableFunc(fs, func(a, b Finding) int {
		return cmp.Or(
			cmp.Compare(a.Severity.Rank(), b.Severity.Rank()),
			cmp.Compare(first[a.Rule], first[b.Rule]),
			cmp.Compare(b.Breach(), a.Breach()),
		)
	})
}

// List names elements in a sentence, cutting a long list short.
func List(names []string) string {
	const most = 8
	switch n := len(names); {
	case n > most:
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), n-most)
	case n > 1:
		return strings.Join(names[:n-1], ", ") + " and " + names[n-1]
	}
	return strings.Join(names, "")
}
