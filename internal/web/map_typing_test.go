package web_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/gradeline-water/gradeline/internal/browsertest"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

func TestWhatIsTypedOnTheMapIsStored(t *testing.T) {
	t.Parallel()
	u := newMapUser(t)
	for _, scene := range []func(*mapUser){
		typeSigns, splitAfterTyping, pressWhileThePanelChanges, typeAheadOfTheServer,
		reloadWhileTyping, typeWithoutANetwork, typeAfterTheSignInExpired, leaveNoLevelEmpty, typeDuringASave,
		typeAtRandom,
	} {
		scene(u)
	}
}

func typeSigns(u *mapUser) {
	u.open(mapStreet(u.client), "")
	for _, step := range []struct {
		x    float64
		text string
	}{{0, "+61"}, {100, "-3.5"}, {200, ",5"}} {
		u.click(step.x, 0)
		u.keys(step.text + "\r")
	}
	scale := browsertest.Eval[float64](u.Browser, "editor.camera.scale")
	u.keys("o")
	if after := browsertest.Eval[float64](u.Browser, "editor.camera.scale"); after >= scale {
		u.t.Errorf("O took the scale from %v to %v", scale, after)
	}
	u.Do(chromedp.Click(chromedp.CSS("#map-field-demand_lps")))
	u.keys("7\r")
	u.click(100, 0)
	u.Do(browsertest.Paste("201\r\n202\r\n"))
	u.Want("several cells")
	u.Do(browsertest.Paste("2.5\r\n"))
	u.push("Junction")
	u.click(150, 0)
	u.keys("-2\r")
	nodes, _ := u.save()
	u.has(nodes["J1"], "elevation_m", -2.0, "demand_lps", 0)
	u.has(nodes["R"], "elevation_m", 61.0)
	u.has(nodes["A"], "elevation_m", -3.5, "demand_lps", 2.5)
	u.has(nodes["B"], "elevation_m", 0.5, "demand_lps", 7.0)
}

func splitAfterTyping(u *mapUser) {
	u.open(mapStreet(u.client), "")
	u.click(30, 0)
	release := u.line.Hold()
	u.hurry("1000")
	u.push("Split")
	u.hurry("-7\r")
	release()
	nodes, pipes := u.save()
	u.has(pipes["P1"], "length_m", 500.0)
	u.has(pipes["P3"], "length_m", 500.0)
	u.has(nodes["J1"], "elevation_m", -7.0)
}

// clickSlowly clicks so many times running, and lets the server's reading arrive between each press and its release.
func (u *mapUser) clickSlowly(selector string, clicks int) {
	u.t.Helper()
	at := browsertest.Eval[mapPlace](u.Browser, `{
		const control = document.querySelector(%s);
		control.scrollIntoView({block: "nearest"});
		const box = control.getBoundingClientRect();
		[box.left + box.width / 2, box.top + box.height / 2];
	}`, selector)
	for count := 1; count <= clicks; count++ {
		u.Do(chromedp.MouseEvent("mousePressed", at[0], at[1], chromedp.ButtonLeft, chromedp.ClickCount(count)))
		u.keys("")
		u.Do(chromedp.MouseEvent("mouseReleased", at[0], at[1], chromedp.ButtonLeft, chromedp.ClickCount(count)))
	}
}

func pressWhileThePanelChanges(u *mapUser) {
	u.open(mapStreet(u.client), "")
	u.click(30, 0)
	u.hurry("1000")
	u.clickSlowly(".map-head button", 2)
	u.Want("Junction J1")
	u.click(150, 0)
	u.Type("#map-field-diameter_mm", "99")
	u.clickSlowly("#map-field-may_parallel", 1)
	_, pipes := u.save()
	u.has(pipes["P1"], "length_m", 500.0)
	u.has(pipes["P2"], "diameter_mm", 99.0, "may_parallel", true)
}

// typeAheadOfTheServer does a minute's work before the first value has been read.
func typeAheadOfTheServer(u *mapUser) {
	u.open(mapStreet(u.client), "")
	u.click(100, 0)
	release := u.line.Hold()
	u.hurry("12\rj")
	u.click(50, 0)
	u.click(150, 50)
	u.hurry("19" + kb.Backspace + "3\r")
	u.click(50, 50)
	u.hurry("14\r")
	u.hurry("z", chromedp.KeyModifiers(chromedp.ModifierCtrl))
	u.hurry("15\rv")
	u.drag(200, 0, 180, 30, 100, -60)
	u.hurry("16")
	u.Do(chromedp.Click(chromedp.CSS("#map-message")))
	u.hurry("Levels")
	release()
	nodes, pipes := u.save()
	for name, level := range map[string]float64{"A": 12, "J1": 12, "J2": 13, "J3": 15, "B": 16} {
		u.has(nodes[name], "elevation_m", level)
	}
	u.has(pipes["P2"], "length_m", -nodes["B"].Number("y"))
	u.client.Get(u.project.Path("/history")).Want(http.StatusOK, "Levels")
}

// reloadWhileTyping also has someone change the units before the text is read.
func reloadWhileTyping(u *mapUser) {
	p := mapStreet(u.client)
	u.open(p, "")
	u.Type("#map-message", "Survey")
	u.open(p, "")
	u.click(200, 0)
	u.keys("2o\r")
	u.click(100, 0)
	u.hurry("201")
	p.Save(webtest.Set("settings", "", "units", "us"))
	u.open(p, "")
	u.Want("“2o” for Elevation (m) of junction B", "2 unsaved changes", "The map shows revision 2")
	u.push("Show")
	u.Want("Junction B", "Typed demand (L/s)", "Pressure (m)")
	u.keys("25\r")
	nodes, _ := u.save()
	u.has(nodes["A"], "elevation_m", 201.0)
	u.has(nodes["B"], "elevation_m", 25.0)
	u.client.Get(p.Path("/history")).Want(http.StatusOK, "Survey")
}

func typeWithoutANetwork(u *mapUser) {
	u.open(mapStreet(u.client), "")
	reconnect := u.cut("read", false)
	u.click(100, 0)
	u.keys("11\r")
	u.click(30, 0)
	u.keys("1000")
	u.push("Split")
	u.Want("“11” for Elevation (m) of junction A", "“1000” for Length (m) of pipe P1", "Mend the marked field")
	reconnect()
	u.await("the values are read unasked", func() bool { return u.Text("#map-panel .fault") == "" })
	nodes, pipes := u.save()
	u.has(nodes["A"], "elevation_m", 11.0)
	u.has(pipes["P1"], "length_m", 1000.0, "to", "A")
}

func typeAfterTheSignInExpired(u *mapUser) {
	p := mapStreet(u.client)
	u.open(p, "")
	u.click(100, 0)
	u.expireSignIn()
	// The server's own 401 would be an error in the console.
	browsertest.Eval[bool](u.Browser, `!!(window.fetch = async () => new Response("{}", {status: 401}))`)
	u.keys("11\r")
	u.Want("Sign in again")
	u.signInAgain()
	u.open(p, "")
	nodes, _ := u.save()
	u.has(nodes["A"], "elevation_m", 11.0)
}

func leaveNoLevelEmpty(u *mapUser) {
	u.open(mapStreet(u.client), "")
	u.click(100, 0)
	u.keys("e" + kb.Backspace + "\r")
	u.Want("an empty level is not taken as 0")
	u.push("Junction")
	u.clickSlowly("#map-message-typed li button:last-child", 2) // the second click falls on the map
	u.Want("No unsaved changes")
	u.click(150, 50)
	u.click(50, 50)
	u.push("Save")
	u.Want("Junction J1: Elevation is needed", "Junction J2: Elevation is needed")
	u.push("Select them all")
	u.keys("0\r")

	// A key that is taken back from a field of various values must not clear them.
	u.push("Select")
	u.click(100, 0)
	u.click(200, 0, chromedp.ButtonModifiers(chromedp.ModifierShift))
	u.Type("#map-field-demand_lps", "5"+kb.Backspace)
	nodes, _ := u.save()
	u.has(nodes["A"], "elevation_m", 10.0)
	u.has(nodes["B"], "demand_lps", 4.0)
	u.has(nodes["J2"], "elevation_m", 0)
}

// typeDuringASave has the answer come in the middle of a number, for a node that the save has given its key.
func typeDuringASave(u *mapUser) {
	p := mapStreet(u.client)
	u.open(p, "")
	u.push("Junction")
	u.click(50, 0)
	awaitRequest, release := u.hold("save")
	u.push("Save")
	awaitRequest()
	u.click(150, 0)
	u.click(50, 0)
	u.hurry("20")
	release()
	p.Revision++
	u.Want(fmt.Sprintf("Revision %d is saved. What you have done since is not.", p.Revision))
	u.keys("1\r")
	nodes, pipes := u.save()
	u.has(nodes["J1"], "elevation_m", 201.0)
	u.has(pipes["P2"], "to", "J2")
	if len(nodes) != 5 || len(pipes) != 4 {
		u.t.Errorf("%d nodes and %d pipes, want 5 and 4", len(nodes), len(pipes))
	}
}
