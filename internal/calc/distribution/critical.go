package distribution

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/calc/sizing"
)

// inService is the Case of a critical hour of the run over time itself.
const inService = -1

// CriticalHour is a moment of a run, for which the network is sized as it is for a design case.
type CriticalHour struct {
	// Case is the place of the design case whose loading and limits it has, or −1 for those of the run.
	Case   int             `json:"case"`
	Moment *network.Moment `json:"moment"`
	// New sizes move the tanks' levels, so an hour that fails again is given margins: MarginM on the pressure at Nodes,
	// and the part FlowMargin of the greatest velocity and gradient.
	Nodes      []design.Key `json:"nodes,omitempty"`
	MarginM    float64      `json:"margin_m,omitempty"`
	FlowMargin float64      `json:"flow_margin,omitempty"`
}

// extend puts the design cases at a proof's moments, and adds its critical hours after them.
// The proof may be that of another design, whose fingerprint will then differ.
func (s *study) extend(p *Proof) {
	for i, moment := range p.Moments[:min(len(p.Moments), s.designCases)] {
		s.cases[i] = s.builder.at(s.cases[i], moment)
	}
	for _, h := range p.Hours {
		if h.Moment == nil || h.Case < inService || h.Case >= s.designCases {
			continue
		}
		of := s.builder.service
		if h.Case != inService {
			of = s.cases[h.Case]
		}
		c := s.builder.at(of, h.Moment)
		c.id = fmt.Sprint(TimelineCase, "\n", len(s.cases)) // no typed name has two lines
		c.label = fmt.Sprintf("%s, at %s", of.label, network.Clock(h.Moment.TimeS))
		c.maxVelocity.Value *= 1 - h.FlowMargin
		c.maxGradient.Value *= 1 - h.FlowMargin
		c.margins = make(map[design.Key]float64, len(h.Nodes))
		for _, node := range h.Nodes {
			c.margins[node] = h.MarginM
		}
		s.cases = append(s.cases, c)
	}
}

// balanceCriticalHours solves those that follow the design cases.
func (s *study) balanceCriticalHours(laid sizing.Laid) (hours []CaseResult) {
	for _, c := range s.cases[s.designCases:] {
		solver := c.solver(laid.Model)
		hours = append(hours, CaseResult{ID: c.id, Label: c.label, State: solver.State(solver.Balance())})
	}
	return hours
}

// aboveLeastBores is the study with the sizes under the proof's least bores off offer.
func (s *study) aboveLeastBores() *study {
	if s.proof == nil || len(s.proof.LeastBoresMM) == 0 {
		return s
	}
	narrowed, pipes, problem := *s, *s.pipeSet, *s.problem
	narrowed.pipeSet, narrowed.problem = &pipes, &problem
	pipes.offered, problem.Pipes = slices.Clone(s.offered), slices.Clone(problem.Pipes)
	for i := range problem.Pipes {
		pipe := &problem.Pipes[i]
		k, least := pipe.Link, s.proof.LeastBoresMM[s.design.Pipes[pipe.Link].Key]
		for len(pipes.offered[k]) > 1 && pipes.offered[k][0].BoreMM() < least-slack {
			pipes.offered[k], pipe.Options = pipes.offered[k][1:], pipe.Options[1:]
		}
	}
	return &narrowed
}

// seedFrom takes an attempt's moments for the cases, and the hours of its run that are worst for most elements.
func (p *Proof) seedFrom(a *attempt) {
	for _, c := range a.cases {
		p.Moments = append(p.Moments, c.sizingMoment())
	}
	if a.run == nil || a.study.design.Options.DurationH == 0 {
		return
	}
	if b := a.study.builder; a.study.model.Times.Duration > horizonS(a.study.model) {
		peak := totalDemandOf(b.runningModel()).hourFor(design.PeakHour)
		p.Hours = append(p.Hours, CriticalHour{Case: inService, Moment: &network.Moment{TimeS: peak.timeS}})
	}
	e := a.run.envelope
	for _, times := range [][]int{e.LeastPressureM.TimesS, e.GreatestVelocityMS.TimesS} {
		if moment := a.run.moments[commonest(times)]; moment != nil && p.hour(inService, moment.TimeS) == nil {
			p.Hours = append(p.Hours, CriticalHour{Case: inService, Moment: moment})
		}
	}
}

// sizingMoment is the case's own, but for a fire that cuts consumers off, since no size bears on that.
func (c placedCase) sizingMoment() *network.Moment {
	if c.fire != nil && c.fire.worstServed != nil {
		return c.fire.worstServed
	}
	return c.moment
}

// commonest is the time that most elements have, and the earliest of equals. Time 0 is that of all which never change.
func commonest(timesS []int) (best int) {
	counts := map[int]int{}
	for _, t := range timesS {
		if t > 0 {
			counts[t]++
		}
	}
	for t, n := range counts {
		if n > counts[best] || n == counts[best] && t < best {
			best = t
		}
	}
	return best
}

func (p *Proof) hour(ofCase, timeS int) *CriticalHour {
	return design.Find(p.Hours, func(h *CriticalHour) bool { return h.Case == ofCase && h.Moment.TimeS == timeS })
}

// learn changes the problem to mend an attempt's faults, and reports whether it found anything to change.
// A limit that the largest pipes miss too is pursued only while the rounds are gaining on it.
func (p *Proof) learn(a, largest *attempt, round int, gaining bool) bool {
	const roundsBeforeWidening = 6
	mendable := a.beyond(largest)
	if len(mendable) == 0 {
		return gaining && p.addHours(a, a.faults)
	}
	// The hours after a tank runs dry say nothing of how the network would run if it did not.
	if slices.ContainsFunc(mendable, isStorageFault) && p.widen(a, largest) {
		return true
	}
	added := p.addHours(a, mendable)
	if added && round < roundsBeforeWidening {
		return true
	}
	lacksHead := func(f explain.Finding) bool { return f.Rule == "low-pressure" || !f.Value.Set }
	return slices.ContainsFunc(mendable, lacksHead) && p.widen(a, largest) || added
}

// addHours takes the hours of the worst faults. One that it has already is tightened by what it missed.
func (p *Proof) addHours(a *attempt, faults explain.Findings) (changed bool) {
	const mostHours = 3
	type hourID struct{ ofCase, timeS int }
	faults = design.Where(faults, func(f *explain.Finding) bool { return f.Value.Set && f.TimeS.Set })
	slices.SortStableFunc(faults, func(a, b explain.Finding) int { return cmp.Compare(overrun(&b), overrun(&a)) })
	// taken has each hour as it was before this round, or nil if it is new.
	taken := map[hourID]*CriticalHour{}
	for i := range faults {
		f := &faults[i]
		ofCase, moment := a.momentOf(f)
		if moment == nil {
			continue
		}
		id, h := hourID{ofCase, moment.TimeS}, p.hour(ofCase, moment.TimeS)
		before, isTaken := taken[id]
		switch {
		case !isTaken && len(taken) == mostHours:
		case h == nil:
			p.Hours, taken[id] = append(p.Hours, CriticalHour{Case: ofCase, Moment: moment}), nil
		case !isTaken:
			taken[id] = new(*h)
			h.Moment = moment
			h.tighten(f, taken[id])
		case before != nil:
			h.tighten(f, before)
		}
	}
	return len(taken) > 0
}

// overrun is a breach as a part of its limit.
func overrun(f *explain.Finding) float64 { return f.Breach() / max(math.Abs(f.Limit.Value), 0.1) }

func (h *CriticalHour) tighten(f *explain.Finding, before *CriticalHour) {
	const leastM, mostM, leastPart, mostPart = 0.01, 0.5, 0.002, 0.1
	if f.Table != "nodes" {
		h.FlowMargin = max(h.FlowMargin, before.FlowMargin+leastPart+min(overrun(f), mostPart))
		h.FlowMargin = min(h.FlowMargin, 0.5)
		return
	}
	h.MarginM = max(h.MarginM, before.MarginM+leastM+min(f.Breach(), mostM))
	if !slices.Contains(h.Nodes, f.Key) {
		h.Nodes = append(slices.Clip(h.Nodes), f.Key)
	}
}

// momentOf gives the case and the moment at which a fault arose. That is nil for a case at time 0.
func (a *attempt) momentOf(f *explain.Finding) (ofCase int, moment *network.Moment) {
	time := int(f.TimeS.Value)
	if f.Case == TimelineCase {
		return inService, a.run.moments[time]
	}
	ofCase = slices.IndexFunc(a.cases, func(c placedCase) bool { return c.id == f.Case })
	if c := a.cases[ofCase]; c.fire != nil {
		return ofCase, c.fire.served[time]
	}
	return ofCase, a.cases[ofCase].moment
}

// widen halves the steepest gradient among the pipes that choke the network, by setting least bores. Those are the
// auto pipes whose flow would be other with the largest sizes, which leaves out branches that only consumers draw on.
func (p *Proof) widen(a, largest *attempt) (changed bool) {
	// The gradient falls with about this power of the bore.
	const boreExponent, startMKM = 4.87, 10.0
	if a.run == nil {
		return false
	}
	gradients, choking, steepest := a.run.envelope.GreatestGradientMKM.Values, a.choking(largest), 0.0
	for _, k := range choking {
		steepest = max(steepest, gradients[k])
	}
	limit := min(steepest/2, startMKM)
	if p.LeastBoresMM == nil {
		p.LeastBoresMM = map[design.Key]float64{}
	}
	for _, k := range choking {
		key := a.study.design.Pipes[k].Key
		// Every one is held to the limit, or sizing would narrow some as it is made to widen others.
		bore := a.boreMM(k) * math.Pow(gradients[k]/limit, 1/boreExponent)
		if bore > p.LeastBoresMM[key] {
			p.LeastBoresMM[key], changed = bore, changed || gradients[k] > limit
		}
	}
	return changed
}

// choking lists the auto pipes that could be wider, and whose greatest flow is not what it is with the largest sizes.
func (a *attempt) choking(largest *attempt) (pipes []int) {
	const tolerance = 0.002
	flow := func(of *attempt, k int) float64 {
		return of.run.envelope.GreatestVelocityMS.Values[k] * of.boreMM(k) * of.boreMM(k)
	}
	for k := range a.study.design.Pipes {
		if a.study.design.Pipes[k].Sizing != design.Auto || a.boreMM(k) >= largest.boreMM(k) {
			continue
		}
		if math.Abs(flow(a, k)-flow(largest, k)) > tolerance*flow(a, k) || a.study.meetsStorage(k) {
			pipes = append(pipes, k)
		}
	}
	return pipes
}

func (s *study) meetsStorage(k int) bool {
	l := &s.model.Links[k]
	return s.model.Nodes[l.From].Tank != nil || s.model.Nodes[l.To].Tank != nil
}

// boreMM is that of an auto pipe's narrower part.
func (a *attempt) boreMM(k int) float64 {
	bore := math.Inf(1)
	for _, segment := range a.sizes.Pipes[a.study.design.Pipes[k].Key].Segments {
		bore = min(bore, segment.BoreMM)
	}
	return bore
}
