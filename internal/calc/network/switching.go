package network

import (
	"math"

	"github.com/gradeline-water/gradeline/internal/calc/design"
)

// A device changes state only when it is wrong by more than these, so that rounding cannot make it chatter.
const (
	switchHead = 1.5e-4
	switchFlow = 1e-6
)

// prepareDevices brings each device into line with its command and the tanks at its ends.
func (s *Solver) prepareDevices() {
	s.history, s.oneAtATime = s.history[:0], false
	for i := range s.devices {
		d := &s.devices[i]
		d.switches, d.releases, d.givenUp = 0, 0, false
		s.traced = s.traced && !d.stalled
		d.stalled = false
		s.applyCommand(d)
	}
	if !s.traced {
		s.trace()
	}
}

// startAgainWideOpen prepares a second search. Every device that may be open starts so, which leaves a network that
// always balances, and they then switch one at a time.
func (s *Solver) startAgainWideOpen() {
	s.prepareDevices()
	for i := range s.devices {
		if d := &s.devices[i]; d.status != Closed && (d.forward || d.backward) {
			s.setStatus(d, Open)
		}
	}
	s.oneAtATime = true
	s.trace()
}

func (s *Solver) applyCommand(d *device) {
	l := &s.model.Links[d.link]
	oneWay := l.OneWay || d.kind == Pump || d.regulates() && !d.is(design.FCV)
	forward, backward := true, !oneWay
	if s.model.Nodes[l.From].Tank != nil || s.model.Nodes[l.To].Tank != nil {
		from, to := s.source(l.From), s.source(l.To)
		forward, backward = from.canGive() && to.canTake(), backward && to.canGive() && from.canTake()
	}
	if forward != d.forward || backward != d.backward {
		d.forward, d.backward, s.traced = forward, backward, false
	}
	d.target = d.setting
	if d.is(design.PRV) || d.is(design.PSV) {
		d.target += s.model.Nodes[s.node[d.heldRow()]].Elevation
	}
	switch {
	case d.closed || d.out:
		s.setStatus(d, Closed)
	case !forward && !backward, d.status == Active && !forward:
		s.setStatus(d, Checked)
	case d.status == Closed && l.OneWay:
		// A check valve starts shut, and opens only to a head that could lift it.
		s.setStatus(d, Checked)
	case d.status == Closed && d.regulates() && forward:
		s.setStatus(d, Active)
	case d.status == Closed, d.status == Active && !d.regulates():
		s.setStatus(d, Open)
	}
}

func (s *Solver) setStatus(d *device, status Status) {
	if status == d.status {
		return
	}
	if !d.flowing() && status == Open {
		s.restart(d)
	}
	d.status, d.unheld, s.traced = status, false, false
}

// requiredStatus is the state that a device's present heads and flow call for. It is Unknown for no change.
func (s *Solver) requiredStatus(d *device, settled bool) Status {
	if d.status == Closed || !s.reached[d.from] || !s.reached[d.to] {
		return Unknown
	}
	up, down := s.rowHead[d.from], s.rowHead[d.to]
	switch {
	case d.status == Checked:
		return d.reopened(up, down)
	case d.q > switchFlow && !d.forward, d.q < -switchFlow && !d.backward:
		return Checked
	case d.pump.power > 0 && d.q < stallFlow && (settled || d.q < stallFlow/4):
		d.stalled = true
		return Checked
	case !d.regulates():
		return Unknown
	}
	wideOpen := s.conduits[d.first].minor * d.q * d.q
	if d.status == Active && up-down < wideOpen-switchHead {
		return Open
	}
	overrun := d.is(design.PRV) && down > d.target+switchHead ||
		d.is(design.PSV) && up < d.target-switchHead ||
		d.is(design.FCV) && d.q > d.target+switchFlow
	if d.status == Open && overrun && d.forward {
		return Active
	}
	return Unknown
}

// reopened is the state of a device that the water has shut, given the heads at its ends.
func (d *device) reopened(up, down float64) Status {
	if d.kind == Pump {
		canLift := d.pump.power > 0 || down-up < d.pump.shutoff*d.setting*d.setting-switchHead
		if d.forward && !d.stalled && canLift {
			return Open
		}
		return Unknown
	}
	switch {
	case d.backward && down > up+switchHead:
		return Open
	case !d.forward || !(up > down+switchHead):
	case !d.regulates() || d.is(design.FCV):
		return Open
	case d.is(design.PRV) && down >= d.target-switchHead, d.is(design.PSV) && up <= d.target+switchHead:
	case up > d.target && down < d.target:
		return Active
	default:
		return Open
	}
	return Unknown
}

// repeats counts how often the present set of states has been met before in this balance.
func (s *Solver) repeats() (n int) {
	for _, state := range s.history[:max(len(s.history)-1, 0)] {
		if state == s.history[len(s.history)-1] {
			n++
		}
	}
	return n
}

func (s *Solver) isCycling() bool {
	const maxRepeats = 4
	return s.repeats() >= maxRepeats
}

// giveUpValve ends a cycle in which a valve takes up its setting, is found to be the only way to a demand, and is
// released again. No state then suits every device, so that valve stays wide open and is reported as overrun.
func (s *Solver) giveUpValve() bool {
	var most *device
	for i := range s.devices {
		if d := &s.devices[i]; !d.givenUp && d.releases > 1 && (most == nil || d.releases > most.releases) {
			most = d
		}
	}
	if most == nil {
		return false
	}
	most.givenUp = true
	s.history = s.history[:0]
	return true
}

// dueForSwitching reports whether the heads and flows are near enough to a balance to judge the devices by, or
// have had long enough: a device in the wrong state can keep them from ever settling.
func (s *Solver) dueForSwitching(p progress, sinceSwitch int) bool {
	const (
		nearlySettled  = 0.05 // Σ|ΔQ| / Σ|Q|
		wait           = 5    // iterations
		waitOneAtATime = 20
	)
	switch {
	case len(s.devices) == 0:
		return false
	case p.settled:
		return true
	case s.oneAtATime:
		return sinceSwitch%waitOneAtATime == 0
	}
	return sinceSwitch >= wait || p.sumOfChanges < nearlySettled*p.sumOfFlows
}

// switchDevices puts devices into the states that they call for, and reports whether the balance must go on.
func (s *Solver) switchDevices(settled bool) bool {
	before := s.stateHash()
	s.anyShut = false
	if s.oneAtATime {
		s.switchOne(before, settled)
	} else {
		for i := range s.devices {
			s.switchDevice(&s.devices[i], settled)
		}
	}
	if !s.traced || settled && s.undecided {
		s.trace()
	}
	if settled && s.stateHash() == before && s.applyPressureControls() && !s.traced {
		s.trace()
	}
	after := s.stateHash()
	// A device that shut against its flow, and was at once reopened to feed a cut-off part, still breaks its rule.
	if after == before && !s.anyShut {
		return false
	}
	if len(s.history) == 0 {
		s.history = append(s.history, before)
	}
	s.history = append(s.history, after)
	if s.repeats() > 0 {
		s.oneAtATime = true
	}
	return true
}

func (s *Solver) switchDevice(d *device, settled bool) bool {
	status := s.requiredStatus(d, settled)
	if status == Unknown {
		d.unheld = false
		return false
	}
	if status == Active && d.status == Open && d.givenUp {
		return false
	}
	s.anyShut = s.anyShut || status == Checked
	s.setStatus(d, status)
	d.switches++
	return true
}

// switchOne changes the first device that will stay changed. It starts further along each time
// that a state recurs, so that the search does not retrace its steps.
func (s *Solver) switchOne(before uint64, settled bool) {
	var wrong []*device
	for i := range s.devices {
		if s.requiredStatus(&s.devices[i], settled) != Unknown {
			wrong = append(wrong, &s.devices[i])
		}
	}
	for i := range wrong {
		if s.switchDevice(wrong[(i+s.repeats())%len(wrong)], settled) {
			s.trace()
			if s.stateHash() != before {
				return
			}
		}
	}
}

// stateHash is a hash of every device's state and setting.
func (s *Solver) stateHash() uint64 {
	hash := uint64(1)
	for i := range s.devices {
		d := &s.devices[i]
		hash = mix(mix(hash, uint64(d.status)), math.Float64bits(d.setting))
		if d.heldOpen {
			hash = mix(hash, 1)
		}
	}
	return hash
}

func mix(hash, value uint64) uint64 {
	const golden = 0x9e3779b97f4a7c15
	hash = (hash + golden ^ value) * golden
	return hash ^ hash>>32
}
