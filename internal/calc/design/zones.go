package design

// Method names a way of forecasting a population.
type Method string

// The forecast methods. The last three need no census.
const (
	Arithmetic     Method = "arithmetic"
	Geometric      Method = "geometric"
	Compound       Method = "compound"
	Incremental    Method = "incremental"
	DecreasingRate Method = "decreasing-rate"
	Logistic       Method = "logistic"
	Plots          Method = "plots"
	AreaDensity    Method = "density"
	TypedPeople    Method = "typed"
)

// Sharing names a way of sharing a zone's demand among its nodes.
type Sharing string

// The ways of sharing.
const (
	ByLength     Sharing = "length"
	ByPopulation Sharing = "population"
	ByPlots      Sharing = "plots"
	// InProportion scales the typed demands of the zone's nodes so that they add up to the zone's.
	InProportion Sharing = "proportional"
	// AsTyped leaves the typed demands as they are and shares out nothing.
	AsTyped Sharing = "typed"
)

// Zone is a population with its forecast. An absent factor takes the project's criterion.
type Zone struct {
	Row
	ID     string
	Method Method

	GrowthPercent  Opt
	Plots          Opt
	PersonsPerPlot Opt
	AreaHA         Opt
	DensityPerHA   Opt
	Population     Opt

	LPCD           Opt
	LossesPercent  Opt
	MaxDayFactor   Opt
	PeakHourFactor Opt
	SupplyHours    Opt

	Sharing   Sharing
	Reservoir Key
	// Pattern shapes the zone's day, and does not change its volume.
	Pattern Key
	// SuppliedElsewhere says that a zone with no reservoir gets its water from outside the project.
	SuppliedElsewhere bool
}

// Census is one count of a zone's people.
type Census struct {
	Row
	Zone       Key
	Year       float64
	Population float64
}

// BulkUser is a large consumer in a zone, such as a hospital, drawing at one node if it names one.
type BulkUser struct {
	Row
	ID            string
	Zone          Key
	Node          Key
	Count         float64
	LitresPerUnit float64
}
