package distribution

import (
	"math"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
)

// addSystemCurves gives a pump that fills storage the system curves that bound its operation: at its greatest lift,
// at its least, and with the pipes at their other age. One that adds nothing to the range is left out.
func (t *trial) addSystemCurves(a *autoPump, need *pump.Need) {
	settings := &t.study.design.Settings
	greatest, greatestM := t.systemAt(a, greatestLift)
	least, leastM := t.systemAt(a, leastLift)
	switch {
	case math.IsNaN(greatestM):
		a.giveUpUnbalanced()
		return
	case greatestM <= negligibleHeadM:
		a.giveUpNeedless(greatestM)
		return
	}
	need.Conditions = []pump.Condition{greatest}
	if leastM < greatestM-negligibleHeadM {
		need.Conditions = append(need.Conditions, least)
	}

	// New pipe lowers the least lift, and aged pipe raises the greatest.
	if settings.AgedRoughness {
		whenNew, liftM := t.atOtherAge().systemAt(a, leastLift)
		whenNew.Label += ", new pipe"
		if liftM < leastM-negligibleHeadM {
			need.Conditions = append(need.Conditions, whenNew)
		}
	} else {
		whenAged, liftM := t.atOtherAge().systemAt(a, greatestLift)
		whenAged.Label += ", aged pipe"
		if liftM > greatestM+negligibleHeadM {
			need.Conditions = append(need.Conditions, whenAged)
		}
	}
}

// standardCases are the peak hour, and the least demand if the design has that case.
func (t *trial) standardCases() []*designCase {
	cases := t.study.cases
	if len(cases) > 1 && cases[1].id == string(design.LeastDemand) {
		return cases[:2]
	}
	return cases[:1]
}

// systemAt finds the standard case that gives one extreme of a pump's lift at its duty flow. It returns the system
// curve there, and that lift, which is NaN if no case balances.
func (t *trial) systemAt(a *autoPump, wanted extreme) (condition pump.Condition, liftM float64) {
	cases := t.standardCases()
	liftM = math.NaN()
	for _, c := range cases {
		state := t.balance(c, t.levelsFor(a, wanted))
		if !a.isRunning() {
			t.switchOn(state, a)
		}
		isHigher := state.lift(a) > liftM
		goesFurther := math.IsNaN(liftM) || isHigher == (wanted == greatestLift)
		if !state.hasLift(a) || !goesFurther {
			continue
		}
		label := string(wanted)
		if len(cases) > 1 {
			label += ", " + strings.ToLower(c.label)
		}
		if a.extremes[wanted] == nil || !t.isOtherAge {
			a.extremes[wanted] = c
		}
		liftM = state.lift(a)
		condition = pump.Condition{
			Label: label, Head: state.systemCurve(a), SubmergenceM: state.Head(a.suction) - t.axisLevel(a),
		}
	}
	return condition, liftM
}

// switchOn runs a filling pump that is off. It takes the place of one that draws from the same suction main, if any.
func (t *trial) switchOn(state *trialState, standby *autoPump) {
	suctionSide := reach(t.model, standby.suction, crossing{})
	for _, other := range standby.district.running {
		recirculates := slices.Contains(standby.district.nodes, other.suction)
		if slices.Contains(suctionSide, other.suction) && !recirculates {
			state.transfer(other, -state.flows[other])
			break
		}
	}
	state.transfer(standby, standby.dutyLPS/1000)
	state.balanced = state.Balance().Converged
}

// systemCurve is H(Q), the lift that a filling pump faces at any flow. Each call balances the network again.
// Where it does not balance, the last lift stands.
func (s *trialState) systemCurve(a *autoPump) pump.System {
	lastLPS, liftM := a.dutyLPS, s.lift(a)
	return func(flowLPS float64) float64 {
		s.transfer(a, (flowLPS-lastLPS)/1000)
		lastLPS = flowLPS
		s.balanced = s.Balance().Converged
		if s.hasLift(a) {
			liftM = s.lift(a)
		}
		return liftM
	}
}

// atOtherAge is the trial with new pipes for aged, or aged for new. Typed roughnesses stay.
func (t *trial) atOtherAge() *trial {
	d := t.study.design
	formula, aged := d.Options.Formula, d.Settings.AgedRoughness
	model := *t.model
	model.Links = slices.Clone(model.Links)
	pipes := design.Index(d.Pipes)
	for k := range model.Links {
		link := &model.Links[k]
		at, isPipe := pipes[link.Key]
		if !isPipe {
			continue
		}
		p := &d.Pipes[at]
		if k != at && doubles(p) {
			p = &design.Pipe{} // the new pipe beside it is of the project's materials
		}
		if p.Of(formula).Set {
			continue
		}
		// The model keeps a pipe's roughness and not its material, which is the first that gives that roughness.
		for _, name := range t.possibleMaterials(p) {
			material := d.Catalogue.Material(name)
			if material.Coefficient(formula, aged) == link.Roughness {
				link.Roughness = material.Coefficient(formula, !aged)
				break
			}
		}
	}
	other := *t
	other.model, other.isOtherAge = &model, true
	return &other
}

func (t *trial) possibleMaterials(p *design.Pipe) []string {
	catalogue := &t.study.design.Catalogue
	size := catalogue.Size(p.Size)
	if size == nil {
		return t.study.materials(p)
	}
	return []string{catalogue.MaterialOf(size).ID}
}
