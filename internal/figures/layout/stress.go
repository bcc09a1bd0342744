package layout

import (
	"container/heap"
	"math"
	"math/cmplx"
	"slices"
)

// A free layout makes distances on the page match distances along the links. Classical scaling on
// a few pivot nodes gives the overall shape, and stress majorisation against each node's
// neighbourhood and the pivots then refines it. Both take time in proportion to the number of nodes.
const (
	mostPivots    = 30
	neighbourhood = 20
)

// term pulls a node towards a distance from another.
type term struct {
	other            int32
	distance, weight float32
}

// free lays out a connected graph without regard to its fixed nodes, with its longer side level.
func (g *graph) free() []complex128 {
	n := len(g.at)
	if n == 1 {
		return []complex128{0}
	}
	pivots, distances := g.pivots()
	at := classicalScaling(distances)
	var drawn, wanted float64
	for i := range at {
		drawn, wanted = drawn+cmplx.Abs(at[i]-at[pivots[0]]), wanted+distances[0][i]
	}
	for i := range at {
		at[i] = at[i]*complex(wanted/max(drawn, 1e-300), 0) + g.jitter(i)
	}
	terms := g.nearTerms(make([]bool, n))
	// A pivot stands for the many distant nodes that have no term of their own.
	stands := max(1, float64(n)/float64(4*len(pivots)))
	for p, pivot := range pivots {
		for i, d := range distances[p] {
			if i != pivot {
				terms[i] = append(terms[i], term{int32(pivot), float32(d), float32(min(stands, d/g.typical) / (d * d))})
			}
		}
	}
	relax(at, terms, min(200, max(20, 300_000/n)))
	return at
}

// jitter parts nodes that would start at one point, such as two dead ends at a junction.
func (g *graph) jitter(i int) complex128 {
	const goldenAngle = 2.399963229728653
	return cmplx.Rect(g.typical/8, goldenAngle*float64(i))
}

// pivots picks nodes that are each as far as can be from the others, with the distances from each.
func (g *graph) pivots() (pivots []int, distances [][]float64) {
	nearest := g.distancesFrom(0)
	for len(pivots) < min(mostPivots, len(g.at)) {
		next := slices.Index(nearest, slices.Max(nearest))
		from := g.distancesFrom(next)
		for i, d := range from {
			if len(pivots) == 0 || d < nearest[i] {
				nearest[i] = d
			}
		}
		pivots, distances = append(pivots, next), append(distances, from)
	}
	return pivots, distances
}

type frontier []edge

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i].length < f[j].length }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }

// Push and Pop only resize, which spares boxing every entry.
func (f *frontier) Push(any) {}
func (f *frontier) Pop() any { *f = (*f)[:len(*f)-1]; return nil }

// walk visits nodes by rising distance from one, until visit returns false. mark is scratch space
// that must not hold from+1.
func (g *graph) walk(from int, mark []int, visit func(node int, distance float64) bool) {
	open := append(make(frontier, 0, 2*neighbourhood), edge{from, 0})
	for len(open) > 0 {
		next := open[0]
		if heap.Pop(&open); mark[next.to] == from+1 {
			continue
		}
		if mark[next.to] = from + 1; !visit(next.to, next.length) {
			return
		}
		for _, e := range g.edges[next.to] {
			if mark[e.to] != from+1 {
				open = append(open, edge{e.to, next.length + e.length})
				heap.Push(&open, nil)
			}
		}
	}
}

func (g *graph) distancesFrom(from int) []float64 {
	distances := make([]float64, len(g.at))
	g.walk(from, make([]int, len(g.at)), func(node int, d float64) bool { distances[node] = d; return true })
	return distances
}

// nearTerms ties each node that is not fixed to those nearest along the links. A small graph can afford many.
func (g *graph) nearTerms(fixed []bool) [][]term {
	terms, mark := make([][]term, len(g.at)), make([]int, len(g.at))
	most := min(len(g.at), max(neighbourhood, 30_000/len(g.at)))
	if slices.Contains(fixed, true) {
		most = neighbourhood / 2 // among true positions, only what is close says anything
	}
	for i := range terms {
		if fixed[i] {
			continue
		}
		terms[i] = make([]term, 0, most+mostPivots)
		g.walk(i, mark, func(node int, d float64) bool {
			if node != i {
				terms[i] = append(terms[i], term{int32(node), float32(d), float32(1 / (d * d))})
			}
			return len(terms[i]) < most
		})
	}
	return terms
}

// relax moves each node in turn to the weighted mean of where its terms would have it.
func relax(at []complex128, terms [][]term, rounds int) {
	for range rounds {
		for i, own := range terms {
			var x, y, total float64
			for _, t := range own {
				other, w := at[t.other], float64(t.weight)
				dx, dy := real(at[i])-real(other), imag(at[i])-imag(other)
				stretch := float64(t.distance) / (math.Sqrt(dx*dx+dy*dy) + 1e-12)
				x, y, total = x+w*(real(other)+stretch*dx), y+w*(imag(other)+stretch*dy), total+w
			}
			if total > 0 && !math.IsInf(total, 0) {
				at[i] = complex(x/total, y/total)
			}
		}
	}
}

// classicalScaling projects the doubly centred squared distances from the pivots on their two principal axes.
func classicalScaling(distances [][]float64) []complex128 {
	k, n, longest := len(distances), len(distances[0]), slices.Max(distances[0])
	centred, nodeMean := make([][]float64, k), make([]float64, n)
	for p, from := range distances {
		centred[p] = make([]float64, n)
		mean := dot(from, from) / float64(n)
		for i, d := range from {
			centred[p][i] = (d*d - mean) / (longest * longest)
			nodeMean[i] += centred[p][i] / float64(k)
		}
	}
	for _, row := range centred {
		addScaled(row, -1, nodeMean)
	}
	product := make([][]float64, k)
	for p := range product {
		for q := range k {
			product[p] = append(product[p], dot(centred[p], centred[q]))
		}
	}
	at := make([]complex128, n)
	for _, direction := range []complex128{1, 1i} {
		axis, value := dominantEigenvector(product)
		for p := range product {
			addScaled(product[p], -value*axis[p], axis)
			for i, c := range centred[p] {
				at[i] += direction * complex(c*axis[p]/math.Pow(max(value, 1e-9), 0.25), 0)
			}
		}
	}
	return at
}

func dominantEigenvector(matrix [][]float64) (vector []float64, value float64) {
	for p := range matrix {
		vector = append(vector, math.Sin(float64(p*p+1)))
	}
	for range 100 {
		next := make([]float64, len(matrix))
		for p, row := range matrix {
			next[p] = dot(row, vector)
		}
		value = math.Sqrt(dot(next, next))
		clear(vector)
		addScaled(vector, 1/max(value, 1e-100), next)
	}
	return vector, value
}

func dot(a, b []float64) (sum float64) {
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

func addScaled(to []float64, by float64, from []float64) {
	for i, v := range from {
		to[i] += by * v
	}
}
