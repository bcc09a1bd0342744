package doubts_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

var hugeFigure = regexp.MustCompile(`\d,\d{3},\d{3}|-\d+,\d{3}|e\+\d`)

func TestADoubtThatCausesFailuresIsNamedFirst(t *testing.T) {
	t.Parallel()
	for _, s := range []struct{ table, id, fields, check string }{
		{"pipes", "P2", `"diameter_mm":0.15`, "Check “Bore” of pipe P2 first."},
		{"pipes", "P2", `"hazen_c":0.13`, "Check “Hazen-Williams C” of pipe P2 first."},
		{"nodes", "J2", `"elevation_m":9999`, "Check “Elevation” of node J2 first."},
		{"nodes", "J2", `"elevation_m":-9999`, "Check “Elevation” of node J2 first."},
		{"nodes", "J2", `"elevation_m":0`, "Check “Elevation” of node J2 first."},
		{"stations", "Main/500", `"ground_m":-9999`, "Check “Ground level” of station Main/500 first."},
		{"zones", "Town", `"lpcd":100000`, "Check “Supply rate” of zone Town first."},
	} {
		for _, units := range []string{"si", "us"} {
			// The other doubt is further out of range, and causes nothing.
			d := edit(t, street(t, 4), set("settings", "", `"units":"`+units+`"`),
				set("pipes", "P4", `"manning_n":5000`), set(s.table, s.id, s.fields))
			r := calctest.Run(t, d)
			if first := r.Findings[0]; first.Kind != explain.Doubt || first.Element != s.id {
				t.Errorf("%s: the first finding is %+v", s.fields, first)
			}
			pointed := false
			for _, f := range r.Findings {
				pointed = pointed || f.Severity == explain.Error && strings.HasSuffix(f.Message, s.check)
				misleads := hugeFigure.MatchString(f.Message) || strings.Contains(f.Message, "Raise the source")
				if f.Kind == "" && misleads {
					t.Errorf("%s: %s", s.fields, f.Message)
				}
			}
			if !pointed {
				t.Errorf("%s: no error says %q in %+v", s.fields, s.check, r.Findings)
			}
			plain, err := calc.Run(t.Context(), d, calc.Options{})
			if err != nil || r.Summary.Errors != plain.Summary.Errors || r.Summary.Warnings != plain.Summary.Warnings+2 {
				t.Errorf("%s: got %+v, and without doubts %+v (%v)", s.fields, r.Summary, plain.Summary, err)
			}
		}
	}
}

func TestADoubtLeavesAloneTheErrorsThatItCannotHaveCaused(t *testing.T) {
	t.Parallel()
	d := edit(t, street(t, 2), set("nodes", "J2", `"elevation_m":135`), set("routes", "Main", `"cover_m":9`))
	findings := calctest.Run(t, d).Findings
	if findings[0].Rule != "low-pressure" || strings.Contains(findings[0].Message, "doubtful") {
		t.Errorf("the first finding is %+v", findings[0])
	}
	if firstWarning := findings[findings.Count(explain.Error)]; firstWarning.Column != "cover_m" {
		t.Errorf("the first warning is %+v", firstWarning)
	}
}
