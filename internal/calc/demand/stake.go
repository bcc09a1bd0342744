package demand

import (
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// MaxDayM3 is the greater maximum day of the two design years, or 0 where there is no forecast.
func (z *Zone) MaxDayM3() float64 {
	if z.Design == nil {
		return 0
	}
	return 1000 * max(z.Design.MaxDayMLD, z.PumpYear.MaxDayMLD)
}

// AtStake gives a finding, as its value, the daily volume that it affects. With no figure, a waiver or an existing
// system would excuse it however far the demand grew.
func AtStake(f *explain.Finding, m3 float64) {
	f.Against(m3, 0)
	if m3 > 0 {
		f.Message += " This affects " + units.Quote(units.Volume, m3) + " on the maximum day."
	}
}
