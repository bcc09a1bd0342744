package design

// Network is the distribution system's part of a design.
type Network struct {
	Options Options
	Nodes   []Node
	Demands []Demand
	Pipes   []Pipe
	Kept    []KeptSection
}

// Formula names a friction law for pipes.
type Formula string

// The friction laws that a network can use.
const (
	HazenWilliams         Formula = "hazen-williams"
	ModifiedHazenWilliams Formula = "modified-hazen-williams"
	Colebrook             Formula = "colebrook"
	// EPANETDarcy is Darcy-Weisbach as an .inp file means it.
	EPANETDarcy Formula = "epanet-darcy-weisbach"
	// EPANETManning is Chezy-Manning as an .inp file means it.
	EPANETManning Formula = "epanet-manning"
)

// Options are the settings of the hydraulic model.
type Options struct {
	Row
	Title             string
	Formula           Formula
	TemperatureC      float64
	RelativeViscosity float64
	SpecificGravity   float64
	DemandMultiplier  float64
	// FileUnits is the flow unit of the imported file, in which an export is written.
	FileUnits string
}

// NodeKind tells junctions from sources.
type NodeKind string

// The kinds of node.
const (
	Junction  NodeKind = "junction"
	Reservoir NodeKind = "reservoir"
	Tank      NodeKind = "tank"
)

// Node is a junction, reservoir or tank. A reservoir's elevation is its water level.
type Node struct {
	Row
	ID         string
	Kind       NodeKind
	ElevationM float64
	// DemandLPS is the first of the node's typed demands. Further ones are Demand rows.
	DemandLPS float64
	Category  string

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
	Category  string
}

// Sizing says who decides a pipe's size.
type Sizing string

// The sizing states of a pipe.
const (
	Auto     Sizing = "auto"
	Chosen   Sizing = "chosen"
	Existing Sizing = "existing"
)

// Status is a link's state at the start of a run.
type Status string

// The states of a link.
const (
	Open   Status = "open"
	Closed Status = "closed"
)

// Link is what pipes, pumps and valves have in common.
type Link struct {
	Row
	ID       string
	From, To Key
	Status   Status
	// Vertices are the bends between the ends, as x, y, x, y.
	Vertices []float64
	Tag      string
	Comment  string
}

// Pipe joins two nodes. An auto pipe has neither Size nor DiameterMM; any other has one of them.
type Pipe struct {
	Link
	LengthM    float64
	Sizing     Sizing
	Size       string
	DiameterMM Opt
	Material   string
	Roughness
	MinorLoss float64
}

// Roughness has a field for each kind of formula, so that changing the formula never reads
// one kind of coefficient as another.
type Roughness struct {
	HazenC    Opt
	KMM       Opt
	ManningN  Opt
	ModifiedC Opt
}

// Of returns the field that a formula uses.
func (r *Roughness) Of(f Formula) *Opt {
	switch f {
	case HazenWilliams:
		return &r.HazenC
	case ModifiedHazenWilliams:
		return &r.ModifiedC
	case EPANETManning:
		return &r.ManningN
	default:
		return &r.KMM
	}
}

// KeptSection is a part of an imported file that is not computed, kept so that it can be written back.
type KeptSection struct {
	Row
	ID   string
	Text string
}
