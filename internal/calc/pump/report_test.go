package pump_test

import (
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
)

// reports checks a selection's only finding or, with no rule, that it has none.
func reports(
	t *testing.T, d *design.Design, n pump.Need, severity explain.Severity, rule string, phrases ...string,
) *explain.Finding {
	t.Helper()
	var findings explain.Findings
	about, s := explain.Subject{Table: "pumps", Key: 7, Element: "P"}, pump.Select(d, n)
	s.Report(about, "the works", "Booster 1", &findings)
	if rule == "" && len(findings) == 0 {
		return nil
	}
	if len(findings) != 1 {
		t.Fatalf("want %q, got %+v", rule, findings)
	}
	f := &findings[0]
	if f.Rule != rule || f.Severity != severity || f.Subject != about || f.Case != "Booster 1" {
		t.Errorf("want %q, got %+v", rule, f)
	}
	calctest.Says(t, f.Message, phrases...)
	return f
}

func TestWhereNothingFitsTheFindingGivesTheDutyForMakers(t *testing.T) {
	reports(t, office(), need(50, 900, 0), explain.Error, "no-pump",
		"suits the works", "for 50.00 L/s at 900.00 m, with an NPSH available of 10.42 m, and add")
	n := feeding(pump.Draw{FlowLPS: 900, HeadM: -4}, pump.Draw{FlowLPS: 80, HeadM: 40},
		pump.Draw{FlowLPS: 9, HeadM: 41})
	n.Model = ""
	reports(t, office(), n, explain.Error, "no-pump",
		"for 80.00 L/s at 40.00 m, 900.00 L/s at 0.00 m and 9.00 L/s at 41.00 m, ",
		"with an NPSH available of 11.42 m at the first")
	n.Draws = n.Draws[:2]
	reports(t, office(), n, explain.Error, "no-pump", "at the first")
}

func TestAFaultOfTheChosenPumpIsAnError(t *testing.T) {
	reports(t, office(), at(50), "", "")
	reports(t, office(), at(30.1), explain.Error, "pump-region", "Pump A at the works runs at 60 %")
	reports(t, office(), at(64.9), explain.Error, "pump-region", "runs at 130 %")
}

func TestAPumpWithNoNPSHCurveIsWarnedOf(t *testing.T) {
	d, n := office(), at(50)
	for i := range d.Catalogue.PumpPoints {
		d.Catalogue.PumpPoints[i].NPSHM = design.Opt{}
	}
	n.Conditions[0].SubmergenceM = -8
	reports(t, d, n, explain.Warning, "pump-npsh-unknown", "Pump A at the works", "0.42 m is available")
	near(t, "steps, with none for the NPSH needed", float64(len(chosen(t, d, n).Working)), 9, 0)
}

func TestAPumpSizedForAFireIsWarnedOfAtPartLoad(t *testing.T) {
	reports(t, office(), feeding(), "", "")
	n := feeding(pump.Draw{FlowLPS: 130, HeadM: 20, Rare: true})
	n.Draws[0].FlowLPS = 70
	reports(t, office(), n, "", "")
	n.Draws[0].FlowLPS = 69.8
	f := reports(t, office(), n, explain.Warning, "pump-part-load", "Pump A at the works", "only 69 %", `"Peak hour"`)
	near(t, "value", f.Value.Value, 69.8, 1e-9)
	near(t, "limit", f.Limit.Value, 70, 1e-9)
}

// Two pumps run at 40 L/s each, on a system that lets one alone run out to some flow.
func TestAPumpLeftToRunAloneIsWarnedOf(t *testing.T) {
	runningOutTo := func(Q float64) pump.Need {
		k := (43.6 - (50 - 0.004*Q*Q)) / (6400 - Q*Q)
		n := need(79, 43.6-6400*k, k)
		n.Model, n.Duty, n.SuctionLossM = "A", 2, 0
		return n
	}
	reports(t, office(), runningOutTo(59.9), "", "")
	reports(t, office(), runningOutTo(60.1), explain.Warning, "pump-alone", "alone at the works")
	reports(t, office(), runningOutTo(76), explain.Warning, "pump-alone")
	n := runningOutTo(55)
	n.Conditions[0].SubmergenceM = 4 - airM // enough for 40 L/s, and not for 55
	reports(t, office(), n, explain.Warning, "pump-alone")
}
