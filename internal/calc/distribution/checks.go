package distribution

import (
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/units"
)

// slack keeps rounding from turning a value that meets its limit into a finding.
const slack = 1e-4

// checker holds a balanced network against the criteria.
type checker struct {
	design   *design.Design
	findings *explain.Findings

	// reported has the greatest breach that each of the solver's faults has been reported with.
	reported map[string]float64
}

func aboutNode(n *design.Node) explain.Subject {
	return explain.Subject{Table: "nodes", Key: n.Key, Element: n.ID}
}

func aboutPipe(p *design.Pipe) explain.Subject {
	return explain.Subject{Table: "pipes", Key: p.Key, Element: p.ID}
}

// faults reports what the solver found, each for the first case that has it, and again only where it is much
// worse, which a waiver of the first must not hide.
func (c *checker) faults(in *designCase, found explain.Findings) {
	if c.reported == nil {
		c.reported = map[string]float64{}
	}
	for _, f := range found {
		const muchWorse = 1.25
		id := f.ID()
		if earlier, known := c.reported[id]; !known || f.Breach() > muchWorse*earlier || f.Rule == "not-converged" {
			c.reported[id] = f.Breach()
			*c.findings = append(*c.findings, *f.In(in.id))
		}
	}
}

// breach is a value beyond its limit, with the words for it.
type breach struct {
	rule     string
	quantity units.Quantity
	// says takes the element's name, the value with its time, and the limit.
	says string
}

var (
	lowPressure = breach{"low-pressure", units.Pressure,
		"Node %s has %s, below the least of %s. Raise the source or enlarge the pipes that feed it."}
	highPressure = breach{"high-pressure", units.Pressure,
		"Node %s has %s, above the greatest of %s. Lower the source or add a pressure-reducing valve."}
	highVelocity = breach{"high-velocity", units.Velocity,
		"Pipe %s runs at %s, above the greatest of %s. Enlarge it or add a loop."}
	steepGradient = breach{"steep-gradient", units.Gradient,
		"Pipe %s loses %s, above the greatest of %s. Enlarge it."}
)

func (c *checker) add(
	b breach, severity explain.Severity, about explain.Subject, in *designCase, value, limit float64, timeS int,
) {
	f := c.findings.Add(severity, b.rule, about, b.says,
		about.Element, units.Quote(b.quantity, value)+in.when(timeS), units.Quote(b.quantity, limit))
	if f.Against(value, limit).In(in.id); in.timed {
		f.At(timeS)
	}
}

// limits holds the envelope of a case, or of the run over time, against that case's limits.
func (c *checker) limits(in *designCase, e *Envelope) {
	c.pressures(in, e)
	c.flows(in, e)
}

func (c *checker) pressures(in *designCase, e *Envelope) {
	for i := range c.design.Nodes {
		n := &c.design.Nodes[i]
		p, time := e.LeastPressureM.At(i)
		if least := in.leastPressure(n); p.Set && least.Set && p.Value < least.Value-slack {
			c.add(lowPressure, explain.Error, aboutNode(n), in, p.Value, least.Value, time)
		}
		p, time = e.GreatestPressureM.At(i)
		if most := in.greatestPressure(n); p.Set && most.Set && p.Value > most.Value+slack {
			c.add(highPressure, explain.Error, aboutNode(n), in, p.Value, most.Value, time)
		}
	}
}

func (c *checker) flows(in *designCase, e *Envelope) {
	var slow []string
	for k := range c.design.Pipes {
		p := &c.design.Pipes[k]
		severity := explain.Error
		if p.Sizing == design.Existing {
			severity = explain.Warning
		}
		velocity, time := e.GreatestVelocityMS.At(k)
		gradient, _ := e.GreatestGradientMKM.At(k)
		if most := in.maxVelocity; most.Set && velocity.Value > most.Value+slack {
			c.add(highVelocity, severity, aboutPipe(p), in, velocity.Value, most.Value, time)
		}
		rounding := network.Resolution / p.LengthM * 1000
		if most := in.maxGradient; most.Set && gradient.Value > most.Value*(1+slack)+rounding {
			c.add(steepGradient, severity, aboutPipe(p), in, gradient.Value, most.Value, time)
		}
		if p.Sizing != design.Existing && velocity.Set && velocity.Value < in.minVelocity.Value {
			slow = append(slow, p.ID)
		}
	}
	if len(slow) > 0 {
		c.findings.Add(explain.Warning, "low-velocity", explain.Subject{Table: "pipes"},
			"Flow stays below %s in %s: %s. Provide washouts for flushing.",
			units.Quote(units.Velocity, in.minVelocity.Value), units.Plural(len(slow), "new pipe"),
			explain.List(slow)).Against(float64(len(slow)), 0).In(in.id)
	}
}

// classes checks each new pipe's bore, and its class against the pressure that can stand in it.
func (c *checker) classes(sizes Sizes, pipes *pipeSet) {
	d := c.design
	for k := range d.Pipes {
		p, static := &d.Pipes[k], pipes.static[k]
		for _, segment := range sizes.Pipes[p.Key].Bought() {
			switch size := d.Catalogue.Size(segment.Size); {
			case !size.RatingM.Set:
				c.findings.AddUnchecked("class-unknown", aboutPipe(p),
					"Pipe %s must hold %s, and the catalogue has no rating for %s. Add one.",
					p.ID, units.Quote(units.Pressure, static), size.ID)
			case !size.Holds(static):
				c.tooWeak(p, size, static, "")
			}
		}
		bore, least := pipes.model.Links[k].Diameter*1000, d.Criteria.MinDiameterMM
		if p.Sizing != design.Existing && bore < least-slack {
			c.findings.Add(explain.Warning, "small-bore", aboutPipe(p),
				"Pipe %s has a bore of %s, below the smallest of %s. Choose a larger size.",
				p.ID, units.Quote(units.Diameter, bore), units.Quote(units.Diameter, least)).Against(bore, least)
		}
	}
}

// runningClasses checks each new pipe's class against the greatest pressure at its ends in the run over time.
func (c *checker) runningClasses(sizes Sizes, e *Envelope) {
	d := c.design
	if len(sizes.Pipes) == 0 {
		return
	}
	at := design.Index(d.Nodes)
	for k := range d.Pipes {
		p := &d.Pipes[k]
		pressure, time := e.GreatestPressureM.At(at[p.From])
		if other, when := e.GreatestPressureM.At(at[p.To]); other.Value > pressure.Value {
			pressure, time = other, when
		}
		for _, segment := range sizes.Pipes[p.Key].Bought() {
			if size := d.Catalogue.Size(segment.Size); size.RatingM.Set && !size.Holds(pressure.Value-slack) {
				c.tooWeak(p, size, pressure.Value, " at "+network.Clock(time)).At(time).In(TimelineCase)
			}
		}
	}
}

func (c *checker) tooWeak(p *design.Pipe, size *design.PipeSize, pressure float64, when string) *explain.Finding {
	return c.findings.Add(explain.Error, "class-too-weak", aboutPipe(p),
		"Pipe %s must hold %s%s, and %s is rated for %s. Allow a stronger material or lower the pressure.",
		p.ID, units.Quote(units.Pressure, pressure), when, size.ID, units.Quote(units.Pressure, size.RatingM.Value),
	).Against(pressure, size.RatingM.Value)
}
