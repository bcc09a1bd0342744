package route

import (
	"math"

	"github.com/gradeline-water/gradeline/internal/calc/surge"
	"github.com/gradeline-water/gradeline/internal/units"
)

// event is a line with its boundary conditions set, and how long they take to act.
type event struct {
	label   string
	line    surge.Line
	actionS float64
	// slower is a longer closure whose envelope counts too, or nil.
	slower *event
	// forComparison marks an event that is shown, but does not count towards the stage's envelope.
	forComparison bool
}

// closure shuts the stage's outlet in a time or more. When the flow falls evenly over n critical times, the head swings
// afterwards by Joukowsky's rise / n if n is odd, and not at all if n is even. No operator can count on an even n,
// so the next odd one is run as well.
func (t *transients) closure(seconds float64) event {
	e := t.closureIn(seconds)
	nextOdd := 2*math.Ceil((seconds/t.CriticalS-1)/2) + 1
	if nextOdd > 1 && !t.ByOpening {
		e.slower = new(t.closureIn(nextOdd * t.CriticalS))
	}
	return e
}

// closureIn shuts the outlet in exactly a time, against running pumps if the stage has any.
func (t *transients) closureIn(seconds float64) event {
	// A valve's loss is k Q² / opening². With no loss when open, k would be 0, and it would not throttle until shut.
	const leastValveLossM = 0.1
	s, line := t.stage, t.line
	if s.lift > 0 {
		line.Inlet.ShutoffM += s.highM - s.lowM // the pumps shut off highest when their sump is full
		line.Inlet.Speed = func(float64) float64 { return 1 }
	}
	line.Outlet.LevelM = min(s.deliveryM, s.grade[len(s.grade)-1]-leastValveLossM)
	if t.ByOpening {
		line.Outlet.Opening = surge.Ramp(seconds)
	} else {
		line.Outlet.Flow = surge.Ramp(seconds)
	}
	return event{label: "Valve closure in " + units.Quote(units.Seconds, seconds), line: line, actionS: seconds}
}

// lineToCrest ends the line at a ridge above the delivery level. Air valves open there once the pumps stop,
// so waves are reflected at the ridge as they are at an open surface.
func (t *transients) lineToCrest() surge.Line {
	line, crest := t.line, t.crest(t.stage)
	line.Pipes = line.Pipes[:crest-t.stage.from]
	line.Outlet.LevelM = max(t.stage.deliveryM, t.points[crest].z)
	return line
}

// trip cuts the pumps' power, after which their speed is 1 / (1 + t / τ) of what it was.
func (t *transients) trip() event {
	const rundownTimes = 5 // by then they give 1/36 of their head
	line := t.lineToCrest()
	line.Inlet.Speed = surge.Rundown(t.rundownS)
	return event{label: "Pump trip", line: line, actionS: rundownTimes * t.rundownS}
}

// start brings the pumps evenly up to speed, against water at rest.
func (t *transients) start() event {
	seconds := t.route.StartS
	line, ramp := t.lineToCrest(), surge.Ramp(seconds)
	line.AtRest = true
	line.Inlet.Speed = func(at float64) float64 { return 1 - ramp(at) }
	return event{label: "Pump start in " + units.Quote(units.Seconds, seconds), line: line, actionS: seconds}
}

// duration is how long an event must be followed to see its extremes: through its action, three periods 4 L / a of
// the waves and, with a vessel or tank, a period and a half of the mass oscillation. That period is
//
//	T = 2π √(I C)    for the column's inertia I = Σ L / gA, and the volume C that the device stores a metre of head
//
// Friction slows the swing, so time is added for the steady flow to fill C through the friction head four times.
func (e *event) duration(travelS float64) float64 {
	const travels, halfPeriods, fillings = 12, 3, 4
	seconds := e.actionS + travels*travelS
	if e.line.Device != nil {
		storage := e.line.Device.Storage(e.line.HeadM)
		frictionM := math.Abs(e.line.HeadM - e.line.Outlet.LevelM)
		swingS := halfPeriods * math.Pi * math.Sqrt(e.line.Inertia()*storage)
		fillS := fillings * storage * frictionM / e.line.Pipes[0].Flow
		seconds += swingS + fillS
	}
	return seconds
}

// simulate gives an event's envelope, with the usual time step halved so many times. The step is the time that a wave
// takes to cross one cell, so N cells cost N² × duration / travel time updates. N is chosen to keep those within
// a budget that the stages share. A long event thus gets few cells, and it is also one whose heads change slowly.
func (t *transients) simulate(e event, halvings int) surge.Envelope {
	const (
		updateBudget       = 100_000
		minCells, maxCells = 3, 80
		// maxSteps cuts short an event that would outlast the budget even in minCells, such as a day's closure.
		maxSteps = 40_000
	)
	t.stopIfAsked()
	travelS := e.line.TravelTime()
	seconds := e.duration(travelS)
	cells := int(math.Sqrt(updateBudget / float64(len(t.stages)) * travelS / seconds))
	cells = min(max(cells, minCells), maxCells)
	seconds = min(seconds, maxSteps*travelS/float64(cells))
	envelope := e.line.Run(cells<<(halvings+t.halvings), seconds)
	if t.stage.lift == 0 {
		// The run starts from the highest water level. From the lowest, the same swing lies that much lower.
		for k := range envelope.LowM {
			envelope.LowM[k] -= t.stage.highM - t.stage.lowM
		}
	}
	if e.slower != nil {
		envelope.Cover(t.simulate(*e.slower, halvings))
	}
	return envelope
}
