package extension

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// slack is above the tolerance of sizing and of the checks, and far below any figure shown.
const slack = 1e-3

// quantities are those of the rules whose value can be quoted by itself.
var quantities = map[string]units.Quantity{
	lowPressure: units.Pressure, highPressure: units.Pressure, "class-too-weak": units.Pressure,
	"high-velocity": units.Velocity, "steep-gradient": units.Gradient,
}

// namesConsumers are the rules whose first sentence says who is affected. New consumers are the design's, however few.
var namesConsumers = []string{
	cutOff, "raw-water", "reservoir-not-supplied", "zone-not-supplied", "zone-on-another-reservoir",
}

type fault struct {
	rule, situation string
	key             design.Key
}

func faultOf(f *explain.Finding) fault { return fault{f.Rule, situation(f.Case), f.Key} }

type comparison struct {
	*Baseline
	design  *design.Design
	result  *distribution.Result
	nodes   map[design.Key]int
	old     map[fault][]*explain.Finding
	allowed map[nodeInCase]design.Allowance
	serving map[design.Key]bool
}

// Divide sorts a design's findings into those that count against it, and those that it inherits from the existing
// system and makes no worse than the margin allows. The design must have its allowances.
// unproven tells the rules which mean that a check was not made. Those count, however old they are.
func (b *Baseline) Divide(
	d *design.Design, r *distribution.Result, all explain.Findings, unproven func(rule string) bool,
) (own, inherited explain.Findings) {
	c := b.compare(d, r)
	for _, f := range all {
		if f.Kind != explain.Unchecked && !unproven(f.Rule) && c.inherits(&f) {
			inherited = append(inherited, f)
		} else {
			own = append(own, f)
		}
	}
	// A cut-off part is reported once, under its first node. It may be larger in another case than in that one.
	isCutOff := func(f explain.Finding) bool { return f.Rule == cutOff }
	if !slices.ContainsFunc(own, isCutOff) && c.cutsMoreOff() {
		own = append(own, design.Where(inherited, func(f *explain.Finding) bool { return isCutOff(*f) })...)
		inherited = slices.DeleteFunc(inherited, isCutOff)
	}
	return own, inherited
}

func (b *Baseline) compare(d *design.Design, r *distribution.Result) *comparison {
	c := &comparison{
		Baseline: b, design: d, result: r, nodes: design.Index(d.Nodes), serving: b.newlyServing(d),
		old: map[fault][]*explain.Finding{}, allowed: map[nodeInCase]design.Allowance{},
	}
	for i := range b.Findings {
		f := &b.Findings[i]
		c.old[faultOf(f)] = append(c.old[faultOf(f)], f)
	}
	for _, a := range d.Comparison.Allowances {
		c.allowed[nodeInCase{a.Node, a.Case}] = a
	}
	return c
}

// inherits also adds to the finding what the existing system has in its place.
func (c *comparison) inherits(f *explain.Finding) bool {
	if f.Table == "nodes" && (f.Rule == lowPressure || f.Rule == highPressure) {
		return c.inheritsPressure(f)
	}
	earlier := c.old[faultOf(f)]
	same := func(old *explain.Finding) bool {
		return readAlike(old.Message, f.Message) && f.Breach() <= old.Breach()+slack && f.Extent <= old.Extent+slack
	}
	if slices.ContainsFunc(earlier, same) {
		return true
	}
	// A doubt that reads differently is about an input that has been changed, and a finding that has become
	// graver is about a pipe that is to be laid anew. One about no row lists rows, which may be new ones.
	listsRows := f.Key == 0 && f.Rule != "demand-not-met"
	if len(earlier) != 1 || f.Kind == explain.Doubt || listsRows || f.GraverThan(earlier[0]) {
		return false
	}
	old := earlier[0]
	switch {
	case !f.Value.Set || !old.Value.Set:
		return c.inheritsEvent(f, old)
	case slices.Contains(namesConsumers, f.Rule):
		return c.inheritsEvent(f, old) && c.inheritsValue(f, old)
	}
	return c.inheritsValue(f, old)
}

// inheritsPressure holds the junction to its allowance in every case for which the finding stands.
func (c *comparison) inheritsPressure(f *explain.Finding) bool {
	node, failed := c.nodes[f.Key], len(c.old[faultOf(f)]) > 0
	_, hasAllowance := c.allowed[nodeInCase{f.Key, f.Case}]
	f.Before, _ = c.pressures(f.Rule, f.Case, node)
	if !failed || !hasAllowance {
		f.Message += c.quoted(units.Pressure, f.Before)
		if failed && c.Idle[f.Key] {
			f.Message += " It served nobody then, so its customers are the design's."
		} else if failed && c.serving[f.Key] {
			f.Message += " It now serves a new zone, whose customers are the design's."
		}
		return false
	}
	// The finding's own case comes first, so that it is the one quoted.
	for _, caseID := range append([]string{f.Case}, c.Before.casesLike(f.Case)...) {
		before, after := c.pressures(f.Rule, caseID, node)
		a, limit := c.allowed[nodeInCase{f.Key, caseID}], f.Limit.Value
		beyond := min(limit, a.LeastM.Or(limit)) - after.Value
		if f.Rule == highPressure {
			beyond = after.Value - max(limit, a.GreatestM.Or(limit))
		}
		if after.Set && beyond > slack {
			f.Message += c.worsened(units.Pressure, before, after, c.where(caseID, f.Case))
			return false
		}
	}
	f.Message += c.quoted(units.Pressure, f.Before)
	return true
}

func (c *comparison) pressures(rule, caseID string, node int) (before, after design.Opt) {
	if rule == highPressure {
		return c.Before.Greatest(caseID, c.design.Nodes[node].Key), c.result.GreatestPressure(caseID, node)
	}
	e := c.Before.EffectAt(c.design, c.result, caseID, node)
	return e.BeforeM, e.AfterM
}

// where names the case in which a value has worsened, if that is not the finding's own.
func (c *comparison) where(worsenedIn, foundIn string) string {
	if worsenedIn == foundIn {
		return ""
	}
	if shown := c.result.Case(worsenedIn); shown != nil {
		return ` in the case "` + shown.Label + `"`
	}
	return " in the run over time"
}

func (c *comparison) inheritsValue(f, old *explain.Finding) bool {
	q, quotable := quantities[f.Rule]
	margin := c.design.Settings.ExistingMarginPercent / 100 * math.Abs(old.Value.Value)
	if quotable && q == units.Pressure {
		margin = c.design.Settings.ExistingMarginM
	}
	sameSide := f.Value.Value < f.Limit.Value == (old.Value.Value < old.Limit.Value)
	within := sameSide && f.Breach() <= old.Breach()+margin+slack && !c.lastsLonger(f, old)
	f.Before = old.Value
	switch {
	case within && quotable:
		f.Message += c.quoted(q, old.Value)
	case quotable:
		f.Message += c.worsened(q, old.Value, f.Value, "")
	case !within:
		f.Message += worseThan(old)
	}
	return within
}

// inheritsEvent compares faults that have no figure but, in a run, their extent. An error must also be the same
// in words, since they name what it affects.
func (c *comparison) inheritsEvent(f, old *explain.Finding) bool {
	sameWords := readAlike(firstSentence(f.Message), firstSentence(old.Message))
	if !c.lastsLonger(f, old) && (sameWords || f.Severity != explain.Error) {
		return true
	}
	f.Message += worseThan(old)
	return false
}

func (c *comparison) lastsLonger(f, old *explain.Finding) bool {
	return f.Extent > old.Extent*(1+c.design.Settings.ExistingMarginPercent/100)+slack
}

func (c *comparison) quoted(q units.Quantity, before design.Opt) string {
	if !before.Set {
		return ""
	}
	return " The existing system has " + units.Quote(q, before.Value) + "."
}

func (c *comparison) worsened(q units.Quantity, before, after design.Opt, where string) string {
	s := &c.design.Settings
	if !before.Set {
		return " The existing system has no pressure there" + where + "."
	}
	margin := units.Quote(units.Percent, s.ExistingMarginPercent)
	if q == units.Pressure {
		margin = units.Quote(q, s.ExistingMarginM)
	}
	return fmt.Sprintf(" It fails in the existing system too, but the design takes it from %s to %s%s, "+
		"which is more than the margin of %s.",
		units.Quote(q, before.Value), units.Quote(q, after.Value), where, margin)
}

func worseThan(old *explain.Finding) string {
	return " The design makes it worse than in the existing system, where it reads: “" + old.Message + "”"
}

// readAlike passes over differences that are too small to be shown.
func readAlike(a, b string) bool { return units.SI.Word(a) == units.SI.Word(b) }

func firstSentence(message string) string {
	sentence, _, _ := strings.Cut(message, ". ")
	return sentence
}

// cutsMoreOff reports whether some case leaves customers with no pressure who had some before, or are new.
func (c *comparison) cutsMoreOff() bool {
	idle := idleJunctions(c.design)
	for _, shown := range c.result.Cases {
		for i := range shown.State.PressureM {
			n := &c.design.Nodes[i]
			if n.Kind != design.Junction || idle[n.Key] || shown.State.PressureM.At(i).Set {
				continue
			}
			if !c.Before.Has(n.Key) || c.Before.Least(shown.ID, n.Key).Set {
				return true
			}
		}
	}
	return false
}
