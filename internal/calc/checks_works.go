package calc

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/balance"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/route"
	"github.com/gradeline-water/gradeline/internal/units"
)

func (q *inquiry) forecast() (CheckStatus, string) {
	switch {
	case len(q.Zones) == 0:
		return NotAsked, "There are no zones, so demands and flows stand as they are typed."
	case !q.Summary.Population.Set:
		return NotChecked, "A zone has no forecast."
	}
	return Checked, fmt.Sprintf("The demand of %s is worked out for %s.",
		units.Plural(len(q.Zones), "zone"), units.QuoteNumber(units.Year, q.Summary.DesignYear))
}

func (q *inquiry) waterBalance() (CheckStatus, string) {
	if slices.ContainsFunc(q.Balance, func(l balance.Link) bool { return l.Unknown }) {
		q.blame(func(f *explain.Finding) bool { return f.Rule == "forecast" && f.Case == "" })
	}
	inside := design.Where(q.Balance, func(l *balance.Link) bool {
		return l.From.Kind == balance.Route && !l.To.IsBoundary() && !l.Unknown
	})
	if len(inside) == 0 {
		return NotAsked, "No route supplies another part of the project, so the supply is taken as given."
	}
	return Checked, "Each demand is traced to where its water enters the project, by daily volume and hours. " +
		"What the sources can yield is taken as given."
}

func (q *inquiry) pipeClass() (CheckStatus, string) {
	mains := len(design.Where(q.Routes, func(r *route.Result) bool { return len(r.Reaches) > 0 }))
	var parts []string
	if pipes := len(q.Network.Sizes.Pipes); pipes > 0 {
		parts = append(parts, units.Plural(pipes, "new pipe"))
		// The pressure that a pump can hold in them comes from the balanced cases.
		q.balanced(q.Network.Cases)
		q.blame(func(f *explain.Finding) bool { return f.Rule == "network-without-source" })
	}
	if mains > 0 {
		parts = append(parts, units.Plural(mains, "route"))
	}
	if q.undesignedMains() > 0 {
		return NotChecked, "A route could not be designed."
	}
	existing := ""
	if q.hasExistingPipes() {
		existing = " The classes of existing pipes are not known."
	}
	if len(parts) == 0 {
		return NotAsked, "No new pipe under pressure is designed." + existing
	}
	return Checked, "The greatest pressures in " + explain.List(parts) + " are held against their ratings." + existing
}

// undesignedMains counts the routes under pressure that have no pipe, and blames their errors.
func (q *inquiry) undesignedMains() (n int) {
	for i := range q.Routes {
		if r := &q.Routes[i]; r.Kind != design.FreeFlow && len(r.Reaches) == 0 {
			q.blameErrorsOf(q.design.Routes[i].Key)
			n++
		}
	}
	return n
}

func (q *inquiry) storage() (CheckStatus, string) {
	var idle []string
	for i := range q.Reservoirs {
		if !q.Reservoirs[i].NeededM3.Set {
			idle = append(idle, q.design.Reservoirs[i].ID)
		}
	}
	if len(idle) > 0 {
		// A zone or a route that has no demand yet leaves its reservoir without one.
		q.blame(func(f *explain.Finding) bool { return f.Rule == "forecast" && f.Case == "" || f.Rule == "no-flow" })
	}
	sized := len(q.Reservoirs) - len(idle)
	switch {
	case len(q.Reservoirs) == 0:
		return NotAsked, "There is no service reservoir."
	case sized == 0:
		return NotAsked, "No zone names a service reservoir, and nothing else draws on one."
	}
	text := "The volume needed is worked out for " + units.Plural(sized, "service reservoir") + "."
	if len(idle) > 0 {
		text += " That leaves out " + explain.List(idle) + ", with no demand."
	}
	if f := design.Find(q.Findings, func(f *explain.Finding) bool { return f.Rule == "zone-without-reservoir" }); f != nil {
		text += " " + f.Message
	}
	return Checked, text
}

func (q *inquiry) routes() (CheckStatus, string) {
	if len(q.Routes) == 0 {
		return NotAsked, "There are no routes."
	}
	status := Checked
	for i := range q.Routes {
		if r := &q.Routes[i]; len(r.Reaches) == 0 && r.Conduit == nil {
			q.blameErrorsOf(q.design.Routes[i].Key)
			status = NotChecked
		}
	}
	if status == NotChecked {
		return status, "A route could not be designed."
	}
	return status, "The levels and velocities along " + units.Plural(len(q.Routes), "route") +
		" are held against the limits, at the design flow."
}

func (q *inquiry) surge() (CheckStatus, string) {
	analysed := len(design.Where(q.Routes, func(r *route.Result) bool {
		return len(r.Stages) > 0 && !slices.ContainsFunc(r.Stages, func(s route.Stage) bool { return s.Surge == nil })
	}))
	notInNetwork := ""
	if len(q.design.Pipes) > 0 {
		notInNetwork = " Surge is not worked out in a network."
	}
	switch {
	case q.undesignedMains() > 0:
		return NotChecked, "A route could not be designed."
	case analysed == 0:
		return NotAsked, "No route is under pressure." + notInNetwork
	}
	return Checked, "The closing of the outlet, and the trip and start of any pumps, are analysed on " +
		units.Plural(analysed, "route") + "." + notInNetwork
}

func (q *inquiry) pumps() (CheckStatus, string) {
	var sentences []string
	chosen := len(q.Summary.Pumps)
	if chosen > 0 {
		sentences = append(sentences, "The duty, operating region and suction are checked at "+
			units.Plural(chosen, "pumping station")+".")
	}
	if given := len(design.Where(q.design.Pumps, func(p *design.Pump) bool { return !p.Auto() })); given > 0 {
		sentences = append(sentences, "The network is balanced with "+units.Plural(given, "pump")+
			" as given, whose operating region and suction are not known.")
	}
	for i := range q.design.Pumps {
		if p := &q.design.Pumps[i]; p.Auto() && q.Network.Station(i) == nil {
			q.blameErrorsOf(p.Key)
		}
	}
	for i := range q.Routes {
		if r := &q.Routes[i]; r.Kind == design.Pumped && len(r.Reaches) == 0 {
			q.blameErrorsOf(q.design.Routes[i].Key)
		}
	}
	if chosen > 0 {
		return Checked, strings.Join(sentences, " ")
	}
	return NotAsked, strings.Join(append([]string{"No pump is chosen from the catalogue."}, sentences...), " ")
}

func (q *inquiry) plausibility() (CheckStatus, string) {
	if !q.screened {
		return NotAsked, "The inputs are taken as they are typed."
	}
	found := "None is in doubt."
	if q.Summary.Doubts > 0 {
		found = "That gives " + units.Plural(q.Summary.Doubts, "doubt") + "."
	}
	return Checked, "The inputs are held against their usual ranges, and against one another. " + found
}

func (q *inquiry) waterQuality() (CheckStatus, string) {
	return NotAsked, "The age of the water and its chlorine are not worked out."
}
