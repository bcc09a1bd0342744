package distribution

// An auto pump is a link whose curve the program chooses from the catalogue. Its duty is found by taking it out of
// the network, and balancing the network with the pump's work done in its place. What lies beyond it sets the duty:
//
//	a tank or reservoir   Q = the maximum day beyond it / its running hours, unless Q is typed
//	                      H(Q) = head at its discharge − head at its suction, with Q moved from one to the other
//	only consumers        Q = what they draw in each design case, shared equally among the pumps that are on
//	                      H = the least lift that gives every junction its least pressure
//
// This file chooses the pumps for given pipes, and pump_search.go chooses the two together. The rule is Gradeline's
// own, and docs/methods.md gives it.

import (
	"context"
	"reflect"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
)

// negligibleHeadM is the lift below which no pump is needed. A link that has no pump yet gives this head at
// placeholderLPS, so that the rest of the network can balance.
const (
	negligibleHeadM = 0.01
	placeholderLPS  = 1
)

// ChosenPump is what was chosen for an auto pump. With the catalogue, it gives the link its curves again.
type ChosenPump struct {
	Key design.Key `json:"key"`
	// Arrangement is nil where there is no pump. One point then stands in for its curve: HeadM at the first flow.
	Arrangement *pump.Arrangement `json:"arrangement,omitempty"`
	HeadM       float64           `json:"head_m,omitempty"`
	// FlowsLPS are those of each pump at its duties, where the link's curve is exact.
	FlowsLPS []float64 `json:"flows_lps"`
	// Needless says that the water has head enough without it.
	Needless bool `json:"needless,omitempty"`
}

// pumping is a study's auto pumps, while they are being chosen or checked.
type pumping struct {
	study     *study
	pumps     []*autoPump
	districts []*district
}

// autoPump is one pump link while it is being chosen or checked.
type autoPump struct {
	AutoPump
	row    *design.Pump
	chosen ChosenPump
	// link, suction and discharge are places in the model.
	link, suction, discharge int
	district                 *district
	// dutyLPS and yearlyM3 are for a pump that fills storage, and extremes the cases that give it each end of its lift.
	dutyLPS, yearlyM3 float64
	extremes          map[extreme]*designCase
	// noDuty says why there is nothing to choose, if that is so.
	noDuty *explain.Finding
	// shortDuty says that a typed flow brings too little, if that is so.
	shortDuty *explain.Finding
}

// newPumping starts afresh with the study's auto pumps, which keep their curves. It is nil where there are none.
func (s *study) newPumping() *pumping {
	if len(s.pumps) == 0 {
		return nil
	}
	d, p := s.unsized, &pumping{study: s}
	for i, curves := range s.curves {
		p.pumps = append(p.pumps, &autoPump{
			AutoPump: curves, row: &d.Pumps[curves.Pump], chosen: s.pumps[i], link: len(d.Pipes) + curves.Pump,
			extremes: map[extreme]*designCase{},
		})
	}
	p.findDistricts()
	for _, a := range p.pumps {
		if a.district.hasStorage {
			p.findFillingDuty(a)
		}
	}
	return p
}

// placeholders let a network balance before its pumps are chosen.
func placeholders(d *design.Design) (pumps []ChosenPump) {
	for i := range d.Pumps {
		if p := &d.Pumps[i]; p.Auto() {
			pumps = append(pumps, ChosenPump{Key: p.Key, FlowsLPS: []float64{placeholderLPS}, HeadM: negligibleHeadM})
		}
	}
	return pumps
}

// selectPumps gives each link the cheapest pumps that suit some sizes.
func (s *study) selectPumps(ctx context.Context, sizes Sizes) []ChosenPump {
	p, pumps := s.newPumping(), slices.Clone(s.pumps)
	t := p.newTrial(s.built(sizes).Model)
	for i, a := range p.pumps {
		if ctx.Err() != nil {
			break
		}
		need := t.need(a, worstLevels)
		if a.noDuty == nil {
			a.Selection = new(pump.Select(s.unsized, need))
		}
		pumps[i] = a.choice(need)
	}
	return pumps
}

// firstChoice selects pumps on first sizes, and returns their study and those sizes.
func (s *study) firstChoice(ctx context.Context, rungs []int) (*study, Sizes) {
	sizes := s.firstSizes(rungs)
	s = s.withPumps(ctx, s.selectPumps(ctx, sizes))
	// The pumps' shut-off heads set the pipes' classes, and so their bores, and so the pumps' duties.
	inClass := s.firstSizes(rungs)
	if !reflect.DeepEqual(inClass.Pipes, sizes.Pipes) {
		s = s.withPumps(ctx, s.selectPumps(ctx, inClass))
	}
	return s, inClass
}

func (s *study) withPumps(ctx context.Context, pumps []ChosenPump) *study {
	return newStudy(ctx, s.unsized, s.supply, s.proof, pumps)
}

func (p *pumping) results() (pumps []AutoPump) {
	for _, a := range p.pumps {
		pumps = append(pumps, a.AutoPump)
	}
	return pumps
}

func (a *autoPump) about() explain.Subject {
	return explain.Subject{Table: "pumps", Key: a.row.Key, Element: a.row.ID}
}

// giveUp records why a pump has no duty. The reason continues a sentence that starts with the pump's name.
func (a *autoPump) giveUp(severity explain.Severity, rule, reason string) {
	a.noDuty = new(explain.Findings).Add(severity, rule, a.about(), "Pump %s %s", a.row.ID, reason)
}

func (a *autoPump) isNeedless() bool { return a.noDuty != nil && a.noDuty.Rule == "no-lift" }
