package distribution

import (
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
)

// Storage is a service reservoir that fills and empties in the run over time, on the maximum day of the design year.
type Storage struct {
	// Reservoir is its place among the design's service reservoirs.
	Reservoir  int     `json:"reservoir"`
	CapacityM3 float64 `json:"capacity_m3"`
	// StartM3 is what it holds when the run starts.
	StartM3 float64 `json:"start_m3"`
	// FilledM3 and DrawnM3 are what routes have brought and taken at each of Hours, which run from 0 to 24.
	Hours    []float64 `json:"hours"`
	FilledM3 []float64 `json:"filled_m3"`
	DrawnM3  []float64 `json:"drawn_m3"`
}

// Stores reports whether a node's level moves in the run over time, as a tank's or a service reservoir's does.
func (r *Result) Stores(d *design.Design, node int) bool {
	n := &d.Nodes[node]
	feeds := func(s Storage) bool { return d.Reservoirs[s.Reservoir].Node == n.Key }
	return n.Kind == design.Tank || slices.ContainsFunc(r.Storage, feeds)
}

// Fits reports whether the storage can be that of a design.
func (s Storage) Fits(d *design.Design) bool {
	points := len(s.Hours)
	return s.Reservoir >= 0 && s.Reservoir < len(d.Reservoirs) && d.Reservoirs[s.Reservoir].Node != 0 &&
		points > 1 && len(s.FilledM3) == points && len(s.DrawnM3) == points
}

// addStorage turns a service reservoir's node into a tank. A tank can have no demand, so its routes meet at a
// junction beside it. It overflows when it is full, which stands for the float valve that would shut.
func (b *AsBuilt) addStorage(s *Storage) {
	// Its valve is wide enough to lose no head.
	const inletMM = 2000
	r, n := &b.from.Reservoirs[s.Reservoir], &b.Design.Network
	b.settleTypedDemands()
	tank := &n.Nodes[design.Index(b.from.Nodes)[r.Node]]
	depth := r.TopLevelM - r.FloorLevelM
	area := s.CapacityM3 / depth
	tank.Kind, tank.Overflow, tank.TankDiameterM = design.Tank, true, design.Some(math.Sqrt(4*area/math.Pi))
	tank.MinLevelM, tank.MaxLevelM = design.Some(0), design.Some(depth)
	tank.InitialLevelM = design.Some(min(s.StartM3/area, depth))
	tank.VolumeCurve, tank.MinVolumeM3 = 0, design.Opt{}

	name := namesOf(n.Nodes, func(n *design.Node) string { return n.ID }).fresh(tank.ID + "_routes")
	mains := design.Node{Row: b.newRow(), ID: name, Kind: design.Junction, ElevationM: b.groundAt(r), X: tank.X, Y: tank.Y}
	for _, flow := range []struct {
		name    string
		sign    float64
		volumes []float64
	}{{"in", -1, s.FilledM3}, {"out", 1, s.DrawnM3}} {
		if day := (cumulative{s.Hours, flow.volumes}); day.day() > 0 {
			pattern := b.addDailyPattern(tank.ID+"-"+flow.name, day)
			b.addDemand(&mains, flow.sign*day.day()/m3PerDayPerLPS, pattern, "Routes")
		}
	}
	name = namesOf(n.Links(), func(l **design.Link) string { return (*l).ID }).fresh(tank.ID + "_inlet")
	n.Valves = append(n.Valves, design.Valve{
		Link: design.Link{Row: b.newRow(), ID: name, From: mains.Key, To: tank.Key, Status: design.Open},
		Kind: design.TCV, DiameterMM: inletMM, Setting: design.Amount{Value: design.Some(0)},
	})
	b.note("Service reservoir %s is the tank %s. Its routes are the demands of the junction %s.", r.ID, tank.ID, mains.ID)
	n.Nodes = append(n.Nodes, mains)
}

// groundAt is the level of a junction at a service reservoir's outlet, or else that of its floor.
func (b *AsBuilt) groundAt(r *design.ServiceReservoir) float64 {
	d := b.from
	at := design.Index(d.Nodes)
	for _, l := range d.Links() {
		if l.From != r.Node && l.To != r.Node {
			continue
		}
		if other := &d.Nodes[at[l.From+l.To-r.Node]]; other.Kind == design.Junction {
			return min(other.ElevationM, r.FloorLevelM)
		}
	}
	return r.FloorLevelM
}
