package design

// Transmission is the part of a design between the source and the network.
type Transmission struct {
	Reservoirs []ServiceReservoir
	Routes     []Route
	Stations   []Station
}

// ServiceReservoir stores water for the zones that name it, and feeds the network at Node.
type ServiceReservoir struct {
	Row
	ID          string
	Node        Key
	FloorLevelM float64
	TopLevelM   float64
}

// RouteKind says how water moves along a route.
type RouteKind string

// The kinds of route.
const (
	Pumped RouteKind = "pumped"
)

// Route is a transmission main along a surveyed profile.
type Route struct {
	Row
	ID   string
	Kind RouteKind

	SourceLowM  float64
	SourceHighM Opt
	// DeliversTo is a service reservoir, which sets the flow and the delivery level unless they are typed.
	DeliversTo     Key
	DeliveryLevelM Opt
	FlowLPS        Opt
	Hours          float64

	Material  string
	Size      string
	CoverM    float64
	MinorLoss float64

	PumpModel    string
	StandbyPumps int
}

// Station is a surveyed point of a route.
type Station struct {
	Row
	Route     Key
	ChainageM float64
	GroundM   float64
	// PipeM is absent where the pipe follows the ground at the route's cover.
	PipeM Opt
}
