package route_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/route"
)

// valves lists those of some kinds, as chainage and reason.
func valves(o outcome, kinds ...route.ValveKind) (text string) {
	for _, v := range o.Valves {
		if slices.Contains(kinds, v.Kind) {
			text += fmt.Sprintf("%v %s; ", v.ChainageM, v.Reason)
		}
	}
	return text
}

func valve(o outcome, kind route.ValveKind) route.Valve {
	o.t.Helper()
	v := design.Find(o.Valves, func(v *route.Valve) bool { return v.Kind == kind })
	if v == nil {
		o.t.Fatalf("no %s valve in %+v", kind, o.Valves)
	}
	return *v
}

func TestLineValvesAreEvenWithAWashoutInEachSection(t *testing.T) {
	d, main := plain(design.Gravity, 100, 60, 1, 0, 0)
	survey(d, 1000, 80, 1500, 40, 1700, 60, 2500, 20, 3000, 50, 3500, 55, 4000, 10)
	main.LineValveSpacingM = 1400
	o := designed(t, d)
	equal(t, "line valves", valves(o, route.LineValve),
		"1000 Start of the stage; 2000 Isolates a section; 3000 Isolates a section; ")
	equal(t, "washouts", valves(o, route.Washout),
		"1500 Low point; 2500 Low point; 4000 Lowest point between two line valves; ")
	byChainage := func(a, b route.Valve) int { return int(a.ChainageM - b.ChainageM) }
	equal(t, "in order", slices.IsSortedFunc(o.Valves, byChainage), true)
	main.LineValveSpacingM = 1500
	equal(t, "a low point at a line valve", valves(designed(t, d), route.Washout), "1500 Low point; "+
		"2500 Lowest point between two line valves; 2500 Low point; 4000 Lowest point between two line valves; ")
	main.Twin = true
	o = designed(t, d)
	equal(t, "twins", valves(o, route.CrossConnection), "2500 Two on each main and one between them; ")
	equal(t, "five of them", valve(o, route.CrossConnection).Count, 5)
	equal(t, "one on each", valve(o, route.LineValve).Count, 2)
}

func TestAirValvesVentHighPointsAndLongGrades(t *testing.T) {
	d, main := plain(design.Gravity, 100, 60, 1, 0, 0)
	survey(d, 0, 80, 1500, 20, 3000, 70, 4000, 10)
	main.AirValveSpacingM = 600
	equal(t, "valves", valves(designed(t, d), route.AirRelease, route.AirAdmission),
		"600 Long grade; 1200 Long grade; 1800 Long grade; 2400 Long grade; 3000 High point; 3500 Long grade; ")
	main.AirValveSpacingM = 5000
	for dip, want := range map[float64]string{0.49: "", 0.51: "2000 High point; "} {
		survey(d, 0, 20, 2000, 40, 2100, 40-dip, 4000, 50)
		equal(t, "after a dip", valves(designed(t, d), route.AirRelease), want)
		survey(d, 0, 50, 1900, 40-dip, 2000, 40, 4000, 20)
		equal(t, "before a fall", valves(designed(t, d), route.AirRelease), want)
	}
}

// A main that lacks head has negative pressures in steady flow, as one in a surge has for a moment.
func TestAirIsAdmittedWherePressureCanFallToNothing(t *testing.T) {
	d, main := plain(design.Gravity, 100, 60, 1, 0, 0)
	main.AirValveSpacingM = 5000
	grade := func(x float64) float64 { return 100 - x*slope250 }
	survey(d, 0, 80, 1000, grade(1000)+2, 1500, 20, 2000, grade(2000)-0.01, 2500, 20, 3000, grade(3000), 4000, 10)
	o := designed(t, d)
	equal(t, "admission", valves(o, route.AirAdmission),
		"1000 High point; pressure can fall to -2.0 m; 3000 High point; pressure can fall to 0.0 m; ")
	equal(t, "release", valves(o, route.AirRelease), "2000 High point; ")
	survey(d, 0, 99, 1000, grade(1000)+3, 4000, 10)
	equal(t, "on a grade", valves(designed(t, d), route.AirAdmission),
		"1000 Least pressure nearby; pressure can fall to -3.0 m; ")
}

func TestValveSizesAreStandardPartsOfTheMain(t *testing.T) {
	// Release, admission, washout and bypass: a twelfth, a sixth, a third and, above 350 mm, a sixth.
	for nominal, want := range map[float64][4]float64{
		20: {20, 20, 20, 0}, 150: {25, 25, 50, 0}, 160: {25, 50, 80, 0}, 300: {25, 50, 100, 0}, 310: {50, 80, 150, 0},
		350: {50, 80, 150, 0}, 355: {50, 80, 150, 80}, 600: {50, 100, 200, 100}, 610: {80, 150, 250, 150},
		900: {80, 150, 300, 150}, 1200: {100, 200, 400, 200}, 2000: {200, 400, 500, 400},
	} {
		d, main := plain(design.Gravity, 100, 60, 400, 80, 101, 20, 70, 10)
		d.Catalogue.Size("250").NominalMM, main.Twin, main.LineValveSpacingM = nominal, true, 200
		o := designed(t, d)
		equal(t, fmt.Sprint(nominal), [4]float64{
			valve(o, route.AirRelease).SizeMM, valve(o, route.AirAdmission).SizeMM,
			valve(o, route.Washout).SizeMM, valve(o, route.LineValve).BypassMM,
		}, want)
		equal(t, "cross-connection", valve(o, route.CrossConnection).BypassMM, want[3])
		equal(t, "outlet", valve(o, route.Control), route.Valve{
			ChainageM: 400, Kind: route.Control, Count: 2, SizeMM: nominal,
			Reason: "Butterfly valve at the outlet, throttling 39.52 m",
		})
	}
}

// 100 mm passes 11.78 L/s at 1.5 m/s.
func TestAnOfftakesValveRunsAtNoMoreThanOneAndAHalfMetresASecond(t *testing.T) {
	d, main := plain(design.Gravity, 100, 20, 400, 80, 10)
	main.FlowLPS = some(150)
	offtake(d, 100, 11.7).Name = "Farm"
	offtake(d, 200, 11.9)
	offtake(d, 300, 100)
	o := designed(t, d)
	equal(t, "valves", valves(o, route.OfftakeValve),
		"100 Farm, 11.70 L/s; 200 Off-take, 11.90 L/s; 300 Off-take, 100.00 L/s; ")
	for i, v := range design.Where(o.Valves, func(v *route.Valve) bool { return v.Kind == route.OfftakeValve }) {
		equal(t, "size", v.SizeMM, []float64{100, 150, 250}[i])
	}
}

func TestEachStageHasValvesAtItsEnds(t *testing.T) {
	d, main := plain(design.Gravity, 242, 2, 4000, 240, 0)
	main.MaxPressureM, main.PressureBreak, main.SourceHighM = some(200), design.ReducingValves, some(250)
	o := designed(t, d)
	equal(t, "reducing", valves(o, route.Reducing, route.LineValve, route.Control, route.NonReturn),
		"0 Start of the stage; 2000 Before the pressure-reducing valve; 2000 Set to 10.0 m; 2000 Start of the stage; "+
			"4000 Butterfly valve at the outlet, throttling 119.35 m; ")
	equal(t, "air", valves(o, route.AirRelease, route.AirAdmission),
		"670 Long grade; 1340 Long grade; 2670 Long grade; 3340 Long grade; ")
	equal(t, "rate", item(o, "Pressure-reducing valve, 250.0 mm").Rate, 18*250)
	main.PressureBreak, main.SourceHighM = design.BreakTanks, design.Opt{}
	calctest.Says(t, valves(designed(t, d), route.Control),
		"2000 Butterfly valve at the outlet, throttling 111.35 m; 4000")

	d, main = plain(design.Pumped, 2, 245, 4000, 0, 240)
	main.MaxPressureM, main.PressureBreak, main.StandbyPumps = some(200), design.ReducingValves, 2
	usePump(d, 160, 0.012)
	o = designed(t, d)
	equal(t, "pumped", valves(o, route.NonReturn, route.Control), "0 One after each pump; "+
		"2000 Butterfly valve at the outlet; 2000 One after each pump; 4000 Butterfly valve at the outlet; ")
	equal(t, "non-return valves", valve(o, route.NonReturn).Count, 3)
}

func TestEvenALevelSectionHasAWashoutAtItsStart(t *testing.T) {
	d, _ := plain(design.Gravity, 100, 60, 1000, 50, 50)
	equal(t, "washouts", valves(designed(t, d), route.Washout), "0 Lowest point between two line valves; ")
	survey(d, 0, 50, 100, 50, 1000, 55)
	equal(t, "before a climb", valves(designed(t, d), route.Washout), "0 Lowest point between two line valves; ")
	survey(d, 0, 50, 200, 40, 300, 40, 500, 50, 600, 50, 1000, 45)
	// A flat hollow and a flat top have theirs at the downstream end.
	calctest.Says(t, valves(designed(t, d), route.Washout, route.AirRelease),
		"300 Low point; 600 High point; ")
}

func TestAnOutletsValveSaysWhatItThrottlesAboveATenthOfAMetre(t *testing.T) {
	for surplus, want := range map[float64]string{0.095: "", 0.108: ", throttling 0.11 m"} {
		d, _ := plain(design.Gravity, 100, 100-400*slope250-surplus, 400, 50, 50)
		equal(t, "reason", valve(designed(t, d), route.Control).Reason, "Butterfly valve at the outlet"+want)
	}
}

func TestAirIsAdmittedUpToEachEndOfAStage(t *testing.T) {
	d, main := plain(design.Gravity, 100, 60, 1, 0, 0)
	main.AirValveSpacingM = 5000
	survey(d, 0, 105, 10, 104, 20, 50, 3980, 50, 3990, 90, 4000, 95)
	equal(t, "valves", valves(designed(t, d), route.AirAdmission),
		"10 Least pressure nearby; pressure can fall to -4.0 m; "+
			"3990 Least pressure nearby; pressure can fall to -7.3 m; ")
}

func TestALineValveAtTheBottomOfAValleyHasAWashoutOnEachSide(t *testing.T) {
	d, main := plain(design.Gravity, 100, 60, 2000, 80, 20, 50)
	main.LineValveSpacingM = 1000
	equal(t, "washouts", valves(designed(t, d), route.Washout),
		"1000 Lowest point between two line valves; 1000 Low point; ")
}

func TestAFlatHollowHasOneWashout(t *testing.T) {
	d, _ := plain(design.Gravity, 100, 60, 1, 0, 0)
	for _, wrinkle := range []float64{40, 40.3} {
		survey(d, 0, 50, 200, 40, 250, wrinkle, 300, 40, 1000, 55)
		equal(t, "washouts", valves(designed(t, d), route.Washout), "300 Low point; ")
	}
}

func TestAHollowAtALineValveIsDrainedFromBothSidesThoughAnotherIsDeeper(t *testing.T) {
	d, main := plain(design.Gravity, 100, 60, 2000, 80, 10, 50, 50, 30, 50, 52, 54, 56)
	main.LineValveSpacingM = 1000
	equal(t, "washouts", valves(designed(t, d), route.Washout),
		"250 Low point; 1000 Low point, before the valve; 1000 Low point; ")
}

// Most of the flow leaves at the break-pressure tank, so the pipe after it is far smaller.
func TestAWashoutAtAStagesEndIsSizedForThatStage(t *testing.T) {
	d, main := scheme(design.Gravity, "Ductile iron", 242, 100, 1)
	survey(d, 0, 230, 400, 150, 410, 60, 4000, 60)
	main.MaxPressureM, main.FlowLPS, main.Protection = some(115), some(300), design.SurgeIgnored
	offtake(d, designed(t, d).Stages[0].ToM, 299)
	o := designed(t, d)
	endM := o.Stages[0].ToM
	before := design.Find(o.Reaches, func(r *route.Reach) bool { return r.ToM == endM })
	after := design.Find(o.Reaches, func(r *route.Reach) bool { return r.FromM == endM })
	washout := valve(o, route.Washout)
	equal(t, "chainage", washout.ChainageM, endM)
	if after.NominalMM > 150 || washout.SizeMM < before.NominalMM/3 {
		t.Errorf("%g mm drains %g mm, before %g mm", washout.SizeMM, before.NominalMM, after.NominalMM)
	}
}
