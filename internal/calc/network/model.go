// Package network balances a pipe network by the global gradient algorithm (Todini and Pilati, 1988),
// at one moment or over time. Everything here is in m, m³/s and s.
package network

import (
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/headloss"
)

// Model is a network in the solver's terms. Nodes follow the design's nodes, and Links its pipes,
// then its pumps, then its valves. A caller may append junctions and pipes of its own.
type Model struct {
	Nodes    []Node
	Links    []Link
	Friction headloss.Friction

	// Demands are those beyond each node's first.
	Demands []Demand
	// Patterns are referred to by position plus one, so that 0 is none.
	Patterns [][]float64
	// DefaultPattern is the one that Build gave to demands without their own.
	DefaultPattern int
	Controls       []Control
	Rules          []Rule

	Outflow Outflow
	Times   Times
	// Weight is that of a cubic metre of the water, in kN.
	Weight float64
	// RuleTolerance is how near two values must be for a rule to take them as equal.
	RuleTolerance struct{ Head, Pressure, Flow float64 }
}

// Outflow says how what leaves a junction depends on its pressure.
type Outflow struct {
	PressureDriven                             bool
	ZeroPressure, FullPressure, DemandExponent float64
	EmitterExponent                            float64
	EmitterBackflow                            bool
}

// Times are the settings of a run.
type Times struct {
	Duration, Step, PatternStep, PatternStart, ReportStep, ReportStart, RuleStep, ClockStart int
}

// Node is a junction or a source.
type Node struct {
	Key  design.Key
	ID   string
	Kind design.NodeKind
	// Elevation is a reservoir's water level, and a tank's floor.
	Elevation float64
	Demand    float64
	// Pattern multiplies the demand, or a reservoir's level.
	Pattern int
	// Emitter is the flow at a pressure of 1 m.
	Emitter float64
	Tank    *Tank
}

// Demand is a further demand at a node.
type Demand struct {
	Node    int
	Flow    float64
	Pattern int
}

// Tank is what a tank has beyond other nodes. Its levels are heads.
type Tank struct {
	Initial, Lowest, Highest float64
	// Volume is by head, and has no points where the level is fixed.
	Volume   Curve
	Overflow bool
}

// TopHead is the highest water level of a reservoir or tank.
func (n *Node) TopHead() float64 {
	if n.Tank != nil {
		return n.Tank.Highest
	}
	return n.Elevation
}

// Kind is a kind of link.
type Kind uint8

// The kinds of link.
const (
	Pipe Kind = iota
	Pump
	Valve
)

// Link joins two nodes, given by their positions in the model.
type Link struct {
	Key      design.Key
	ID       string
	From, To int
	Kind     Kind
	Closed   bool
	// OneWay is a pipe with a check valve.
	OneWay   bool
	Length   float64
	Diameter float64
	// Roughness is C, C_R, n, or k in mm, as the model's friction law requires.
	Roughness float64
	MinorLoss float64
	// LeakArea is in m² for each metre of pipe, and LeakExpansion what a metre of pressure adds to it.
	LeakArea, LeakExpansion float64
	// Gear is nil for a pipe.
	Gear *Gear
}

// Gear is what a pump or a valve has beyond a pipe.
type Gear struct {
	Valve design.ValveKind
	// Setting is a pump's speed, or a valve's pressure, flow, loss coefficient or per cent open.
	Setting float64
	// HeldOpen is a valve that ignores its setting.
	HeldOpen bool
	// Curve is a pump's head, a GPV's loss or a PCV's opening.
	Curve Curve
	// PowerKW is for a pump without a curve.
	PowerKW      float64
	SpeedPattern int

	// Efficiency is a fraction by flow.
	Efficiency   Curve
	Price        float64
	PricePattern int
}

// Plain reports whether the model has only pipes without check valves, fixed demands and
// reservoirs, so that no link ever changes its state.
func (m *Model) Plain() bool {
	for i := range m.Links {
		if l := &m.Links[i]; l.Kind != Pipe || l.OneWay || l.LeakArea+l.LeakExpansion > 0 {
			return false
		}
	}
	for i := range m.Nodes {
		if n := &m.Nodes[i]; n.Tank != nil || n.Emitter > 0 {
			return false
		}
	}
	return !m.Outflow.PressureDriven && len(m.Controls) == 0
}

// About makes the node the subject of a finding.
func (n *Node) About() explain.Subject {
	return explain.Subject{Table: "nodes", Key: n.Key, Element: n.ID}
}

// About makes the link the subject of a finding.
func (l *Link) About() explain.Subject {
	return explain.Subject{Table: [...]string{"pipes", "pumps", "valves"}[l.Kind], Key: l.Key, Element: l.ID}
}
