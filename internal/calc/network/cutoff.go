package network

import (
	"fmt"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// part is a connected set of nodes that no source reaches, with the shut links around it.
type part struct {
	nodes []int
	shut  []string
}

func (s *Solver) cutOffParts() (parts []part) {
	m := s.model
	ends := make([][2]int32, len(m.Links))
	for k := range m.Links {
		l := &m.Links[k]
		ends[k] = noEdge
		if math.IsNaN(s.head[l.From] + s.head[l.To]) {
			ends[k] = [2]int32{int32(l.From), int32(l.To)}
		}
	}
	links, seen := newGraph(len(m.Nodes), ends), make([]bool, len(m.Nodes))
	for start, head := range s.head {
		if !math.IsNaN(head) || seen[start] {
			continue
		}
		p := part{nodes: []int{start}}
		seen[start] = true
		for at := 0; at < len(p.nodes); at++ {
			for _, k := range links.at(int32(p.nodes[at])) {
				if next := m.Links[k].From + m.Links[k].To - p.nodes[at]; !math.IsNaN(s.head[next]) {
					p.shut = append(p.shut, m.Links[k].ID)
				} else if !seen[next] {
					seen[next] = true
					p.nodes = append(p.nodes, next)
				}
			}
		}
		slices.Sort(p.nodes)
		parts = append(parts, p)
	}
	return parts
}

func (s *Solver) examineCutOff(log *journal) {
	if s.cutOff == 0 {
		return
	}
	if log.cutOffHash != s.cutOffHash {
		log.parts, log.cutOffHash = s.cutOffParts(), s.cutOffHash
	}
	idle := make([]part, 0, len(log.parts))
	for _, p := range log.parts {
		unserved := 0.0
		for _, node := range p.nodes {
			unserved += math.Abs(s.demand[node])
		}
		if unserved == 0 {
			idle = append(idle, p)
			continue
		}
		log.add(s, explain.Error, "cut-off", s.model.Nodes[p.nodes[0]].About(), func() string {
			return fmt.Sprintf("No source reaches %s, leaving %s unserved. %s", s.nodeNames(p.nodes), s.flowText(unserved), p.remedy())
		})
		log.measure("cut-off", s.model.Nodes[p.nodes[0]].Key, unserved)
	}
	if len(idle) > 0 {
		log.add(s, explain.Warning, "cut-off-idle", explain.Subject{Table: "nodes"}, func() string {
			var all part
			for _, p := range idle {
				all.nodes, all.shut = append(all.nodes, p.nodes...), append(all.shut, p.shut...)
			}
			return fmt.Sprintf("No source reaches %s. There is no demand there, and no head. %s", s.nodeNames(all.nodes), all.remedy())
		})
	}
}

func (p part) remedy() string {
	if len(p.shut) == 0 {
		return "No link leads there from a reservoir or tank: add one."
	}
	return fmt.Sprintf("The way is shut at %s.", explain.List(p.shut))
}
