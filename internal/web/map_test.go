package web_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

// mapStreet is R, A and B in a row, 100 m apart. P1 has a typed length, and P2 follows the map.
func mapStreet(c *webtest.Client) *webtest.Project {
	p := c.NewProject(false)
	p.Save(
		webtest.Set("nodes", "R", "kind", "reservoir", "elevation_m", 50, "x", 0, "y", 0),
		webtest.Set("nodes", "A", "elevation_m", 10, "x", 100, "y", 0),
		webtest.Set("nodes", "B", "elevation_m", 20, "x", 200, "y", 0, "demand_lps", 4),
		webtest.Set("pipes", "P1", "from", "R", "to", "A", "length_m", 120, "minor_loss", 2),
		webtest.Set("pipes", "P2", "from", "A", "to", "B", "length_m", 100, "length_drawn", true),
	)
	return p
}

// mapKeys gives the key of each element by its name.
func mapKeys(c *webtest.Client, p *webtest.Project) map[string]int {
	var inputs struct {
		Tables []struct {
			Rows []struct {
				ID  string
				Key int
			}
		}
	}
	c.Get(p.Path("/network/map/inputs")).Decode(&inputs)
	keys := map[string]int{}
	for _, table := range inputs.Tables {
		for _, row := range table.Rows {
			keys[row.ID] = row.Key
		}
	}
	return keys
}

func postToMap(c *webtest.Client, path, contentType, body string) *webtest.Response {
	return c.Do(http.MethodPost, path, strings.NewReader(body), "Content-Type", contentType, "Accept", "application/json", "Sec-Fetch-Site", "same-origin")
}

func TestDrawnLengthsFollowEditsMadeOffTheMap(t *testing.T) {
	t.Parallel()
	p := mapStreet(webtest.New(t).As(accounts.Designer))
	for _, step := range []struct {
		change tables.Change
		p2     float64
	}{
		{webtest.Set("nodes", "A", "x", 170, "y", 40), 50},
		{webtest.Set("pipes", "P2", "vertices", []float64{200, 40}), 70},
		{webtest.Set("map_settings", "", "coordinates", "feet"), 21.34},
		{webtest.Set("pipes", "P2", "length_m", 33), 33},
		{webtest.Set("nodes", "B", "x", 900), 33},
	} {
		p.Save(step.change)
		if pipes := p.Rows(p.Revision, "pipes"); pipes["P1"].Number("length_m") != 120 || pipes["P2"].Number("length_m") != step.p2 {
			t.Errorf("after %v: P1 is %v m and P2 %v m, want 120 and %v", step.change, pipes["P1"]["length_m"], pipes["P2"]["length_m"], step.p2)
		}
	}
}

func TestTheMapReadsTypedTextInTheProjectsUnits(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := c.NewProject(false)
	p.Save(webtest.Set("settings", "", "units", "us"))
	read := func(field, text string) *webtest.Response {
		return postToMap(c, p.Path("/network/map/read"), formType, url.Values{"table": {"pipes"}, "field": {field}, "text": {text}}.Encode())
	}
	var answer struct{ Value float64 }
	if read("length_m", "1000").Want(http.StatusOK).Decode(&answer); answer.Value < 304.79999 || answer.Value > 304.80001 {
		t.Errorf("1000 ft is %v m", answer.Value)
	}
	read("length_m", "-3").Want(http.StatusUnprocessableEntity, "Length must be more than 0 ft")
	read("length_m", "long").Want(http.StatusUnprocessableEntity, "is not a number")
	read("colour", "1").Want(http.StatusUnprocessableEntity, "no field")
}

func TestTheMapRefusesWhatItCannotUse(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c := site.As(accounts.Designer)
	p := mapStreet(c)
	keys, save := mapKeys(c, p), p.Path("/network/map/save?base=%d", p.Revision)
	const asJSON = "application/json"
	postToMap(c, save, asJSON, "{").Want(http.StatusUnprocessableEntity, "could not be read")
	postToMap(c, save, asJSON, `{"edits": [{"table": "settings", "key": 1}]}`).Want(http.StatusUnprocessableEntity, "cannot edit")
	postToMap(c, p.Path("/network/map/save"), asJSON, "{}").Want(http.StatusUnprocessableEntity, "which revision")
	postToMap(site.As(accounts.Reviewer), save, asJSON, "{}").Want(http.StatusForbidden)
	postToMap(site.Stranger(), save, asJSON, "{}").Want(http.StatusUnauthorized)
	postToMap(c, p.Path("/network/map/site-plans"), "image/png", "<svg/>").Want(http.StatusUnprocessableEntity, "PNG or JPEG")
	c.Get(p.Path("/network/map/site-plans/none")).Want(http.StatusNotFound)
	c.Get(p.Path("/network/map/grade-line?through=%d,%d", keys["R"], keys["P1"])).Want(http.StatusUnprocessableEntity, "two or more")
	c.Get(p.Path("/network/map/series?key=%d&field=head_m", keys["A"])).Want(http.StatusNotFound)
	c.Get(p.Path("/network/map/results?time=60")).Want(http.StatusNotFound)
}

func TestARowLeadsToTheMapAndThePlanNeedsNoScript(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := mapStreet(c)
	key := mapKeys(c, p)["P2"]
	page := c.Get(p.Path("/tables/pipes/%d", key)).Follow("Open the map")
	_, plain, _ := strings.Cut(page.Body, "<noscript>")
	if page.Path != p.Path("/network?select=%d", key) || !strings.Contains(plain, p.Path(`/tables/pipes/%d"`, key)) {
		t.Errorf("%s has no plan that leads back to the pipe", page.Path)
	}
}

func TestOnlyAnAdministratorLetsTilesIn(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	admin := site.As(accounts.Admin)
	p := admin.NewProject(false)
	policy := func(path string) string { return admin.Get(p.Path("%s", path)).Header.Get("Content-Security-Policy") }
	usual := policy("")
	site.As(accounts.Designer).Get("/map-tiles").Want(http.StatusForbidden)
	form := admin.Get("/map-tiles")
	form.Submit("Save", "address", site.URL+"/tile.png").Want(http.StatusUnprocessableEntity, "needs {z}")
	form.Submit("Save", "address", site.URL+";x/{z}/{x}/{y}").Want(http.StatusUnprocessableEntity, "one host")
	if policy("/network") != usual {
		t.Errorf("with no tiles the map's policy is %s", policy("/network"))
	}
	form.Submit("Save", "address", site.URL+"/{z}/{x}/{y}.png").Want(http.StatusOK, "are saved")
	if !strings.Contains(policy("/network"), "img-src "+site.URL+" 'self'") || policy("") != usual {
		t.Errorf("with tiles the map's policy is %s, and the overview's %s", policy("/network"), policy(""))
	}
	admin.Get("/map-tiles").Submit("Save", "address", "").Want(http.StatusOK)
	if policy("/network") != usual {
		t.Error("the tile server is still allowed")
	}
}

func TestTheMapReadsTextInTheUnitsThatItWasTypedIn(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := c.NewProject(false)
	p.Save(webtest.Set("settings", "", "units", "us"))
	read := func(system, text string) *webtest.Response {
		form := url.Values{"table": {"nodes"}, "field": {"elevation_m"}, "text": {text}, "units": {system}}
		return postToMap(c, p.Path("/network/map/read"), formType, form.Encode())
	}
	read("si", "201").Want(http.StatusOK, `{"value":201}`)
	read("si", " ").Want(http.StatusUnprocessableEntity, "empty level")
	read("cubits", "201").Want(http.StatusUnprocessableEntity, "cubits")
}

func TestTheMapFindsItsOwnSaveAndNoOther(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c := site.As(accounts.Designer)
	p := mapStreet(c)
	keys, base := mapKeys(c, p), p.Revision
	post := func(who *webtest.Client, route string, level int, choices string) *webtest.Response {
		body := fmt.Sprintf(`{"choices": {%s}, "edits": [
			{"table": "nodes", "key": %d, "id": "A", "set": {"elevation_m": 11}},
			{"table": "nodes", "key": -1, "id": "N", "set": {"id": "N", "elevation_m": %d}},
			{"table": "pipes", "key": -2, "id": "PN",
				"set": {"id": "PN", "from": %d, "to": -1, "length_m": 9, "vertices": []}}
		]}`, choices, keys["A"], level, keys["B"])
		return postToMap(who, p.Path("/network/map/%s?base=%d", route, base), "application/json", body)
	}
	p.Save(webtest.Set("nodes", "A", "elevation_m", 12))
	var refusal struct {
		Error struct{ Details []struct{ Choice string } }
	}
	post(c, "save", 5, "").Want(http.StatusConflict, `"mine":"11 m","theirs":"12 m"`).Decode(&refusal)
	theirs := fmt.Sprintf(`%q: "theirs"`, refusal.Error.Details[0].Choice)
	post(c, "merge", 5, `"any": "both"`).Want(http.StatusUnprocessableEntity, "mine")
	post(c, "merge", 5, theirs).Want(http.StatusOK, `"revision":3`, `"to":-1`)
	post(c, "stored", 5, theirs).Want(http.StatusOK, "null")

	post(c, "save", 5, theirs).Want(http.StatusOK, `"revision":4`)
	post(c, "stored", 5, theirs).Want(http.StatusOK, `"revision":4`, fmt.Sprintf(`"-1":%d`, mapKeys(c, p)["N"]))
	post(c, "stored", 5, "").Want(http.StatusOK, "null")
	post(c, "stored", 6, theirs).Want(http.StatusOK, "null")
	post(site.As(accounts.Admin), "stored", 5, theirs).Want(http.StatusOK, "null")
}
