package network

// PumpEnergy is one pump's use of energy over a run.
type PumpEnergy struct {
	RunningPercent float64 `json:"running_percent"`
	PeakKW         float64 `json:"peak_kw"`
	DailyKWh       float64 `json:"daily_kwh"`
	DailyCost      float64 `json:"daily_cost"`
}
