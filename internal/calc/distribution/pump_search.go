package distribution

// More head buys smaller pipes, and costs a larger pump and its energy. Auto pumps and auto pipes are therefore chosen
// together, for the fewest errors and then the least whole-life cost (pump_cost.go):
//
//  1. Lay first sizes at some hydraulic gradient, which is a rung of a ladder (pump_first_sizes.go).
//  2. Select the pumps for those sizes (pump_choose.go).
//  3. Size the pipes roughly for those pumps, within the pumps' own limits (pump_limits.go).
//  4. Select the pumps again for the pipes as sized, and keep the better. That is one candidate.
//  5. Walk the ladder both ways while candidates improve: all districts together, and then each alone.
//  6. Size the best in full. If errors remain, try other pumps in the candidates that come nearest.
//
// The work is bounded by a count of candidates. The earlier pumps are kept unless others are clearly better.

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/pump"
	"github.com/gradeline-water/gradeline/internal/calc/sizing"
)

// The ladder runs from about 0.1 to 160 m/km.
const lowestRung, highestRung = -12, 10

// searchAfresh tolerates no earlier pumps without comparing them with others.
const searchAfresh = -1

// choose gives the study of the pumps that are chosen, and the sizes that go with them. It looks no further than
// earlier pumps that have at most the errors tolerated. Its error is the context's.
func (s *study) choose(ctx context.Context, start Sizes, tolerated int) (*study, Sizes, error) {
	if s.pumping == nil || len(s.problem.Pipes) > 0 && s.fingerprint() == start.Fingerprint {
		sizes, err := s.size(ctx, start)
		return s, sizes, err
	}
	search := &pumpSearch{ctx: ctx, blank: s.withPumps(ctx, placeholders(s.unsized)), tried: map[string]*candidate{}}
	search.inVain = tolerated > 0
	var best *candidate
	if s.hasPumpsOf(start) {
		best = search.size(s, start, start, search.inFull)
	}
	if best == nil || best.errors > tolerated {
		fresh := search.walkLadder()
		if best == nil || best.errors > 0 || fresh.clearlyBeats(best) {
			fresh = search.finish(fresh)
		}
		if best == nil || fresh.clearlyBeats(best) {
			best = fresh
		}
	}
	best.study.unmended = best.errors
	if len(best.study.problem.Pipes) > 0 {
		best.sizes.Fingerprint = best.study.fingerprint()
	}
	return best.study, best.sizes, ctx.Err()
}

// pumpSearch is one search for pumps and sizes. Once its context ends it returns quickly, with anything.
type pumpSearch struct {
	ctx context.Context
	// blank has placeholders for the pumps.
	blank *study
	// tried has the candidates by their first sizes, which several rungs may share.
	tried      map[string]*candidate
	candidates []*candidate
	// inVain is true once a full sizing has found nothing feasible. Those that follow give up sooner.
	inVain bool
}

// allowance is how many times the search may do something whose work grows with the network and its cases.
func (ps *pumpSearch) allowance(least, most int) int {
	const linkCases = 400
	return min(max(most*linkCases/(len(ps.blank.model.Links)*len(ps.blank.cases)), least), most)
}

// walkLadder is steps 1 to 5.
func (ps *pumpSearch) walkLadder() *candidate {
	districts := len(ps.blank.pumping.districts)
	rungs := make([]int, districts)
	best := ps.at(rungs)
	if len(ps.blank.problem.Pipes) == 0 {
		return best
	}
	// walk moves the rungs of some districts, and gives up a direction after so many candidates that are no better.
	walk := func(first, last, step, patience int) {
		from := slices.Clone(rungs)
		for _, step := range []int{-step, step} {
			next, failures := slices.Clone(from), 0
			for (failures < patience || best.errors > 0 && patience > 1) && ps.mayTry() {
				for i := first; i <= last; i++ {
					next[i] += step
				}
				if next[first] < lowestRung || next[first] > highestRung {
					break
				}
				known := len(ps.candidates)
				if c := ps.at(next); c.beats(best) {
					best, rungs, failures = c, slices.Clone(next), 0
				} else if len(ps.candidates) > known {
					failures++
				}
			}
		}
	}
	walk(0, districts-1, 2, 2)
	for i := 0; i < districts && districts > 1; i++ {
		walk(i, i, 2, 2)
	}
	walk(0, districts-1, 1, 1)
	return best
}

func (ps *pumpSearch) mayTry() bool {
	const least, most = 6, 36
	return len(ps.candidates) < ps.allowance(least, most) && ps.ctx.Err() == nil
}

// at gives the candidate of some rungs.
func (ps *pumpSearch) at(rungs []int) *candidate {
	first := ps.blank.firstSizes(rungs)
	id := fmt.Sprint(ps.blank.choices(first))
	if ps.tried[id] == nil {
		// The last candidate's pumps are a better guess than none at the classes that the pipes will need.
		s := ps.blank
		if len(ps.candidates) > 0 {
			s = ps.candidates[len(ps.candidates)-1].study
		}
		s, sizes := s.firstChoice(ps.ctx, rungs)
		c := ps.refit(ps.size(s, sizes, sizes, sizing.Rough))
		c.first = sizes
		ps.tried[id], ps.candidates = c, append(ps.candidates, c)
	}
	return ps.tried[id]
}

type sizer func(context.Context, *sizing.Problem, []sizing.Choice) (sizing.Result, error)

func (ps *pumpSearch) inFull(ctx context.Context, p *sizing.Problem, start []sizing.Choice) (sizing.Result, error) {
	problem := *p
	problem.SkipThrottling = ps.inVain
	r, err := sizing.Quick(ctx, &problem, start)
	ps.inVain = ps.inVain || !r.Feasible
	return r, err
}

// size sizes the pipes for a study's pumps from a start, with the pumps' limits measured from other sizes. Those limits
// are exact only at these, so where a pump is left at fault they are measured again.
func (ps *pumpSearch) size(s *study, measuredFrom, start Sizes, by sizer) (best *candidate) {
	const tries = 3
	for try := 0; try < tries && len(s.problem.Pipes) > 0; try++ {
		r, err := by(ps.ctx, s.pumpedProblem(measuredFrom), s.choices(start))
		if err != nil {
			break
		}
		c := s.judge(ps.ctx, s.record(r, ""))
		if best == nil || c.beats(best) {
			best = c
		}
		if !r.Feasible || c.errors == 0 || !c.hasPumps || c.pumpErrors == 0 {
			break
		}
		measuredFrom, start = c.sizes, c.sizes
	}
	if best == nil {
		return s.judge(ps.ctx, s.adopt(start))
	}
	return best
}

// refit is step 4.
func (ps *pumpSearch) refit(c *candidate) *candidate {
	if len(c.study.problem.Pipes) == 0 {
		return c
	}
	if other := ps.withPumps(c, c.study.selectPumps(ps.ctx, c.sizes)); other.beats(c) {
		return other
	}
	return c
}

// withPumps judges a candidate's sizes with other pumps.
func (ps *pumpSearch) withPumps(c *candidate, pumps []ChosenPump) *candidate {
	s := c.study.withPumps(ps.ctx, pumps)
	other := s.judge(ps.ctx, s.adopt(c.sizes))
	other.first = c.first
	other.sizes.Binding = maps.Clone(c.sizes.Binding)
	return other
}

// finish is step 6.
func (ps *pumpSearch) finish(best *candidate) *candidate {
	const mostRescues = 4
	keep := func(c *candidate) {
		if c.beats(best) {
			best = c
		}
	}
	sizeInFull := func(c *candidate) {
		if len(c.study.problem.Pipes) > 0 {
			keep(ps.refit(ps.size(c.study, c.sizes, c.first, ps.inFull)))
		}
	}
	sized := best
	sizeInFull(best)
	slices.SortStableFunc(ps.candidates, func(a, b *candidate) int { return cmp.Compare(a.breach, b.breach) })
	for _, c := range ps.candidates[:min(len(ps.candidates), ps.allowance(1, mostRescues))] {
		if best.errors == 0 || ps.ctx.Err() != nil {
			break
		}
		if c = ps.exchangePumps(c); c != sized {
			keep(c)
			sizeInFull(c)
		}
	}
	return best
}

// exchangePumps tries dearer pumps on a candidate's sizes, one link at a time. The cheapest that suit a duty may give
// too much pressure at night, too little in a fire, or overrun the pump beside them.
func (ps *pumpSearch) exchangePumps(best *candidate) *candidate {
	const least, most, negligible = 5, 60, 1e-3
	for i := range best.study.pumps {
		s := best.study
		p := s.newPumping()
		a := p.pumps[i]
		need := p.newTrial(s.built(best.sizes).Model).need(a, worstLevels)
		if a.noDuty != nil {
			continue
		}
		others := pump.Alternatives(s.unsized, need)
		for _, station := range others[:min(len(others), ps.allowance(least, most))] {
			if best.errors == 0 || ps.ctx.Err() != nil {
				return best
			}
			pumps := slices.Clone(best.study.pumps)
			pumps[i] = a.choiceOf(station)
			if c := ps.withPumps(best, pumps); c.breach < best.breach-negligible {
				best = c
			}
		}
	}
	return best
}
