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
	if d.Criteria.FireFormula == design.FireTyped {
		return n.FireFlowLPS.Else(design.Some(d.Criteria.FireFlowLPS))
	}
	return n.FireFlowLPS
}
