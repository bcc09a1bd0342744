package example

import "gradeline/internal/tables"

func transmission() []tables.Change {
	const risingMain = "Rising main"
	changes := []tables.Change{
		row("service_reservoirs", reservoir, fields{"node": "R1", "floor_level_m": 252, "top_level_m": 256.5}),
		row("routes", risingMain, fields{
			"kind": "pumped", "source_low_m": 196.5, "source_high_m": 199.5, "delivers_to": reservoir, "hours": 20,
			"material": "Ductile iron", "cover_m": 1.2, "minor_loss": 12,
		}),
	}
	// From the river intake, over a ridge at 2.4 km, to the reservoir.
	for i, ground := range []float64{
		200.5, 202.1, 205.8, 204.9, 209.6, 216.4, 223.0, 227.7, 234.9, 243.2, 250.6, 255.8, 257.9,
		254.3, 246.1, 238.4, 233.2, 231.5, 234.0, 239.3, 245.7, 250.4, 253.0,
	} {
		changes = append(changes, row("stations", "", fields{"route": risingMain, "chainage_m": 200 * i, "ground_m": ground}))
	}
	return changes
}
