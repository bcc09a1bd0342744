package inp

import (
	"gradeline/internal/calc/design"
	"gradeline/internal/tables"
)

func (r *reader) readLinks() {
	// Room for every row is made first, since r.links points into it.
	r.Design.Pipes, r.links = make([]design.Pipe, 0, r.count("PIPES")), make(map[string]*design.Link, r.count("PIPES"))
	for l := range r.lines("PIPES") {
		r.pipe(l)
	}
	for l := range r.lines("STATUS") {
		if link := r.links[l.word(0)]; link != nil {
			link.Status = r.pipeStatus(l, 1)
		} else {
			r.fail(l, "There is no link called %s.", l.word(0))
		}
	}
}

func (r *reader) addLink(l *line, link *design.Link) {
	link.ID, link.Comment = l.word(0), l.comment
	before := len(r.links)
	if r.links[link.ID] = link; len(r.links) == before {
		r.fail(l, "There is already a link called %s.", link.ID)
	}
	if from, to := r.node(l, 1), r.node(l, 2); from != nil && to != nil {
		if link.From, link.To = from.Key, to.Key; from == to {
			r.fail(l, "Both ends of %s are at node %s.", link.ID, from.ID)
		}
	}
}

func (r *reader) pipe(l *line) {
	p := add[*design.Pipe](r, tables.Pipes)
	r.addLink(l, &p.Link)
	p.Sizing, p.LengthM = design.Existing, scaled(r.positive(l, 3, "length"), r.scale.length)
	p.DiameterMM = design.Some(scaled(r.positive(l, 4, "diameter"), r.scale.diameter))
	*p.Of(r.Design.Options.Formula) = design.Some(scaled(r.positive(l, 5, "roughness"), r.scale.roughness))
	status := 7
	if word := l.word(6); len(l.words) == 7 && word != "" && word[0] > '9' {
		status = 6
	} else {
		p.MinorLoss = r.notNegative(l, 6, "minor loss")
	}
	if status < len(l.words) {
		p.Status = r.pipeStatus(l, status)
	}
}

func (r *reader) pipeStatus(l *line, i int) design.Status {
	switch l.keyword(i) {
	case "OPEN":
	case "CLOSED":
		return design.Closed
	case "CV":
		r.fail(l, "%s has a check valve, which cannot be modelled.", l.word(0))
	default:
		r.fail(l, "The status of %s must be Open or Closed, not %q.", l.word(0), l.word(i))
	}
	return design.Open
}
