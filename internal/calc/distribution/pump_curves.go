package distribution

import (
	"cmp"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
)

// choice is what a selection has chosen. Where that is no pump, one point that covers the whole need stands in.
func (a *autoPump) choice(need pump.Need) ChosenPump {
	if a.station() != nil {
		return a.choiceOf(a.station())
	}
	flowLPS := cmp.Or(need.FlowLPS, placeholderLPS)
	headM := negligibleHeadM
	if a.Selection != nil {
		headM = a.Selection.HeadM
	}
	for _, draw := range need.Draws {
		flowLPS = max(flowLPS, draw.FlowLPS)
		headM = max(headM, draw.HeadM)
	}
	return ChosenPump{Key: a.row.Key, FlowsLPS: []float64{flowLPS}, HeadM: headM, Needless: a.isNeedless()}
}

func (a *autoPump) choiceOf(s *pump.Station) ChosenPump {
	chosen := ChosenPump{Key: a.row.Key, Arrangement: s.Arrangement()}
	for _, operation := range s.Operations {
		chosen.FlowsLPS = append(chosen.FlowsLPS, operation.FlowLPS)
	}
	return chosen
}

// curvesOf gives each auto pump the curves that the network is balanced with. It is false unless there is a choice for
// each, in order, which the design still allows.
func curvesOf(d *design.Design, pumps []ChosenPump) (curves []AutoPump, ok bool) {
	for i := range d.Pumps {
		row := &d.Pumps[i]
		if !row.Auto() {
			continue
		}
		if len(curves) == len(pumps) {
			return nil, false
		}
		chosen, a := &pumps[len(curves)], AutoPump{Pump: i}
		if chosen.Key != row.Key || len(chosen.FlowsLPS) == 0 {
			return nil, false
		}
		if chosen.Arrangement == nil {
			a.FlowsLPS, a.HeadsM = chosen.FlowsLPS[:1], []float64{chosen.HeadM}
		} else if station := chosen.Arrangement.Station(d, &row.PumpChoice); station != nil {
			a.setStationCurves(station, chosen.FlowsLPS)
		} else {
			return nil, false
		}
		curves = append(curves, a)
	}
	return curves, len(curves) == len(pumps)
}

// setStationCurves combines n like pumps in parallel: they give n times one pump's flow at its head, and their
// efficiency from wire to water is the pump's times the motor's.
func (a *AutoPump) setStationCurves(s *pump.Station, dutiesLPS []float64) {
	// The solver needs a head that falls with flow. Working back from run-out, and keeping only points that rise by
	// this much, leaves out the hump of a drooping curve.
	const leastRiseM = 1e-3
	var flows, heads, efficiencies []float64
	for _, eachLPS := range slices.Backward(sampleFlows(s, dutiesLPS)) {
		point := s.Curve.At(eachLPS)
		rises := len(heads) == 0 || point.HeadM > heads[len(heads)-1]+leastRiseM
		if rises {
			flows = append(flows, eachLPS*float64(s.Duty))
			heads = append(heads, point.HeadM)
			efficiencies = append(efficiencies, point.EfficiencyPercent*s.MotorEfficiencyPercent/100)
		}
	}
	slices.Reverse(flows)
	slices.Reverse(heads)
	slices.Reverse(efficiencies)
	a.FlowsLPS, a.HeadsM, a.EfficienciesPercent = flows, heads, efficiencies
}

// sampleFlows are even steps along one pump's curve, in order. The solver reads straight lines between points, so
// the operating points are added, at which it must agree with the selection.
func sampleFlows(s *pump.Station, dutiesLPS []float64) []float64 {
	const steps = 40
	flowsLPS := slices.Clone(dutiesLPS)
	first, last := s.Curve[0].FlowLPS, s.Curve[len(s.Curve)-1].FlowLPS
	for i := range steps + 1 {
		flowsLPS = append(flowsLPS, first+(last-first)*float64(i)/steps)
	}
	slices.Sort(flowsLPS)
	return flowsLPS
}
