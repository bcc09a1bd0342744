package calc

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
	"github.com/gradeline-water/gradeline/internal/units"
)

// engine1Text converts the sentences of engine 1, which were stored in their revision's units. They are a closed
// set, in which a figure's unit and decimals tell its quantity, but for a length in metres: see quantityOf.
type engine1Text struct {
	design *design.Design
	units  units.System
	// figureLike has the design's names that hold what looks like a figure. It is nil until it is needed.
	figureLike []string
}

// ofItsTime ends a finding that has a figure which could not be converted without guessing.
const ofItsTime = " (Figures in other units are as they were when this was calculated.)"

const printedNumber = `-?\d+(?:,\d{3})*(?:\.\d+)?`

var (
	printedFigure = regexp.MustCompile(`(` + printedNumber + `) ` +
		`((?:L/person/day|gal/person/day|ft/1000 ft|ML/day|m/km|ft/s|L/s|m/s|gpm|psi|gal|mm|kW|hp|ft|in)\b|m³/h|m³|m\b)`)
	// These two sentences give a range whose figures are not all followed by their unit.
	velocityRange = regexp.MustCompile(`(lies outside ` + printedNumber + `)( to ` + printedNumber + `( m/s| ft/s))`)
	rateRange     = regexp.MustCompile(
		`( (?:L|gal)/person/day)(, outside the usual ` + printedNumber + `)( to ` + printedNumber + `)`)
	// These take out again the units that were put in to convert them.
	addedToVelocity = regexp.MustCompile(`(lies outside ` + printedNumber + `) (?:m|ft)/s`)
	addedToRate     = regexp.MustCompile(`(outside the usual \S+) \S+/day( to \S+) \S+/day`)

	engine1Quantities = []units.Quantity{
		units.Pressure, units.Length, units.Head, units.Diameter, units.Flow, units.Velocity, units.Gradient,
		units.Volume, units.Power, units.PerCapita,
	}
	// beforeLengths are the only words after which a figure in metres, to one place, is not a pressure.
	beforeLengths = []string{"chainage ", " for over ", " chainages, at least "}
)

func (e *engine1Text) phrase(text string) string {
	if text == "the larger of NPSH required + 1 m and 1.1 × it" {
		return e.units.Word(strings.Replace(text, "1 m", units.QuoteFine(units.Head, 1), 1))
	}
	converted, _ := e.convert(text, &explain.Finding{})
	return converted
}

func (e *engine1Text) message(f *explain.Finding) string {
	converted, whole := e.convert(f.Message, f)
	if !whole {
		return converted + ofItsTime
	}
	return converted
}

// convert leaves alone the names in a text, and the figures that are in the reader's units already.
func (e *engine1Text) convert(stored string, of *explain.Finding) (converted string, whole bool) {
	if !strings.Contains(stored, " ") || !printedFigure.MatchString(stored) {
		return stored, true
	}
	text := velocityRange.ReplaceAllString(stored, "$1$3$2")
	text = rateRange.ReplaceAllString(text, "$1$2$1$3$1")
	var out strings.Builder
	done, whole := 0, true
	for _, at := range printedFigure.FindAllStringSubmatchIndex(text, -1) {
		from, to := at[0], at[1]
		number, symbol := text[at[2]:at[3]], text[at[4]:at[5]]
		if from > 0 && !strings.ContainsAny(text[from-1:from], " (") {
			whole = whole && e.shows(symbol)
			continue
		}
		q, unit, known := quantityOf(text[:from], number, symbol)
		name := e.nameOver(text, from, to, of.Element)
		switch {
		case e.shows(symbol) && (!known || e.units.Unit(q).Symbol == symbol):
		case name != "":
			// A name that is nothing but a figure cannot be told from the same figure elsewhere in the sentence.
			whole = whole && (name != text[from:to] || name == of.Element && strings.Count(text, name) == 1)
		case !known:
			whole = false
		default:
			out.WriteString(text[done:from] + e.units.Format(q, valueOf(number, unit, q, of)))
			done = to
		}
	}
	if done == 0 {
		return stored, whole
	}
	converted = addedToVelocity.ReplaceAllString(out.String()+text[done:], "$1")
	return addedToRate.ReplaceAllString(converted, "$1$2"), whole
}

// shows reports whether the reader's units have a symbol. "in" is also a word, and so is no sign of other units.
func (e *engine1Text) shows(symbol string) bool {
	hasIt := func(q units.Quantity) bool { return e.units.Unit(q).Symbol == symbol }
	return symbol == "in" || slices.ContainsFunc(engine1Quantities, hasIt)
}

// quantityOf recognises a figure by what stands before it, its decimals and its unit.
func quantityOf(before, number, symbol string) (units.Quantity, units.Unit, bool) {
	_, decimals, _ := strings.Cut(number, ".")
	isLength := slices.ContainsFunc(beforeLengths, func(words string) bool { return strings.HasSuffix(before, words) })
	for _, q := range engine1Quantities {
		for _, system := range units.Systems {
			unit := system.Unit(q)
			if q == units.Volume && system == units.SI {
				unit.Decimals = len(decimals) // one sentence gives a tank's volume to three figures
			}
			if unit.Symbol == symbol && unit.Decimals == len(decimals) && (q != units.Pressure || !isLength) {
				return q, unit, true
			}
		}
	}
	return "", units.Unit{}, false
}

// valueOf gives the stored value behind a printed figure: a known one that prints so, or else the roundest that
// does, so that a valve of 3.94 in is one of 100 mm again.
func valueOf(number string, unit units.Unit, q units.Quantity, of *explain.Finding) float64 {
	shown, _ := strconv.ParseFloat(strings.ReplaceAll(number, ",", ""), 64) // the pattern matched it
	var candidates []float64
	if of.Value.Set {
		candidates = []float64{of.Value.Value, of.Limit.Value, of.Breach()}
	}
	if q == units.Power {
		candidates = append(candidates, pump.IECMotorsKW...)
	}
	middle := shown / unit.Scale
	for decimals := range 4 {
		candidates = append(candidates, math.Round(middle*math.Pow10(decimals))/math.Pow10(decimals))
	}
	for _, v := range candidates {
		if units.Fixed(v*unit.Scale, unit.Decimals) == number {
			return v
		}
	}
	return middle
}

// nameOver returns a name that covers part of a text, or "".
func (e *engine1Text) nameOver(text string, from, to int, element string) string {
	if e.figureLike == nil {
		e.figureLike = design.Where(namesIn(e.design), func(name *string) bool { return printedFigure.MatchString(*name) })
		e.figureLike = append(e.figureLike, "")
	}
	// A waived finding may be about an element that has had another name since.
	e.figureLike[len(e.figureLike)-1] = element
	for _, name := range e.figureLike {
		if len(name) >= to-from && strings.Contains(text[max(0, to-len(name)):min(len(text), from+len(name))], name) {
			return name
		}
	}
	return ""
}

// namesIn lists all that people have named, and that engine 1 may have written into a sentence.
func namesIn(d *design.Design) (names []string) {
	for _, link := range d.Links() {
		names = append(names, link.ID)
	}
	c := &d.Catalogue
	return slices.Concat(names,
		eachOf(d.Nodes, func(n *design.Node) string { return n.ID }),
		eachOf(d.Zones, func(z *design.Zone) string { return z.ID }),
		eachOf(d.Routes, func(r *design.Route) string { return r.ID }),
		eachOf(d.Offtakes, func(o *design.Offtake) string { return o.Name }),
		eachOf(d.Reservoirs, func(r *design.ServiceReservoir) string { return r.ID }),
		eachOf(d.Cases, func(c *design.Case) string { return c.ID }),
		eachOf(c.Materials, func(m *design.Material) string { return m.ID }),
		eachOf(c.PipeSizes, func(s *design.PipeSize) string { return s.ID }),
		eachOf(c.Linings, func(l *design.Lining) string { return l.ID }),
		eachOf(c.PumpModels, func(p *design.PumpModel) string { return p.ID }),
	)
}

func eachOf[Row any](rows []Row, name func(*Row) string) []string {
	names := make([]string, len(rows))
	for i := range rows {
		names[i] = name(&rows[i])
	}
	return names
}
