package projects

import "github.com/gradeline-water/gradeline/internal/calc"

// Basis is the footing on which the figures of several revisions can be set side by side. They are an extension's own
// only where all name the same existing system, and otherwise those of the whole scheme.
type Basis struct {
	extension bool
	// The labels of the figures that depend on it.
	Pressure, Length, Energy, Cost string
}

// BasisOf passes over any summary that is nil.
func BasisOf(summaries ...*calc.Summary) Basis {
	b := Basis{Pressure: "Lowest pressure", Length: "Pipe length", Energy: "Energy a year", Cost: "Cost"}
	var last *calc.Summary
	shortAlready := false
	for _, s := range summaries {
		if s == nil {
			continue
		}
		if s.ExistingRevision == 0 || last != nil && s.ExistingRevision != last.ExistingRevision {
			return b
		}
		last, shortAlready = s, shortAlready || s.ShortAlready > 0
	}
	if last == nil {
		return b
	}
	b.extension = true
	b.Length, b.Energy, b.Cost = last.Words().Length, last.Words().Energy, extensionCost
	if shortAlready {
		b.Pressure = "Lowest pressure that counts"
	}
	return b
}

const extensionCost = "Cost of the extension"

// Of gives a summary's figures on this basis.
func (b Basis) Of(s *calc.Summary) *calc.Summary {
	if b.extension {
		return s
	}
	return s.Whole()
}
