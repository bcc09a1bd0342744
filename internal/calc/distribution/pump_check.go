package distribution

import (
	"context"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
	"github.com/gradeline-water/gradeline/internal/units"
)

// assessor is pump.Keep or pump.Check.
type assessor func(*design.Design, pump.Need, *pump.Arrangement) pump.Selection

// conclude runs the chosen pumps against the network as it is sized, and reports on them.
func (p *pumping) conclude(
	ctx context.Context, sized *network.Model, cases []CaseResult, assess assessor, findings *explain.Findings,
) []AutoPump {
	d, t := p.study.unsized, p.newTrial(sized)
	for _, a := range p.pumps {
		if ctx.Err() != nil {
			break
		}
		t.reassess(d, a, cases, assess)
		a.report(findings)
	}
	return p.results()
}

// reassess finds a pump's need again with the final sizes, and where the chosen station then runs.
func (t *trial) reassess(d *design.Design, a *autoPump, cases []CaseResult, assess assessor) {
	// Auto pipes are sized for the tanks' levels in the design cases, so then those are the levels to check.
	levels := worstLevels
	if Sizable(d) {
		levels = caseLevels
	}
	need := t.need(a, levels)
	if a.noDuty == nil && a.chosen.Needless && !a.district.hasStorage {
		// A pump before it may have head to spare, which a trial leaves out. The pressures say whether that is enough.
		a.giveUpNeedless(0)
	}
	if a.noDuty != nil {
		return
	}
	if a.chosen.Arrangement != nil {
		pipesSuitPump := Sizable(d) && a.row.PumpModel == ""
		a.takeBalancedFlows(&need, cases, pipesSuitPump)
	}
	a.Selection = new(assess(d, need, a.chosen.Arrangement))
}

// takeBalancedFlows replaces each draw by the flow that the network really gives the pump, which differs where other
// pumps or valves feed the same consumers. The head needed is then at most the head given, and the junctions'
// pressures say whether that is enough. So it is too where pipes were sized to suit the pump, since they may use head
// that a pump before it has to spare.
func (a *autoPump) takeBalancedFlows(need *pump.Need, cases []CaseResult, pipesSuitPump bool) {
	const tolerance = 0.01
	for i := range need.Draws {
		draw := &need.Draws[i]
		state := design.Find(cases, func(c *CaseResult) bool { return c.ID == draw.Case }).State
		flowLPS := state.FlowLPS.At(a.link).Value
		headM := -state.HeadlossM.At(a.link).Value
		differs := flowLPS > (1+tolerance)*draw.FlowLPS || flowLPS < (1-tolerance)*draw.FlowLPS
		if flowLPS > 0 && (differs || pipesSuitPump) {
			draw.FlowLPS = flowLPS
			draw.HeadM = min(draw.HeadM, headM)
		}
	}
	if len(need.Draws) > 0 {
		need.FlowLPS = need.Draws[0].FlowLPS
	}
}

func (a *autoPump) report(findings *explain.Findings) {
	if a.noDuty != nil {
		*findings = append(*findings, *a.noDuty)
	}
	if a.shortDuty != nil {
		*findings = append(*findings, *a.shortDuty)
	}
	if a.Selection == nil {
		return
	}
	a.Selection.Report(a.about(), "link "+a.row.ID, "", findings)
	if a.row.DutyFlowLPS.Set && !a.district.hasStorage {
		findings.Add(explain.Warning, "duty-flow-unused", a.about(),
			"Pump %s has no tank or reservoir to fill, so the demands set its flow, "+
				"and its duty flow of %s is not used. Clear it.",
			a.row.ID, units.Quote(units.Flow, a.row.DutyFlowLPS.Value))
	}
}
