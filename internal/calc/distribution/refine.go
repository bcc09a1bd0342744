package distribution

// To steady sizing a tank is a source that never falls, so it can neither see the pipes that filling needs nor stop at
// just enough of them. With tanks, the rounds of proof.go are therefore followed by a search that judges each move by
// a whole run. It first mends what faults it can, one pipe at a time, and then narrows the pipes that were widened.

import (
	"cmp"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/sizing"
)

// refiningWork, in the measure of network.Pace, takes about a second.
const refiningWork = 3e7

// refiner is that search. It moves among the study's options, and holds no least bores.
type refiner struct {
	*rounds
	best    *attempt
	choices []sizing.Choice
	// widened marks, among the problem's pipes, those that may be wider than they need be.
	widened []bool
	work    float64
	err     error
}

func (r *rounds) refine(from *attempt) (*attempt, error) {
	s := from.study
	if r.largest == nil || from.run == nil || !hasTank(s.design) {
		return from, nil
	}
	f := &refiner{rounds: r, best: from, choices: s.choices(from.sizes), work: refiningWork}
	for _, pipe := range s.problem.Pipes {
		f.widened = append(f.widened, s.proof.LeastBoresMM[s.design.Pipes[pipe.Link].Key] > 0)
	}
	f.mend()
	f.narrow()
	return f.best, f.err
}

func (f *refiner) canGoOn() bool { return f.work > 0 && f.err == nil }

// move takes some pipes up or down by a number of sizes, and keeps that if it is accepted.
func (f *refiner) move(pipes []int, sizes int, accept func(*attempt) bool) bool {
	// Laying and checking an element costs about as much as this many iterations on a link.
	const workPerElement = 150
	s, choices := f.best.study, slices.Clone(f.choices)
	for _, i := range pipes {
		option := choices[i].First + sizes
		if option < 0 || option >= len(s.problem.Pipes[i].Options) || !f.canGoOn() {
			return false
		}
		choices[i] = sizing.Choice{First: option}
	}
	a, err := f.try(s, s.record(sizing.Result{Choices: choices}, f.best.sizes.Fingerprint))
	if f.err = err; err != nil {
		return false
	}
	f.work -= a.run.Work + float64(workPerElement*(len(s.model.Nodes)+len(s.model.Links))*s.designCases)
	if !accept(a) || !s.suitsPumps(f.ctx, a, f.best) {
		return false
	}
	f.best, f.choices = a, choices
	for _, i := range pipes {
		f.widened[i] = f.widened[i] || sizes > 0
	}
	return true
}

// mend takes any move that lessens the overrun, while there are faults that other sizes should mend. A wider pipe
// between two sources overloads its neighbours, so those at fault are tried together before each pipe alone.
func (f *refiner) mend() {
	gains := func(a *attempt) bool { return a.overrun() < (1-leastGain)*f.best.overrun() }
	for moved := true; moved && len(f.best.beyond(f.largest)) > 0; {
		order, faulty := f.faultyFirst()
		groups := [][]int{order[:faulty]}
		for i := range order {
			groups = append(groups, order[i:i+1])
		}
		moved = slices.ContainsFunc(groups, func(pipes []int) bool {
			return len(pipes) > 0 && slices.ContainsFunc([]int{1, -1, 2, 4}, func(sizes int) bool {
				return f.move(pipes, sizes, gains)
			})
		})
	}
}

// faultyFirst orders the problem's pipes: the number with faults of their own, and then the steepest.
func (f *refiner) faultyFirst() (order []int, atFault int) {
	s, faulty := f.best.study, map[design.Key]float64{}
	for i := range f.best.faults {
		faulty[f.best.faults[i].Key] += overrun(&f.best.faults[i])
	}
	gradients, order := f.best.run.envelope.GreatestGradientMKM.Values, make([]int, len(f.choices))
	for i := range order {
		order[i] = i
		if faulty[s.design.Pipes[s.problem.Pipes[i].Link].Key] > 0 {
			atFault++
		}
	}
	slices.SortStableFunc(order, func(i, j int) int {
		a, b := s.problem.Pipes[i].Link, s.problem.Pipes[j].Link
		return cmp.Or(
			cmp.Compare(faulty[s.design.Pipes[b].Key], faulty[s.design.Pipes[a].Key]),
			cmp.Compare(gradients[b], gradients[a]),
		)
	})
	return order, atFault
}

// narrow takes the widened pipes down by one size in each pass, so that no one of them uses up the head of all.
// A pipe that cannot go down is not tried again.
func (f *refiner) narrow() {
	allowed := f.allowedBreaches()
	holds := func(a *attempt) bool {
		return !slices.ContainsFunc(a.faults, func(fault explain.Finding) bool {
			most, had := allowed[faultID(fault)]
			return !had || fault.Breach() > most
		})
	}
	for pipes := f.narrowable(); len(pipes) > 0 && f.canGoOn(); pipes = f.narrowable() {
		f.narrowSome(pipes, holds)
	}
}

// narrowSome tries pipes together, and by halves if that fails.
func (f *refiner) narrowSome(pipes []int, holds func(*attempt) bool) {
	switch {
	case f.move(pipes, -1, holds):
	case len(pipes) == 1:
		f.widened[pipes[0]] = false
	default:
		f.narrowSome(pipes[:len(pipes)/2], holds)
		f.narrowSome(pipes[len(pipes)/2:], holds)
	}
}

// narrowable lists the widened pipes that have a smaller size, with those that save most for each metre of head first.
func (f *refiner) narrowable() (pipes []int) {
	s, gradients := f.best.study, f.best.run.envelope.GreatestGradientMKM.Values
	for i, c := range f.choices {
		if f.widened[i] && c.First > 0 && c.Share == 0 {
			pipes = append(pipes, i)
		}
	}
	worth := func(i int) float64 {
		pipe, now := s.problem.Pipes[i], f.choices[i].First
		return (pipe.Options[now].PricePerM - pipe.Options[now-1].PricePerM) / max(gradients[pipe.Link], 1e-3)
	}
	slices.SortStableFunc(pipes, func(i, j int) int { return cmp.Compare(worth(j), worth(i)) })
	return pipes
}

// allowedBreaches are those of the faults that are left. A pressure that the largest pipes miss too may come a metre
// short of theirs, as in steady sizing, or else every pipe that bears on it would have to stay as it is.
func (f *refiner) allowedBreaches() map[string]float64 {
	const marginM = 1
	allowed := map[string]float64{}
	for _, fault := range f.best.faults {
		allowed[faultID(fault)] = fault.Breach() + slack
	}
	for _, fault := range f.largest.faults {
		if now, has := allowed[faultID(fault)]; has && fault.Rule == "low-pressure" {
			allowed[faultID(fault)] = max(now, fault.Breach()+marginM)
		}
	}
	return allowed
}
