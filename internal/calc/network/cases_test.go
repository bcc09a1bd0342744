package network_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/units"
)

// The small networks of these tests are .inp files in L/s, with commas for line ends. MAIN stands for 1,000 m of
// 150 mm pipe with C = 120, and STUB for a pipe whose loss is too small to show.
var shorthand = strings.NewReplacer(",", "\n", "[", "\n[", "]", "]\n", "MAIN", "1000 150 120", "STUB", "1 1000 120")

func small(t *testing.T, text string) *network.Model {
	t.Helper()
	return build(t, shorthand.Replace("[OPTIONS] Units LPS "+text))
}

// hazen is the Hazen-Williams loss in m, for a length in m, a bore in mm and a flow in L/s.
func hazen(L, D, C, lps float64) float64 {
	return math.Copysign(10.6668*L*math.Pow(math.Abs(lps)/1000/C, 1.852)/math.Pow(D/1000, 4.871), lps)
}

func mainLoss(lps float64) float64 { return hazen(1000, 150, 120, lps) }

func mainFlow(loss float64) float64 { return math.Pow(loss/mainLoss(1), 1/1.852) }

// velocity is in m/s, for a bore in mm and a flow in L/s.
func velocity(D, lps float64) float64 { return lps / 1000 / (math.Pi * D * D / 4e6) }

// fitting is K V² / 2g, with EPANET's g of 32.2 ft/s², in the rounding that makes it 0.02517 K Q² / D⁴ in feet.
func fitting(K, D, lps float64) float64 {
	return 0.02517 / 0.3048 * K * lps * math.Abs(lps) / 1e6 / math.Pow(D/1000, 4)
}

// root finds by bisection where a rising function is zero.
func root(low, high float64, f func(float64) float64) float64 {
	for range 80 {
		if middle := (low + high) / 2; f(middle) < 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// figures are what a run should give, by names such as "head A" or, for 3,600 s into the run, "flow P 3600".
// The values are numbers, with NaN for none, or statuses.
type figures map[string]any

// handCase is a network whose answer is worked out in the test.
type handCase struct {
	name, inp string
	want      figures
	// findings are all that the run should have, each the start of a text like "error cut-off nodes/B: No source…".
	findings []string
}

func runCases(t *testing.T, cases []handCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			m := small(t, c.inp)
			got, run := states(m)
			checkFigures(t, m, got, c.want)
			checkFindings(t, run.Findings, c.findings...)
		})
	}
}

func nodeNamed(m *network.Model, id string) int {
	return slices.IndexFunc(m.Nodes, func(n network.Node) bool { return n.ID == id })
}

func linkNamed(m *network.Model, id string) int {
	return slices.IndexFunc(m.Links, func(l network.Link) bool { return l.ID == id })
}

// checkFigures allows 0.002 m or L/s, which is twice the solver's looser tolerance of head.
func checkFigures(t *testing.T, m *network.Model, got map[int]*network.State, want figures) {
	t.Helper()
	for name, value := range want {
		var what, id string
		var time int
		_, _ = fmt.Sscan(name, &what, &id, &time) // the time is optional
		s := got[time]
		if s == nil || !s.Converged {
			t.Fatalf("%s: there is no result at %d s", name, time)
		}
		if what == "status" {
			if status := s.StatusAt(linkNamed(m, id)); status != value {
				t.Errorf("%s is %v, want %v", name, status, value)
			}
			continue
		}
		series, at := map[string]network.Series{"head": s.HeadM, "pressure": s.PressureM, "demand": s.DemandLPS}[what],
			nodeNamed(m, id)
		if series == nil {
			series = map[string]network.Series{"flow": s.FlowLPS, "velocity": s.VelocityMS, "loss": s.HeadlossM}[what]
			at = linkNamed(m, id)
		}
		number, isFloat := value.(float64)
		if !isFloat {
			number = float64(value.(int))
		}
		if math.IsNaN(series[at]) != math.IsNaN(number) || math.Abs(series[at]-number) > 0.002 {
			t.Errorf("%s is %v, want %v", name, series[at], number)
		}
	}
}

func checkFindings(t *testing.T, findings explain.Findings, want ...string) {
	t.Helper()
	var got []string
	for _, f := range findings {
		got = append(got, fmt.Sprintf("%s %s %s/%s: %s", f.Severity, f.Rule, f.Table, f.Element, units.SI.Word(f.Message)))
		if (f.Key == 0) != (f.Element == "") {
			t.Errorf("%s names %q and has the key %d", f.Rule, f.Element, f.Key)
		}
	}
	if !slices.EqualFunc(got, want, strings.HasPrefix) {
		t.Errorf("the findings are\n%q, want\n%q", got, want)
	}
}

// balanced balances a solver, and checks its figures.
func balanced(t *testing.T, m *network.Model, s *network.Solver, want figures) {
	t.Helper()
	checkFigures(t, m, map[int]*network.State{0: s.State(s.Balance())}, want)
}
