package distribution

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/units"
)

// lookAheadS is how far a run is carried on, to see whether a tank that it leaves lower is filled again.
const lookAheadS = 30 * 24 * secondsPerHour

// lookAhead reports the tanks that last through the run only because it ends before they do.
// It takes the solver as the run has left it.
func (m *Timed) lookAhead(s *network.Solver, pace network.Pace, findings *explain.Findings) error {
	falling := m.fallingTanks(s, *findings)
	if len(falling) == 0 || s.Time() >= lookAheadS || m.followsRunTime() {
		return nil
	}
	for len(falling) > 0 && s.Time() < lookAheadS {
		before := slices.Clone(falling)
		for i := range before {
			before[i].HeadM = s.Head(before[i].Node)
		}
		run, err := network.Plan{Start: s, UntilS: s.Time() + 24*secondsPerHour, Pace: pace}.Run(m.Model)
		if err != nil {
			return err
		}
		if m.reportEmptied(falling, run.Findings, findings) {
			return nil
		}
		// A tank that has lost nothing in a day has settled, or is being filled again.
		falling = slices.DeleteFunc(before, func(t network.TankLevel) bool { return !m.hasFallen(s, t) })
	}
	return nil
}

// fallingTanks are those that the run has left lower than it found them, and has not emptied.
func (m *Timed) fallingTanks(s *network.Solver, found explain.Findings) (falling []network.TankLevel) {
	for i := range m.OwnNodes {
		n := &m.Nodes[i]
		if n.Tank == nil || emptied(found, n.Key) != nil {
			continue
		}
		if start := (network.TankLevel{Node: i, HeadM: n.Tank.Initial}); m.hasFallen(s, start) {
			falling = append(falling, start)
		}
	}
	return falling
}

func (m *Timed) hasFallen(s *network.Solver, from network.TankLevel) bool {
	const negligiblePart = 0.01
	tank := m.Nodes[from.Node].Tank
	return from.HeadM-s.Head(from.Node) > negligiblePart*(tank.Highest-tank.Lowest)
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
				n.ID, m.Units.Format(units.Hours, float64(m.Times.Duration)/secondsPerHour), network.Clock(int(f.TimeS.Value)))
		}
	}
	return some
}

// followsRunTime reports whether anything is switched by the time since the start. Such a model says nothing of
// what happens after its end.
func (m *Timed) followsRunTime() bool {
	byRunTime := func(c network.Condition) bool { return c.Attribute == design.RunTime }
	return slices.ContainsFunc(m.Controls, func(c network.Control) bool { return c.When == design.AtTime }) ||
		slices.ContainsFunc(m.Rules, func(r network.Rule) bool { return slices.ContainsFunc(r.If, byRunTime) })
}
