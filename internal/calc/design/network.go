package design

// Network is the distribution system's part of a design: all that an EPANET file can say of its hydraulics.
type Network struct {
	Options  Options
	Patterns []Pattern
	Curves   []Curve
	Nodes    []Node
	Demands  []Demand
	Pipes    []Pipe
	Pumps    []Pump
	Valves   []Valve
	Controls []Control
	Rules    []Rule
	Clauses  []Clause
	Kept     []KeptSection
}

// Links lists the pipes, then the pumps, then the valves. Results follow this order.
func (n *Network) Links() []*Link {
	links := make([]*Link, 0, len(n.Pipes)+len(n.Pumps)+len(n.Valves))
	for i := range n.Pipes {
		links = append(links, &n.Pipes[i].Link)
	}
	for i := range n.Pumps {
		links = append(links, &n.Pumps[i].Link)
	}
	for i := range n.Valves {
		links = append(links, &n.Valves[i].Link)
	}
	return links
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

	DemandMultiplier float64
	// DefaultPattern applies to typed demands that have no pattern of their own.
	DefaultPattern Key
	// PressureDriven lets demand fall from full at RequiredPressureM to nothing at ZeroFlowPressureM.
	PressureDriven    bool
	ZeroFlowPressureM float64
	RequiredPressureM float64
	PressureExponent  float64
	EmitterExponent   float64
	EmitterBackflow   bool

	DurationH        float64
	HydraulicStepMin float64
	PatternStepMin   float64
	PatternStartH    float64
	ReportStepMin    float64
	ReportStartH     float64
	RuleStepMin      Opt
	ClockStartH      float64

	PumpEfficiencyPercent float64
	EnergyPricePerKWh     float64
	PricePattern          Key
	DemandChargePerKW     float64

	// FileUnits and FilePressure are the units of the imported file, in which an export is written.
	FileUnits    string
	FilePressure string
}

// Pattern is a multiplier for each pattern step. It repeats.
type Pattern struct {
	Row
	ID          string
	Multipliers []float64
	Comment     string
}

// CurveKind says what a curve relates, and so which of its lists it uses.
type CurveKind string

// The kinds of curve.
const (
	HeadCurve       CurveKind = "pump"       // FlowsLPS to HeadsM
	EfficiencyCurve CurveKind = "efficiency" // FlowsLPS to Y, in per cent
	VolumeCurve     CurveKind = "volume"     // HeadsM, as depths, to VolumesM3
	HeadlossCurve   CurveKind = "headloss"   // FlowsLPS to HeadsM
	OpeningCurve    CurveKind = "valve"      // X, per cent open, to Y, per cent of full flow
	OtherCurve      CurveKind = "other"      // X to Y, as in the file
)

// Curve is a list of points. Each quantity has a list of its own, so that it has its own unit.
type Curve struct {
	Row
	ID        string
	Kind      CurveKind
	FlowsLPS  []float64
	HeadsM    []float64
	VolumesM3 []float64
	X, Y      []float64
	Comment   string
}

// Axes returns the two lists that the curve's kind uses.
func (c *Curve) Axes() (x, y *[]float64) {
	switch c.Kind {
	case HeadCurve, HeadlossCurve:
		return &c.FlowsLPS, &c.HeadsM
	case EfficiencyCurve:
		return &c.FlowsLPS, &c.Y
	case VolumeCurve:
		return &c.HeadsM, &c.VolumesM3
	default:
		return &c.X, &c.Y
	}
}

// KeptSection is a part of an imported file that is not computed, kept so that it can be written back.
type KeptSection struct {
	Row
	ID   string
	Text string
}
