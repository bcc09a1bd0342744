package cost

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/route"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Existing is what a named existing system is built of, and what it uses. The bill leaves out whatever the
// design keeps as it is, and the running costs are those that the design adds.
type Existing struct {
	// Elements has the key of every node, pump and valve.
	Elements map[design.Key]bool
	Pipes    map[design.Key]distribution.SizedPipe
	// Stations describe the auto pumps, and Routes list what each route is built of.
	Stations     map[design.Key]string
	Routes       map[design.Key][]route.Item
	CapacitiesM3 map[design.Key]float64

	YearlyKWh  design.Opt
	YearlyM3   float64
	Population float64
}

// AsExisting records a calculated scheme as an existing system.
func AsExisting(d *design.Design, s Scheme) *Existing {
	running := Price(d, s).Running
	e := &Existing{
		Elements: map[design.Key]bool{}, Pipes: s.Network.Sizes.Pipes, Stations: map[design.Key]string{},
		Routes: map[design.Key][]route.Item{}, CapacitiesM3: map[design.Key]float64{},
		YearlyKWh: running.YearlyKWh, YearlyM3: running.YearlyM3.Value,
	}
	for i := range d.Nodes {
		e.Elements[d.Nodes[i].Key] = !d.Comparison.IsAdded(d.Nodes[i].Key)
	}
	for _, link := range d.Links()[len(d.Pipes):] {
		e.Elements[link.Key] = true
	}
	for i := range d.Pumps {
		e.Stations[d.Pumps[i].Key] = stationName(s.Network, i)
	}
	for i := range s.Routes {
		e.Routes[d.Routes[i].Key] = s.Routes[i].Items
	}
	for i := range s.Reservoirs {
		e.CapacitiesM3[d.Reservoirs[i].Key] = s.Reservoirs[i].CapacityM3.Value
	}
	for _, z := range s.Zones {
		if z.Design != nil {
			e.Population += z.Design.Population
		}
	}
	return e
}

func stationName(network *distribution.Result, pump int) string {
	if station := network.Station(pump); station != nil {
		return units.Plural(station.Pumps(), "pump") + " " + station.Model
	}
	return ""
}

// NewAlong lists what is to be laid along a pipe and is not there already. e may be nil.
func (e *Existing) NewAlong(pipe design.Key, sizes *distribution.Sizes) []design.Segment {
	bought := sizes.Pipes[pipe].Bought()
	sameSize := func(a, b design.Segment) bool { return a.Size == b.Size }
	if e != nil && slices.EqualFunc(bought, e.Pipes[pipe].Bought(), sameSize) {
		return nil
	}
	return bought
}

// HasRoute reports whether a route is built already as it is designed. e may be nil.
func (e *Existing) HasRoute(key design.Key, r *route.Result) bool {
	same := func(a, b route.Item) bool { return a.ID == b.ID && a.Quantity == b.Quantity }
	return e != nil && len(r.Items) > 0 && slices.EqualFunc(r.Items, e.Routes[key], same)
}

func (e *Existing) hasReservoir(key design.Key, capacityM3 design.Opt) bool {
	return e != nil && capacityM3.Set && units.Cents(capacityM3.Value) <= units.Cents(e.CapacitiesM3[key])
}

func (e *Existing) hasStation(key design.Key, name string) bool {
	return e != nil && name != "" && name == e.Stations[key]
}

// ReportRebuilt warns of the parts of the existing system that the program designs, and now designs otherwise.
// They are billed whole, which an engineer who meant to keep them would not expect.
func (s *Scheme) ReportRebuilt(d *design.Design, findings *explain.Findings) {
	e := s.Existing
	if e == nil {
		return
	}
	warn := func(table, noun string, key design.Key, id, advice string) {
		findings.Add(explain.Warning, "existing-rebuilt", explain.Subject{Table: table, Key: key, Element: id},
			"%s %s is part of the existing system, but comes out differently now, so it is billed as new. %s",
			noun, id, advice)
	}
	for i := range d.Pipes {
		p := &d.Pipes[i]
		wasDesigned := len(e.Pipes[p.Key].Bought()) > 0
		if wasDesigned && p.Sizing != design.Chosen && e.NewAlong(p.Key, &s.Network.Sizes) != nil {
			warn("pipes", "Pipe", p.Key, p.ID, "To keep it, enter it as existing pipe.")
		}
	}
	for i := range d.Pumps {
		p := &d.Pumps[i]
		if p.Auto() && e.Stations[p.Key] != "" && !e.hasStation(p.Key, stationName(s.Network, i)) {
			warn("pumps", "Pump", p.Key, p.ID, "To keep it, give it its curve.")
		}
	}
	for i := range d.Routes {
		r := &d.Routes[i]
		if len(e.Routes[r.Key]) > 0 && !e.HasRoute(r.Key, &s.Routes[i]) {
			warn("routes", "Route", r.Key, r.ID, "To keep it, fix its size and flow, and bring the rest by another.")
		}
	}
	for i := range d.Reservoirs {
		r := &d.Reservoirs[i]
		if !r.Existing && e.CapacitiesM3[r.Key] > 0 && !e.hasReservoir(r.Key, s.Reservoirs[i].CapacityM3) {
			warn("service_reservoirs", "Service reservoir", r.Key, r.ID, "To keep it, mark it as existing.")
		}
	}
}

// addedEnergy takes the existing system's energy from the whole scheme's.
func (b *biller) addedEnergy(wholeKWh float64) design.Opt {
	if b.Existing == nil {
		return design.Some(wholeKWh)
	}
	b.Running.WholeKWh = design.Some(wholeKWh)
	before := b.Existing.YearlyKWh
	if !before.Set || before.Value == wholeKWh {
		return design.Opt{Set: before.Set}
	}
	return design.Some(b.Running.Working.Add("Energy added", "the whole scheme's − the existing system's",
		explain.Fill("# − #", wholeKWh, before.Value), wholeKWh-before.Value, units.Energy))
}

// addedWater takes the existing system's water from the whole scheme's. It is absent unless some is added.
func (b *biller) addedWater(wholeM3 float64) design.Opt {
	if b.Existing == nil {
		return design.Some(wholeM3)
	}
	b.Running.WholeM3 = design.Some(wholeM3)
	// Less than this is the rounding of two sums.
	const leastM3 = 1
	before := b.Existing.YearlyM3
	if wholeM3-before < leastM3 {
		return design.Opt{}
	}
	return design.Some(b.Running.Working.Add("Water added", "the whole scheme's − the existing system's",
		explain.Fill("# − #", wholeM3, before), wholeM3-before, units.Volume))
}
