package route

import (
	"cmp"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/units"
)

// ValveKind is a kind of entry in the valve schedule.
type ValveKind string

// The kinds of valve.
const (
	NonReturn       ValveKind = "non-return"
	LineValve       ValveKind = "line"
	CrossConnection ValveKind = "cross-connection"
	Control         ValveKind = "control"
	Reducing        ValveKind = "pressure-reducing"
	AirRelease      ValveKind = "air-release"
	AirAdmission    ValveKind = "air-admission"
	Washout         ValveKind = "washout"
	OfftakeValve    ValveKind = "off-take"
)

var valveNames = map[ValveKind]string{
	NonReturn: "Non-return valve", LineValve: "Line valve", CrossConnection: "Cross-connection valve", Control: "Control valve", Reducing: "Pressure-reducing valve",
	AirRelease: "Air-release valve", AirAdmission: "Air-admission and release valve", Washout: "Washout", OfftakeValve: "Off-take valve",
}

// Name is what a schedule calls the kind.
func (k ValveKind) Name() string { return valveNames[k] }

// ValveNamed is the kind that has a name, or "".
func ValveNamed(name string) ValveKind {
	for kind := range valveNames {
		if kind.Name() == name {
			return kind
		}
	}
	return ""
}

// bypassAboveMM is the size above which a line valve is too hard to move without a bypass.
const bypassAboveMM = 350

// Valve is one line of the valve schedule.
type Valve struct {
	ChainageM float64   `json:"chainage_m"`
	Kind      ValveKind `json:"kind"`
	Count     int       `json:"count"`
	SizeMM    float64   `json:"size_mm"`
	BypassMM  float64   `json:"bypass_mm,omitempty"`
	Reason    string    `json:"reason"`
}

// valveSize is the standard size of at least so many mm.
func valveSize(mm float64) float64 {
	sizes := []float64{25, 50, 80, 100, 150, 200, 250, 300, 400, 500}
	at, _ := slices.BinarySearch(sizes, mm)
	return sizes[min(at, len(sizes)-1)]
}

func (l *layout) addValve(at int, kind ValveKind, reason string) *Valve {
	v := Valve{ChainageM: l.points[at].x, Kind: kind, Count: l.Pipes, SizeMM: l.sizes[min(at, l.last()-1)].NominalMM, Reason: reason}
	switch kind {
	case AirRelease:
		v.SizeMM = min(valveSize(v.SizeMM/12), v.SizeMM)
	case AirAdmission:
		v.SizeMM = min(valveSize(v.SizeMM/6), v.SizeMM)
	case Washout:
		v.SizeMM = min(valveSize(v.SizeMM/3), v.SizeMM)
	case LineValve, CrossConnection:
		if v.SizeMM > bypassAboveMM {
			v.BypassMM = valveSize(v.SizeMM / 6)
		}
	default:
	}
	l.Valves = append(l.Valves, v)
	return &l.Valves[len(l.Valves)-1]
}

// evenly returns points from one to another, both included, no more than about a spacing apart.
func (l *layout) evenly(from, to int, spacingM float64) []int {
	start, length := l.points[from].x, l.points[to].x-l.points[from].x
	parts := min(math.Ceil(length/spacingM-1e-9), float64(to-from))
	cuts := []int{from}
	for n := 1.0; n < parts; n++ {
		cuts = append(cuts, l.nearest(start+length*n/parts))
	}
	return slices.Compact(append(cuts, to))
}

// sections gives the points at which a stage's line valves stand.
func (l *layout) sections(s *stage) []int { return l.evenly(s.from, s.to, l.route.LineValveSpacingM) }

func (l *layout) scheduleValves() {
	for i, s := range l.stages {
		l.endValves(s, &l.Stages[i])
		l.isolatingValves(s)
		low := s.grade
		if s.surge != nil {
			low = s.surge.low
		}
		l.airValves(s, low)
	}
	for _, o := range l.offtakes {
		v := l.addValve(l.nearest(o.ChainageM), OfftakeValve, cmp.Or(o.Name, "Off-take")+", "+l.flow(o.FlowLPS))
		v.SizeMM = min(v.SizeMM, valveSize(1000*math.Sqrt(4*o.FlowLPS/1000/math.Pi/1.5)))
	}
	slices.SortStableFunc(l.Valves, func(a, b Valve) int { return cmp.Compare(a.ChainageM, b.ChainageM) })
}

func (l *layout) endValves(s *stage, out *Stage) {
	if s.lift > 0 {
		v := l.addValve(s.from, NonReturn, "One after each pump")
		if station := out.Pumps.Chosen; station != nil {
			v.Count = station.Duty + station.Standby
		}
	}
	if s.inlet == ReducingValve {
		l.addValve(s.from, Reducing, "Set to "+l.pressure(s.lowM-l.points[s.from].z))
	}
	reason := "Butterfly valve at the outlet"
	if out.SurplusM > 0.1 {
		reason += ", throttling " + l.metres(out.SurplusM)
	}
	if out.Surge != nil {
		reason += map[bool]string{true: "; close it in ", false: "; stop the flow evenly in "}[out.Surge.ByOpening] + units.Quote(units.Seconds, out.Surge.ClosureS) + " or more"
	}
	kind := Control
	if s.to < l.last() && l.Kind == design.Gravity && l.route.PressureBreak == design.ReducingValves {
		kind, reason = LineValve, "Before the pressure-reducing valve"
	}
	v := l.addValve(s.to-1, kind, reason)
	v.ChainageM = out.ToM
}

func (l *layout) isolatingValves(s *stage) {
	cuts := l.sections(s)
	for k, from := range cuts[:len(cuts)-1] {
		switch {
		case k == 0:
			l.addValve(from, LineValve, "Start of the stage")
		case l.route.Twin:
			l.addValve(from, CrossConnection, "Two on each main and one between them").Count = 5
		default:
			l.addValve(from, LineValve, "Isolates a section")
		}
		l.washouts(from, cuts[k+1])
	}
}

// washouts drain a section between two line valves. A hollow at one of them is drained from each side.
func (l *layout) washouts(from, to int) {
	const lowestReason = "Lowest point between two line valves"
	add := func(at int, reason string) {
		// One at the section's end is on the pipe before it.
		l.addValve(min(at, to-1), Washout, reason).ChainageM = l.points[at].x
	}
	lowest := from
	for i := from; i <= to; i++ {
		if l.points[i].z < l.points[lowest].z {
			lowest = i
		}
	}
	for i := from; i < to; i++ {
		if l.points[i].low {
			add(i, "Low point")
		}
	}
	hollow := l.hollowAfter(lowest, to)
	if hollow < 0 {
		add(lowest, lowestReason)
	}
	if hollow == to {
		add(to, lowestReason)
	} else if l.points[to].low {
		add(to, "Low point, before the valve")
	}
}

// hollowAfter is the low point that marks the hollow in which a point lies, or −1. A flat one is marked at its far end.
func (l *layout) hollowAfter(at, to int) int {
	for i := at; i <= to && l.points[i].z <= l.points[at].z+prominenceM; i++ {
		if l.points[i].low {
			return i
		}
	}
	return -1
}

// airValves vents every high point and long grade, and lets air in wherever the lowest head falls to the pipe.
func (l *layout) airValves(s *stage, low []float64) {
	pressure := func(i int) float64 { return low[i-s.from] - l.points[i].z }
	reasons, vents := map[int]string{}, []int(nil)
	for i, worst := s.from+1, -1; i <= s.to; i++ {
		if l.points[i].high && i < s.to {
			reasons[i] = "High point"
		}
		if i < s.to && pressure(i) < slack {
			if worst < 0 || pressure(i) < pressure(worst) {
				worst = i
			}
		} else if worst >= 0 {
			reasons[worst], worst = cmp.Or(reasons[worst], "Least pressure nearby"), -1
		}
	}
	for from, i := s.from, s.from+1; i <= s.to; i++ {
		if reasons[i] == "" && i < s.to && !l.points[i].low {
			continue
		}
		// Air does not gather in a hollow, so the valves on each side keep half a spacing from it.
		hollow := func(at int) float64 {
			if l.points[at].low && reasons[at] == "" && at > s.from && at < s.to {
				return 0.5
			}
			return 0
		}
		start, length, ends := l.points[from].x, l.points[i].x-l.points[from].x, hollow(from)+hollow(i)
		parts := min(max(math.Ceil(length/l.route.AirValveSpacingM+ends-1e-9), 1), float64(i-from))
		for n := 1.0; n < parts; n++ {
			if at := l.nearest(start + length*(n-hollow(from))/(parts-ends)); at < i {
				vents = append(vents, at)
			}
		}
		if from = i; reasons[i] != "" {
			vents = append(vents, i)
		}
	}
	for _, at := range slices.Compact(vents) {
		if reason := cmp.Or(reasons[at], "Long grade"); pressure(at) < slack {
			l.addValve(at, AirAdmission, reason+"; pressure can fall to "+l.pressure(pressure(at)))
		} else {
			l.addValve(at, AirRelease, reason)
		}
	}
}
