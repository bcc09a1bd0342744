package network

import (
	"math"
	"slices"

	"gradeline/internal/calc/design"
)

// holder deals with active PRVs and PSVs. Each fixes the head at one row, and passes whatever
// flow that row's balance needs. That flow is an unknown outside the symmetric matrix.
type holder struct {
	held []*device
	// needs is the further flow that each valve must pass.
	needs, dense []float64
}

// assignHeldRows lets only one valve hold each row. Any other opens or shuts as that head calls for.
func (s *Solver) assignHeldRows() {
	s.held = s.held[:0]
	for i := range s.devices {
		d := &s.devices[i]
		if d.status != Active || d.is(design.FCV) {
			continue
		}
		at := slices.IndexFunc(s.held, func(other *device) bool { return other.heldRow() == d.heldRow() })
		if at < 0 {
			s.held = append(s.held, d)
			continue
		}
		// Of two PRVs the higher holds, and of two PSVs the lower.
		if other := s.held[at]; other.gear.Valve == d.gear.Valve && d.target != other.target && d.is(design.PRV) == (d.target > other.target) {
			s.held[at], d = d, other
		}
		if head := s.held[at].target; d.is(design.PRV) && head >= d.target || d.is(design.PSV) && head <= d.target {
			s.setStatus(d, Checked)
		} else {
			s.setStatus(d, Open)
		}
	}
	s.needs = slices.Grow(s.needs[:0], len(s.held))[:len(s.held)]
}

// measureNeeds fills needs for the present step, and returns the greatest.
func (s *Solver) measureNeeds(needs []float64) (greatest float64) {
	for v, d := range s.held {
		row := d.heldRow()
		surplus := -s.load[row]
		for _, i := range s.touching.at(row) {
			b := &s.branches[i]
			if q := b.predicted + b.conductance*(s.rise[b.from]-s.rise[b.to]); b.to == row {
				surplus += q
			} else {
				surplus -= q
			}
		}
		for _, o := range s.outletsAt(int(s.node[row])) {
			surplus -= o.predicted
		}
		if needs[v] = surplus; row == d.to {
			needs[v] = -surplus
		}
		greatest = max(greatest, math.Abs(surplus))
	}
	return greatest
}

// passMore adds scale times some flows to those of the held valves, and the heads' answer to the step.
func (s *Solver) passMore(valves []*device, flows []float64, scale float64) {
	clear(s.spare)
	for v, d := range valves {
		d.predicted += scale * flows[v]
		s.spare[d.from] -= scale * flows[v]
		s.spare[d.to] += scale * flows[v]
	}
	s.matrix.Resolve(s.spare)
	for row, rise := range s.spare {
		s.rise[row] += rise
	}
}

// balanceHeldRows corrects the step until each held row balances, and reports whether they do.
// Passing on each need does it at once unless a bypass brings the water round again.
func (s *Solver) balanceHeldRows() bool {
	const negligible, mostDense = 1e-8, 150
	for last := math.Inf(1); ; {
		greatest := s.measureNeeds(s.needs)
		if greatest < negligible {
			return true
		} else if !(greatest < last/4) {
			break
		}
		s.passMore(s.held, s.needs, 1)
		last = greatest
	}
	if len(s.held) <= mostDense {
		s.solveForNeeds()
	}
	s.passMore(s.held, s.needs, 1)
	return s.measureNeeds(s.needs) < flowTolerance
}

// solveForNeeds replaces the needs with the flows that meet them all together. It finds each
// valve's effect on the others by trying it, and leaves the needs alone if those effects are singular.
func (s *Solver) solveForNeeds() {
	n, unit := len(s.held), [1]float64{1}
	s.dense = slices.Grow(s.dense[:0], n*(n+2))[:n*(n+2)]
	a, tried := s.dense[:n*(n+1)], s.dense[n*(n+1):]
	at := func(i int) []float64 { return a[i*(n+1):][:n+1] }
	for j := range n {
		const trial = 1e-2
		s.passMore(s.held[j:j+1], unit[:], trial)
		s.measureNeeds(tried)
		s.passMore(s.held[j:j+1], unit[:], -trial)
		for i := range n {
			at(i)[j], at(i)[n] = (s.needs[i]-tried[i])/trial, s.needs[i]
		}
	}
	// The columns are diagonally dominant, since a valve's flow can only be shared out, so no pivoting is needed.
	for j := range n {
		pivot := at(j)
		if math.Abs(pivot[j]) < 1e-5 {
			return
		}
		for i := range n {
			if row, factor := at(i), at(i)[j]/pivot[j]; i != j && factor != 0 {
				for k := j; k <= n; k++ {
					row[k] -= factor * pivot[k]
				}
			}
		}
	}
	for j := range n {
		s.needs[j] = at(j)[n] / at(j)[j]
	}
}
