package doubts

import (
	"fmt"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

var pipeLength = tables.Pipes.Column("length_m")

// drawnPipe is a pipe with its length on the map, in metres if the map's unit is as declared.
type drawnPipe struct {
	*design.Pipe
	drawnM float64
}

func (p drawnPipe) ratio() float64 { return p.LengthM / p.drawnM }

// mapScale is what a map says of lengths.
type mapScale struct {
	// ratio is the usual length of a pipe for each metre that is drawn.
	ratio float64
	// shorter and longer are the factors by which a pipe may differ from its line without a doubt.
	shorter, longer float64
}

// checkLengths holds each typed length against the map, at the map's own scale.
func (c *checker) checkLengths() {
	d, system, index := c.design, c.design.MapCoordinates(), c.nodeIndex()
	var pipes []drawnPipe
	for i := range d.Pipes {
		p := &d.Pipes[i]
		if drawn := system.LengthM(p.Course(&d.Nodes[index[p.From]], &d.Nodes[index[p.To]])); drawn > 0 {
			pipes = append(pipes, drawnPipe{p, drawn})
		}
	}
	scale, toScale := scaleOf(pipes)
	if !toScale {
		return
	}
	// Pumping stations and valve chambers are drawn large, and a short pipe's error costs little head.
	const leastDifferenceM = 100
	for _, p := range pipes {
		onMap := p.drawnM * scale.ratio
		agrees := p.LengthM >= onMap/scale.shorter && p.LengthM <= onMap*scale.longer
		if !agrees && !p.LengthDrawn && math.Abs(p.LengthM-onMap) > leastDifferenceM {
			c.add(c.lengthDoubt(p.Pipe, onMap, scale))
		}
	}
}

func (c *checker) lengthDoubt(p *design.Pipe, onMap float64, scale mapScale) Doubt {
	near := tables.Range{Least: onMap / 1.5, Most: onMap * 1.5}
	return Doubt{
		Rule: "length-off-map", Table: tables.Pipes, Row: p, Column: pipeLength,
		Value: p.LengthM, Limit: onMap, Likely: slipOf(c.units, units.Length, p.LengthM, near).likely,
		says: func() string {
			at, check := "", "Check it for a slipped digit, and check where its ends are drawn."
			if scale.ratio != 1 {
				at = ", at the scale of the other pipes"
			}
			advice := units.ByUnits(func(u units.System) string {
				if slip := slipOf(u, units.Length, p.LengthM, near); slip.likely.Set {
					return slip.advice(units.Length)
				}
				return check
			})
			return fmt.Sprintf("%s, and is %s long on the map%s. %s",
				c.field(pipeLength, p.LengthM), c.measure(units.Length, math.Round(onMap)), at, advice)
		},
	}
}

// scaleOf finds the scale that most pipes agree on. It is false for a schematic.
func scaleOf(pipes []drawnPipe) (mapScale, bool) {
	if len(pipes) == 0 {
		return mapScale{}, false
	}
	// share is that of the pipes whose ratio lies between two.
	share := func(least, most float64) float64 {
		within := 0
		for _, p := range pipes {
			if p.ratio() >= least && p.ratio() <= most {
				within++
			}
		}
		return float64(within) / float64(len(pipes))
	}
	typical := median(pipes, drawnPipe.ratio)
	nearTypical := func(factor float64) float64 { return share(typical/factor, typical*factor) }
	// A pipe may be nearly twice as long as a line that is drawn without its bends.
	asDeclared := share(0.8, 1.9)
	few, enoughForScale := len(pipes) <= 4, len(pipes) >= 3
	// A sketch seldom draws a pipe so much longer than it is.
	onlyFarShorter := mapScale{ratio: 1, shorter: 20, longer: math.Inf(1)}
	typicalM := median(pipes, func(p drawnPipe) float64 { return p.LengthM })
	switch {
	case asDeclared >= 0.66, few && asDeclared >= 0.5:
		return mapScale{ratio: 1, shorter: 3, longer: 5}, true
	case typical < 0.02 && typicalM < 10 && (few || nearTypical(2) >= 0.8):
		// Pipes of a few metres that are all drawn far longer were typed in km, however well they agree.
		return onlyFarShorter, true
	case enoughForScale && (nearTypical(1.3) >= 0.75 || nearTypical(1.05) >= 0.66):
		return mapScale{ratio: typical, shorter: 3, longer: 5}, true
	case enoughForScale && nearTypical(2) >= 0.9:
		// The map is only roughly to scale.
		return mapScale{ratio: typical, shorter: 15, longer: 15}, true
	}
	return onlyFarShorter, few
}

func median[T any](items []T, of func(T) float64) float64 {
	values := make([]float64, len(items))
	for i, item := range items {
		values[i] = of(item)
	}
	slices.Sort(values)
	return values[len(values)/2]
}
