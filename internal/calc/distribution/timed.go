package distribution

import (
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/calc/sizing"
)

const (
	secondsPerHour = 3600
	// proofDayH is how long a steady design is run for, to fill and empty its storage.
	proofDayH = 24
)

// Supply is what a network is given by the rest of the scheme.
type Supply struct {
	Zones   []demand.Zone
	Storage []Storage
	// Like, for an existing system, has the cases of the design that extends it, which replace its own.
	Like []Loading
}

// Timed is a designed network as it runs over time: with its sizes, its auto pumps, its zones' days and its storage.
type Timed struct {
	sizing.Laid
	// OwnNodes and OwnLinks count the design's own, which come first. The rest are added to run it.
	OwnNodes, OwnLinks int
	// FloatValves are the nodes of the service reservoirs, whose overflow stands for an inlet that shuts.
	FloatValves []design.Key
	// AverageDay is the model with the zones on their average day, for the yearly energy of pumps that are not auto.
	// It is nil where there are no such pumps or no zones.
	AverageDay *network.Model
}

// TimedModel is nil where there is nothing to run. A steady model with pumps is run for their energy.
// It is made as the exported model is, so that another program runs the same one.
func TimedModel(d *design.Design, in Supply, r *Result) *Timed {
	hours := runHours(d, in.Storage)
	if len(d.Nodes) == 0 || hours == 0 && len(d.Pumps) == 0 {
		return nil
	}
	m := timedFor(d, in, r, hours)
	if r.Shares.Fraction != nil && slices.ContainsFunc(d.Pumps, func(p design.Pump) bool { return !p.Auto() }) {
		in.Zones = onAverageDay(in.Zones)
		m.AverageDay = timedFor(d, in, r, hours).Model
	}
	return m
}

// onAverageDay gives zones whose maximum day is their average one in the pumps' design year, as the cost of water has it.
func onAverageDay(zones []demand.Zone) []demand.Zone {
	average := make([]demand.Zone, len(zones))
	for i, z := range zones {
		if z.PumpYear != nil {
			f := *z.PumpYear
			f.PeakHourFactor /= f.MaxDayFactor
			f.MaxDayFactor = 1
			average[i].Design = &f
		}
	}
	return average
}

func timedFor(d *design.Design, in Supply, r *Result, hours float64) *Timed {
	b := r.asBuilt(d, in.Zones)
	if hours == 0 {
		b.addZones(design.MaxDay, b.byDefaultPattern)
		b.setLevels(reservoirLevels(d, false))
	} else {
		b.runFor(hours, in.Storage)
	}
	m := &Timed{
		Laid: layAsSized(b.Design, r.Sizes), OwnNodes: len(d.Nodes), OwnLinks: len(d.Pipes) + len(d.Pumps) + len(d.Valves),
	}
	for _, s := range in.Storage {
		m.FloatValves = append(m.FloatValves, d.Reservoirs[s.Reservoir].Node)
	}
	return m
}

// runHours is the length of the run over time, or 0 where there is none.
func runHours(d *design.Design, storage []Storage) float64 {
	if d.Options.DurationH == 0 && (len(storage) > 0 || tankNeedsProof(d)) {
		return proofDayH
	}
	return d.Options.DurationH
}

// tankNeedsProof reports whether zones draw on a tank that the network must fill. It is false where the tank is the
// only source, which is a boundary, and where the program gives a pump the duty that brings the day's water.
func tankNeedsProof(d *design.Design) bool {
	draws := func(z design.Zone) bool { return z.Sharing != design.AsTyped }
	fills := func(n design.Node) bool { return n.Kind == design.Reservoir || n.DemandLPS < 0 }
	findsDuty := func(p design.Pump) bool { return p.Auto() && !p.DutyFlowLPS.Set }
	return hasTank(d) && slices.ContainsFunc(d.Zones, draws) && slices.ContainsFunc(d.Nodes, fills) &&
		!slices.ContainsFunc(d.Pumps, findsDuty)
}

// runFor loads the network for a run over time.
func (b *AsBuilt) runFor(hours float64, storage []Storage) {
	o := &b.Design.Options
	if o.DurationH == 0 {
		o.DurationH, o.ReportStartH = hours, 0
	}
	b.addZones(design.MaxDay, b.byZoneDay)
	b.setLevels(reservoirLevels(b.from, false))
	for i := range storage {
		b.addStorage(&storage[i])
	}
}

// shape gives the pattern that a zone's demand follows, and the factor that keeps its volume.
type shape func(zone int) (pattern design.Key, factor float64)

func (b *AsBuilt) byDefaultPattern(int) (design.Key, float64) { return 0, 1 }

func (b *AsBuilt) byZoneDay(zone int) (design.Key, float64) {
	z := &b.from.Zones[zone]
	day := demand.ZoneDay(b.from, z, b.zones[zone].Design)
	if day.Pattern != nil {
		return day.Pattern.Key, 1 / day.Mean
	}
	return b.addDailyPattern(z.ID+"-day", evenSteps(day.Multipliers)), 1
}

// constant is a shape that no default pattern changes.
func (b *AsBuilt) constant() shape {
	var pattern design.Key
	return func(int) (design.Key, float64) {
		if pattern == 0 && b.Design.Options.DefaultPattern != 0 {
			pattern = b.addPattern("Constant", []float64{1})
		}
		return pattern, 1
	}
}

// addZones gives each node its share of the zones as a further demand.
func (b *AsBuilt) addZones(loading design.Loading, shapeOf shape) {
	d, n, shares := b.from, &b.Design.Network, b.result.Shares
	if shares.Fraction == nil {
		return
	}
	b.settleTypedDemands()
	for zone := range b.zones {
		if b.zones[zone].Design == nil || d.Zones[zone].Sharing == design.AsTyped {
			continue
		}
		alone := make([]*demand.Flows, len(b.zones))
		alone[zone] = b.zones[zone].Design
		pattern, factor := shapeOf(zone)
		for i, lps := range shares.AtNodes(d, alone, loading) {
			b.addDemand(&n.Nodes[i], lps*factor, pattern, "Zones")
		}
	}
}

// settleTypedDemands drops those that are only weights, and works the multiplier into the rest, as it is theirs alone.
func (b *AsBuilt) settleTypedDemands() {
	n := &b.Design.Network
	multiplier, typed := n.Options.DemandMultiplier, map[design.Key]bool{}
	if b.settled {
		return
	}
	b.settled, n.Options.DemandMultiplier = true, 1
	for i := range b.from.Nodes {
		n.Nodes[i].DemandLPS *= multiplier
		if b.result.Shares.Replaces(b.from, i) {
			n.Nodes[i].DemandLPS = 0
		} else {
			typed[n.Nodes[i].Key] = true
		}
	}
	n.Demands = design.Where(n.Demands, func(extra *design.Demand) bool { return typed[extra.Node] })
	for i := range n.Demands {
		n.Demands[i].DemandLPS *= multiplier
	}
}

func (b *AsBuilt) addDemand(node *design.Node, lps float64, pattern design.Key, category string) {
	switch {
	case lps == 0:
	case node.DemandLPS == 0:
		node.DemandLPS, node.Pattern, node.Category = lps, pattern, ""
	default:
		b.Design.Demands = append(b.Design.Demands, design.Demand{
			Row: b.newRow(), Node: node.Key, Number: math.MaxInt32, DemandLPS: lps, Pattern: pattern, Category: category,
		})
	}
}

func (b *AsBuilt) addPattern(name string, multipliers []float64) design.Key {
	n := &b.Design.Network
	name = namesOf(n.Patterns, func(p *design.Pattern) string { return p.ID }).fresh(name)
	n.Patterns = append(n.Patterns, design.Pattern{Row: b.newRow(), ID: name, Multipliers: multipliers})
	return b.lastKey
}

// cumulative is how much of a day's volume has passed at each of some hours, from 0 to 24, and evenly between them.
type cumulative struct{ hours, volumes []float64 }

func evenSteps(multipliers []float64) cumulative {
	c := cumulative{[]float64{0}, []float64{0}}
	for i, m := range multipliers {
		c.hours = append(c.hours, 24*float64(i+1)/float64(len(multipliers)))
		c.volumes = append(c.volumes, c.volumes[i]+m)
	}
	return c
}

func (c cumulative) day() float64 { return c.volumes[len(c.volumes)-1] }

// by takes any hour, of this day or another.
func (c cumulative) by(hour float64) float64 {
	days := math.Floor(hour / 24)
	hour -= 24 * days
	i, _ := slices.BinarySearch(c.hours, hour)
	i = min(max(i, 1), len(c.hours)-1)
	part := (hour - c.hours[i-1]) / (c.hours[i] - c.hours[i-1])
	return days*c.day() + c.volumes[i-1] + part*(c.volumes[i]-c.volumes[i-1])
}

// addDailyPattern gives a day's mean flow in each pattern step, as a multiple of its mean over the day.
// The pattern is as many days long as it takes for the steps to fall in the same places again.
func (b *AsBuilt) addDailyPattern(name string, day cumulative) design.Key {
	const mostSteps = 100_000
	o := &b.Design.Options
	step := int(math.Round(o.PatternStepMin * 60))
	if step <= 0 {
		step = secondsPerHour
	}
	steps := 1
	for steps*step%secondsPerDay != 0 && steps < mostSteps {
		steps++
	}
	stepH := float64(step) / secondsPerHour
	multipliers := make([]float64, steps)
	for i := range multipliers {
		from := o.ClockStartH - o.PatternStartH + float64(i)*stepH
		multipliers[i] = (day.by(from+stepH) - day.by(from)) / day.day() * 24 / stepH
	}
	return b.addPattern(name, multipliers)
}
