package distribution

import (
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/network"
)

// trial is a network with its auto pumps shut and their work done in their place. A pump that fills storage becomes
// a demand at its suction and an equal inflow at its discharge. A district of consumers is fed from an imaginary
// reservoir, at the least level that serves them, and what that gives is drawn from the pumps' suctions.
type trial struct {
	*pumping
	model *network.Model
	// feeders are the links from those reservoirs.
	feeders map[*district]int
	// excessFlow is the part by which filling pumps exceed their duty flows.
	excessFlow float64
	// isOtherAge says that its pipes are new where the design's are aged, or the other way round.
	isOtherAge bool
}

func (p *pumping) newTrial(base *network.Model) *trial {
	model := *base
	model.Nodes = slices.Clone(model.Nodes)
	model.Links = slices.Clone(model.Links)
	t := &trial{pumping: p, model: &model, feeders: map[*district]int{}}
	for _, served := range p.districts {
		if !served.hasStorage {
			t.addFeeder(served)
		}
	}
	return t
}

// addFeeder joins a reservoir to a district's first pump's discharge, by a pipe too short and wide to lose any head.
func (t *trial) addFeeder(served *district) {
	m, d := t.model, t.study.design
	firstGuessM := math.Inf(-1)
	for _, i := range served.nodes {
		firstGuessM = max(firstGuessM, m.Nodes[i].Elevation+d.Criteria.MinPressureM)
	}
	t.feeders[served] = len(m.Links)
	m.Links = append(m.Links, network.Link{
		From: len(m.Nodes), To: served.running[0].discharge, OneWay: true, Length: 1, Diameter: 1,
		Roughness: d.Catalogue.Materials[0].Coefficient(d.Options.Formula, false),
	})
	m.Nodes = append(m.Nodes, network.Node{Kind: design.Reservoir, Elevation: firstGuessM})
}

// trialState is a trial balanced in one case.
type trialState struct {
	*network.Solver
	balanced bool
	// flows are those of the running pumps, in m³/s.
	flows map[*autoPump]float64
	// criticalNode is the junction whose least pressure sets each district's head, or −1.
	criticalNode map[*district]int
}

// draw takes a further flow, in m³/s, from a node.
func (s *trialState) draw(node int, flow float64) { s.SetDemand(node, s.Demand(node)+flow) }

// transfer moves a further flow, in m³/s, from a pump's suction to its discharge.
func (s *trialState) transfer(a *autoPump, flow float64) {
	s.draw(a.suction, flow)
	s.draw(a.discharge, -flow)
}

// lift is NaN where either end of the pump is cut off.
func (s *trialState) lift(a *autoPump) float64 { return s.Head(a.discharge) - s.Head(a.suction) }

func (s *trialState) hasLift(a *autoPump) bool { return s.balanced && !math.IsNaN(s.lift(a)) }

// flowLPS is the flow of a pump that feeds consumers, or for one that is off, that of the pumps beside it.
func (s *trialState) flowLPS(a *autoPump) float64 {
	flow := 0.0
	for _, running := range a.district.running {
		flow = max(flow, s.flows[running])
	}
	return 1000 * flow
}

// fill loads a model for a case, with some sources at other levels, and the filling pumps' flows in their place.
func (t *trial) fill(m *network.Model, c *designCase, levels map[int]float64) *trialState {
	state := &trialState{Solver: c.solver(m), flows: map[*autoPump]float64{}, criticalNode: map[*district]int{}}
	for i, level := range levels {
		state.SetSourceHead(i, level)
	}
	for _, a := range t.pumps {
		if !a.district.hasStorage {
			continue
		}
		state.SetClosed(a.link, true)
		if a.isRunning() && !a.isOutIn(c) {
			state.flows[a] = a.dutyLPS / 1000 * (1 + t.excessFlow)
			state.transfer(a, state.flows[a])
		}
	}
	return state
}

// balance solves a case, with some sources at other levels. A booster draws on the district before it, so the
// districts are fed in turn until their flows settle.
func (t *trial) balance(c *designCase, levels map[int]float64) *trialState {
	const maxRounds = 12
	state := t.fill(t.model, c, levels)
	for _, a := range t.pumps {
		state.SetClosed(a.link, true)
	}
	// A pump needs a pressure to aim at, even in a case that sets none.
	limits := *c
	limits.minPressure = c.minPressure.Else(design.Some(t.study.design.Criteria.MinPressureM))
	for range maxRounds {
		changed := false
		for _, served := range t.districts {
			if !served.hasStorage && t.feed(state, served, &limits) {
				changed = true
			}
		}
		if !changed {
			break
		}
	}
	state.balanced = state.Balance().Converged
	return state
}

// feed finds the head that a district's consumers need, and shares their flow equally among its pumps. It reports
// whether that flow has changed.
func (t *trial) feed(state *trialState, served *district, c *designCase) (changed bool) {
	const toleranceM3S = 1e-7
	feeder := t.feeders[served]
	running := slices.DeleteFunc(slices.Clone(served.running), func(a *autoPump) bool { return a.isOutIn(c) })
	if len(running) == 0 {
		state.SetClosed(feeder, true)
		return false
	}
	reservoir := t.model.Links[feeder].From
	needs := c.needsOf(t.study.design, served.nodes)
	_, state.criticalNode[served] = leastLevel(state.Solver, reservoir, t.model.Nodes[reservoir].Elevation, needs)

	// The feeder delivers for the first pump. Each of the others is an inflow, of its share so far.
	before := state.flows[running[0]]
	total := state.Flow(feeder) + before*float64(len(running)-1)
	share := total / float64(len(running))
	if math.IsNaN(share) || math.Abs(share-before) < toleranceM3S {
		return false
	}
	state.draw(running[0].suction, share-before)
	for _, a := range running[1:] {
		state.transfer(a, share-before)
	}
	for _, a := range running {
		state.flows[a] = share
	}
	return true
}
