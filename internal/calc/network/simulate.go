package network

import (
	"fmt"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// A run is cut short after MostSteps balances, or after MostWork links times iterations.
const (
	MostSteps = 1_000_000
	MostWork  = 4e9
)

// Run is what a simulation found, apart from its states.
type Run struct {
	Steps, Iterations int
	// Work is in the measure of a Pace.
	Work float64
	// HeadResidual is the worst of the steps that converged.
	HeadResidual float64
	// Energy follows the model's pumps.
	Energy   []PumpEnergy
	Findings explain.Findings
}

// Pace is told the work that a run has done so far, in links times iterations, and may hold it up or end it.
type Pace func(work float64) error

// Plan says how a model is to be run. Every field may be left out.
type Plan struct {
	// Pace is asked at every step.
	Pace Pace
	// Start is a solver of the model that stands where the run begins. Without one it begins at time 0.
	Start *Solver
	// UntilS is when the run ends. At 0 it is a steady state.
	UntilS int
	// Stops are further times at which a step ends, in rising order.
	Stops []int
	// Report is called at each report time, and Step after every balance, with the solver at that moment.
	Report, Step func(*Solver, Outcome)
}

// Simulate runs a model over its duration, or at time 0 alone. It calls report at each report
// time, with the solver at that moment. A step that fails is marked, and the run goes on.
func Simulate(m *Model, atStart bool, report func(*Solver, Outcome)) Run {
	plan := Plan{UntilS: m.Times.Duration, Report: report}
	if atStart {
		plan.UntilS = 0
	}
	run, _ := plan.Run(m)
	return run
}

// Run is Simulate, as the plan has it. Its error is that of the pace.
func (p Plan) Run(m *Model) (Run, error) {
	times, timed := m.Times, p.UntilS > 0
	if !timed {
		times.ReportStart = 0
	}
	s := &simulation{Solver: p.Start, pace: p.Pace}
	if s.Solver == nil {
		s.Solver = NewSolver(m)
	}
	if s.pace == nil {
		s.pace = func(float64) error { return nil }
	}
	log, meter := newJournal(timed), newMeter(s.Solver)
	for {
		out := s.balanceStep(timed)
		s.examine(out, log)
		if out.Converged {
			s.run.HeadResidual = max(s.run.HeadResidual, out.HeadResidual)
			s.examinePressures(log)
		}
		if p.Step != nil {
			p.Step(s.Solver, out)
		}
		if since := s.time - times.ReportStart; p.Report != nil && since >= 0 && since%times.ReportStep == 0 {
			p.Report(s.Solver, out)
		}
		meter.read(out)
		if s.time >= p.UntilS {
			break
		}
		if s.run.Steps >= MostSteps || s.work() > MostWork {
			s.giveUp(log)
			break
		}
		start := s.time
		s.tolerance = timeStepTolerance
		if err := s.advance(s.nextStep(p.nextStop(start))); err != nil {
			return Run{}, err
		}
		meter.runFor(s.time - start)
		log.runFor(s.time - start)
		s.ruleChecks += (s.time - start) / times.RuleStep
		s.followPatterns()
		s.ApplyControls()
	}
	s.run.Energy, s.run.Findings, s.run.Work = meter.totals(), log.close(), s.work()
	return s.run, nil
}

func (p Plan) nextStop(after int) int {
	if i, _ := slices.BinarySearch(p.Stops, after+1); i < len(p.Stops) {
		return min(p.Stops[i], p.UntilS)
	}
	return p.UntilS
}

// simulation is a run in progress.
type simulation struct {
	*Solver
	run        Run
	ruleChecks int
	pace       Pace
}

// balanceStep balances the network, and again for as long as a tank has to be settled at a limit.
func (s *simulation) balanceStep(timed bool) Outcome {
	out := s.Balance()
	for range s.sources {
		if !timed || !out.Converged || !s.settleTanks() {
			break
		}
		s.run.Iterations += out.Iterations
		out = s.Balance()
	}
	s.run.Steps++
	s.run.Iterations += out.Iterations
	return out
}

// linksPerRule is how many links take as long to iterate as one rule takes to check.
const linksPerRule = 10

func (s *simulation) work() float64 {
	m := s.model
	return float64(s.run.Iterations)*float64(len(m.Links)) + float64(s.ruleChecks)*float64(linksPerRule*len(m.Rules))
}

// WorkPerSecond is the likely work of a run for each second that it covers, in the measure of a Pace.
func (m *Model) WorkPerSecond() float64 {
	const iterationsPerStep = 3
	solving := float64(iterationsPerStep*len(m.Links)) / float64(m.Times.Step)
	return solving + float64(linksPerRule*len(m.Rules))/float64(m.Times.RuleStep)
}

func (s *simulation) giveUp(log *journal) {
	log.add(s.Solver, explain.Error, "run-too-long", explain.Subject{Table: "options"}, func() string {
		return fmt.Sprintf("The run was stopped after %d steps, which is the limit for a model of this size. "+
			"Shorten it, or lengthen its steps.", s.run.Steps)
	})
}

// nextStep is the time to the next thing that changes the network or is to be reported.
func (s *Solver) nextStep(stop int) int {
	t := s.model.Times
	until := func(offset, period int) int { return period - ((s.time+offset)%period+period)%period }
	step := min(t.Step, stop-s.time, until(t.PatternStart, t.PatternStep), until(0, t.ReportStep))
	if s.time+t.ReportStep >= t.ReportStart {
		step = min(step, until(-t.ReportStart, t.ReportStep))
	}
	for i := range s.sources {
		if t := &s.sources[i]; !t.tooSmall() {
			step = max(1, int(math.Round(min(t.secondsToLimit(), float64(step)))))
		}
	}
	return s.untilControl(step)
}

// advance moves the clock and the tanks on by a step, or less if a rule acts sooner.
// A step may hold millions of checks of the rules, so the pace is asked before each.
func (s *simulation) advance(step int) error {
	work := s.work()
	for end := s.time + step; s.time < end; work += float64(linksPerRule * len(s.model.Rules)) {
		if err := s.pace(work); err != nil {
			return err
		}
		seconds := end - s.time
		if every := s.model.Times.RuleStep; len(s.model.Rules) > 0 {
			seconds = min(seconds, every-s.time%every)
		}
		s.time += seconds
		for i := range s.sources {
			s.sources[i].fill(seconds)
		}
		if s.applyRules(seconds) {
			break
		}
	}
	return nil
}
