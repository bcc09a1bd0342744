package tables

import "github.com/gradeline-water/gradeline/internal/calc/design"

// Range is where a column's values lie in real schemes, in stored units. It is far narrower than what the
// column accepts: a value outside it is doubted, and never refused.
type Range struct {
	Least, Most float64
	// OrZero is true where zero, which lies outside the range, is usual too and means "none".
	OrZero bool
}

// Holds reports whether a value is usual.
func (r Range) Holds(v float64) bool { return v >= r.Least && v <= r.Most || r.OrZero && v == 0 }

// Nearest is the end of the range that a value outside it has passed.
func (r Range) Nearest(v float64) float64 { return min(max(v, r.Least), r.Most) }

// Usual returns the range of the column in a row. It is false where any value is usual there.
// The range of a list holds for each of its numbers.
func (c *Column) Usual(d *design.Design, r Record) (Range, bool) {
	if c.usual == nil {
		return Range{}, false
	}
	return c.usual(d, r)
}

// HasRange reports whether the column has a usual range in any row.
func (c *Column) HasRange() bool { return c.usual != nil }

// The ranges that several columns share.
var (
	// Levels run from the shore of the Dead Sea to above the highest towns.
	usualLevel       = between(-450, 5500)
	usualBore        = between(12.5, 4000)
	usualFlow        = between(0.01, 20_000)
	usualDemand      = between(-5000, 5000)
	usualFireFlow    = between(1, 1000)
	usualPressure    = between(0, 400)
	usualMinPressure = zeroOr(1, 80)
	usualMaxPressure = between(12, 400)
	usualMaxVelocity = between(0.3, 8)
	usualMaxGradient = between(0.5, 200)
	usualTemperature = between(0, 45)
	usualMinorLoss   = between(0, 1000)
	usualHours       = between(1, 24)
	usualPopulation  = between(0, 4e7)

	usualRate           = between(10, 1000)
	usualLosses         = zeroOr(1, 60)
	usualMaxDayFactor   = between(1, 4)
	usualPeakHourFactor = between(1, 12)

	// Models give a C of 199 to a pipe that is meant to lose no head.
	usualHazenC    = between(30, 200)
	usualKMM       = between(0, 30)
	usualManningN  = between(0.007, 0.06)
	usualModifiedC = between(0.4, 1.2)
	usualStrickler = between(15, 140)
	usualChezyC    = between(10, 120)
	usualSpeed     = zeroOr(0.2, 2)
)

// The reasons that several columns share for having no range.
const (
	anyPosition = "a map may have any origin"
	anyPrice    = "a price depends on the currency"
	anyOrdinal  = "it only puts rows in order"
	anyTime     = "any time of a run or a day may be meant"
	anyStep     = "models step by seconds or by days"
	anyDrawing  = "it only changes a picture"
	anySpacing  = "a spacing longer than the route is the way to have none"
	anyTrigger  = "a threshold out of reach is a usual way to make a condition always or never hold"
)

func between(least, most float64) Range { return Range{Least: least, Most: most} }

func zeroOr(least, most float64) Range { return Range{Least: least, Most: most, OrZero: true} }

// rangeRule gives a row's range, if it has one.
type rangeRule func(*design.Design, Record) (Range, bool)

func (c *Column) usually(r Range) *Column {
	return c.usuallyBy(func(*design.Design, Record) (Range, bool) { return r, true })
}

func (c *Column) usuallyBy(rule rangeRule) *Column { c.usual = rule; return c }

// unranged says why a numeric column has no usual range.
func (c *Column) unranged(reason string) *Column { c.Unranged = reason; return c }

// byRow adapts a rule for one row type.
func byRow[P Record](rule func(d *design.Design, row P) (Range, bool)) rangeRule {
	return func(d *design.Design, r Record) (Range, bool) { return rule(d, unboxed[P](r)) }
}

// where holds only some rows to a range.
func where[P Record](applies func(row P) bool, r Range) rangeRule {
	return byRow(func(_ *design.Design, row P) (Range, bool) { return r, applies(row) })
}
