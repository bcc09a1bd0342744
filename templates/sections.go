package templates

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/tables"
)

// section is one tab of a project, with the tables that belong under it.
type section struct {
	path, label string
	// pages come before the tables in the section's own navigation.
	pages  []subpage
	tables []*tables.Table
}

type subpage struct{ path, label string }

var (
	overviewSection = &section{path: "", label: "Overview"}
	demandSection   = &section{"/demand", "Demand", []subpage{{"/demand", "Forecasts"}}, []*tables.Table{tables.Zones, tables.Censuses, tables.BulkUsers}}
	routesSection   = &section{"/routes", "Routes", []subpage{{"/routes", "Design"}}, tables.RouteTables}
	networkSection  = &section{
		"/network", "Network", slices.Concat([]subpage{{"/network", "Map"}}, sizingPages,
			[]subpage{{existingPath, "Existing system"}, {"/hardy-cross", "Hardy Cross"}}),
		slices.Concat(tables.NetworkTables[1:], tables.CaseTables, tables.NetworkTables[:1], tables.MapTables),
	}
	pumpsSection    = &section{"/pumps", "Pumps and storage", []subpage{{"/pumps", "Design"}}, tables.StorageTables}
	costSection     = &section{path: "/cost", label: "Cost"}
	findingsSection = &section{path: "/findings", label: "Findings"}
	historySection  = &section{path: "/history", label: "History"}
	reportsSection  = &section{path: "/reports", label: "Reports"}
	settingsSection = &section{path: "/tables/settings", label: "Settings", pages: []subpage{{"/members", "Members"}}, tables: []*tables.Table{tables.Settings, tables.Criteria}}
)

var sections = []*section{
	overviewSection, demandSection, routesSection, networkSection, pumpsSection, costSection, findingsSection, historySection, reportsSection, settingsSection,
}

func sectionOf(t *tables.Table) *section {
	for _, s := range sections {
		if slices.Contains(s.tables, t) {
			return s
		}
	}
	return overviewSection
}
