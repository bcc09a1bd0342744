package design

// Sizing says who decides a pipe's size.
type Sizing string

// The sizing states of a pipe.
const (
	Auto     Sizing = "auto"
	Chosen   Sizing = "chosen"
	Existing Sizing = "existing"
)

// Status is a link's state at the start of a run, or one that a control gives it.
type Status string

// The states of a link. An open valve is fully open; an active one holds its setting.
const (
	Open       Status = "open"
	Closed     Status = "closed"
	Active     Status = "active"
	CheckValve Status = "check-valve"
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
	LengthM float64
	// LengthDrawn is true while the length follows the pipe's shape on the map, and false once it is typed.
	LengthDrawn bool
	Sizing      Sizing
	Size        string
	DiameterMM  Opt
	Material    string
	// MayParallel lets sizing lay a new pipe beside an existing one.
	MayParallel bool
	Roughness
	MinorLoss float64
	// LeakAreaMM2 is the area of cracks in 100 m of pipe, and LeakExpansionMM2 what each metre of pressure adds to it.
	LeakAreaMM2, LeakExpansionMM2 float64
	// AssumedFlowLPS starts the Hardy Cross sheet, and nothing else.
	AssumedFlowLPS Opt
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

// Pump lifts water from its first node to its second, along a head curve or at a constant power.
// With neither it is an auto pump, which the program chooses from the catalogue.
type Pump struct {
	Link
	PumpChoice
	// DutyFlowLPS and Hours are for an auto pump that fills a tank.
	DutyFlowLPS Opt
	Hours       float64

	Curve           Key
	PowerKW         Opt
	Speed           float64
	SpeedPattern    Key
	EfficiencyCurve Key
	// EnergyPricePerKWh and PricePattern replace those of the options.
	EnergyPricePerKWh Opt
	PricePattern      Key
}

// Auto reports whether the program chooses the pump.
func (p *Pump) Auto() bool { return p.Curve == 0 && !p.PowerKW.Set }

// ValveKind says what a valve holds.
type ValveKind string

// The kinds of valve.
const (
	PRV ValveKind = "prv" // the pressure after it
	PSV ValveKind = "psv" // the pressure before it
	PBV ValveKind = "pbv" // the pressure drop across it
	FCV ValveKind = "fcv" // the flow
	TCV ValveKind = "tcv" // a loss coefficient
	GPV ValveKind = "gpv" // a curve of head loss
	PCV ValveKind = "pcv" // a percentage open
)

// Amount is one number with a field for each unit that it might have. Only one is set.
type Amount struct{ HeadM, PressureM, FlowLPS, Value Opt }

// Number is whichever field is set.
func (a Amount) Number() Opt { return a.HeadM.Else(a.PressureM).Else(a.FlowLPS).Else(a.Value) }

// SettingOf returns the field that holds the setting of a kind of valve. A pump's speed is in Value.
func (a *Amount) SettingOf(kind ValveKind) *Opt {
	switch kind {
	case PRV, PSV, PBV:
		return &a.PressureM
	case FCV:
		return &a.FlowLPS
	default:
		return &a.Value
	}
}

// Valve is a control valve.
type Valve struct {
	Link
	Kind       ValveKind
	DiameterMM float64
	Setting    Amount
	// Curve is a GPV's head loss, or a PCV's opening.
	Curve     Key
	MinorLoss float64
}
