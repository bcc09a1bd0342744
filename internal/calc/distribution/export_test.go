package distribution

import (
	"context"

	"github.com/gradeline-water/gradeline/internal/calc/design"
)

var LeastLevel = leastLevel

func HeadNeeds(node int, headM float64) []headNeed { return []headNeed{{node, headM}} }

// TrialFlows gives the first auto pump's flow in a trial, in L/s, as one node's demand takes some values in turn.
func TrialFlows(d *design.Design, node int, demandsLPS ...float64) (flowsLPS []float64) {
	p := newStudy(context.Background(), d, Supply{}, nil, nil).pumping
	t, c, a := p.newTrial(p.study.model), p.study.cases[0], p.pumps[0]
	state := t.balance(c, nil)
	for _, lps := range demandsLPS {
		state.SetDemand(node, lps/1000)
		t.feed(state, a.district, c)
		flowsLPS = append(flowsLPS, 1000*state.flows[a])
	}
	return flowsLPS
}

// FirstSizes are those at the economic limits, on which auto pumps are first chosen.
func FirstSizes(d *design.Design) Sizes {
	s := newStudy(context.Background(), d, Supply{}, nil, nil)
	return s.firstSizes(make([]int, len(s.pumping.districts)))
}
