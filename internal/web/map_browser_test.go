package web_test

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/gradeline-water/gradeline/internal/browsertest"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

// The scenes share one browser and one site, which take most of the time to start.
func TestTheMapInABrowser(t *testing.T) {
	t.Parallel()
	u := newMapUser(t)
	for _, scene := range []func(*mapUser){
		drawTwoLoops, reshapeAStreet, placeDevices, editAtRandom, workByKeyboard, survivesReloadsAndOthers, editWhileCatchingUp,
		keepTheCase, followARun, traceASitePlan, drawOnTiles, drawAcrossThe180thMeridian, drawByFinger, showMarkupAsText,
	} {
		scene(u)
	}
}

func drawTwoLoops(u *mapUser) {
	p := u.client.NewProject(false)
	p.Save(webtest.Set("zones", "East", "method", "typed", "population", 500))
	u.open(p, "")
	u.push("Reservoir")
	u.click(-300, 100)
	u.keys("60\rp")
	for _, corner := range [][2]float64{{-300, 100}, {-200, 100}, {0, 100}, {200, 100}, {200, -100}, {0, -100}, {-200, -100}, {-198, 103}} {
		u.click(corner[0], corner[1]) // the last is near enough to snap to J1
	}
	u.keys(kb.Escape)
	u.click(0, 100)
	u.click(75, 0, chromedp.ButtonModifiers(chromedp.ModifierShift))
	u.click(0, -100)
	u.push("Area")
	u.drag(-240, 140, 240, 140, 240, -140, -240, -140)
	u.set("demand_lps", "5")
	u.set("elevation_m", "8")
	u.drag(160, 140, 240, 140, 240, -140, 160, -140)
	u.Do(chromedp.SendKeys(chromedp.CSS("#map-field-zone"), "E"))
	u.Want("Results are outdated", "15 unsaved changes")
	u.push("Preview")
	u.Want("Preview, not saved", "Pressure (m)")
	u.client.API(http.MethodGet, p.Path("/revisions/%d/tables/nodes", p.Revision+1), nil).Want(http.StatusNotFound)

	nodes, pipes := u.save()
	if len(nodes) != 7 || len(pipes) != 8 {
		u.t.Fatalf("%d nodes and %d pipes, want the 7 and 8 of two loops", len(nodes), len(pipes))
	}
	u.has(nodes["R1"], "kind", "reservoir", "head_m", 60.0)
	u.has(nodes["J3"], "zone", "East", "demand_lps", 5.0)
	u.has(nodes["J2"], "zone", nil, "drawn_lps", 5.0)
	u.has(pipes["P1"], "length_m", 100.0, "flow_lps", 20+nodes["J3"].Number("drawn_lps")+nodes["J4"].Number("drawn_lps"))
	u.has(pipes["P7"], "from", "J6", "to", "J1", "length_m", 200.0)
	u.has(pipes["P8"], "from", "J2", "to", "J5", "length_m", 250.0)

	u.push("Grade line")
	u.Want("Click two nodes")
	u.click(-300, 100)
	u.click(200, -100)
	u.Want("Grade line from R1 to J4", "Hydraulic grade line")
}

func reshapeAStreet(u *mapUser) {
	u.open(mapStreet(u.client), "")
	u.push("Junction")
	u.click(25, 1)
	nodes, pipes := u.save()
	u.has(nodes["J1"], "y", 0, "elevation_m", 10.0)
	first := 1.2 * nodes["J1"].Number("x")
	u.has(pipes["P1"], "to", "J1", "length_m", first, "minor_loss", 2.0)
	u.has(pipes["P3"], "to", "A", "length_m", 120-first, "minor_loss", 0, "length_drawn", false)

	u.click(25, 0)
	u.push("Join pipes")
	u.drag(200, 0, 180, 30, 100, 60)
	u.click(100, 0)
	u.keys(kb.Delete)
	u.Want("Deleted 1 node and 2 pipes")
	u.push("Undo")
	u.push("Undo")
	u.push("Redo")
	u.Want("Redid moving B")
	nodes, pipes = u.save()
	u.has(pipes["P1"], "to", "A", "length_m", 120.0, "minor_loss", 2.0)
	u.has(pipes["P2"], "length_m", nodes["B"].Number("y"))
	u.has(nodes["B"], "x", 100)

	u.drag(100, 60, 100, 30, 100, 1)
	u.Want("Merged B into A")
	if nodes, pipes = u.save(); len(nodes) != 2 || len(pipes) != 1 {
		u.t.Errorf("%d nodes and %d pipes are left, want 2 and 1", len(nodes), len(pipes))
	}
	u.has(nodes["A"], "demand_lps", 4.0)
}

func placeDevices(u *mapUser) {
	u.open(mapStreet(u.client), "")
	u.push("Valve")
	u.click(50, 0)
	u.set("setting_m", "25")
	u.push("Tank")
	u.click(150, 60)
	u.set("elevation_m", "40")
	u.set("initial_level_m", "9")
	u.push("Pump")
	u.click(200, 0)
	u.click(150, 60)
	u.push("Save")
	u.Want("Tank T1: A tank needs an initial level")
	u.push("Show")
	u.keys("3\r")
	nodes, pipes := u.save()
	u.has(nodes["T1"], "kind", "tank", "initial_level_m", 3.0)
	u.has(pipes["P3"], "from", "J2", "length_m", 120-pipes["P1"].Number("length_m"))
	u.has(u.project.Rows(u.project.Revision, "valves")["V1"], "from", "J1", "to", "J2", "setting_m", 25.0)
	u.has(u.project.Rows(u.project.Revision, "pumps")["PU1"], "from", "B", "to", "T1")
}

func workByKeyboard(u *mapUser) {
	p := mapStreet(u.client)
	p.Save(webtest.Set("settings", "", "units", "us"))
	u.open(p, fmt.Sprint("?select=", mapKeys(u.client, p)["A"]))
	u.Want("Junction A", "Elevation (ft)", "Open its page")
	u.Type("#map-find", "b")
	u.keys("\r100\r")
	u.keys("p\r" + kb.ArrowUp + kb.ArrowUp + kb.ArrowUp + "\r" + kb.Escape)
	u.keys("1x\r")
	u.Want("is not a number")
	u.keys("s", chromedp.KeyModifiers(chromedp.ModifierCtrl))
	u.Want("Mend the marked field")
	u.keys(kb.Escape)
	nodes, pipes := u.save()
	u.has(nodes["B"], "elevation_m", 30.48)
	u.has(nodes["J1"], "x", 200, "elevation_m", 30.48)
	u.has(pipes["P3"], "from", "B", "to", "J1")
}

func survivesReloadsAndOthers(u *mapUser) {
	p := mapStreet(u.client)
	u.open(p, "")
	u.click(100, 0)
	u.keys("11\rp")
	u.click(200, 0)
	u.click(200, 50)
	u.expireSignIn()
	u.signInAgain()
	u.open(p, "")
	u.Want("Your unsaved edits are back", "3 unsaved changes")

	p.Save(webtest.Set("nodes", "A", "elevation_m", 12), webtest.Set("nodes", "J1", "x", 0, "y", 50), webtest.Set("nodes", "B", "demand_lps", 6))
	_, release := u.hold("results")
	u.push("Save")
	u.choose("Keep theirs: 12 m")
	u.push("Save")
	u.push("Keep both, and give yours new names")
	u.Want("Your J1 is now J2", "has caught up")
	release()
	nodes, pipes := u.save()
	u.has(nodes["A"], "elevation_m", 12.0)
	u.has(nodes["B"], "demand_lps", 6.0)
	u.has(pipes["P3"], "from", "B", "to", "J2")

	// A save whose answer is lost leaves the draft behind, and must not be made a second time.
	u.push("Junction")
	u.click(150, 0)
	browsertest.Eval[bool](u.Browser, `fetch(location.pathname + "/map/save?base=" + %s, {
		method: "POST", headers: {"X-CSRF-Token": editor.page.csrf}, body: new Blob([JSON.stringify({edits: editor.model.edits})]),
	}).then((r) => r.ok)`, p.Revision)
	u.open(p, "")
	u.Want("No unsaved changes", "6 nodes and 4 pipes")
}

// editWhileCatchingUp holds that the map drops no edit on moving to someone else's revision.
func editWhileCatchingUp(u *mapUser) {
	p := mapStreet(u.client)
	u.open(p, "")
	u.click(100, 0)
	u.keys("11\r")
	p.Save(webtest.Set("nodes", "B", "elevation_m", 12))
	awaitRequest, release := u.hold("merge")
	u.push("Preview")
	awaitRequest()
	u.push("Junction")
	u.click(50, 0)
	release()
	u.Want("Preview, not saved")
	nodes, _ := u.save()
	u.has(nodes["A"], "elevation_m", 11.0)
	u.has(nodes["B"], "elevation_m", 12.0)
	if len(nodes) != 4 {
		u.t.Errorf("%d nodes, want the street's 3 and the one that the map took", len(nodes))
	}
}

// keepTheCase holds the map to the case that the page marks, though another comes to govern.
func keepTheCase(u *mapUser) {
	p := u.client.NewProject(true)
	u.open(p, "")
	marked := browsertest.Eval[string](u.Browser, `document.querySelector("[aria-label='Design case'] [aria-current]").firstChild.data.trim()`)
	u.click(6163, 7808)
	u.Want("Junction J13")
	u.set("elevation_m", "11")
	u.push("Preview")
	u.Want("Preview, not saved: " + marked)

	p.Save(webtest.Set("nodes", "J13", "elevation_m", 12))
	u.push("Preview")
	u.Want("Keep theirs: 12 m")
	u.push("Discard")
	u.await("the map shows "+marked, func() bool { return u.Text("#map-state") == marked })
}

// followARun has a tank of 100 m² that gives 10 L/s, and so falls 0.36 m in each hour. No node has a position.
func followARun(u *mapUser) {
	p := u.client.NewProject(false)
	p.Import("network", []byte(`[TANKS]
		T 50 4 0 5 11.283792 0
		[JUNCTIONS]
		J 10 10
		[PIPES]
		P T J 100 200 120
		[TIMES]
		Duration 3:00
		[OPTIONS]
		Units LPS`))
	key := mapKeys(u.client, p)["T"]
	u.open(p, fmt.Sprint("?select=", key))
	u.Want("54.00 m")
	u.push("Time series")
	u.Want("Pressure of node T over time")
	u.push("Play")
	u.Want("3:00 into the run", "52.92 m")
	u.push("Design case")
	u.Want("54.00 m")
	u.client.Get(p.Path("/tables/nodes/%d", key)).Want(http.StatusOK, "Over time")
	u.client.Get(p.Path("/network/map/series?key=%d&field=head_m", key)).Want(http.StatusOK, "Head (m)")
}

func drawByFinger(u *mapUser) {
	u.Do(chromedp.EmulateViewport(820, 1180, chromedp.EmulateTouch))
	u.open(mapStreet(u.client), "")
	tap := func(x, y float64) {
		p := u.at(x, y)
		u.Do(chromedp.TapXY(p[0], p[1]))
	}
	u.push("Pipe")
	tap(205, 4)
	u.push("Bends")
	tap(100, 60)
	u.push("Bends")
	tap(5, -4)
	_, pipes := u.save()
	u.has(pipes["P3"], "from", "B", "to", "R")
	if length := pipes["P3"].Number("length_m"); length < 232 || length > 235 {
		u.t.Errorf("the bent pipe is %v m long, want 2 × hypot(100, 60)", length)
	}
}

func blackImage(t testing.TB, width, height int) []byte {
	var file bytes.Buffer
	if err := png.Encode(&file, image.NewGray(image.Rect(0, 0, width, height))); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// wantShade waits until the canvas is, or is not, covered at some coordinates.
func (u *mapUser) wantShade(x, y float64, covered bool) {
	u.t.Helper()
	const script = `document.getElementById("map-canvas").getContext("2d").getImageData(
		...editor.camera.toScreen(editor.model.projection.toPlane([%s, %s])), 1, 1).data.join().match(/^0,0,0,[1-9]/) !== null`
	u.await(fmt.Sprintf("at %v, %v the map's being covered is %v", x, y, covered), func() bool {
		return browsertest.Eval[bool](u.Browser, script, x, y) == covered
	})
}

func traceASitePlan(u *mapUser) {
	file := filepath.Join(u.t.TempDir(), "plan.png")
	if err := os.WriteFile(file, blackImage(u.t, 40, 10), 0o600); err != nil {
		u.t.Fatal(err)
	}
	u.open(u.client.NewProject(false), "")
	u.push("Background")
	u.Upload("#map-plan-file", file)
	u.Want("click two points")
	width := browsertest.Eval[float64](u.Browser, "editor.model.settings.plan_width_m")
	u.click(0, 0)
	u.click(100, 0)
	u.keys("250\r")
	u.Want("The site plan is scaled")
	u.save()
	u.has(u.project.Rows(u.project.Revision, "map_settings")["map_settings"], "plan_width_m", 2.5*width)
	u.wantShade(1.2*width, 0.28*width, true)
	u.wantShade(1.2*width, 0.35*width, false)
}

// serveTiles gives the office a tile server, and returns a wait for one of its tiles to be fetched.
func (u *mapUser) serveTiles() (awaitTile func(path string)) {
	var asked sync.Map
	tile := blackImage(u.t, 256, 256)
	tiles := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		asked.Store(r.URL.Path, true)
		_, _ = w.Write(tile)
	}))
	u.t.Cleanup(tiles.Close)
	if err := u.site.Projects.ChangeTiles(u.t.Context(), func(projects.Tiles) (projects.Tiles, error) {
		return projects.Tiles{Address: tiles.URL + "/{z}/{x}/{y}.png", MaxZoom: 10}, nil
	}); err != nil {
		u.t.Fatal(err)
	}
	return func(path string) {
		u.await("tile "+path+" is fetched", func() bool {
			_, ok := asked.Load(path)
			return ok
		})
	}
}

func drawOnTiles(u *mapUser) {
	awaitTile := u.serveTiles()
	p := u.client.NewProject(false)
	p.Save(
		webtest.Set("map_settings", "", "coordinates", "degrees"),
		webtest.Set("nodes", "A", "x", 10.1, "y", 60), webtest.Set("nodes", "B", "x", 10.11, "y", 60),
	)
	u.open(p, "")
	// Column (10.1 + 180) / 360 × 1024, and row (1 − asinh(tan 60°) / π) / 2 × 1024.
	awaitTile("/10/540/297.png")
	u.push("Pipe")
	u.click(10.1, 60)
	u.click(10.11, 60)
	_, pipes := u.save()
	u.has(pipes["P1"], "length_m", 558.0) // a degree of longitude at 60° is 55,800 m
}

func showMarkupAsText(u *mapUser) {
	p := mapStreet(u.client)
	p.Save(markEveryText(p)...)
	u.open(p, "")
	shows := func(selector, phrase string) {
		u.t.Helper()
		u.Want(phrase)
		if text := u.Text(selector); !strings.Contains(text, phrase) {
			u.t.Errorf("%s reads %q, want %q in it", selector, text, phrase)
		}
		if browsertest.Eval[bool](u.Browser, `document.querySelector("xss, [xss]") !== null`) {
			u.t.Errorf("a name became markup by the time %s showed it", selector)
		}
	}
	u.push("Grade line")
	u.Want("Click two nodes")
	u.click(0, 0)
	u.click(200, 0)
	shows("#map-chart", "Grade line from R"+breakout)
	u.push("Select")
	u.Type("#map-find", "B")
	shows("#map-found", "B"+breakout)
	u.keys("\r")
	shows("#map-panel", "Junction B"+breakout)
}
