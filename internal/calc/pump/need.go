package pump

import (
	"math"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/headloss"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Condition is the system at one water level and one age of its pipes.
type Condition struct {
	Label string
	Head  System
	// SubmergenceM is the height of the water above the pump's axis: negative for a lifting suction.
	SubmergenceM float64
}

// Need is what a pumping station must do.
type Need struct {
	FlowLPS float64
	// Conditions start with the one in which FlowLPS must be delivered. Each system is asked for its
	// head 26 times, from no flow to 2.5 times FlowLPS, so it may be as slow as a network is.
	Conditions []Condition
	// Draws take the place of Conditions where consumers set the flow. The first is the usual duty, at FlowLPS.
	Draws []Draw
	// UsualLPS is their flow on an average day, at which energy is counted.
	UsualLPS float64
	// YearlyVolumeM3 is what is lifted in an average year.
	YearlyVolumeM3 float64
	// EfficiencyPercent is from wire to water, for the allowance that stands in where no pump fits.
	EfficiencyPercent float64

	AltitudeM, TemperatureC float64
	// SuctionLossM is lost before a pump at its share of FlowLPS. It counts for NPSH only.
	SuctionLossM float64

	// Duty is the number of pumps that run together, or 0 to let cost decide.
	Duty, Standby int
	// Model limits the choice to one pump, which is then taken even where it breaks a limit.
	Model      string
	Adjustment design.Adjustment
}

// PresentWorth is the present value of 1 a year for so many years.
func PresentWorth(discountPercent, years float64) float64 {
	i := discountPercent / 100
	if i < 1e-9 {
		return years
	}
	return (1 - math.Pow(1+i, -years)) / i
}

// RenewalFactor is the present value of buying a pump of price 1 at the end of each life within so many years.
// The last is charged only for the part of its life that is used.
func RenewalFactor(discountPercent, life, years float64) (factor float64) {
	for year := life; year < years; year += life {
		partUsed := min((years-year)/life, 1)
		factor += math.Pow(1+discountPercent/100, -year) * partUsed
	}
	return factor
}

// AtmosphereM is the head of the standard atmosphere at an altitude.
func AtmosphereM(altitudeM float64) float64 {
	return 101.325 / headloss.G * math.Pow(1-2.25577e-5*min(max(altitudeM, -500), 11000), 5.25588)
}

// VapourM is the vapour pressure of water as a head, by Tetens's formula.
func VapourM(celsius float64) float64 {
	return 0.61078 * math.Exp(17.27*celsius/(celsius+237.3)) / headloss.G
}

// npsh is the NPSH available to one of so many duty pumps at a flow.
func (n *Need) npsh(submergenceM, flowLPS float64, duty int) float64 {
	return AtmosphereM(n.AltitudeM) - VapourM(n.TemperatureC) + submergenceM - n.suctionLoss(flowLPS, duty)
}

func (n *Need) suctionLoss(flowLPS float64, duty int) float64 {
	share := flowLPS * float64(duty) / n.FlowLPS
	return n.SuctionLossM * share * share
}

// submergence is the height of the water above the pump at the first duty.
func (n *Need) submergence() float64 {
	if len(n.Draws) > 0 {
		return n.Draws[0].SubmergenceM
	}
	return n.Conditions[0].SubmergenceM
}

func (n *Need) explainNPSH(flowLPS float64, duty int, w *explain.Working) {
	submergence := n.submergence()
	label := "NPSH available, flooded suction"
	if submergence < 0 {
		label = "NPSH available, lifting suction"
	}
	w.Add(label, "air pressure − vapour pressure + water above the pump − suction loss",
		explain.Fill("# − # + # − #", AtmosphereM(n.AltitudeM), VapourM(n.TemperatureC), submergence, n.suctionLoss(flowLPS, duty)),
		n.npsh(submergence, flowLPS, duty), units.Head)
}

// SystemCurve is a system's head at even steps of flow, from none.
type SystemCurve struct {
	Label   string    `json:"label"`
	StepLPS float64   `json:"step_lps"`
	HeadsM  []float64 `json:"heads_m"`
}

const stepsToNeed, systemSteps = 10, 25

func sample(c Condition, flowLPS float64) SystemCurve {
	s := SystemCurve{Label: c.Label, StepLPS: flowLPS / stepsToNeed}
	for i := range systemSteps + 1 {
		s.HeadsM = append(s.HeadsM, math.Round(c.Head(s.StepLPS*float64(i))*1e4)/1e4)
	}
	return s
}

// At interpolates in the square of the flow, as friction does.
func (s SystemCurve) At(flowLPS float64) float64 {
	x := flowLPS / s.StepLPS
	i := int(min(x, float64(len(s.HeadsM)-2)))
	from := float64(i)
	return s.HeadsM[i] + (s.HeadsM[i+1]-s.HeadsM[i])*(x*x-from*from)/(2*from+1)
}
