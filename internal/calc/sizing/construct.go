package sizing

import (
	"container/heap"
	"math"
)

// A beginning lays the sizes from which a design is constructed.
type beginning func(*walker)

func even(w *walker) { w.setEach(func(_, largest int) int { return largest / 2 }) }

func scattered(w *walker) {
	w.setEach(func(_, largest int) int { return largest/4 + w.random.IntN(largest/2+1) })
}

// direct feeds each node from the nearest source by the shortest way, and leaves the other pipes at their smallest.
func direct(w *walker) { w.layShortestWays(0) }

// wandering is direct, with every length misjudged.
func wandering(w *walker) { w.layShortestWays(0.7) }

type arrival struct {
	distance   float64
	node, link int32
}

type arrivals []arrival

func (a arrivals) Len() int           { return len(a) }
func (a arrivals) Less(i, j int) bool { return a[i].distance < a[j].distance }
func (a arrivals) Swap(i, j int)      { a[i], a[j] = a[j], a[i] }
func (a *arrivals) Push(x any)        { *a = append(*a, x.(arrival)) }
func (a *arrivals) Pop() any {
	last := (*a)[len(*a)-1]
	*a = (*a)[:len(*a)-1]
	return last
}

func (w *walker) layShortestWays(noise float64) {
	b, reached, main := w.balances[0], make([]bool, len(w.source)), make([]bool, len(w.links))
	var queue arrivals
	for node, source := range w.source {
		if source {
			queue = append(queue, arrival{node: int32(node), link: -1})
		}
	}
	for len(queue) > 0 {
		at := heap.Pop(&queue).(arrival)
		if reached[at.node] {
			continue
		}
		if reached[at.node] = true; at.link >= 0 {
			main[at.link] = true
		}
		for _, k := range w.touching[at.node] {
			l, in := &w.links[k], &w.Model.Links[k]
			if next := l.other(at.node); b.live[k] && !reached[next] && (l.from == at.node || !l.oneWay) {
				heap.Push(&queue, arrival{at.distance + in.Length*math.Exp(noise*w.random.NormFloat64()), next, k})
			}
		}
	}
	w.setEach(func(i, largest int) int {
		if main[w.Pipes[i].Link] {
			return largest * 3 / 4
		}
		return 0
	})
	w.work += 20 * float64(len(w.links))
}

// construct sizes the network afresh. Each round shrinks the chords and sizes the rest for the
// flows of the round before, so that the flows gather into mains.
func (w *walker) construct(begin beginning) bool {
	const rounds, steps = 7, 100
	begin(w)
	first := w.balances[0]
	for range rounds {
		if !first.solve(roughly) {
			return false
		}
		f := w.span(first)
		for _, k := range f.chords {
			if w.links[k].pipe >= 0 {
				w.set(int(k), w.choice[k]/2)
			}
		}
		w.resize(first, f, w.anySize, steps)
	}
	for _, b := range w.balances[1:] {
		if b.solve(roughly) && !b.holds() {
			w.resize(b, w.span(b), func(k int) (int, int) { return w.choice[k], len(w.links[k].sizes) - 1 }, steps)
		}
	}
	return w.repair(math.Inf(1))
}
