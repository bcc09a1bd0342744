package network

import "github.com/gradeline-water/gradeline/internal/calc/design"

// Moment is all that a run carries from one step to the next. A balance or another run can start from it.
type Moment struct {
	TimeS int           `json:"time_s"`
	Tanks []TankLevel   `json:"tanks,omitempty"`
	Links []LinkCommand `json:"links,omitempty"`
}

// TankLevel is the head in the tank at a place among the model's nodes.
type TankLevel struct {
	Node  int     `json:"node"`
	HeadM float64 `json:"head_m"`
}

// LinkCommand is what the link at a place in the model has last been told to do.
type LinkCommand struct {
	Link     int     `json:"link"`
	Closed   bool    `json:"closed,omitempty"`
	HeldOpen bool    `json:"held_open,omitempty"`
	Setting  float64 `json:"setting,omitempty"`
}

// Moment records where the solver stands, for the first so many nodes and links of its model.
func (s *Solver) Moment(nodes, links int) *Moment {
	m := &Moment{TimeS: s.time}
	for i := range s.sources {
		if t := &s.sources[i]; t.tank != nil && t.node < nodes {
			m.Tanks = append(m.Tanks, TankLevel{t.node, t.head})
		}
	}
	for i := range s.devices {
		if d := &s.devices[i]; int(d.link) < links {
			m.Links = append(m.Links, LinkCommand{int(d.link), d.closed, d.heldOpen, d.setting})
		}
	}
	return m
}

// MoveTo takes a solver that has not been balanced to a moment, with the demands that the patterns then give.
// What the moment has of tanks and links that this model lacks is passed over.
func (s *Solver) MoveTo(m *Moment) {
	s.time = m.TimeS
	s.followPatterns()
	for _, t := range m.Tanks {
		s.SetSourceHead(t.Node, t.HeadM)
	}
	for _, c := range m.Links {
		if c.Link >= 0 && c.Link < len(s.deviceOf) && s.deviceOf[c.Link] != none {
			s.device(c.Link).command = command{closed: c.Closed, heldOpen: c.HeldOpen, setting: c.Setting}
			s.updateResistance(c.Link)
		}
	}
}

// StoredM3 is the volume above their lowest levels in some of the tanks, which are chosen by their nodes.
func (s *Solver) StoredM3(counts func(node int) bool) (m3 float64) {
	for i := range s.sources {
		if t := &s.sources[i]; t.tank != nil && counts(t.node) {
			m3 += t.volume - t.volumeAt(t.tank.Lowest)
		}
	}
	return m3
}

// FirstAction puts the link, which is at a place in its model, back as the model starts it.
func (l *Link) FirstAction(place int) Action {
	switch c := firstCommand(l); {
	case c.closed:
		return Action{Link: place, Status: design.Closed}
	case l.Gear == nil || c.heldOpen:
		return Action{Link: place, Status: design.Open}
	default:
		return Action{Link: place, Setting: c.setting}
	}
}
