package web_test

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

const (
	stranger  = "stranger"
	anyone    = "stranger manager reviewer designer admin"
	everyRole = "manager reviewer designer admin"
)

// whoMay is the access policy, written out apart from what the routes declare. A new route needs a
// line here. P is a project, R one of its revisions, A the API's root, and AP a project in the API.
var whoMay = []struct{ who, method, paths string }{
	{anyone, "GET", `/healthz /static/:version/* /sign-in /setup /calculators /calculators/:name A/openapi.yaml`},
	{anyone, "POST", `/sign-in /sign-out /setup`},

	{everyRole, "GET", `/ /account /portfolio /portfolio.pdf /portfolio.xlsx /portfolio.csv
		/catalogue /catalogue/versions /catalogue/tables/:table /catalogue/tables/:table/:row /catalogue/templates/:file /catalogue/export/:file
		P P/demand P/routes P/pumps P/cost P/findings P/finding P/cases P/calculating P/existing P/hardy-cross P/members
		P/schedules P/schedules/:schedule R/schedules R/schedules/:schedule
		P/tables/:table P/tables/:table/:row P/templates/:file
		P/network P/network/map/inputs P/network/map/head P/network/map/results P/network/map/plan P/network/map/series
		P/network/map/grade-line P/network/map/site-plans/:digest
		P/history P/history/:table/:row P/compare P/alternatives P/adopt P/review
		P/optimise P/fire-flow P/outage P/jobs/:job/progress P/jobs/:job/result.csv
		P/reports P/reports/export.pdf P/reports/summary.pdf P/reports/changes.pdf
		P/export.xlsx P/export.inp P/export.geojson P/export.dxf P/export.gradeline P/export/:file P/history.csv P/alternatives.csv P/compare.csv
		A/tables A/projects A/waiting A/portfolio A/portfolio.pdf A/portfolio.xlsx A/portfolio.csv
		AP/revisions AP/lines AP/members AP/compare AP/compare.csv AP/export.gradeline AP/jobs/:job AP/jobs/:job/result.csv
		R/tables/:table R/review R/export.pdf R/summary.pdf R/changes.pdf R/export.xlsx R/export.inp R/export.geojson R/export.dxf`},
	{everyRole, "POST", `/account/password /account/tokens /account/tokens/:token/revoke`},

	{"reviewer designer admin", "POST", `P/review P/fire-flow P/fire-flow/:job/cancel P/outage P/outage/:job/cancel
		R/label R/comment R/resolve R/reopen R/waive R/unwaive AP/jobs AP/jobs/:job/cancel
		P/calculate R/calculate`},
	{"reviewer admin", "POST", `R/approve R/request-changes`},

	{"designer admin", "GET", `/projects/new /projects/import /catalogue/import/:table P/copy P/import/:table P/import/network`},
	{"designer admin", "POST", `/projects/new /projects/example /projects/import
		/catalogue/tables/:table /catalogue/tables/:table/:row /catalogue/import/:table
		P/copy P/archive P/members P/preset P/tables/:table P/tables/:table/:row P/import/:table P/import/network
		P/existing P/network/make-auto P/network/map/read P/network/map/preview P/network/map/save P/network/map/site-plans
		P/network/map/merge P/network/map/stored
		P/alternatives P/set-aside P/adopt P/restore P/optimise P/optimise/:job/cancel P/optimise/:job/accept
		A/projects A/projects/import A/catalogue/imports/:table AP/revisions AP/imports/network AP/imports/:table AP/jobs/:job/accept
		P/recalculate R/recalculate R/branch R/restore R/adopt R/submit R/withdraw`},
	{"designer admin", "PUT", `AP/members`},

	{"admin", "GET", `/users /users/:user /map-tiles /letterhead /letterhead/logo.png`},
	{"admin", "POST", `/users /users/:user /users/:user/revoke /users/:user/tokens/:token/revoke /map-tiles /letterhead`},
}

// policy has who may use each route, by its method and path.
func policy() map[string]string {
	roots := map[string]string{
		"P": "/projects/:project", "A": "/api/v1", "AP": "/api/v1/projects/:project", "R": "/api/v1/projects/:project/revisions/:revision",
	}
	routes := map[string]string{}
	for _, line := range whoMay {
		for path := range strings.FieldsSeq(line.paths) {
			root, _, _ := strings.Cut(path, "/")
			routes[line.method+" "+roots[root]+path[len(root):]] = line.who
		}
	}
	return routes
}

// walker sends a route a request that names real things but, for want of a body, changes nothing that matters.
type walker struct{ names *strings.Replacer }

func (w walker) try(c *webtest.Client, route string, project int64) *webtest.Response {
	method, path, _ := strings.Cut(route, " ")
	if strings.Contains(path, "/catalogue") {
		path = strings.NewReplacer(":table", "materials", ":file", "materials.csv").Replace(path)
	}
	path = w.names.Replace(strings.Replace(path, ":project", fmt.Sprint(project), 1)) + "?from=1&to=2"
	if strings.HasPrefix(path, "/api/") {
		return c.API(method, strings.TrimPrefix(path, "/api/v1"), nil)
	}
	body := ""
	if route == "POST /sign-out" || route == "POST /setup" || route == "POST /projects/example" || route == "POST /projects/:project/members" {
		body = "%" // These would act on an empty form, so they get one that cannot be read.
	}
	return c.Do(method, path, strings.NewReader(body), "Content-Type", formType, "Sec-Fetch-Site", "same-origin")
}

func outcome(r *webtest.Response) string {
	switch {
	case r.Status == http.StatusUnauthorized || strings.HasPrefix(r.Header.Get("Location"), "/sign-in?"):
		return "asked to sign in"
	case r.Status == http.StatusForbidden && !strings.Contains(r.Body, "set-up link"):
		return "forbidden"
	case r.Status == http.StatusNotFound && strings.Contains(r.Body, "There is no project"):
		return "told of no project"
	case r.Status >= http.StatusInternalServerError || r.Status == http.StatusMethodNotAllowed:
		return fmt.Sprint("failed with ", r.Status)
	}
	return "let in"
}

func TestEveryRouteAsEachRoleAndAsAStranger(t *testing.T) {
	t.Parallel()
	site, routes := webtest.New(t), policy()
	for _, route := range site.Registered() {
		if routes[route] == "" {
			t.Errorf("%s is registered, but whoMay does not say who may use it", route)
		}
	}
	people := map[string]*webtest.Client{stranger: staying(site.Stranger())}
	for _, role := range accounts.Roles {
		people[string(role)] = staying(site.As(role))
	}
	// The administrator is no member, and need not be.
	const secretName = "Hushed"
	outsiders, p := []*webtest.Client{staying(site.As(accounts.Designer)), staying(site.As(accounts.Reviewer))}, twoPipes(people["designer"])
	p.Save(webtest.Set("settings", "", "name", secretName, "client", secretName))
	people["designer"].API(http.MethodPost, p.Path("/revisions/3/submit"), nil).Want(http.StatusCreated)
	limitTo(people["designer"], p, people["designer"], people["reviewer"], people["manager"]).Want(http.StatusOK)
	// What must not show to an outsider does show to a member.
	for _, path := range []string{"/", "/portfolio", "/portfolio.csv"} {
		people["reviewer"].Get(path).Want(http.StatusOK, secretName)
	}
	people["reviewer"].API(http.MethodGet, "/waiting", nil).Want(http.StatusOK, secretName)
	spare := site.As(accounts.Manager).User.ID
	w := walker{names: strings.NewReplacer(":revision", "3", ":table", "pipes", ":row", "new", ":file", "pipes.csv", ":job", "1",
		":schedule", "bill",
		":user", fmt.Sprint(spare), ":token", "999", ":name", "pipe", ":digest", "0", ":version/*", "1/icon.svg")}

	for _, route := range slices.Sorted(maps.Keys(routes)) {
		if !slices.Contains(site.Registered(), route) {
			t.Errorf("%s is in whoMay, but is not registered", route)
			continue
		}
		for who, c := range people {
			want := cmp.Or(map[string]string{stranger: "asked to sign in"}[who], "forbidden")
			if strings.Contains(routes[route], who) {
				want = "let in"
			}
			r := w.try(c, route, p.ID)
			if got := outcome(r); got != want {
				t.Errorf("%s: a %s is %s, and should be %s: %.200s", route, who, got, want, r.Text())
			}
			if !strings.HasPrefix(r.Header.Get("Content-Security-Policy"), "default-src 'none'; script-src 'self'; style-src 'self';") {
				t.Errorf("%s has no strict content policy", route)
			}
		}
		for _, c := range outsiders {
			r := w.try(c, route, p.ID)
			if strings.Contains(fmt.Sprint(r.Header, r.Body), secretName) {
				t.Errorf("%s shows a %s a project of which they are no member", route, c.User.Role)
			}
			if !strings.Contains(route, ":project") {
				continue
			}
			if absent := w.try(c, route, 9); outcome(r) == "let in" || r.Status != absent.Status || r.Text() != strings.Replace(absent.Text(), "project 9", "project 1", 1) {
				t.Errorf("%s answers a %s who is no member with %d, unlike for a project that does not exist", route, c.User.Role, r.Status)
			}
		}
	}
	people["reviewer"].API(http.MethodPost, p.Path("/jobs"), `{"kind": "optimise", "seconds": 1}`).Want(http.StatusForbidden)
}

func TestCookiesDoNotOpenTheAPINorTokensThePages(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	admin := site.As(accounts.Admin)
	admin.Get("/api/v1/projects").Want(http.StatusUnauthorized)
	staying(site.Stranger()).Do(http.MethodGet, "/users", http.NoBody, "Authorization", "Bearer "+admin.Token).Want(http.StatusSeeOther)
}
