package demand

import (
	"fmt"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// NBFULimit is the greatest population for which the NBFU formula holds.
const NBFULimit = 200_000

// FireFlow gives the fire flow in L/s for a population by a formula, and adds its working to w.
func FireFlow(formula design.FireFormula, population float64, w *explain.Working) (float64, error) {
	const label = "Fire flow (P in thousands)"
	P := population / 1000
	switch formula {
	case design.FireKuichling:
		defer func() { w.Cite("Kuichling") }()
		return w.Add(label, "3182 √P / 60", explain.Fill("3182 × √# / 60", P), 3182*math.Sqrt(P)/60, units.Flow), nil
	case design.FireFreeman:
		defer func() { w.Cite("Freeman") }()
		return w.Add(label, "1136 (P / 5 + 10) / 60", explain.Fill("1136 × (# / 5 + 10) / 60", P), 1136*(P/5+10)/60, units.Flow), nil
	case design.FireNBFU:
		if population > NBFULimit {
			return 0, fmt.Errorf("the NBFU formula holds for up to 200,000 people, not %s", units.Fixed(population, 0))
		}
		defer func() { w.Cite("National Board of Fire Underwriters") }()
		return w.Add(label, "4637 √P (1 − 0.01 √P) / 60", explain.Fill("4637 × √# × (1 − 0.01 × √#) / 60", P, P),
			4637*math.Sqrt(P)*(1-0.01*math.Sqrt(P))/60, units.Flow), nil
	default:
		return 0, fmt.Errorf("%q is not a fire-flow formula", formula)
	}
}

// CriteriaFireFlow gives the fire flow that the criteria ask for, typed or by formula.
func CriteriaFireFlow(c *design.Criteria, population float64, w *explain.Working) (float64, error) {
	if c.FireFormula == design.FireTyped {
		return w.Add("Fire flow", "as typed in the criteria", "", c.FireFlowLPS, units.Flow), nil
	}
	return FireFlow(c.FireFormula, population, w)
}

// NodeFireFlow is what a fire at a node draws, in L/s: the node's own flow, its zone's, or the one typed in the criteria.
func NodeFireFlow(d *design.Design, zones []Zone, n *design.Node) design.Opt {
	if z := slices.IndexFunc(d.Zones, func(z design.Zone) bool { return z.Key == n.Zone }); z >= 0 {
		return n.FireFlowLPS.Else(zones[z].FireFlowLPS)
	}
	if _, tooSmall := townTooSmall(&d.Criteria, zones); tooSmall {
		return n.FireFlowLPS.Else(design.Some(0))
	}
	if d.Criteria.FireFormula == design.FireTyped {
		return n.FireFlowLPS.Else(design.Some(d.Criteria.FireFlowLPS))
	}
	return n.FireFlowLPS
}

// townTooSmall reports whether the criteria leave a town of these zones without provision for fire, and gives its
// people. A town whose size is not known, for want of zones or of a forecast, is not taken to be small.
func townTooSmall(c *design.Criteria, zones []Zone) (people float64, tooSmall bool) {
	for i := range zones {
		if zones[i].Design == nil {
			return 0, false
		}
		people += zones[i].Design.Population
	}
	return people, people > 0 && people <= c.FireAbovePeople
}

// provideForFire gives each zone that has a demand its fire flow.
func provideForFire(d *design.Design, zones []Zone, findings *explain.Findings) {
	people, tooSmall := townTooSmall(&d.Criteria, zones)
	for i := range zones {
		z, flows := &d.Zones[i], zones[i].Design
		if flows == nil {
			continue
		}
		if tooSmall {
			reason := fmt.Sprintf("none: the zones hold %s people, and the criteria provide for fire above %s",
				units.Fixed(people, 0), units.Fixed(d.Criteria.FireAbovePeople, 0))
			flows.Working.Add("Fire flow", reason, "", 0, units.Flow)
			zones[i].FireFlowLPS = design.Some(0)
			continue
		}
		fire, err := CriteriaFireFlow(&d.Criteria, flows.Population, &flows.Working)
		if err != nil {
			findings.Add(explain.Error, "fire-flow", About(z),
				"Zone %s has no fire flow: %v. Choose another formula in the criteria.", z.ID, err)
			continue
		}
		zones[i].FireFlowLPS = design.Some(fire)
	}
}
