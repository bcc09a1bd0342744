package distribution

import (
	"gradeline/internal/calc/demand"
	"gradeline/internal/calc/design"
	"gradeline/internal/calc/explain"
	"gradeline/internal/calc/network"
)

// Timeline is the sized network run over the duration in its options. It has no times for a steady model.
type Timeline struct {
	TimesS []int `json:"times_s,omitempty"`
	// Energy follows the design's pumps.
	Energy []network.PumpEnergy `json:"energy,omitempty"`
}

func runOverTime(_ *design.Design, _ *network.Model, _ demand.Shares, _ []demand.Zone, _ *explain.Findings) Timeline {
	return Timeline{}
}
