package cost

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
	"github.com/gradeline-water/gradeline/internal/units"
)

func (b *biller) network() {
	b.component, b.part = NetworkComponent, networkPart
	laid, first := b.laid(), len(b.Items)
	for _, s := range laid {
		b.pipes += b.add(Item{
			ID: "pipe:" + s.Size, Description: "Pipe " + s.Size, Quantity: s.LengthM, Measure: units.Length,
			Rate: s.PricePerM, Placeholder: s.Placeholder,
		})
	}
	b.allow("fittings", fittings, b.office.FittingsPercent, first)
	b.earthworks(b.networkTrenches(laid))
	b.isolatingValves(laid)
	isNew := b.newElements()
	b.controlValves(isNew)
	b.autoPumps()
	b.typedPumps(isNew)
	b.tanks(isNew)
}

// laid is the network's whole length of each size, by material and then bore.
func (b *biller) laid() []design.Segment {
	bySize := map[string]design.Segment{}
	for i := range b.design.Pipes {
		for _, s := range b.Existing.NewAlong(b.design.Pipes[i].Key, &b.Network.Sizes) {
			s.LengthM += bySize[s.Size].LengthM
			bySize[s.Size] = s
		}
	}
	return slices.SortedFunc(maps.Values(bySize), func(a, b design.Segment) int {
		return cmp.Or(cmp.Compare(a.Material, b.Material), cmp.Compare(a.BoreMM, b.BoreMM), cmp.Compare(a.Size, b.Size))
	})
}

func (b *biller) isolatingValves(laid []design.Segment) {
	if b.office.ValveSpacingM <= 0 {
		return
	}
	lengths := map[float64]float64{}
	for _, s := range laid {
		lengths[b.design.Catalogue.Size(s.Size).NominalMM] += s.LengthM
	}
	for _, mm := range slices.Sorted(maps.Keys(lengths)) {
		count := math.Ceil(units.Cents(lengths[mm]) / b.office.ValveSpacingM)
		b.atOfficeRate("isolating-valve:"+units.SI.Number(units.Diameter, mm),
			"Isolating valve, "+units.Quote(units.Diameter, mm), count, units.Count, b.office.ValvePricePerMM*mm)
	}
}

// newTest tells whether a valve, pump or tank is new, from its key and the nodes at which it stands.
type newTest func(element design.Key, nodes ...design.Key) bool

// newElements asks the existing system, if one is named. Otherwise, since valves, pumps and tanks have no
// sizing state, the new ones are those that new pipes meet and no others do.
func (b *biller) newElements() newTest {
	if b.Existing != nil {
		return func(element design.Key, _ ...design.Key) bool { return !b.Existing.Elements[element] }
	}
	fresh, old := map[design.Key]bool{}, map[design.Key]bool{}
	for i := range b.design.Pipes {
		p, met := &b.design.Pipes[i], fresh
		if p.Sizing == design.Existing {
			met = old
		}
		met[p.From], met[p.To] = true, true
	}
	return func(_ design.Key, nodes ...design.Key) bool {
		return slices.ContainsFunc(nodes, func(n design.Key) bool { return fresh[n] }) && !slices.ContainsFunc(nodes, func(n design.Key) bool { return old[n] })
	}
}

func (b *biller) controlValves(isNew newTest) {
	for i := range b.design.Valves {
		if v := &b.design.Valves[i]; isNew(v.Key, v.From, v.To) {
			kind := strings.ToUpper(string(v.Kind))
			id := ofRow("valve", v.Key) + ":" + kind + ":" + units.SI.Number(units.Diameter, v.DiameterMM)
			b.atOfficeRate(id, "Control valve "+v.ID+" ("+kind+"), "+units.Quote(units.Diameter, v.DiameterMM),
				1, units.Count, b.office.ControlValvePricePerMM*v.DiameterMM)
		}
	}
}

// autoPumps are new, since the program chose them, unless it chose the same for the existing system.
func (b *biller) autoPumps() {
	for _, auto := range b.Network.Pumps {
		key, link, s := b.design.Pumps[auto.Pump].Key, b.design.Pumps[auto.Pump].ID, auto.Selection
		switch {
		case b.Existing.hasStation(key, stationName(b.Network, auto.Pump)):
		case s == nil:
			b.Missing = append(b.Missing, "pump "+link)
		case s.Chosen == nil:
			b.pumps += b.add(Item{
				ID: ofRow("pump-allowance", key), Description: "Allowance for pumps that are still to be chosen, at " + link,
				Quantity: s.AllowanceKW, Measure: units.Power, Rate: b.office.PumpPricePerKW, Placeholder: true,
			})
		default:
			p := s.Chosen
			b.pumps += b.add(Item{
				ID: ofRow("link", key) + ":" + p.BillID(), Description: p.Description() + ", at " + link,
				Quantity: float64(p.Pumps()), Measure: units.Count,
				Rate: p.UnitPrice, Placeholder: p.Placeholder, Generic: p.Generic,
			})
		}
	}
}

// typedPumps prices pumps that have a curve or a power and no catalogue model, by the motor that they need.
func (b *biller) typedPumps(isNew newTest) {
	for i := range b.design.Pumps {
		p := &b.design.Pumps[i]
		if p.Auto() || !isNew(p.Key, p.From, p.To) {
			continue
		}
		kW := b.peakKW(i)
		if kW <= 0 {
			b.Missing = append(b.Missing, "pump "+p.ID)
			continue
		}
		motor, standard := pump.Motor(kW)
		if !standard {
			motor = math.Ceil(kW * pump.MotorMargin(kW))
		}
		id := ofRow("link", p.Key) + ":motor:" + units.SI.Number(units.Power, motor)
		b.pumps += b.atOfficeRate(id, "Pump "+p.ID+", with a motor of "+units.Quote(units.Power, motor), 1, units.Count,
			b.office.PumpPricePerKW*motor+b.office.PumpSetPrice)
	}
}

// peakKW is the most power that a pump takes, over time or in any design case. For one that never runs, it is the most on its curve.
func (b *biller) peakKW(i int) (kW float64) {
	if energy := b.Network.Timeline.Energy; i < len(energy) {
		kW = energy[i].PeakKW
	}
	k, efficiency := len(b.design.Pipes)+i, b.design.Options.PumpEfficiencyPercent/100
	for _, c := range b.Network.Cases {
		if c.State.Converged {
			kW = max(kW, pump.PowerKW(math.Abs(c.State.FlowLPS.At(k).Value), math.Abs(c.State.HeadlossM.At(k).Value), efficiency))
		}
	}
	if p := &b.design.Pumps[i]; kW == 0 {
		kW = p.PowerKW.Value / efficiency
		if curve := design.Find(b.design.Curves, func(c *design.Curve) bool { return c.Key == p.Curve }); curve != nil {
			for at, lps := range curve.FlowsLPS {
				kW = max(kW, pump.PowerKW(lps, curve.HeadsM[at], efficiency))
			}
		}
	}
	return kW
}

func (b *biller) tanks(isNew newTest) {
	for i := range b.design.Nodes {
		n := &b.design.Nodes[i]
		if n.Kind != design.Tank || !isNew(n.Key, n.Key) || slices.ContainsFunc(b.design.Reservoirs, func(r design.ServiceReservoir) bool { return r.Node == n.Key }) {
			continue
		}
		volume := math.Pi / 4 * n.TankDiameterM.Value * n.TankDiameterM.Value * n.MaxLevelM.Value
		if curve := design.Find(b.design.Curves, func(c *design.Curve) bool { return c.Key == n.VolumeCurve }); curve != nil && len(curve.VolumesM3) > 0 {
			volume = slices.Max(curve.VolumesM3)
		}
		b.atOfficeRate(ofRow("tank", n.Key), "Tank "+n.ID, volume, units.Volume, b.office.ReservoirPricePerM3)
	}
}
