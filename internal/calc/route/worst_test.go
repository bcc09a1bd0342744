package route

import (
	"testing"

	"github.com/gradeline-water/gradeline/internal/units"
)

// The head steps up at a booster, where the first reach ends.
func TestAReachsGreatestPressureIsNotReadFromTheNextStage(t *testing.T) {
	l := madeUp(t, 100, 0, 40, 80)
	grade := Line{{0, 50}, {100, 45}, {100, 130}, {200, 125}}
	equal(t, "place", units.SI.Word(l.placeOfGreatestPressure(&Reach{FromM: 0, ToM: 100}, grade)), "chainage 0.0 m")
}

func TestOfEquallyBadPlacesTheFirstIsNamed(t *testing.T) {
	l := madeUp(t, 100, 0, 0, 0)
	l.Reaches = []Reach{{FromM: 0, StaticM: 90}, {FromM: 100, StaticM: 90}}
	near(t, "reach", l.reachWithMost((*Reach).steadyM).FromM, 0, 0)
	l.route.Twin, l.route.LineValveSpacingM = true, 100
	lastStage(l, 0, 100, 99, 98).needed = []float64{5, 5, 90}
	l.capacities()
	equal(t, "section", units.SI.Word(l.Working[0].Label),
		"Capacity at the same head, with one pipe out from chainage 0.0 m")
}
