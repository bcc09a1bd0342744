package calculators

import (
	"fmt"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/headloss"
	"github.com/gradeline-water/gradeline/internal/units"
)

func formulaInput() Input {
	in := Input{Name: "formula", Label: "Formula", Example: string(design.Colebrook)}
	for _, f := range headloss.Formulas {
		in.Options = append(in.Options, Option{string(f), headloss.Name(f)})
	}
	return in
}

var (
	temperature = Input{Name: "temperature_c", Label: "Water temperature", Quantity: units.Temperature, Default: "20"}
	powerLaw    = []Input{
		{Name: "a", Label: "a", Default: "0.0032", Help: "For f = a + b / Re^m only."}, {Name: "b", Label: "b", Default: "0.221"}, {Name: "m", Label: "m", Default: "0.237"},
	}
)

// law reads a formula without its roughness.
func (in *inputs) law(w *explain.Working) headloss.Law {
	celsius := in.within("temperature_c", 0, 100)
	law := headloss.Law{
		Formula: design.Formula(in.values["formula"]), Viscosity: headloss.Viscosity(celsius),
		Power: headloss.PowerLaw{A: in.within("a", 0, 1), B: in.positive("b"), M: in.within("m", 0, 1)},
	}
	w.Add("Kinematic viscosity, ν, in mm²/s", "497 / (T + 42.5)^1.5", explain.Fill("497 / (# + 42.5)^1.5", celsius), law.Viscosity*1e6, units.Plain)
	return law
}

// leastRoughness is zero where that stands for a smooth wall.
func leastRoughness(f design.Formula) float64 {
	if headloss.RoughnessSymbol(f) == "k" && f != design.RoughPipe {
		return 0
	}
	return smallest
}

// run is a pipe with its fittings.
type run struct {
	headloss.Law
	L, K float64
}

func (r run) loss(D, Q float64) float64 { return r.Slope(D, Q)*r.L + headloss.Minor(r.K, D, Q) }

const roughnessAboveBore = "A roughness of %g mm is more than the bore. This formula takes k in mm, not C."

const leastBore, mostBore, leastFlow, mostFlow = 1e-5, 1e3, 1e-15, 1e9

func (a *Answer) warnOutOfRange(name string, law headloss.Law, D, Q float64) {
	if why := units.SI.Word(law.OutOfRange(D, Q)); why != "" {
		a.Warnings = append(a.Warnings, fmt.Sprintf("%s is outside its range%s: %s.", headloss.Name(law.Formula), name, why))
	}
}

var pipe = &Calculator{
	Name: "pipe", Title: "Pipe", Purpose: "Any two of flow, diameter, velocity and head loss give the other two.",
	Inputs: slices.Concat([]Input{
		formulaInput(),
		{Name: "roughness", Label: "Roughness", Example: "0.1", Help: "C, C_R, n, K, or k in mm, to suit the formula."},
		{Name: "length_m", Label: "Length", Quantity: units.Length, Example: "1000"}, temperature,
		{Name: "flow_lps", Label: "Flow", Quantity: units.Flow, Example: "40"},
		{Name: "diameter_mm", Label: "Bore", Quantity: units.Diameter, Example: "200"},
		{Name: "velocity_ms", Label: "Velocity", Quantity: units.Velocity},
		{Name: "headloss_m", Label: "Head loss", Quantity: units.Head},
		{Name: "minor_loss", Label: "Fittings, total K", Default: "0"},
	}, powerLaw),
	run: func(in *inputs, a *Answer) {
		in.exactly(2, "flow_lps", "diameter_mm", "velocity_ms", "headloss_m")
		w := &a.Working
		r := run{Law: in.law(w), L: in.positive("length_m"), K: in.within("minor_loss", 0, largest)}
		if headloss.RoughnessSymbol(r.Formula) != "" {
			r.Roughness = in.within("roughness", leastRoughness(r.Formula), largest)
		}
		D, Q := solvePipe(in, r, w)
		if headloss.RoughnessSymbol(r.Formula) == "k" && r.Roughness/1000 >= D {
			in.fail("roughness", roughnessAboveBore, r.Roughness)
		}
		if !in.ok() {
			return
		}
		V, friction := Q/headloss.Area(D), r.Explain(r.L, D, Q, w)
		if r.K > 0 {
			fittings := w.Add("Loss in fittings", "K V² / 2g", explain.Fill("# × #² / 19.62", r.K, V), headloss.Minor(r.K, D, Q), units.Head)
			w.Add("Head loss", "friction + fittings", explain.Fill("# + #", friction, fittings), friction+fittings, units.Head)
		}
		a.Friction = &Friction{Reynolds: r.Reynolds(D, Q), Factor: r.Factor(D, Q)}
		if headloss.RoughnessSymbol(r.Formula) == "k" {
			a.Friction.RelativeRoughness = r.Roughness / 1000 / D
		}
		a.give("flow_lps", "Flow", units.Flow, 1000*Q)
		a.give("diameter_mm", "Bore", units.Diameter, 1000*D)
		a.give("velocity_ms", "Velocity", units.Velocity, V)
		a.give("headloss_m", "Head loss", units.Head, r.loss(D, Q))
		a.give("reynolds", "Reynolds number", units.Count, a.Friction.Reynolds)
		a.give("friction_factor", "Darcy factor", units.Plain, a.Friction.Factor)
		a.warnOutOfRange("", r.Law, D, Q)
	},
}

func solvePipe(in *inputs, r run, w *explain.Working) (D, Q float64) {
	flow, bore, velocity, loss := in.optional("flow_lps"), in.optional("diameter_mm"), in.optional("velocity_ms"), in.optional("headloss_m")
	if !in.ok() {
		return 1, 1
	}
	const found = "by iteration, so that the loss below is the one given"
	D, Q = bore.Value/1000, flow.Value/1000
	V, ok := velocity.Value, true
	switch {
	case flow.Set && bore.Set:
	case flow.Set && velocity.Set:
		D = w.Add("Bore, D", "√(4 Q / π V)", explain.Fill("√(4 × # / (π × #))", Q, V), 1000*math.Sqrt(4*Q/(math.Pi*V)), units.Diameter) / 1000
	case bore.Set && velocity.Set:
		Q = w.Add("Flow, Q", "V π D² / 4", explain.Fill("# × π × #² / 4", V, D), 1000*V*headloss.Area(D), units.Flow) / 1000
	case bore.Set:
		Q, ok = headloss.Solve(func(Q float64) float64 { return r.loss(D, Q) }, loss.Value, leastFlow, mostFlow)
		w.Add("Flow, Q", found, "", 1000*Q, units.Flow)
	default:
		flowIn := func(D float64) float64 { return flow.Or(1000*V*headloss.Area(D)) / 1000 }
		D, ok = headloss.Solve(func(D float64) float64 { return -r.loss(D, flowIn(D)) }, -loss.Value, leastBore, mostBore)
		Q = flowIn(w.Add("Bore, D", found, "", 1000*D, units.Diameter) / 1000)
	}
	if !ok {
		in.fail("headloss_m", "No pipe loses %g m with these inputs. Check their units.", loss.Value)
	}
	return D, Q
}

var pipeSystem = &Calculator{
	Name: "pipes", Title: "Pipes in series or parallel", Purpose: "The flow or the head loss of several pipes together, and what each one takes.",
	Inputs: slices.Concat([]Input{
		{Name: "arrangement", Label: "Laid in", Example: "parallel", Options: options("series", "Series", "parallel", "Parallel")}, formulaInput(),
		{Name: "flow_lps", Label: "Flow", Quantity: units.Flow, Example: "90"},
		{Name: "headloss_m", Label: "Head loss", Quantity: units.Head, Help: "Give this or the flow."},
		{Name: "diameter_mm", Label: "Bores", Quantity: units.Diameter, List: true, Example: "250, 200"},
		{Name: "length_m", Label: "Lengths", Quantity: units.Length, List: true, Example: "1200, 1500", Help: "One for each pipe, or one for all."},
		{Name: "roughness", Label: "Roughnesses", List: true, Example: "0.1, 0.5"},
		{Name: "minor_loss", Label: "Fittings, K of each", List: true, Default: "0"}, temperature,
	}, powerLaw),
	run: func(in *inputs, a *Answer) {
		in.exactly(1, "flow_lps", "headloss_m")
		runs, bores := in.runs(&a.Working)
		flow, loss, series := in.optional("flow_lps"), in.optional("headloss_m"), in.values["arrangement"] == "series"
		if !in.ok() {
			return
		}
		// In series the pipes share a flow and their losses add. In parallel they share a loss and their flows add.
		shared, summed := loss, flow.Value/1000
		each := func(i int, loss float64) float64 {
			Q, ok := headloss.Solve(func(Q float64) float64 { return runs[i].loss(bores[i], Q) }, loss, leastFlow*leastFlow, mostFlow*mostFlow)
			if !ok {
				return math.NaN()
			}
			return Q
		}
		if series {
			shared, summed = design.Opt{Value: flow.Value / 1000, Set: flow.Set}, loss.Value
			each = func(i int, Q float64) float64 { return runs[i].loss(bores[i], Q) }
		}
		sum := func(shared float64) (total float64) {
			for i := range runs {
				total += each(i, shared)
			}
			return total
		}
		if !shared.Set {
			if shared.Value, shared.Set = headloss.Solve(sum, summed, 1e-12, mostFlow); !shared.Set {
				in.fail("", "These pipes have no such flow or loss. Check the units.")
				return
			}
		}
		Q, h := sum(shared.Value), shared.Value
		if series {
			Q, h = h, Q
		}
		a.give("flow_lps", "Flow", units.Flow, 1000*Q)
		a.give("headloss_m", "Head loss", units.Head, h)
		for i, r := range runs {
			own, name := Q, fmt.Sprint("Pipe ", i+1)
			if !series {
				own = each(i, h)
			}
			a.give(fmt.Sprintf("flow_%d_lps", i+1), name+", flow", units.Flow, a.Working.Add(name+": flow", "one flow in series, one loss in parallel", "", 1000*own, units.Flow))
			a.give(fmt.Sprintf("headloss_%d_m", i+1), name+", loss", units.Head, r.Explain(r.L, bores[i], own, &a.Working)+headloss.Minor(r.K, bores[i], own))
			a.warnOutOfRange(fmt.Sprint(" in pipe ", i+1), r.Law, bores[i], own)
		}
	},
}

// runs reads several pipes, with their bores in m.
func (in *inputs) runs(w *explain.Working) (runs []run, bores []float64) {
	const most = 20
	law, bores := in.law(w), in.list("diameter_mm", smallest)
	if len(bores) > most {
		in.fail("diameter_mm", "diameter_mm takes at most %d pipes, not %d.", most, len(bores))
	}
	forEach := func(name string, least float64) []float64 {
		values := in.list(name, least)
		if len(values) == 1 {
			return slices.Repeat(values, len(bores))
		} else if len(values) != len(bores) {
			in.fail(name, "%s needs one value, or one for each of the %d pipes, not %d.", name, len(bores), len(values))
			return make([]float64, len(bores))
		}
		return values
	}
	lengths, fittings, roughnesses := forEach("length_m", smallest), forEach("minor_loss", 0), make([]float64, len(bores))
	if headloss.RoughnessSymbol(law.Formula) != "" {
		roughnesses = forEach("roughness", leastRoughness(law.Formula))
	}
	for i := range bores {
		law.Roughness, bores[i] = roughnesses[i], bores[i]/1000
		if headloss.RoughnessSymbol(law.Formula) == "k" && law.Roughness/1000 >= bores[i] {
			in.fail("roughness", roughnessAboveBore, law.Roughness)
		}
		runs = append(runs, run{law, lengths[i], fittings[i]})
	}
	return runs, bores
}
