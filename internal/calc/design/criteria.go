package design

// LossBasis says what the percentage of losses is a percentage of.
type LossBasis string

// The two conventions for losses.
const (
	LossesOnConsumption LossBasis = "consumption" // × (1 + p)
	LossesOnSupply      LossBasis = "supply"      // ÷ (1 − p)
)

// FireFormula names a way of finding the fire flow.
type FireFormula string

// The fire-flow formulas.
const (
	FireTyped     FireFormula = "typed"
	FireKuichling FireFormula = "kuichling"
	FireFreeman   FireFormula = "freeman"
	FireNBFU      FireFormula = "nbfu"
)

// Criteria are the demand factors and limits that a design is held to. The catalogue keeps
// presets of them, and a project has its own copy.
type Criteria struct {
	Row
	// Preset is the preset's name: in a project, the one that the values started from.
	Preset string
	Note   string

	LPCD          float64
	LossesPercent float64
	LossBasis     LossBasis
	MaxDayFactor  float64
	// PeakHourFactor is absent where it follows the population.
	PeakHourFactor Opt
	MinHourFactor  float64
	SupplyHours    float64
	FireFormula    FireFormula
	FireFlowLPS    float64
	// FireAbovePeople is the size of town above which the fire flow applies, or 0 for any.
	FireAbovePeople float64
	FireDurationH   float64

	MinPressureM      float64
	MaxPressureM      Opt
	FireMinPressureM  float64
	MinVelocityMS     Opt
	MaxVelocityMS     Opt
	FireMaxVelocityMS Opt
	MaxGradientMKM    Opt
	MinDiameterMM     float64

	RouteMinPressureM  float64
	RouteMaxVelocityMS float64

	// MinDetentionH is the least that a service reservoir holds, in hours of its outflow.
	MinDetentionH float64

	MainsPeriodYears int
	PumpPeriodYears  int
}
