package reports

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/review"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Entry is a project at the head of its main line, with its review.
type Entry struct {
	projects.Listed
	Review review.Status
}

// Verdict is that of the project's head.
func (e *Entry) Verdict() review.Verdict { return review.Judge(&e.Revision, e.Review.Open) }

// IsExtension reports whether the project's length and cost are those of what it adds to an existing system.
func (e *Entry) IsExtension() bool { return e.Summary != nil && e.Summary.ExistingRevision != 0 }

// Filter chooses and orders the projects of a portfolio. Its zero value is all those in use, by name.
type Filter struct {
	Search, Client string
	// State, Archive and Order are values of States, Archives and Orders.
	State, Archive, Order string
	WithErrors            bool
}

const changedSinceApproval = "changed"

// The choices of a filter.
var (
	States = []tables.Option{
		{Label: "Any state"}, {Value: string(review.Draft), Label: review.Draft.Words()}, {Value: string(review.InReview), Label: review.InReview.Words()},
		{Value: string(review.ChangesRequested), Label: review.ChangesRequested.Words()}, {Value: string(review.Approved), Label: review.Approved.Words()},
		{Value: changedSinceApproval, Label: "Changed since approval"},
	}
	Archives = []tables.Option{{Label: "In use"}, {Value: "yes", Label: "Archived"}, {Value: "all", Label: "In use and archived"}}
	Orders   = []tables.Option{
		{Label: "Name"}, {Value: "waiting", Label: "Longest waiting"}, {Value: "errors", Label: "Most errors"}, {Value: "cost", Label: "Highest cost"},
		{Value: "population", Label: "Most people"}, {Value: "length", Label: "Most pipe"}, {Value: "saved", Label: "Last saved"},
	}
)

func labelOf(options []tables.Option, value string) string {
	if o := design.Find(options, func(o *tables.Option) bool { return o.Value == value }); o != nil {
		return o.Label
	}
	return ""
}

func (f *Filter) check() error {
	for _, choice := range []struct {
		name, value string
		options     []tables.Option
	}{{"state", f.State, States}, {"archived", f.Archive, Archives}, {"sort", f.Order, Orders}} {
		if labelOf(choice.options, choice.value) == "" {
			var values []string
			for _, o := range choice.options[1:] {
				values = append(values, o.Value)
			}
			return fault.InField(choice.name, "%s is one of %s, not %q.", choice.name, strings.Join(values, ", "), choice.value)
		}
	}
	return nil
}

// State is the review's state, but for an approval that later saves have outdated.
func (e *Entry) State() string {
	if e.Review.State == review.Approved && e.Review.ChangedSince {
		return changedSinceApproval
	}
	return string(e.Review.State)
}

func (f *Filter) keeps(e *Entry) bool {
	return (f.Archive == "all" || e.Archived == (f.Archive == "yes")) && (f.Client == "" || e.Client == f.Client) && (f.State == "" || e.State() == f.State) &&
		(!f.WithErrors || e.Review.Open.Errors > 0 || e.Revision.State == projects.Failed) && e.Matches(f.Search)
}

// Words says which projects the filter keeps.
func (f *Filter) Words() string {
	return joined("; ", "Projects "+strings.ToLower(labelOf(Archives, f.Archive)), when(f.State != "", strings.ToLower(labelOf(States, f.State))),
		when(f.Client != "", "for "+f.Client), when(f.WithErrors, "with open errors"), when(f.Search != "", "matching “"+f.Search+"”"))
}

// Portfolio is the projects that a filter keeps at one moment, with their totals.
type Portfolio struct {
	Filter
	At      time.Time
	Entries []Entry
	// Units are US customary if every project's are, and otherwise SI.
	Units units.System
	// Clients are those of every project, kept or not.
	Clients []string

	Population, LengthM float64
	// Costs has a total for each currency, since none is converted.
	Costs []Total
	// Uncalculated counts the projects that add nothing to the totals for want of results.
	OpenErrors, InReview, Uncalculated int
	LongestWait                        time.Duration
}

// Total is the cost of the projects in one currency.
type Total struct {
	Currency                 string
	Amount                   float64
	Placeholders, Incomplete bool
}

// Caveat says why an amount is not firm, or is empty.
func (t Total) Caveat() string {
	return joined(", ", when(t.Incomplete, "incomplete"), when(t.Placeholders, "placeholder prices"))
}

// Cost is the entry's own total. It is zero without results.
func (e *Entry) Cost() Total {
	if s := e.Summary; s != nil {
		return Total{s.Currency, s.Cost, s.Placeholders, s.CostIncomplete}
	}
	return Total{}
}

// people is the population in whole people, so that a total is the sum of the figures above it.
func (e *Entry) people() design.Opt {
	return design.Opt{Value: math.Round(e.Summary.Population.Value), Set: e.Summary.Population.Set}
}

// NewPortfolio filters, orders and adds up.
func NewPortfolio(all []Entry, f Filter, now time.Time) (*Portfolio, error) {
	if err := f.check(); err != nil {
		return nil, err
	}
	p := &Portfolio{Filter: f, At: now, Entries: design.Where(all, f.keeps), Units: units.SI}
	for i := range all {
		if all[i].Client != "" {
			p.Clients = append(p.Clients, all[i].Client)
		}
	}
	slices.Sort(p.Clients)
	p.Clients = slices.Compact(p.Clients)
	if len(p.Entries) > 0 && design.Find(p.Entries, func(e *Entry) bool { return e.Units != units.USCustomary }) == nil {
		p.Units = units.USCustomary
	}
	p.sort()
	p.addUp()
	return p, nil
}

// Wait is how long a project has been in review, or 0.
func (p *Portfolio) Wait(e *Entry) time.Duration {
	if e.Review.WaitingSince.IsZero() {
		return 0
	}
	return max(p.At.Sub(e.Review.WaitingSince), time.Second)
}

// WaitWords gives a wait in whole days or hours. It is empty for none.
func WaitWords(wait time.Duration) string {
	switch hours := int(wait.Hours()); {
	case wait == 0:
		return ""
	case hours < 1:
		return "under an hour"
	case hours < 48:
		return units.Plural(hours, "hour")
	default:
		return units.Plural(hours/24, "day")
	}
}

func (p *Portfolio) sort() {
	measure := func(e *Entry) float64 {
		switch {
		case p.Order == "waiting":
			return p.Wait(e).Seconds()
		case p.Order == "errors":
			return float64(e.Review.Open.Errors)
		case p.Order == "saved":
			return float64(e.ID)
		case p.Order == "" || e.Summary == nil:
			return -1
		case p.Order == "cost":
			return e.Summary.Cost
		case p.Order == "length":
			return e.Summary.PipeLengthM
		}
		return e.Summary.Population.Value
	}
	slices.SortFunc(p.Entries, func(a, b Entry) int {
		// Amounts in different currencies cannot be ranked, so each currency's stand together.
		if by := cmp.Compare(a.Cost().Currency, b.Cost().Currency); by != 0 && p.Order == "cost" {
			return by
		}
		return cmp.Or(cmp.Compare(measure(&b), measure(&a)), cmp.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)), cmp.Compare(a.ProjectID, b.ProjectID))
	})
}

func (p *Portfolio) addUp() {
	totals := map[string]Total{}
	for i := range p.Entries {
		e := &p.Entries[i]
		if p.OpenErrors += e.Review.Open.Errors; p.Wait(e) > 0 {
			p.InReview, p.LongestWait = p.InReview+1, max(p.LongestWait, p.Wait(e))
		}
		if e.Summary == nil {
			p.Uncalculated++
			continue
		}
		p.Population, p.LengthM = p.Population+e.people().Value, p.LengthM+e.Summary.PipeLengthM
		own, sum := e.Cost(), totals[e.Summary.Currency]
		totals[own.Currency] = Total{own.Currency, units.Cents(sum.Amount + own.Amount), sum.Placeholders || own.Placeholders, sum.Incomplete || own.Incomplete}
	}
	for _, currency := range slices.Sorted(maps.Keys(totals)) {
		p.Costs = append(p.Costs, totals[currency])
	}
}
