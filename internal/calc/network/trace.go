package network

import (
	"math"

	"github.com/gradeline-water/gradeline/internal/calc/design"
)

// tracer knows which rows a source reaches. The others are left out of the balance, so no water
// is ever drawn through a shut link.
type tracer struct {
	traced  bool
	reached []bool
	// cutOff counts the rows that are not reached.
	cutOff int
	// undecided says that a shut device borders a cut-off part, so that other heads or demands might open it.
	undecided bool
	// cutOffHash is a hash of reached, so that what depends on that can be kept while it stands.
	cutOffHash uint64
	// island numbers the connected parts that are not reached, and islandDemand is the net demand of each.
	island       []int32
	islandDemand []float64
	queue        []int32
}

func newTracer(rows int) tracer {
	return tracer{reached: make([]bool, rows), island: make([]int32, rows), queue: make([]int32, 0, rows)}
}

// trace finds what the sources reach, first opening any device that the water would open to feed a cut-off part.
func (s *Solver) trace() {
	for range 4*len(s.devices) + 1 {
		s.assignHeldRows()
		s.markReached()
		if s.cutOff == 0 {
			break
		}
		s.findIslands()
		if !s.openIntoIslands() && !s.releaseValves() && !s.openOutOfStillIslands() {
			break
		}
	}
	s.traced, s.undecided, s.cutOffHash = true, false, 1
	for i := 0; s.cutOff > 0 && i < len(s.devices); i++ {
		d := &s.devices[i]
		s.undecided = s.undecided || d.status == Checked && s.reached[d.from] != s.reached[d.to]
	}
	for row := 0; s.cutOff > 0 && row < len(s.reached); row++ {
		if !s.reached[row] {
			s.cutOffHash = mix(s.cutOffHash, uint64(row))
		}
	}
}

// passes reports whether the head at one end of a branch is tied to that at the other.
func (s *Solver) passes(branch, from int32) bool {
	if int(branch) < s.chains {
		return true
	}
	d := &s.devices[int(branch)-s.chains]
	return d.status == Open || d.status == Active && d.from == from && (d.is(design.PRV) || s.absorbs(d))
}

// absorbs reports whether what lies beyond a valve can take whatever flow the valve lets through.
func (s *Solver) absorbs(d *device) bool {
	if len(s.outlets) == 0 {
		return false
	}
	seen := map[int32]bool{d.to: true}
	for queue := []int32{d.to}; len(queue) > 0; queue = queue[1:] {
		for _, o := range s.outletsAt(int(s.node[queue[0]])) {
			if o.coefficient > 0 {
				return true
			}
		}
		for _, i := range s.incident.at(queue[0]) {
			next := s.branches[i].otherEnd(queue[0])
			open := int(i) < s.chains || s.devices[int(i)-s.chains].status == Open
			if open && !seen[next] {
				seen[next] = true
				queue = append(queue, next)
			}
		}
	}
	return false
}

func (s *Solver) markReached() {
	clear(s.reached)
	queue := s.queue[:0]
	for i := range s.sources {
		row := s.row[s.sources[i].node]
		s.reached[row] = true
		s.rowHead[row] = s.sources[i].head
		queue = append(queue, row)
	}
	for at := 0; at < len(queue); at++ {
		row := queue[at]
		for _, i := range s.incident.at(row) {
			next := s.branches[i].otherEnd(row)
			if !s.reached[next] && s.passes(i, row) {
				s.reached[next] = true
				queue = append(queue, next)
			}
		}
	}
	s.cutOff = len(s.reached) - len(queue)
}

func (s *Solver) findIslands() {
	s.islandDemand = s.islandDemand[:0]
	for row := range s.island {
		s.island[row] = none
	}
	for start := range int32(len(s.island)) {
		if s.reached[start] || s.island[start] != none {
			continue
		}
		number, demand := int32(len(s.islandDemand)), 0.0
		s.island[start] = number
		queue := s.queue[:0]
		queue = append(queue, start)
		for at := 0; at < len(queue); at++ {
			row := queue[at]
			demand += s.rowDemand[row] + s.outletDemand(row)
			for _, i := range s.incident.at(row) {
				next := s.branches[i].otherEnd(row)
				if !s.reached[next] && s.island[next] == none && s.passes(i, row) {
					s.island[next] = number
					queue = append(queue, next)
				}
			}
		}
		s.islandDemand = append(s.islandDemand, demand)
	}
	s.addRegulatedFlows()
}

// addRegulatedFlows counts, in each island's demand, what regulating valves bring to it and take from it. A valve
// that brings more than is drawn fills the island, which then must not be fed through a shut valve as well.
func (s *Solver) addRegulatedFlows() {
	for i := range s.devices {
		d := &s.devices[i]
		if d.status != Active || s.reached[d.from] == s.reached[d.to] {
			continue
		}
		flow := max(d.q, 0)
		if d.is(design.FCV) {
			flow = d.target
		}
		if s.reached[d.from] {
			s.islandDemand[s.island[d.to]] -= flow
		} else {
			s.islandDemand[s.island[d.from]] += flow
		}
	}
}

// limitingHead is a row's head, or for one that is cut off, where its head is heading: down without limit
// unless its part has water to spare.
func (s *Solver) limitingHead(row int32) float64 {
	switch {
	case s.reached[row]:
		return s.rowHead[row]
	case s.islandDemand[s.island[row]] < -switchFlow:
		return math.Inf(1)
	}
	return math.Inf(-1)
}

// openIntoIslands opens the shut devices through which water would run into or out of a cut-off part.
func (s *Solver) openIntoIslands() (opened bool) {
	for i := range s.devices {
		d := &s.devices[i]
		if d.status != Checked || s.reached[d.from] == s.reached[d.to] {
			continue
		}
		up, down := s.limitingHead(d.from), s.limitingHead(d.to)
		if math.IsInf(up, -1) && !d.backward || math.IsInf(down, 1) && !d.backward {
			continue
		}
		status := d.reopened(up, down)
		if d.is(design.PRV) && status == Active && !s.reached[d.from] || d.is(design.PSV) && status == Active {
			status = Open
		}
		if status != Unknown {
			s.setStatus(d, status)
			opened = true
		}
	}
	return opened
}

// openOutOfStillIslands leaves a one-way valve open, with no flow, where a dead end with no demand lies before it.
func (s *Solver) openOutOfStillIslands() (opened bool) {
	for i := range s.devices {
		d := &s.devices[i]
		leavesIsland := !s.reached[d.from] && s.reached[d.to]
		if d.status != Checked || !d.forward || !leavesIsland || s.islandDemand[s.island[d.from]] != 0 {
			continue
		}
		if d.kind == Pipe || d.is(design.PRV) && s.rowHead[d.to] < d.target {
			s.setStatus(d, Open)
			opened = true
		}
	}
	return opened
}

// releaseValves stops a valve from regulating where that would leave one side of it with no head.
// It changes one at a time, since that may be enough for the others.
func (s *Solver) releaseValves() bool {
	for _, beyond := range []bool{true, false} {
		for i := range s.devices {
			d := &s.devices[i]
			switch {
			case d.status != Active || s.reached[d.from] && s.reached[d.to] || beyond != s.reached[d.from]:
				continue
			case beyond || d.is(design.FCV) || s.limitingHead(d.from) > 0:
				s.setStatus(d, Open)
				d.unheld = true
				d.releases++
			default:
				s.setStatus(d, Checked)
			}
			return true
		}
	}
	return false
}
