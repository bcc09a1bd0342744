package web_test

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

const (
	overtaken  = "this changed after you opened the page"
	keptToo    = "they are kept too"
	allTheSame = " all the same"
)

// saveMembers ticks exactly the people given.
func saveMembers(c *webtest.Client, page *webtest.Response, only string, ticked ...*webtest.Client) *webtest.Response {
	action, form := page.Form("Save the members")
	form.Set("members_only", only)
	form.Del("members")
	for _, member := range ticked {
		form.Add("members", member.User.Email)
	}
	return c.Do(http.MethodPost, action, strings.NewReader(form.Encode()), "Content-Type", formType)
}

func TestAStaleMembersPageLeavesTheProjectLimited(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	one, other := site.As(accounts.Designer), site.As(accounts.Designer)
	added, outsider := site.As(accounts.Reviewer), site.As(accounts.Reviewer)
	p := one.NewProject(false)
	open := func() (first, second *webtest.Response) {
		return one.Get(p.Path("/members")), other.Get(p.Path("/members"))
	}
	first, second := open()
	saveMembers(one, first, "yes", one, other).Want(http.StatusOK, "Members only")
	saveMembers(other, second, "no", other, added).Want(http.StatusOK, "Members only", keptToo)
	outsider.Get(p.Path("")).Want(http.StatusNotFound)
	wantCount(t, site, "project_members", 3)

	// Someone who was taken off is not put back by a page that still has their tick, even at the same moment.
	first, second = open()
	var both sync.WaitGroup
	both.Go(func() { saveMembers(one, first, "yes", one, other).Want(http.StatusOK) })
	both.Go(func() { saveMembers(other, second, "yes", one, other, added, outsider).Want(http.StatusOK) })
	both.Wait()
	added.Get(p.Path("")).Want(http.StatusNotFound)
	outsider.Get(p.Path("")).Want(http.StatusOK)

	// Release 1's form says nothing of what it showed.
	one.Do(http.MethodPost, p.Path("/members"), strings.NewReader("members_only=no"),
		"Content-Type", formType, "Sec-Fetch-Site", "same-origin").Want(http.StatusOK)
	added.Get(p.Path("")).Want(http.StatusOK)
}

func TestStaleSettingsMergeOrShowTheOtherValue(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	one, other, person := site.As(accounts.Admin), site.As(accounts.Admin), site.As(accounts.Designer)
	path := fmt.Sprint("/users/", person.User.ID)
	stale := other.Get(path)
	one.Get(path).Submit("Save", "role", "manager", "disabled", "yes").Want(http.StatusOK)
	stale.Submit("Save", "name", "Renamed").Want(http.StatusOK, keptToo)
	wantCount(t, site, "users WHERE name = 'Renamed' AND role = 'manager' AND disabled", 1)
	clash := stale.Submit("Save", "role", "reviewer", "email", "moved@example.org").
		Want(http.StatusConflict, overtaken, "The role is now “manager”")
	wantCount(t, site, "users WHERE role = 'reviewer' OR email = 'moved@example.org'", 0)
	clash.Submit("Save").Want(http.StatusOK)
	wantCount(t, site,
		"users WHERE name = 'Renamed' AND role = 'reviewer' AND disabled AND email = 'moved@example.org'", 1)

	logo := func(width int) []byte {
		var file bytes.Buffer
		if err := png.Encode(&file, image.NewGray(image.Rect(0, 0, width, 4))); err != nil {
			t.Fatal(err)
		}
		return file.Bytes()
	}
	stale = other.Get("/letterhead")
	one.Get("/letterhead").Submit("Save", "name", "Water Board").Want(http.StatusOK)
	if got := stale.Upload("Save", "a.png", logo(4)).Want(http.StatusOK).Value("Save", "name"); got != "Water Board" {
		t.Errorf("a new logo left the name as %q", got)
	}
	stale.Submit("Save", "name", "Works").Want(http.StatusConflict, "is now “Water Board”").
		Submit("Save").Want(http.StatusOK)
	other.Get("/letterhead/logo.png").Want(http.StatusOK)
	stale = other.Get("/letterhead")
	one.Get("/letterhead").Upload("Save", "b.png", logo(8)).Want(http.StatusOK)
	clash = stale.Submit("Save", "remove_logo", "yes").Want(http.StatusConflict, "The logo was changed")
	other.Get("/letterhead/logo.png").Want(http.StatusOK)
	clash.Submit("Save").Want(http.StatusOK)
	other.Get("/letterhead/logo.png").Want(http.StatusNotFound)

	const theirs, mine = "https://a.example.org/{z}/{x}/{y}.png", "https://b.example.org/{z}/{x}/{y}.png"
	stale = other.Get("/map-tiles")
	one.Get("/map-tiles").Submit("Save", "address", theirs, "attribution", "A").Want(http.StatusOK)
	stale.Submit("Save").Want(http.StatusOK, keptToo)
	clash = stale.Submit("Save", "address", mine).Want(http.StatusConflict, theirs)
	wantCount(t, site, "map_tiles WHERE attribution = 'A'", 1)
	clash.Submit("Save").Want(http.StatusOK)
	wantCount(t, site, "map_tiles WHERE attribution = '' AND address = '"+mine+"'", 1)
}

func TestWorkThatWasNotSeenIsNotPutAwayUnasked(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	one, other := site.As(accounts.Designer), site.As(accounts.Designer)
	p := twoPipes(one)
	one.API(http.MethodPost, p.Path("/revisions/2/branch"), `{"name": "Other way"}`).Want(http.StatusCreated)
	list, alternatives := other.Get("/"), other.Get(p.Path("/alternatives"))
	p.Post(3, webtest.Set("nodes", "A", "demand_lps", 6)).Want(http.StatusCreated)
	p.Post(2, webtest.Set("nodes", "A", "demand_lps", 8)).Want(http.StatusCreated)

	aside := alternatives.Submit("Set aside").Want(http.StatusConflict, one.User.Name+" has saved revision 4")
	archive := list.Submit("Archive").Want(http.StatusConflict, "has saved revision 5")
	wantCount(t, site, "lines WHERE set_aside", 0)
	wantCount(t, site, "projects WHERE archived_at IS NOT NULL", 0)
	aside.Submit("Set it aside all the same").Want(http.StatusOK, "Bring it back")
	archive.Submit("Archive it all the same").Want(http.StatusOK, "is archived")
}

func TestSizesAreAcceptedOnceAndNotOverUnseenWork(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	one, other := site.As(accounts.Designer), site.As(accounts.Designer)
	p, on := oversized(t, site, one)
	work(t, site)
	one.API(http.MethodPost, p.Path("/jobs"), map[string]any{"kind": "optimise", "seconds": 1})
	awaitJob(t, one, p, 1, ended)
	stale := other.Get(p.Path("/optimise"))
	p.Post(on.Number, webtest.Set("nodes", "A", "demand_lps", 12)).Want(http.StatusCreated)
	again := stale.Submit("Accept these sizes").Want(http.StatusConflict, overtaken, "has saved revision 4")
	wantCount(t, site, "revisions", 4)

	var all sync.WaitGroup
	all.Go(func() { again.Submit("Accept them all the same") })
	for range 4 {
		all.Go(func() { one.API(http.MethodPost, p.Path("/jobs/1/accept"), nil) })
	}
	all.Wait()
	wantCount(t, site, "revisions", 5)
	wantCount(t, site, "jobs WHERE accepted_as = 5", 1)
}

func TestAReviewActWaitsForWhatBearsOnIt(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	designer, colleague := site.As(accounts.Designer), site.As(accounts.Designer)
	reviewer, second := site.As(accounts.Reviewer), site.As(accounts.Reviewer)
	p := designer.NewProject(true)
	path := p.Path("/review")
	act := func(c *webtest.Client, action string, body map[string]any) {
		t.Helper()
		c.API(http.MethodPost, p.Path("/revisions/%d/%s", p.Revision, action), body).Want(http.StatusCreated)
	}
	// refused also wants nothing stored, the act named, and what was typed still there.
	refused := func(page *webtest.Response, button, named, text, change string) *webtest.Response {
		t.Helper()
		before, typed := countOf(t, site, "review_events"), []string{"text", text}
		again := page.Submit(button, typed...).Want(http.StatusConflict, overtaken, change, named+"?")
		wantCount(t, site, "review_events", before)
		if got := again.Value(named+allTheSame, "text"); got != text {
			t.Errorf("%s: %q came back as %q", button, text, got)
		}
		return again
	}

	stale := designer.Get(path)
	act(colleague, "label", map[string]any{"text": "For tender"})
	act(colleague, "submit", map[string]any{"reviewer": second.User.Email})
	stale.Submit("Add the comment", "text", "Is this deep enough?").Want(http.StatusOK)
	revision := fmt.Sprint("revision ", p.Revision)
	label, submit := "Set the label of "+revision, "Submit "+revision+" for review"
	refused(stale, "Set the label", label, "Draft", "“For tender”").Submit(label + allTheSame).Want(http.StatusOK)
	refused(stale, "Submit for review", submit, "Ready", "to "+second.User.Name).
		Submit(submit + allTheSame).Want(http.StatusOK)

	const thread = 3
	stale = designer.Get(path)
	deciding := reviewer.Get(path)
	act(second, "comment", map[string]any{"thread": thread, "text": "It is not."})
	act(second, "request-changes", map[string]any{"text": "Go deeper."})
	refused(stale, "Resolve", "Resolve thread 3", "Done", "“It is not.”")
	refused(stale, "Withdraw it from review", "Withdraw "+revision+" from review", "", "“Go deeper.”")
	refused(deciding, "Ask for changes", "Ask for changes to "+revision, "Go wider.", "“Go deeper.”")
	approve := "Approve " + revision
	approval := refused(deciding, approve, approve, "Good", "“Go deeper.”")
	act(second, "resolve", map[string]any{"thread": thread})
	refused(stale, "Reply", "Reply in thread 3", "And here?", "resolved thread 3")

	// What comes after the warning was not seen either.
	act(second, "comment", map[string]any{"text": "One more thing."})
	approval = refused(approval, approve+allTheSame, approve, "Good", "“One more thing.”")
	approval.Submit(approve+allTheSame).Want(http.StatusOK, "This is the digest that was approved")
}

func TestAStalePageNeitherWithdrawsNorRestoresAColleaguesWaiver(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	one, other := site.As(accounts.Admin), site.As(accounts.Reviewer)
	p := twoPipes(one)
	p.Save(webtest.Set("nodes", "B", "elevation_m", 49))
	var finding string
	for id, row := range p.Rows(p.Revision, "findings") {
		if row["severity"] == "error" {
			finding = p.Path("/finding?id=%s", id)
		}
	}
	unwaived := other.Get(finding)
	waived := one.Get(finding).Submit("Waive", "text", "First").Want(http.StatusOK)
	stale := other.Get(finding)
	withdrawn := waived.Submit("Withdraw the waiver").Want(http.StatusOK)
	unwaived.Submit("Waive", "text", "Mine").Want(http.StatusConflict, overtaken, "withdrew the waiver")
	withdrawn.Submit("Waive", "text", "Second").Want(http.StatusOK)
	stale.Submit("Withdraw the waiver").Want(http.StatusConflict, "“Second”").
		Submit("Withdraw the waiver" + allTheSame).Want(http.StatusOK)
	wantCount(t, site, "review_events", 4)
}

// meetingChanges says how each page's form meets what a colleague did after it was opened. P is a project.
var meetingChanges = map[string]string{
	"it is merged or refused by its base revision": `P/tables/:table P/tables/:table/:row
		P/import/:table P/import/network
		/catalogue/tables/:table /catalogue/tables/:table/:row /catalogue/import/:table P/preset P/existing
		P/network/make-auto P/network/map/save P/adopt P/restore P/recalculate`,
	"it carries what it showed": `P/members /users/:user /letterhead /map-tiles P/archive P/set-aside P/review
		P/optimise/:job/accept`,
	"it only adds or calculates": `/sign-in /setup /users /account/tokens /projects/new
		/projects/example /projects/import P/copy P/alternatives P/calculate P/optimise P/fire-flow P/outage
		P/network/map/read P/network/map/preview P/network/map/merge P/network/map/stored P/network/map/site-plans`,
	"it ends what it names, whatever state that is in": `/sign-out /account/tokens/:token/revoke /users/:user/revoke
		/users/:user/tokens/:token/revoke P/optimise/:job/cancel P/fire-flow/:job/cancel P/outage/:job/cancel`,
	"it asks for the present value": `/account/password`,
}

func TestEveryFormSaysHowItMeetsAColleaguesChange(t *testing.T) {
	t.Parallel()
	var known []string
	for _, paths := range meetingChanges {
		known = append(known, strings.Fields(strings.ReplaceAll(paths, "P/", "/projects/:project/"))...)
	}
	for _, route := range webtest.New(t).Registered() {
		path, isPost := strings.CutPrefix(route, "POST ")
		if isPost && !strings.HasPrefix(path, "/api/") && !slices.Contains(known, path) {
			t.Errorf("meetingChanges does not have %s", path)
		}
	}
}
