package distribution

import (
	"math"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Worst is the element that comes nearest one kind of limit in the run over time, or goes furthest beyond it.
// Where no element has such a limit, it is the one with the most extreme value.
type Worst struct {
	explain.Subject
	// Rule is that of the findings which say that the limit is broken.
	Name, Rule   string
	Quantity     units.Quantity
	Value, Limit design.Opt
	TimeS        int
	// isLeast is true of a limit from below.
	isLeast bool
}

// WorstOfRun has an entry for each kind of limit that some element has a value for.
func WorstOfRun(d *design.Design, r *Result) []Worst {
	e, service := r.Timeline.Envelope, normalService(d)
	if e == nil {
		return nil
	}
	of := func(name string, b breach) Worst { return Worst{Name: name, Rule: b.rule, Quantity: b.quantity} }
	least, greatest := of("Least pressure", lowPressure), of("Greatest pressure", highPressure)
	least.isLeast = true
	for i := range d.Nodes {
		if n := &d.Nodes[i]; n.Kind == design.Junction {
			least.consider(aboutNode(n), &e.LeastPressureM, i, service.leastPressure(n))
			greatest.consider(aboutNode(n), &e.GreatestPressureM, i, service.greatestPressure(n))
		}
	}
	velocity, gradient := of("Greatest velocity", highVelocity), of("Greatest gradient", steepGradient)
	class := Worst{Name: "Pipe class", Rule: "class-too-weak", Quantity: units.Pressure}
	at := design.Index(d.Nodes)
	for k := range d.Pipes {
		p := &d.Pipes[k]
		velocity.consider(aboutPipe(p), &e.GreatestVelocityMS, k, service.maxVelocity)
		gradient.consider(aboutPipe(p), &e.GreatestGradientMKM, k, service.maxGradient)
		for _, segment := range r.Sizes.Pipes[p.Key].Bought() {
			if size := d.Catalogue.Size(segment.Size); size != nil && size.RatingM.Set {
				class.consider(aboutPipe(p), &e.GreatestPressureM, at[p.From], size.RatingM)
				class.consider(aboutPipe(p), &e.GreatestPressureM, at[p.To], size.RatingM)
			}
		}
	}
	return design.Where([]Worst{least, greatest, velocity, gradient, class}, func(w *Worst) bool { return w.Value.Set })
}

func (w *Worst) consider(about explain.Subject, extremes *network.Extremes, i int, limit design.Opt) {
	value, time := extremes.At(i)
	other := *w
	other.Subject, other.Value, other.Limit, other.TimeS = about, value, limit, time
	if value.Set && (limit.Set && !w.Limit.Set || limit.Set == w.Limit.Set && other.spare() < w.spare()) {
		*w = other
	}
}

func (w *Worst) spare() float64 {
	switch {
	case !w.Value.Set:
		return math.Inf(1)
	case w.isLeast:
		return w.Value.Value - w.Limit.Value
	}
	return w.Limit.Value - w.Value.Value
}
