package pump

import (
	"math"

	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Enquiry words the duty to send to makers, with any draw that asks for more flow or more head.
func (s *Selection) Enquiry() string {
	duty := func(flowLPS, headM float64) string {
		return units.Quote(units.Flow, flowLPS) + " at " + units.Quote(units.Head, headM)
	}
	duties := []string{duty(s.FlowLPS, s.HeadM)}
	for _, d := range s.Draws {
		if d.FlowLPS > s.FlowLPS || d.HeadM > s.HeadM {
			duties = append(duties, duty(d.FlowLPS, max(d.HeadM, 0)))
		}
	}
	npsh := "an NPSH available of " + units.Quote(units.Head, s.NPSHAvailableM)
	if len(duties) > 1 {
		npsh += " at the first"
	}
	return explain.List(duties) + ", with " + npsh
}

// Report adds the selection's findings. place names the station in a sentence, and caseID tells several apart.
func (s *Selection) Report(about explain.Subject, place, caseID string, findings *explain.Findings) {
	add := func(severity explain.Severity, rule, format string, args ...any) *explain.Finding {
		return findings.Add(severity, rule, about, format, args...).In(caseID)
	}
	station := s.Chosen
	if station == nil {
		add(explain.Error, "no-pump",
			"No pump on offer suits %s. Ask makers for %s, and add their curves to the catalogue.", place, s.Enquiry())
		return
	}
	for _, f := range station.Faults {
		add(explain.Error, f.Rule,
			"Pump %s at %s %s. Choose another pump, or change the pipes or levels that it works against.",
			station.Model, place, f.Reason)
	}
	if !station.Point.NPSHM.Set {
		add(explain.Warning, "pump-npsh-unknown",
			"Pump %s at %s has no NPSH curve, so its suction is unchecked: %s is available. Add the maker's figures.",
			station.Model, place, units.Quote(units.Head, s.NPSHAvailableM),
		).Kind = explain.Unchecked
	}
	feedsConsumers := len(s.Draws) > 0
	usual := station.Operations[0]
	if feedsConsumers && usual.OfBestPercent < 100*LeastOfBest {
		add(explain.Warning, "pump-part-load",
			"Pump %s at %s is sized for a greater draw, and runs at only %.0f %% of its best-efficiency flow "+
				"in the case \"%s\". Give it speed control, or a small pump beside it.",
			station.Model, place, math.Floor(usual.OfBestPercent), usual.Label,
		).Against(usual.OfBestPercent, 100*LeastOfBest)
	}
	if !feedsConsumers && station.Duty > 1 && !station.canRunAlone() {
		add(explain.Warning, "pump-alone", "One pump left to run alone at %s goes beyond its operating region "+
			"or its NPSH. Interlock the pumps, or throttle the one.", place)
	}
}

// canRunAlone is true if one of several duty pumps keeps its limits when the others stop. That operation is the last,
// and is missing if the pump runs off the end of its curve.
func (s *Station) canRunAlone() bool {
	last := &s.Operations[len(s.Operations)-1]
	offCurve := last.Running > 1
	beyondRegion := last.OfBestPercent > 100*MostOfBest
	return !offCurve && !beyondRegion && !last.lacksNPSH()
}
