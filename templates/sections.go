package templates

import (
	"slices"

	"gradeline/internal/tables"
)

// section is one tab of a project, with the tables that belong under it.
type section struct {
	path, label string
	// home is what the section's own page is called among its tables.
	home   string
	tables []*tables.Table
}

var (
	overviewSection = &section{path: "", label: "Overview"}
	demandSection   = &section{"/demand", "Demand", "Forecasts", []*tables.Table{tables.Zones, tables.Censuses, tables.BulkUsers}}
	routesSection   = &section{"/routes", "Routes", "Design", []*tables.Table{tables.Routes, tables.Stations}}
	networkSection  = &section{"/network", "Network", "Map", slices.Concat(tables.NetworkTables[1:], []*tables.Table{tables.Cases, tables.Options})}
	pumpsSection    = &section{"/pumps", "Pumps and storage", "Design", []*tables.Table{tables.ServiceReservoirs}}
	costSection     = &section{path: "/cost", label: "Cost"}
	findingsSection = &section{path: "/findings", label: "Findings"}
	historySection  = &section{path: "/history", label: "History"}
	settingsSection = &section{path: "/tables/settings", label: "Settings", tables: []*tables.Table{tables.Settings, tables.Criteria}}
)

var sections = []*section{
	overviewSection, demandSection, routesSection, networkSection, pumpsSection, costSection, findingsSection, historySection, settingsSection,
}

func sectionOf(t *tables.Table) *section {
	for _, s := range sections {
		if slices.Contains(s.tables, t) {
			return s
		}
	}
	return overviewSection
}
