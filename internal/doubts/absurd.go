package doubts

import (
	"cmp"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

const greatestPressureM = 1000

// credible has the figures that a finding may give of a real network, however badly it fails.
var credible = map[units.Quantity]tables.Range{
	units.Pressure: {Least: -100, Most: greatestPressureM},
	units.Head:     {Least: -100, Most: greatestPressureM},
	units.Velocity: {Least: -20, Most: 20},
	units.Gradient: {Least: -2000, Most: 2000},
}

// credibleLevel replaces the range of heads outside the network, where findings give levels too.
var credibleLevel = tables.Range{Least: -500, Most: 6000}

// isAbsurd reports whether a finding gives a figure that no real scheme could have. It reads the message, since
// a finding may give several figures and record none, and so that it serves every check without their help.
func isAbsurd(f *explain.Finding) bool {
	return slices.ContainsFunc(units.Quoted(f.Message), func(figure units.Figure) bool {
		usual, limited := credible[figure.Quantity]
		if (figure.Quantity == units.Pressure || figure.Quantity == units.Head) && !isInNetwork(f.Table) {
			usual = credibleLevel
		}
		return limited && !usual.Holds(figure.Value)
	})
}

// failures say what each rule found, without figures or advice.
var failures = map[string]string{
	"low-pressure":      "has far too little pressure",
	"negative-pressure": "has pressures far below zero",
	"high-pressure":     "has far too much pressure",
	"high-velocity":     "runs far too fast",
	"steep-gradient":    "loses far too much head",
	"class-too-weak":    "must hold far more than any pipe is rated for",
	"not-feasible":      "has far too little pressure, whatever the sizes of the pipes",
	"too-little-head":   "is far short of head",
	"no-pump":           "needs far more head than any pump gives",
}

// withoutFigures words a finding whose figures would mislead.
func withoutFigures(f *explain.Finding) string {
	subject := "the network"
	if t := tables.Project.Table(f.Table); t != nil && !t.Single && f.Element != "" {
		subject = t.Noun + " " + f.Element
	} else if !isInNetwork(f.Table) {
		subject = "the scheme"
	}
	unnamed := "fails the check of " + strings.ReplaceAll(f.Rule, "-", " ") + ", with figures that cannot be real"
	return capital(subject) + " " + cmp.Or(failures[f.Rule], unnamed) + "."
}
