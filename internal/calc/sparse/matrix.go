package sparse

// Matrix is a set of conductances on a Pattern. Fill Edge and Ground, then call Solve.
type Matrix struct {
	*Pattern
	// Edge is the conductance between two rows, indexed by Entry.
	Edge []float64
	// Ground is each row's conductance to a fixed potential.
	Ground []float64

	inverse []float64 // of each pivot
	update  []float64
}

// NewMatrix returns a matrix of zeros.
func NewMatrix(p *Pattern) *Matrix {
	n := len(p.Position)
	return &Matrix{
		Pattern: p, Edge: make([]float64, len(p.rows)), Ground: make([]float64, n),
		inverse: make([]float64, n), update: make([]float64, p.widest),
	}
}

// Clear sets every conductance to zero.
func (m *Matrix) Clear() {
	clear(m.Edge)
	clear(m.Ground)
}

// Solve replaces the inflow at each row with the potential there. It leaves the factors in place
// of the conductances. A part of the graph that has no path to ground gets potential zero at one row.
func (m *Matrix) Solve(x []float64) {
	m.eliminate(x)
	m.substitute(x)
}

// Resolve solves for other inflows with the factors that Solve left.
func (m *Matrix) Resolve(x []float64) {
	for j, inverse := range m.inverse {
		rows := m.rows[m.start[j]:m.start[j+1]]
		edges, share := m.Edge[m.start[j]:][:len(rows)], x[j]*inverse
		for a, i := range rows {
			x[i] += edges[a] * share
		}
	}
	m.substitute(x)
}

func (m *Matrix) substitute(x []float64) {
	for j := len(m.inverse) - 1; j >= 0; j-- {
		rows := m.rows[m.start[j]:m.start[j+1]]
		edges, sum := m.Edge[m.start[j]:][:len(rows)], x[j]
		for a, i := range rows {
			sum += edges[a] * x[i]
		}
		x[j] = sum * m.inverse[j]
	}
}

func (m *Matrix) eliminate(x []float64) {
	replay, all := m.replay, m.Edge
	for j := 0; j < len(m.inverse); j++ {
		edges := all[m.start[j]:m.start[j+1]]
		if len(edges) > widestReplayed {
			j = m.eliminateBlock(j, x)
			continue
		}
		inverse := m.pivot(j, x)
		for a := 0; a < len(edges)-1; a++ {
			share, later := edges[a]*inverse, edges[a+1:]
			for b, target := range replay[:len(later)] {
				all[target] += share * later[b]
			}
			replay = replay[len(later):]
		}
	}
}

// pivot passes row j's inflow and its conductance to ground on to its neighbours.
func (m *Matrix) pivot(j int, x []float64) (inverse float64) {
	rows := m.rows[m.start[j]:m.start[j+1]]
	edges, total := m.Edge[m.start[j]:][:len(rows)], m.Ground[j]
	for _, e := range edges {
		total += e
	}
	if total > 0 {
		inverse = 1 / total
	}
	m.inverse[j] = inverse
	ground, inflow := m.Ground[j]*inverse, x[j]*inverse
	for a, i := range rows {
		m.Ground[i] += edges[a] * ground
		x[i] += edges[a] * inflow
	}
	return inverse
}

// eliminateBlock eliminates the run of long columns from first on that share their rows, and
// returns the last of them.
func (m *Matrix) eliminateBlock(first int, x []float64) (last int) {
	length := func(j int) int32 { return m.start[j+1] - m.start[j] }
	last = first
	for int(m.rows[m.start[last]]) == last+1 && length(last+1) == length(last)-1 && length(last+1) > widestReplayed {
		last++
	}
	for j := first; j <= last; j++ {
		m.accumulate(m.Edge[m.start[j]:m.start[j+1]], first, j)
		m.pivot(j, x)
	}
	rows := m.rows[m.start[last]:m.start[last+1]]
	for a, column := range rows[:len(rows)-1] {
		later := rows[a+1:]
		update := m.update[:len(later)]
		clear(update)
		m.accumulate(update, first, last+1)
		at := m.start[column]
		for b, i := range later {
			for m.rows[at] != i {
				at++
			}
			m.Edge[at] += update[b]
		}
	}
	return last
}

// accumulate adds to sum what columns first to end−1 pass on to the row that comes just before
// their last len(sum) rows.
func (m *Matrix) accumulate(sum []float64, first, end int) {
	tail := func(j int) (float64, []float64) {
		at := int(m.start[j+1]) - len(sum)
		return m.Edge[at-1] * m.inverse[j], m.Edge[at:]
	}
	j := first
	for ; j+4 <= end; j += 4 {
		s0, c0 := tail(j)
		s1, c1 := tail(j + 1)
		s2, c2 := tail(j + 2)
		s3, c3 := tail(j + 3)
		c0, c1, c2, c3 = c0[:len(sum)], c1[:len(sum)], c2[:len(sum)], c3[:len(sum)]
		for b := range sum {
			sum[b] += (s0*c0[b] + s1*c1[b]) + (s2*c2[b] + s3*c3[b])
		}
	}
	for ; j < end; j++ {
		s, c := tail(j)
		c = c[:len(sum)]
		for b := range sum {
			sum[b] += s * c[b]
		}
	}
}
