package extension_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// town has a main from R, at 50 m, to A. Beyond A is Hill, whose 9.2 m are short of the criteria's 14 m.
const town = `[
{"table":"options","set":{"formula":"hazen-williams"}},
{"table":"nodes","id":"R","set":{"kind":"reservoir","elevation_m":50}},
{"table":"nodes","id":"A","set":{"elevation_m":10,"demand_lps":10}},
{"table":"nodes","id":"Hill","set":{"elevation_m":40,"demand_lps":1}},
{"table":"pipes","id":"Main","set":{"from":"R","to":"A","length_m":1000,"diameter_mm":200,"hazen_c":130,"sizing":"existing"}},
{"table":"pipes","id":"Up","set":{"from":"A","to":"Hill","length_m":100,"diameter_mm":100,"hazen_c":130,"sizing":"existing"}}]`

// daily makes the demands 0.5, 1.5, 1 and 1 times what is typed, for six hours each.
const daily = `[
{"table":"patterns","id":"Day","set":{"multipliers":[0.5,1.5,1,1]}},
{"table":"options","set":{"default_pattern":"Day","duration_h":24,"pattern_step_min":360}}]`

// estate draws from A, through 500 m of auto pipe.
func estate(lps float64) string {
	return fmt.Sprintf(`[{"table":"nodes","id":"N","set":{"elevation_m":10,"demand_lps":%g}},
{"table":"pipes","id":"New","set":{"from":"A","to":"N","length_m":500,"sizing":"auto"}}]`, lps)
}

func set(table, id, fields string) string {
	return fmt.Sprintf(`[{"table":%q,"id":%q,"set":{%s}}]`, table, id, fields)
}

// loss is by Hazen-Williams, with a C of 130.
func loss(lengthM, boreMM, lps float64) float64 {
	return 10.667 * lengthM * math.Pow(lps/1000/130, 1.852) / math.Pow(boreMM/1000, 4.871)
}

// atHill is the pressure there while the main carries some flow.
func atHill(mainLPS, hillLPS float64) float64 {
	return 10 - loss(1000, 200, mainLPS) - loss(100, 100, hillLPS)
}

// graver lists the errors and doubts, as "rule element case".
func graver(findings explain.Findings) (names []string) {
	for _, f := range findings {
		if f.Severity == explain.Error && f.Rule != "not-feasible" && f.Rule != "no-sizes-found" || f.Kind != "" {
			names = append(names, strings.TrimSpace(f.Rule+" "+f.Element+" "+f.Case))
		}
	}
	slices.Sort(names)
	return names
}

// wantFindings takes each list joined by commas.
func wantFindings(t *testing.T, r *calc.Results, own, inherited string) {
	t.Helper()
	if got := strings.Join(graver(r.Findings), ", "); got != own {
		t.Errorf("the design's own are %q, want %q: %v", got, own, r.Findings)
	}
	if got := strings.Join(graver(r.Inherited), ", "); got != inherited {
		t.Errorf("those there already are %q, want %q", got, inherited)
	}
	if own == "" && r.Summary.Tally() != (explain.Tally{}) {
		t.Errorf("the summary counts %+v: %v", r.Summary.Tally(), r.Findings)
	}
}

func wantWords(t *testing.T, findings explain.Findings, rule, element string, words ...string) {
	t.Helper()
	f := calctest.Finding(findings, rule, element)
	for _, w := range words {
		if f == nil || !strings.Contains(f.Message, w) {
			t.Errorf("%s at %s does not say %q: %+v", rule, element, w, f)
		}
	}
}

func placeOfHill(d *design.Design) int {
	return slices.IndexFunc(d.Nodes, func(n design.Node) bool { return n.ID == "Hill" })
}

func bore(d *design.Design, r *calc.Results, id string) float64 {
	p := design.Find(d.Pipes, func(p *design.Pipe) bool { return p.ID == id })
	return r.Network.Sizes.Pipes[p.Key].Bought()[0].BoreMM
}
