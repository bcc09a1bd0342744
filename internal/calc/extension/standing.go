package extension

import (
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// Standing is how an existing junction stands against its least pressure in one case. The API gives these values.
type Standing string

// The standings.
const (
	Meets Standing = "meets"
	// Inherits is short in the existing system, and no worse now than the margin allows.
	Inherits   Standing = "short-already"
	Worsened   Standing = "made-worse"
	NewlyShort Standing = "made-short"
	LosesWater Standing = "loses-pressure"
	NoPressure Standing = "no-pressure"
)

// Shortfalls are a design's findings of low pressure, by junction and case.
type Shortfalls map[fault]shortfall

type shortfall struct {
	limitM    float64
	inherited bool
}

// Standings reads the standings from the findings, so that the two cannot disagree.
func Standings(own, inherited explain.Findings) Shortfalls {
	all := Shortfalls{}
	for list, findings := range []explain.Findings{own, inherited} {
		for i := range findings {
			if f := &findings[i]; f.Rule == lowPressure {
				all[faultOf(f)] = shortfall{f.Limit.Value, list == 1}
			}
		}
	}
	return all
}

// ShortAlready has the junctions whose low pressure in normal service is among the inherited findings.
func ShortAlready(inherited explain.Findings) map[design.Key]bool {
	short := map[design.Key]bool{}
	for i := range inherited {
		if f := &inherited[i]; f.Rule == lowPressure && f.Table == "nodes" && distribution.InNormalService(f.Case) {
			short[f.Key] = true
		}
	}
	return short
}

// Of gives the standing of one junction in one case.
func (all Shortfalls) Of(d *design.Design, e *Effect) Standing {
	short, found := all[fault{lowPressure, situation(e.Case), d.Nodes[e.Node].Key}]
	switch {
	case e.Lost():
		return LosesWater
	case !e.AfterM.Set:
		return NoPressure
	case !found || e.AfterM.Value >= short.limitM:
		return Meets
	case short.inherited:
		return Inherits
	case e.BeforeM.Set && e.BeforeM.Value < short.limitM:
		return Worsened
	}
	return NewlyShort
}
