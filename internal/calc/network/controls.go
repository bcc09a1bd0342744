package network

import (
	"math"

	"github.com/gradeline-water/gradeline/internal/calc/design"
)

const (
	hour = 3600
	day  = 24 * hour
)

// Action gives a link a status or, with no status, a setting.
type Action struct {
	Link    int
	Status  design.Status
	Setting float64
}

// Control takes an action when a node passes a head, or at a time.
type Control struct {
	Action
	When design.Trigger
	// Node is −1 for a control on time.
	Node int
	Head float64
	Time int
}

// after is the command that a device would have after an action.
func (d *device) after(a Action) command {
	c := d.command
	switch {
	case a.Status == design.Closed, d.kind == Pump && a.Status == "" && a.Setting <= 0:
		c.closed = true
	case a.Status == design.Open && d.kind == Pump:
		c = command{setting: 1}
	case a.Status == design.Open:
		c.closed, c.heldOpen = false, d.kind == Valve
	case a.Status == design.Active:
		c.closed, c.heldOpen = false, false
	default:
		c = command{setting: a.Setting}
	}
	return c
}

func (s *Solver) device(link int) *device { return &s.devices[s.deviceOf[link]] }

func (s *Solver) wouldChange(a Action) bool {
	return s.device(a.Link).after(a) != s.device(a.Link).command
}

// act takes an action, and reports whether it changed anything.
func (s *Solver) act(a Action) bool {
	d := s.device(a.Link)
	c := d.after(a)
	if c == d.command {
		return false
	}
	if d.kind == Pump && d.branch != nil && d.setting > 0 {
		d.q *= c.setting / d.setting
	}
	d.command = c
	s.updateResistance(a.Link)
	return true
}

// ApplyControls takes the actions that the time and the levels of tanks call for. A later control overrides an earlier.
func (s *Solver) ApplyControls() {
	for i := range s.model.Controls {
		if c := &s.model.Controls[i]; s.isDue(c) {
			s.act(c.Action)
		}
	}
}

func (s *Solver) isDue(c *Control) bool {
	if c.Node == none {
		return s.secondsToTime(c) == 0
	}
	t := s.source(c.Node)
	if t == nil {
		return false
	}
	excess, margin := t.head-c.Head, 0.0
	if t.tank != nil {
		// Steps are whole seconds, so a level within a second's flow has been reached.
		excess, margin = t.volume-t.volumeAt(c.Head), math.Abs(t.inflow)+1e-9
	}
	return c.When == design.Above && excess >= -margin || c.When == design.Below && excess <= margin
}

// secondsToTime is negative for a time that has gone for good.
func (s *Solver) secondsToTime(c *Control) int {
	if c.When == design.AtTime {
		return c.Time - s.time
	}
	return ((c.Time-s.time-s.model.Times.ClockStart)%day + day) % day
}

// applyPressureControls takes the actions that the junctions' balanced heads call for, and reports whether any
// changed a link.
func (s *Solver) applyPressureControls() (changed bool) {
	for i := range s.model.Controls {
		c := &s.model.Controls[i]
		if c.Node == none || s.model.Nodes[c.Node].Kind != design.Junction {
			continue
		}
		head := s.limitingHead(s.row[c.Node])
		due := c.When == design.Above && head >= c.Head-switchHead ||
			c.When == design.Below && head <= c.Head+switchHead
		if due && s.act(c.Action) {
			s.applyCommand(s.device(c.Link))
			s.device(c.Link).switches++
			changed = true
		}
	}
	return changed
}

// Rewound is a solver whose links are commanded as in base, of which s is a clone. A pressure control stays in force
// once it has acted, so without this one trial would start from what the last had shut. It is s itself if none acted.
func (s *Solver) Rewound(base *Solver) *Solver {
	for i := range s.devices {
		if s.devices[i].command != base.devices[i].command {
			return base.Clone()
		}
	}
	return s
}

// untilControl shortens a step to end when a control would next change a link.
func (s *Solver) untilControl(step int) int {
	for i := range s.model.Controls {
		c, wait := &s.model.Controls[i], 0
		if c.Node == none {
			wait = s.secondsToTime(c)
		} else if t := s.source(c.Node); t != nil && (c.When == design.Above) == (t.inflow > 0) {
			wait = int(math.Round(min(t.secondsTo(c.Head), float64(step))))
		}
		// A link that the water has shut is tried again whenever its control comes due.
		if wait > 0 && wait < step && (s.wouldChange(c.Action) || s.device(c.Link).status == Checked) {
			step = wait
		}
	}
	return step
}
