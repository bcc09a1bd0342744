package web_test

import (
	"fmt"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

func workbookRows(t *testing.T, c *webtest.Client, p *webtest.Project, sheet string) [][]string {
	t.Helper()
	return sheetRows(t, exportOf(c, p, "export.xlsx"), sheet)
}

func sheetRows(t *testing.T, file *webtest.Response, sheet string) [][]string {
	t.Helper()
	book, err := excelize.OpenReader(strings.NewReader(file.Want(http.StatusOK).Body), excelize.Options{RawCellValue: true})
	if err != nil {
		t.Fatal(err)
	}
	rows, err := book.GetRows(sheet)
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

// wantVerdict holds every medium to one verdict on the newest revision of an office's only project.
func wantVerdict(t *testing.T, c *webtest.Client, p *webtest.Project, outcome, words, sentence string) {
	t.Helper()
	for _, page := range []string{"/", "/portfolio", p.Path(""), p.Path("/history"), p.Path("/alternatives")} {
		text := c.Get(page).Want(http.StatusOK, words).Text()
		if outcome != "passes" && strings.Contains(text, "Passes") && page != p.Path("/history") {
			t.Errorf("%s says that it passes", page)
		}
	}
	for _, file := range []string{"/portfolio.csv", p.Path("/history.csv"), p.Path("/alternatives.csv")} {
		if first := strings.Split(c.Get(file).Body, "\r\n")[1]; !strings.HasSuffix(strings.Trim(first, `"`), words) {
			t.Errorf("%s has %s, want %s", file, first, words)
		}
	}
	c.Get("/portfolio.pdf").WantInPDF(words)
	if row := sheetRows(t, c.Get("/portfolio.xlsx"), "Portfolio")[1]; row[len(row)-1] != words {
		t.Errorf("the portfolio's workbook has %q, want %s", row, words)
	}
	sentence = fmt.Sprintf("Revision %d %s", p.Revision, sentence)
	c.Get(p.Path("/compare")).Want(http.StatusOK, sentence)
	for _, file := range []string{"summary.pdf", "export.pdf", "changes.pdf"} {
		if outcome == "no-results" {
			exportOf(c, p, file).Want(http.StatusConflict)
		} else {
			exportOf(c, p, file).WantInPDF(sentence)
		}
	}
	isVerdict := func(row []string) bool { return slices.Equal(row, []string{"Verdict", words}) }
	if !slices.ContainsFunc(workbookRows(t, c, p, "Summary"), isVerdict) {
		t.Errorf("the workbook does not say %q", words)
	}
	field := `"verdict":{"outcome":"` + outcome + `"`
	for _, call := range []string{"/projects", "/portfolio", p.Path("/lines"), p.Path("/revisions?limit=1")} {
		c.API(http.MethodGet, call, nil).Want(http.StatusOK, field)
	}
	passes := fmt.Sprint(`"passes":`, outcome == "passes")
	exportOf(c, p, "review").Want(http.StatusOK, field, passes)
	p.Post(p.Revision).Want(http.StatusCreated, `"unchanged":true`, field, passes)
	c.API(http.MethodGet, p.Path("/compare?from=1&to=%d", p.Revision), nil).
		Want(http.StatusOK, `"to_verdict":{"outcome":"`+outcome+`"`)
}

func TestEveryMediumGivesTheSameVerdict(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c := site.As(accounts.Designer)
	p := c.NewProject(false)
	p.Save(webtest.Set("service_reservoirs", "Hill", "floor_level_m", 50, "top_level_m", 53))
	wantVerdict(t, c, p, "nothing-designed", "Nothing designed yet", "has nothing designed yet")

	// A source 5 m above a junction cannot give it the 10 m that are asked.
	p.Save(
		tables.Change{Table: "service_reservoirs", ID: "Hill", Delete: true},
		webtest.Set("criteria", "", "min_pressure_m", 10),
		webtest.Set("nodes", "R", "kind", "reservoir", "elevation_m", 5), webtest.Set("nodes", "A", "demand_lps", 5),
		webtest.Set("pipes", "P", "from", "R", "to", "A", "length_m", 10, "diameter_mm", 200, "sizing", "existing"),
	)
	wantVerdict(t, c, p, "fails", "Fails: 1 error", "fails the design criteria, with 1 error.")

	reviewer := site.As(accounts.Reviewer)
	act(reviewer, p, p.Revision, "waive", "finding", findingOf(t, p, "low-pressure")["id"], "text", "A standpipe").
		Want(http.StatusCreated, `"verdict":{"outcome":"passes","open_errors":0,"waived_errors":1,`)
	wantVerdict(t, c, p, "passes", "Passes with 1 error waived", "passes: it meets the design criteria, apart from 1 error")

	p.Save(append(unanalysedMain(), webtest.Set("nodes", "R", "elevation_m", 30))...)
	wantVerdict(t, c, p, "not-fully-checked", "Not fully checked", "is not fully checked: with 1 unchecked item open")

	wantSurgeListed(t, c, p, false)
	act(reviewer, p, p.Revision, "waive", "finding", findingOf(t, p, "surge-not-analysed")["id"], "text", "By others").
		Want(http.StatusCreated)
	wantSurgeListed(t, c, p, true)
	wantVerdict(t, c, p, "passes", "Passes with 1 unchecked item waived", "passes: it meets the design criteria, apart from")

	// No pipe is so smooth. A designer may say that this one is.
	p.Save(tables.Change{Table: "routes", ID: "M", Delete: true}, webtest.Set("pipes", "P", "hazen_c", 1400))
	wantVerdict(t, c, p, "not-fully-checked", "Not fully checked", "is not fully checked: with 1 doubt open")
	for id, finding := range p.Rows(p.Revision, "findings") {
		if finding["kind"] == "doubt" {
			act(c, p, p.Revision, "waive", "finding", id, "text", "Measured").Want(http.StatusCreated, `"waived_doubts":1`)
		}
	}
	wantVerdict(t, c, p, "passes", "Passes with 1 doubt waived", "passes: it meets the design criteria, apart from 1 doubt")

	p.Save(webtest.Set("pipes", "P", "hazen_c", 140))
	wantVerdict(t, c, p, "passes", "Passes", "passes: it meets the design criteria.")

	site.Projects.Limit = time.Nanosecond
	p.Save(webtest.Set("nodes", "R", "elevation_m", 31))
	wantVerdict(t, c, p, "no-results", "Not calculated", "has no results")
}

// wantSurgeListed holds every medium to saying that the surge was not checked, and why, and what else was and was not.
func wantSurgeListed(t *testing.T, c *webtest.Client, p *webtest.Project, waived bool) {
	t.Helper()
	const why, steady = "Route M has no surge analysis", "The model is steady."
	for _, page := range []string{"", "/review", "/findings"} {
		c.Get(p.Path("%s", page)).Want(http.StatusOK, "What was checked", "Not checked", why, steady)
	}
	brief := "Not checked: surge."
	if waived {
		brief = "Not checked: surge (waived)."
	}
	exportOf(c, p, "summary.pdf").WantInPDF(brief, "Checked: least pressure", "Not asked for: demand forecast")
	exportOf(c, p, "export.pdf").WantInPDF(brief, steady)
	isSurge := func(row []string) bool { return row[0] == "Surge" && row[1] == "not-checked" }
	if rows := workbookRows(t, c, p, "What was checked"); !slices.ContainsFunc(rows, isSurge) {
		t.Errorf("the workbook has %v", rows)
	}
	line := fmt.Sprintf(`"finding":%q,"label":"Surge","name":"surge","status":"not-checked","waived":%t`,
		findingOf(t, p, "surge-not-analysed")["id"], waived)
	exportOf(c, p, "review").Want(http.StatusOK, line, steady)
	exportOf(c, p, "schedules/checks").Want(http.StatusOK, line)
	p.Post(p.Revision).Want(http.StatusCreated, line)
}

// unanalysedMain is a sound gravity main, but that its surge is not analysed.
func unanalysedMain() []tables.Change {
	return []tables.Change{
		webtest.Set("routes", "M", "kind", "gravity", "source_low_m", 100, "delivery_level_m", 85, "flow_lps", 20,
			"material", "Ductile iron", "protection", "not-analysed"),
		webtest.Set("stations", "M/1", "chainage_m", 0, "ground_m", 90),
		webtest.Set("stations", "M/2", "chainage_m", 1000, "ground_m", 75),
	}
}

// findingOf is the newest revision's only finding of a rule.
func findingOf(t *testing.T, p *webtest.Project, rule string) webtest.Row {
	t.Helper()
	var found []webtest.Row
	all := p.Rows(p.Revision, "findings")
	for _, f := range all {
		if f["rule"] == rule {
			found = append(found, f)
		}
	}
	if len(found) != 1 {
		t.Fatalf("%d findings are of %s among %v", len(found), rule, all)
	}
	return found[0]
}

// release1Project is a project file that release 1 wrote.
func release1Project(t *testing.T, number int) []byte {
	t.Helper()
	file, err := os.ReadFile(fmt.Sprintf("../e2e/testdata/releases/1-office.%d.gradeline", number))
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestEveryMediumSaysThatAnOlderEngineGaveTheVerdict(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c := site.As(accounts.Admin)
	p := c.ImportProject(release1Project(t, 1))
	wantVerdict(t, c, p, "passes", "Passes (older engine)",
		"passes: it meets the design criteria. It was calculated by an older engine (1)")
	exportOf(c, p, "review").Want(http.StatusOK, `"engine":"1","older_engine":true`, `"checks":[]`)

	const button = "Recalculate as a new revision"
	if text := site.As(accounts.Reviewer).Get(p.Path("")).Text(); strings.Contains(text, button) {
		t.Error("a reviewer is offered a recalculation")
	}
	page := c.Get(p.Path("")).Want(http.StatusOK, "older engine (1)", "kept no list of what it checked")
	for range 2 {
		page.Submit(button).Want(http.StatusOK, fmt.Sprintf("Revision %d by", p.Revision+1),
			"No input was changed.", "different versions of the engine (1 and 2)")
	}
	act(c, p, p.Revision+1, "recalculate").Want(http.StatusConflict, "not calculated by an older engine")
	act(c, p, p.Revision-1, "recalculate").Want(http.StatusConflict, "not the newest on its line")
}

func TestOnlyARevisionThatPassesIsApproved(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	designer, reviewer := site.As(accounts.Designer), site.As(accounts.Reviewer)
	p := designer.NewProject(false)
	act(designer, p, 1, "submit").Want(http.StatusCreated)
	act(reviewer, p, 1, "approve").Want(http.StatusConflict, "nothing in it is designed")

	p.Save(unanalysedMain()...)
	unchecked := findingOf(t, p, "surge-not-analysed")
	if unchecked["kind"] != "unchecked" || unchecked["severity"] != "warning" {
		t.Errorf("the finding is %v", unchecked)
	}
	act(designer, p, 2, "submit").Want(http.StatusCreated)
	act(reviewer, p, 2, "approve").Want(http.StatusConflict, "1 unchecked item not waived")
	reviewer.Get(p.Path("/review")).Want(http.StatusOK, "It cannot be approved with 1 unchecked item not waived.")
	waiver := []any{"finding", unchecked["id"], "text", "Analysed by others"}
	act(designer, p, 2, "waive", waiver...).Want(http.StatusForbidden, "something that was not checked")
	act(reviewer, p, 2, "waive", waiver...).Want(http.StatusCreated, `"waived_unchecked":1`)
	act(designer, p, 2, "unwaive", waiver...).Want(http.StatusForbidden)
	file := designer.API(http.MethodGet, p.Path("/export.gradeline"), nil).Body
	designer.API(http.MethodPost, "/projects/import", file).Want(http.StatusForbidden)
	act(reviewer, p, 2, "approve").Want(http.StatusCreated)
}
