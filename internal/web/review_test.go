package web_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/browsertest"
	"github.com/gradeline-water/gradeline/internal/example"
	"github.com/gradeline-water/gradeline/internal/review"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

func TestADesignerAndAReviewerInABrowser(t *testing.T) {
	t.Parallel()
	b, site := browsertest.Open(t), webtest.New(t)
	designer, reviewer := site.As(accounts.Designer), site.As(accounts.Reviewer)
	p := twoPipes(designer)
	become := func(c *webtest.Client) {
		b.Press("Sign out")
		b.SignIn(site.URL, c.User.Email, webtest.Password)
	}
	b.SignIn(site.URL, designer.User.Email, webtest.Password)
	b.Visit(site.URL + p.Path("/review"))
	b.Type("#submission-note", "Ready for you")
	b.Press("Submit for review")
	b.Want("In review")

	become(reviewer)
	b.Want("Waiting for you", "Ready for you")
	b.Press("Review revision 2")
	b.Want("Revision 2 passes")
	b.Press("P2")
	b.Type("#comment", "The survey says 900 m")
	b.Press("Add the comment")
	b.Press("Compare")
	b.Type("#decision-note", "See my comment")
	b.Press("Ask for changes")
	b.Want("Changes requested")

	become(designer)
	b.Want("Make the changes asked of revision 2")
	b.Press("Answer a comment")
	b.Press("Go to it")
	b.Press("Open it")
	b.Type(`input[value="500"]`, "900")
	b.Type(`input[value="P2"]`, "Spur")
	b.Press("Save")
	b.Want("Pipe Spur", "The survey says 900 m", "Then called P2")
	b.Type(".thread textarea", "Corrected")
	b.Press("Resolve")
	b.Press("Review")
	b.Press("Submit for review")

	become(reviewer)
	b.Press("Review revision 3")
	b.Press("Since changes were asked for")
	b.Want("Renamed pipe P2 to Spur", "from 500.0 m to 900.0 m", "the cost rose")
	b.Press("Approve revision 3")
	b.Press("Review")
	b.Want("This is the digest that was approved", "Resolved by")

	p.Revision = 3
	p.Save(webtest.Set("nodes", "B", "elevation_m", 1))
	b.Press("Compare")
	b.Want("Approved at revision 3, changed since", "Changed the elevation of node B from 0.00 m to 1.00 m.")
	b.Press("Projects")
	if strings.Contains(b.Text("main"), "Waiting for you") {
		t.Error("something still waits for the reviewer")
	}
}

// act makes a review call on a revision. fields are names and values in turn.
func act(c *webtest.Client, p *webtest.Project, revision int, action string, fields ...any) *webtest.Response {
	return c.API(http.MethodPost, p.Path("/revisions/%d/%s", revision, action), webtest.Set("", "", fields...).Set)
}

func TestWhoMayApprove(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	admin, designer, reviewer, manager := site.As(accounts.Admin), site.As(accounts.Designer), site.As(accounts.Reviewer), site.As(accounts.Manager)
	p := twoPipes(admin)
	act(reviewer, p, 2, "approve").Want(http.StatusConflict, "must submit it first")
	act(designer, p, 2, "submit", "reviewer", admin.User.Email).Want(http.StatusUnprocessableEntity, "saved revision 2")
	act(designer, p, 2, "submit", "reviewer", manager.User.Email).Want(http.StatusUnprocessableEntity, "not a reviewer")
	act(designer, p, 2, "submit").Want(http.StatusCreated, "in-review")
	admin.API(http.MethodGet, "/waiting", nil).Want(http.StatusOK, `"waiting":[]`)
	act(admin, p, 2, "approve").Want(http.StatusForbidden, "You saved revision 2")
	act(manager, p, 2, "comment", "text", "x").Want(http.StatusForbidden)
	designer.Get(p.Path("/review")).Submit("Add the comment", "action", "approve").Want(http.StatusForbidden)
	reviewer.Get(p.Path("/review")).Submit("Ask for changes").Want(http.StatusUnprocessableEntity, "Say what should change")

	stale := reviewer.Get(p.Path("/compare"))
	p.Save(webtest.Set("nodes", "A", "elevation_m", 1))
	act(designer, p, 3, "submit").Want(http.StatusCreated)
	stale.Submit("Approve revision 2", "text", "Well done").Want(http.StatusConflict, "not in review", "Well done")
	if status := statusOf(t, site, p); status.State != review.InReview || status.Revision != 3 || status.WaitingSince.IsZero() {
		t.Errorf("the status is %+v", status)
	}
	act(reviewer, p, 3, "approve").Want(http.StatusCreated, `"digest":"`)
	act(reviewer, p, 3, "request-changes", "text", "x").Want(http.StatusConflict, "approved already")
	act(designer, p, 3, "label", "text", "Issued for tender").Want(http.StatusCreated)
	p.Save(webtest.Set("nodes", "A", "elevation_m", 2))
	act(designer, p, 4, "submit").Want(http.StatusCreated)
	act(designer, p, 4, "withdraw").Want(http.StatusCreated)
	if status := statusOf(t, site, p); status.Progress != (review.Progress{State: review.Approved, Revision: 3, ChangedSince: true, LastApproved: 3}) {
		t.Errorf("the status is %+v", status)
	}
	manager.Get(p.Path("/history")).Want(http.StatusOK, "Issued for tender", "Approved by", "Superseded")
	for _, sql := range []string{`UPDATE review_events SET text = ''`, `DELETE FROM review_events`, `TRUNCATE review_events`} {
		if _, err := site.Pool.Exec(t.Context(), sql); err == nil {
			t.Errorf("%s was allowed", sql)
		}
	}
}

func statusOf(t *testing.T, site *webtest.Site, p *webtest.Project) review.Status {
	t.Helper()
	statuses, err := review.NewStore(site.Pool, site.Projects).Statuses(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return statuses[p.ID]
}

func TestAWaiverHoldsUntilTheValueGetsWorse(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	designer, reviewer := site.As(accounts.Designer), site.As(accounts.Reviewer)
	p := designer.NewProject(false)
	// With no flow, the pressure is 50 m less the elevation.
	p.Save(
		webtest.Set("nodes", "R", "kind", "reservoir", "elevation_m", 50), webtest.Set("nodes", "A", "elevation_m", 40, "min_pressure_m", 14),
		webtest.Set("pipes", "P", "from", "R", "to", "A", "length_m", 10, "diameter_mm", 100, "sizing", "existing", "hazen_c", 100),
	)
	finding := ""
	for id, f := range p.Rows(2, "findings") {
		if f["severity"] == "error" {
			finding = id
		}
	}
	act(designer, p, 2, "submit").Want(http.StatusCreated)
	act(reviewer, p, 2, "approve").Want(http.StatusConflict, "1 error not waived")
	act(designer, p, 2, "waive", "finding", finding, "text", "Fine by me").Want(http.StatusForbidden)
	act(reviewer, p, 2, "waive", "finding", finding).Want(http.StatusUnprocessableEntity, "reason")
	reviewer.Get(p.Path("/findings")).Follow("Comment or waive").Submit("Waive", "text", "No houses here").Want(http.StatusOK, "Passes with 1 error waived")
	act(reviewer, p, 2, "approve").Want(http.StatusCreated)

	for _, step := range []struct{ elevation, limit, open int }{{39, 14, 0}, {41, 14, 1}, {41, 12, 1}, {40, 20, 1}, {40, 14, 0}} {
		p.Save(webtest.Set("nodes", "A", "elevation_m", step.elevation, "min_pressure_m", step.limit))
		designer.API(http.MethodGet, p.Path("/revisions/%d/review", p.Revision), nil).Want(http.StatusOK, fmt.Sprintf(`"open_errors":%d`, step.open))
		// The second call reads what the first has cached.
		for range 2 {
			if status := statusOf(t, site, p); status.Open.Errors != step.open {
				t.Errorf("%+v: the status is %+v", step, status)
			}
		}
	}
	act(reviewer, p, p.Revision, "unwaive", "finding", finding).Want(http.StatusCreated, `"open_errors":1`)
	if status := statusOf(t, site, p); status.Open.Errors != 1 {
		t.Errorf("after the waiver was withdrawn, the status is %+v", status)
	}
	designer.Get(p.Path("/review?rev=2")).Want(http.StatusOK, "Passes with 1 error waived", "No houses here")
}

func TestWorkingOnAnAlternativeAndAdoptingIt(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := twoPipes(c)
	form := c.Get(p.Path("/alternatives"))
	form.Submit("Start it", "name", "Main").Want(http.StatusUnprocessableEntity, "already a line")
	form.Submit("Start it", "name", "B", "origin", "9").Want(http.StatusUnprocessableEntity, "no revision 9")
	overview := form.Submit("Start it", "name", "Option B").Want(http.StatusOK, "Revision 3 by")
	saved := overview.Follow("Network").Follow("Pipes2").Follow("P2").Submit("Save", "length_m", "700").Want(http.StatusOK, "Revision 4 by", "Option B")
	p.Post(4, webtest.Set("nodes", "A", "elevation_m", 3)).Want(http.StatusCreated)
	p.Save(webtest.Set("pipes", "P2", "length_m", 600))
	for _, page := range []*webtest.Response{overview, saved} {
		if text := page.Follow("Cost").Want(http.StatusOK, "Revision 5 by").Text(); strings.Contains(text, "read-only") {
			t.Error("the alternative's head is read-only")
		}
	}

	adoption := c.Get(p.Path("/alternatives")).Want(http.StatusOK, "Side by side").Follow("Adopt…").Want(http.StatusOK, "700 m", "600 m")
	adoption.Submit("Adopt into the main line").Want(http.StatusConflict, "Choose a side")
	var refusal struct {
		Error struct{ Details []struct{ Choice string } }
	}
	act(c, p, 5, "adopt").Want(http.StatusConflict, `"mine":700`, `"theirs":600`).Decode(&refusal)
	adoption.Submit("Adopt into the main line", "choice."+refusal.Error.Details[0].Choice, "alternative").Want(http.StatusOK, "Adopted Option B", "Main line")
	if pipe, node := p.Rows(7, "pipes")["P2"], p.Rows(7, "nodes")["A"]; pipe.Number("length_m") != 700 || node.Number("elevation_m") != 3 {
		t.Errorf("the main line has %v and %v", pipe, node)
	}
	c.API(http.MethodGet, p.Path("/lines"), nil).Want(http.StatusOK, `"adopted_in":7`)
	c.Get(p.Path("/alternatives")).Submit("Set aside").Want(http.StatusOK, "No alternatives", "Bring it back")
	c.Get(p.Path("?rev=2")).Submit("Restore as a new revision").Want(http.StatusOK, "Revision 8 by", "Restored revision 2")
	c.Get(p.Path("/compare?from=2")).Want(http.StatusOK, "No input was changed.", "No result moved.")
}

func TestAComparisonSaysWhenPricesDifferAndPagesLargeChanges(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := twoPipes(c)
	size := fmt.Sprint(p.Rows(2, "pipes")["P2"]["size"])
	c.Get("/catalogue/tables/pipe_sizes?q="+strings.ReplaceAll(size, " ", "+")).Follow(size).Submit("Save", "price_per_m", "1").Want(http.StatusOK)
	changes := []tables.Change{webtest.Set("settings", "", "catalogue_version", 2)}
	for i := range 130 {
		changes = append(changes, webtest.Set("nodes", fmt.Sprint("N", i)))
	}
	p.Save(changes...)
	c.Get(p.Path("/compare?from=2")).Want(http.StatusOK, "different prices in 1 row", "added 130 nodes").
		Follow("All 130").Want(http.StatusOK, "1 to 100 of 130").Follow("Next").Want(http.StatusOK, "N129")
}

func TestTheExampleHasAHistoryAndAnAlternativeThatPass(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := c.NewProject(true)
	var history struct {
		Revisions []struct {
			Number  int
			Summary struct{ Errors int }
		}
	}
	c.API(http.MethodGet, p.Path("/revisions"), nil).Decode(&history)
	for _, r := range history.Revisions {
		if r.Summary.Errors > 0 || r.Number > p.Revision {
			t.Errorf("revision %d has %d errors, and the head is %d", r.Number, r.Summary.Errors, p.Revision)
		}
	}
	c.Get(p.Path("/compare")).Want(http.StatusOK, "added 3 censuses", "pipes were resized", "Pressure rose", "Cost by item", "Long section")
	c.Get(p.Path("/alternatives")).Want(http.StatusOK, example.Alternative).Follow("Compare with main").Want(http.StatusOK, "Ductile iron")
}
