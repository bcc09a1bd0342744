package route

import (
	"cmp"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/units"
)

// addItem adds to the bill, joining like items.
func (r *designer) addItem(item Item) {
	if same := design.Find(r.Items, func(o *Item) bool { return o.ID == item.ID && o.Rate == item.Rate }); same != nil {
		same.Quantity += item.Quantity
	} else {
		r.Items = append(r.Items, item)
	}
}

func (r *designer) atOfficeRate(id, description string, quantity float64, measure units.Quantity, rate float64) {
	r.addItem(Item{
		ID: id, Description: description, Quantity: quantity, Measure: measure, Rate: rate,
		Placeholder: r.design.Catalogue.Office.PlaceholderRates,
	})
}

func (l *layout) bill() {
	// A break-pressure tank, or a booster's sump, holds a few minutes of the flow.
	const tankMinutes, leastTankM3 = 5, 1
	office := &l.design.Catalogue.Office
	for _, r := range slices.SortedStableFunc(slices.Values(l.Reaches), func(a, b Reach) int { return cmp.Compare(a.PricePerM, b.PricePerM) }) {
		l.addItem(Item{
			ID: "pipe:" + r.Size, Description: "Pipe " + r.Size, Quantity: r.LengthM * float64(l.Pipes),
			Measure: units.Length, Rate: r.PricePerM, Placeholder: r.Placeholder,
		})
	}
	for i, s := range l.Stages {
		if s.Pumps != nil && s.Pumps.Chosen != nil {
			p := s.Pumps.Chosen
			l.addItem(Item{
				ID: p.BillID(), Description: p.Description(), Quantity: float64(p.Pumps()), Measure: units.Count,
				Rate: p.UnitPrice, Placeholder: p.Placeholder, Generic: p.Generic,
			})
		} else if s.Pumps != nil {
			l.addItem(Item{
				ID: "pump-allowance", Description: "Allowance for pumps that are still to be chosen",
				Quantity: s.Pumps.AllowanceKW, Measure: units.Power, Rate: office.PumpPricePerKW, Placeholder: true,
			})
		}
		lps := l.inflowLPS(l.stages[i])
		tankM3 := units.RoundUp(max(lps*0.06*tankMinutes, leastTankM3), 2)
		switch s.Inlet {
		case Booster:
			l.atOfficeRate("booster", "Booster station, site and building", 1, units.Count, office.BoosterPrice)
			l.atOfficeRate("booster-sump", "Booster sump", tankM3, units.Volume, office.TankPricePerM3)
		case BreakTank:
			l.atOfficeRate("break-tank", "Break-pressure tank", tankM3, units.Volume, office.TankPricePerM3)
		default:
		}
		if s.Surge != nil && s.Surge.Device == design.AirVessel {
			l.atOfficeRate("air-vessel", "Air vessel", s.Surge.VolumeM3, units.Volume, office.VesselPricePerM3)
		} else if s.Surge != nil && s.Surge.Device == design.SurgeTank {
			l.atOfficeRate("surge-tank", "Surge tank", s.Surge.VolumeM3, units.Volume, office.TankPricePerM3)
		}
	}
	for _, v := range slices.SortedStableFunc(slices.Values(l.Valves), func(a, b Valve) int { return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.SizeMM, b.SizeMM)) }) {
		description, rate := v.Kind.Name()+", "+l.diameter(v.SizeMM), office.ValvePricePerMM
		if v.BypassMM > 0 {
			description += ", with bypass"
		}
		if v.Kind == Control || v.Kind == Reducing {
			rate = office.ControlValvePricePerMM
		}
		id := ValveID(v.Kind, units.SI.Number(units.Diameter, v.SizeMM), v.BypassMM > 0)
		l.atOfficeRate(id, description, float64(v.Count), units.Count, rate*(v.SizeMM+v.BypassMM))
	}
}

// ValveID is the ID of the item for valves of one kind and size.
func ValveID(kind ValveKind, sizeMM string, bypass bool) string {
	id := "valve:" + string(kind) + ":" + sizeMM
	if bypass {
		id += ":bypass"
	}
	return id
}

// advise says which materials suit the route's size and pressure, after Trifunovic.
func (l *layout) advise() {
	const smallMM, mediumMM, highM = 200, 600, 60
	size := l.reachWithMost(func(r *Reach) float64 { return r.NominalMM }).NominalMM
	pressure := l.reachWithMost((*Reach).steadyM).steadyM()
	high := "Above " + l.pressure(highM)
	switch l.Advice = "At " + l.diameter(size) + " and " + l.pressure(pressure) + ": "; {
	case size > mediumMM:
		l.Advice += "a main this large is usually ductile iron or steel."
	case pressure > highM:
		l.Advice += "price ductile iron or steel against plastic. " + high + " plastics need thick walls, unless tanks or boosters keep the pressure down."
	case size < smallMM:
		l.Advice += "PE or PVC is usually best for a small main at low pressure. PE comes in coils, with few joints."
	default:
		l.Advice += "PE and PVC suit this size while the pressure stays low. Ductile iron is stronger, and harder to tap illegally."
	}
}
