package distribution

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/units"
)

// lookAheadS is how far a run is carried on, to see whether a tank that it leaves lower is filled again.
const lookAheadS = 30 * secondsPerDay

// lookAhead reports the tanks that last through the run only because it ends before they do.
// It takes the solver as the run has left it.
func (m *Timed) lookAhead(s *network.Solver, pace network.Pace, findings *explain.Findings) error {
	dayM3 := totalDemandOf(m.Model).hourFor(design.AverageDay).flow * secondsPerDay
	falling := m.fallingTanks(s, dayM3, *findings)
	until := min(lookAheadS, s.Time()+horizonS(m.Model))
	if len(falling) == 0 || s.Time() >= lookAheadS {
		return nil
	}
	if m.hasRulesOnRunTime() || s.Time()+secondsPerDay > until {
		m.reportFalling(s, falling, findings)
		return nil
	}
	later, moment := m.repeatingControls(), s.Moment(len(m.Nodes), len(m.Links))
	for i := range falling {
		falling[i].HeadM = s.Head(falling[i].Node)
	}
	s = network.NewSolver(later)
	s.MoveTo(moment)
	s.ApplyControls()
	for len(falling) > 0 && s.Time() < until {
		run, err := network.Plan{Start: s, UntilS: s.Time() + secondsPerDay, Pace: pace}.Run(later)
		if err != nil {
			return err
		}
		if m.reportEmptied(falling, run.Findings, findings) {
			return nil
		}
		// A tank that has lost nothing in a day has settled, or is being filled again.
		falling = slices.DeleteFunc(falling, func(t network.TankLevel) bool { return !m.hasFallen(s, t, dayM3) })
		for i := range falling {
			falling[i].HeadM = s.Head(falling[i].Node)
		}
	}
	for i := 0; i < len(falling) && s.Time() >= lookAheadS; i++ {
		n := &m.Nodes[falling[i].Node]
		findings.AddUnchecked("tank-not-refilled", n.About(),
			"Tank %s gives out more than it gets. If the run is carried on it is still falling after 30 days. "+
				"Fill it faster, and check its size.", n.ID)
	}
	return nil
}

// fallingTanks are those that the run has left lower than it found them, and has not emptied.
func (m *Timed) fallingTanks(s *network.Solver, dayM3 float64, found explain.Findings) (falling []network.TankLevel) {
	for i := range m.OwnNodes {
		n := &m.Nodes[i]
		if n.Tank == nil || emptied(found, n.Key) != nil {
			continue
		}
		if start := (network.TankLevel{Node: i, HeadM: n.Tank.Initial}); m.hasFallen(s, start, dayM3) {
			falling = append(falling, start)
		}
	}
	return falling
}

func (m *Timed) hasFallen(s *network.Solver, from network.TankLevel, dayM3 float64) bool {
	const partOfTank, partOfDay = 0.01, 0.02
	tank := m.Nodes[from.Node].Tank
	negligibleM3 := partOfTank * tank.VolumeBetween(tank.Lowest, tank.Highest)
	if dayM3 > 0 {
		negligibleM3 = min(negligibleM3, partOfDay*dayM3)
	}
	return tank.VolumeBetween(s.Head(from.Node), from.HeadM) > negligibleM3
}

func emptied(found explain.Findings, tank design.Key) *explain.Finding {
	return design.Find(found, func(f *explain.Finding) bool { return f.Rule == "tank-empty" && f.Key == tank })
}

func (m *Timed) reportEmptied(tanks []network.TankLevel, later explain.Findings, findings *explain.Findings) (some bool) {
	for _, t := range tanks {
		n := &m.Nodes[t.Node]
		if f := emptied(later, n.Key); f != nil {
			some = true
			findings.AddUnchecked("tank-not-refilled", n.About(),
				"Tank %s gives out more than it gets. It lasts through the run of %s, but if that is carried on it is "+
					"empty at %s. Fill it faster, or lengthen the run to check the limits then.",
				n.ID, units.Quote(units.Hours, float64(m.Times.Duration)/secondsPerHour), network.Clock(int(f.TimeS.Value)))
		}
	}
	return some
}

// reportFalling is for a run that cannot be carried on. It names the tanks that would be empty within a week,
// if they went on falling as they have.
func (m *Timed) reportFalling(s *network.Solver, tanks []network.TankLevel, findings *explain.Findings) {
	const weekS = 7 * secondsPerDay
	for _, t := range tanks {
		n := &m.Nodes[t.Node]
		fall, left := t.HeadM-s.Head(t.Node), s.Head(t.Node)-n.Tank.Lowest
		// Part of a day says nothing of a tank's rate, and the water balance answers for a service reservoir's.
		tells := s.Time() >= secondsPerDay && !slices.Contains(m.FloatValves, n.Key)
		if tells && left < fall*weekS/float64(s.Time()) {
			findings.AddUnchecked("tank-not-refilled", n.About(),
				"Tank %s ends the run %s lower than it began, and at that rate would be empty within a week. "+
					"Fill it faster, or lengthen the run to show that it recovers.", n.ID, units.Quote(units.Head, fall))
		}
	}
}

// hasRulesOnRunTime reports whether a rule reads the time since the start, and so says nothing of what follows the end.
func (m *Timed) hasRulesOnRunTime() bool {
	byRunTime := func(c network.Condition) bool { return c.Attribute == design.RunTime }
	return slices.ContainsFunc(m.Rules, func(r network.Rule) bool { return slices.ContainsFunc(r.If, byRunTime) })
}

// repeatingControls is the model with its controls on the time since the start taken as a timetable, which begins
// again after the whole days that it and the run cover. Its links then start as they did at time 0.
func (m *Timed) repeatingControls() *network.Model {
	timetable := design.Where(m.Controls, func(c *network.Control) bool { return c.When == design.AtTime })
	period := m.Times.Duration
	var restarts []network.Control
	for _, c := range timetable {
		period = max(period, c.Time)
		c.Time, c.Action = 0, m.Links[c.Link].FirstAction(c.Link)
		restarts = append(restarts, c)
	}
	period = (period + secondsPerDay - 1) / secondsPerDay * secondsPerDay
	later := *m.Model
	later.Controls = nil
	for from := period; from <= lookAheadS; from += period {
		for _, c := range slices.Concat(restarts, timetable) {
			c.Time += from
			later.Controls = append(later.Controls, c)
		}
	}
	// A later control overrides an earlier, so the model's own come last.
	later.Controls = append(later.Controls, m.Controls...)
	return &later
}
