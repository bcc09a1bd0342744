package network

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Diagnose reports what went wrong in the last balance.
func (s *Solver) Diagnose(out Outcome) explain.Findings {
	log := newJournal(false)
	s.examine(out, log)
	return log.close()
}

func (s *Solver) examine(out Outcome, log *journal) {
	if !out.Converged {
		s.explainFailure(out, log)
		return
	}
	s.examineCutOff(log)
	s.examineShortfall(log)
	for i := range s.devices {
		if d := &s.devices[i]; d.kind == Pump {
			s.examinePump(d, log)
		} else if d.kind == Valve {
			s.examineValve(d, log)
		}
	}
	for i := range s.sources {
		s.examineTank(&s.sources[i], log)
	}
}

func (s *Solver) flowText(q float64) string { return units.Quote(units.Flow, q*1000) }

func (s *Solver) examineShortfall(log *journal) {
	if !s.model.Outflow.PressureDriven {
		return
	}
	var short []int
	var missing float64
	for node, demand := range s.demand {
		if demand > 0 && !math.IsNaN(s.head[node]) && s.Delivered(node) < demand*(1-1e-4) {
			short, missing = append(short, node), missing+demand-s.Delivered(node)
		}
	}
	if len(short) > 0 {
		log.add(s, explain.Warning, "demand-not-met", explain.Subject{Table: "nodes"}, func() string {
			slices.SortStableFunc(short, func(a, b int) int { return cmp.Compare(s.demand[b]-s.Delivered(b), s.demand[a]-s.Delivered(a)) })
			return fmt.Sprintf("Low pressure leaves %s unserved at %s: %s. Raise the source or enlarge the pipes that feed them.",
				s.flowText(missing), units.Plural(len(short), "node"), s.nodeNames(short))
		})
		log.measure("demand-not-met", 0, missing)
	}
}

func (s *Solver) nodeNames(nodes []int) string {
	names := make([]string, len(nodes))
	for i, node := range nodes {
		names[i] = s.model.Nodes[node].ID
	}
	return explain.List(names)
}

// examinePressures reports demand that is drawn where there is no pressure to deliver it.
func (s *Solver) examinePressures(log *journal) {
	if s.model.Outflow.PressureDriven {
		return
	}
	var dry []int
	for node, head := range s.head {
		if head < s.base[node].elevation-switchHead && s.demand[node] > 0 {
			dry = append(dry, node)
		}
	}
	if len(dry) > 0 {
		pressure := func(node int) float64 { return s.head[node] - s.base[node].elevation }
		log.add(s, explain.Warning, "negative-pressure", explain.Subject{Table: "nodes"}, func() string {
			slices.SortStableFunc(dry, func(a, b int) int { return cmp.Compare(pressure(a), pressure(b)) })
			return fmt.Sprintf("Demand is drawn at a negative pressure, down to %s, at %s: %s. It could not really be delivered; let demand fall with pressure to see what would be.",
				units.Quote(units.Pressure, pressure(dry[0])), units.Plural(len(dry), "node"), s.nodeNames(dry))
		})
	}
}

func (s *Solver) examinePump(d *device, log *journal) {
	const absurdHead = 1000
	l := &s.model.Links[d.link]
	lift, curve := s.rowHead[d.to]-s.rowHead[d.from], &d.pump
	switch {
	case d.stalled && d.status == Checked:
		log.add(s, explain.Warning, "pump-dead-headed", l.About(), func() string {
			return fmt.Sprintf("Pump %s has a constant power and nowhere to deliver, so it is taken as stopped. Give it a head curve, or a control that stops it.", l.ID)
		})
	case !s.reached[d.from] || !s.reached[d.to] || !d.forward:
	case d.status == Checked:
		log.add(s, explain.Warning, "pump-cannot-lift", l.About(), func() string {
			return fmt.Sprintf("Pump %s delivers nothing: it faces %s and gives at most %s. Choose a pump with more head.",
				l.ID, units.Quote(units.Head, lift), units.Quote(units.Head, curve.shutoff*d.setting*d.setting))
		})
	case d.status != Open:
	case curve.power > 0 && lift > absurdHead:
		log.add(s, explain.Warning, "pump-off-curve", l.About(), func() string {
			return fmt.Sprintf("Pump %s gives %s at %s, which only its constant power makes possible. Give it a head curve.", l.ID, units.Quote(units.Head, lift), s.flowText(d.q))
		})
	case curve.power == 0 && curve.minFlow == 0 && d.q < switchFlow:
		log.add(s, explain.Warning, "pump-off-curve", l.About(), func() string {
			return fmt.Sprintf("Pump %s runs at its shut-off head, since nothing is drawn beyond it. Give it a control or a pressure switch that stops it.", l.ID)
		})
	case curve.power == 0 && (d.q > curve.maxFlow*d.setting+switchFlow || d.q < curve.minFlow*d.setting+switchFlow):
		log.add(s, explain.Warning, "pump-off-curve", l.About(), func() string {
			return fmt.Sprintf("Pump %s runs at %s, at or past an end of its curve, which covers %s to %s. Extend the curve or choose another pump.",
				l.ID, s.flowText(d.q), s.flowText(curve.minFlow*d.setting), s.flowText(curve.maxFlow*d.setting))
		})
	}
}

func (s *Solver) isOverrun(d *device) bool {
	return d.regulates() && d.status == Open && s.requiredStatus(d, true) == Active
}

// OverrunValves lists the valves that the last balance left wide open, because a demand that does not follow pressure
// takes more than their settings allow. A real valve would throttle, and the demand would go short.
func (s *Solver) OverrunValves() (links []int) {
	for i := range s.devices {
		if d := &s.devices[i]; s.isOverrun(d) {
			links = append(links, int(d.link))
		}
	}
	return links
}

func (s *Solver) examineValve(d *device, log *journal) {
	l := &s.model.Links[d.link]
	switch {
	case d.status != Open || !s.reached[d.from]:
	case s.isOverrun(d):
		log.add(s, explain.Error, "valve-overrun", l.About(), func() string {
			return fmt.Sprintf("Valve %s cannot hold its setting, because the %s through it has no other way to go. It is shown wide open. "+
				"Change the setting, add a supply, or let demand fall with pressure.", l.ID, s.flowText(d.q))
		})
	case d.regulates() && d.is(design.FCV) && d.q < d.target-switchFlow:
		log.add(s, explain.Note, "valve-wide-open", l.About(), func() string {
			return fmt.Sprintf("Valve %s is wide open and passes %s, short of its setting of %s.", l.ID, s.flowText(d.q), s.flowText(d.target))
		})
	case d.is(design.PBV) && !d.heldOpen && d.setting > 0 && d.q < -switchFlow:
		log.add(s, explain.Warning, "valve-reversed", l.About(), func() string {
			return fmt.Sprintf("Water runs backwards through pressure-breaking valve %s, which then adds head as no valve can. Turn it round.", l.ID)
		})
	}
}

func (s *Solver) examineTank(t *source, log *journal) {
	n := &s.model.Nodes[t.node]
	switch {
	case log.timed && t.tooSmall():
		log.add(s, explain.Error, "tank-too-small", n.About(), func() string {
			return fmt.Sprintf("Tank %s holds %s, which its flow of %s passes in under a second, so its volume does not balance from step to step. Check its size and the units of its curve.",
				n.ID, units.QuoteFine(units.Volume, t.capacity()), s.flowText(math.Abs(t.inflow)))
		})
	case t.tank == nil || s.time == 0:
	case t.head <= t.tank.Lowest:
		log.add(s, explain.Warning, "tank-empty", n.About(), func() string {
			return fmt.Sprintf("Tank %s is empty, and supplies nothing. Enlarge it or fill it faster.", n.ID)
		})
	case t.head >= t.tank.Highest && t.inflow > switchFlow:
		log.add(s, explain.Note, "tank-spills", n.About(), func() string { return fmt.Sprintf("Tank %s spills %s.", n.ID, s.flowText(t.inflow)) })
	}
}
