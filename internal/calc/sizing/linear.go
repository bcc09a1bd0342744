package sizing

import (
	"math"
	"slices"
)

// linear predicts what a change of size does to a balance, without solving it again. The changed
// pipe keeps its true law, and the rest of the network answers as a linear one would.
type linear struct {
	// survey is the walker's survey for which all this holds.
	survey int
	held   []bool
	// reach is the part of a change of loss in each link that shows between its ends: 1 in a branch, less in a loop.
	reach           []float64
	diagonal, cross []float64
	// push is, for each of the walker's moves, the flow into the link's first node and out of its
	// second that has the same effect. It is NaN until asked for, and +Inf for a move that overloads its pipe.
	push []float64
	// watches are the responses worked out so far, by node; spare are their memory.
	watches []*watch
	spare   []*watch
}

// watch is the response of one node's head to an inflow at every node.
type watch struct {
	b        *balance
	node     int
	response []float64
	// helpers are the moves that win head here at no less than the rate asked for.
	helpers []int
	rate    float64
	listed  bool
}

func (b *balance) linearise() {
	w := b.w
	if b.survey == w.survey {
		return
	}
	if b.reach == nil {
		b.held, b.reach = make([]bool, len(b.head)), make([]float64, len(b.flow))
		b.diagonal, b.cross = make([]float64, len(b.head)), make([]float64, len(b.matrix.Edge))
	}
	b.survey, b.spare, b.watches = w.survey, append(b.spare, b.watches...), b.watches[:0]
	b.measure()
	copy(b.held, w.source)
	if b.solver != nil {
		b.lineariseDevices()
	}
	b.matrix.Clear()
	for k := range w.links {
		if b.slope[k] > 0 {
			b.conduct(&w.links[k], 1/b.slope[k], b.held)
		}
	}
	clear(w.scratch)
	b.matrix.Solve(w.scratch)
	b.matrix.Invert(b.diagonal, b.cross)
	for k := range w.links {
		if l := &w.links[k]; b.slope[k] > 0 {
			b.reach[k] = min(max((b.diagonal[l.from]+b.diagonal[l.to]-2*b.cross[l.entry])/b.slope[k], 0), 1)
		}
	}
	b.push = slices.Grow(b.push[:0], len(w.moves))[:len(w.moves)]
	for i := range b.push {
		b.push[i] = math.NaN()
	}
	w.work += 3 * w.solveWork
}

// lineariseDevices guesses how pumps, valves and shut pipes answer. A poor guess costs only time,
// because every move is then tried with the network's solver.
func (b *balance) lineariseDevices() {
	for k := range b.w.links {
		l, q := &b.w.links[k], math.Abs(b.flow[k])
		switch drop := b.head[l.from] - b.head[l.to]; {
		case math.IsNaN(drop) || q < 1e-8 && math.Abs(drop) > 1e-3:
			b.slope[k] = 0
		case l.reducing && drop > reducingDrop:
			b.slope[k], b.held[l.to] = 0, true
		case l.sizes == nil || !b.live[k]:
			b.slope[k] = max(math.Abs(drop)/max(q, 1e-8), leastSlope)
		}
	}
}

// reducingDrop is the loss, in m, beyond which a pressure-reducing valve is taken to be holding its setting.
const reducingDrop = 0.5

func (b *balance) pushOf(move int) float64 {
	if p := b.push[move]; !math.IsNaN(p) {
		return p
	}
	m := &b.w.moves[move]
	k, next := m.link, &b.w.links[m.link].sizes[m.option]
	if b.push[move] = 0; b.slope[k] == 0 {
		return 0
	}
	b.w.work += 3
	q, reach, slope := math.Abs(b.flow[k]), b.reach[k], b.slope[k]
	before, _ := b.w.built[k].loss(q)
	flow := q
	after, nextSlope := next.loss(q)
	for i := 0; i < 3 && reach < 1-1e-6; i++ {
		flow = max(0, flow-((1-reach)*(after-before)-slope*reach*(q-flow))/((1-reach)*nextSlope+slope*reach))
		after, nextSlope = next.loss(flow)
	}
	const doubt = 0.98
	if b.push[move] = (q - flow + (after-before)/slope) * math.Copysign(1, b.flow[k]); m.price < 0 && !b.carries(k, next, doubt*flow) {
		b.push[move] = math.Inf(1)
	}
	return b.push[move]
}

// gain is the change that a move makes to the sum of heads whose response is given.
func (b *balance) gain(response []float64, move int) float64 {
	l := &b.w.links[b.w.moves[move].link]
	if across := response[l.from] - response[l.to]; across != 0 {
		return across * b.pushOf(move)
	}
	return 0
}

func (b *balance) resolve(inflow []float64) {
	b.w.work += b.w.solveWork / 3
	b.matrix.Resolve(inflow)
}

// watch returns the response at a node, or nil once too many are held.
func (b *balance) watch(node int) *watch {
	const fewest, usual, valuesInAll = 8, 200, 4_000_000
	most := min(max(valuesInAll/len(b.head)/len(b.w.balances), fewest), usual)
	b.linearise()
	for _, known := range b.watches {
		if known.node == node {
			return known
		}
	}
	if len(b.watches) == most {
		return nil
	}
	if len(b.spare) == 0 {
		b.spare = append(b.spare, &watch{b: b, response: make([]float64, len(b.head))})
	}
	w := b.spare[len(b.spare)-1]
	b.spare, b.watches = b.spare[:len(b.spare)-1], append(b.watches, w)
	w.node, w.rate, w.listed = node, math.Inf(1), false
	clear(w.response)
	w.response[node] = 1
	b.resolve(w.response)
	return w
}

// optimism is the predicted breach, in m, at which a move is still worth a true trial.
const optimism = 0.003

// breach predicts how far some moves put the watched node outside its limits.
func (w *watch) breach(moves ...int) float64 {
	h := w.b.head[w.node]
	for _, move := range moves {
		h += w.b.gain(w.response, move)
	}
	if least := w.b.minHead[w.node]; h < least {
		return least - h
	}
	return h - w.b.maxHead[w.node]
}

// predict returns the node that some moves would put furthest outside its limits, or −1.
func (b *balance) predict(moves ...int) int {
	b.linearise()
	change := b.w.scratch
	clear(change)
	for _, move := range moves {
		l, push := &b.w.links[b.w.moves[move].link], b.pushOf(move)
		change[l.from] += push
		change[l.to] -= push
	}
	b.resolve(change)
	node, worst := -1, optimism
	for i, h := range b.head {
		h += change[i]
		if by := b.minHead[i] - h; by > worst {
			node, worst = i, by
		} else if by := h - b.maxHead[i]; by > worst {
			node, worst = i, by
		}
	}
	return node
}
