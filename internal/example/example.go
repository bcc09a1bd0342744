// Package example builds Alder Ford, an invented town, to show what a finished project looks like.
package example

import (
	"cmp"
	"context"
	"slices"

	"gradeline/internal/projects"
	"gradeline/internal/tables"
)

// Name is what the example is called unless it is given another name.
const Name = "Alder Ford (example)"

// Create adds the example as a new project, and returns the head of its main line.
func Create(ctx context.Context, store *projects.Store, author projects.Author, name string) (projects.Revision, error) {
	return store.Create(ctx, projects.NewProject{
		Name: cmp.Or(name, Name), Author: author, Message: "First design",
		// The standard catalogue has all that the example names, whatever the office has changed since.
		CatalogueVersion: 1,
		Changes:          slices.Concat(brief(), zones(), streets(), transmission()),
	})
}

type fields = map[string]any

func row(table, id string, set fields) tables.Change {
	return tables.Change{Table: table, ID: id, Set: set}
}

func brief() []tables.Change {
	return []tables.Change{
		row("settings", "", fields{
			"client": "Example Water Board", "base_year": 2028, "network_materials": []string{"PE100"},
			"description": "An invented market town, supplied from its river through a service reservoir on the hill.",
		}),
		row("criteria", "", fields{
			"lpcd": 135, "losses_percent": 15, "max_pressure_m": 60, "max_velocity_ms": 1.5, "fire_max_velocity_ms": 2.5,
			"fire_flow_lps": 32, "fire_min_pressure_m": 10, "note": "WASA's factors and least pressure, with the town's own rate, losses, velocities and fire flow.",
		}),
	}
}

func zones() []tables.Change {
	var changes []tables.Change
	zone := func(id, method string, lpcd int, people ...int) {
		changes = append(changes, row("zones", id, fields{"method": method, "lpcd": lpcd, "reservoir": reservoir}))
		for i, population := range people {
			changes = append(changes, row("censuses", "", fields{"zone": id, "year": 2021 - 10*(len(people)-1-i), "population": population}))
		}
	}
	zone(oldTown, "incremental", 135, 6120, 7010, 7980, 8870, 9790)
	zone(riverside, "geometric", 135, 3050, 3590, 4160, 4840, 5510)
	zone(hillside, "arithmetic", 150, 1480, 2230, 3040, 3760)
	return append(changes,
		row("bulk_users", "District hospital", fields{"zone": oldTown, "node": "J24", "count": 180, "litres_per_unit": 450}),
		row("bulk_users", "Schools", fields{"zone": riverside, "count": 2200, "litres_per_unit": 45}),
	)
}
