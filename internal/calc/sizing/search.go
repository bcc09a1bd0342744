package sizing

import (
	"math/rand/v2"
	"slices"
)

// search is the state of one search: the current design, its heads and flows in every case, and the
// work left. Each goroutine has its own, and they share the graph.
type search struct {
	*graph
	budget
	random *rand.Rand

	// choice and built are the current option of each link, by its number and as a size.
	choice   []int
	built    []*size
	cost     float64
	balances []*balance

	neighbourhood
	// enlarged are the links that the present repair has enlarged. Shrinking them is tabu, so that it cannot cycle.
	enlarged []bool
	// lastViolated is the constraint that last stopped each link being smaller, and is likely to do so again.
	lastViolated []constraint

	// scratch has a value for each node. It and sizer save allocating memory at every step.
	scratch []float64
	sizer   treeSizer
}

// constraint is the limits of head at one node in one case.
type constraint struct {
	balance *balance
	node    int
}

// newSearch starts at the largest pipes, with which the graph's loadings were balanced.
func newSearch(g *graph, seed, stream uint64) *search {
	n := len(g.links)
	s := &search{
		graph:         g,
		random:        rand.New(rand.NewPCG(seed, stream)),
		choice:        make([]int, n),
		built:         make([]*size, n),
		neighbourhood: neighbourhood{frozen: make([]bool, n), moved: make([]bool, n)},
		enlarged:      make([]bool, n),
		lastViolated:  make([]constraint, n),
		scratch:       make([]float64, len(g.source)),
	}
	for k := range g.links {
		sizes := g.links[k].sizes
		if sizes == nil {
			continue
		}
		s.choice[k] = len(sizes) - 1
		s.built[k] = &sizes[len(sizes)-1]
		s.cost += s.built[k].cost
	}
	for _, c := range g.loadings {
		s.balances = append(s.balances, newBalance(s, c))
	}
	s.newtonWork = float64(n + len(s.balances[0].matrix.Edge))
	return s
}

// set gives link k an option. The heads and flows are out of date until the next solve.
func (s *search) set(k, option int) {
	next := &s.links[k].sizes[option]
	s.cost += next.cost - s.built[k].cost
	s.choice[k] = option
	s.built[k] = next
}

// setEach gives every sized pipe that is not frozen an option, from its place in the problem and the number of its largest.
func (s *search) setEach(option func(pipe, largest int) int) {
	s.cost = 0
	for i, pipe := range s.Pipes {
		k := pipe.Link
		if !s.frozen[k] {
			s.choice[k] = option(i, len(pipe.Options)-1)
		}
		s.built[k] = &s.links[k].sizes[s.choice[k]]
		s.cost += s.built[k].cost
	}
}

func (s *search) setLargest() { s.setEach(func(_, largest int) int { return largest }) }

// solve balances the current design in every case, and reports whether they all converged.
func (s *search) solve(tolerance float64) bool {
	for _, b := range s.balances {
		if !b.solve(tolerance) {
			return false
		}
	}
	return true
}

// strictlyFeasible balances to the final tolerance before it judges the design. The error of a trial's
// balance can exceed Slack, so a design that is feasible only by that could fail its confirmation.
func (s *search) strictlyFeasible() bool {
	if !s.solve(finalTolerance) {
		return false
	}
	for _, b := range s.balances {
		if !b.feasible() {
			return false
		}
	}
	return true
}

// solution is a design with its heads and flows in each case, from which any search balances it in
// one step. It is never altered, so goroutines may share it.
type solution struct {
	choices      []Choice
	cost         float64
	heads, flows [][]float64
}

// costRounding is the relative error of a sum of costs. A saving within it is the same design found again.
const costRounding = 1e-12

func improves(cost float64, best *solution) bool { return cost < best.cost*(1-costRounding) }

func (s *search) choices() []Choice {
	choices := make([]Choice, len(s.Pipes))
	for i, pipe := range s.Pipes {
		choices[i].First = s.choice[pipe.Link]
	}
	return choices
}

func (s *search) snapshot() *solution {
	choices := s.choices()
	saved := &solution{
		choices: choices,
		cost:    s.Cost(choices),
		heads:   make([][]float64, len(s.Cases)),
		flows:   make([][]float64, len(s.Cases)),
	}
	for _, b := range s.balances {
		saved.heads[b.index] = slices.Clone(b.head)
		saved.flows[b.index] = slices.Clone(b.flow)
	}
	return saved
}

func (s *search) restore(saved *solution) {
	s.setEach(func(i, _ int) int { return saved.choices[i].First })
	for _, b := range s.balances {
		copy(b.head, saved.heads[b.index])
		copy(b.flow, saved.flows[b.index])
	}
}
