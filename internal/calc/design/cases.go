package design

// Studies is what the designer asks of the network's sizing.
type Studies struct {
	Cases      []Case
	SizingRule SizingRule
}

// SizingRule is how auto pipes may be built.
type SizingRule struct {
	Row
	// Split allows two sizes in one link.
	Split bool
}

// Loading is the level of demand that a design case puts on the zones.
type Loading string

// The loadings.
const (
	PeakHour    Loading = "peak-hour"
	MaxDay      Loading = "max-day"
	AverageDay  Loading = "average-day"
	LeastDemand Loading = "least-demand"
)

// Case is a design case that the designer adds to the standard ones.
type Case struct {
	Row
	ID      string
	Loading Loading
	Year    Opt
	// Hour is a time of the run, from which the case takes its typed demands, tank levels and settings.
	Hour         Opt
	DemandFactor float64
	// Out is a pipe or a source that is out of service.
	Out            Key
	MinPressureM   Opt
	MaxPressureM   Opt
	MaxVelocityMS  Opt
	MaxGradientMKM Opt
}
