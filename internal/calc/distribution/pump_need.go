package distribution

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
	"github.com/gradeline-water/gradeline/internal/units"
)

// waterLevels says where storage stands while the head of a pump that feeds consumers is found.
type waterLevels int

const (
	// worstLevels are those that give the pump its greatest lift.
	worstLevels waterLevels = iota
	// caseLevels are those of each design case.
	caseLevels
)

// need is what the network asks of a pump. Where there is nothing to choose, the pump's noDuty says why.
func (t *trial) need(a *autoPump, levels waterLevels) pump.Need {
	options, row := &t.study.design.Options, a.row
	need := pump.Need{
		FlowLPS: a.dutyLPS, YearlyVolumeM3: a.yearlyM3, EfficiencyPercent: options.PumpEfficiencyPercent,
		AltitudeM: t.axisLevel(a), TemperatureC: options.TemperatureC, SuctionLossM: row.SuctionLossM,
		Duty: int(row.DutyPumps.Value), Standby: row.StandbyPumps, Model: row.PumpModel, Adjustment: row.PumpAdjustment,
	}
	switch {
	case a.noDuty != nil:
	case a.district.hasStorage:
		t.addSystemCurves(a, &need)
	default:
		t.addDraws(a, &need, levels)
	}
	if !a.isRunning() {
		need.UsualLPS = 0
		need.YearlyVolumeM3 = 0
	}
	return need
}

// axisLevel is the level of a pump's shaft: as typed, or below the reservoir that it draws from, or at its suction.
func (t *trial) axisLevel(a *autoPump) float64 {
	const floodedM = 2
	suction := &t.model.Nodes[a.suction]
	floor, isServiceReservoir := reservoirLevels(t.study.design, false)[a.suction]
	switch {
	case a.row.PumpLevelM.Set:
		return a.row.PumpLevelM.Value
	case isServiceReservoir:
		return floor - floodedM
	case suction.Kind == design.Reservoir:
		return suction.Elevation - floodedM
	}
	return suction.Elevation
}

// extreme is one end of the range of a pump's lift.
type extreme string

const (
	greatestLift extreme = "Greatest lift"
	leastLift    extreme = "Least lift"
)

// levelsFor gives a water level to each tank and service reservoir. The lift is greatest with those that the pump
// delivers to full and the others empty, and least the other way round.
func (t *trial) levelsFor(a *autoPump, lift extreme) map[int]float64 {
	const clearanceM = 1e-3 // a tank that is quite full or empty shuts its links
	d := t.study.design
	levels := reservoirLevels(d, false)
	tops := reservoirLevels(d, true)
	for i := range d.Nodes {
		tank := t.model.Nodes[i].Tank
		levelVaries := tank != nil && len(tank.Volume.X) > 0
		if levelVaries {
			levels[i] = tank.Lowest + clearanceM
			tops[i] = tank.Highest - clearanceM
		}
	}
	for i, top := range tops {
		delivered := slices.Contains(a.district.nodes, i)
		if delivered == (lift == greatestLift) {
			levels[i] = top
		}
	}
	return levels
}

func (a *autoPump) giveUpUnbalanced() {
	a.giveUp(explain.Error, "pump-no-duty",
		"cannot be chosen, because the network does not balance around it or no source reaches it. "+
			"Mend the network, or give it a head curve.")
}

func (a *autoPump) giveUpNeedless(liftM float64) {
	spare := units.Quote(units.Head, max(-liftM, 0))
	a.giveUp(explain.Warning, "no-lift", "is not needed: the water has "+spare+" to spare without it. "+
		"No pump is chosen or costed. Lay a pipe in its place.")
}
