package distribution

// Sizing works on steady cases, and tank levels depend on the sizes. So a network that runs over time is sized in
// rounds:
//
//  1. Run it with its earlier sizes, or the largest, for the cases' moments and the first critical hours.
//  2. Size the pipes and choose the pumps for the design cases and the critical hours.
//  3. Run it again. If every limit holds, stop.
//  4. Add the hours at which limits fail as further cases (critical.go). If a tank runs dry that lasts with the
//     largest pipes, take the sizes that choke it off offer instead. Go back to 2.
//
// The method is Gradeline's own, and docs/over-time.md describes it. The checks do not rely on it: they are made on the
// run of whatever sizes it ends with.

import (
	"context"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/calc/sizing"
)

const (
	mostRounds = 14
	// leastGain is the part by which sizes must lessen the overrun to count as better.
	leastGain = 0.01
	// leastSaving is the part of their cost that new sizes must save to replace earlier ones that hold.
	leastSaving = 0.02
)

// Proof is what runs over time have added to the problem that some sizes answer.
type Proof struct {
	// Storage is what they were run with.
	Storage []Storage `json:"storage,omitempty"`
	// Moments follow the design cases, and are nil for those at time 0.
	Moments []*network.Moment `json:"moments,omitempty"`
	Hours   []CriticalHour    `json:"hours,omitempty"`
	// LeastBoresMM keep pipes wide enough for the tanks to be filled.
	LeastBoresMM map[design.Key]float64 `json:"least_bores_mm,omitempty"`
	// DutyFactors raise the duty flows of auto pumps whose tanks would run dry.
	DutyFactors map[design.Key]float64 `json:"duty_factors,omitempty"`
	// Settled says that the rounds have ended, with sizes that hold or with the best that they found.
	Settled bool `json:"settled,omitempty"`
}

func (p *Proof) clone() *Proof {
	return &Proof{
		Storage: p.Storage, Moments: p.Moments, Hours: slices.Clone(p.Hours), LeastBoresMM: maps.Clone(p.LeastBoresMM),
		DutyFactors: maps.Clone(p.DutyFactors),
	}
}

// needsProof reports whether the program has something to choose that only a run can confirm.
func needsProof(d *design.Design, in Supply) bool {
	chooses := Sizable(d) || slices.ContainsFunc(d.Pumps, func(p design.Pump) bool { return p.Auto() })
	return chooses && (runHours(d, in.Storage) > 0 || casesFollowRun(d))
}

// rounds is one design's search for sizes that hold over time.
type rounds struct {
	ctx    context.Context
	design *design.Design
	supply Supply
	// largest is the attempt with every pipe at its largest, once it is needed.
	largest *attempt
}

// attempt is some sizes, and how the network runs with them.
type attempt struct {
	study *study
	sizes Sizes
	cases []placedCase
	// run is nil where only some design cases follow a run.
	run *watched
	// faults are the errors in the run and in those cases, and the tanks that run dry.
	faults explain.Findings
}

// settle sizes the network for its design cases and its run over time. Its error is the context's.
func settle(ctx context.Context, d *design.Design, in Supply, start Sizes) (*study, Sizes, error) {
	if !needsProof(d, in) {
		return newStudy(ctx, d, in, nil, start.pumpsToKeep()).choose(ctx, start, searchAfresh)
	}
	r := &rounds{ctx: ctx, design: d, supply: in}
	if start.Proof != nil && start.Fingerprint != "" {
		if s := newStudy(ctx, d, in, start.Proof, start.Pumps); s.fingerprint() == start.Fingerprint {
			return r.resume(s, start)
		}
	}
	proof, err := r.seed(start)
	if err != nil {
		return nil, Sizes{}, err
	}
	return r.search(newStudy(ctx, d, in, proof, start.pumpsToKeep()), start)
}

// resume takes sizes that answer this very problem. Those of an optimisation have yet to be run.
func (r *rounds) resume(s *study, start Sizes) (*study, Sizes, error) {
	if !start.Proof.Settled {
		return r.search(s, start)
	}
	sizes, err := s.size(r.ctx, start)
	sizes.Proof = start.Proof
	return s, sizes, err
}

// confirmOverTime gives an optimisation's sizes as a save will keep them. If they do not hold over time they are
// mended, and if they are then no cheaper than the start, that stands.
func (s *study) confirmOverTime(ctx context.Context, optimised, start Sizes) (Sizes, error) {
	if s.proof == nil {
		return optimised, nil
	}
	_, sizes, err := settle(ctx, s.unsized, s.supply, optimised)
	if err == nil && sizes.Cost() > start.Cost() && sizes.Cost() > optimised.Cost() {
		return start, nil
	}
	return sizes, err
}

// runDigest identifies what the run over time and the cases' moments depend on, besides the model.
func (s *study) runDigest() []byte {
	data := fmt.Append(s.builder.runningModel().Digest(), s.supply.Storage)
	for _, r := range s.design.Reservoirs {
		data = fmt.Append(data, r.Node, r.FloorLevelM, r.TopLevelM)
	}
	for _, c := range append(slices.Clip(s.cases), s.builder.service) {
		data = fmt.Append(data, c.timeS, c.lastsS, c.minPressure, c.maxPressure, c.maxVelocity, c.maxGradient)
		if c.moment != nil {
			data = fmt.Append(data, *c.moment)
		}
	}
	return data
}

// seed is step 1. The cases of a steady design bound its proof day, so that starts with none.
func (r *rounds) seed(start Sizes) (*Proof, error) {
	proof := &Proof{Storage: r.supply.Storage}
	if r.design.Options.DurationH == 0 && !casesFollowRun(r.design) {
		return proof, nil
	}
	s := newStudy(r.ctx, r.design, r.supply, proof, start.pumpsToKeep())
	first, err := r.tryLargest(s)
	if err != nil {
		return nil, err
	}
	if s.hasSizesFor(start) {
		earlier, err := r.try(s, s.record(sizing.Result{Choices: s.choices(start)}, ""))
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(earlier.beyond(first), isStorageFault) {
			first = earlier
		}
	}
	proof = proof.clone()
	proof.seedFrom(first)
	return proof, nil
}

// search is steps 2 to 4.
func (r *rounds) search(s *study, start Sizes) (*study, Sizes, error) {
	const patience = 3
	var best *attempt
	from, bestRound, tolerated := start, 0, searchAfresh
	for round := 0; round < mostRounds && round <= bestRound+patience; round++ {
		chosen, sizes, err := s.choose(r.ctx, from, tolerated)
		if err != nil {
			return nil, Sizes{}, err
		}
		s, tolerated = chosen, chosen.unmended
		a, err := r.try(s, sizes)
		if err == nil && len(a.faults) > 0 && (r.largest == nil || !reflect.DeepEqual(r.largest.study.pumps, s.pumps)) {
			_, err = r.tryLargest(s)
		}
		if err != nil {
			return nil, Sizes{}, err
		}
		gaining := best == nil || a.overrun() < 0.9*best.overrun()
		if best == nil || r.isBetter(a, best) {
			best, bestRound = a, round
		}
		proof := s.proof.clone()
		if proof.raiseDuties(a, r.largest) {
			bestRound = round // a tank may need several steps before it lasts
		} else if len(a.faults) == 0 || !proof.learn(a, r.largest, round, gaining) {
			break
		}
		s, from = newStudy(r.ctx, r.design, r.supply, proof, sizes.pumpsToKeep()), sizes
		// Least bores are no part of a fingerprint, so the last round's must not pass for an answer.
		from.Fingerprint = "of an earlier round"
	}
	best, err := r.refine(best)
	if err == nil {
		best, err = r.orEarlier(best, start)
	}
	if err != nil {
		return nil, Sizes{}, err
	}
	sizes := best.sizes
	sizes.Proof = best.study.proof.clone()
	sizes.Proof.Settled = true
	for key, least := range sizes.Proof.LeastBoresMM {
		sizes.Proof.LeastBoresMM[key] = min(least, sizes.Pipes[key].Segments[0].BoreMM)
	}
	// The least cost for some hours of the run, or with some sizes off offer, is not proved to be the least for it.
	if len(best.faults) > 0 || len(sizes.Proof.LeastBoresMM) > 0 || hasTank(r.design) {
		sizes.Exact, sizes.Gap = false, 0
	}
	return best.study, sizes, nil
}

// orEarlier keeps the sizes that the design had, if they hold and the new ones save little or do not.
// The rounds may end elsewhere after any small edit, and would otherwise reshuffle the pipes for a trifle.
func (r *rounds) orEarlier(best *attempt, start Sizes) (*attempt, error) {
	s := best.study
	if !hasTank(s.design) || !s.hasSizesFor(start) {
		return best, nil
	}
	if s.pumping != nil {
		return r.orEarlierPumps(best, start)
	}
	sizes := s.record(sizing.Result{Choices: s.choices(start)}, best.sizes.Fingerprint)
	if len(best.faults) == 0 && sizes.Cost()*(1-leastSaving) > best.sizes.Cost() {
		return best, nil
	}
	earlier, err := r.try(s, sizes)
	if err != nil || len(earlier.faults) > 0 {
		return best, err
	}
	return earlier, nil
}

func (s *study) hasSizesFor(start Sizes) bool {
	lacks := func(p sizing.Pipe) bool {
		return !p.Parallel && len(start.Pipes[s.design.Pipes[p.Link].Key].Segments) == 0
	}
	return start.Fingerprint != "" && len(s.problem.Pipes) > 0 && !slices.ContainsFunc(s.problem.Pipes, lacks)
}

// isBetter prefers no faults, then none that other sizes should mend, and then the lesser overrun.
func (r *rounds) isBetter(a, than *attempt) bool {
	if len(a.faults) == 0 {
		return true
	}
	if !maps.Equal(a.study.proof.DutyFactors, than.study.proof.DutyFactors) {
		return len(a.faults) < len(than.faults) // a larger pump must earn its place
	}
	if mended := len(a.beyond(r.largest)) == 0; mended != (len(than.beyond(r.largest)) == 0) {
		return mended
	}
	return a.overrun() < (1-leastGain)*than.overrun()
}

// overrun adds up the attempt's faults, each as a part of its limit. One with no figures counts as 1.
func (a *attempt) overrun() (sum float64) {
	for i := range a.faults {
		if f := &a.faults[i]; f.Value.Set {
			sum += overrun(f)
		} else {
			sum++
		}
	}
	return sum
}

func (r *rounds) tryLargest(s *study) (a *attempt, err error) {
	r.largest, err = r.try(s, s.record(sizing.Result{Choices: s.problem.Largest()}, ""))
	return r.largest, err
}

// horizonS is as much of a run as takes about a second. The rounds go no further, since later saves wait for them.
func horizonS(m *network.Model) int {
	const work, longest = 2.5e7, 1e10
	return int(max(min(work/m.WorkPerSecond(), longest), 1))
}

// try runs the network with some sizes, and balances its design cases at their moments.
func (r *rounds) try(s *study, sizes Sizes) (a *attempt, err error) {
	a = &attempt{study: s, sizes: sizes}
	var found explain.Findings
	pace, horizon := func(float64) error { return r.ctx.Err() }, horizonS(s.model)
	if hours := runHours(s.unsized, s.supply.Storage); hours > 0 {
		m := s.timed(sizes, hours)
		m.Times.Duration = min(m.Times.Duration, horizon)
		if a.run, err = m.watch(network.Plan{Pace: pace}); err != nil {
			return nil, err
		}
		found = checkRun(s.design, s.builder.service, sizes, a.run.envelope, a.run.Findings)
	}
	if a.cases, err = s.place(sizes, pace, horizon); err != nil {
		return nil, err
	}
	check, laid := &checker{design: s.design, findings: &found}, s.built(sizes)
	for _, c := range a.cases {
		// Sizing has seen to a case at time 0, but with tanks these sizes may be an earlier design's.
		if c.moment != nil || hasTank(s.design) {
			c.balance(laid, check)
		}
	}
	a.faults = slices.DeleteFunc(found, func(f explain.Finding) bool {
		runsDry := f.Case == TimelineCase && isStorageFault(f)
		return f.Severity != explain.Error && !runsDry
	})
	return a, r.ctx.Err()
}

// beyond lists the attempt's faults that the largest pipes do not have. Between two sources those draw the most water,
// so their overloading an auto pipe excuses nothing.
func (a *attempt) beyond(largest *attempt) explain.Findings {
	had, auto := make(map[string]bool, len(largest.faults)), map[design.Key]bool{}
	for _, p := range a.study.design.Pipes {
		auto[p.Key] = p.Sizing == design.Auto
	}
	for _, f := range largest.faults {
		overloads := f.Rule == "high-velocity" || f.Rule == "steep-gradient"
		had[faultID(f)] = !overloads || !auto[f.Key]
	}
	return design.Where(a.faults, func(f *explain.Finding) bool { return !had[faultID(*f)] })
}

// faultID leaves out where a network is cut off or fails to balance, which moves with the sizes.
func faultID(f explain.Finding) string {
	if f.Rule == "cut-off" || f.Rule == "not-converged" || f.Rule == "cycling" {
		f.Key = 0
	}
	return f.ID()
}

func isStorageFault(f explain.Finding) bool {
	return f.Rule == "tank-empty" || f.Rule == "tank-not-refilled" || f.Rule == "reservoir-runs-dry"
}
