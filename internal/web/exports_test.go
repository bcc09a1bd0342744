package web_test

import (
	"fmt"
	"math"
	"mime"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/sharedtest"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

// exportOf fetches a file of a project's newest revision through the API.
func exportOf(c *webtest.Client, p *webtest.Project, file string) *webtest.Response {
	return c.API(http.MethodGet, p.Path("/revisions/%d/%s", p.Revision, file), nil)
}

func importsWithNoChange(t *testing.T, c *webtest.Client, p *webtest.Project) {
	t.Helper()
	workbook := exportOf(c, p, "export.xlsx").Want(http.StatusOK).Body
	for _, table := range tables.Project.Tables {
		for _, file := range []string{workbook, exportOf(c, p, "tables/"+table.Name+".csv").Want(http.StatusOK).Body} {
			answer := c.API(http.MethodPost, p.Path("/imports/%s?base=%d&preview&blanks=clear", table.Name, p.Revision), file).Want(http.StatusOK, `"changes":[]`)
			if strings.Contains(answer.Body, "not recognised") || strings.Contains(answer.Body, "passed over") {
				t.Errorf("%s was not all read: %s", table.Name, answer.Body)
			}
		}
	}
}

func TestTheExampleExports(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c := site.As(accounts.Designer)
	p := c.NewProject(true)
	p.Save(
		webtest.Set("settings", "", "units", "us", "name", "../Über \"Ford\";\tx", "description", "=1+1\r\n[PIPES]"),
		webtest.Set("nodes", "J1", "id", "007"), webtest.Set("nodes", "J2", "id", "=A1"), webtest.Set("nodes", "J3", "id", "'-x"), webtest.Set("nodes", "J4", "id", "Total"),
		webtest.Set("nodes", "J5", "id", "Cafe\u0301\u00a0Nord", "comment", "e\u0301"), webtest.Set("pipes", "P1", "id", "@1", "vertices", []float64{-5050.125, 8200}),
		webtest.Set("zones", "Hillside", "id", "+44"), webtest.Set("patterns", "1e5", "multipliers", []float64{1.255, 2.125}),
	)
	t.Run("input sheets import again", func(t *testing.T) { importsWithNoChange(t, c, p) })
	t.Run("the bill recalculates", func(t *testing.T) { checkWorkbook(t, c, p) })
	t.Run("GeoJSON has the results", func(t *testing.T) { checkGeoJSON(t, c, p) })
	t.Run("DXF has the plan and sections", func(t *testing.T) { checkDXF(t, c, p) })

	files := []string{"export.xlsx", "export.inp", "export.inp?case=peak-hour", "export.geojson", "export.dxf"}
	made := map[string]string{}
	for _, file := range files {
		made[file] = exportOf(c, p, file).Want(http.StatusOK).Body
	}
	revision, manager := p.Revision, site.As(accounts.Manager)
	act(c, p, revision, "submit").Want(http.StatusCreated)
	site.Projects = projects.NewStore(site.Pool, site.Catalogue)
	for _, file := range files {
		if manager.Get(p.Path("/%s", file)).Want(http.StatusOK).Body != made[file] {
			t.Errorf("%s differs when it is made again", file)
		}
	}
	_, header, _ := mime.ParseMediaType(exportOf(c, p, "export.dxf?case=peak-hour").Header.Get("Content-Disposition"))
	if header["filename"] != "Über-Ford-x-r6-peak-hour.dxf" {
		t.Errorf("the file is called %q", header["filename"])
	}
	for file, phrases := range map[string][]string{
		"/export/valve_schedule.csv":                       {"Route,Chainage (ft),Valve,Number,Size (in),Why", "Rising main,0,Non-return valve,2,13.779528,"},
		"/export/forecasts.csv":                            {"'+44,Arithmetic"},
		"/export/nodes.csv?q=007":                          {"Elevation (ft)", "\n007,Junction,757.87402,"},
		"/export/hardy_cross_rounds.csv":                   {"Round,Loop,Pipe,Q (gpm)"},
		"/export/materials_compared.csv":                   {"Cast iron"},
		"/history.csv":                                     {"First design", "Option B: ductile iron"},
		"/alternatives.csv":                                {"Main", "Option B: ductile iron"},
		"/compare.csv?from=2&to=3":                         {"Input,Criteria,criteria,Typed fire flow,gpm,396.25808,507.21034", "\nCost,Distribution network,"},
		"/export/design_cases.csv?rev=5&case=least-demand": {"peak-hour,Peak hour,"},
	} {
		manager.Get(p.Path("%s", file)).Want(http.StatusOK, phrases...)
	}
	manager.Get("/catalogue/export/pipe_sizes.csv").Want(http.StatusOK, "DI 150 K9")
	manager.Get(p.Path("/export.inp?case=flood")).Want(http.StatusNotFound, "flood")
	exportOf(c, p, "tables/wells.csv").Want(http.StatusNotFound, "wells")
	exportOf(c, p, "tables/nodes.pdf").Want(http.StatusNotFound, ".csv or .xlsx")
}

func checkWorkbook(t *testing.T, c *webtest.Client, p *webtest.Project) {
	var history struct {
		Revisions []struct{ Summary struct{ Cost float64 } }
	}
	c.API(http.MethodGet, p.Path("/revisions?limit=1"), nil).Decode(&history)
	book, err := excelize.OpenReader(strings.NewReader(exportOf(c, p, "export.xlsx").Body), excelize.Options{RawCellValue: true})
	if err != nil {
		t.Fatal(err)
	}
	for sheet, column := range map[string]string{"Bill of quantities": "F", "Cost by component": "B"} {
		rows, _ := book.GetRows(sheet)
		var saved float64
		for row := 2; row <= len(rows); row++ {
			cell := column + strconv.Itoa(row)
			formula, _ := book.GetCellFormula(sheet, cell)
			calculated, _ := book.CalcCellValue(sheet, cell)
			again, _ := strconv.ParseFloat(calculated, 64)
			if saved, _ = strconv.ParseFloat(rows[row-1][column[0]-'A'], 64); formula == "" || math.Abs(again-saved) > 0.001 {
				t.Errorf("%s!%s holds %v, and its formula %q gives %v", sheet, cell, saved, formula, calculated)
			}
		}
		if want := history.Revisions[0].Summary.Cost; saved != want || want == 0 {
			t.Errorf("%s ends at %v, and the revision costs %v", sheet, saved, want)
		}
	}
	for _, sheet := range []string{"Valve schedule", "Economic diameter", "Surge events", "Pump ranking", "Trenches", "Pressures by case", "Working"} {
		if rows, _ := book.GetRows(sheet); len(rows) < 2 {
			t.Errorf("%s has no rows", sheet)
		}
	}
}

func checkGeoJSON(t *testing.T, c *webtest.Client, p *webtest.Project) {
	var collection struct {
		Features []struct {
			Geometry   *struct{ Type, Coordinates any }
			Properties webtest.Row
		}
	}
	exportOf(c, p, "export.geojson?case=peak-hour").Decode(&collection)
	nodes, pipes, counts := p.Rows(p.Revision, "nodes?case=peak-hour"), p.Rows(p.Revision, "pipes?case=peak-hour"), map[any]int{}
	position := func(id any) string { return fmt.Sprint([]any{nodes[id.(string)]["x"], nodes[id.(string)]["y"]}) }
	for _, f := range collection.Features {
		has, id := f.Properties, f.Properties["id"].(string)
		switch counts[has["table"]]++; has["table"] {
		case "nodes":
			if f.Geometry.Type != "Point" || fmt.Sprint(f.Geometry.Coordinates) != position(id) || math.Abs(has.Number("head_ft")*0.3048-nodes[id].Number("head_m")) > 1e-4 {
				t.Errorf("node %s is %v at %v, want %v", id, has, f.Geometry, nodes[id])
			}
		case "pipes":
			ends := strings.HasSuffix(fmt.Sprint(f.Geometry.Coordinates), position(pipes[id]["to"])+"]")
			if f.Geometry.Type != "LineString" || !ends || math.Abs(has.Number("flow_gpm")*3.785411784/60-pipes[id].Number("flow_lps")) > 1e-4 {
				t.Errorf("pipe %s is %v along %v, want %v", id, has, f.Geometry, pipes[id])
			}
		}
	}
	if counts["nodes"] != len(nodes) || counts["pipes"] != len(pipes) || counts["routes"] != 3 {
		t.Errorf("the features are %v", counts)
	}
}

// dxfEntity has the first value of each group code.
type dxfEntity map[int]string

func checkDXF(t *testing.T, c *webtest.Client, p *webtest.Project) {
	var entities []dxfEntity
	for pair := range slices.Chunk(strings.Split(strings.TrimSuffix(exportOf(c, p, "export.dxf").Body, "\r\n"), "\r\n"), 2) {
		code, err := strconv.Atoi(strings.TrimSpace(pair[0]))
		if err != nil {
			t.Fatalf("%q is no group code", pair[0])
		} else if code == 0 {
			entities = append(entities, dxfEntity{})
		}
		entities[len(entities)-1][code] = pair[1]
	}
	count := func(like dxfEntity) (n int) {
		for _, e := range entities {
			if e[0] == like[0] && e[8] == like[8] && strings.Contains(e[1], like[1]) && strings.HasPrefix(e[10], like[10]) && (like[2] == "" || e[2] == like[2]) {
				n++
			}
		}
		return n
	}
	pipes := len(p.Rows(p.Revision, "pipes"))
	for want, likes := range map[int][]dxfEntity{
		1: {
			{0: "CIRCLE", 8: "PLAN-JUNCTIONS", 10: "5000"}, {0: "TEXT", 8: "PLAN-NODE-NAMES", 1: "=A1"}, {0: "POLYLINE", 8: "PLAN-PIPES-NEW"}, {0: "LAYER", 2: "SECTION-SURGE"},
			{0: "TEXT", 8: "NOTES", 1: `\U+00DCber "Ford"; x, revision 6: long section of Rising main`}, {0: "TEXT", 8: "SECTION-BAND", 1: "14,436"}, {0: "EOF"},
		},
		3:         {{0: "POLYLINE", 8: "SECTION-GROUND"}},
		pipes - 1: {{0: "LINE", 8: "PLAN-PIPES-NEW"}},
	} {
		for _, like := range likes {
			if got := count(like); got != want {
				t.Errorf("there are %d of %v, want %d", got, like, want)
			}
		}
	}
}

func TestAnImportedModelsSheetsImportAgain(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := c.NewProject(false)
	exportOf(c, p, "export.inp").Want(http.StatusConflict, "no network")
	exportOf(c, p, "export.dxf").Want(http.StatusOK, "no network")
	exportOf(c, p, "export.geojson").Want(http.StatusOK, `"features":[`)
	p.Import("network", sharedtest.Read(t, "networks/bwsn1.inp"))
	p.Save(webtest.Set("settings", "", "units", "si-m3h"))
	importsWithNoChange(t, c, p)
}

func TestTextTooLongForACellIsLeftOutAndNamed(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := twoPipes(c)
	p.Save(webtest.Set("patterns", "Year", "multipliers", slices.Repeat([]float64{1.25}, 8760)))
	workbook := exportOf(c, p, "export.xlsx").Body
	p.Import("patterns", []byte(workbook)).Want(http.StatusCreated, `"unchanged":true`)
	book, err := excelize.OpenReader(strings.NewReader(workbook))
	if err != nil {
		t.Fatal(err)
	}
	if found, _ := book.SearchSheet("Summary", "Too long for a cell, and whole in the CSV: C2."); len(found) != 1 {
		t.Error("the summary does not name the cell")
	}
	if got := strings.Count(exportOf(c, p, "tables/patterns.csv").Body, "1.25"); got != 8760 {
		t.Errorf("the CSV has %d multipliers", got)
	}
}

func TestAStudyDownloads(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c := site.As(accounts.Designer)
	p := twoPipes(c)
	var job jobAnswer
	c.API(http.MethodPost, p.Path("/jobs"), map[string]any{"kind": "outage", "revision": p.Revision}).Decode(&job)
	c.Get(p.Path("/jobs/%d/result.csv", job.ID)).Want(http.StatusConflict, "has no result")
	work(t, site)
	awaitJob(t, c, p, int(job.ID), ended)
	c.Get(p.Path("/jobs/%d/result.csv", job.ID)).Want(http.StatusOK, "Pipe,Demand lost (L/s)", "P1,12,100,2,2")
}
