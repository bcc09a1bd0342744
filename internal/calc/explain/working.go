// Package explain holds what a calculation says about itself: its working and its findings.
package explain

import (
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Step is one line of working. Worked gives its arithmetic as pages and reports print it.
type Step struct {
	Label       string         `json:"label"`
	Formula     string         `json:"formula,omitempty"`
	Substituted string         `json:"substituted,omitempty"`
	Value       design.Opt     `json:"value"`
	Quantity    units.Quantity `json:"quantity,omitempty"`
	Source      string         `json:"source,omitempty"`
}

// Working is the steps that lead to a result, in order.
type Working []Step

// Add records a step and returns its value, so that the figure used is the figure shown.
// Build substituted with Fill. Formulas are in SI whatever the project shows.
func (w *Working) Add(label, formula, substituted string, value float64, q units.Quantity) float64 {
	*w = append(*w, Step{Label: label, Formula: formula, Substituted: substituted, Value: design.Some(value), Quantity: q})
	return value
}

// Cite gives the last step its source.
func (w Working) Cite(source string) { w[len(w)-1].Source = source }

// Fill puts numbers in place of each "#" in a pattern, with enough figures to check by calculator.
func Fill(pattern string, values ...float64) string {
	for _, v := range values {
		text := units.Significant(v, 6)
		if v < 0 {
			text = "(" + text + ")"
		}
		pattern = strings.Replace(pattern, "#", text, 1)
	}
	return pattern
}
