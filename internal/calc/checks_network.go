package calc

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

const (
	noNetwork = "There is no network."
	noBalance = "The network has no pressures or flows to check."
)

// cases gives the design cases that a test of their IDs picks.
func (q *inquiry) cases(pick func(id string) bool) []distribution.CaseResult {
	return design.Where(q.Network.Cases, func(c *distribution.CaseResult) bool { return pick(c.ID) })
}

func isTank(n design.Node) bool { return n.Kind == design.Tank }

func isFireCase(id string) bool { return strings.HasPrefix(id, "fire-") }

func isAddedCase(id string) bool { return !distribution.InNormalService(id) && !isFireCase(id) }

// balanced reports whether every one of some cases has results, and otherwise blames the findings that say why not.
func (q *inquiry) balanced(cases []distribution.CaseResult) bool {
	if slices.ContainsFunc(cases, func(c distribution.CaseResult) bool { return !c.State.Converged }) {
		q.blame(func(f *explain.Finding) bool { return slices.Contains(unbalanced, f.Rule) })
		return false
	}
	return true
}

// inService gives the status of a limit on junctions or pipes that holds in normal service, if it has one.
func (q *inquiry) inService(limitIsSet bool, limit string, tried func() string) (CheckStatus, string) {
	switch {
	case len(q.Network.Cases) == 0:
		return NotAsked, noNetwork
	case !limitIsSet:
		return NotAsked, "The criteria set no " + limit + " for normal service."
	case !q.balanced(q.cases(distribution.InNormalService)):
		return NotChecked, noBalance
	}
	reached, all := junctionsReached(q.design, q.Results)
	if all == 0 {
		return NotAsked, "The network has no junctions."
	}
	if reached == 0 {
		q.blame(func(f *explain.Finding) bool { return f.Rule == "network-without-source" })
		return NotChecked, noBalance
	}
	return Checked, tried()
}

var loadingWords = map[design.Loading]string{
	design.PeakHour: "at the peak hour", design.LeastDemand: "at the hour of least demand",
}

// loadings names the loading at which a limit is tried, and the run if there is one.
func (q *inquiry) loadings(usual design.Loading) string {
	words := "with the demands as typed"
	if q.Network.Case(string(usual)) != nil {
		words = loadingWords[usual]
	}
	if q.Network.Timeline.Envelope != nil {
		words += " and through the run"
	}
	return words
}

func (q *inquiry) leastPressure() (CheckStatus, string) {
	return q.inService(true, "", func() string {
		limit := units.Quote(units.Pressure, q.design.Criteria.MinPressureM)
		text := fmt.Sprintf("Held against %s, or a junction's own limit, %s.", limit, q.loadings(design.PeakHour))
		if reached, all := junctionsReached(q.design, q.Results); reached < all {
			text += " That leaves out " + units.Plural(all-reached, "junction") + " that no source reaches."
		}
		return text
	})
}

func (q *inquiry) greatestPressure() (CheckStatus, string) {
	general := q.design.Criteria.MaxPressureM
	own := len(design.Where(q.design.Nodes, func(n *design.Node) bool {
		return n.Kind == design.Junction && n.MaxPressureM.Set
	}))
	return q.inService(general.Set || own > 0, "greatest pressure", func() string {
		if !general.Set {
			return fmt.Sprintf("Only where a junction has a limit of its own (%s), %s.",
				units.Plural(own, "junction"), q.loadings(design.LeastDemand))
		}
		return fmt.Sprintf("Held against %s, or a junction's own limit, %s.",
			units.Quote(units.Pressure, general.Value), q.loadings(design.LeastDemand))
	})
}

func (q *inquiry) velocity() (CheckStatus, string) {
	return q.pipeLimit(q.design.Criteria.MaxVelocityMS, units.Velocity, "greatest velocity")
}

func (q *inquiry) gradient() (CheckStatus, string) {
	return q.pipeLimit(q.design.Criteria.MaxGradientMKM, units.Gradient, "greatest gradient")
}

func (q *inquiry) pipeLimit(limit design.Opt, of units.Quantity, name string) (CheckStatus, string) {
	if len(q.Network.Cases) > 0 && len(q.design.Pipes) == 0 {
		return NotAsked, "The network has no pipes."
	}
	return q.inService(limit.Set, name, func() string {
		text := fmt.Sprintf("The network's pipes are held against %s, %s.",
			units.Quote(of, limit.Value), q.loadings(design.PeakHour))
		if q.hasExistingPipes() {
			text += " An existing pipe that exceeds it gets only a warning."
		}
		return text
	})
}

func (q *inquiry) hasExistingPipes() bool {
	return slices.ContainsFunc(q.design.Pipes, func(p design.Pipe) bool { return p.Sizing == design.Existing })
}

func (q *inquiry) fire() (CheckStatus, string) {
	fires := q.cases(isFireCase)
	switch {
	case len(q.Network.Cases) == 0:
		return NotAsked, noNetwork
	case len(fires) == 0:
		return NotAsked, "No junction is tested for a fire."
	case !q.balanced(fires):
		return NotChecked, noBalance
	}
	return Checked, fmt.Sprintf("A fire at %s, one at a time, is held against %s.",
		units.Plural(len(fires), "junction"), units.Quote(units.Pressure, q.design.Criteria.FireMinPressureM))
}

func (q *inquiry) addedCases() (CheckStatus, string) {
	added := q.cases(isAddedCase)
	switch {
	case len(q.Network.Cases) == 0:
		return NotAsked, noNetwork
	case len(added) == 0:
		return NotAsked, "No case is added, such as a pipe out of service or another year."
	case !q.balanced(added):
		return NotChecked, noBalance
	}
	q.blame(func(f *explain.Finding) bool { return f.Rule == "forecast" && isAddedCase(f.Case) })
	var names []string
	for _, c := range added {
		names = append(names, c.ID)
	}
	return Checked, "Each is held against its own limits: " + explain.List(names) + "."
}

func (q *inquiry) overTime() (CheckStatus, string) {
	run := &q.Network.Timeline
	switch {
	case len(q.Network.Cases) == 0:
		return NotAsked, noNetwork
	case run.Envelope == nil && slices.ContainsFunc(q.design.Nodes, isTank):
		return NotAsked, "The model is steady, so its tanks count at their starting levels. " +
			"Give it a duration to see them fill and empty."
	case run.Envelope == nil:
		return NotAsked, "The model is steady."
	}
	// A run's failure to balance is reported once with that of a case in normal service.
	q.blame(func(f *explain.Finding) bool {
		return slices.Contains(unbalanced, f.Rule) && distribution.InNormalService(f.Case) ||
			f.Rule == "network-without-source"
	})
	hours := units.Quote(units.Hours, float64(run.DurationS)/3600)
	return Checked, "Every step of a run of " + hours + " is held against the limits of normal service."
}
