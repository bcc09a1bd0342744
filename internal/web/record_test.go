package web_test

import (
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

func TestTheRecordNamesWhoWaivedWithTheRoleThatTheyHad(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	designer, reviewer, admin := site.As(accounts.Designer), site.As(accounts.Reviewer), site.As(accounts.Admin)
	p := lowJunction(designer)
	p.Save(webtest.Set("criteria", "", "min_velocity_ms", 0.6), webtest.Set("nodes", "A", "demand_lps", 1),
		webtest.Set("nodes", "B", "demand_lps", 0.1),
		webtest.Set("pipes", "Q", "from", "A", "to", "B", "length_m", 10))
	for id, f := range p.Rows(p.Revision, "findings") {
		by := designer
		if f["severity"] == "error" || f["kind"] == "unchecked" {
			by = reviewer
		}
		act(by, p, p.Revision, "waive", "finding", id, "text", "Accepted").Want(http.StatusCreated)
	}
	act(designer, p, p.Revision, "submit").Want(http.StatusCreated)
	act(admin, p, p.Revision, "approve").Want(http.StatusCreated)
	waivedBy := []string{designer.User.Name + " (designer)", reviewer.User.Name + " (reviewer)"}
	approvedBy := admin.User.Name + " (administrator)"

	promoted := *designer.User
	promoted.Name, promoted.Role = "Another name", accounts.Reviewer
	promote := func(*accounts.User) (accounts.User, error) { return promoted, nil }
	if err := site.Accounts.Update(t.Context(), promoted.ID, "", promote); err != nil {
		t.Fatal(err)
	}
	file := projectFile(admin, p)
	for _, q := range []*webtest.Project{p, admin.ImportProject(file)} {
		for _, name := range []string{"export.pdf", "summary.pdf", "changes.pdf"} {
			report(admin, q, q.Revision, name).WantInPDF(waivedBy[0], waivedBy[1], "Approved by "+approvedBy)
		}
		admin.Get(q.Path("/findings")).Want(http.StatusOK, "Waived by "+waivedBy[0], "Waived by "+waivedBy[1])
		admin.Get(q.Path("/review")).Want(http.StatusOK, waivedBy[0]+" waived", approvedBy+" approved")
		admin.Get(q.Path("/history")).Want(http.StatusOK, "Approved by "+approvedBy)
		exportOf(admin, q, "review").Want(http.StatusOK, `"by":"`+designer.User.Name+`","role":"designer"`)
		exportOf(admin, q, "tables/findings.csv").Want(http.StatusOK, waivedBy...)
	}

	// Release 1 kept no roles, and none is guessed.
	parts := unzip(t, file)
	parts["project.json"] = regexp.MustCompile(`"role": "\w+",`).ReplaceAllString(parts["project.json"], "")
	old := admin.ImportProject(rezip(t, parts))
	text := report(admin, old, old.Revision, "summary.pdf").WantInPDF(designer.User.Name + " (role not recorded)")
	if strings.Contains(text, "(reviewer)") {
		t.Errorf("it says %s", text)
	}
}

func wantLengths(t *testing.T, p *webtest.Project, revision int, p1, p2 float64) {
	t.Helper()
	pipes := p.Rows(revision, "pipes")
	if got1, got2 := pipes["P1"].Number("length_m"), pipes["P2"].Number("length_m"); got1 != p1 || got2 != p2 {
		t.Errorf("revision %d has lengths of %v and %v, want %v and %v", revision, got1, got2, p1, p2)
	}
}

func lengthOf(pipe string, metres float64) []any {
	return []any{webtest.Set("pipes", pipe, "length_m", metres)}
}

// withOptionB is at revision 3 on the main line, with lengths of 900 and 400. Revision 4 makes the first 950.
func withOptionB(c *webtest.Client) *webtest.Project {
	p := twoPipes(c)
	p.Save(webtest.Set("pipes", "P1", "length_m", 900), webtest.Set("pipes", "P2", "length_m", 400))
	act(c, p, 3, "branch", "name", "Option B", "changes", lengthOf("P1", 950)).Want(http.StatusCreated)
	return p
}

func TestARestoreUndoesAnAdoption(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := withOptionB(c)
	act(c, p, 4, "adopt").Want(http.StatusCreated)
	c.Get(p.Path("?rev=3")).Submit("Restore as a new revision").Want(http.StatusOK, "Revision 6 by")
	for _, q := range []*webtest.Project{c.ImportProject(projectFile(c, p)), p} {
		c.Get(q.Path("/alternatives")).Want(http.StatusOK, "not adopted: revision 6 undid its adoption").
			Follow("Adopt…").Want(http.StatusOK, "950.0 m")
		q.Post(4, webtest.Set("pipes", "P2", "length_m", 450)).Want(http.StatusCreated)
		act(c, q, 7, "adopt").Want(http.StatusCreated)
		wantLengths(t, q, 8, 950, 450)
	}

	// A preview promises only the newer work, so a restore since then must not widen the adoption unseen.
	act(c, p, 5, "restore").Want(http.StatusCreated)
	preview := c.Get(p.Path("/alternatives")).Want(http.StatusOK, "adopted in 5, changed since").Follow("Adopt…")
	act(c, p, 3, "restore").Want(http.StatusCreated)
	preview.Submit("Adopt into the main line").Want(http.StatusConflict, "Restored revision 3", "950.0 m").
		Submit("Adopt into the main line").Want(http.StatusOK, "Revision 11 by")
	wantLengths(t, p, 11, 950, 450)
}

func TestReplacingTheMainLineIsRecordedWithWhatItGaveUp(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c, colleague := site.As(accounts.Designer), site.As(accounts.Designer)
	p := withOptionB(c)
	act(c, p, 3, "branch", "name", "Option C", "changes", lengthOf("P2", 450)).Want(http.StatusCreated)
	act(c, p, 5, "adopt").Want(http.StatusCreated)
	const replace = "Replace the main line with it instead"
	page := c.Get(p.Path("/adopt?rev=4"))
	colleague.API(http.MethodPost, p.Path("/revisions"), object{
		"base": 6, "message": "Surveyed", "changes": []any{webtest.Set("nodes", "A", "elevation_m", 3)},
	}).Want(http.StatusCreated)

	page.Submit(replace).Want(http.StatusConflict, colleague.User.Name, "Surveyed").Submit(replace).Want(http.StatusOK,
		"Replaced the main line (revision 7) with Option B (revision 4), "+
			"giving up its changes to node A and pipe P2, and its adoption of Option C")
	for _, q := range []*webtest.Project{c.ImportProject(projectFile(c, p)), p} {
		c.Get(q.Path("/compare?from=4&to=8")).Want(http.StatusOK, "No input was changed.")
		act(c, q, 5, "adopt").Want(http.StatusCreated)
		wantLengths(t, q, 9, 950, 450)
	}
}

func TestARestoreThatAColleagueOvertookNeedsAChoice(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c, colleague := site.As(accounts.Designer), site.As(accounts.Designer)
	p := twoPipes(c)
	p.Save(webtest.Set("nodes", "A", "elevation_m", 3))
	page := c.Get(p.Path("?rev=2"))
	overtake := func(base int, metres float64) {
		colleague.API(http.MethodPost, p.Path("/revisions"), object{"base": base, "changes": lengthOf("P2", metres)}).
			Want(http.StatusCreated)
	}
	overtake(3, 777)
	page = page.Submit("Restore as a new revision").Want(http.StatusConflict, colleague.User.Name, "777.0 m")
	overtake(4, 888)
	const anyway = "Restore revision 2 and set this work back"
	page = page.Submit(anyway).Want(http.StatusConflict, "888.0 m")
	page.Submit(anyway).Want(http.StatusOK, "Revision 6 by", "Restored revision 2")
	c.Get(p.Path("/compare?from=2&to=6")).Want(http.StatusOK, "No input was changed.")
	act(c, p, 2, "restore", "base", 5).Want(http.StatusCreated, `"revision":6`)
}

func TestAScriptsLateRestoreOrReplacementKeepsLaterSavesAndSaysSo(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := twoPipes(c)
	p.Save(webtest.Set("pipes", "P1", "length_m", 300))
	p.Save(webtest.Set("pipes", "P2", "length_m", 777))
	kept := ", but kept the later changes of revision %d by " + c.User.Name
	act(c, p, 2, "restore", "base", 3).Want(http.StatusCreated, fmt.Sprintf("Restored revision 2"+kept, 4)).Decode(p)
	wantFields(t, p, "pipes", "P1", object{"length_m": 123.456789012345})
	wantFields(t, p, "pipes", "P2", object{"length_m": 777})

	act(c, p, 2, "branch", "name", "B", "changes", lengthOf("P1", 20)).Want(http.StatusCreated, `"revision":6`)
	p.Save(webtest.Set("nodes", "A", "elevation_m", 3))
	act(c, p, 6, "adopt", "replacing", 5).
		Want(http.StatusCreated, fmt.Sprintf("giving up its changes to pipe P2"+kept, 7)).Decode(p)
	wantFields(t, p, "pipes", "P2", object{"length_m": 500})
	wantFields(t, p, "nodes", "A", object{"elevation_m": 3})
	act(c, p, 2, "restore", "base", 7).Want(http.StatusConflict, "Revision 8 by")
}

func TestAGeneratedMessageSaysWhenItsWorkWasMergedWithOthers(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := lowJunction(c)
	p.Save(webtest.Set("nodes", "B"),
		webtest.Set("pipes", "Q", "from", "A", "to", "B", "length_m", 10, "diameter_mm", 100, "sizing", "existing"))
	p.Save(webtest.Set("pipes", "Q", "sizing", "auto"))
	c.Do(http.MethodPost, p.Path("/network/make-auto"), strings.NewReader("base=3"),
		"Content-Type", "application/x-www-form-urlencoded", "Sec-Fetch-Site", "same-origin").Want(http.StatusOK)
	act(c, p, 5, "branch", "name", "B", "changes", lengthOf("P", 20)).Want(http.StatusCreated)
	c.Get(p.Path("/history")).Want(http.StatusOK,
		"Made 2 existing pipes auto (done on revision 3, and merged with the saves up to revision 4)",
		"Branched from revision 5, and changed pipe P: Length")
}
