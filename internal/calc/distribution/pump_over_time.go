package distribution

import (
	"context"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// dutyFactor is the multiple of the day's mean flow that a filling pump must give for its tanks to last.
func (p *Proof) dutyFactor(pump design.Key) float64 {
	if p == nil {
		return 1
	}
	return max(p.DutyFactors[pump], 1)
}

// raiseDuties asks more of each pump whose storage runs dry for want of it, and reports whether there is one. The day's
// mean flow is enough only for a tank that can balance the day, and that starts full enough to.
func (p *Proof) raiseDuties(a, largest *attempt) (raised bool) {
	const step, most = 1.2, 4
	if a.study.pumping == nil {
		return false
	}
	m := a.study.model
	for _, filler := range a.study.pumping.pumps {
		key := filler.row.Key
		if filler.dutyLPS == 0 || filler.row.DutyFlowLPS.Set || p.dutyFactor(key)*step > most {
			continue
		}
		stores := design.Where(filler.district.nodes, func(i *int) bool { return m.Nodes[*i].Tank != nil })
		// Among several tanks, one may lack only its share, which larger pipes would bring it.
		wanting := func(node int) bool { return a.runsDry(node) && (len(stores) <= 1 || largest.runsDry(node)) }
		if !slices.ContainsFunc(filler.district.nodes, wanting) {
			continue
		}
		if p.DutyFactors == nil {
			p.DutyFactors = map[design.Key]float64{}
		}
		p.DutyFactors[key], raised = p.dutyFactor(key)*step, true
	}
	return raised
}

// runsDry reports whether the tank or service reservoir at a node empties, in the run or in a fire.
func (a *attempt) runsDry(node int) bool {
	d := a.study.design
	if d.Nodes[node].Kind == design.Junction {
		return false
	}
	keys := []design.Key{d.Nodes[node].Key}
	for _, r := range d.Reservoirs {
		if r.Node == keys[0] {
			keys = append(keys, r.Key)
		}
	}
	return slices.ContainsFunc(a.faults, func(f explain.Finding) bool {
		return (isStorageFault(f) || f.Rule == "fire-empties-tank") && slices.Contains(keys, f.Key)
	})
}

// suitsPumps reports whether an attempt's sizes leave the auto pumps no more at fault than those before. Where those
// held over time, they must also save more than the energy that they cost.
func (s *study) suitsPumps(ctx context.Context, a, before *attempt) bool {
	if s.pumping == nil {
		return true
	}
	now, was := s.judge(ctx, a.sizes), s.judge(ctx, before.sizes)
	return now.pumpErrors <= was.pumpErrors && (len(before.faults) > 0 || now.cost <= was.cost)
}
