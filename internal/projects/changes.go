package projects

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/route"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Changes is all that a reviewer is told of two revisions, for a page or a report to lay out.
// Without results on both sides it has only the inputs, the headlines and the caveats.
type Changes struct {
	From, To *Snapshot
	// Units are those in which the later revision is read. Both are worded in them.
	Units units.System
	// Before and After read the two in the case CaseID, which is "" if they have none in common.
	Before, After *tables.View
	CaseID        string

	Headlines []Headline
	// Caveats are reasons, other than people's changes to the design, why figures may differ.
	Caveats []string
	Inputs  []Group
	// Resized are the pipes for which the program chose another size. Results are all else that moved.
	Resized  Group
	Results  []Group
	Findings FindingChanges
	// Costs are the bill's items that differ, the greatest difference first. It is nil across currencies.
	Costs []CostChange
	// Routes are those in both revisions whose results differ.
	Routes []RouteChange
}

// RouteChange is a route's results in two revisions, for overlaying.
type RouteChange struct {
	Name          string
	Before, After *route.Result
}

func routeChanges(from, to *Snapshot) (changes []RouteChange) {
	tables.Routes.Pair(from.Design, to.Design, func(i, j int) {
		if i < 0 || j < 0 {
			return
		}
		if !bytes.Equal(figuresOf(&from.Results.Routes[i]), figuresOf(&to.Results.Routes[j])) {
			changes = append(changes, RouteChange{to.Design.Routes[j].ID, &from.Results.Routes[i], &to.Results.Routes[j]})
		}
	})
	return changes
}

// figuresOf leaves out a route's names and sentences, which can change while the route does not.
func figuresOf(r *route.Result) []byte {
	// As JSON, results just calculated and results read back are alike. Stored ones always encode.
	data, _ := json.Marshal(calc.Rewrite(r, func(string) string { return "" }))
	return data
}

// Explain compares two revisions of a project in a design case, or for "" the first that both have.
func Explain(from, to *Snapshot, caseID string) *Changes {
	from = from.In(to.Units())
	c := &Changes{From: from, To: to, Units: to.Units(), Before: from.View(), After: to.View()}
	c.Inputs, c.Headlines = InputChanges(from.Design, to.Design), headlines(from.Summary, to.Summary, c.Units)
	if c.Calculated() {
		c.CaseID = showOneCase(c.Before, c.After, caseID)
		c.Resized, c.Results = resultChanges(c.Before, c.After, c.Units)
		c.Findings = FindingsBetween(from, to)
		c.Costs = costChanges(from, to)
		c.Routes = routeChanges(from, to)
	}
	c.Caveats = c.caveats()
	return c
}

// Calculated reports whether both revisions have results.
func (c *Changes) Calculated() bool { return c.From.Results != nil && c.To.Results != nil }

// BothHave reports whether the two can be compared in a case of the later revision.
func (c *Changes) BothHave(caseID string) bool {
	return counterpart(&c.From.Results.Network, &c.To.Results.Network, caseID) != ""
}

func (c *Changes) caveats() (caveats []string) {
	for _, s := range []*Snapshot{c.From, c.To} {
		if s.Results == nil {
			caveats = append(caveats, fmt.Sprintf("Revision %d has no results (%s), so only inputs are compared.", s.Number, s.Moved(c.Units)))
		}
	}
	if caveat := catalogueCaveat(c.From.Design, c.To.Design); caveat != "" {
		caveats = append(caveats, caveat)
	}
	if !c.Calculated() {
		return slices.Compact(caveats)
	}
	if c.From.Engine != c.To.Engine {
		caveats = append(caveats, fmt.Sprintf("The two were calculated by different versions of the engine (%s and %s), so some differences may be the program's.",
			c.From.Engine, c.To.Engine))
	}
	if a, b := c.From.Summary.Currency, c.To.Summary.Currency; a != b {
		caveats = append(caveats, fmt.Sprintf("The two are priced in different currencies (%s and %s), so their costs are not compared.", a, b))
	}
	if c.From.Summary.ExistingRevision != c.To.Summary.ExistingRevision {
		caveats = append(caveats, "The two do not name the same existing system. Energy and the lowest pressure are "+
			"those of the whole scheme, and each cost is that of the revision's own new works.")
	}
	if a, b := c.From.Results.Network.Case(""), c.To.Results.Network.Case(""); c.CaseID == "" && a != nil && b != nil {
		caveats = append(caveats, fmt.Sprintf("The two have no design case in common: flows and pressures are those of %q and of %q.", a.Label, b.Label))
	}
	return caveats
}

func catalogueCaveat(from, to *design.Design) string {
	a, b := from.Settings.CatalogueVersion, to.Settings.CatalogueVersion
	if a == b {
		return ""
	}
	var priced int
	var others []string
	for _, delta := range tables.Catalogue.Diff(from, to) {
		if slices.ContainsFunc(delta.Columns, (*tables.Column).IsPrice) {
			priced++
		} else {
			others = append(others, strings.ToLower(delta.Table.Label))
		}
	}
	text := fmt.Sprintf("The two use different versions of the catalogue (%d and %d)", a, b)
	if priced > 0 {
		text += ", with different prices in " + units.Plural(priced, "row")
	}
	if len(others) > 0 {
		text += ", with changes to " + explain.List(slices.Compact(others))
	}
	return text + "."
}

// FindingChange is a finding of the later revision, with itself in the earlier.
type FindingChange struct {
	explain.Finding
	Before *explain.Finding
}

// ReadsOtherwise reports whether the finding said something else before. A sentence of engine 1 that was converted
// may differ in a last digit, so there the sentences count as they were stored.
func (c *FindingChange) ReadsOtherwise() bool {
	if c.Before.Identity == "" && c.Identity == "" && units.ReadAlike(c.Before.StoredMessage(), c.StoredMessage()) {
		return false
	}
	return c.Before.Message != c.Message
}

// FindingChanges sorts findings by whether each revision has them. One that became graver is new.
type FindingChanges struct {
	New, Resolved explain.Findings
	Unchanged     []FindingChange
	// SetApart counts those of the earlier revision that the later one leaves to its existing system.
	SetApart int
}

// FindingsBetween matches the findings of two calculated revisions by their identities.
func FindingsBetween(from, to *Snapshot) (c FindingChanges) {
	before, after := from.Results.Findings, to.Results.Findings
	casesBefore, casesAfter := calc.CaseRowsOf(from.Design), calc.CaseRowsOf(to.Design)
	earlier, matched := make(map[string][]int, len(before)), make([]bool, len(before))
	for i := range before {
		id := casesBefore.Identity(&before[i])
		earlier[id] = append(earlier[id], i)
	}
	for _, f := range after {
		id := casesAfter.Identity(&f)
		if len(earlier[id]) == 0 {
			c.New = append(c.New, f)
			continue
		}
		i := earlier[id][0]
		if earlier[id], matched[i] = earlier[id][1:], true; f.GraverThan(&before[i]) {
			c.New = append(c.New, f)
		} else {
			c.Unchanged = append(c.Unchanged, FindingChange{f, &before[i]})
		}
	}
	inherited := map[string]bool{}
	for _, f := range to.Results.Inherited {
		inherited[casesAfter.Identity(&f)] = true
	}
	for i, f := range before {
		switch {
		case matched[i]:
		case inherited[casesBefore.Identity(&f)]:
			c.SetApart++
		default:
			c.Resolved = append(c.Resolved, f)
		}
	}
	return c
}
