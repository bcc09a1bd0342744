// Package doubts holds a design's inputs against common sense: each column's usual range, and what other
// columns and rows say. It needs no hydraulics, and refuses nothing.
package doubts

import (
	"context"
	"math"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Doubt is one input that is probably wrong.
type Doubt struct {
	Rule   string
	Table  *tables.Table
	Row    tables.Record
	Column *tables.Column
	// Value is the input, or the figure that it leads to, and Limit is the nearest usual one.
	Value, Limit float64
	// Likely is what the input should be, where a slip of unit explains it.
	Likely design.Opt
	// says completes a sentence about the row, and gives the likely slip. Most of a long list is never worded.
	says func() string
}

func (doubt *Doubt) key() design.Key { return doubt.Row.Base().Key }

// excess ranks doubts by how many times too large or too small they are.
func (doubt *Doubt) excess() float64 {
	const floor = 0.01 // keeps a value or a limit of zero from outranking everything
	smaller := min(math.Abs(doubt.Value), math.Abs(doubt.Limit))
	return math.Abs(doubt.Value-doubt.Limit) / max(smaller, floor*math.Abs(doubt.Value-doubt.Limit), 1e-6)
}

type cell struct {
	key    design.Key
	column *tables.Column
}

type checker struct {
	design *design.Design
	// units bear only on Doubt.Likely. A doubt is worded when it is read.
	units   units.System
	doubts  []Doubt
	doubted map[cell]bool
	// nodeAt and edgesAt are made when they are first needed.
	nodeAt  map[design.Key]int
	edgesAt [][]edge
}

// Of lists the doubts about a valid design, at most one for each field.
func Of(d *design.Design) []Doubt {
	c := &checker{design: d, units: d.Settings.Units, doubted: map[cell]bool{}}
	c.checkRanges()
	c.checkLimits()
	c.checkZones()
	c.checkDepths()
	c.checkNodeLevels()
	c.checkProfiles()
	c.checkLengths()
	c.checkLoneFigures()
	c.checkFireFlows()
	c.checkFireDuration()
	c.checkEndlessTanks()
	return c.doubts
}

// add keeps the first doubt about a field, since a second would only repeat it.
func (c *checker) add(doubt Doubt) {
	if at := (cell{doubt.key(), doubt.Column}); !c.doubted[at] {
		c.doubted[at] = true
		c.doubts = append(c.doubts, doubt)
	}
}

// isDoubted tells later checks not to take a field as evidence against others.
func (c *checker) isDoubted(key design.Key, column *tables.Column) bool {
	return c.doubted[cell{key, column}]
}

// Calculate is how a project is calculated: calc.Run, with the design's doubts among the findings and ahead
// of the errors that they may have caused.
func Calculate(ctx context.Context, d *design.Design, o calc.Options) (*calc.Results, error) {
	own, inherited := divide(Of(d), o.Existing)
	groups, oldGroups := grouped(own), grouped(inherited)
	o.Doubts, o.InheritedDoubts = findingsOf(d, groups), findingsOf(d, oldGroups)
	o.Screened = true
	results, err := calc.Run(ctx, d, o)
	if err != nil {
		return nil, err
	}
	nameCauses(d, append(groups, oldGroups...), results)
	return results, nil
}
