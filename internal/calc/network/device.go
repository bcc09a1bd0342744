package network

import (
	"math"

	"github.com/gradeline-water/gradeline/internal/calc/design"
)

// command is what a link has been told to do, by the model or by a control.
type command struct {
	closed bool
	// heldOpen is a valve that ignores its setting.
	heldOpen bool
	setting  float64
}

func firstCommand(l *Link) command {
	if l.Gear == nil {
		return command{closed: l.Closed}
	}
	stopped := l.Kind == Pump && l.Gear.Setting == 0
	return command{closed: l.Closed || stopped, heldOpen: l.Gear.HeldOpen, setting: l.Gear.Setting}
}

// device is a link whose state can change: a pump, a control valve, or a pipe that has a check
// valve, is controlled, or meets a tank.
type device struct {
	*branch
	link int32
	kind Kind
	// gear is nil for a pipe.
	gear *Gear
	command
	// out overrides the command.
	out    bool
	status Status
	// forward and backward say which ways water may flow now.
	forward, backward bool
	// target is the head or the flow that a regulating valve holds.
	target float64
	// unheld is a regulating valve left open because nothing else could feed what lies beyond it.
	unheld bool
	// stalled is a constant-power pump that was stopped for having nowhere to deliver.
	stalled bool
	// switches counts its changes of state in this balance, and releases the times that it became unheld.
	switches, releases int
	// givenUp is a valve that no longer tries to hold its setting in this balance.
	givenUp bool
	// previousQ is its flow before the last step.
	previousQ float64
	pump      pumpCurve
	// losses is a GPV's curve, for both directions.
	losses Curve
}

func (s *Solver) findDevices() {
	m := s.model
	s.deviceOf = make([]int32, len(m.Links))
	controlled := make([]bool, len(m.Links))
	for _, c := range m.Controls {
		controlled[c.Link] = true
	}
	for _, rule := range m.Rules {
		for _, actions := range [][]Action{rule.Then, rule.Else} {
			for _, a := range actions {
				controlled[a.Link] = true
			}
		}
	}
	for k := range m.Links {
		l := &m.Links[k]
		plain := l.Kind == Pipe && !l.OneWay || l.Kind == Valve && l.Gear.Valve == design.TCV
		meetsTank := m.Nodes[l.From].Tank != nil || m.Nodes[l.To].Tank != nil
		if plain && !controlled[k] && (l.Closed || !meetsTank) {
			s.deviceOf[k] = none
			continue
		}
		d := device{link: int32(k), kind: l.Kind, gear: l.Gear, command: firstCommand(l), status: Closed}
		if l.Kind == Pump {
			d.pump = newPumpCurve(l.Gear)
		} else if d.is(design.GPV) {
			d.losses = bothWays(l.Gear.Curve)
		}
		s.deviceOf[k] = int32(len(s.devices))
		s.devices = append(s.devices, d)
	}
}

func (d *device) is(kind design.ValveKind) bool { return d.kind == Valve && d.gear.Valve == kind }

// regulates reports whether the device is a valve that is trying to hold a pressure or a flow.
func (d *device) regulates() bool {
	return !d.heldOpen && (d.is(design.PRV) || d.is(design.PSV) || d.is(design.FCV))
}

func (d *device) flowing() bool { return d.status == Open || d.status == Active }

// heldRow is the row whose head an active PRV or PSV fixes.
func (d *device) heldRow() int32 {
	if d.is(design.PRV) {
		return d.to
	}
	return d.from
}

// bothWays mirrors a GPV's curve. One that does not start from nothing gets a steep ramp in place of the jump.
func bothWays(c Curve) Curve {
	const ramp = 1e-7
	if len(c.X) == 1 && c.X[0] <= ramp {
		return Curve{[]float64{0, 1}, []float64{0, minGradient}}
	}
	half := Curve{}
	if len(c.X) > 1 {
		if atZero, _ := c.line(0); atZero > 0 {
			half = Curve{[]float64{ramp}, []float64{atZero}}
		}
	}
	for i, x := range c.X {
		if x > ramp {
			half.X, half.Y = append(half.X, x), append(half.Y, c.Y[i])
		}
	}
	if len(half.X) == 0 {
		half = Curve{[]float64{1}, []float64{minGradient}}
	}
	whole := half
	for i, x := range half.X {
		whole = whole.startingAt(-x, -half.Y[i])
	}
	return whole
}

// throttle is a link's loss coefficient under a command.
func throttle(l *Link, c command) float64 {
	switch {
	case l.Kind != Valve || c.heldOpen:
	case l.Gear.Valve == design.TCV:
		return max(c.setting, 0)
	case l.Gear.Valve == design.PCV && c.setting < 100:
		percent := c.setting
		if curve := l.Gear.Curve; len(curve.X) > 0 {
			if curve.X[0] > 0 {
				curve = curve.startingAt(0, 0)
			}
			if last := len(curve.X) - 1; c.setting > curve.X[last] {
				curve = Curve{[]float64{curve.X[last], 100}, []float64{curve.Y[last], 100}}
			}
			percent = curve.at(c.setting)
		}
		share := min(max(percent/100, 1e-6), 1)
		return l.MinorLoss / (share * share)
	}
	return l.MinorLoss
}

// deviceLoss is the loss through an open device, and its slope.
func (s *Solver) deviceLoss(d *device, q float64) (h, g float64) {
	switch {
	case d.kind == Pump:
		return d.pump.loss(q, d.setting)
	case d.is(design.GPV):
		h, g = d.losses.line(q)
		return h, max(g, minGradient)
	case d.is(design.PBV) && !d.heldOpen && s.conduits[d.first].minor*q*q < d.setting:
		return d.setting + minGradient*q, minGradient
	}
	return s.seriesLoss(d.first, d.end, q)
}

func (s *Solver) lineariseDevice(d *device) {
	switch {
	case !d.flowing() || !s.reached[d.from]:
		d.leaveOut()
	case d.status == Active:
		if d.is(design.FCV) {
			d.q = d.target
		} else if s.cold {
			d.q = 0
		}
		d.predicted, d.conductance = d.q, 0
		s.imbalance[d.from] -= d.q
		s.imbalance[d.to] += d.q
	case s.cold && d.kind == Pipe:
		s.lineariseCold(d.branch)
	default:
		if s.cold || d.kind == Pump && d.pump.power > 0 && d.q <= 0 {
			s.restart(d)
		}
		h, g := s.deviceLoss(d, d.q)
		s.assemble(d.branch, h, g)
	}
}

// restart gives a device that has had no flow a likely one.
func (s *Solver) restart(d *device) {
	if d.kind == Pump {
		d.q = d.pump.designFlow * d.setting
		return
	}
	d.q = s.startingFlow(d.link)
	if !d.forward || d.backward && s.rowHead[d.from] < s.rowHead[d.to] {
		d.q = -d.q
	}
}

// limitDevices shortens steps that would leap along a curve, and is false if it had to.
func (s *Solver) limitDevices() (free bool) {
	free = true
	for i := range s.devices {
		d, q := &s.devices[i], s.devices[i].q
		if d.kind == Pump && d.conductance > 0 {
			q = d.pump.limit(d.previousQ, q, d.setting)
		} else if d.is(design.GPV) && d.conductance > 0 {
			q = d.losses.limit(d.previousQ, q)
		}
		if math.Abs(q-d.q) > 1e-15 {
			d.q, free = q, false
		}
	}
	return free
}
