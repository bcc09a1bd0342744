package route

import (
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/headloss"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
	"github.com/gradeline-water/gradeline/internal/calc/surge"
	"github.com/gradeline-water/gradeline/internal/units"
)

const (
	// A vessel is at most a third air in steady flow and six-tenths at rest, and counts as emptied at nine-tenths.
	airShare, restAirShare, mostAirShare = 1.0 / 3, 0.6, 0.9
	// throttleShare is the loss on the way into a vessel at the steady flow, as a part of its absolute head.
	throttleShare = 1.0
	// searchMarginM keeps what a search finds clear of the limits, so that a finer step agrees with it.
	searchMarginM = 0.3
	// tankFreeboardM is the height of a surge tank above its highest water.
	tankFreeboardM = 0.5
	// leastVesselM3 is the smallest vessel worth fitting, however little the surge needs.
	leastVesselM3 = 0.1
)

// least finds the smallest size, to two figures, that passes a test which all larger sizes pass too.
func least(low, high float64, passes func(size float64) bool) (float64, bool) {
	size := low
	for ; !passes(size); size *= 4 {
		if low = size; size > high {
			return 0, false
		}
	}
	for size > 1.03*low {
		if middle := math.Sqrt(low * size); passes(middle) {
			size = middle
		} else {
			low = middle
		}
	}
	return units.RoundUp(size, 2), true
}

// devicePoint is where the line's vessel or tank stands.
func (t *transients) devicePoint() int {
	if t.line.Device.AtOutlet {
		return t.stage.to
	}
	return t.stage.from
}

// fit gives the line an air vessel of a volume, or a surge tank of an area.
func (t *transients) fit(size float64) {
	s, d := t.stage, &surge.Device{AtOutlet: t.stage.lift == 0}
	if t.line.Device = d; t.Device == design.SurgeTank {
		d.AreaM2 = size
		return
	}
	at, flow := t.devicePoint(), t.line.Pipes[0].Flow
	t.VolumeM3, d.AirM3, d.VacuumM = size, size*airShare, min(t.points[at].z, s.grade[at-s.from])-pump.AtmosphereM(s.lowM)
	if !d.AtOutlet {
		// Where most of the head is friction, less air goes in, so that it still fits when the main is at rest.
		rest := max(t.lineToCrest().Outlet.LevelM-d.VacuumM, 1) / (t.line.HeadM - d.VacuumM)
		d.AirM3 = min(d.AirM3, size*restAirShare*math.Pow(rest, 1/surge.Polytropic))
		d.InflowLoss = throttleShare * (t.line.HeadM - d.VacuumM) / (flow * flow)
	}
}

// protect fits the device that the route asks for, of the least size that keeps an event within the limits.
func (t *transients) protect(threat func() event) {
	kind, typed := t.route.Protection, t.route.VesselM3
	switch kind {
	case design.Unprotected:
		return
	case design.SurgeTank:
		typed = t.route.SurgeTankAreaM2
	case design.VesselIfNeeded:
		if kind = design.AirVessel; !typed.Set && t.judge(t.simulate(threat(), 1), searchMarginM).passes() {
			return
		}
	default:
	}
	bare := threat()
	bare.label += ", without protection"
	bare.forComparison = true
	t.record(bare)
	// The search is scaled by the water that flows in the critical time, or by the pipe's area.
	t.Device = kind
	scale := t.line.Pipes[0].Flow * t.CriticalS
	if kind == design.SurgeTank {
		scale = t.line.Pipes[0].AreaM2 * 4
	}
	size, found := typed.Value, typed.Set
	// Failing all the limits, a stronger class may take the upsurge; failing that, vapour at least is kept off.
	for _, excused := range []Verdict{{}, {OverClass: true}, {OverClass: true, TooLow: true}} {
		if found {
			break
		}
		passes := func(size float64, halvings int) bool {
			t.fit(size)
			v := t.judge(t.simulate(threat(), halvings), searchMarginM)
			return (excused.OverClass || !v.OverClass) && (excused.TooLow || !v.TooLow) && !v.Vapour && !v.Emptied
		}
		size, found = least(scale/16, scale*100, func(size float64) bool { return passes(size, 0) })
		// The search's coarse cells can miss a sharp dip, so a finer step has the last word.
		for tries := 0; found && tries < 6 && !passes(size, 2); tries++ {
			size = units.RoundUp(1.08*size, 2)
		}
	}
	if !found {
		size = units.RoundUp(scale*4, 2)
	}
	if kind == design.AirVessel && !typed.Set {
		size = max(size, leastVesselM3)
	}
	t.fit(size)
}

// conclude finds the shortest safe closing time, and writes the working and the findings.
func (t *transients) conclude(name string) {
	s, w := t.stage, &t.Working
	safe := func(seconds float64) bool { return t.judge(t.simulate(t.closure(seconds), 0), searchMarginM).passes() }
	if safe(0) {
		t.SafeClosureS = design.Some(0)
	} else if seconds, ok := least(t.CriticalS/8, 16*max(t.ClosureS, 10*t.CriticalS), safe); ok {
		t.SafeClosureS = design.Some(seconds)
	}
	if t.Events[len(t.Events)-1].Verdict.passes() {
		t.SafeClosureS = design.Some(min(t.SafeClosureS.Or(t.ClosureS), t.ClosureS))
	}
	end := t.line.Pipes[len(t.line.Pipes)-1]
	a, V, length := t.wall(t.sizes[s.to-1]).Explain("Wave speed in "+t.sizes[s.to-1].ID+", a", w), end.Flow/end.AreaM2, t.points[s.to].x-t.points[s.from].x
	w.Add("Critical time, Tc", "2 L / a, with the mean a of all reaches", explain.Fill("2 × # / #", length, 2*length/t.CriticalS), t.CriticalS, units.Seconds)
	rapid := w.Add("Rise in a rapid closure", "a V / g", explain.Fill("# × # / 9.81", a, V), a*V/headloss.G, units.Head)
	w.Cite("Joukowsky")
	w.Add("Rise in the design closure, without friction", "rapid rise × min(1, Tc / T)", explain.Fill("# × min(1, # / #)", rapid, t.CriticalS, t.ClosureS),
		surge.Rise(a, V, t.CriticalS, t.ClosureS)/headloss.G, units.Head)
	if t.SafeClosureS.Set {
		w.Add("Shortest safe closing time", "the least that keeps the envelope within limits", "", t.SafeClosureS.Value, units.Seconds)
	}
	if t.rundownS > 0 {
		w.Add("Time for a tripped pump to halve its speed", "I ω² / shaft power", "", t.rundownS, units.Seconds)
	}
	if d := t.line.Device; t.Device == design.AirVessel {
		w.Add("Air vessel", "as typed, or the least that keeps the envelope within limits", "", t.VolumeM3, units.Volume)
		w.Add("Its air in steady flow", "then p V^1.2 is constant", "", 100*d.AirM3/t.VolumeM3, units.Percent)
	} else if d != nil {
		at := t.devicePoint()
		w.Add("Surge tank's area", "open to the air", "", d.AreaM2, units.Area)
		height := w.Add("Surge tank's height", "highest water − pipe + freeboard", explain.Fill("# − # + #", t.high[at-s.from], t.points[at].z, tankFreeboardM),
			t.high[at-s.from]-t.points[at].z+tankFreeboardM, units.Head)
		t.VolumeM3 = w.Add("Surge tank's volume", "area × height", explain.Fill("# × #", d.AreaM2, height), d.AreaM2*height, units.Volume)
	}
	t.report(name)
}

func (t *transients) report(name string) {
	events := design.Where(t.Events, func(e *Event) bool { return !e.ForComparison })
	worst := &events[0]
	for i := range events {
		if events[i].LowestM < worst.LowestM {
			worst = &events[i]
		}
	}
	advice := "Close the valve more slowly, or add protection."
	if worst != &events[len(events)-1] {
		advice = "Add or enlarge an air vessel, or lower the pipe there."
	}
	where := units.Quote(units.Length, worst.LowestAtM)
	switch limit := t.route.SurgeMinPressureM; {
	case worst.Verdict.Vapour:
		t.fail("vapour-pressure", "falls to vapour pressure near chainage %s (%s). The water column parts, so the surge figures past that point are not reliable. %s",
			where, worst.Label, advice).Against(worst.LowestM, t.vapourM()).In(name)
	case worst.Verdict.TooLow:
		t.fail("surge-low", "falls to %s at chainage %s (%s), below the least of %s. %s", t.pressure(worst.LowestM), where, worst.Label, t.pressure(limit), advice).
			Against(worst.LowestM, limit).In(name)
	}
	if slices.ContainsFunc(events, func(e Event) bool { return e.Verdict.Emptied }) {
		t.fail("surge-device-empties", "empties its surge protection of %s, and would draw air into the main. Enlarge it.", units.Quote(units.Volume, t.VolumeM3)).In(name)
	}
	if t.stepDependent {
		t.warn("surge-marginal", "lies so near a surge limit after %s that the verdict changes with the time step. The worse result is shown: give it more margin.",
			t.chainage(t.stage.from)).In(name)
	}
}
