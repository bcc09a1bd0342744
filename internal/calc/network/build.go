package network

import (
	"cmp"
	"math"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/headloss"
)

// waterWeight is in kN/m³. It is the 62.4 lb/ft³ that constant-power pumps in .inp files were rated with.
const waterWeight = 9.80232

type builder struct {
	*Model
	design           *design.Design
	nodes            positions
	patterns, curves map[design.Key]int
}

// positions finds a node by its key. Keys are close together, so a slice beats a map.
type positions struct {
	first design.Key
	at    []int32
}

func newPositions(nodes []design.Node) (p positions) {
	if len(nodes) == 0 {
		return p
	}
	var last design.Key
	p.first = nodes[0].Key
	for i := range nodes {
		p.first, last = min(p.first, nodes[i].Key), max(last, nodes[i].Key)
	}
	p.at = make([]int32, last-p.first+1)
	for i := range nodes {
		p.at[nodes[i].Key-p.first] = int32(i)
	}
	return p
}

func (p positions) of(key design.Key) int { return int(p.at[key-p.first]) }

// Build turns a valid design into a model. Pipes get the bore and roughness typed for them, which
// may be zero: the caller sets those that come from the catalogue.
func Build(d *design.Design) *Model {
	o := &d.Options
	b := builder{
		Model: &Model{
			Friction: headloss.NetworkFriction(o), Times: buildTimes(o), Weight: waterWeight * o.SpecificGravity,
			Outflow: Outflow{o.PressureDriven, o.ZeroFlowPressureM, o.RequiredPressureM, o.PressureExponent, o.EmitterExponent, o.EmitterBackflow},
		},
		design: d, nodes: newPositions(d.Nodes), patterns: design.Index(d.Patterns), curves: design.Index(d.Curves),
	}
	for _, p := range d.Patterns {
		b.Patterns = append(b.Patterns, p.Multipliers)
	}
	b.DefaultPattern = b.pattern(o.DefaultPattern)
	b.addNodes()
	b.addLinks()
	b.addControls()
	return b.Model
}

func seconds(v, unit float64) int { return int(math.Round(v * unit)) }

func buildTimes(o *design.Options) Times {
	step := func(minutes float64) int { return cmp.Or(seconds(minutes, 60), hour) }
	t := Times{
		Duration: seconds(o.DurationH, hour), PatternStep: step(o.PatternStepMin), PatternStart: seconds(o.PatternStartH, hour),
		ReportStep: step(o.ReportStepMin), ReportStart: seconds(o.ReportStartH, hour), ClockStart: seconds(o.ClockStartH, hour),
	}
	t.Step = min(step(o.HydraulicStepMin), t.PatternStep, t.ReportStep)
	t.RuleStep = min(cmp.Or(seconds(o.RuleStepMin.Value, 60), max(t.Step/10, 1)), t.Step)
	if t.ReportStart > t.Duration {
		t.ReportStart = 0
	}
	return t
}

func (b *builder) pattern(key design.Key) int {
	if key == 0 {
		return 0
	}
	return b.patterns[key] + 1
}

// curve returns a design's curve with each axis scaled, or an empty one for no key.
func (b *builder) curve(key design.Key, xScale, yScale float64) Curve {
	if key == 0 {
		return Curve{}
	}
	x, y := b.design.Curves[b.curves[key]].Axes()
	return Curve{*x, *y}.scaled(xScale, yScale)
}

func (b *builder) addNodes() {
	d, scale := b.design, b.design.Options.DemandMultiplier/1000
	b.Nodes = make([]Node, len(d.Nodes))
	for i := range d.Nodes {
		n := &d.Nodes[i]
		b.Nodes[i] = Node{Key: n.Key, ID: n.ID, Kind: n.Kind, Elevation: n.ElevationM, Demand: n.DemandLPS * scale, Emitter: n.EmitterLPS / 1000}
		switch n.Kind {
		case design.Junction:
			b.Nodes[i].Pattern = cmp.Or(b.pattern(n.Pattern), b.DefaultPattern)
		case design.Reservoir:
			b.Nodes[i].Pattern = b.pattern(n.Pattern)
		case design.Tank:
			b.Nodes[i].Tank = b.tank(n)
		}
	}
	for _, extra := range d.Demands {
		b.Demands = append(b.Demands, Demand{b.nodes.of(extra.Node), extra.DemandLPS * scale, cmp.Or(b.pattern(extra.Pattern), b.DefaultPattern)})
	}
}

func (b *builder) tank(n *design.Node) *Tank {
	floor := n.ElevationM
	t := &Tank{
		Initial: floor + n.InitialLevelM.Value, Lowest: floor + n.MinLevelM.Value, Highest: floor + n.MaxLevelM.Value,
		Volume: b.curve(n.VolumeCurve, 1, 1), Overflow: n.Overflow,
	}
	if n.VolumeCurve == 0 && n.TankDiameterM.Value > 0 {
		t.Volume = Curve{[]float64{0, 1}, []float64{0, headloss.Area(n.TankDiameterM.Value)}}
	}
	for i := range t.Volume.X {
		t.Volume.X[i] += floor
	}
	return t
}

func (b *builder) link(l *design.Link, kind Kind) *Link {
	b.Links = append(b.Links, Link{Key: l.Key, ID: l.ID, From: b.nodes.of(l.From), To: b.nodes.of(l.To), Kind: kind, Closed: l.Status == design.Closed})
	return &b.Links[len(b.Links)-1]
}

func (b *builder) addLinks() {
	d, o := b.design, &b.design.Options
	b.Links = make([]Link, 0, len(d.Pipes)+len(d.Pumps)+len(d.Valves))
	for i := range d.Pipes {
		p := &d.Pipes[i]
		l := b.link(&p.Link, Pipe)
		l.OneWay, l.Length, l.Diameter = p.Status == design.CheckValve, p.LengthM, p.DiameterMM.Value/1000
		l.Roughness, l.MinorLoss = p.Of(o.Formula).Value, p.MinorLoss
		l.LeakArea, l.LeakExpansion = p.LeakAreaMM2*1e-8, p.LeakExpansionMM2*1e-8
	}
	for i := range d.Pumps {
		p := &d.Pumps[i]
		g := &Gear{
			Setting: p.Speed, Curve: b.curve(p.Curve, 1e-3, 1), PowerKW: p.PowerKW.Value, SpeedPattern: b.pattern(p.SpeedPattern),
			Efficiency: b.curve(p.EfficiencyCurve, 1e-3, 1e-2), Price: p.EnergyPricePerKWh.Or(o.EnergyPricePerKWh),
			PricePattern: b.pattern(cmp.Or(p.PricePattern, o.PricePattern)),
		}
		if p.EfficiencyCurve == 0 {
			g.Efficiency = Curve{[]float64{0}, []float64{o.PumpEfficiencyPercent / 100}}
		}
		b.link(&p.Link, Pump).Gear = g
	}
	gears := make([]Gear, len(d.Valves))
	for i := range d.Valves {
		v, g := &d.Valves[i], &gears[i]
		g.Valve, g.Setting, g.HeldOpen = v.Kind, amount(v.Setting), v.Status == design.Open
		g.Curve = b.curve(v.Curve, 1, 1)
		if v.Kind == design.GPV {
			g.Curve = b.curve(v.Curve, 1e-3, 1)
		}
		l := b.link(&v.Link, Valve)
		l.Diameter, l.MinorLoss, l.Gear = v.DiameterMM/1000, v.MinorLoss, g
	}
}

// amount is in the solver's units.
func amount(a design.Amount) float64 {
	if a.FlowLPS.Set {
		return a.FlowLPS.Value / 1000
	}
	return a.Number().Value
}
