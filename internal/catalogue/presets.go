package catalogue

import (
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// DefaultPreset is the preset that a new project takes unless another is named.
const DefaultPreset = "WASA"

// presetsEdition counts the editions of the presets below. Raise it when they change, and offices are upgraded.
const presetsEdition = 2

func (b *builder) presets() {
	some := design.Some
	wasa := b.preset(DefaultPreset, "The supply rate is the office's to set.")
	wasa.MaxDayFactor, wasa.PeakHourFactor, wasa.MinDiameterMM = 1.5, some(2.25), 75
	wasa.MinPressureM, wasa.MaxPressureM = 14, some(100)
	wasa.MinVelocityMS, wasa.MaxVelocityMS, wasa.FireMaxVelocityMS = some(0.25), some(1), some(2)

	cpheeo := b.preset("India, CPHEEO 1999",
		"Supply is 40 L for standposts, 55 rural, 70 piped, 135 with sewers and 150 in metros. "+
			"Least pressure is 7, 12 or 17 m for 1, 2 or 3 storeys. "+
			"The smallest pipe is 150 mm above 50,000 people, and only such a town provides for fire.")
	cpheeo.LossesPercent, cpheeo.MaxDayFactor, cpheeo.MinDiameterMM = 15, 1.8, 100
	cpheeo.MinPressureM, cpheeo.MaxPressureM, cpheeo.MaxGradientMKM = 12, some(70), some(4)
	cpheeo.FireMinPressureM, cpheeo.FireAbovePeople = 7, 50_000

	small := b.preset("Small community", "The supply rate and the smallest pipe are the office's to set. "+
		"The two demand factors are unconfirmed. There is no provision for fire.")
	small.LPCD, small.MaxDayFactor, small.PeakHourFactor, small.MinDiameterMM = 70, 1.2, some(2.4), 25
	small.MinPressureM, small.MaxPressureM, small.MaxVelocityMS = 5, some(70), some(2)
	small.FireMinPressureM, small.FireFlowLPS = 5, 0

	states := b.preset("Ten States", "The supply rate is the office's to set. "+
		"The two demand factors are unconfirmed. Mains with hydrants need 150 mm.")
	states.LPCD, states.MaxDayFactor, states.PeakHourFactor, states.MinDiameterMM = 380, 1.8, some(2.7), 75
	states.MinPressureM, states.MaxPressureM, states.FireMinPressureM = 24.6, some(70), 14.1

	rural := b.preset("India, rural", "All of it is usual practice for village schemes, with 8 hours' supply, "+
		"no maximum-day factor and no provision for fire. The smallest pipe is the office's to set.")
	rural.LPCD, rural.LossesPercent, rural.MaxDayFactor, rural.SupplyHours = 55, 15, 1, 8
	rural.MinPressureM, rural.MaxPressureM, rural.MinDiameterMM = 7, some(70), 25
	rural.FireMinPressureM, rural.FireFlowLPS = 7, 0
}

// preset adds one with every default. The pointer is good until the next is added.
func (b *builder) preset(name, note string) *design.Criteria {
	c, _ := tables.Presets.Append(&b.Design, b.row().Key).(*design.Criteria)
	c.Preset = name
	c.Note = note + " The greatest pressure is usual practice, not the standard's." +
		" From secondary sources: check it against the standard that binds you."
	return c
}
