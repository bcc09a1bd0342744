package distribution

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/calc/packing"
	"github.com/gradeline-water/gradeline/internal/calc/sizing"
)

// TimelineCase marks the findings of the run over time.
const TimelineCase = "over-time"

// mostKept is the most elements times report times that a revision stores.
const mostKept = 10_000_000

// Timeline is the sized network run over time. It has no times where there is no run.
type Timeline struct {
	TimesS []int `json:"times_s,omitempty"`
	// Stretches hold the states at TimesS. They are stored apart from the other results, and read one by one.
	// No step reads them, so they are no part of the digest of its inputs.
	Stretches []packing.Stretch `json:"-" digest:"-"`
	// Energy follows the design's pumps.
	Energy []network.PumpEnergy `json:"energy,omitempty"`
	// AverageEnergy is the same on the zones' average day. It is nil where that is not run, and Energy stands for it.
	AverageEnergy []network.PumpEnergy `json:"average_energy,omitempty"`
	// Envelope covers every step, between the report times too. It is nil where there is no run, and for engine 1.
	Envelope *Envelope `json:"envelope,omitempty"`
	// DurationS is the length of the run that the envelope covers.
	DurationS int `json:"duration_s,omitempty"`
}

// Envelope is the worst that each of a design's nodes and pipes meets. A link of two pipes has the worse of them.
type Envelope struct {
	LeastPressureM      network.Extremes `json:"least_pressure_m"`
	GreatestPressureM   network.Extremes `json:"greatest_pressure_m"`
	GreatestVelocityMS  network.Extremes `json:"greatest_velocity_ms"`
	GreatestGradientMKM network.Extremes `json:"greatest_gradient_m_km"`
}

// fold gives the envelope of a laid model's first so many nodes, and of its pipes as the design has them.
func fold(e *network.Envelope, laid sizing.Laid, nodes int) *Envelope {
	pipes := 0
	for pipes < len(laid.Links)-len(laid.Extras) && laid.Links[pipes].Kind == network.Pipe {
		pipes++
	}
	gradient := func(k int) float64 { return network.Rounded(1000 * e.GreatestLossM[k] / laid.Links[k].Length) }
	velocities, gradients := e.GreatestVelocityMS, make([]float64, pipes)
	for k := range gradients {
		gradients[k] = gradient(k)
	}
	for _, extra := range laid.Extras {
		velocities.Values[extra.Of] = max(velocities.Values[extra.Of], velocities.Values[extra.Link])
		gradients[extra.Of] = max(gradients[extra.Of], gradient(extra.Link))
	}
	velocities.Truncate(pipes)
	e.LeastPressureM.Truncate(nodes)
	e.GreatestPressureM.Truncate(nodes)
	return &Envelope{
		LeastPressureM: e.LeastPressureM, GreatestPressureM: e.GreatestPressureM, GreatestVelocityMS: velocities,
		GreatestGradientMKM: network.Extremes{Values: gradients, TimesS: velocities.TimesS},
	}
}

// RunOverTime runs a TimedModel, which may be nil. The pace is told the least work that the whole run can now take,
// and its error is the only one.
func RunOverTime(m *Timed, pace network.Pace, findings *explain.Findings) (Timeline, error) {
	if m == nil {
		return Timeline{}, nil
	}
	t, err := m.runMaximumDay(pace, findings)
	if err != nil || m.AverageDay == nil || t.Energy == nil {
		return t, err
	}
	run, err := network.Plan{Pace: pace, UntilS: m.Times.Duration}.Run(m.AverageDay)
	t.AverageEnergy = run.Energy
	return t, err
}

// UsualEnergy is that of a day which stands for the year.
func (t *Timeline) UsualEnergy() []network.PumpEnergy {
	if t.AverageEnergy != nil {
		return t.AverageEnergy
	}
	return t.Energy
}

func (m *Timed) runMaximumDay(pace network.Pace, findings *explain.Findings) (Timeline, error) {
	if m.Times.Duration == 0 {
		run, err := network.Plan{Pace: pace}.Run(m.Model)
		return Timeline{Energy: run.Energy}, err
	}
	t, elements := Timeline{DurationS: m.Times.Duration}, m.OwnNodes+m.OwnLinks
	reports := (m.Times.Duration-m.Times.ReportStart)/m.Times.ReportStep + 1
	every := 1 + reports*elements/mostKept
	packed, seen := packing.NewRun(len(m.Nodes), len(m.Links)), 0
	report := func(s *network.Solver, out network.Outcome) {
		if seen%every == 0 {
			state := s.State(out)
			m.Fold(state)
			state.Truncate(m.OwnNodes, m.OwnLinks)
			packed.Add(state)
			t.TimesS = append(t.TimesS, s.Time())
		}
		seen++
	}
	// Keeping an element's values at one time is about as much work as two iterations on a link.
	keeping := float64(2 * elements * (reports / every))
	watched, err := m.watch(network.Plan{Report: report, Pace: func(work float64) error { return pace(work + keeping) }})
	if err != nil {
		return Timeline{}, err
	}
	t.Stretches, t.Energy, t.Envelope = packed.Stretches(), watched.Energy, watched.envelope
	*findings = append(*findings, watched.Findings...)
	if every > 1 {
		findings.Add(explain.Note, "run-thinned", explain.Subject{Table: "options"},
			"The run has too many results to keep, so only one report time in %d is shown. "+
				"Lengthen the report step to choose which.", every)
	}
	return t, nil
}

// watched is a run with its envelope.
type watched struct {
	network.Run
	envelope *Envelope
	// moments has, by its time, each step that widened the envelope.
	moments map[int]*network.Moment
}

// watch runs the model for its duration, as a plan has it otherwise.
func (m *Timed) watch(plan network.Plan) (*watched, error) {
	w, envelope := &watched{moments: map[int]*network.Moment{}}, network.NewEnvelope(m.Model)
	var last *network.Solver
	plan.UntilS = m.Times.Duration
	plan.Step = func(s *network.Solver, out network.Outcome) {
		if out.Converged && envelope.Add(s) {
			w.moments[s.Time()] = s.Moment(m.OwnNodes, m.OwnLinks)
		}
		last = s
	}
	// A run that cannot but be long is known to be so from its first step, since each takes an iteration at least.
	pace, leastWork := plan.Pace, float64(m.Times.Duration/m.Times.Step)*float64(len(m.Links))
	plan.Pace = func(work float64) error { return pace(max(work, leastWork)) }
	var err error
	if w.Run, err = plan.Run(m.Model); err != nil {
		return nil, err
	}
	w.Findings = slices.DeleteFunc(w.Findings, func(f explain.Finding) bool {
		return f.Rule == "tank-spills" && slices.Contains(m.FloatValves, f.Key)
	})
	w.envelope = fold(envelope, m.Laid, m.OwnNodes)
	return w, m.lookAhead(last, func(work float64) error { return pace(w.Work + work) }, &w.Findings)
}
