package calc

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// CheckStatus says whether a check was made. It does not say whether the design met it, which the findings do.
type CheckStatus string

// The statuses.
const (
	Checked CheckStatus = "checked"
	// NotAsked is that of a check which the design or its criteria give no occasion for.
	NotAsked CheckStatus = "not-asked"
	// NotChecked is that of a check which the design depends on, and which was not made, or only in part.
	NotChecked CheckStatus = "not-checked"
)

// Check is one line of the list of what was checked and what was not.
type Check struct {
	// Name is for programs. A released one never changes.
	Name   string      `json:"name"`
	Label  string      `json:"label"`
	Status CheckStatus `json:"status"`
	// Detail says what was tried, or why nothing was.
	Detail string `json:"detail"`
	// Findings has the IDs of those that leave it not checked.
	Findings []string `json:"findings,omitempty"`
}

// subject is something that a design may be checked for.
type subject struct {
	name, label string
	// undoneBy lists the rules whose findings, as errors or as unchecked, mean that the check was not made in full.
	undoneBy []string
	// tried reads from the results what was done.
	tried func(*inquiry) (CheckStatus, string)
}

var (
	unbalanced = []string{"not-converged", "cycling"}
	undesigned = []string{"no-profile", "no-flow", "no-source", "no-delivery", "no-size", "route-loop"}
)

var subjects = []subject{
	{"forecast", "Demand forecast", []string{"forecast", "fire-flow"}, (*inquiry).forecast},
	{
		"water_balance", "Water balance",
		[]string{
			"zone-without-works", "no-flow", "route-loop", "typed-demand-unsupplied", "reservoir-without-node",
			"reservoir-at-boundary",
		},
		(*inquiry).waterBalance,
	},
	{
		"least_pressure", "Least pressure",
		[]string{"network-without-source", "zone-not-shared", "typed-demand-differs", "valve-reversed", "peak-not-reached"},
		(*inquiry).leastPressure,
	},
	{"greatest_pressure", "Greatest pressure", nil, (*inquiry).greatestPressure},
	{"fire", "Fire flow", []string{"no-fire-flow", "fire-not-tried"}, (*inquiry).fire},
	{"added_cases", "Added cases", nil, (*inquiry).addedCases},
	{"over_time", "Run over time", []string{"run-too-long", "tank-not-refilled"}, (*inquiry).overTime},
	{"velocity", "Velocity", nil, (*inquiry).velocity},
	{"gradient", "Gradient", nil, (*inquiry).gradient},
	{"pipe_class", "Pipe class", []string{"class-unknown"}, (*inquiry).pipeClass},
	{"storage", "Storage", []string{"zone-without-reservoir", "capacity-unknown"}, (*inquiry).storage},
	{"routes", "Routes", slices.Concat(undesigned, []string{"source-level", "delivery-level"}), (*inquiry).routes},
	{"surge", "Surge", []string{"surge-not-analysed"}, (*inquiry).surge},
	{"pumps", "Pumps", []string{"no-pump", "pump-npsh-unknown"}, (*inquiry).pumps},
	{"plausibility", "Plausibility of inputs", nil, (*inquiry).plausibility},
	{"water_quality", "Water quality", nil, (*inquiry).waterQuality},
}

// listChecks says what was checked and what was not. It reads the results, whose findings have their identities,
// so that it cannot claim a check which was not made. Every unchecked finding is named by some line.
func listChecks(d *design.Design, r *Results, screened bool) []Check {
	var checks []Check
	named := map[*explain.Finding]bool{}
	for _, s := range subjects {
		q := &inquiry{design: d, Results: r, screened: screened}
		check := Check{Name: s.name, Label: s.label}
		check.Status, check.Detail = s.tried(q)
		q.blame(func(f *explain.Finding) bool { return slices.Contains(s.undoneBy, f.Rule) })
		check.undo(q.blamed)
		checks = append(checks, check)
		for _, f := range q.blamed {
			named[f] = true
		}
	}
	rest := &inquiry{Results: r}
	rest.blame(func(f *explain.Finding) bool { return f.Is(explain.Unchecked) && !named[f] })
	if len(rest.blamed) > 0 {
		other := Check{Name: "other", Label: "Other"}
		other.undo(rest.blamed)
		checks = append(checks, other)
	}
	return checks
}

// undo marks a check as not made, if there are findings that say so, and gives the first as the reason.
func (c *Check) undo(by []*explain.Finding) {
	if len(by) == 0 {
		return
	}
	c.Status, c.Detail = NotChecked, by[0].Message
	for _, f := range by {
		c.Findings = append(c.Findings, f.ID())
	}
	if len(by) > 1 {
		c.Detail += " There is more in " + units.Plural(len(by)-1, "other finding") + "."
	}
}

// inquiry looks into one subject.
type inquiry struct {
	*Results
	design *design.Design
	// screened says that the inputs were searched for doubts.
	screened bool
	// blamed are the findings that kept the check from being made.
	blamed []*explain.Finding
}

func (q *inquiry) blame(match func(*explain.Finding) bool) {
	earlier := q.blamed
	for i := range q.Findings {
		if f := &q.Findings[i]; f.NeedsReviewer() && match(f) && !slices.Contains(earlier, f) {
			q.blamed = append(q.blamed, f)
		}
	}
}

// blameErrorsOf ties a check to the errors of a row that has no results.
func (q *inquiry) blameErrorsOf(key design.Key) {
	q.blame(func(f *explain.Finding) bool { return f.Key == key && f.Severity == explain.Error })
}
