package design

// NodeKind tells junctions from sources.
type NodeKind string

// The kinds of node.
const (
	Junction  NodeKind = "junction"
	Reservoir NodeKind = "reservoir"
	Tank      NodeKind = "tank"
)

// Node is a junction, reservoir or tank. A reservoir's elevation is its water level, and a tank's its floor.
type Node struct {
	Row
	ID         string
	Kind       NodeKind
	ElevationM float64
	// DemandLPS is the first of the node's typed demands. Further ones are Demand rows.
	DemandLPS float64
	Category  string
	// Pattern multiplies a junction's first demand, or a reservoir's water level.
	Pattern Key
	// EmitterLPS is what an emitter discharges at a pressure of 1 m.
	EmitterLPS float64

	// A tank's levels are depths above its floor.
	InitialLevelM, MinLevelM, MaxLevelM Opt
	TankDiameterM, MinVolumeM3          Opt
	VolumeCurve                         Key
	Overflow                            bool

	Zone       Key
	Population Opt
	Plots      Opt

	Fire         bool
	FireFlowLPS  Opt
	MinPressureM Opt
	MaxPressureM Opt

	X, Y    Opt
	Tag     string
	Comment string
}

// Demand is a further typed demand at a node.
type Demand struct {
	Row
	Node      Key
	Number    int
	DemandLPS float64
	Pattern   Key
	Category  string
}
