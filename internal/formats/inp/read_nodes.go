package inp

import (
	"gradeline/internal/calc/design"
	"gradeline/internal/tables"
)

func (r *reader) readNodes() {
	most := r.count("JUNCTIONS") + r.count("RESERVOIRS") + r.count("TANKS")
	r.Design.Nodes, r.nodes = make([]design.Node, 0, most), make(map[string]int, most)
	for l := range r.lines("JUNCTIONS") {
		n := r.addNode(l, design.Junction)
		n.ElevationM = scaled(r.optional(l, 1, "elevation"), r.scale.length)
		n.DemandLPS = scaled(r.optional(l, 2, "demand"), r.scale.flow)
	}
	for l := range r.lines("RESERVOIRS") {
		r.addNode(l, design.Reservoir).ElevationM = scaled(r.number(l, 1, "head"), r.scale.length)
	}
	r.demands()
}

func (r *reader) addNode(l *line, kind design.NodeKind) *design.Node {
	n := add[*design.Node](r, tables.Nodes)
	n.ID, n.Kind, n.Comment = l.word(0), kind, l.comment
	before := len(r.nodes)
	if r.nodes[n.ID] = len(r.Design.Nodes) - 1; len(r.nodes) == before {
		r.fail(l, "There is already a node called %s.", n.ID)
	}
	return n
}

// node returns the node that a word names, or nil after reporting it.
func (r *reader) node(l *line, i int) *design.Node {
	at, ok := r.nodes[l.word(i)]
	switch {
	case i >= len(l.words):
		r.fail(l, "%s is missing a node.", l.word(0))
	case !ok:
		r.fail(l, "There is no node called %s.", l.word(i))
	default:
		return &r.Design.Nodes[at]
	}
	return nil
}

// demands lets a node's first row replace its demand in [JUNCTIONS], and later rows add to it.
func (r *reader) demands() {
	rows := map[design.Key]int{}
	for l := range r.lines("DEMANDS") {
		if _, isNode := r.nodes[l.word(0)]; !isNode && l.keyword(0) == "MULTIPLY" {
			r.Design.Options.DemandMultiplier = r.positive(l, 1, "multiplier")
			continue
		}
		n, flow := r.node(l, 0), scaled(r.number(l, 1, "demand"), r.scale.flow)
		if n == nil {
			continue
		}
		switch rows[n.Key]++; {
		case n.Kind != design.Junction:
			r.note("The demand on line %d was ignored, as in EPANET, because %s is not a junction.", l.number, n.ID)
		case rows[n.Key] == 1:
			n.DemandLPS, n.Category = flow, l.comment
		default:
			d := add[*design.Demand](r, tables.Demands)
			d.Node, d.Number, d.DemandLPS, d.Category = n.Key, rows[n.Key]-1, flow, l.comment
		}
	}
}
