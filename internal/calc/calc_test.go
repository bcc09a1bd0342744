package calc_test

import (
	"slices"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// P's roughness is assumed, which is an early warning. No pipe holds the 900 m in Q, and T empties in the run.
func TestTheFindingsOfEveryStepAreListedWorstFirst(t *testing.T) {
	t.Parallel()
	findings := calctest.Run(t, calctest.Design(t, `[{"table":"options","set":{"duration_h":2}},
		{"table":"nodes","id":"T","set":{"kind":"tank","elevation_m":30,"initial_level_m":1,"max_level_m":2,
			"tank_diameter_m":2}},
		{"table":"nodes","id":"A","set":{"demand_lps":5}},
		{"table":"pipes","id":"P","set":{"from":"T","to":"A","length_m":9,"sizing":"existing","diameter_mm":100}},
		{"table":"nodes","id":"R","set":{"kind":"reservoir","elevation_m":900}},
		{"table":"nodes","id":"B","set":{"demand_lps":5}},
		{"table":"pipes","id":"Q","set":{"from":"R","to":"B","length_m":9}}]`)).Findings
	for rule, element := range map[string]string{"roughness-assumed": "", "class-too-weak": "Q", "tank-empty": "T"} {
		f := calctest.Finding(findings, rule, element)
		if f == nil || (f.Case == distribution.TimelineCase) != (rule == "tank-empty") {
			t.Errorf("%s is %+v", rule, f)
		}
	}
	if findings[0].Kind != explain.Doubt || findings[0].Element != "R" {
		t.Errorf("the level of R is doubtful and causes an error, but the first finding is %+v", findings[0])
	}
	findings = findings[1:]
	if !slices.IsSortedFunc(findings, func(a, b explain.Finding) int { return a.Severity.Rank() - b.Severity.Rank() }) {
		t.Errorf("the order is %+v", findings)
	}
}
