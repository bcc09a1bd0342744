package route_test

import (
	"context"
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/route"
	"github.com/gradeline-water/gradeline/internal/catalogue"
	"github.com/gradeline-water/gradeline/internal/drawing"
	"github.com/gradeline-water/gradeline/internal/figures"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

var standard = sync.OnceValue(func() design.Catalogue {
	d, _ := catalogue.Standard()
	return d.Catalogue
})

// scheme has one route of 50 L/s, with its pipe at evenly spaced levels.
func scheme(kind design.RouteKind, material string, source, delivery, length float64, levels ...float64) (*design.Design, *design.Route) {
	d := &design.Design{Catalogue: standard()}
	tables.Settings.Append(d, 1)
	tables.Criteria.Append(d, 2)
	r, _ := tables.Routes.Append(d, 3).(*design.Route)
	r.ID, r.Kind, r.Material, r.CoverM, r.Lining = "R", kind, material, 0, "Earth"
	r.SourceLowM, r.DeliveryLevelM, r.FlowLPS = design.Some(source), design.Some(delivery), design.Some(50)
	for i, z := range levels {
		d.Stations = append(d.Stations, design.Station{Route: 3, ChainageM: length * float64(i) / float64(len(levels)-1), GroundM: z})
	}
	return d, r
}

func run(d *design.Design) (*calc.Results, *route.Result) {
	results, _ := calc.Run(context.Background(), d, calc.Options{}) // only a context that ends makes it fail
	results = calc.NewWording(d, units.SI).Results(results)
	return results, &results.Routes[0]
}

func sound(t *testing.T, d *design.Design) *route.Result {
	t.Helper()
	results, r := run(d)
	if results.Summary.Errors > 0 {
		t.Fatal(results.Findings[0].Message)
	}
	return r
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %.4f, want %.4f", what, got, want)
	}
}

func hazen(L, boreMM, lps float64) float64 {
	return 10.6668 * L * math.Pow(lps/1000/130, 1.852) / math.Pow(boreMM/1000, 4.871)
}

var bores, prices = []float64{150, 200, 250, 300, 350}, []float64{42, 58, 78, 101, 130}

func usePriceList(d *design.Design) {
	d.Catalogue.PipeSizes, d.Routes[0].Roughness, d.Routes[0].Protection, d.Criteria.RouteMaxVelocityMS = nil, design.Some(130), design.SurgeIgnored, 3
	for i, bore := range bores {
		d.Catalogue.PipeSizes = append(d.Catalogue.PipeSizes, design.PipeSize{
			ID: units.Fixed(bore, 0), Material: d.Catalogue.Material("Steel").Key, NominalMM: bore, OutsideMM: bore + 10, WallMM: 5, RatingM: design.Some(400), PricePerM: prices[i],
		})
	}
}

func TestEconomicDiameter(t *testing.T) {
	d, main := scheme(design.Pumped, "Steel", 0, 45, 4000, -2, 40)
	usePriceList(d)
	main.StandbyPumps, d.Criteria.MainsPeriodYears, d.Criteria.PumpPeriodYears = 0, 25, 25
	d.Catalogue.Office.PipeUpkeepPercent, d.Catalogue.Office.PumpUpkeepPercent = 0, 0
	r := sound(t, d)
	for i, want := range [][2]float64{{253.36, 1602650}, {96.32, 777375}, {62.31, 664801}, {52.12, 699126}, {48.36, 793836}} {
		near(t, "head", r.Candidates[i].HeadM, want[0], 0.01)
		near(t, "present cost", r.Candidates[i].PresentCost, want[1], 1e-5*want[1])
	}
	near(t, "bore", r.Reaches[0].BoreMM, 250, 0)
	main.NominalMM = design.Some(300)
	if r = sound(t, d); r.Reaches[0].BoreMM != 300 || !r.Candidates[2].Least || !r.Candidates[3].Chosen {
		t.Errorf("the designer's size was not taken: %+v", r.Candidates)
	}
}

func TestDutyPointOfATypedCurve(t *testing.T) {
	for duty, want := range map[float64][2]float64{1: {51.84, 49.25}, 2: {68.15, 55.36}} {
		d, main := scheme(design.Pumped, "Steel", 0, 40, 2000, -2, 30)
		usePriceList(d)
		d.Catalogue.PumpModels, d.Catalogue.PumpPoints = []design.PumpModel{{Row: design.Row{Key: 9}, ID: "P", Stages: 1, SpeedRPM: 1450}}, nil
		for _, q := range []float64{0, 45, 90} {
			d.Catalogue.PumpPoints = append(d.Catalogue.PumpPoints, design.PumpPoint{Pump: 9, FlowLPS: q, HeadM: 60 - 0.004*q*q, EfficiencyPercent: 70 - math.Abs(q-45)})
		}
		main.Size, main.PumpModel, main.PumpAdjustment, main.DutyPumps = "250", "P", design.Unadjusted, design.Some(duty)
		s := sound(t, d).Stations()[0]
		near(t, "flow", s.FlowLPS(), want[0], 0.01)
		near(t, "head", s.Point.HeadM, want[1], 0.01)
	}
}

func TestARidgeGovernsTheHead(t *testing.T) {
	d, main := scheme(design.Pumped, "Steel", 0, 45, 4000, -2, 70, 40)
	usePriceList(d)
	main.Size = "250"
	near(t, "lift", sound(t, d).Stages[0].LiftM, 75+hazen(2000, 250, 50), 1e-6)
}

// Two lengths, with a ridge and an off-take between them, as a linear programme solved by Gonum.
func TestGravitySizesAreTheLeastCost(t *testing.T) {
	d, _ := scheme(design.Gravity, "Steel", 100, 50, 6000, 60, 85, 30)
	usePriceList(d)
	d.Offtakes = []design.Offtake{{Route: 3, ChainageM: 3000, FlowLPS: 15}}
	A := mat.NewDense(4, 12, nil)
	for i, bore := range bores {
		A.Set(0, i, 1)
		A.Set(1, 5+i, 1)
		A.Set(2, i, hazen(1, bore, 50))
		A.Set(3, i, hazen(1, bore, 50))
		A.Set(3, 5+i, hazen(1, bore, 35))
	}
	A.Set(2, 10, 1)
	A.Set(3, 11, 1)
	want, _, err := lp.Simplex(slices.Concat(prices, prices, []float64{0, 0}), A, []float64{3000, 3000, 10, 50}, 1e-10, nil)
	if err != nil {
		t.Fatal(err)
	}
	got := 0.0
	for _, reach := range sound(t, d).Reaches {
		got += reach.Cost()
	}
	near(t, "cost", got, want*1.001, want*0.001)
}

func TestTanksValvesAndBoostersKeepTheLimit(t *testing.T) {
	for inlet, kind := range map[route.Inlet]design.RouteKind{route.BreakTank: design.Gravity, route.ReducingValve: design.Gravity, route.Booster: design.Pumped} {
		d, main := scheme(kind, "PE100", 250, 3, 5000, 248, 0)
		if kind == design.Pumped {
			d, main = scheme(kind, "PE100", 2, 222, 5000, 0, 220)
		} else if inlet == route.ReducingValve {
			main.PressureBreak = design.ReducingValves
		}
		main.MaxPressureM = design.Some(100)
		r := sound(t, d)
		if len(r.Stages) != 3 || r.Stages[2].Inlet != inlet {
			t.Errorf("%s: got %d stages, want 3", inlet, len(r.Stages))
		}
	}
}

func TestTwinMainsWithOneSectionOut(t *testing.T) {
	d, main := scheme(design.Gravity, "Steel", 100, 90, 8000, 50, 50)
	usePriceList(d)
	main.Twin, main.Size = true, "250"
	r := sound(t, d)
	out := r.OneOutLPS.Value
	near(t, "loss at capacity", hazen(8000, 250, r.CapacityLPS.Value/2), 10, 1e-6)
	near(t, "loss with one out", hazen(6000, 250, out/2)+hazen(2000, 250, out), 10, 1e-6)
	near(t, "pipe billed", r.Items[0].Quantity, 16000, 0)
	near(t, "cross-connections", float64(len(design.Where(r.Valves, func(v *route.Valve) bool { return v.Kind == route.CrossConnection && v.Count == 5 }))), 3, 0)
}

func TestValvesStandAtHighAndLowPoints(t *testing.T) {
	d, main := scheme(design.Gravity, "Ductile iron", 100, 80, 4000, 90, 40, 70, 30, 60)
	main.NominalMM = design.Some(400)
	valves := sound(t, d).Valves
	for at, kind := range map[float64]route.ValveKind{1000: route.Washout, 2000: route.AirRelease, 3000: route.Washout, 0: route.LineValve} {
		if v := design.Find(valves, func(v *route.Valve) bool { return v.ChainageM == at && v.Kind == kind }); v == nil || kind == route.LineValve && v.BypassMM == 0 {
			t.Errorf("at %v: got %+v, want %s", at, v, kind)
		}
	}
	before := 0.0
	for _, v := range design.Where(valves, func(v *route.Valve) bool { return v.Kind == route.AirRelease }) {
		if x := v.ChainageM; x-before > 810 || math.Abs(x-1000) < 200 || math.Abs(x-3000) < 200 {
			t.Errorf("an air valve at %v is in a hollow, or too far from that at %v", x, before)
		}
		before = v.ChainageM
	}
	near(t, "last air valve", before, 3600, 400)
}

func TestTheProtectionFoundIsNearlyTheLeast(t *testing.T) {
	for _, protection := range []design.Protection{design.AirVessel, design.SurgeTank} {
		d, main := scheme(design.Pumped, "Ductile iron", 0, 45, 3000, -2, 25, 42)
		main.Protection = protection
		found := sound(t, d).Stages[0].Surge
		if main.VesselM3 = design.Some(0.7 * found.VolumeM3); !found.Events[0].Verdict.Vapour || found.Device != protection {
			t.Errorf("%s: got %+v", protection, found.Events[0].Verdict)
		}
		if results, _ := run(d); protection == design.AirVessel && results.Summary.Errors == 0 {
			t.Errorf("a vessel of %v m³ passes too", main.VesselM3.Value)
		}
	}
}

func TestImpossibleRoutesNameThePlaceAndTheShortfall(t *testing.T) {
	check := func(d *design.Design, phrases ...string) {
		t.Helper()
		results, _ := run(d)
		text, _ := json.Marshal(results.Findings)
		for _, phrase := range phrases {
			if !strings.Contains(string(text), phrase) {
				t.Errorf("%q is not in %s", phrase, text)
			}
		}
	}
	d, _ := scheme(design.Gravity, "PE100", 100, 50, 4000, 95, 107, 45)
	check(d, "chainage 2,000.0 m", "12.00 m short")
	d, main := scheme(design.Gravity, "PE100", 400, 380, 4000, 395, 100, 370)
	main.Protection = design.SurgeIgnored
	check(d, "300.0 m at chainage 2,000.0 m", "96.2 m more")
	d, main = scheme(design.FreeFlow, "", 100, 99, 1000, 100, 99)
	main.Shape, main.WidthM = design.Circle, design.Some(0.2)
	check(d, "overflows from chainage 0.0 m", "short of the flow", "treated water")
	d, main = scheme(design.Pumped, "Ductile iron", 0, 45, 3000, -2, 25, 42)
	main.Protection, main.PumpLevelM = design.Unprotected, design.Some(9)
	check(d, "vapour pressure", "not reliable", "Ask makers for 50.00 L/s")
}

func TestATypedPumpSetsTheWorkingPressure(t *testing.T) {
	d, main := scheme(design.Pumped, "Steel", 0, 20, 2000, -2, 15)
	usePriceList(d)
	main.Size, main.PumpModel, main.PumpAdjustment, main.DutyPumps = "150", "Generic 250-200", design.Unadjusted, design.Some(1)
	_, r := run(d)
	near(t, "working pressure", r.Reaches[0].WorkingM, 22+hazen(2000, 150, r.Stations()[0].FlowLPS()), 0.05)
}

func TestTheLargestSizeKeepsItsStrongClasses(t *testing.T) {
	d, main := scheme(design.Gravity, "PVC-U", 100, 40, 3000, 96, 36)
	main.FlowLPS = design.Some(180)
	if r := sound(t, d); len(r.Stages) != 1 {
		t.Errorf("%d tanks hold 64 m, for which there is a class", len(r.Stages)-1)
	}
}

func TestDoubtfulInputsAreReported(t *testing.T) {
	for rule, change := range map[string]func(*design.Design, *design.Route){
		"delivery-level": func(_ *design.Design, r *design.Route) { r.DeliversTo = 5 },
		"source-level":   func(_ *design.Design, r *design.Route) { r.DrawsFrom = 5 },
		"formula-range":  func(_ *design.Design, r *design.Route) { r.Formula = design.Manning },
		"wall-too-thin": func(d *design.Design, r *design.Route) {
			r.Material, r.FlowLPS, d.Stations[1].GroundM = "Galvanised steel", design.Some(25), -2000
		},
	} {
		d, main := scheme(design.Gravity, "PE100", 100, 50, 2000, 95, 60, 45)
		d.Reservoirs = []design.ServiceReservoir{{Row: design.Row{Key: 5}, ID: "S", FloorLevelM: 70, TopLevelM: 74}}
		change(d, main)
		if results, _ := run(d); !slices.ContainsFunc(results.Findings, func(f explain.Finding) bool { return f.Rule == rule }) {
			t.Errorf("no finding %s in %v", rule, results.Findings)
		}
	}
}

func TestFlowsPassUpstream(t *testing.T) {
	d, main := scheme(design.FreeFlow, "", 100, 99, 1000, 100, 99)
	main.FlowLPS, main.DeliversTo, main.Hours = design.Opt{}, 4, 24
	next := *main
	next.Key, next.Kind, next.Material, next.DeliversTo, next.Hours = 4, design.Pumped, "PE100", 5, 12
	d.Routes, d.Offtakes = append(d.Routes, next), []design.Offtake{{Route: 3, ChainageM: 500, FlowLPS: 7}}
	d.Reservoirs = []design.ServiceReservoir{{Row: design.Row{Key: 5}, Node: 6, FloorLevelM: 130, TopLevelM: 134}}
	tables.Options.Append(d, 9)
	d.Nodes = []design.Node{{Row: design.Row{Key: 6}, ID: "S", Kind: design.Reservoir}, {Row: design.Row{Key: 7}, ID: "J", Kind: design.Junction, ElevationM: 100, DemandLPS: 10}}
	pipe, _ := tables.Pipes.Append(d, 8).(*design.Pipe)
	pipe.From, pipe.To, pipe.LengthM, pipe.Sizing, pipe.DiameterMM, pipe.HazenC = 6, 7, 1000, design.Existing, design.Some(150), design.Some(130)
	d.Settings.NetworkMaterials = []string{"PE100"}
	results, r := run(d)
	near(t, "pumped for half the day", results.Routes[1].FlowLPS.Value, 20, 1e-9)
	near(t, "canal with its off-take", r.FlowLPS.Value, 27, 1e-9)
	near(t, "balancing", results.Reservoirs[0].BalancingM3.Value, 432, 1e-3)
	near(t, "floor", results.Reservoirs[0].FloorNeededM.Value, 114+hazen(1000, 150, 10), 0.01)
}

func hills(random *rand.Rand, stations int, fall, relief float64) (levels []float64) {
	a, b := 2+9*random.Float64(), 20+30*random.Float64()
	for i := range stations {
		x := float64(i) / float64(stations-1)
		levels = append(levels, 500-fall*x-relief*math.Sin(math.Pi*x)*(1+math.Sin(a*x)+0.3*math.Sin(b*x))+0.2*random.Float64())
	}
	return levels
}

func pick[T any](random *rand.Rand, values ...T) T { return values[random.IntN(len(values))] }

// Whatever is typed, the result can be stored and drawn, and one that passes keeps its limits at every station.
func TestRandomRoutes(t *testing.T) {
	random, passed := rand.New(rand.NewPCG(4, 4)), 0
	for n := range 22 {
		kind, fall := pick(random, design.Pumped, design.Pumped, design.Gravity, design.Gravity, design.FreeFlow), pick(random, 0.0, 30, 30, 120, 120, 400, 9000)
		if kind == design.Pumped {
			fall = -fall
		}
		levels := hills(random, pick(random, 2, 23, 23, 600), fall, pick(random, 0.0, 8, 40))
		d, main := scheme(kind, pick(random, "PE100", "Ductile iron", "PVC-U", "Galvanised steel"), 504, 503-fall, pick(random, 1.0, 800, 6000, 6000, 30000, 1e7), levels...)
		main.FlowLPS, main.Twin = design.Some(pick(random, 0.001, 3, 20, 20, 150, 1e7)), random.IntN(4) == 0
		main.Protection, main.Formula = pick(random, design.VesselIfNeeded, design.VesselIfNeeded, design.SurgeTank, design.AirVessel), pick(random, design.HazenWilliams, design.Colebrook)
		results, r := run(d)
		if _, err := json.Marshal(results); err != nil {
			t.Fatalf("route %d: %v", n, err)
		}
		checkLabels(t, figures.LongSection(figures.Legs(d, results.Routes, 0), pick(random, units.SI, units.USCustomary)))
		checkLabels(t, figures.NarrowLongSection(figures.Legs(d, results.Routes, 0), units.USCustomary))
		if results.Summary.Errors > 0 || kind == design.FreeFlow {
			continue
		}
		passed++
		for _, s := range d.Stations {
			reach := design.Find(r.Reaches, func(r *route.Reach) bool { return s.ChainageM <= r.ToM-0.01 && s.ChainageM >= r.FromM+0.01 })
			if x := s.ChainageM; reach != nil && (r.Above(r.Grade, x).Value < -0.01 || r.Above(r.SurgeLow, x).Value < -3.05 || r.Above(r.SurgeHigh, x).Value > reach.RatingM.Or(1e9)+0.05) {
				t.Fatalf("route %d passes, but breaks a limit at %v", n, x)
			}
		}
	}
	if passed < 5 {
		t.Errorf("only %d routes passed", passed)
	}
}

func checkLabels(t *testing.T, d *drawing.Drawing) {
	t.Helper()
	var texts []drawing.Text
	for _, shape := range d.Shapes {
		if text, ok := shape.(drawing.Text); ok {
			if i := slices.IndexFunc(texts, func(o drawing.Text) bool { return o.Bounds().Overlaps(text.Bounds()) }); i >= 0 {
				t.Errorf("%q overlaps %q", text.Text, texts[i].Text)
			}
			texts = append(texts, text)
		}
	}
	if strings.Contains(d.SVG(), "NaN") {
		t.Error("the drawing has a NaN")
	}
}

// BenchmarkRoute designs 50 km of 2,000 stations, surge included.
func BenchmarkRoute(b *testing.B) {
	for _, c := range []struct {
		kind     design.RouteKind
		material string
		fall     float64
	}{{design.Pumped, "Ductile iron", -120}, {design.Pumped, "PE100", -250}, {design.Gravity, "PE100", 400}} {
		b.Run(string(c.kind)+" "+c.material, func(b *testing.B) {
			d, main := scheme(c.kind, c.material, 504, 503-c.fall, 50_000, hills(rand.New(rand.NewPCG(1, 1)), 2000, c.fall, 25)...)
			main.FlowLPS, main.Formula = design.Some(150), design.Colebrook
			var results *calc.Results
			for b.Loop() {
				results, _ = run(d)
			}
			stored, _ := json.Marshal(results)
			b.ReportMetric(float64(len(stored))/1000, "kB")
			b.ReportMetric(float64(len(results.Routes[0].Stages)), "stages")
			b.ReportMetric(float64(results.Summary.Errors), "errors")
		})
	}
}
