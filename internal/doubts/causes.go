package doubts

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// suspect is a doubt as the possible cause of other findings.
type suspect struct {
	*Doubt
	// finding is the rule and row of the finding that holds the doubt.
	finding identity
	// route is that of a doubt about a route, a station or an off-take.
	route *design.Route
	// lossM is the greatest head loss in a doubtful pipe.
	lossM float64
}

type identity struct {
	rule string
	key  design.Key
}

// nameCauses puts doubts ahead of the errors that they may have caused, and has those errors point to them.
// It changes no finding's identity, severity or figures.
func nameCauses(d *design.Design, groups []group, r *calc.Results) {
	if len(groups) == 0 {
		return
	}
	view := tables.Project.View(d, nil)
	suspects, ofRow := suspectsOf(d, groups, r)
	// leads counts the errors of which each doubt is the likeliest cause.
	leads := map[identity]int{}
	causes := map[explain.Subject]*suspect{}
	for i := range r.Findings {
		f := &r.Findings[i]
		if f.Kind != "" {
			continue
		}
		// A doubt reaches all of the network or none of it, so one search serves all its findings.
		place := explain.Subject{Table: f.Table, Key: f.Key}
		if isInNetwork(f.Table) {
			place = explain.Subject{Table: tables.Nodes.Name}
		}
		cause, searched := causes[place]
		if !searched {
			cause = likeliest(suspects, place)
			causes[place] = cause
		}
		own := ofRow[f.Key]
		cause = cmp.Or(own, cause)
		if cause == nil {
			continue
		}
		check := fmt.Sprintf("Check “%s” of %s first.", cause.Column.Label, cause.rowName(view))
		switch {
		case (own != nil || cause.couldUpset()) && isAbsurd(f):
			f.Message = withoutFigures(f) + " That probably follows from a doubtful input. " + check
		case own != nil && f.Severity == explain.Error && f.Value.Set:
			f.Message += " That may follow from a doubtful input. " + check
		}
		if f.Severity == explain.Error {
			leads[cause.finding]++
		}
	}
	sortFindings(r.Findings, leads)
}

// sortFindings puts first the doubts that explain errors, by how many. Other doubts head the warnings.
func sortFindings(findings explain.Findings, explained map[identity]int) {
	rank := func(f *explain.Finding) int {
		switch {
		case f.Kind == explain.Doubt:
			return cmp.Or(-explained[identity{f.Rule, f.Key}], 2)
		case f.Severity == explain.Error:
			return 1
		}
		return 3
	}
	slices.SortStableFunc(findings, func(a, b explain.Finding) int { return cmp.Compare(rank(&a), rank(&b)) })
}

// suspectsOf gives a suspect for each finding of doubt, the likeliest first, and the worst doubt about each row.
func suspectsOf(d *design.Design, groups []group, r *calc.Results) (all []*suspect, ofRow map[design.Key]*suspect) {
	ofRow = map[design.Key]*suspect{}
	for _, g := range groups {
		if g[0].Rule == unusedFireFlow {
			continue // an input that nothing uses causes no failure
		}
		for i, doubt := range g {
			s := &suspect{Doubt: doubt, finding: identity{g.rule(), g[0].key()}, lossM: greatestLoss(d, doubt, r)}
			row := doubt.key()
			if owner := doubt.Table.Owner; owner != nil {
				row, _ = owner.Get(doubt.Row).(design.Key)
			}
			s.route = design.ByKey(d.Routes, row)
			if ofRow[row] == nil {
				ofRow[row] = s
			}
			if i == 0 || s.lossM > leastUpsettingLossM {
				all = append(all, s)
			}
		}
	}
	// A pipe that swallows the head is the surest cause, and one that loses none is the least likely.
	weight := func(s *suspect) float64 {
		if s.couldUpset() {
			return s.lossM
		}
		return -1
	}
	slices.SortStableFunc(all, func(a, b *suspect) int { return cmp.Compare(weight(b), weight(a)) })
	return all, ofRow
}

const leastUpsettingLossM = 10

// addsLoss reports whether a doubtful value makes a pipe lose more head than a usual one would.
func addsLoss(d *design.Design, doubt *Doubt) bool {
	p, isPipe := doubt.Row.(*design.Pipe)
	if !isPipe {
		return false
	}
	tooLow, inUse := doubt.Value < doubt.Limit, p.Of(d.Options.Formula).Value == doubt.Value
	switch doubt.Column.Name {
	case "diameter_mm":
		return tooLow
	case "hazen_c", "modified_c":
		return tooLow && inUse
	case "k_mm", "manning_n":
		return !tooLow && inUse
	}
	return !tooLow
}

// greatestLoss is zero unless the doubt adds to a pipe's loss, and infinite if the network did not balance.
func greatestLoss(d *design.Design, doubt *Doubt, r *calc.Results) float64 {
	if !addsLoss(d, doubt) {
		return 0
	}
	i, _ := tables.Pipes.Find(d, doubt.key())
	var greatest design.Opt
	for _, c := range r.Network.Cases {
		if loss := c.State.HeadlossM.At(i); loss.Set {
			greatest = design.Some(max(greatest.Value, math.Abs(loss.Value)))
		}
	}
	if !greatest.Set && !r.Network.Cases[0].State.Converged {
		return math.Inf(1)
	}
	return greatest.Value
}

// couldUpset reports whether a doubt could make figures absurd beyond its own row.
func (s *suspect) couldUpset() bool {
	if n, isNode := s.Row.(*design.Node); isNode && s.Column == elevation {
		return n.Kind != design.Junction || math.Abs(s.Value-s.Limit) > greatestPressureM
	}
	return s.Table != tables.Pipes || s.lossM > leastUpsettingLossM
}

func likeliest(suspects []*suspect, place explain.Subject) *suspect {
	for _, s := range suspects {
		if s.reaches(place) {
			return s
		}
	}
	return nil
}

// reaches reports whether a doubtful input can bear on a row. Demand and criteria bear on everything.
func (s *suspect) reaches(place explain.Subject) bool {
	switch {
	case s.route != nil:
		return place.Key != 0 && (place.Key == s.route.Key || place.Key == s.route.DeliversTo)
	case isInNetwork(s.Table.Name) && s.Column.Name != "demand_lps":
		return isInNetwork(place.Table)
	}
	return true
}

func isInNetwork(table string) bool {
	named := func(t *tables.Table) bool { return t.Name == table }
	return slices.ContainsFunc(tables.NetworkTables, named) || slices.ContainsFunc(tables.CaseTables, named)
}
