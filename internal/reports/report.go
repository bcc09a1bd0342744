package reports

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/reports/typeset"
	"github.com/gradeline-water/gradeline/internal/review"
	"github.com/gradeline-water/gradeline/internal/schedules"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Options are the reader's choices.
type Options struct {
	// Paper is "a4" or "letter". Empty takes Letter for US units and A4 for any other.
	Paper string
	// HardyCross adds that sheet to a design report.
	HardyCross bool
	// CaseID is the design case of the Hardy Cross sheet or of a comparison. Empty takes the governing one.
	CaseID string
	// Whole prints every row of lists that would otherwise be cut short.
	Whole bool
}

func (o Options) paper(u units.System) (typeset.Paper, error) {
	switch name := strings.ToLower(o.Paper); {
	case name == "letter" || name == "" && u.Choice() == units.USCustomary:
		return typeset.Letter, nil
	case name == "a4" || name == "":
		return typeset.A4, nil
	}
	return typeset.Paper{}, fault.InField("paper", "The paper is a4 or letter, not %q.", o.Paper)
}

// report is one document of one revision, being written.
type report struct {
	*typeset.Document
	source  *Source
	options Options
	design  *design.Design
	results *calc.Results
	view    *tables.View
	units   units.System
	// schedules makes the tables of results, in the case that the options name.
	schedules *schedules.Source
}

func begin(kind string, s *Source, o Options) (*report, error) {
	r := &report{source: s, options: o, design: s.Design, results: s.Results, view: s.View(), units: s.Units()}
	r.schedules = schedules.Of(r.view, o.CaseID).Reviewed(s.Review)
	paper, err := o.paper(r.units)
	if err != nil {
		return nil, err
	}
	const shortDigest = 12
	footer := []string{fmt.Sprintf("Revision %d of %s", s.Number, date(s.CreatedAt)), "digest " + s.digest[:shortDigest]}
	if s.Summary.Placeholders {
		footer = append(footer, "placeholder prices")
	}
	if s.Summary.GenericPumps {
		footer = append(footer, "generic pumps")
	}
	frame := typeset.Frame{
		Paper: paper, Title: kind + ": " + r.design.Settings.Name, Author: s.Office.Name, Date: s.CreatedAt,
		Status: "NOT APPROVED", Alarm: !s.approved(), Footer: strings.Join(footer, " · "),
	}
	if s.approved() {
		frame.Status = "Approved " + date(s.Review.Step.At) + " by " + s.Review.Step.Actor
	} else if s.Review.State != review.Draft && s.Review.State != review.Approved {
		frame.Status += ": " + strings.ToLower(s.Review.State.Words())
	}
	r.Document = typeset.New(frame)
	r.Upright()
	return r, nil
}

func date(t time.Time) string { return t.UTC().Format("2 Jan 2006") }

func either(holds bool, yes, no string) string {
	if holds {
		return yes
	}
	return no
}

func when(holds bool, text string) string { return either(holds, text, "") }

// joined lists the parts that are not empty.
func joined(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}

// listed is joined for a sentence.
func listed(parts ...string) string {
	return explain.List(slices.DeleteFunc(parts, func(part string) bool { return part == "" }))
}

func count(n int) string { return units.Fixed(float64(n), 0) }

func (r *report) number(q units.Quantity, v design.Opt) string {
	if !v.Set {
		return "–"
	}
	return r.units.Number(q, v.Value)
}

func (r *report) year(y float64) string { return r.units.Number(units.Year, y) }

func (r *report) money(amount float64) string {
	return units.Fixed(amount, 0) + " " + r.results.Bill.Currency
}

// revisionName is the number with any alternative and label.
func (r *report) revisionName() string {
	s := r.source
	return joined(", ", fmt.Sprintf("Revision %d", s.Number), when(!s.OnMain, s.LineName), s.Review.Label)
}

func (r *report) forClient() string {
	return when(r.design.Settings.Client != "", "for "+r.design.Settings.Client)
}

// designers are those who saved the revisions that led here, the busiest first.
func (r *report) designers() string {
	saves := map[string]int{}
	var names []string
	for _, revision := range r.source.history {
		if saves[revision.AuthorName]++; saves[revision.AuthorName] == 1 {
			names = append(names, revision.AuthorName)
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(saves[b], saves[a]) })
	return explain.List(names)
}

func (r *report) signatures() {
	approval := typeset.Tile{Label: "Approved by", Value: "Not approved"}
	if s := r.source; s.approved() {
		approval.Value, approval.Note = s.Review.Step.Who(), date(s.Review.Step.At)
	}
	r.Signatures(typeset.Tile{Label: "Designed by", Value: r.designers(), Note: date(r.source.CreatedAt)}, approval)
}

// standing says whether the revision is approved, and whether it meets its criteria.
func (r *report) standing() {
	s := r.source.Review
	text, tone := "This revision is not approved"+map[review.State]string{
		review.Draft: ": it has not been reviewed", review.InReview: ": it is in review",
		review.ChangesRequested: ": changes have been asked for", review.Superseded: ": another was submitted in its place",
		review.Approved: ": its digest is not the one that was approved",
	}[s.State]+".", typeset.Caution
	if r.source.approved() {
		text, tone = "Approved by "+s.Step.Who()+" on "+date(s.Step.At)+".", typeset.Good
	}
	if s.Outcome == review.Fails {
		tone = typeset.Bad
	} else if !s.Passes() || s.OlderEngine {
		tone = typeset.Caution
	}
	r.Banner(text+" "+s.Sentence(r.source.Number), tone)
	r.checksInBrief()
}

// checksInBrief follows the verdict.
func (r *report) checksInBrief() {
	var sentences []string
	for _, g := range r.schedules.ChecksInBrief() {
		sentences = append(sentences, g.Heading+": "+g.List+".")
	}
	r.Note(cmp.Or(strings.Join(sentences, " "), schedules.NoChecksKept))
}

const (
	placeholderWarning = "Some prices are placeholders, not quotations, so the cost is only a guide."
	genericWarning     = "The pumps are generic: they stand for what the market offers, and a maker's curve must be checked before ordering."
)

func (r *report) caveats() {
	s := r.source.Summary
	r.Banner(joined(" ", r.results.Bill.Caveat(), when(s.Placeholders, placeholderWarning), when(s.GenericPumps, genericWarning)), typeset.Caution)
}
