// Package network balances a pipe network by the global gradient method (Todini and Pilati, 1988).
// Everything here is in m, m³/s and s.
package network

import (
	"crypto/sha256"
	"fmt"

	"gradeline/internal/calc/design"
	"gradeline/internal/calc/explain"
	"gradeline/internal/calc/headloss"
	"gradeline/internal/units"
)

// Model is a network in the solver's terms. Nodes follow the design's nodes, and Links its pipes,
// then its pumps, then its valves. A caller may append nodes and pipes of its own.
type Model struct {
	Nodes    []Node
	Links    []Link
	Friction headloss.Friction
	// Units are those in which findings are worded.
	Units units.System
}

// Node is a junction or a source.
type Node struct {
	Key  design.Key
	ID   string
	Kind design.NodeKind
	// Elevation is a reservoir's water level.
	Elevation float64
	Demand    float64
}

// Link joins two nodes, given by their positions in the model.
type Link struct {
	Key      design.Key
	ID       string
	From, To int
	Closed   bool
	Length   float64
	Diameter float64
	// Roughness is C, C_R, n, or k in mm, as the model's friction law requires.
	Roughness float64
	MinorLoss float64
}

// Build turns a design into a model. Pipes get the bore and roughness typed for them, which may be
// zero: the caller sets those that come from the catalogue.
func Build(d *design.Design) *Model {
	m := &Model{Friction: headloss.NetworkFriction(&d.Options), Units: d.Settings.Units}
	at, scale := design.Index(d.Nodes), d.Options.DemandMultiplier/1000
	for i := range d.Nodes {
		n := &d.Nodes[i]
		m.Nodes = append(m.Nodes, Node{Key: n.Key, ID: n.ID, Kind: n.Kind, Elevation: n.ElevationM, Demand: n.DemandLPS * scale})
	}
	for _, extra := range d.Demands {
		m.Nodes[at[extra.Node]].Demand += extra.DemandLPS * scale
	}
	for i := range d.Pipes {
		p := &d.Pipes[i]
		m.Links = append(m.Links, Link{
			Key: p.Key, ID: p.ID, From: at[p.From], To: at[p.To], Closed: p.Status == design.Closed, Length: p.LengthM,
			Diameter: p.DiameterMM.Value / 1000, Roughness: p.Of(d.Options.Formula).Value, MinorLoss: p.MinorLoss,
		})
	}
	return m
}

// About makes the node the subject of a finding.
func (n *Node) About() explain.Subject {
	return explain.Subject{Table: "nodes", Key: n.Key, Element: n.ID}
}

// About makes the link the subject of a finding.
func (l *Link) About() explain.Subject {
	return explain.Subject{Table: "pipes", Key: l.Key, Element: l.ID}
}

// Digest identifies all in the model that bears on its hydraulics, and nothing else: no names, positions or units.
func (m *Model) Digest() []byte {
	sum := sha256.New()
	sum.Write(fmt.Append(nil, m.Friction))
	for _, n := range m.Nodes {
		n.ID = ""
		sum.Write(fmt.Append(nil, n))
	}
	for _, l := range m.Links {
		l.ID = ""
		sum.Write(fmt.Append(nil, l))
	}
	return sum.Sum(nil)
}
