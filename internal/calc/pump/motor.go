package pump

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/headloss"
)

// PowerKW is ρ g Q H / η, for an efficiency between 0 and 1.
func PowerKW(flowLPS, headM, efficiency float64) float64 {
	return headloss.G * flowLPS / 1000 * headM / efficiency
}

// EnergyKWh is ρ g V H / η, which lifts a volume: the power that would lift it in an hour.
func EnergyKWh(volumeM3, headM, efficiency float64) float64 {
	return PowerKW(volumeM3/3.6, headM, efficiency)
}

// IECMotorsKW are the standard ratings.
var IECMotorsKW = []float64{
	0.37, 0.55, 0.75, 1.1, 1.5, 2.2, 3, 4, 5.5, 7.5, 11, 15, 18.5, 22, 30, 37, 45, 55, 75, 90, 110, 132,
	160, 200, 250, 315, 355, 400, 450, 500, 560, 630, 710, 800, 900, 1000,
}

// MotorMargin is the factor on shaft power for which a motor is rated.
func MotorMargin(shaftKW float64) float64 {
	for _, band := range [][2]float64{{1.5, 1.5}, {3.7, 1.4}, {7.5, 1.3}, {15, 1.2}, {75, 1.15}} {
		if shaftKW <= band[0] {
			return band[1]
		}
	}
	return 1.1
}

// Motor is the smallest IEC rating that covers a shaft power and its margin. It is false above the series.
func Motor(shaftKW float64) (float64, bool) {
	i, _ := slices.BinarySearch(IECMotorsKW, shaftKW*MotorMargin(shaftKW))
	if i == len(IECMotorsKW) {
		return 0, false
	}
	return IECMotorsKW[i], true
}
