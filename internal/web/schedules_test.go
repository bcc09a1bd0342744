package web_test

import (
	"encoding/csv"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/schedules"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

func scheduleRows(c *webtest.Client, p *webtest.Project, name string) []webtest.Row {
	var answer struct{ Rows []webtest.Row }
	exportOf(c, p, "schedules/"+name).Want(http.StatusOK).Decode(&answer)
	return answer.Rows
}

func csvRows(t *testing.T, r *webtest.Response) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(r.Want(http.StatusOK).Body, "\ufeff"))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

// wantCell checks the cell of a sheet's row under a heading.
func wantCell(t *testing.T, rows [][]string, row int, heading, want string) {
	t.Helper()
	if at := slices.Index(rows[0], heading); at < 0 || rows[row][at] != want {
		t.Errorf("%s is not %q in %q, under %q", heading, want, rows[row], rows[0])
	}
}

// wantRow checks a page for a row of a table, whatever the space between its cells.
func wantRow(t *testing.T, page *webtest.Response, row string) {
	t.Helper()
	if text := page.Want(http.StatusOK).Text(); !strings.Contains(
		strings.ReplaceAll(text, " ", ""), strings.ReplaceAll(row, " ", "")) {
		t.Errorf("%s has no row %q: %s", page.Path, row, text)
	}
}

func existingPipe(id, from, to string, lengthM, boreMM float64) tables.Change {
	return webtest.Set("pipes", id, "from", from, "to", to, "length_m", lengthM, "diameter_mm", boreMM,
		"hazen_c", 120, "sizing", "existing")
}

func TestEveryTableOfResultsIsInEveryMedium(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := c.NewProject(true)
	var list struct {
		Schedules []struct{ Name, Title string }
	}
	exportOf(c, p, "schedules").Want(http.StatusOK).Decode(&list)
	if len(list.Schedules) != len(schedules.All) {
		t.Fatalf("the API lists %v", list)
	}
	index := c.Get(p.Path("/reports")).Follow("Open the tables")
	for _, each := range list.Schedules {
		var answer struct{ Rows, Sums []webtest.Row }
		exportOf(c, p, "schedules/"+each.Name).Want(http.StatusOK).Decode(&answer)
		file := exportOf(c, p, "schedules/"+each.Name+".csv")
		if rows := len(csvRows(t, file)) - 1; rows < len(answer.Rows) || rows > len(answer.Rows)+len(answer.Sums) {
			t.Errorf("%s has %d rows in CSV, and %d in JSON", each.Name, rows, len(answer.Rows))
		}
		if index.Follow(each.Title).Want(http.StatusOK, each.Title).Follow("CSV").Body != file.Body {
			t.Errorf("the page of %s offers another file than the API", each.Name)
		}
	}
	// Nothing but its entry in the registry names this table.
	upkeep := scheduleRows(c, p, "running_costs")[0].Number("upkeep_cost")
	exportOf(c, p, "export.pdf").WantInPDF("Running costs Energy a year", units.Fixed(upkeep, 0))
	c.Get(p.Path("/cost")).Want(http.StatusOK, "Running costs", units.Fixed(upkeep, 0))
	wantCell(t, workbookRows(t, c, p, "Running costs"), 1, "Maintenance a year (USD)", units.Significant(upkeep, 12))

	if rows := scheduleRows(c, p, "bill?offset=1&limit=2"); len(rows) != 2 || rows[0]["number"] != "1.2" {
		t.Errorf("the second and third items are %v", rows)
	}
	exportOf(c, p, "schedules/bill?offset=9999").Want(http.StatusOK, `"rows":[]`)
	exportOf(c, p, "schedules/bill?limit=few").Want(http.StatusUnprocessableEntity, "whole number")
	exportOf(c, p, "schedules/bill?case=flood").Want(http.StatusNotFound, "flood")
	exportOf(c, p, "schedules/wells").Want(http.StatusNotFound, "wells")
	c.Get(p.Path("/schedules/wells")).Want(http.StatusNotFound, "wells")

	// On its own, this sheet has no bill to refer to.
	book, err := excelize.OpenReader(strings.NewReader(exportOf(c, p, "tables/cost_by_component.xlsx").Body))
	if err != nil {
		t.Fatal(err)
	}
	if formula, err := book.GetCellFormula("Cost by component", "B2"); err != nil || formula != "" {
		t.Errorf("the first amount is %q: %v", formula, err)
	}
}

func TestEveryMediumGivesTheSameDesignCases(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := c.NewProject(false)
	// A draws 12 L/s, a well at B puts in 5 L/s, and nothing reaches C. The last case doubles the demands,
	// and has an error of its own since C then lacks much more.
	p.Save(
		webtest.Set("nodes", "R", "kind", "reservoir", "elevation_m", 50), webtest.Set("nodes", "A", "demand_lps", 12),
		webtest.Set("nodes", "B", "demand_lps", -5), webtest.Set("nodes", "C", "demand_lps", 1),
		existingPipe("P1", "R", "A", 10, 300), existingPipe("P2", "A", "B", 10, 300),
		webtest.Set("cases", "Again"), webtest.Set("cases", "Doubled", "demand_factor", 2),
	)
	for i, want := range []struct {
		result, mark  string
		drawn, inflow int
	}{{"1 error, partly cut off", "✕ ", 12, 5}, {"Partly cut off", "", 12, 5}, {"1 error, partly cut off", "✕ ", 24, 10}} {
		row := scheduleRows(c, p, "design_cases")[i]
		flowsAgree := row["drawn_lps"] == float64(want.drawn) && row["inflow_lps"] == float64(want.inflow)
		if row["result"] != want.result || !flowsAgree {
			t.Errorf("the API has %v", row)
		}
		file := csvRows(t, exportOf(c, p, "tables/design_cases.csv"))
		for _, rows := range [][][]string{file, workbookRows(t, c, p, "Design cases")} {
			wantCell(t, rows, i+1, "Result", want.result)
			wantCell(t, rows, i+1, "Drawn (L/s)", strconv.Itoa(want.drawn))
			wantCell(t, rows, i+1, "Inflow at junctions (L/s)", strconv.Itoa(want.inflow))
		}
		words := fmt.Sprintf("%s%s %d.00 %d.00 50.0 A", want.mark, want.result, want.drawn, want.inflow)
		wantRow(t, c.Get(p.Path("/cases")), words)
		wantRow(t, c.Get(p.Path("/network")), words)
		exportOf(c, p, "export.pdf").WantInPDF(words)
	}
}

func TestEveryMediumNamesTheCaseOfAFinding(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := c.NewProject(false)
	p.Save(
		webtest.Set("nodes", "R", "kind", "reservoir", "elevation_m", 5), webtest.Set("nodes", "A", "demand_lps", 5),
		existingPipe("P", "R", "A", 10, 200),
	)
	const ending = "the pipes that feed it. (Demands as typed)"
	wantRow(t, c.Get(p.Path("/findings")), ending)
	for _, file := range []string{"export.pdf", "summary.pdf", "changes.pdf"} {
		exportOf(c, p, file).WantInPDF(ending)
	}
}

func TestNoMediumNamesALimitingNodeWhereNoPressureRanOut(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c := site.As(accounts.Designer)
	p := c.NewProject(false)
	// 1,000 L/s loses 0.01 m on its way to Near. High stands 20 m above Low at a dead end, so it runs out first,
	// when Q = 0.2785 C D^2.63 (20 / 1000)^0.54 = 27.5 L/s has used its 20 m to spare. Nothing reaches Lone.
	p.Save(
		webtest.Set("criteria", "", "fire_min_pressure_m", 10),
		webtest.Set("nodes", "R", "kind", "reservoir", "elevation_m", 50), webtest.Set("nodes", "Near"),
		webtest.Set("nodes", "Low"), webtest.Set("nodes", "High", "elevation_m", 20), webtest.Set("nodes", "Lone"),
		existingPipe("P1", "R", "Near", 10, 1000), existingPipe("P2", "R", "Low", 1000, 150),
		existingPipe("P3", "Low", "High", 10, 150),
	)
	var job jobAnswer
	c.API(http.MethodPost, p.Path("/jobs"), object{"kind": "fire-flow"}).Decode(&job)
	work(t, site)
	awaitJob(t, c, p, int(job.ID), ended)
	var answer struct{ Rows []webtest.Row }
	c.API(http.MethodGet, p.Path("/jobs/%d", job.ID), nil).Decode(&answer)
	file := csvRows(t, c.Get(p.Path("/jobs/%d/result.csv", job.ID)))
	for i, want := range []any{nil, "High", "High", nil} {
		if got, present := answer.Rows[i]["limiting_node"]; !present || got != want {
			t.Errorf("the API has %v, want %v", answer.Rows[i], want)
		}
		name, _ := want.(string)
		wantCell(t, file, i+1, "Limited by", name)
	}
	calctest.Near(t, "the flow at Low", answer.Rows[1].Number("available_lps"), 27.5, 0.1)
	for _, row := range []string{
		"Near – over 1,000.00", "Low short High 27.", "High short itself 27.", "Lone short cut off, or not balanced –",
	} {
		wantRow(t, c.Get(p.Path("/fire-flow")), row)
	}
}
