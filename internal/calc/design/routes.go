package design

// Transmission is the part of a design between the source and the network.
type Transmission struct {
	Reservoirs []ServiceReservoir
	Routes     []Route
	Stations   []Station
	Offtakes   []Offtake
}

// ServiceReservoir stores water for the zones that name it, and feeds the network at Node.
type ServiceReservoir struct {
	Row
	ID          string
	Node        Key
	FloorLevelM float64
	TopLevelM   float64
	// CapacityM3 is absent where the program is to find it.
	CapacityM3 Opt
	Existing   bool
	// SuppliedElsewhere says that whatever the routes do not bring comes from outside the project.
	SuppliedElsewhere bool

	Pattern        Key
	InflowFromH    float64
	FireHours      float64
	BreakdownHours float64
}

// The friction laws that routes and calculators have besides those of a network.
const (
	Barr          Formula = "barr"
	SwameeJain    Formula = "swamee-jain"
	SmoothPipe    Formula = "smooth"
	RoughPipe     Formula = "rough"
	Laminar       Formula = "laminar"
	DarcyPowerLaw Formula = "power-law"
	DarcyNew      Formula = "darcy-new"
	DarcyOld      Formula = "darcy-old"
	Manning       Formula = "manning"
	Strickler     Formula = "strickler"
	Chezy         Formula = "chezy"
)

// RouteKind says how water moves along a route.
type RouteKind string

// The kinds of route.
const (
	Pumped   RouteKind = "pumped"
	Gravity  RouteKind = "gravity"
	FreeFlow RouteKind = "free-flow"
)

// PressureBreak says how a route is divided where its pressure would be too high.
type PressureBreak string

// The ways of dividing. A pumped route takes boosters for either of the first two.
const (
	BreakTanks     PressureBreak = "tanks"
	ReducingValves PressureBreak = "valves"
	NoBreaks       PressureBreak = "none"
)

// Protection says how a route is guarded against surge.
type Protection string

// The kinds of protection.
const (
	// VesselIfNeeded gives pumps an air vessel where their trip would break a limit.
	VesselIfNeeded Protection = "auto"
	Unprotected    Protection = "none"
	AirVessel      Protection = "air-vessel"
	SurgeTank      Protection = "surge-tank"
	// SurgeIgnored leaves surge out of the design altogether.
	SurgeIgnored Protection = "not-analysed"
)

// ClosureLaw says what falls evenly while a valve closes.
type ClosureLaw string

// The closure laws.
const (
	EvenFlow    ClosureLaw = "flow"
	EvenOpening ClosureLaw = "opening"
)

// Adjustment says how a catalogue pump may be fitted to its duty.
type Adjustment string

// The adjustments.
const (
	AnyAdjustment Adjustment = "any"
	Trimmed       Adjustment = "trim"
	SpeedChanged  Adjustment = "speed"
	Unadjusted    Adjustment = "none"
)

// Shape is the cross-section of a free-flow conduit.
type Shape string

// The shapes.
const (
	Trapezoid Shape = "trapezoid"
	Rectangle Shape = "rectangle"
	Circle    Shape = "circle"
	Horseshoe Shape = "horseshoe"
)

// Route is a transmission main along a surveyed profile.
type Route struct {
	Row
	ID       string
	Kind     RouteKind
	RawWater bool

	// The source levels are absent where they follow from DrawsFrom, or from the route that feeds this one.
	SourceLowM, SourceHighM Opt
	DrawsFrom               Key
	// DeliversTo is a service reservoir or a route, which sets the flow and the delivery level unless they are typed.
	DeliversTo     Key
	DeliveryLevelM Opt
	// FlowLPS is at the inlet, off-takes included.
	FlowLPS Opt
	Hours   float64
	// StartH is the hour of the day at which it starts, and is absent where that follows from what it delivers to.
	StartH Opt

	Pipeline
	Pumping
	SurgeControl
	Conduit
}

// Pipeline is what a route under pressure is made of.
type Pipeline struct {
	Material string
	// NominalMM fixes the size and leaves the class to the program. Size fixes both.
	NominalMM Opt
	Size      string
	Twin      bool
	CoverM    float64

	Formula      Formula
	Roughness    Opt
	TemperatureC float64
	MinorLoss    float64

	MaxPressureM      Opt
	PressureBreak     PressureBreak
	AirValveSpacingM  float64
	LineValveSpacingM float64
}

// PumpChoice is what the designer asks of pumps that come from the catalogue.
type PumpChoice struct {
	PumpModel      string
	DutyPumps      Opt
	StandbyPumps   int
	PumpAdjustment Adjustment
	PumpLevelM     Opt
	SuctionLossM   float64
}

// Pumping is what the designer asks of a route's pumps.
type Pumping struct {
	PumpChoice
	// EfficiencyPercent is from wire to water, assumed while pipe sizes are compared.
	EfficiencyPercent float64
}

// SurgeControl is the events that a route must survive, and what guards it.
type SurgeControl struct {
	Protection            Protection
	VesselM3              Opt
	SurgeTankAreaM2       Opt
	ClosureS              Opt
	ClosureLaw            ClosureLaw
	StartS                float64
	InertiaKGM2           Opt
	SurgeMinPressureM     float64
	SurgeAllowancePercent float64
}

// Conduit is the section of a free-flow route.
type Conduit struct {
	Shape  Shape
	Lining string
	// WidthM is the bed's width, or the diameter of a closed section.
	WidthM     Opt
	HeightM    Opt
	SideSlope  float64
	SlopeMKM   Opt
	FreeboardM float64
	StricklerK Opt
	ChezyC     Opt
}

// Station is a surveyed point of a route.
type Station struct {
	Row
	Route     Key
	ChainageM float64
	GroundM   float64
	// PipeM is absent where the pipe follows the ground at the route's cover.
	PipeM Opt
	X, Y  Opt
}

// Offtake is a flow drawn from a route while it runs.
type Offtake struct {
	Row
	Route        Key
	ChainageM    float64
	Name         string
	FlowLPS      float64
	MinPressureM Opt
}
