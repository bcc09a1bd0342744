package sparse

// orderer finds an approximate minimum-degree elimination order (Amestoy, Davis and Duff, 1996).
// An eliminated node stands for the clique of its neighbours, so fill is never written out, and
// nodes with the same neighbours are merged and eliminated together.
type orderer struct {
	neighbours [][]int32 // of a live node; of a clique, its members
	cliques    [][]int32 // those that a live node belongs to
	weight     []int32   // nodes that a live node stands for; 0 once merged or eliminated
	size       []int32   // a clique's weight; 0 once absorbed in another
	merged     []int32   // the next node that is eliminated with this one
	lastMerged []int32
	queue      degreeQueue

	stamp   int32
	seen    []int32
	outside []int32 // a clique's weight outside the newest clique
	hash    []uint32
}

func minimumDegree(neighbours [][]int32) []int32 {
	n := len(neighbours)
	ints := func() []int32 { return make([]int32, n) }
	o := orderer{
		neighbours: neighbours, cliques: make([][]int32, n), weight: ints(), size: ints(), merged: ints(),
		lastMerged: ints(), queue: newDegreeQueue(n), seen: ints(), outside: ints(), hash: make([]uint32, n),
	}
	const usualCliques = 3
	room := make([]int32, usualCliques*n)
	for i := range int32(n) {
		o.weight[i], o.merged[i], o.lastMerged[i] = 1, none, i
		o.cliques[i] = room[usualCliques*i : usualCliques*i : usualCliques*(i+1)]
		o.queue.push(i, int32(len(neighbours[i])))
	}
	order := make([]int32, 0, n)
	for len(order) < n {
		pivot := o.queue.pop()
		for i := pivot; i != none; i = o.merged[i] {
			order = append(order, i)
		}
		members := o.formClique(pivot)
		o.updateDegrees(pivot, members)
	}
	return order
}

// formClique turns the pivot into the clique of all that it touches.
func (o *orderer) formClique(pivot int32) []int32 {
	o.stamp++
	o.weight[pivot] = 0
	own := o.neighbours[pivot]
	members := own[:0]
	gather := func(nodes []int32) {
		for _, i := range nodes {
			if o.weight[i] > 0 && o.seen[i] != o.stamp {
				o.seen[i] = o.stamp
				o.size[pivot] += o.weight[i]
				members = append(members, i)
			}
		}
	}
	gather(own)
	for _, c := range o.cliques[pivot] {
		if o.size[c] > 0 {
			gather(o.neighbours[c])
			o.size[c], o.neighbours[c] = 0, nil
		}
	}
	o.neighbours[pivot] = members
	return members
}

func (o *orderer) updateDegrees(pivot int32, members []int32) {
	for _, i := range members {
		o.queue.remove(i)
		for _, c := range o.cliques[i] {
			if o.seen[c] != o.stamp {
				o.seen[c], o.outside[c] = o.stamp, o.size[c]
			}
			o.outside[c] -= o.weight[i]
		}
	}
	for _, i := range members {
		o.prune(i, pivot)
	}
	o.mergeTwins(members)
	for _, i := range members {
		if o.weight[i] > 0 {
			o.queue.push(i, min(o.outside[i]+o.size[pivot]-o.weight[i], int32(len(o.weight))-1))
		}
	}
}

// prune drops what the new clique now covers from a member's lists, and totals the rest.
func (o *orderer) prune(i, pivot int32) {
	var beyond int32
	var hash uint32
	cliques := o.cliques[i][:0]
	for _, c := range o.cliques[i] {
		if o.size[c] > 0 && o.outside[c] > 0 {
			cliques, beyond, hash = append(cliques, c), beyond+o.outside[c], hash+uint32(c)
		}
	}
	neighbours := o.neighbours[i][:0]
	for _, j := range o.neighbours[i] {
		if o.weight[j] > 0 && o.seen[j] != o.stamp {
			neighbours, beyond, hash = append(neighbours, j), beyond+o.weight[j], hash+uint32(j)
		}
	}
	cliques = append(cliques, pivot)
	o.cliques[i], o.neighbours[i], o.outside[i], o.hash[i] = cliques, neighbours, beyond, hash
}

func (o *orderer) mergeTwins(members []int32) {
	for a, i := range members {
		if o.weight[i] == 0 {
			continue
		}
		for _, j := range members[a+1:] {
			if o.hash[i] == o.hash[j] && o.weight[j] > 0 && o.same(o.cliques[i], o.cliques[j]) && o.same(o.neighbours[i], o.neighbours[j]) {
				o.weight[i], o.weight[j] = o.weight[i]+o.weight[j], 0
				o.merged[o.lastMerged[i]], o.lastMerged[i] = j, o.lastMerged[j]
			}
		}
	}
}

func (o *orderer) same(a, b []int32) bool {
	if len(a) != len(b) {
		return false
	}
	o.stamp++
	for _, i := range a {
		o.seen[i] = o.stamp
	}
	for _, i := range b {
		if o.seen[i] != o.stamp {
			return false
		}
	}
	return true
}

const none = -1

// degreeQueue keeps nodes in one linked list for each degree.
type degreeQueue struct {
	first, next, previous, degree []int32
	least                         int32
}

func newDegreeQueue(n int) degreeQueue {
	q := degreeQueue{first: make([]int32, n+1), next: make([]int32, n), previous: make([]int32, n), degree: make([]int32, n)}
	for i := range q.first {
		q.first[i] = none
	}
	return q
}

func (q *degreeQueue) push(i, degree int32) {
	q.degree[i], q.next[i], q.previous[i] = degree, q.first[degree], none
	if q.next[i] != none {
		q.previous[q.next[i]] = i
	}
	q.first[degree], q.least = i, min(q.least, degree)
}

func (q *degreeQueue) remove(i int32) {
	if q.next[i] != none {
		q.previous[q.next[i]] = q.previous[i]
	}
	if q.previous[i] != none {
		q.next[q.previous[i]] = q.next[i]
	} else {
		q.first[q.degree[i]] = q.next[i]
	}
}

func (q *degreeQueue) pop() int32 {
	for q.first[q.least] == none {
		q.least++
	}
	i := q.first[q.least]
	q.remove(i)
	return i
}
