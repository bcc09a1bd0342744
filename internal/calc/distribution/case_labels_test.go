package distribution_test

import (
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

func TestAnAddedCaseThatReadsLikeAnotherIsLabelledApart(t *testing.T) {
	t.Parallel()
	s := solve(t, "[RESERVOIRS]|R 60|[JUNCTIONS]|A 0 1|[PIPES]|P R A 9 300 130", zone(), inZone("A"), fireAt("A", 5),
		set("cases", "Peak hour"), set("cases", "PEAK-HOUR"), set("cases", "fire at a"), set("cases", "Over time"),
		set("cases", "Summer"), set("cases", "summer"), set("cases", "x 1.5"), set("cases", "x 15"))
	var labels, names []string
	for _, c := range s.Network.Cases[3:] {
		labels = append(labels, c.Label)
		names = append(names, c.ShortName())
	}
	same(t, "the labels", labels, []string{
		"Peak hour (added case)", "PEAK-HOUR (added case 2)", "fire at a (added case)", "Over time (added case)",
		"Summer", "summer (added case)", "x 1.5", "x 15",
	})
	same(t, "the short names", names, labels)
	same(t, "a standard case's short name", s.Network.Cases[0].ShortName(), "peak-hour")

	ofRoute := explain.Finding{Subject: explain.Subject{Table: "routes"}, Case: "Summer"}
	ofNode := explain.Finding{Subject: explain.Subject{Table: "nodes"}, Case: "Summer"}
	if s.Network.CaseOfFinding(&ofRoute) != nil || s.Network.CaseOfFinding(&ofNode) != s.Network.Case("Summer") {
		t.Error("only the node's finding is of the added case")
	}
}

func TestAPumpMeetsTheDrawOfAnAddedCaseNamedAsAStandardOne(t *testing.T) {
	t.Parallel()
	r := calctest.Run(t, calctest.Design(t, `[
		{"table":"nodes","id":"R","set":{"kind":"reservoir","elevation_m":3}},
		{"table":"nodes","id":"O"}, {"table":"nodes","id":"A","set":{"elevation_m":25,"demand_lps":12}},
		{"table":"pipes","id":"P","set":{"from":"O","to":"A","length_m":500,"diameter_mm":200}},
		{"table":"pumps","id":"U","set":{"from":"R","to":"O"}},
		{"table":"cases","id":"Demands as typed","set":{"demand_factor":1.5}}]`))
	draws := r.Network.Pumps[0].Selection.Draws
	calctest.Near(t, "the standard case's draw", draws[0].FlowLPS, 12, 1e-3)
	calctest.Near(t, "the added case's draw", draws[1].FlowLPS, 18, 1e-3)
	same(t, "the errors", errorsOf(r.Findings), []string(nil))
}

func errorsOf(findings explain.Findings) (errors []string) {
	for _, f := range findings {
		if f.Severity == explain.Error {
			errors = append(errors, f.Rule+": "+f.Message)
		}
	}
	return errors
}
