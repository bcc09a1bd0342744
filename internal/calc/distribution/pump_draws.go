package distribution

import (
	"math"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
	"github.com/gradeline-water/gradeline/internal/units"
)

// addDraws gives a pump that feeds consumers its flow and head in each design case.
func (t *trial) addDraws(a *autoPump, need *pump.Need, levels waterLevels) {
	const (
		// The solver reads straight lines between the curve's points, which lie up to this far below the curve.
		marginM       = 0.005
		negligibleLPS = 1e-3
	)
	worst := t.levelsFor(a, greatestLift)
	greatestM := math.Inf(-1)
	a.Working = nil
	for i, c := range t.study.cases {
		// The suction is always checked at the worst levels.
		atWorst := t.balance(c, worst)
		state := atWorst
		if levels == caseLevels {
			state = t.balance(c, nil)
		}
		operates := state.hasLift(a) && atWorst.hasLift(a) && !a.isOutIn(c)
		if !operates && i == 0 { // the first case is the usual duty
			a.giveUpUnbalanced()
			return
		}
		if !operates {
			continue
		}
		greatestM = max(greatestM, state.lift(a))
		flowLPS := state.flowLPS(a)
		if flowLPS < negligibleLPS {
			continue
		}
		need.Draws = append(need.Draws, pump.Draw{
			Case: c.id, Label: c.label, FlowLPS: flowLPS, HeadM: state.lift(a) + marginM, Rare: c.rare,
			SubmergenceM: atWorst.Head(a.suction) - t.axisLevel(a),
		})
		t.explainHead(a, c, state)
	}

	switch {
	case greatestM <= negligibleHeadM:
		a.giveUpNeedless(greatestM)
	case len(need.Draws) == 0:
		a.giveUp(explain.Error, "no-flow",
			"has nothing to feed: no demand, tank or reservoir lies beyond it. Check that it points the right way.")
	}
	if len(need.Draws) > 0 {
		need.FlowLPS = need.Draws[0].FlowLPS
		need.UsualLPS = t.averageDayLPS(a)
		need.YearlyVolumeM3 = max(need.UsualLPS, 0) * m3PerDayPerLPS * daysPerYear
	}
}

func (t *trial) explainHead(a *autoPump, c *designCase, state *trialState) {
	critical := state.criticalNode[a.district]
	if critical < 0 {
		return
	}
	name := t.study.design.Nodes[critical].ID
	a.Working.Add("Head needed: "+c.label, "the head that gives "+name+" its least pressure − the head at the suction",
		explain.Fill("# − #", state.Head(a.discharge), state.Head(a.suction)), state.lift(a), units.Head)
}

func (t *trial) averageDayLPS(a *autoPump) float64 {
	b := t.study.builder
	averageDay := b.loaded("", "", design.AverageDay, b.designFlows())
	return t.balance(averageDay, nil).flowLPS(a)
}
