package web_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/browsertest"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

func TestTwoPeopleOnTheMap(t *testing.T) {
	t.Parallel()
	u := newMapUser(t)
	for _, scene := range []func(*mapUser){
		chooseForEachClash, clashOverWholeRows, clashInOtherUnits, loseTheAnswer, followRemovedCases,
	} {
		scene(u)
	}
}

// choose clicks the side of a clash whose label starts so.
func (u *mapUser) choose(label string) {
	u.t.Helper()
	u.Want(label)
	u.Do(chromedp.Click(fmt.Sprintf(`//*[@id="map-messages"]//label[starts-with(normalize-space(), %q)]`, label)))
}

// saveIsRefused presses Save, and waits for a new list of clashes.
func (u *mapUser) saveIsRefused() {
	u.t.Helper()
	browsertest.Eval[bool](u.Browser, `(document.getElementById("map-message-clashes")?.remove(), true)`)
	u.push("Save")
	u.Want("Choose what to keep in each clash", "your work clashes with theirs")
	next := u.project.Path("/revisions/%d/tables/nodes", u.project.Revision+1)
	u.client.API(http.MethodGet, next, nil).Want(http.StatusNotFound)
}

func chooseForEachClash(u *mapUser) {
	p := mapStreet(u.client)
	u.open(p, "")
	u.click(100, 0)
	u.keys("100.01\r")
	u.click(30, 0)
	u.set("diameter_mm", "123")
	u.click(170, 0)
	u.set("length_m", "333")
	p.Save(
		webtest.Set("nodes", "A", "elevation_m", 100.04), webtest.Set("pipes", "P1", "size", "DI 150 K9"),
		webtest.Set("nodes", "M", "elevation_m", 15, "x", 140, "y", 0), webtest.Set("pipes", "P2", "to", "M"),
		webtest.Set("pipes", "P3", "from", "M", "to", "B", "length_m", 60),
	)
	u.saveIsRefused()
	u.Want("Keep yours: 100.01 m", "Keep theirs: 100.04 m", "Bore 123 mm", "Catalogue size DI 150 K9")
	u.Want("Length 333 m", "Length 40 m", "between A and M")
	u.saveIsRefused()
	u.choose("Keep yours: 100.01 m")
	u.choose("Keep theirs: Catalogue size")
	u.open(p, "")
	u.Want("Keep theirs: 100.04 m")
	u.saveIsRefused()
	u.choose("Keep theirs: Length 40 m")

	// A choice does not outlive the value that it was made against.
	p.Save(webtest.Set("nodes", "A", "elevation_m", 102))
	u.saveIsRefused()
	u.choose("Keep yours: 100.01 m")
	nodes, pipes := u.save()
	u.has(nodes["A"], "elevation_m", 100.01)
	u.has(pipes["P1"], "size", "DI 150 K9")
	u.has(pipes["P2"], "length_m", 40.0, "to", "M")
}

func clashOverWholeRows(u *mapUser) {
	p := mapStreet(u.client)
	p.Save(webtest.Set("pipes", "P3", "from", "R", "to", "B", "length_m", 300, "vertices", []float64{100, 60}))
	u.open(p, "")
	u.click(30, 0)
	u.keys("77\r")
	u.click(170, 0)
	u.keys(kb.Delete)
	p.Save(tables.Change{Table: "pipes", ID: "P1", Delete: true}, webtest.Set("pipes", "P2", "minor_loss", 3))
	u.saveIsRefused()
	u.Want("You changed this pipe, and they deleted it", "You deleted this pipe, and they changed it")
	u.choose("Keep yours: Pipe P1")
	u.choose("Keep theirs: Pipe P2")
	u.push("Apply the choices")
	u.Want("which the map shows once you save")
	_, pipes := u.save()
	u.has(pipes["P1"], "length_m", 77.0)
	u.has(pipes["P2"], "minor_loss", 3.0)
}

func clashInOtherUnits(u *mapUser) {
	p := mapStreet(u.client)
	u.open(p, "")
	u.click(100, 0)
	u.keys("201\r")
	p.Save(webtest.Set("nodes", "A", "elevation_m", 7), webtest.Set("settings", "", "units", "us"))
	u.saveIsRefused()
	u.Want("Elevation (m)", "Keep theirs: 7 m", fmt.Sprintf("Revision %d by", p.Revision))
	u.click(200, 0)
	u.keys("30\r")
	u.choose("Keep yours: 201 m")
	u.push("Apply the choices")
	u.Want("Elevation (ft)", "other units")
	u.click(0, 0)
	u.keys("1000\r")
	nodes, _ := u.save()
	u.has(nodes["A"], "elevation_m", 201.0)
	u.has(nodes["B"], "elevation_m", 30.0)
	u.has(nodes["R"], "elevation_m", 304.8)
}

// loseTheAnswer follows a save that is stored, but not answered, with each thing that a person might do next.
func loseTheAnswer(u *mapUser) {
	p := mapStreet(u.client)
	u.open(p, "")
	splitAndLose := func(x float64) {
		u.push("Junction")
		u.click(x, 0)
		reconnect := u.cut("save", true)
		u.push("Save")
		u.Want("The server cannot be reached")
		reconnect()
	}
	splitAndLose(25)
	first := browsertest.Eval[string](u.Browser, "sessionStorage.keys")
	u.save()
	if keys := browsertest.Eval[string](u.Browser, "sessionStorage.keys"); len(first) < 16 || keys != first+first {
		u.t.Errorf("a save and its retry had the keys %q", keys)
	}

	splitAndLose(50)
	p.Revision++
	p.Save(webtest.Set("nodes", "J2", "elevation_m", 33))
	u.open(p, "")
	u.Want("No unsaved changes", "5 nodes and 4 pipes")
	u.await("the map has caught up", func() bool { return strings.Contains(u.Text("#map-hint"), "caught up") })

	splitAndLose(150)
	p.Revision++
	u.click(150, 0)
	u.keys("44\r")
	u.click(175, 0)
	nodes, pipes := u.save()
	u.has(nodes["J2"], "elevation_m", 33.0)
	u.has(nodes["J3"], "elevation_m", 44.0)
	if len(nodes) != 7 || len(pipes) != 6 {
		u.t.Errorf("%d nodes and %d pipes, want 7 and 6", len(nodes), len(pipes))
	}
}

// followRemovedCases loses one fire case by an edit that is previewed, and another by someone else's save.
func followRemovedCases(u *mapUser) {
	p := mapStreet(u.client)
	fire := func(node string, tested bool) tables.Change {
		return webtest.Set("nodes", node, "fire", tested, "fire_flow_lps", 10)
	}
	p.Save(fire("A", true), fire("B", true))
	const picker = "[aria-label='Design case']"
	follows := func(gone string) {
		u.t.Helper()
		u.await("the picker has dropped "+gone+", and marks the case on the map", func() bool {
			const label = `document.querySelector(%s).firstChild.data.trim()`
			marked := browsertest.Eval[string](u.Browser, label, picker+" [aria-current]")
			return !strings.Contains(u.Text(picker), gone) && strings.HasSuffix(u.Text("#map-state"), marked)
		})
	}
	u.open(p, "")
	u.Press("Maximum day and a fire of 10.00 L/s at A")
	u.ready()
	u.click(100, 0)
	u.Do(chromedp.Click(chromedp.CSS("#map-field-fire")))
	u.push("Preview")
	follows("L/s at A")

	u.Press("Maximum day and a fire of 10.00 L/s at B")
	u.ready()
	p.Save(fire("B", false), webtest.Set("settings", "", "name", "Renamed"),
		webtest.Set("nodes", "C", "elevation_m", 1), fire("C", true),
		webtest.Set("pipes", "P3", "from", "B", "to", "C", "length_m", 10))
	u.push("Preview")
	u.Want("Preview, not saved", "Renamed", fmt.Sprintf("Revision %d by", p.Revision))
	follows("L/s at B")
	if page := u.Text("main"); strings.Contains(page, "L/s at B") || !strings.Contains(page, "L/s at C") {
		u.t.Errorf("the cases are not those of the newest revision:\n%s", page)
	}
}

func TestTheMapIsToldBothSidesOfEachKindOfClash(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	for _, test := range []struct {
		pipe, mine string
		theirs     tables.Change
		want       []string
	}{
		{
			"P1", `{"sizing": "auto", "size": ""}`, webtest.Set("pipes", "P1", "size", "DI 200 K9"),
			[]string{"Auto", "DI 200 K9"},
		},
		{
			"P2", `{"length_m": 333, "length_drawn": false}`, webtest.Set("nodes", "B", "x", 250),
			[]string{"Length 333 m", "Length 150 m"},
		},
	} {
		p := mapStreet(c)
		p.Save(webtest.Set("pipes", "P1", "size", "DI 150 K9"))
		address := p.Path("/network/map/save?base=%d", p.Revision)
		body := fmt.Sprintf(`{"edits": [{"table": "pipes", "key": %d, "id": %q, "set": %s}]}`,
			mapKeys(c, p)[test.pipe], test.pipe, test.mine)
		p.Save(test.theirs)
		postToMap(c, address, "application/json", body).Want(http.StatusConflict, test.want...)
	}
}
