package web_test

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/app/apptest"
	"github.com/gradeline-water/gradeline/internal/polltest"
	"github.com/gradeline-water/gradeline/internal/postgres/pgtest"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

func countOf(t *testing.T, site *webtest.Site, rows string) (n int) {
	t.Helper()
	if err := site.Pool.QueryRow(t.Context(), `SELECT count(*) FROM `+rows).Scan(&n); err != nil {
		t.Fatal(err)
	}
	return n
}

func wantCount(t *testing.T, site *webtest.Site, rows string, want int) {
	t.Helper()
	if got := countOf(t, site, rows); got != want {
		t.Errorf("%s: %d rows, want %d", rows, got, want)
	}
}

func awaitRows(t *testing.T, site *webtest.Site, rows string) {
	t.Helper()
	if !polltest.Within(time.Minute, 10*time.Millisecond, func() bool { return countOf(t, site, rows) > 0 }) {
		t.Fatalf("there are no %s", rows)
	}
}

// together sends a request several times at once, and wants each to end on the same page.
func together(t *testing.T, times int, send func(i int) *webtest.Response) *webtest.Response {
	t.Helper()
	answers := make([]*webtest.Response, times)
	var all sync.WaitGroup
	for i := range answers {
		all.Go(func() { answers[i] = send(i) })
	}
	all.Wait()
	for _, r := range answers {
		if r.Status != answers[0].Status || r.Path != answers[0].Path {
			t.Errorf("one sending ended with %d at %s, and with %d at %s",
				answers[0].Status, answers[0].Path, r.Status, r.Path)
		}
	}
	return answers[0]
}

func doubleClick(t *testing.T, page *webtest.Response, button string, typed ...string) *webtest.Response {
	t.Helper()
	return together(t, 2, func(int) *webtest.Response { return page.Submit(button, typed...) }).Want(http.StatusOK)
}

func keyed(c *webtest.Client, key, path, body string) *webtest.Response {
	return c.Do(http.MethodPost, path, strings.NewReader(body), "Idempotency-Key", key,
		"Authorization", "Bearer "+c.Token, "Sec-Fetch-Site", "same-origin", "Accept", "application/json")
}

func TestADoubleClickDoesEachThingOnce(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c := site.As(accounts.Admin)
	p := twoPipes(c)
	doubleClick(t, c.Get(p.Path("/copy")), "Create the copy")
	doubleClick(t, c.Get("/projects/new"), "Create the project", "name", "Twice")
	wantCount(t, site, "projects", 3)

	doubleClick(t, c.Get(p.Path("/tables/nodes/new")), "Save", "id", "C", "elevation_m", "9").
		Want(http.StatusOK, "Revision 3")
	doubleClick(t, c.Get(p.Path("?rev=2")), "Restore as a new revision")
	wantCount(t, site, fmt.Sprint("revisions WHERE project_id = ", p.ID), 4)
	doubleClick(t, c.Get("/users"), "Add", "email", "new@example.org", "password", webtest.Password)

	review := c.Get(p.Path("/review"))
	doubleClick(t, review, "Add the comment", "text", "Why so deep?")
	wantCount(t, site, "review_events", 1)
	// After Back, the same form has other words. A fresh page may have the same ones.
	review.Submit("Add the comment", "text", "Why so shallow?").Submit("Add the comment", "text", "Why so deep?")
	wantCount(t, site, "review_events", 3)

	upload, model := c.Get("/projects/new"), "[RESERVOIRS]\nR 50\n[JUNCTIONS]\nJ 0 1\n[PIPES]\nP R J 100 100 100\n"
	together(t, 2, func(int) *webtest.Response { return upload.Upload("Create the project", "a.inp", []byte(model)) })
	wantCount(t, site, "projects", 4)
	upload.Upload("Create the project", "a.inp", []byte(strings.Replace(model, "50", "60", 1)))
	wantCount(t, site, "projects", 5)
}

func TestTheFirstSendingEndsThoughItsBrowserHasLeft(t *testing.T) {
	t.Parallel()
	database := pgtest.URL(t)
	site, second := webtest.Serve(t, apptest.OpenAt(t, database)), webtest.Serve(t, apptest.OpenAt(t, database))
	c := site.As(accounts.Designer)
	action, form := c.Get("/projects/new").Form("Create the project")
	form.Set("name", "Slow")
	blocker, err := second.Pool.Begin(t.Context())
	if err == nil {
		_, err = blocker.Exec(t.Context(), `LOCK projects IN SHARE MODE`)
	}
	if err != nil {
		t.Fatal(err)
	}
	unblock := sync.OnceFunc(func() { _ = blocker.Rollback(context.Background()) })
	defer unblock()

	ctx, leave := context.WithCancel(t.Context())
	first, _ := http.NewRequestWithContext(ctx, http.MethodPost, site.URL+action, strings.NewReader(form.Encode()))
	first.Header.Set("Content-Type", formType)
	var sending sync.WaitGroup
	sending.Go(func() {
		if r, err := c.HTTP.Do(first); err == nil {
			t.Error("the first request was answered", r.Body.Close())
		}
	})
	awaitRows(t, site, "pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'")
	leave()
	sending.Wait()

	// More repeats wait, on each server, than its pool has connections.
	elsewhere := second.Stranger()
	elsewhere.HTTP.Jar = c.HTTP.Jar
	acquired, repeats := site.Pool.Stat().AcquireCount(), 2*int(site.Pool.Config().MaxConns)+4
	sending.Go(func() {
		polltest.Within(time.Minute, 10*time.Millisecond, func() bool {
			return site.Pool.Stat().AcquireCount() > acquired+int64(3*repeats)
		})
		unblock()
	})
	last := together(t, repeats, func(i int) *webtest.Response {
		to := []*webtest.Client{c, elsewhere}[i%2]
		return to.Do(http.MethodPost, action, strings.NewReader(form.Encode()), "Content-Type", formType)
	})
	sending.Wait()
	// A first attempt that was rolled back would have used up number 1.
	if last.Want(http.StatusOK, "Slow"); last.Path != "/projects/1" {
		t.Errorf("the repeats led to %s", last.Path)
	}
	wantCount(t, site, "projects", 1)
}

func TestASendingThatWasCutShortIsNotDoneAgainUnasked(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c := site.As(accounts.Designer)
	form := c.Get("/projects/new")
	form.Submit("Create the project", "name", "Kept").Want(http.StatusOK)
	keyed(c, "k", "/api/v1/projects", `{"name": "A"}`).Want(http.StatusCreated)
	// This is what a server leaves that dies between its work and the record of it.
	execute(t, site, `UPDATE sendings SET answer = NULL, alive_until = now()`)
	keyed(c, "k", "/api/v1/projects", `{"name": "A"}`).
		Want(http.StatusInternalServerError, "needs a new Idempotency-Key")
	unsure := form.Submit("Create the project", "name", "Kept").
		Want(http.StatusInternalServerError, "may or may not have been done")
	wantCount(t, site, "projects", 2)
	doubleClick(t, unsure, "Send it again").Want(http.StatusOK, "Kept")
	wantCount(t, site, "projects", 3)

	// A failure of the server's own leaves the same doubt.
	execute(t, site, `ALTER TABLE projects ADD CONSTRAINT broken CHECK (false) NOT VALID`)
	keyed(c, "m", "/api/v1/projects", `{"name": "B"}`).Want(http.StatusInternalServerError, "went wrong")
	failed := form.Submit("Create the project", "name", "Later").Want(http.StatusInternalServerError)
	execute(t, site, `ALTER TABLE projects DROP CONSTRAINT broken`)
	keyed(c, "m", "/api/v1/projects", `{"name": "B"}`).Want(http.StatusInternalServerError, "may or may not")
	failed.Submit("Send it again").Want(http.StatusOK, "Later")
}

func TestAnswersWithSecretsAreRepeatedButNotStored(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	link, err := site.Accounts.NewSetupSecret(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	c := site.Stranger()
	setup := c.Get("/setup?token=" + link)
	for range 2 {
		setup.Submit("Create and sign in", "email", "first@example.org", "password", webtest.Password, "example", "").
			Want(http.StatusOK, "Sign out")
	}
	account, shown := c.Get("/account"), regexp.MustCompile(`gl_\w+`)
	token := shown.FindString(doubleClick(t, account, "Make a token").Body)
	if again := shown.FindString(account.Submit("Make a token").Body); token == "" || again != token {
		t.Errorf("the tokens are %q and %q", token, again)
	}
	wantCount(t, site, "api_tokens", 1)

	// The second click has the cookie of the session that the first one ended, or else the new one.
	const password = "another password"
	action, form := account.Form("Change it")
	form.Set("current", webtest.Password)
	form.Set("password", password)
	asked, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, site.URL, http.NoBody)
	late := site.Stranger()
	late.HTTP.Jar.SetCookies(asked.URL, c.HTTP.Jar.Cookies(asked.URL))
	for _, browser := range []*webtest.Client{c, late, c} {
		browser.Do(http.MethodPost, action, strings.NewReader(form.Encode()), "Content-Type", formType).
			Want(http.StatusOK, "Your password is changed")
	}
	wantCount(t, site, "sessions", 1)
	wantCount(t, site, "sendings", 3)
	secrets := []string{token, password, form.Get("once"), "gradeline_session"}
	for _, cookie := range c.HTTP.Jar.Cookies(asked.URL) {
		secrets = append(secrets, cookie.Value)
	}
	for _, secret := range secrets {
		wantCount(t, site, fmt.Sprintf(`sendings WHERE position('%s' IN id || fingerprint || answer) > 0`, secret), 0)
	}
}

func TestAnIdempotencyKeyReplaysTheAnswer(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c, colleague := site.As(accounts.Designer), site.As(accounts.Designer)
	const projects, body = "/api/v1/projects", `{"name": "Once"}`
	first := together(t, 4, func(int) *webtest.Response { return keyed(c, "a-1", projects, body) }).
		Want(http.StatusCreated)
	again := keyed(c, `"a-1"`, projects, body).Want(http.StatusCreated)
	if again.Body != first.Body || again.Header.Get("Idempotent-Replayed") != "true" ||
		again.Header.Get("Content-Type") != "application/json" {
		t.Errorf("%q was repeated as %q, with %v", first.Body, again.Body, again.Header)
	}
	keyed(c, "a-1", projects, `{"name": "Other"}`).Want(http.StatusUnprocessableEntity, "used for another request")
	for _, bad := range []string{`""`, `"open`, "süd", strings.Repeat("k", 256)} {
		keyed(c, bad, projects, body).Want(http.StatusBadRequest, "Idempotency-Key")
	}
	wantCount(t, site, "projects", 1)

	// A key is its user's own, a refusal does not use it up, and it expires.
	keyed(colleague, "a-1", projects, body).Want(http.StatusCreated)
	keyed(c, "a-2", projects, `{"name": ""}`).Want(http.StatusUnprocessableEntity)
	keyed(c, "a-2", projects, body).Want(http.StatusCreated)
	execute(t, site, `UPDATE sendings SET expires_at = expires_at - interval '24 hours'`)
	keyed(c, "a-1", projects, `{"name": "Other"}`).Want(http.StatusCreated)
	wantCount(t, site, "projects", 4)
	wantCount(t, site, "sendings", 1)
}

func TestEveryPostRouteKnowsARepeat(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c := staying(site.As(accounts.Admin))
	keyed(c, "used", "/api/v1/projects", `{"name": "One"}`).Want(http.StatusCreated)
	keyed(staying(site.Stranger()), "used", "/sign-out", "").Want(http.StatusSeeOther)
	for _, route := range site.Registered() {
		if path, isPost := strings.CutPrefix(route, "POST "); isPost {
			keyed(c, "used", regexp.MustCompile(`:\w+`).ReplaceAllString(path, "1"), "other").
				Want(http.StatusUnprocessableEntity, "used for another request")
		}
	}
	for route, operation := range described(t, site) {
		if strings.HasPrefix(route, "POST ") &&
			operation.Parameters.GetByInAndName("header", "Idempotency-Key") == nil {
			t.Errorf("the OpenAPI file gives %s no Idempotency-Key", route)
		}
	}
}

func TestEveryPostedFormCarriesAKey(t *testing.T) {
	t.Parallel()
	files, _ := filepath.Glob("../../templates/*.templ")
	bodies, template := map[string]string{}, regexp.MustCompile(`(?ms)^templ (?:\(.*?\) )?(\w+)\(.*?^}`)
	for _, file := range files {
		source, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for _, m := range template.FindAllStringSubmatch(string(source), -1) {
			bodies[m[1]] += m[0]
		}
	}
	var hasKey func(source string, depth int) bool
	hasKey = func(source string, depth int) bool {
		for _, call := range regexp.MustCompile(`@(?:\w+\.)*(\w+)\(`).FindAllStringSubmatch(source, -1) {
			if call[1] == "csrf" || depth > 0 && hasKey(bodies[call[1]], depth-1) {
				return true
			}
		}
		return false
	}
	posted := 0
	for name, body := range bodies {
		for _, form := range regexp.MustCompile(`(?s)<form\s.*?</form>`).FindAllString(body, -1) {
			// SetbackPage holds another form's fields, its key among them.
			if !strings.Contains(strings.ToLower(form), `method="post"`) || name == "SetbackPage" {
				continue
			}
			if posted++; !hasKey(form, 3) {
				t.Errorf("a form in %s does not call csrf", name)
			}
		}
	}
	if posted < 30 {
		t.Errorf("only %d forms were found", posted)
	}
	page := webtest.New(t).As(accounts.Designer).Get("/account")
	if a, b := page.Value("Change it", "once"), page.Value("Make a token", "once"); len(a) < 26 || a == b {
		t.Errorf("two forms have the keys %q and %q", a, b)
	}
}
