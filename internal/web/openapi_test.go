package web_test

import (
	"context"
	"fmt"
	"mime"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/jobs"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

// described has the operations of the file that a server gives, by their method and path as the router writes them.
func described(t *testing.T, site *webtest.Site) map[string]*openapi3.Operation {
	t.Helper()
	file, err := openapi3.NewLoader().LoadFromData([]byte(site.Stranger().Get("/api/v1/openapi.yaml").Want(http.StatusOK).Body))
	if err == nil {
		err = file.Validate(t.Context())
	}
	if err != nil {
		t.Fatal(err)
	}
	operations := map[string]*openapi3.Operation{}
	for path, item := range file.Paths.Map() {
		for method, operation := range item.Operations() {
			operations[method+" "+regexp.MustCompile(`\{(\w+)\}`).ReplaceAllString(path, ":$1")] = operation
		}
	}
	return operations
}

// closed makes a schema refuse the fields that it does not name, so that none goes undescribed.
func closed(ref *openapi3.SchemaRef) *openapi3.Schema {
	if ref == nil {
		return nil
	}
	schema := ref.Value
	if len(schema.Properties) > 0 && schema.AdditionalProperties.Has == nil {
		schema.WithoutAdditionalProperties()
	}
	for _, property := range schema.Properties {
		closed(property)
	}
	closed(schema.Items)
	return schema
}

// contract makes calls by their operation's ID, and holds both the request and the answer to the file.
type contract struct {
	t          *testing.T
	operations map[string]*openapi3.Operation
	called     map[string]bool
}

// call fills the path's parameters from values in turn. One that starts with "?" is the query.
func (k contract) call(c *webtest.Client, id string, status int, body any, values ...string) *webtest.Response {
	k.t.Helper()
	for route, operation := range k.operations {
		if operation.OperationID != id {
			continue
		}
		method, path, _ := strings.Cut(route, " ")
		for _, value := range values {
			if query, ok := strings.CutPrefix(value, "?"); ok {
				k.checkQuery(operation, query)
				path += value
			} else {
				path = strings.Replace(path, regexp.MustCompile(`:\w+`).FindString(path), value, 1)
			}
		}
		if fields, ok := body.(map[string]any); ok {
			k.check(id, operation.RequestBody.Value.Content.Get("application/json"), fields)
		}
		r := c.API(method, strings.TrimPrefix(path, "/api/v1"), body).Want(status)
		response := operation.Responses.Status(status)
		if status >= http.StatusBadRequest {
			response = operation.Responses.Default()
		} else {
			k.called[id] = true
		}
		mediaType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
		if response == nil || response.Value.Content[mediaType] == nil {
			k.t.Errorf("%s answers %d as %s, which is not described", id, status, mediaType)
		} else if mediaType == "application/json" {
			var answer any
			r.Decode(&answer)
			k.check(id, response.Value.Content[mediaType], answer)
		}
		return r
	}
	k.t.Fatalf("there is no operation %s", id)
	return nil
}

func (k contract) checkQuery(operation *openapi3.Operation, query string) {
	for pair := range strings.SplitSeq(query, "&") {
		if name, _, _ := strings.Cut(pair, "="); operation.Parameters.GetByInAndName("query", name) == nil {
			k.t.Errorf("%s does not describe ?%s", operation.OperationID, name)
		}
	}
}

func (k contract) check(id string, media *openapi3.MediaType, value any) {
	k.t.Helper()
	if err := closed(media.Schema).VisitJSON(value); err != nil {
		k.t.Errorf("%s: %.300s", id, err)
	}
}

func TestTheOpenAPIFileDescribesEveryCallAndItsAnswer(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	k := contract{t, described(t, site), map[string]bool{"health": true}}
	for _, route := range site.Registered() {
		if strings.Contains(route, " /api/") && k.operations[route] == nil {
			t.Errorf("openapi.yaml lacks %s", route)
		}
	}
	k.useEveryCall(site)
	for route, operation := range k.operations {
		if !slices.Contains(site.Registered(), route) || !k.called[operation.OperationID] {
			t.Errorf("%s is not registered, or this test does not call it", route)
		}
	}
}

type object = map[string]any

func (k contract) useEveryCall(site *webtest.Site) {
	const ok, created = http.StatusOK, http.StatusCreated
	c, reviewer := site.As(accounts.Designer), site.As(accounts.Reviewer)
	twoPipes(c)
	length := func(metres float64) []any {
		return []any{object{"table": "pipes", "id": "P2", "set": object{"length_m": metres}}}
	}
	k.call(c, "getReview", ok, nil, "1", "1")
	k.call(c, "listWaiting", ok, nil)
	k.call(c, "compare", ok, nil, "1", "?from=1&to=1")
	k.call(c, "createProject", created, object{"name": "Second", "client": "Town"})
	k.call(c, "save", created, object{"base": 2, "message": "Longer", "changes": length(600)}, "1")
	k.call(c, "save", http.StatusConflict, object{"base": 2, "changes": length(700)}, "1")
	k.call(c, "save", http.StatusUnprocessableEntity, object{"base": 3, "changes": length(-1)}, "1")
	k.call(c, "branch", created, object{"name": "Shorter", "changes": length(400)}, "1", "3")
	k.call(c, "adopt", created, nil, "1", "4")
	k.call(c, "restore", created, object{"base": 5}, "1", "3")
	k.call(c, "calculate", ok, nil, "1", "3")
	k.call(c, "importTable", ok, "id,elevation_m\nA,45", "1", "nodes", "?base=6&preview")
	k.call(c, "importTable", created, "id,elevation_m,x,y\nA,45,0,0\nB,0,500,0\nR,50,0,120", "1", "nodes", "?base=6")
	k.call(c, "importCatalogueTable", created, "id,strickler,price_per_m2\nGlass,100,9", "linings")
	k.call(c, "importNetwork", created, k.call(c, "exportEPANET", ok, nil, "1", "7").Body, "2", "?base=1")
	k.call(c, "setMembers", ok, object{"members_only": false, "members": []any{c.User.Email}}, "1")

	var findings struct{ Rows []struct{ ID string } }
	k.call(c, "getTable", ok, nil, "1", "7", "findings").Decode(&findings)
	k.call(c, "comment", created, object{"text": "Why?", "table": "pipes", "id": "P1"}, "1", "7")
	k.call(c, "label", created, object{"text": "Tender"}, "1", "7")
	for _, id := range []string{"submit", "withdraw", "submit"} {
		k.call(c, id, created, nil, "1", "7")
	}
	k.call(reviewer, "listWaiting", ok, nil)
	k.call(reviewer, "getPortfolio", ok, nil, "?sort=waiting")
	k.call(reviewer, "requestChanges", created, object{"text": "Explain"}, "1", "7")
	for _, id := range []string{"resolve", "reopen", "resolve"} {
		k.call(reviewer, id, created, object{"thread": 1}, "1", "7")
	}
	for _, finding := range findings.Rows {
		k.call(reviewer, "waive", created, object{"finding": finding.ID, "text": "Accepted"}, "1", "7")
	}
	k.call(c, "getReview", ok, nil, "1", "7")
	k.call(reviewer, "approve", created, nil, "1", "7")
	k.call(reviewer, "unwaive", created, object{"finding": findings.Rows[0].ID}, "1", "7")

	k.useJobs(site, c)
	k.call(c, "importProject", created, k.call(c, "exportProject", ok, nil, "2").Body)
	old := site.As(accounts.Admin).ImportProject(release1Project(k.t, 2))
	k.call(c, "recalculate", created, nil, fmt.Sprint(old.ID), fmt.Sprint(old.Revision))
	for ids, values := range map[string][]string{
		"describeAPI listTables listProjects exportPortfolioPDF exportPortfolioXLSX exportPortfolioCSV": nil,
		"getMembers listRevisions listLines": {"1"}, "compare compareCSV": {"1", "?from=1&to=7"}, "getTable": {"1", "7", "pipes", "?limit=1&offset=1"},
		"listSchedules": {"1", "7"}, "getSchedule": {"1", "7", "bill", "?limit=2&offset=1"},
		"exportReport exportSummary exportChanges exportWorkbook exportGeoJSON exportDXF": {"1", "7"},
	} {
		for id := range strings.FieldsSeq(ids) {
			k.call(c, id, ok, nil, values...)
		}
	}
}

func (k contract) useJobs(site *webtest.Site, c *webtest.Client) {
	var job struct {
		ID    any
		State jobs.State
	}
	k.call(c, "startJob", http.StatusAccepted, object{"kind": "outage", "revision": 3}, "1").Decode(&job)
	k.call(c, "cancelJob", http.StatusOK, nil, "1", fmt.Sprint(job.ID))
	k.call(c, "startJob", http.StatusAccepted, object{"kind": "optimise", "revision": 6, "seconds": 1}, "1").Decode(&job)
	ctx, stop := context.WithCancel(k.t.Context())
	var working sync.WaitGroup
	defer working.Wait()
	defer stop()
	working.Go(func() {
		if err := site.Jobs.Work(ctx, jobs.Limits{Jobs: 1, Cores: 1}); err != nil {
			k.t.Error(err)
		}
	})
	for id := fmt.Sprint(job.ID); job.State == jobs.Queued || job.State == jobs.Running; time.Sleep(100 * time.Millisecond) {
		k.call(c, "getJob", http.StatusOK, nil, "1", id).Decode(&job)
	}
	k.call(c, "exportJob", http.StatusOK, nil, "1", fmt.Sprint(job.ID))
	k.call(c, "acceptJob", http.StatusCreated, nil, "1", fmt.Sprint(job.ID))
}
