package sparse

// Invert fills in the entries of the inverse that lie on the pattern, from the factors that Solve
// left (Takahashi, Fagan and Chin, 1973). diagonal follows the rows, and edge follows Matrix.Edge.
func (m *Matrix) Invert(diagonal, edge []float64) {
	for j := len(m.inverse) - 1; j >= 0; j-- {
		rows := m.rows[m.start[j]:m.start[j+1]]
		factors, column := m.Edge[m.start[j]:][:len(rows)], edge[m.start[j]:][:len(rows)]
		clear(column)
		for a, i := range rows {
			column[a] += factors[a] * diagonal[i]
			at := m.start[i]
			for b := a + 1; b < len(rows); b++ {
				for m.rows[at] != rows[b] {
					at++
				}
				column[a] += factors[b] * edge[at]
				column[b] += factors[a] * edge[at]
			}
		}
		sum := 1.0
		for a := range column {
			column[a] *= m.inverse[j]
			sum += factors[a] * column[a]
		}
		diagonal[j] = sum * m.inverse[j]
	}
}
