package distribution

// An auto pump is a link whose curve the program chooses from the catalogue. Its duty is found by taking it out of
// the network, and balancing the network with the pump's work done in its place. What lies beyond it sets the duty:
//
//	a tank or reservoir   Q = the maximum day beyond it / its running hours, unless Q is typed
//	                      H(Q) = head at its discharge − head at its suction, with Q moved from one to the other
//	only consumers        Q = what they draw in each design case, shared equally among the pumps that are on
//	                      H = the least lift that gives every junction its least pressure
//
// Pumps and pipes depend on each other, so they are settled in this order:
//
//  1. Give the auto pipes first sizes, at economic velocities (pump_first_sizes.go).
//  2. Find each duty on that network (pump_duty.go, pump_system.go and pump_draws.go), and select a pump for it.
//  3. Give each link its pump's curves (pump_curves.go), for which the pipes are then sized.
//  4. Check each pump again on the network as sized (pump_check.go).
//
// No step reads an earlier revision, so the choice depends on the design alone. The rule is Gradeline's own, and
// the economic velocities follow Trifunovic's "Water transmission". docs/methods.md gives both.

import (
	"cmp"
	"context"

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

// pumping is the choice of a design's auto pumps.
type pumping struct {
	// preliminary is the network with its first sizes, and with placeholders for the pumps.
	preliminary *study
	pumps       []*autoPump
	districts   []*district
	// leastBores are the first bores, in m, of the auto pipes on which a filling pump's flow depends.
	leastBores map[int]float64
}

// autoPump is one pump link while it is being chosen.
type autoPump struct {
	AutoPump
	row *design.Pump
	// link, suction and discharge are places in the model.
	link, suction, discharge int
	district                 *district
	// dutyLPS and yearlyM3 are for a pump that fills storage.
	dutyLPS, yearlyM3 float64
	// noDuty says why there is nothing to choose, if that is so.
	noDuty *explain.Finding
}

// choosePumps does steps 1 to 3. It is nil for a design with no auto pumps.
func choosePumps(ctx context.Context, d *design.Design, load func(*design.Design) *study) *pumping {
	firstPass := choosePumpsAfter(ctx, d, load, nil)
	if firstPass == nil || !Sizable(d) {
		return firstPass
	}
	// The pumps' shut-off heads set the pipes' classes, and so their bores, and so the pumps' duties.
	return choosePumpsAfter(ctx, d, load, firstPass)
}

// choosePumpsAfter makes one pass. The pipes' classes suit the pumps of the earlier pass, if there was one.
func choosePumpsAfter(
	ctx context.Context, d *design.Design, load func(*design.Design) *study, earlier *pumping,
) *pumping {
	p := &pumping{pumps: autoPumpsOf(d), leastBores: map[int]float64{}}
	if len(p.pumps) == 0 {
		return nil
	}
	p.preliminary = load(cmp.Or(earlier, p).laidIn(d))
	p.findDistricts()
	for _, a := range p.pumps {
		if a.district.hasStorage {
			p.findFillingDuty(a)
		}
	}
	p.layFirstSizes()
	p.findLeastBores()

	t := p.newTrial(p.preliminary.model)
	for _, a := range p.pumps {
		if ctx.Err() != nil {
			break
		}
		need := t.need(a, worstLevels)
		if a.noDuty == nil {
			a.Selection = new(pump.Select(d, need))
		}
		a.setCurves(need)
	}
	return p
}

func autoPumpsOf(d *design.Design) (pumps []*autoPump) {
	for i := range d.Pumps {
		if !d.Pumps[i].Auto() {
			continue
		}
		placeholder := AutoPump{Pump: i, FlowsLPS: []float64{placeholderLPS}, HeadsM: []float64{negligibleHeadM}}
		pumps = append(pumps, &autoPump{AutoPump: placeholder, row: &d.Pumps[i], link: len(d.Pipes) + i})
	}
	return pumps
}

func (p *pumping) results() (pumps []AutoPump) {
	for _, a := range p.pumps {
		pumps = append(pumps, a.AutoPump)
	}
	return pumps
}

// laidIn is a design with the curves that the pumps have so far.
func (p *pumping) laidIn(d *design.Design) *design.Design {
	return (&Result{Pumps: p.results()}).WithPumps(d)
}

func (a *autoPump) about() explain.Subject {
	return explain.Subject{Table: "pumps", Key: a.row.Key, Element: a.row.ID}
}

// giveUp records why a pump has no duty. The reason continues a sentence that starts with the pump's name.
func (a *autoPump) giveUp(severity explain.Severity, rule, reason string) {
	a.noDuty = new(explain.Findings).Add(severity, rule, a.about(), "Pump %s %s", a.row.ID, reason)
}
