package network

import (
	"math"

	"github.com/gradeline-water/gradeline/internal/calc/design"
)

// source is a reservoir or a tank.
type source struct {
	node int
	// tank is nil where the level does not move.
	tank                 *Tank
	head, volume, inflow float64
}

func (s *Solver) findSources() {
	for i := range s.model.Nodes {
		n := &s.model.Nodes[i]
		if n.Kind == design.Junction {
			continue
		}
		source := source{node: i, head: n.Elevation}
		if n.Tank != nil {
			if len(n.Tank.Volume.X) > 0 {
				source.tank = n.Tank
			}
			source.setHead(n.Tank.Initial)
		}
		s.sources = append(s.sources, source)
	}
}

// source is nil for a junction.
func (s *Solver) source(node int) *source {
	low, high := 0, len(s.sources)
	for low < high {
		if middle := (low + high) / 2; s.sources[middle].node < node {
			low = middle + 1
		} else {
			high = middle
		}
	}
	if low < len(s.sources) && s.sources[low].node == node {
		return &s.sources[low]
	}
	return nil
}

func (t *source) volumeAt(head float64) float64 {
	volume, _ := t.tank.Volume.line(head)
	return volume
}

// VolumeBetween is what a tank gains as its head goes from one to another. It is 0 where its level is fixed.
func (t *Tank) VolumeBetween(from, to float64) float64 {
	if len(t.Volume.X) == 0 {
		return 0
	}
	before, _ := t.Volume.line(from)
	after, _ := t.Volume.line(to)
	return after - before
}

func (t *source) setHead(head float64) {
	t.head = head
	if t.tank != nil {
		t.volume = t.volumeAt(head)
	}
}

func (t *source) canGive() bool { return t == nil || t.tank == nil || t.head > t.tank.Lowest }

func (t *source) canTake() bool {
	return t == nil || t.tank == nil || t.tank.Overflow || t.head < t.tank.Highest
}

// fill lets the present inflow run for a time. Steps are whole seconds, so a tank within a
// second of a limit is taken to have reached it.
func (t *source) fill(seconds int) {
	if t.tank == nil || t.inflow == 0 {
		return
	}
	t.volume += t.inflow * float64(seconds)
	switch {
	case t.inflow > 0 && t.volume+t.inflow >= t.volumeAt(t.tank.Highest):
		t.setHead(t.tank.Highest)
	case t.inflow < 0 && t.volume+t.inflow <= t.volumeAt(t.tank.Lowest):
		t.setHead(t.tank.Lowest)
	default:
		t.head, _ = t.tank.Volume.inverse().line(t.volume)
	}
}

// secondsTo is how long the present inflow takes to bring the level to a head, or +Inf if it never will.
func (t *source) secondsTo(head float64) float64 {
	const still = 3e-8
	if t.tank == nil || math.Abs(t.inflow) < still || (head > t.head) != (t.inflow > 0) || head == t.head {
		return math.Inf(1)
	}
	return (t.volumeAt(head) - t.volume) / t.inflow
}

// secondsToLimit is how long the tank takes to fill or to empty.
func (t *source) secondsToLimit() float64 {
	if t.tank == nil {
		return math.Inf(1)
	}
	return min(t.secondsTo(t.tank.Highest), t.secondsTo(t.tank.Lowest))
}

// tooSmall reports whether the flow would fill or empty the whole tank within the clock's one second.
func (t *source) tooSmall() bool {
	return t.tank != nil && t.secondsToLimit() < 0.5 && math.Abs(t.inflow) > t.capacity()
}

func (t *source) capacity() float64 { return t.volumeAt(t.tank.Highest) - t.volumeAt(t.tank.Lowest) }

// settleTanks takes each tank that is under half a second from a limit to that limit, and reports whether
// there were any.
func (s *Solver) settleTanks() (moved bool) {
	for i := range s.sources {
		if t := &s.sources[i]; t.secondsToLimit() < 0.5 && !t.tooSmall() {
			t.fill(1)
			moved = true
		}
	}
	return moved
}
