// Package sparse solves the linear systems of a network of conductances.
//
// The matrix is held as the conductance of each edge and of each node to ground, never as a
// diagonal. Elimination then only adds and multiplies positive numbers (Grassmann, Taksar and
// Heyman's rule), so it stays accurate when a shut valve lies beside a pipe without loss.
package sparse

import "slices"

// widestReplayed is the longest column whose updates are listed in advance. Longer ones are
// eliminated as dense blocks, since their lists would grow with the square of their length.
const widestReplayed = 10

// Pattern is the analysed structure of a graph. It does not change, so matrices can share it.
type Pattern struct {
	// Position is each node's row: its place in the elimination order.
	Position []int32
	start    []int32 // where each column begins in rows
	rows     []int32
	replay   []int32 // the entry that each pair of entries of a short column updates
	widest   int
}

// Analyse orders n nodes joined by edges, which may repeat but may not join a node to itself.
func Analyse(n int, edges [][2]int32) *Pattern {
	p := &Pattern{Position: make([]int32, n), start: make([]int32, n+1)}
	order := minimumDegree(adjacency(n, edges))
	for row, node := range order {
		p.Position[node] = int32(row)
	}
	p.fill(order, adjacency(n, edges))
	for j := range n {
		column := p.rows[p.start[j]:p.start[j+1]]
		p.widest = max(p.widest, len(column))
		if len(column) > widestReplayed {
			continue
		}
		for a, i := range column {
			for _, k := range column[a+1:] {
				p.replay = append(p.replay, p.Entry(i, k))
			}
		}
	}
	return p
}

func adjacency(n int, edges [][2]int32) [][]int32 {
	count := make([]int32, n)
	for _, e := range edges {
		count[e[0]]++
		count[e[1]]++
	}
	room, lists := make([]int32, 2*len(edges)), make([][]int32, n)
	for i, c := range count {
		lists[i], room = room[:0:c], room[c:]
	}
	for _, e := range edges {
		a, b := e[0], e[1]
		if len(lists[a]) > len(lists[b]) {
			a, b = b, a
		}
		if !slices.Contains(lists[a], b) {
			lists[a], lists[b] = append(lists[a], b), append(lists[b], a)
		}
	}
	return lists
}

// fill finds each column's rows: the node's later neighbours, and the rows of its children in
// the elimination tree.
func (p *Pattern) fill(order []int32, neighbours [][]int32) {
	n := len(order)
	seen, child, sibling := make([]int32, n), make([]int32, n), make([]int32, n)
	for j := range child {
		seen[j], child[j] = none, none
	}
	for j := range int32(n) {
		add := func(i int32) {
			if i > j && seen[i] != j {
				seen[i] = j
				p.rows = append(p.rows, i)
			}
		}
		for c := child[j]; c != none; c = sibling[c] {
			for _, i := range p.rows[p.start[c]:p.start[c+1]] {
				add(i)
			}
		}
		for _, node := range neighbours[order[j]] {
			add(p.Position[node])
		}
		p.start[j+1] = int32(len(p.rows))
		if column := p.rows[p.start[j]:]; len(column) > 0 {
			slices.Sort(column)
			sibling[j], child[column[0]] = child[column[0]], j
		}
	}
}

// Entry returns the index in Matrix.Edge of the edge between two rows.
func (p *Pattern) Entry(a, b int32) int32 {
	j := min(a, b)
	at, _ := slices.BinarySearch(p.rows[p.start[j]:p.start[j+1]], max(a, b))
	return p.start[j] + int32(at)
}
