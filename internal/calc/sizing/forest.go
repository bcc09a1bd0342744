package sizing

import (
	"cmp"
	"math"
	"slices"
)

// forest joins every supplied node to one source, along the links that carry most.
type forest struct {
	// order has parents before their children.
	order []int32
	// above is the link from each node to its parent, and −1 at a source or a node that is cut off.
	above []int32
	// chords are the live links that it leaves out.
	chords []int32
}

// spanningForest is Kruskal's algorithm, with the greatest flows first.
func (s *search) spanningForest(b *balance) *forest {
	n := len(s.source)
	f := &forest{order: make([]int32, 0, n), above: slices.Repeat([]int32{-1}, n)}
	// All the sources start as one set, numbered n.
	set := make([]int32, n+1)
	for i := range set {
		if set[i] = int32(i); i < n && s.source[i] {
			set[i], f.order = int32(n), append(f.order, int32(i))
		}
	}
	find := func(i int32) int32 {
		for ; set[i] != i; i = set[i] {
			set[i] = set[set[i]]
		}
		return i
	}
	byFlow := make([]int32, 0, len(s.links))
	for k, live := range b.live {
		// These sizes may have shut a valve that the largest leave open, and so cut some nodes off.
		if l := &s.links[k]; live && !math.IsNaN(b.head[l.from]+b.head[l.to]) {
			byFlow = append(byFlow, int32(k))
		}
	}
	slices.SortFunc(byFlow, func(j, k int32) int { return cmp.Compare(math.Abs(b.flow[k]), math.Abs(b.flow[j])) })
	branch := make([]bool, len(s.links))
	for _, k := range byFlow {
		if from, to := find(s.links[k].from), find(s.links[k].to); from == to {
			f.chords = append(f.chords, k)
		} else {
			set[from], branch[k] = to, true
		}
	}
	for next := 0; next < len(f.order); next++ {
		node := f.order[next]
		for _, k := range s.touching[node] {
			if child := s.links[k].other(node); branch[k] && k != f.above[node] {
				f.above[child], f.order = k, append(f.order, child)
			}
		}
	}
	s.work += 10 * float64(len(s.links))
	return f
}

// leg is a link of a loop, with +1 or −1 for the way in which the loop runs along it.
type leg struct {
	link int
	sign float64
}

// loop returns the ring that a chord closes, which may run from one source to another.
func (s *search) loop(f *forest, chord int32) []leg {
	climb := func(node int32, sign float64) (legs []leg) {
		for k := f.above[node]; k >= 0; k = f.above[node] {
			l := &s.links[k]
			if legs = append(legs, leg{int(k), sign}); l.to == node {
				legs[len(legs)-1].sign = -sign
			}
			node = l.other(node)
		}
		return legs
	}
	up, down := climb(s.links[chord].to, 1), climb(s.links[chord].from, -1)
	for len(up) > 0 && len(down) > 0 && up[len(up)-1].link == down[len(down)-1].link {
		up, down = up[:len(up)-1], down[:len(down)-1]
	}
	return slices.Concat([]leg{{int(chord), 1}}, up, down)
}

// way is one size for a link of a tree, with the fall of head from parent to child.
type way struct {
	option     int
	fall, cost float64
}

// tree is a forest with its flows fixed, so that each size has a known loss. Slices follow the nodes.
type tree struct {
	order, parent []int32
	// ways are those of the link above each node.
	ways [][]way
	// low and high bound each node's head, and are equal at a source. A pressure-reducing valve holds it down to limit.
	low, high, limit []float64
}

// optionRange gives the least and greatest option that a link may take.
type optionRange func(k int) (least, greatest int)

// fixFlows freezes the flows of a balance. Sizes that would be overloaded are left out, unless that leaves none.
func (s *search) fixFlows(b *balance, f *forest, options optionRange) *tree {
	n := len(s.source)
	t := &tree{
		order: f.order, parent: slices.Repeat([]int32{-1}, n), ways: make([][]way, n),
		low: slices.Clone(b.minHead), high: slices.Clone(b.maxHead),
		limit: slices.Repeat([]float64{math.Inf(1)}, n),
	}
	room := make([]way, 0, 3*n)
	for _, node := range f.order {
		k := int(f.above[node])
		if k < 0 {
			t.low[node], t.high[node] = b.head[node], b.head[node]
			continue
		}
		l, q, first := &s.links[k], b.flow[k], len(room)
		if t.parent[node] = l.other(node); l.from == node {
			q = -q
		}
		if fall := b.head[t.parent[node]] - b.head[node]; l.sizes == nil {
			holding := fall > reducingDrop || holdsSetting(s.Model, &s.Model.Links[k], b.head[node])
			if l.reducing && l.to == node && holding {
				t.limit[node], fall = b.head[node], 0
			}
			t.ways[node] = []way{{fall: fall}}
			continue
		}
		least, greatest := options(k)
		for o := max(least, 0); o < len(l.sizes) && (o <= greatest || len(room) == first); o++ {
			size := &l.sizes[o]
			if l.pipe < 0 || s.frozen[k] || b.carries(k, size, q) || o == len(l.sizes)-1 && len(room) == first {
				room = append(room, way{o, size.drop(q), size.cost})
			}
		}
		t.ways[node] = room[first:len(room):len(room)]
	}
	return t
}

// tightenBounds cuts each node's bounds down to the heads that it can have. With lenient, a bound that
// cannot be met gives way. Without, it reports whether they all might be.
func (t *tree) tightenBounds(lenient bool) bool {
	for _, node := range t.order {
		parent := t.parent[node]
		if parent < 0 {
			continue
		}
		least, most := math.Inf(1), math.Inf(-1)
		for _, way := range t.ways[node] {
			least, most = min(least, way.fall), max(most, way.fall)
		}
		lowest, highest := min(t.low[parent]-most, t.limit[node]), min(t.high[parent]-least, t.limit[node])
		if lenient {
			t.low[node], t.high[node] = min(t.low[node], highest), highest
		}
		t.low[node], t.high[node] = max(t.low[node], lowest), min(t.high[node], highest)
		if t.low[node] > t.high[node]+rounding {
			return false
		}
	}
	return true
}

// rounding is the error, in m, that sums of losses may gather.
const rounding = 1e-9
