package schedules_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/schedules"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// scheme has something for every table: a zone, a pumped route to a reservoir, and a loop fed through a pump.
const scheme = `[
{"table":"zones","id":"Town","set":{"method":"typed","population":3000,"reservoir":"Tank"}},
{"table":"service_reservoirs","id":"Tank","set":{"floor_level_m":120,"top_level_m":123}},
{"table":"routes","id":"Main","set":{"kind":"pumped","source_low_m":90,"source_high_m":92,
	"delivers_to":"Tank","material":"PE100"}},
{"table":"stations","id":"Main/0","set":{"ground_m":93}},
{"table":"stations","id":"Main/800","set":{"ground_m":110}}]`

const boosted = `[
{"table":"nodes","id":"S","set":{"kind":"reservoir","elevation_m":0}},
{"table":"curves","id":"C","set":{"kind":"pump","flows_lps":[10],"heads_m":[60]}},
{"table":"pumps","id":"Booster","set":{"from":"S","to":"A","curve":"C"}}]`

// ring is a source 50 m above junctions A and B. Two like pipes run side by side from A to B, which draws 20 L/s.
const ring = `[
{"table":"options","set":{"formula":"hazen-williams"}},
{"table":"nodes","id":"R","set":{"kind":"reservoir","elevation_m":50}},
{"table":"nodes","id":"A"}, {"table":"nodes","id":"B","set":{"demand_lps":20}},
{"table":"pipes","id":"P1","set":{"from":"R","to":"A","length_m":500,"diameter_mm":200,"hazen_c":120,
	"sizing":"existing"}},
{"table":"pipes","id":"P2","set":{"from":"A","to":"B","length_m":500,"diameter_mm":150,"hazen_c":120,
	"sizing":"existing"}},
{"table":"pipes","id":"P3","set":{"from":"A","to":"B","length_m":500,"diameter_mm":150,"hazen_c":120,
	"sizing":"existing"}}]`

const forAnHour = `[{"table":"options","set":{"duration_h":1}}]`

const ownCriteria = `[
{"table":"criteria","set":{"preset":"WASA","lpcd":90,"loss_basis":"supply","min_velocity_ms":null}}]`

const inUSUnits = `[{"table":"settings","set":{"units":"us"}}]`

func calculated(t *testing.T, changes ...string) *schedules.Source {
	t.Helper()
	d := calctest.Design(t, changes...)
	return schedules.Of(tables.Project.View(d, calctest.Run(t, d)), "")
}

// suffixes are the endings that the API gives a field for its stored unit.
var suffixes = map[string]string{
	"m": "_m", "mm": "_mm", "L/s": "_lps", "m/s": "_ms", "m/km": "_m_km", "m³": "_m3", "per m³": "_per_m3",
	"%": "_percent", "kW": "_kw", "kWh": "_kwh", "MPa": "_mpa", "s": "_s", "h": "_h",
}

func checkColumns(t *testing.T, table *schedules.Table) {
	t.Helper()
	for i, c := range table.Columns {
		name, _, _ := strings.Cut(c.Name, "_in_")
		unit := units.Stored(c.Quantity).Symbol
		if unit != "" && (suffixes[unit] == "" || !strings.HasSuffix(name, suffixes[unit])) {
			t.Errorf("%s.%s does not end in its unit, %s", table.Name, c.Name, unit)
		}
		if table.Place(c.Name) != i {
			t.Errorf("%s has two columns called %s", table.Name, c.Name)
		}
		want := map[schedules.Kind]string{
			schedules.Text: "string", schedules.Number: "design.Opt", schedules.Flag: "bool",
		}[c.Kind]
		for _, row := range table.RowsIn(schedules.API) {
			if v := row.Cells[i].Value; v != nil && fmt.Sprintf("%T", v) != want {
				t.Errorf("%s.%s is a %s, and holds %#v", table.Name, c.Name, c.Kind, v)
			}
		}
	}
}

func TestEveryTableHasTypedCellsAndNamesItsUnits(t *testing.T) {
	filled := map[string]bool{}
	short := calctest.Design(t, ring, `[{"table":"nodes","id":"B","set":{"elevation_m":40}}]`)
	extended := schedules.Of(tables.Project.View(calctest.Extend(t, short)), "")
	for _, s := range []*schedules.Source{
		calculated(t, scheme, ring, inUSUnits), calculated(t, ring, boosted), calculated(t, ring, forAnHour),
		calculated(t, ring, ownCriteria), calculated(t), extended,
	} {
		for _, each := range schedules.All {
			table, err := s.Open(each.Name)
			if err == nil {
				checkColumns(t, table)
				filled[each.Name] = filled[each.Name] || !table.Empty()
			} else if !strings.HasPrefix(each.Name, "hardy_cross") {
				t.Errorf("%s: %v", each.Name, err)
			}
		}
	}
	for _, each := range schedules.All {
		if !filled[each.Name] {
			t.Errorf("no design here gives %s a row", each.Name)
		}
	}
}

func TestNamesAndTitlesAreDistinctAndFitASheet(t *testing.T) {
	const longestSheetName = 31
	taken := map[string]bool{"summary": true}
	for _, input := range tables.Project.Tables {
		taken[input.Name], taken[strings.ToLower(input.Label)] = true, true
	}
	for _, each := range schedules.All {
		title := strings.ToLower(each.Title)
		if taken[each.Name] || taken[title] || len(title) > longestSheetName {
			t.Errorf("%s, %q, is taken or too long", each.Name, each.Title)
		}
		if !slices.Contains(schedules.Topics, each.Topic) {
			t.Errorf("%s has no topic", each.Name)
		}
		taken[each.Name], taken[title] = true, true
	}
}

// Programs read these files by name, and their columns by position. A later release may only add columns at the end.
func TestSheetsKeepTheColumnsOfRelease1(t *testing.T) {
	s := calculated(t, scheme, ring)
	for name, headings := range map[string]string{
		"bill":              "Component,Item,Quantity,Unit,Rate (USD),Amount (USD),Note",
		"cost_by_component": "Component,Amount (USD)",
		"trenches": "Component,Pipes in the trench,Pipe outside (mm),Length (m),Width (m)," +
			"Mean depth (m),Excavation (m³),Bedding (m³),Backfill (m³)",
		"findings":  "Severity,Table,Element,Case,Rule,Message",
		"forecasts": "Zone,Method,Year,Population,Note",
		"design_cases": "Case,Loading,Drawn (L/s),Lowest pressure (m),Limit (m),Highest pressure (m)," +
			"Iterations,Worst head error (m),Worst flow error (L/s),Note",
		"reaches": "Route,Pipe,From (m),To (m),Bore (mm),Flow (L/s),Velocity (m/s),Loss (m)," +
			"Gradient (m/km),Working (m),Static (m),Surge (m),Rating (m),Hoop stress (MPa),Wall (mm)," +
			"Wall needed (mm)",
		"economic_diameter": "Route,Size,Velocity (m/s),Head (m),Pipe,Pumps,Renewal,Upkeep,Energy," +
			"Present cost,Note,Used",
		"valve_schedule":    "Route,Chainage (m),Valve,Number,Size (mm),Why",
		"friction_formulas": "Route,Formula,Roughness,New (m),Aged (m),Out of range because,Used",
		"surge_events": "Route,Stage,Event,Highest (m),at (m),Lowest (m),at (m),Time step (s)," +
			"Moved by halving it (m),Verdict",
		"operating_points": "Pumps of,Pump,Condition,Running,Flow (L/s),Head (m),Efficiency (%)," +
			"Of best flow (%),Shaft power (kW),NPSH required (m),NPSH available (m)",
		"pump_ranking": "Pumps of,Pump,Arrangement,Flow (L/s),Efficiency (%),Motor (kW),Price," +
			"Life-cycle cost,Rejected because it,Used",
		"working": "Of,Step,Formula, in SI,With its numbers,Value,Unit,Source",
		"hardy_cross_rounds": "Round,Loop,Pipe,Q (L/s),D (mm),L (m),Gradient (m/km),h (m),h/Q,Δ (L/s)," +
			"Shared with,Their Δ (L/s),New Q (L/s)",
		"hardy_cross_progress": "Round,Greatest Σh (m),Greatest Δ (L/s)",
		"hardy_cross_pressures": "Node,From,By pipe,Loss (m),Head (m),Level (m),Pressure (m),Main solver (m)," +
			"Difference (m)",
		"hardy_cross_flows": "Pipe,Start (L/s),Final (L/s),Main solver (L/s),Difference (L/s)",
		"materials_compared": "Quality,Cast iron,Lined ductile iron,Steel,Galvanised steel,Asbestos cement,PVC," +
			"PE",
	} {
		table, err := s.Open(name)
		if err != nil {
			t.Fatal(err)
		}
		got := ""
		for _, at := range table.ColumnsIn(schedules.Sheets) {
			got += table.Heading(table.Columns[at], schedules.Sheets) + ","
		}
		if !strings.HasPrefix(got, headings+",") {
			t.Errorf("%s has the columns\n%s, and had\n%s", name, got, headings)
		}
	}
}

func TestATableSaysWhyItCannotBeMade(t *testing.T) {
	pending := schedules.Of(tables.Project.View(calctest.Design(t, ring), nil), "")
	for name, want := range map[string]fault.Kind{
		"bill": fault.Conflict, "hardy_cross_flows": fault.Conflict, "wells": fault.NotFound,
	} {
		if _, err := pending.Open(name); !fault.Is(err, want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if _, err := pending.Open("materials_compared"); err != nil {
		t.Errorf("the materials need no results, and gave %v", err)
	}
}
