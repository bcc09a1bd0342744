//go:build unix

package e2e

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

// answers are what an office said, by address.
type answers map[string]any

// ask fetches an address of the API or of the map, which alone gives the run over time. A file stands as its SHA-256.
func ask(c *webtest.Client, address string) (answer any) {
	// The map of release 1 was in its revision's units, which base now asks for.
	if _, query, isMap := strings.Cut(address, "/map/results?rev="); isMap {
		number, _, _ := strings.Cut(query, "&")
		address += "&base=" + number
	}
	var r *webtest.Response
	if strings.Contains(address, "/network/map/") {
		r = c.Do(http.MethodGet, address, http.NoBody, "Accept", "application/json")
	} else {
		r = c.API(http.MethodGet, address, nil)
	}
	if r.Want(http.StatusOK); !strings.HasPrefix(r.Header.Get("Content-Type"), "application/json") {
		return fmt.Sprintf("%x", sha256.Sum256([]byte(r.Body)))
	}
	r.Decode(&answer)
	return answer
}

func (a answers) record(c *webtest.Client, address string) map[string]any {
	a[address] = ask(c, address)
	object, _ := a[address].(map[string]any)
	return object
}

func (a answers) recordHistory(c *webtest.Client, p *webtest.Project) {
	a.record(c, p.Path("/revisions"))
	a.record(c, p.Path("/lines"))
}

// recordRevision takes a revision's review, whose digest covers its inputs, its catalogue and the results of every
// case. It also takes each table that has rows, and the network in each case and at each time.
func (a answers) recordRevision(c *webtest.Client, p *webtest.Project, number int) {
	var described struct{ Project []struct{ Name string } }
	c.API(http.MethodGet, "/tables", nil).Want(http.StatusOK).Decode(&described)
	revision := p.Path("/revisions/%d", number)
	for _, table := range described.Project {
		address := revision + "/tables/" + table.Name
		if a.record(c, address)["total"] == 0.0 {
			delete(a, address)
		}
	}
	a.record(c, revision+"/review")
	settings := a.record(c, revision+"/tables/settings")
	if settings["state"] != "finished" {
		return
	}
	a.record(c, revision+"/tables/findings")
	cases, _ := settings["cases"].([]any)
	for _, name := range cases {
		for _, table := range []string{"nodes", "pipes", "pumps", "valves"} {
			if address := revision + "/tables/" + table; a[address] != nil {
				a.record(c, address+"?case="+url.QueryEscape(name.(string)))
			}
		}
	}
	for _, timeS := range readMap(c, p, number).Times {
		a.record(c, p.Path("/network/map/results?rev=%d&time=%d", number, timeS))
	}
}

type mapInputs struct {
	Times  []int
	Tables []struct {
		Varying []string
		Rows    []struct{ Key int }
	}
}

func readMap(c *webtest.Client, p *webtest.Project, number int) (inputs mapInputs) {
	c.Get(p.Path("/network/map/inputs?rev=%d", number)).Want(http.StatusOK).Decode(&inputs)
	return inputs
}

// recordSeries takes the chart of each result over time, for the first and the last row of each table.
func (a answers) recordSeries(c *webtest.Client, p *webtest.Project, number int) {
	for _, table := range readMap(c, p, number).Tables {
		for _, field := range table.Varying {
			for _, i := range []int{0, len(table.Rows) - 1} {
				a.record(c, p.Path("/network/map/series?rev=%d&key=%d&field=%s", number, table.Rows[i].Key, field))
			}
		}
	}
}

// want fails the test for each answer that an office no longer gives.
func (a answers) want(t *testing.T, c *webtest.Client) {
	t.Helper()
	for _, address := range slices.Sorted(maps.Keys(a)) {
		if difference := lost(a[address], ask(c, address)); difference != "" {
			t.Errorf("%s%.400s", address, difference)
		}
	}
}

// lost says where something that was in a JSON value is now missing or different. Later releases may add fields.
func lost(then, now any) string {
	switch then := then.(type) {
	case map[string]any:
		object, _ := now.(map[string]any)
		for name, field := range then {
			if difference := lost(field, object[name]); difference != "" {
				return " " + name + difference
			}
		}
	case []any:
		list, _ := now.([]any)
		if len(list) != len(then) {
			return fmt.Sprintf(" had %d items, and has %d", len(then), len(list))
		}
		for i := range then {
			if difference := lost(then[i], list[i]); difference != "" {
				return fmt.Sprint(" ", i, difference)
			}
		}
	default:
		if then != now {
			return fmt.Sprintf(" was %v, and is %v", then, now)
		}
	}
	return ""
}

// each visits the answers whose addresses match a pattern.
func (a answers) each(pattern string, visit func(answer map[string]any)) {
	matches := regexp.MustCompile(pattern).MatchString
	for address, answer := range a {
		if matches(address) {
			visit(answer.(map[string]any))
		}
	}
}

// forgetMistakes drops what release 1 said wrongly, since correcting it breaks no promise.
func (a answers) forgetMistakes() {
	// A project's first revision has nothing designed, so it cannot pass.
	a.each(`/revisions/1/review$`, func(review map[string]any) { delete(review, "passes") })
	// The one alternative that was adopted was then undone by a restore, so the answer is corrected and still asked.
	a.each(`/lines$`, func(answer map[string]any) {
		for _, line := range answer["lines"].([]any) {
			if fields := line.(map[string]any); fields["name"] == "More water" {
				fields["adopted_in"] = 0.0
			}
		}
	})
	// No node limits a fire flow that is unknown, or at which the search stopped.
	a.each(`/jobs/\d+$`, func(job map[string]any) {
		rows, _ := job["rows"].([]any)
		for _, row := range rows {
			fields := row.(map[string]any)
			if flow := fields["available_lps"]; flow == nil || flow == distribution.MostFireFlowLPS {
				delete(fields, "limiting_node")
			}
		}
	})
}

// inProjectFiles leaves out the jobs, which stay behind when a project moves. It also leaves out the number of the
// pinned catalogue, which the receiving server hands out. The digests hold that catalogue's content.
func (a answers) inProjectFiles() answers {
	kept := maps.Clone(a)
	maps.DeleteFunc(kept, func(address string, _ any) bool { return strings.Contains(address, "/jobs/") })
	for address, answer := range kept {
		if !strings.HasSuffix(address, "/tables/settings") {
			continue
		}
		table := maps.Clone(answer.(map[string]any))
		settings := maps.Clone(table["rows"].([]any)[0].(map[string]any))
		delete(settings, "catalogue_version")
		table["rows"] = []any{settings}
		kept[address] = table
	}
	return kept
}

// projects are those that the answers have a history of, in order, each at the head of its main line.
func (a answers) projects() (projects []*webtest.Project) {
	for id := int64(1); ; id++ {
		p := &webtest.Project{ID: id}
		history, found := a[p.Path("/lines")].(map[string]any)
		if !found {
			return projects
		}
		mainLine := history["lines"].([]any)[0].(map[string]any)
		p.Revision = int(mainLine["revision"].(float64))
		projects = append(projects, p)
	}
}
