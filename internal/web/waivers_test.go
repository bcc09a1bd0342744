package web_test

import (
	"fmt"
	"net/http"
	"slices"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

// lowJunction has 10 m at A where 14 m are asked. Its pipe is so wide that no flow here loses any head to speak of.
func lowJunction(c *webtest.Client) *webtest.Project {
	p := c.NewProject(false)
	p.Save(
		webtest.Set("criteria", "", "min_pressure_m", 14, "fire_min_pressure_m", 14),
		webtest.Set("nodes", "R", "kind", "reservoir", "elevation_m", 50), webtest.Set("nodes", "A", "elevation_m", 40),
		webtest.Set("pipes", "P", "from", "R", "to", "A", "length_m", 10, "diameter_mm", 600, "sizing", "existing"),
	)
	return p
}

func lowPressures(p *webtest.Project, field string) (values []string) {
	for _, f := range p.Rows(p.Revision, "findings") {
		if f["rule"] == "low-pressure" {
			values = append(values, fmt.Sprint(f[field]))
		}
	}
	slices.Sort(values)
	return values
}

func TestAFindingKeepsItsIdentityThroughRenames(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c, reviewer := site.As(accounts.Designer), site.As(accounts.Reviewer)
	p := lowJunction(c)
	p.Save(webtest.Set("nodes", "A", "fire", true, "fire_flow_lps", 10), webtest.Set("cases", "Summer", "demand_factor", 1.2))
	first, ids := p.Revision, lowPressures(p, "id")
	if len(ids) != 3 {
		t.Fatalf("the findings are %v", ids)
	}
	for _, id := range ids {
		act(c, p, first, "comment", "finding", id, "text", "About "+id+".").Want(http.StatusCreated)
		act(reviewer, p, first, "waive", "finding", id, "text", "A standpipe").Want(http.StatusCreated)
	}

	p.Save(
		webtest.Set("nodes", "A", "id", "Hilltop"), webtest.Set("cases", "Summer", "id", "Drought"),
		webtest.Set("settings", "", "units", "us"),
	)
	p.Save(
		webtest.Set("zones", "Z", "method", "typed", "population", 100, "sharing", "population"),
		webtest.Set("nodes", "Hilltop", "zone", "Z", "population", 100),
	)
	if got := lowPressures(p, "case"); slices.Contains(got, "base") || !slices.Contains(got, "fire-Hilltop") {
		t.Fatalf("the cases are %v", got)
	}
	if got := lowPressures(p, "id"); !slices.Equal(got, ids) {
		t.Errorf("%v became %v", ids, got)
	}
	exportOf(c, p, "review").Want(http.StatusOK, `"open_errors":0,"waived_errors":3`, `"lapsed":[]`)
	for _, id := range ids {
		c.Get(p.Path("/finding?id=%s", id)).Want(http.StatusOK, "Node Hilltop", "About "+id+".", "A standpipe")
	}
	var compared struct{ Findings map[string][]string }
	c.API(http.MethodGet, p.Path("/compare?from=%d&to=%d", first, p.Revision), nil).Decode(&compared)
	for _, id := range ids {
		if !slices.Contains(compared.Findings["unchanged"], id) {
			t.Errorf("%s is not unchanged in %v", id, compared.Findings)
		}
	}

	// A program may still give an ID as release 1 made it, with the case's name of then or of now.
	for i, name := range []string{"base", "fire-A", "Drought"} {
		act(reviewer, p, p.Revision, "unwaive", "finding", ids[0]+":"+name).
			Want(http.StatusCreated, fmt.Sprint(`"open_errors":`, i+1))
	}
}

func TestAWaiverDoesNotPassToAnotherCaseOfTheSameName(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	p := lowJunction(site.As(accounts.Designer))
	p.Save(webtest.Set("cases", "Summer", "demand_factor", 1.2))
	act(site.As(accounts.Reviewer), p, p.Revision, "waive", "finding", lowPressures(p, "id")[0], "text", "Fine",
		"whole_rule", true).Want(http.StatusCreated, `"open_errors":0`)
	p.Save(tables.Change{Table: "cases", ID: "Summer", Delete: true})
	p.Post(p.Revision, webtest.Set("cases", "Summer", "demand_factor", 1.2)).Want(http.StatusCreated, `"open_errors":1`)
}

func TestSmallStepsCannotCreepPastTheMarginAndALapseShows(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c := site.As(accounts.Designer)
	p := lowJunction(c)
	id := findingOf(t, p, "low-pressure")["id"]
	act(site.As(accounts.Reviewer), p, 2, "waive", "finding", id, "text", "A standpipe").Want(http.StatusCreated)
	for step, waiver := range []string{"waived", "waived", "lapsed"} {
		p.Save(webtest.Set("nodes", "A", "elevation_m", 40+0.1*float64(step+1)))
		if got := findingOf(t, p, "low-pressure")["waiver"]; got != waiver {
			t.Fatalf("after %d steps of 0.1 m, the waiver is %q", step+1, got)
		}
	}
	const lapse = "Its waiver has lapsed, because it has become worse. In revision 2 it read: “Node A has 10.0 m"
	for _, page := range []string{"/findings", "/review", "/compare?from=2"} {
		c.Get(p.Path("%s", page)).Want(http.StatusOK, "Fails: 1 error", lapse)
	}
	c.Get(p.Path("/finding?id=%s", id)).Want(http.StatusOK, "more than 0.25 m of pressure")
	for _, file := range []string{"summary.pdf", "export.pdf", "changes.pdf"} {
		exportOf(c, p, file).WantInPDF("1 waiver has lapsed.", "Its waiver has lapsed")
	}
	exportOf(c, p, "tables/findings.csv").Want(http.StatusOK, ",lapsed")
	exportOf(c, p, "review").Want(http.StatusOK, `"lapsed":[{"finding"`)
	c.API(http.MethodGet, p.Path("/compare?from=2&to=5"), nil).Want(http.StatusOK, fmt.Sprintf(`"lapsed":[%q]`, id))
}

func TestAWaiverOfRelease1FollowsItsFireCaseThroughARename(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c := site.As(accounts.Designer)
	p := lowJunction(c)
	p.Save(webtest.Set("nodes", "A", "fire", true, "fire_flow_lps", 10, "min_pressure_m", 5))
	snapshot, err := site.Projects.Open(t.Context(), p.ID, p.Revision)
	if err != nil {
		t.Fatal(err)
	}
	// Release 1 stored a finding with no identity.
	stored := snapshot.Results.Findings[0]
	if stored.Identity = ""; stored.Case != "fire-A" || stored.Severity != explain.Error {
		t.Fatalf("the finding is %+v", stored)
	}
	_, err = site.Pool.Exec(t.Context(), `INSERT INTO review_events
		(project_id, number, revision, kind, actor_name, text, reviewer_name, finding, digest)
		VALUES ($1, 1, $2, 'waived', 'A reviewer', 'Accepted', '', $3, '')`, p.ID, p.Revision, stored)
	if err != nil {
		t.Fatal(err)
	}
	p.Post(p.Revision, webtest.Set("nodes", "A", "id", "Hilltop")).
		Want(http.StatusCreated, `"open_errors":0,"waived_errors":1`)
}
