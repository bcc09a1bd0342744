package design

import (
	"cmp"
	"slices"
)

// Catalogue is one version of the office's tables. Projects refer to its rows by name, so that
// they stay meaningful on another server.
type Catalogue struct {
	Office     Office
	Presets    []Criteria
	Materials  []Material
	PipeSizes  []PipeSize
	Linings    []Lining
	PumpModels []PumpModel
	PumpPoints []PumpPoint
}

// Office holds what applies to the whole catalogue.
type Office struct {
	Row
	Currency string
	// EnergyPricePerKWh is what a new project starts with.
	EnergyPricePerKWh float64
	// PumpPricePerKW prices pumps that have no price of their own, by motor rating.
	PumpPricePerKW    float64
	PlaceholderRates  bool
	MotorEfficiencyPC float64
	// PumpSetPrice is the pipework and controls of one pump, and BoosterPrice the site and building of a booster station.
	PumpSetPrice, DrivePricePerKW, BoosterPrice float64
	// PipeUpkeepPercent and PumpUpkeepPercent are a year's maintenance, as a part of the price.
	PipeUpkeepPercent, PumpUpkeepPercent float64

	ValvePricePerMM, ControlValvePricePerMM                                     float64
	TankPricePerM3, ReservoirPricePerM3, VesselPricePerM3, ExcavationPricePerM3 float64
	BeddingPricePerM3, BackfillPricePerM3                                       float64

	// TrenchClearanceM is left at each side of a pipe. Bedding lies BedM deep below it, and SurroundM above.
	NetworkCoverM, TrenchClearanceM, TrenchMinWidthM, BedM, SurroundM float64
	// ValveSpacingM is the length of street pipe for each isolating valve, or 0 for none.
	ValveSpacingM                       float64
	FittingsPercent, ContingencyPercent float64
}

// Lining is the surface of a free-flow conduit.
type Lining struct {
	Row
	ID                           string
	StricklerK                   float64
	MinVelocityMS, MaxVelocityMS float64
	PricePerM2                   float64
}

// Material is a pipe material with its roughness when new and for design.
type Material struct {
	Row
	ID                 string
	Description        string
	New, Aged          Roughness
	ModulusGPA         float64
	AllowableStressMPA Opt
}

// Coefficient returns the material's roughness for a formula.
func (m *Material) Coefficient(f Formula, aged bool) float64 {
	if aged {
		return m.Aged.Of(f).Value
	}
	return m.New.Of(f).Value
}

// PipeSize is one size and pressure class of a material.
type PipeSize struct {
	Row
	ID        string
	Material  Key
	Class     string
	NominalMM float64
	OutsideMM float64
	WallMM    float64
	LiningMM  float64
	// RatingM is the working pressure that the class allows, absent where none is known.
	RatingM     Opt
	PricePerM   float64
	Placeholder bool
}

// BoreMM is the true inside diameter.
func (s *PipeSize) BoreMM() float64 {
	const nearest = 1e6 // sheds the binary dust of the subtraction
	return float64(int64((s.OutsideMM-2*s.WallMM-2*s.LiningMM)*nearest+0.5)) / nearest
}

// Holds reports whether the class is known to take a pressure.
func (s *PipeSize) Holds(pressureM float64) bool {
	return s.RatingM.Set && s.RatingM.Value >= pressureM
}

// PumpModel is a pump in the catalogue. Its curves are PumpPoint rows, for all its stages together.
type PumpModel struct {
	Row
	ID       string
	Maker    string
	SpeedRPM float64
	Stages   int
	Price    Opt
	// Generic marks a pump that no maker sells: an estimate of what the market offers.
	Generic bool
}

// PumpPoint is a point on a pump's curves.
type PumpPoint struct {
	Row
	Pump              Key
	FlowLPS           float64
	HeadM             float64
	EfficiencyPercent float64
	NPSHM             Opt
}

// Preset returns the preset of that name, or nil.
func (c *Catalogue) Preset(name string) *Criteria {
	return Find(c.Presets, func(p *Criteria) bool { return p.Preset == name })
}

// Material returns the material of that name, or nil.
func (c *Catalogue) Material(name string) *Material {
	return Find(c.Materials, func(m *Material) bool { return m.ID == name })
}

// MaterialOf returns the material that a size is made of.
func (c *Catalogue) MaterialOf(s *PipeSize) *Material {
	return Find(c.Materials, func(m *Material) bool { return m.Key == s.Material })
}

// Size returns the pipe size of that name, or nil.
func (c *Catalogue) Size(name string) *PipeSize {
	return Find(c.PipeSizes, func(s *PipeSize) bool { return s.ID == name })
}

// SizesOf returns the sizes of the named materials, smallest bore first.
func (c *Catalogue) SizesOf(materials ...string) []*PipeSize {
	var sizes []*PipeSize
	for i := range c.PipeSizes {
		if s := &c.PipeSizes[i]; slices.Contains(materials, c.MaterialOf(s).ID) {
			sizes = append(sizes, s)
		}
	}
	slices.SortStableFunc(sizes, func(a, b *PipeSize) int { return cmp.Compare(a.BoreMM(), b.BoreMM()) })
	return sizes
}

// Worthwhile keeps, from sizes in order of bore, those that hold the pressure and that no size
// of at least the same bore beats on price.
func Worthwhile(sizes []*PipeSize, pressureM float64) []*PipeSize {
	var kept []*PipeSize
	for _, s := range slices.Backward(sizes) {
		if s.Holds(pressureM) && (len(kept) == 0 || s.PricePerM < kept[len(kept)-1].PricePerM) {
			kept = append(kept, s)
		}
	}
	slices.Reverse(kept)
	return kept
}

// Segment is a length of one size of pipe. A sized link or a route is a list of them.
type Segment struct {
	Size        string  `json:"size"`
	Material    string  `json:"material"`
	Class       string  `json:"class"`
	BoreMM      float64 `json:"bore_mm"`
	LengthM     float64 `json:"length_m"`
	PricePerM   float64 `json:"price_per_m"`
	Placeholder bool    `json:"placeholder"`
}

// Segment returns a length of a catalogue size.
func (c *Catalogue) Segment(s *PipeSize, lengthM float64) Segment {
	return Segment{
		Size: s.ID, Material: c.MaterialOf(s).ID, Class: s.Class, BoreMM: s.BoreMM(),
		LengthM: lengthM, PricePerM: s.PricePerM, Placeholder: s.Placeholder,
	}
}

// Cost is the price of the segment's pipe.
func (s Segment) Cost() float64 { return s.LengthM * s.PricePerM }
