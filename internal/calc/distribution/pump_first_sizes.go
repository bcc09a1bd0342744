package distribution

import (
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/headloss"
	"github.com/gradeline-water/gradeline/internal/calc/sizing"
)

// flowLimits are a velocity in m/s and a hydraulic gradient in m/m.
type flowLimits struct{ velocity, gradient float64 }

// firstLimits are those of a first size. At rung 0 they are the economic ones of Trifunovic's "Water transmission",
// and two rungs up double the gradient. They are wider in a fire or an outage, and never wider than the case's own.
func firstLimits(c *designCase, rung int) flowLimits {
	// At a given flow, the velocity goes with about this power of the gradient.
	const velocityExponent = 0.4
	limits := flowLimits{velocity: 1, gradient: 0.005}
	if c.rare {
		limits = flowLimits{velocity: 2, gradient: 0.02}
	}
	factor := math.Pow(2, float64(rung)/2)
	return flowLimits{
		velocity: min(limits.velocity*math.Pow(factor, velocityExponent), c.maxVelocity.Or(math.Inf(1))),
		gradient: min(limits.gradient*factor, c.maxGradient.Or(math.Inf(1))/1000),
	}
}

// firstSizes gives each sized pipe the smallest option that carries its flow in every case within the limits of its
// district's rung. Sizes change the flows round a loop, so it is done a few times.
func (s *study) firstSizes(rungs []int) Sizes {
	const (
		rounds = 3
		// A pump gives more than its duty flow into a tank that is not full.
		excessFlow = 0.2
	)
	p, pipes := s.pumping, s.problem.Pipes
	choices, districts := s.problem.Largest(), p.districtsOfPipes()
	for round := 0; round < rounds && len(pipes) > 0; round++ {
		laid := s.problem.Lay(choices)
		t := p.newTrial(laid.Model)
		t.excessFlow = excessFlow
		choices = make([]sizing.Choice, len(pipes))
		for _, c := range s.cases {
			state := t.balance(c, nil)
			if !state.balanced {
				continue
			}
			flows := wholeFlows(laid, state, len(s.design.Pipes))
			for i, pipe := range pipes {
				limits, option := firstLimits(c, rungs[districts[pipe.Link]]), &choices[i].First
				for *option < len(pipe.Options)-1 && s.capacity(pipe, *option, flows[pipe.Link], limits) < flows[pipe.Link] {
					*option++
				}
			}
		}
	}
	return s.record(sizing.Result{Choices: choices}, "")
}

// wholeFlows are those of each pipe together with any beside it.
func wholeFlows(laid sizing.Laid, state *trialState, pipes int) []float64 {
	flows := make([]float64, pipes)
	for k := range flows {
		flows[k] = math.Abs(state.Flow(k))
	}
	for _, extra := range laid.Extras {
		flows[extra.Of] += math.Abs(state.Flow(extra.Link))
	}
	return flows
}

// capacity is what a link carries within some limits, from its loss at a flow near that.
func (s *study) capacity(pipe sizing.Pipe, option int, flow float64, limits flowLimits) (total float64) {
	const flowExponent = 1.852
	laid := []sizing.Option{pipe.Options[option]}
	if l := &s.model.Links[pipe.Link]; pipe.Parallel {
		laid = append(laid, sizing.Option{Diameter: l.Diameter, Roughness: l.Roughness})
	}
	for _, o := range laid {
		if o.Diameter > 0 && flow > 0 {
			gradient := s.model.Friction.Loss(1, o.Diameter, o.Roughness, flow)
			total += min(limits.velocity*headloss.Area(o.Diameter), flow*math.Pow(limits.gradient/gradient, 1/flowExponent))
		}
	}
	return total
}

// districtsOfPipes gives each pipe the place of the district that it lies in, or else of one whose pump draws on it.
func (p *pumping) districtsOfPipes() []int {
	m := p.study.model
	ofNodes := make([]int, len(m.Nodes))
	mark := func(nodes []int, served *district) {
		at := slices.Index(p.districts, served)
		for _, i := range nodes {
			ofNodes[i] = at
		}
	}
	for _, a := range p.pumps {
		mark(reach(m, a.suction, crossing{}), a.district)
	}
	for _, served := range p.districts {
		mark(served.nodes, served)
	}
	ofPipes := make([]int, len(p.study.design.Pipes))
	for k := range ofPipes {
		// A tank may stand between two districts.
		end := m.Links[k].From
		if !isJunction(m, end) {
			end = m.Links[k].To
		}
		ofPipes[k] = ofNodes[end]
	}
	return ofPipes
}
