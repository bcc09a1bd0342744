package balance

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
)

// district is junctions and tanks that are joined without passing through a source.
type district struct {
	junctions []*design.Node
	// reservoirs are the service reservoirs that feed it, and sources its other reservoir nodes.
	reservoirs []*reservoir
	sources    []*design.Node
	hasTank    bool
	// hasInflow is true where a junction has a negative demand.
	hasInflow bool
	typed     []typedDemand
}

// captive reports whether all of the district's water comes from service reservoirs.
func (t *district) captive() bool {
	return len(t.reservoirs) > 0 && len(t.sources) == 0 && !t.hasInflow
}

// network is the distribution network, as far as the balance goes: who can draw on which source.
type network struct {
	districts []*district
	// ofZone has the districts in which a zone has junctions.
	ofZone map[design.Key][]*district
	// onward has the junctions and tanks to which water can flow from each node, through one link.
	onward map[design.Key][]design.Key
}

func newNetwork(d *design.Design, shares demand.Shares, reservoirs []*reservoir) *network {
	at, links := design.Index(d.Nodes), usableLinks(d)
	n := &network{ofZone: map[design.Key][]*district{}, onward: map[design.Key][]design.Key{}}
	of := n.divide(d, at, links)

	standsAt := map[design.Key]*reservoir{}
	for _, r := range reservoirs {
		standsAt[r.input.Node] = r
	}
	feed := func(from, to design.Key) {
		source, t := &d.Nodes[at[from]], of[at[to]]
		if t == nil {
			return
		}
		n.onward[from] = append(n.onward[from], to)
		if source.Kind != design.Reservoir {
			return
		}
		if r := standsAt[from]; r != nil {
			t.reservoirs, r.districts = withOnce(t.reservoirs, r), withOnce(r.districts, t)
		} else {
			t.sources = withOnce(t.sources, source)
		}
	}
	for i, link := range links {
		if link == nil {
			continue
		}
		feed(link.From, link.To)
		isPump := i >= len(d.Pipes) && i < len(d.Pipes)+len(d.Pumps)
		if !isPump && link.Status != design.CheckValve {
			feed(link.To, link.From)
		}
	}
	for _, q := range typedDemands(d, shares) {
		t := of[q.node]
		t.typed = append(t.typed, q)
		t.hasInflow = t.hasInflow || q.lps < 0
	}
	return n
}

// usableLinks are the design's links, with nil for one that is closed and that nothing ever opens.
func usableLinks(d *design.Design) []*design.Link {
	controlled := map[design.Key]bool{}
	for _, c := range d.Controls {
		controlled[c.Link] = true
	}
	for _, c := range d.Clauses {
		controlled[c.Link] = true
	}
	for i := range d.Pumps {
		controlled[d.Pumps[i].Key] = true // a pump that is off may be a standby, or follow a pattern
	}
	links := d.Links()
	for i, link := range links {
		if link.Status == design.Closed && !controlled[link.Key] {
			links[i] = nil
		}
	}
	return links
}

// divide finds the districts, and gives each node's. A reservoir node has none.
func (n *network) divide(d *design.Design, at map[design.Key]int, links []*design.Link) []*district {
	parent := make([]int, len(d.Nodes))
	for i := range parent {
		parent[i] = i
	}
	root := func(i int) int {
		for ; parent[i] != i; i = parent[i] {
			parent[i] = parent[parent[i]]
		}
		return i
	}
	isSource := func(key design.Key) bool { return d.Nodes[at[key]].Kind == design.Reservoir }
	for _, link := range links {
		if link != nil && !isSource(link.From) && !isSource(link.To) {
			parent[root(at[link.From])] = root(at[link.To])
		}
	}
	of := make([]*district, len(d.Nodes))
	for i := range d.Nodes {
		node := &d.Nodes[i]
		if node.Kind == design.Reservoir {
			continue
		}
		if of[root(i)] == nil {
			of[root(i)] = &district{}
			n.districts = append(n.districts, of[root(i)])
		}
		t := of[root(i)]
		of[i] = t
		if node.Kind == design.Tank {
			t.hasTank = true
			continue
		}
		t.junctions = append(t.junctions, node)
		if node.Zone != 0 {
			n.ofZone[node.Zone] = withOnce(n.ofZone[node.Zone], t)
		}
	}
	return of
}

func withOnce[T comparable](list []T, item T) []T {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}
