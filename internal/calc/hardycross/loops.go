package hardycross

import (
	"cmp"
	"slices"
)

// Loop is a closed loop, walked clockwise, or a path from one source to another.
type Loop struct {
	// Nodes has one more than Legs. A closed loop's last is its first.
	Nodes []int
	Legs  []Leg
	// Rise is the level of a path's last source less that of its first.
	Rise float64
}

// Leg is a pipe in a loop. Sign is 1 where the loop runs from its From to its To, and otherwise −1.
type Leg struct {
	Pipe int
	Sign float64
}

// Closed tells a loop from a path.
func (l *Loop) Closed() bool { return l.Nodes[0] == l.Nodes[len(l.Legs)] }

// loops returns the elementary loops in the order of their pipes, and then the paths.
func (g *graph) loops() ([]Loop, error) {
	// A pipe that closes a loop in a spanning forest gets a bit, and any loop is the set of its bits.
	joined, bits := newGroups(len(g.Nodes)), make([]uint64, len(g.Pipes))
	var chords []int
	for k, p := range g.Pipes {
		if g.fed.reaches(p.From) && !joined.join(p.From, p.To) {
			bits[k], chords = 1<<len(chords), append(chords, k)
		}
	}
	parts := map[int]bool{}
	for _, source := range g.sources {
		parts[joined.of(source)] = true
	}
	if count := len(chords) + len(g.sources) - len(parts); count > MostLoops {
		return nil, Refuse("The network has %d loops and paths between sources. A sheet is made for up to %d.", count, MostLoops)
	}
	loops := g.shortestBasis(chords, bits)
	slices.SortFunc(loops, func(a, b Loop) int { return slices.Compare(sortedPipes(a), sortedPipes(b)) })
	return append(loops, g.paths()...), nil
}

func sortedPipes(l Loop) (pipes []int) {
	for _, leg := range l.Legs {
		pipes = append(pipes, leg.Pipe)
	}
	slices.Sort(pipes)
	return pipes
}

// shortestBasis is Horton's method: every loop of the shortest independent set is two shortest
// ways from one of its nodes and a pipe between their ends. Each loop passes through some chord's end.
func (g *graph) shortestBasis(chords []int, bits []uint64) (loops []Loop) {
	type candidate struct {
		from   *tree
		pipe   int
		bits   uint64
		length float64
	}
	var candidates []candidate
	for _, chord := range chords {
		t := g.shortest(g.Pipes[chord].From)
		for k, p := range g.Pipes {
			if !t.reaches(p.From) || t.via[p.From] == k || t.via[p.To] == k {
				continue
			}
			c := candidate{from: &t, pipe: k}
			for _, pipe := range g.circuit(&t, k) {
				c.bits, c.length = c.bits^bits[pipe], c.length+g.Pipes[pipe].Length
			}
			candidates = append(candidates, c)
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.length, b.length) })
	var basis []uint64
	for _, c := range candidates {
		for _, b := range basis {
			c.bits = min(c.bits, c.bits^b)
		}
		if c.bits != 0 {
			basis, loops = append(basis, c.bits), append(loops, g.clockwise(g.walk(g.Pipes[c.pipe].From, g.circuit(c.from, c.pipe))))
		}
	}
	return loops
}

// circuit lists the pipes of the loop that one pipe closes in a tree, from that pipe on.
func (g *graph) circuit(t *tree, pipe int) []int {
	out, back := []int{pipe}, []int(nil)
	for a, b := g.Pipes[pipe].To, g.Pipes[pipe].From; a != b; {
		if t.rank[a] > t.rank[b] {
			out, a = append(out, t.via[a]), g.other(t.via[a], a)
		} else {
			back, b = append(back, t.via[b]), g.other(t.via[b], b)
		}
	}
	slices.Reverse(back)
	return append(out, back...)
}

func (g *graph) walk(node int, pipes []int) Loop {
	l := Loop{Nodes: []int{node}}
	for _, k := range pipes {
		l.Legs, node = append(l.Legs, g.leaving(k, node)), g.other(k, node)
		l.Nodes = append(l.Nodes, node)
	}
	l.Rise = g.Nodes[node].Head.Value - g.Nodes[l.Nodes[0]].Head.Value
	return l
}

// clockwise walks a loop again, from its node nearest a source.
func (g *graph) clockwise(l Loop) Loop {
	var area float64
	var pipes []int
	first, origin := 0, g.Nodes[l.Nodes[0]]
	for i, leg := range l.Legs {
		a, b := g.Nodes[l.Nodes[i]], g.Nodes[l.Nodes[i+1]]
		area, pipes = area+(a.X-origin.X)*(b.Y-origin.Y)-(b.X-origin.X)*(a.Y-origin.Y), append(pipes, leg.Pipe)
		if g.fed.rank[l.Nodes[i]] < g.fed.rank[l.Nodes[first]] {
			first = i
		}
	}
	if pipes = slices.Concat(pipes[first:], pipes[:first]); area > 0 {
		slices.Reverse(pipes)
	}
	return g.walk(l.Nodes[first], pipes)
}

// paths joins each source to the nearest of those that are joined already.
func (g *graph) paths() (paths []Loop) {
	var joined []int
	for len(joined) < len(g.sources) {
		t := g.shortest(joined...)
		next := slices.IndexFunc(t.order, func(node int) bool { return g.Nodes[node].Head.Set && t.via[node] >= 0 })
		if next < 0 {
			joined = append(joined, g.sources[slices.IndexFunc(g.sources, func(node int) bool { return !t.reaches(node) })])
			continue
		}
		node := t.order[next]
		joined = append(joined, node)
		var pipes []int
		for ; t.via[node] >= 0; node = g.other(t.via[node], node) {
			pipes = append(pipes, t.via[node])
		}
		slices.Reverse(pipes)
		paths = append(paths, g.walk(node, pipes))
	}
	return paths
}
