package calc

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/route"
)

// addUntried sees that nothing passes because no step had it to try.
func (r *Results) addUntried(d *design.Design) {
	regradeSolver(r.Findings)
	r.addUnsuppliedZones(d)
	r.addDryNetwork(d)
	r.addSkippedSurge(d)
}

// regradeSolver weighs for a design what the solver, which knows no criteria, only warns of.
func regradeSolver(findings explain.Findings) {
	for i := range findings {
		switch f := &findings[i]; f.Rule {
		case "demand-not-met":
			// The pressures hold, if they do, only because less is delivered than was asked.
			f.Severity = explain.Error
		case "valve-reversed":
			// The pressures beyond it rest on head that no valve can give.
			f.Kind = explain.Unchecked
		}
	}
}

func (r *Results) addUnsuppliedZones(d *design.Design) {
	seenTo := map[design.Key]bool{}
	for i := range d.Nodes {
		if n := &d.Nodes[i]; n.Kind == design.Junction {
			seenTo[n.Zone] = true
		}
	}
	for i := range r.Findings {
		if f := &r.Findings[i]; f.Severity == explain.Error {
			seenTo[f.Key] = true
		}
	}
	for i := range d.Zones {
		if z := &d.Zones[i]; z.Reservoir == 0 && !z.SuppliedElsewhere && !seenTo[z.Key] {
			f := r.Findings.AddUnchecked("zone-without-works", demand.About(z),
				"Zone %s has a demand, but nothing is designed to supply it. Name its service reservoir, "+
					"give it junctions in a network, or mark it as supplied from elsewhere.", z.ID)
			demand.AtStake(f, r.Zones[i].MaxDayM3())
		}
	}
}

// addDryNetwork is for a network that no source reaches. It has no error if it has no demand either.
func (r *Results) addDryNetwork(d *design.Design) {
	if len(r.Network.Cases) == 0 || !r.Network.Cases[0].State.Converged {
		return
	}
	if reached, all := junctionsReached(d, r); all > 0 && reached == 0 {
		r.Findings.AddUnchecked("network-without-source", explain.Subject{Table: "nodes"},
			"No source reaches any junction, so no pressure was checked. Join the network to a reservoir or a tank.")
	}
}

// junctionsReached counts the junctions that have a pressure in the first design case, and all of them.
func junctionsReached(d *design.Design, r *Results) (reached, all int) {
	for i := range d.Nodes {
		if d.Nodes[i].Kind != design.Junction {
			continue
		}
		all++
		if r.Network.Cases[0].State.PressureM.At(i).Set {
			reached++
		}
	}
	return reached, all
}

// addSkippedSurge is for a main whose error kept its surge from being analysed, since that error may be waived.
func (r *Results) addSkippedSurge(d *design.Design) {
	for i := range r.Routes {
		input := &d.Routes[i]
		skipped := slices.ContainsFunc(r.Routes[i].Stages, func(s route.Stage) bool { return s.Surge == nil })
		if skipped && input.Protection != design.SurgeIgnored {
			r.Findings.AddUnchecked("surge-not-analysed", explain.Subject{Table: "routes", Key: input.Key, Element: input.ID},
				"Route %s has no surge analysis, because it cannot carry its flow as designed. Mend its errors first.",
				input.ID)
		}
	}
}
