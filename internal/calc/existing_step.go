package calc

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/cost"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/extension"
)

// extending is what a chain keeps for a design that names an existing system, or for that system itself.
type extending struct {
	terms    *extension.Terms
	existing *existingSystem
	// like, in the existing system's own chain, has the design's cases.
	like []distribution.Loading
	// scheme is what the chain has billed.
	scheme cost.Scheme
}

type existingInputs struct {
	// Design is the existing system under the design's criteria, and Like the design's cases.
	Design *design.Design
	Like   []distribution.Loading
	// Built has the pipes and pumps that were chosen for it.
	Built distribution.Result
}

type existingSystem struct {
	Baseline extension.Baseline
	Works    *cost.Existing
}

// existingStep works the existing system out by a chain of its own. It is given nothing of the design's own works,
// so a save that changes only those does not repeat it.
func existingStep() *step[existingInputs, *existingSystem] {
	return &step[existingInputs, *existingSystem]{name: "existing system", run: workOutExisting}
}

func workOutExisting(s *scope, in existingInputs) (*existingSystem, error) {
	c := newChain(s.ctx, in.Design, Options{OnLongRun: func(distribution.Sizes) error { return s.onLongRun() }})
	c.like = in.Like
	r, err := c.run()
	if err != nil {
		return nil, err
	}
	// A pump that was chosen from the catalogue has its energy worked out as the design's will be.
	scheme, network := c.scheme, r.Network
	network.Pumps, scheme.Network = in.Built.Pumps, &network
	works := cost.AsExisting(in.Design, scheme)
	works.Pipes = in.Built.Sizes.Pipes
	return &existingSystem{extension.NewBaseline(in.Design, &r.Network, r.Findings), works}, nil
}

// holdLaidPipes gives the auto pipes that are in the ground their sizes. It comes before any step reads the network.
func (c *chain) holdLaidPipes() {
	if c.options.Existing != nil {
		c.terms = &extension.Terms{Laid: extension.Laid(c.design, c.options.Existing.Sizes)}
		c.design = c.terms.Apply(c.design)
	}
}

// takeExisting works out the existing system, if there is one, and gives the design its allowances.
func (c *chain) takeExisting(supply distribution.Supply) {
	system := c.options.Existing
	if system == nil {
		return
	}
	d := c.design
	in := existingInputs{Design: system.Under(d, supply.RunHours(d)), Built: stillChosen(system, d)}
	if len(d.Nodes) > 0 {
		in.Like = distribution.Loadings(d, supply.Zones)
	}
	if c.existing = existingStep().take(c, in); c.err != nil {
		return
	}
	c.terms.Allowances = c.existing.Baseline.Allowances(d)
	c.design = c.terms.Apply(d)
}

// stillChosen leaves out the auto pumps that the design has given curves, since those are metered in both.
func stillChosen(system *extension.System, d *design.Design) distribution.Result {
	metered := func(p distribution.AutoPump) bool {
		key := system.Design.Pumps[p.Pump].Key
		return slices.ContainsFunc(d.Pumps, func(now design.Pump) bool { return now.Key == key && !now.Auto() })
	}
	return distribution.Result{
		Sizes: distribution.Sizes{Pipes: system.Sizes.Pipes}, Pumps: slices.DeleteFunc(slices.Clone(system.Pumps), metered),
	}
}

func (c *chain) existingWorks() *cost.Existing {
	if c.existing == nil {
		return nil
	}
	return c.existing.Works
}

// setInheritedApart takes the failures that were there already out of the results' findings.
func (c *chain) setInheritedApart(r *Results) {
	if c.existing == nil {
		return
	}
	baseline := &c.existing.Baseline
	r.Before, r.Terms = baseline.Before.For(&r.Network), c.terms
	r.Findings, r.Inherited = baseline.Divide(c.design, &r.Network, r.Findings, leavesUnproven)
	r.Inherited = append(r.Inherited, c.options.InheritedDoubts...)
	r.Inherited.Sort()
	identify(c.design, r.Inherited)
}

// leavesUnproven reports whether a finding of a rule means that some check could not be made.
func leavesUnproven(rule string) bool {
	undone := func(s subject) bool { return slices.Contains(s.undoneBy, rule) }
	return slices.Contains(unbalanced, rule) || rule == "tank-too-small" || slices.ContainsFunc(subjects, undone)
}

// addExtension makes the summary's length that of the new pipe, and its lowest pressure that of the nodes that count.
func (s *Summary) addExtension(d *design.Design, r *Results, scheme *cost.Scheme) {
	if scheme.Existing == nil {
		return
	}
	s.ExistingRevision = d.Settings.ExistingRevision
	s.ExistingErrors, s.ExistingDoubts = distinctErrors(r.Inherited), r.Inherited.Tally().Doubts
	s.WholeYearlyKWh, s.WholeLowestPressureM = r.Bill.Running.WholeKWh, s.LowestPressureM
	short := extension.ShortAlready(r.Inherited)
	s.ShortAlready = len(short)
	s.findLowest(d, r, short)
	s.WholePipeLengthM, s.PipeLengthM = design.Some(s.PipeLengthM), 0
	for i := range d.Pipes {
		for _, segment := range scheme.Existing.NewAlong(d.Pipes[i].Key, &r.Network.Sizes) {
			s.PipeLengthM += segment.LengthM
		}
	}
	for i := range scheme.Routes {
		route := &scheme.Routes[i]
		if route.Items != nil && !scheme.Existing.HasRoute(d.Routes[i].Key, route) {
			s.PipeLengthM += route.LengthM() * float64(route.Pipes)
		}
	}
}

// distinctErrors counts a rule and an element once, in however many cases the element breaks the rule.
func distinctErrors(findings explain.Findings) int {
	type fault struct {
		rule    string
		subject explain.Subject
	}
	faults := map[fault]bool{}
	for i := range findings {
		if f := &findings[i]; f.Severity == explain.Error {
			faults[fault{f.Rule, f.Subject}] = true
		}
	}
	return len(faults)
}

// Whole gives the summary with the length, energy and lowest pressure of the design and its existing system together.
// The cost has no such whole, and stays that of the new works. s may be nil.
func (s *Summary) Whole() *Summary {
	if s == nil || s.ExistingRevision == 0 {
		return s
	}
	whole := *s
	whole.PipeLengthM, whole.YearlyKWh = s.WholePipeLengthM.Value, s.WholeYearlyKWh.Value
	if s.ShortAlready > 0 {
		whole.LowestPressureM, whole.LowestNode, whole.LowestTimeS = s.WholeLowestPressureM, "", design.Opt{}
	}
	return &whole
}

// Words are the names of the figures that are an extension's own where there is an existing system.
type Words struct{ Length, Energy, Water string }

// Words labels the summary's length, and the energy and water of its bill.
func (s *Summary) Words() Words {
	if s.ExistingRevision != 0 {
		return Words{"New pipe", "Added energy a year", "Added water"}
	}
	return Words{"Pipe length", "Energy a year", "Water"}
}
