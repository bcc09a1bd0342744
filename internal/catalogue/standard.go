package catalogue

import (
	"fmt"
	"math"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
)

// Standard returns the catalogue that a new office starts with, and the last key that it uses.
func Standard() (*design.Design, design.Key) {
	b := &builder{}
	b.Catalogue.Office = design.Office{
		Row: b.row(), Currency: "USD", PlaceholderRates: true, MotorEfficiencyPC: 92, PipeUpkeepPercent: 0.5, PumpUpkeepPercent: 2.5,
		PumpPricePerKW: 600, PumpSetPrice: 6000, DrivePricePerKW: 120, BoosterPrice: 40000, ValvePricePerMM: 6, ControlValvePricePerMM: 18,
		ReservoirPricePerM3: 180, TankPricePerM3: 900, VesselPricePerM3: 5000, ExcavationPricePerM3: 8,
		BeddingPricePerM3: 22, BackfillPricePerM3: 4, ValveSpacingM: 500, FittingsPercent: 10, ContingencyPercent: 10,
		NetworkCoverM: 1, TrenchClearanceM: 0.2, TrenchMinWidthM: 0.6, BedM: 0.1, SurroundM: 0.15,
		EnergyPricePerKWh: 0.12,
	}
	b.presets()
	b.materials()
	b.pipes()
	b.linings()
	b.pumps()
	return &b.Design, b.lastKey
}

type builder struct {
	design.Design
	lastKey design.Key
}

func (b *builder) row() design.Row {
	b.lastKey++
	return design.Row{Key: b.lastKey}
}

func (b *builder) materials() {
	roughness := func(c, k, n, cr float64) design.Roughness {
		return design.Roughness{HazenC: design.Some(c), KMM: design.Some(k), ManningN: design.Some(n), ModifiedC: design.Some(cr)}
	}
	plastic, agedPlastic, lined := roughness(150, 0.003, 0.009, 1), roughness(145, 0.03, 0.01, 1), roughness(140, 0.035, 0.012, 1)
	for _, m := range []struct {
		id, description string
		fresh, aged     design.Roughness
		modulus, stress float64
	}{
		{"PE100", "Polyethylene, ISO 4427", plastic, agedPlastic, 1.3, 8},
		{"PVC-U", "Unplasticised PVC, IS 4985", plastic, agedPlastic, 3, 8.6},
		{"PVC C900", "PVC, AWWA C900", plastic, agedPlastic, 3, 13.8},
		{"Ductile iron", "Cement-lined, ISO 2531", lined, lined, 160, 140},
		{"Steel", "Unlined, ASME B36.10 standard weight", roughness(140, 0.06, 0.012, 1), roughness(100, 0.6, 0.015, 0.85), 200, 120},
		{"Galvanised steel", "BS 1387 medium", roughness(120, 0.06, 0.014, 0.87), roughness(100, 0.3, 0.016, 0.74), 200, 120},
		{"Cast iron", "Unlined, for existing pipes", roughness(130, 0.15, 0.013, 1), roughness(100, 0.6, 0.015, 0.85), 100, math.NaN()},
		{"Asbestos cement", "For existing pipes", roughness(150, 0.035, 0.011, 1), roughness(140, 0.035, 0.011, 1), 24, math.NaN()},
		{"Concrete", "Spun or prestressed", lined, lined, 20, math.NaN()},
	} {
		b.Catalogue.Materials = append(b.Catalogue.Materials, design.Material{
			Row: b.row(), ID: m.id, Description: m.description, New: m.fresh, Aged: m.aged, ModulusGPA: m.modulus, AllowableStressMPA: design.Some(m.stress),
		})
	}
}

func (b *builder) linings() {
	const lined, unlined = 2, 1
	for _, l := range []struct {
		id                        string
		strickler, fastest, price float64
	}{
		{"Concrete, trowelled", 80, lined, 35}, {"Cement plaster", 70, lined, 30}, {"Brickwork, good", 65, lined, 40}, {"Brickwork, rough", 60, lined, 32},
		{"Timber, planed", 80, lined, 45}, {"Timber, sawn", 70, lined, 35},
		{"Earth", 45, unlined, 1.5}, {"Gravel", 40, unlined, 4}, {"Rock, smooth", 30, unlined, 20}, {"Rock, jagged", 25, unlined, 12},
	} {
		b.Catalogue.Linings = append(b.Catalogue.Linings, design.Lining{
			Row: b.row(), ID: l.id, StricklerK: l.strickler, MinVelocityMS: 0.4, MaxVelocityMS: l.fastest, PricePerM2: l.price,
		})
	}
}

func (b *builder) pumps() {
	flows := []float64{1, 1.4, 2, 2.8, 4, 5.6, 8, 11, 16, 22, 32, 45, 63, 90, 125, 180, 250, 355, 500, 710, 1000, 1400, 2000, 3000}
	heads := []float64{10, 12.5, 16, 20, 25, 32, 40, 50, 63, 80, 100, 125, 160, 200, 250}
	round := func(v, scale float64) float64 { return math.Round(v*scale) / scale }
	for _, flow := range flows {
		for _, head := range heads {
			rpm, stages, curve := pump.Generic(flow, head)
			model := design.PumpModel{Row: b.row(), ID: fmt.Sprintf("Generic %g-%g", flow, head), SpeedRPM: rpm, Stages: stages, Generic: true}
			b.Catalogue.PumpModels = append(b.Catalogue.PumpModels, model)
			for _, p := range curve {
				b.Catalogue.PumpPoints = append(b.Catalogue.PumpPoints, design.PumpPoint{
					Row: b.row(), Pump: model.Key, FlowLPS: round(p.FlowLPS, 1000), HeadM: round(p.HeadM, 100),
					EfficiencyPercent: round(p.EfficiencyPercent, 10), NPSHM: design.Some(round(p.NPSHM.Value, 100)),
				})
			}
		}
	}
}
