package distribution

import (
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/calc/sizing"
	"github.com/gradeline-water/gradeline/internal/units"
)

// placedCase is a design case at the moment of the run that it stands at, which depends on the sizes.
type placedCase struct {
	*designCase
	// fire is nil unless the case is a fire that was drawn over time.
	fire *fireDraw
	// unreached says that the run was given up before the case's time, so that it stands at time 0 instead.
	unreached bool
}

// fireDraw is what a network meets while a fire lasts.
type fireDraw struct {
	envelope *Envelope
	// worst has the least pressure to spare, and worstServed the least among steps that reach every consumer.
	worst, worstServed *network.Moment
	// served has those steps by their times.
	served   map[int]*network.Moment
	findings explain.Findings
}

// timed is the study's network with some sizes, to be run for some hours.
func (s *study) timed(sizes Sizes, hours float64) *Timed {
	return timedFor(s.design, s.supply, &Result{Shares: s.builder.shares, Sizes: sizes}, hours)
}

// place runs the network with some sizes for as long as it takes to give each design case its moment.
// A case beyond the horizon has only its time's demands. The error is that of the pace.
func (s *study) place(sizes Sizes, pace network.Pace, horizonS int) ([]placedCase, error) {
	cases := s.cases[:s.designCases]
	moments, emptiest, err := s.findMoments(cases, sizes, pace, horizonS)
	if err != nil {
		return nil, err
	}
	placed := make([]placedCase, len(cases))
	for i, c := range cases {
		placed[i].designCase = s.builder.at(c, moments[c.timeS])
		placed[i].unreached = c.timeS > 0 && moments[c.timeS] == nil
		if c.lastsS == 0 {
			continue
		}
		starts := []*network.Moment{moments[c.timeS]}
		if emptiest != nil && emptiest.TimeS != c.timeS {
			starts = append(starts, emptiest)
		}
		if placed[i].fire, err = s.drawFire(c, s.built(sizes), starts, pace); err != nil {
			return nil, err
		}
		placed[i].designCase = s.builder.at(c, placed[i].fire.worst)
	}
	return placed, nil
}

// atPeak gives a loading as it stands at the peak of the run over time, if there is one.
func (s *study) atPeak(loading *designCase, sizes Sizes) *designCase {
	c := *loading
	s.builder.standFor(&c, design.PeakHour)
	moments, _, _ := s.findMoments([]*designCase{&c}, sizes, nil, math.MaxInt) // with no pace there is no error
	return s.builder.at(&c, moments[c.timeS])
}

// findMoments gives those of some cases by their times, with none for time 0. Where there is a fire to draw, it also
// gives the one at which the tanks hold least.
func (s *study) findMoments(
	cases []*designCase, sizes Sizes, pace network.Pace, horizonS int,
) (moments map[int]*network.Moment, emptiest *network.Moment, err error) {
	plan := network.Plan{Pace: pace}
	moments, watchUntil := map[int]*network.Moment{}, 0
	for _, c := range cases {
		if c.timeS > horizonS {
			moments[c.timeS] = &network.Moment{TimeS: c.timeS}
		} else if c.timeS > 0 {
			plan.Stops = append(plan.Stops, c.timeS)
		}
		if c.lastsS > 0 && hasTank(s.design) {
			watchUntil = min(s.model.Times.Duration, horizonS)
		}
	}
	slices.Sort(plan.Stops)
	if plan.UntilS = slices.Max(append(plan.Stops, watchUntil)); plan.UntilS == 0 {
		return moments, nil, nil
	}
	m := s.timed(sizes, float64(plan.UntilS)/secondsPerHour)
	leastM3 := math.Inf(1)
	plan.Step = func(solver *network.Solver, _ network.Outcome) {
		if slices.Contains(plan.Stops, solver.Time()) {
			moments[solver.Time()] = solver.Moment(m.OwnNodes, m.OwnLinks)
		}
		if watchUntil == 0 || solver.Time() > watchUntil {
			return
		}
		stored := solver.StoredM3(func(node int) bool { return s.design.Nodes[node].Kind == design.Tank })
		if stored < leastM3-1e-3 {
			leastM3, emptiest = stored, solver.Moment(m.OwnNodes, m.OwnLinks)
		}
	}
	_, err = plan.Run(m.Model)
	return moments, emptiest, err
}

// drawFire runs a fire for its duration from each of some moments. The zones draw their maximum day throughout, typed
// demands follow their patterns, tanks fall, and controls act. Service reservoirs stay at their floors, since they
// keep a reserve for it.
func (s *study) drawFire(c *designCase, laid sizing.Laid, starts []*network.Moment, pace network.Pace) (*fireDraw, error) {
	m := s.builder.typedModel(laid.Model)
	for i, flow := range c.steady {
		if flow != 0 {
			m.Demands = append(m.Demands, network.Demand{Node: i, Flow: flow})
		}
	}
	for i, level := range c.heads {
		m.Nodes[i].Elevation, m.Nodes[i].Pattern = level, 0
	}
	draw, envelope := &fireDraw{served: map[int]*network.Moment{}}, network.NewEnvelope(m)
	least, leastServed := math.Inf(1), math.Inf(1)
	step := func(solver *network.Solver, out network.Outcome) {
		spare, served := math.Inf(-1), false
		moment := solver.Moment(len(s.model.Nodes), len(s.model.Links))
		if out.Converged {
			spare, served = c.sparePressure(s.design, solver)
			if envelope.Add(solver) && served {
				draw.served[moment.TimeS] = moment
			}
		}
		if served && (draw.worstServed == nil || spare < leastServed-network.Resolution) {
			leastServed, draw.worstServed = spare, moment
		}
		if !served {
			spare = -1e12 * float64(1+unserved(s.design, solver))
		}
		if draw.worst == nil || spare < least-network.Resolution {
			least, draw.worst = spare, moment
		}
	}
	for _, start := range starts {
		solver := network.NewSolver(m)
		if start != nil {
			solver.MoveTo(start)
		}
		for i, level := range c.heads {
			solver.SetSourceHead(i, level)
		}
		from, before := solver.Time(), least
		run, err := network.Plan{Start: solver, UntilS: from + c.lastsS, Step: step, Pace: pace}.Run(m)
		if err != nil {
			return nil, err
		}
		if least < min(before, -slack) {
			draw.findings = s.emptiedByFire(c, run.Findings, from)
		}
	}
	laid.Model = m
	draw.envelope = fold(envelope, laid, len(s.design.Nodes))
	return draw, nil
}

// sparePressure is the least by which a junction is above its limit. served is false where a demand is cut off.
func (c *designCase) sparePressure(d *design.Design, solver *network.Solver) (spare float64, served bool) {
	spare = math.Inf(1)
	for i := range d.Nodes {
		n := &d.Nodes[i]
		if over := solver.Head(i) - n.ElevationM - c.leastPressure(n).Or(math.Inf(-1)); over < spare {
			spare = over
		}
	}
	return spare, unserved(d, solver) == 0
}

// unserved counts the junctions that have a demand and are cut off.
func unserved(d *design.Design, solver *network.Solver) (count int) {
	for i := range d.Nodes {
		if math.IsNaN(solver.Head(i)) && solver.Demand(i) > 0 {
			count++
		}
	}
	return count
}

// emptiedByFire names the cause of a fire case that fails, where that is a tank which does not last.
func (s *study) emptiedByFire(c *designCase, ofRun explain.Findings, fromS int) (findings explain.Findings) {
	for _, f := range ofRun {
		if at := int(f.TimeS.Value); f.Rule == "tank-empty" && at > fromS {
			findings.Add(explain.Error, "fire-empties-tank", f.Subject,
				"Tank %s is empty %s into a fire that lasts %s. Enlarge it, keep it fuller, or feed it faster.",
				f.Element, network.Clock(at-fromS), units.Quote(units.Hours, float64(c.lastsS)/secondsPerHour),
			).Against(float64(at-fromS)/secondsPerHour, float64(c.lastsS)/secondsPerHour).At(at).In(c.id)
		}
	}
	return findings
}

// balance solves a placed case and holds it against its limits. The state has each link as one.
func (p placedCase) balance(laid sizing.Laid, check *checker) (*network.Solver, *network.State) {
	solver := p.solver(laid.Model)
	outcome := solver.Balance()
	state := solver.State(outcome)
	laid.Fold(state)
	if p.unreached {
		check.findings.Add(explain.Error, "hour-not-reached", explain.Subject{Table: "cases"},
			"The case \"%s\" stands at %s, and a run that long is beyond the limit for a model of this size. It is shown at "+
				"time 0. Choose an earlier hour, or lengthen the steps.", p.label, network.Clock(p.timeS)).In(p.id)
	}
	if p.fire != nil {
		*check.findings = append(*check.findings, p.fire.findings...)
	}
	check.faults(p.designCase, solver.Diagnose(outcome))
	switch {
	case p.fire != nil:
		check.limits(p.designCase, p.fire.envelope)
	case outcome.Converged:
		envelope := network.NewEnvelope(laid.Model)
		envelope.Add(solver)
		check.limits(p.designCase, fold(envelope, laid, len(check.design.Nodes)))
	}
	return solver, state
}
