package schedules_test

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/cost"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/jobs"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/schedules"
	"github.com/gradeline-water/gradeline/internal/units"
)

type object = map[string]any

func decoded(t *testing.T, records []schedules.Record) (rows []object) {
	t.Helper()
	encoded, err := json.Marshal(records)
	if err == nil {
		err = json.Unmarshal(encoded, &rows)
	}
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func apiRows(t *testing.T, s *schedules.Source, name string) (items, sums []object) {
	t.Helper()
	table, err := s.InSI().Open(name)
	if err != nil {
		t.Fatal(err)
	}
	records, totals := table.Records()
	return decoded(t, records), decoded(t, totals)
}

// printed is a table as a reader has it, a line to a row.
func printed(table *schedules.Table) (lines []string) {
	p := table.Printout()
	for row := range p.Len() {
		var cells []string
		for _, cell := range p.Cells(row) {
			cells = append(cells, strings.TrimSpace(cell.Text+" "+cell.Detail))
		}
		lines = append(lines, strings.Join(cells, "|"))
	}
	return lines
}

// hazenWilliams is the loss in the ring's pipes of 500 m, with C = 120.
func hazenWilliams(lps, mm float64) float64 {
	return 10.667 * 500 * math.Pow(lps/1000/120, 1.852) / math.Pow(mm/1000, 4.871)
}

func TestTheHardyCrossSheetGivesProgramsEveryDigitInSI(t *testing.T) {
	s := calculated(t, ring, inUSUnits, `[{"table":"pipes","id":"P2","set":{"assumed_flow_lps":15}}]`)
	lines, sums := apiRows(t, s, "hardy_cross_rounds")
	// The first round has 15 L/s one way round the loop and 5 L/s the other.
	long, short := hazenWilliams(15, 150), hazenWilliams(5, 150)
	ratio := long/15 + short/5
	calctest.Near(t, "Σh", math.Abs(sums[0]["loss_m"].(float64)), long-short, 1e-3)
	calctest.Near(t, "Σh/Q", sums[0]["ratio_m_lps"].(float64), ratio, 1e-4)
	calctest.Near(t, "Δ", math.Abs(lines[0]["correction_lps"].(float64)), (long-short)/(1.852*ratio), 1e-5)
	pressures, _ := apiRows(t, s, "hardy_cross_pressures")
	calctest.Near(t, "at B", pressures[2]["pressure_m"].(float64), 50-hazenWilliams(20, 200)-hazenWilliams(10, 150), 0.01)
	if pressures[0]["pressure_m"] != nil {
		t.Errorf("the source has a pressure: %v", pressures[0])
	}
	flows, err := s.Open("hardy_cross_flows")
	if err != nil {
		t.Fatal(err)
	}
	// 15 L/s is 237.75 gpm.
	if line := printed(flows)[1]; !strings.HasPrefix(line, "P2|237.75|158.") {
		t.Errorf("a reader has %s", line)
	}
}

func TestTheBillAddsUpForAProgram(t *testing.T) {
	items, sums := apiRows(t, calculated(t, scheme, inUSUnits), "bill")
	byComponent := map[any]float64{}
	for _, item := range items {
		amount := item["amount"].(float64)
		calctest.Near(t, fmt.Sprint(item["description"]), amount, item["quantity"].(float64)*item["rate"].(float64), 0.0051)
		byComponent[item["component"]] += amount
		byComponent["Total"] += amount
	}
	if items[0]["unit"] != "m" || len(sums) != len(byComponent) {
		t.Fatalf("the pipe is %v, and the sums are %v", items[0], sums)
	}
	for _, sum := range sums {
		calctest.Near(t, fmt.Sprint(sum["component"]), sum["amount"].(float64), byComponent[sum["component"]], 1e-6)
	}
}

func TestTheSmallestComponentsAreJoined(t *testing.T) {
	s := calculated(t)
	s.Results.Bill = cost.Bill{Total: 200, Items: []cost.Item{
		{Component: "A", Amount: 30}, {Component: "B", Amount: 100},
		{Component: "B", Amount: 50}, {Component: "C", Amount: 20},
	}}
	want := []string{"B|150.00|75.0", "2 smaller components|50.00|25.0", "Total|200.00|100.0"}
	if got := printed(s.MainComponents(2)); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestARouteHasOnlyItsOwnRows(t *testing.T) {
	s := calculated(t, scheme, `[
{"table":"routes","id":"Spur","set":{"kind":"gravity","source_low_m":200,"source_high_m":200,"delivery_level_m":180,
	"flow_lps":7,"material":"PE100"}},
{"table":"stations","id":"Spur/0","set":{"ground_m":198}},
{"table":"stations","id":"Spur/300","set":{"ground_m":175}}]`)
	whole, own := printed(s.Table("reaches")), printed(s.At(s.Design.Routes[1].Key).Table("reaches"))
	at := slices.Index(whole, "Spur")
	if whole[0] != "Main" || at < 2 || len(own) == 0 || !slices.Equal(whole[at+1:], own) {
		t.Fatalf("the whole is %q, and the spur's part %q", whole, own)
	}
	if last := own[len(own)-1]; !strings.Contains(last, "|300.0|") || !strings.Contains(last, "|7.00|") {
		t.Errorf("the spur ends with %s", last)
	}
}

func TestWorkingEndsWithItsSIResultAndTheConversion(t *testing.T) {
	var steps explain.Working
	steps.Add("Flow", "V / t", "36 / 3.6", 10, units.Flow)
	for u, want := range map[units.System]string{
		units.SI:            "Flow|V / t = 36 / 3.6|10.00 L/s",
		units.SICubicMetres: "Flow|V / t = 36 / 3.6 = 10.00 L/s = 36.0 m³/h|36.0 m³/h",
		units.USCustomary:   "Flow|V / t = 36 / 3.6 = 10.00 L/s = 158.5 gpm|158.5 gpm",
	} {
		if got := printed(schedules.Steps(steps, u)); got[0] != want {
			t.Errorf("%s: got %q", u, got)
		}
	}
}

func TestAChangeOfCostAddsUpWhenOnlyPartIsShown(t *testing.T) {
	costing := func(total float64) *projects.Snapshot {
		return &projects.Snapshot{Revision: projects.Revision{Summary: &calc.Summary{Cost: total}}}
	}
	pipe := func(metres float64) cost.Item { return cost.Item{Quantity: metres, Rate: 10, Amount: 10 * metres} }
	changes := &projects.Changes{From: costing(1000), To: costing(1172.5), Costs: []projects.CostChange{
		{Component: "Main", Description: "Large", Measure: units.Length, After: pipe(50.25)},
		{Component: "Main", Description: "Small", Measure: units.Length, Before: pipe(40), After: pipe(7)},
	}}
	want := []string{"Large|Main|0.00 → 50.25|m|10.00|+502.50", "1 other item|||||−330.00", "Total|||||+172.50"}
	if got := printed(schedules.CostChanges(changes, 0, 1)); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestReadersHaveTheWorstOutageFirstAndProgramsTheDesignsOrder(t *testing.T) {
	table := calculated(t, ring).Study(&jobs.Result{Outages: []distribution.Outage{
		{Pipe: 0, LostLPS: design.Some(1)}, {Pipe: 1, LostLPS: design.Some(9)}, {Pipe: 2},
	}})
	items, _ := table.Records()
	for i, row := range decoded(t, items) {
		if row["id"] != fmt.Sprint("P", i+1) || !strings.HasPrefix(printed(table)[i], fmt.Sprint("P", 3-i)) {
			t.Errorf("row %d is %v, and for a reader %s", i, row, printed(table)[i])
		}
	}
}

func TestEverySeriesHasATableByCase(t *testing.T) {
	s := calculated(t, ring, `[{"table":"cases","id":"Doubled","set":{"demand_factor":2}}]`)
	var titles []string
	for _, table := range s.Workbook() {
		titles = append(titles, table.Title)
	}
	byCase := design.Where(titles, func(title *string) bool { return strings.HasSuffix(*title, " by case") })
	if len(byCase) != len(network.Variables) {
		t.Errorf("the workbook has %q", byCase)
	}
	// The second row is node A, or pipe P2, which carries half of the 40 L/s.
	for _, c := range []struct {
		name, field string
		want        float64
	}{
		{"pressures_by_case", "pressure_m", 50 - hazenWilliams(40, 200)},
		{"flows_by_case", "flow_lps", 20},
		{"velocity_by_case", "velocity_ms", 0.020 / (math.Pi * 0.075 * 0.075)},
		{"head_loss_by_case", "headloss_m", hazenWilliams(20, 150)},
	} {
		rows, _ := apiRows(t, s, c.name)
		calctest.Near(t, c.name, rows[1][c.field+"_in_Doubled"].(float64), c.want, 0.002)
	}
	if rows, _ := apiRows(t, s, "state_by_case"); !strings.EqualFold(fmt.Sprint(rows[1]["state_in_Doubled"]), "open") {
		t.Errorf("P2 is %v", rows[1])
	}
}
