package web_test

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"net/http"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

func report(c *webtest.Client, p *webtest.Project, revision int, file string) *webtest.Response {
	return c.API(http.MethodGet, p.Path("/revisions/%d/%s", revision, file), nil)
}

func TestTheExamplesReportsAreWholeAndGiveOneTotal(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c := site.As(accounts.Designer)
	p := c.NewProject(true)
	snapshot, err := site.Projects.Open(t.Context(), p.ID, 0)
	if err != nil {
		t.Fatal(err)
	}
	exact, whole := units.Fixed(snapshot.Results.Bill.Total, 2), units.Fixed(snapshot.Results.Bill.Total, 0)+" USD"
	digest, _ := snapshot.Digest()

	full := report(c, p, p.Revision, "export.pdf?hardy_cross=yes")
	full.WantInPDF(digest, "Total "+exact, whole, "Contents", "Criteria and assumptions", "Working of the chosen method", "Mass curve", "Route: Rising main", "Economic diameter",
		"Surge events", "Valve schedule", "Nodes: Peak hour", "Pipes: Peak hour, continued Name From To", "Hardy Cross check", "Loop 1:", "Trench excavation", "First design")
	pages := full.PDFPages()
	for n, page := range pages {
		for _, phrase := range []string{"NOT APPROVED", "placeholder prices", "generic pumps", fmt.Sprintf("Page %d of %d", n+1, len(pages))} {
			if !strings.Contains(page, phrase) {
				t.Errorf("page %d lacks %q", n+1, phrase)
			}
		}
	}
	if missing := full.Header.Get("Gradeline-Missing-Characters"); missing != "" || strings.Contains(full.Body, "/Subtype /Image") {
		t.Errorf("the report has a bitmap, or its own text lacks %q", missing)
	}
	report(c, p, p.Revision, "summary.pdf").WantInPDF("Total "+exact, whole, "Example Water Board", "Open findings")
	report(c, p, p.Revision, "changes.pdf?from=2").WantInPDF("Revision 2 to revision 5", "25.00 L/s 32.00 L/s", "P70 Added", "Cost by item", whole)
	c.Get(p.Path("/cost")).Want(http.StatusOK, exact, whole, "For each person")
	for _, path := range []string{"/", "/portfolio", p.Path("")} {
		c.Get(path).Want(http.StatusOK, whole)
	}

	// Later work, and a server that reads everything afresh, change nothing.
	first := p.Revision
	p.Save(webtest.Set("settings", "", "name", "Renamed"))
	site.Projects = projects.NewStore(site.Pool, site.Catalogue)
	if c.Get(p.Path("/reports/export.pdf?hardy_cross=yes&rev=%d", first)).Body != full.Body {
		t.Error("the report is not the same when it is made again")
	}
	showIn(p, "us")
	inFeet := report(c, p, p.Revision, "export.pdf")
	if inFeet.WantInPDF("Total "+exact, "yd³", "Pressure (psi)", "= 112.40 L/s = 1,781.6 gpm"); !strings.Contains(inFeet.Body, "/MediaBox [0 0 612.00 792.00]") {
		t.Error("a project in US units is not on Letter paper")
	}
}

func logo(t *testing.T) []byte {
	var file bytes.Buffer
	// Sixteen bits and transparency are more than a PDF takes as it comes.
	if err := png.Encode(&file, image.NewNRGBA64(image.Rect(0, 0, 40, 20))); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestReportsFollowTheReviewAndKeepTheLetterheadOfTheApproval(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	admin, designer := site.As(accounts.Admin), site.As(accounts.Designer)
	designer.Get("/letterhead").Want(http.StatusForbidden)
	form := admin.Get("/letterhead")
	form.Upload("Save", "logo.png", []byte("<svg/>"), "name", "Kept").Want(http.StatusUnprocessableEntity, "must be a PNG or JPEG")
	form.Upload("Save", "logo.png", logo(t)[:60], "name", "Kept").Want(http.StatusUnprocessableEntity, "damaged")
	form.Upload("Save", "logo.png", logo(t), "name", "Γραφείο (Бюро)").Want(http.StatusOK, "The letterhead is saved")

	p := designer.NewProject(false)
	p.Save(streetOf(2)...)
	p.Save(webtest.Set("nodes", "J2", "id", "Заречье水", "min_pressure_m", 55))
	draft := report(designer, p, p.Revision, "summary.pdf")
	draft.WantInPDF("Γραφείο (Бюро)", "Заречье‹6C34›", "The font lacks", "fails the design criteria, with 1 error")
	if draft.Header.Get("Gradeline-Missing-Characters") != "U+6C34" || !strings.Contains(draft.Body, "/Subtype /Image") {
		t.Error("the lacking character is not reported, or the logo is not there")
	}
	designer.Get(p.Path("/review")).Submit("Submit for review").Want(http.StatusOK)
	admin.Get("/portfolio?state=in-review&errors=yes").Want(http.StatusOK, "under an hour", "✕ Fails: 1 error")
	admin.Get("/").Want(http.StatusOK, "In review", "Fails: 1 error")

	snapshot, err := site.Projects.Open(t.Context(), p.ID, 0)
	if err != nil {
		t.Fatal(err)
	}
	admin.Get(p.Path("/finding?id=%s", snapshot.Results.Findings[0].ID())).Submit("Waive", "text", "It has its own booster").Want(http.StatusOK)
	admin.Get(p.Path("/compare")).Submit("Approve revision 3").Want(http.StatusOK)
	admin.Get("/").Want(http.StatusOK, "Approved", "Passes with 1 error waived")
	approved := report(designer, p, p.Revision, "export.pdf")
	if text := approved.WantInPDF("Approved by "+admin.User.Name, "It has its own booster", "apart from 1 error waived"); strings.Contains(text, "NOT APPROVED") {
		t.Error("an approved revision says that it is not")
	}

	admin.Get("/letterhead").Submit("Save", "name", "New name", "remove_logo", "yes").Want(http.StatusOK)
	p.Save(webtest.Set("settings", "", "client", "=Board"))
	if report(designer, p, p.Revision-1, "export.pdf").Body != approved.Body {
		t.Error("an approved report has changed")
	}
	action, choices := admin.Get(p.Path("/reports")).Form("Change report (PDF)")
	admin.Get(action+"?"+choices.Encode()).WantInPDF("New name", "Revision 3 to revision 4", "NOT APPROVED")
	manager := site.As(accounts.Manager)
	manager.Get("/portfolio?state=changed").Want(http.StatusOK, "Approved, then changed").Follow("PDF").WantInPDF("New name", "=Board", "changed since")
	manager.Get("/portfolio?state=approved").Want(http.StatusOK, "No project matches")
	if csv := manager.API(http.MethodGet, "/portfolio.csv", nil).Body; !strings.Contains(csv, ",'=Board,4,") {
		t.Errorf("got %s", csv)
	}
}

func TestUnfinishedDesignsAreReportedAndBadOptionsRefused(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Admin)
	c.Get("/letterhead").Upload("Save", "logo.png", logo(t), "name", "Office").Want(http.StatusOK)
	p := c.NewProject(false)
	report(c, p, 1, "export.pdf?hardy_cross=yes").WantInPDF("has nothing designed yet")
	for file, status := range map[string]int{
		"export.pdf?paper=a3": http.StatusUnprocessableEntity, "export.pdf?every_row=maybe": http.StatusUnprocessableEntity,
		"export.pdf?case=none": http.StatusNotFound, "changes.pdf?from=9": http.StatusNotFound,
	} {
		report(c, p, 1, file).Want(status)
	}
	c.Get("/portfolio?state=lost").Want(http.StatusUnprocessableEntity, "in-review")

	long := strings.Repeat("Wordy ", 16)
	changes := append(streetOf(25), webtest.Set("criteria", "", "min_pressure_m", 100),
		webtest.Set("settings", "", "name", long+long, "client", long+long, "description", strings.Repeat(long+"\n", 20)),
		webtest.Set("zones", "Z"), webtest.Set("nodes", "Alone", "zone", "Z"), webtest.Set("service_reservoirs", "Hill", "floor_level_m", 1, "top_level_m", 2))
	for i := range 9 {
		route := fmt.Sprint(long, i)
		changes = append(changes, webtest.Set("routes", route, "kind", "free-flow", "source_low_m", 10, "flow_lps", 50, "lining", "Earth"))
		for k := range min(i, 2) {
			changes = append(changes, webtest.Set("stations", "", "route", route, "chainage_m", 100*k, "ground_m", 10-k*i))
		}
	}
	p.Save(changes...)
	summary := report(c, p, p.Revision, "summary.pdf?paper=letter")
	if summary.WantInPDF("The total leaves out", "smaller components", "fails the design criteria"); len(summary.PDFPages()) > 2 {
		t.Errorf("the summary has %d pages", len(summary.PDFPages()))
	}
	text := report(c, p, p.Revision, "export.pdf?hardy_cross=yes&every_row=yes").WantInPDF("This route could not be designed", "Chosen. Does not fit")
	if listed := strings.Count(text, "Error Node J"); listed != 25 {
		t.Errorf("%d of the 25 low pressures are listed", listed)
	}
}

func TestAReportOfVeryManyRowsIsCutShortAndSaysSo(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := c.NewProject(false)
	p.Save(append(streetOf(3001), webtest.Set("cases", "Extra"), webtest.Set("cases", "Another"))...)
	// The pressure falls all along the street, so its middle is no extreme. The first pipe carries 30.01 L/s.
	text := report(c, p, p.Revision, "export.pdf").WantInPDF("Only the first case and the governing one", "only the extremes are printed", "J3001 Junction",
		"P1 J0 J1 100.0 100.0 120 30.01 3.82", "more of this kind")
	if strings.Contains(text, "J1500 Junction") {
		t.Error("every node is printed")
	}
}

func streetOf(pipes int) []tables.Change {
	changes := []tables.Change{webtest.Set("nodes", "J0", "kind", "reservoir", "elevation_m", 40, "x", 0, "y", 0)}
	for i := 1; i <= pipes; i++ {
		changes = append(changes, webtest.Set("nodes", fmt.Sprint("J", i), "demand_lps", 0.01, "x", 100*i, "y", 0),
			webtest.Set("pipes", fmt.Sprint("P", i), "from", fmt.Sprint("J", i-1), "to", fmt.Sprint("J", i), "length_m", 100, "sizing", "existing", "diameter_mm", 100, "hazen_c", 120))
	}
	return changes
}
