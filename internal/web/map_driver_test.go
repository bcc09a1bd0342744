package web_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/browsertest"
	"github.com/gradeline-water/gradeline/internal/polltest"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

// mapUser works the map with a real mouse and keyboard. It reads the script's state only to learn where things are.
type mapUser struct {
	*browsertest.Browser
	t       testing.TB
	site    *webtest.Site
	client  *webtest.Client
	project *webtest.Project
	// line has no latency until a scene gives it some.
	line *browsertest.Network
}

func newMapUser(t testing.TB) *mapUser {
	u := &mapUser{t: t, site: webtest.New(t)}
	u.Browser, u.client = browsertest.Open(t), u.site.As(accounts.Admin)
	u.line = browsertest.NewNetwork(t, u.site.URL, 0)
	u.SignIn(u.site.URL, u.client.User.Email, webtest.Password)
	return u
}

func (u *mapUser) open(p *webtest.Project, query string) {
	u.t.Helper()
	u.project = p
	u.Visit(u.line.URL + p.Path("/network") + query)
	u.ready()
}

func (u *mapUser) ready() {
	u.t.Helper()
	browsertest.Eval[bool](u.Browser, `import(document.querySelector("script[src*='map/main']").src).then((m) => !!(window.editor = m.editor))`)
}

// mapPlace is a point in the window.
type mapPlace = [2]float64

// at is where coordinates lie in the window once it is painted. The camera learns of a resized canvas only in a frame.
func (u *mapUser) at(x, y float64) mapPlace {
	u.t.Helper()
	return browsertest.Eval[mapPlace](u.Browser, `(async () => {
		await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
		const box = document.getElementById("map-canvas").getBoundingClientRect();
		const [x, y] = editor.camera.toScreen(editor.model.projection.toPlane([%s, %s]));
		return [box.left + x, box.top + y];
	})()`, x, y)
}

func (u *mapUser) click(x, y float64, options ...chromedp.MouseOption) {
	u.t.Helper()
	p := u.at(x, y)
	u.Do(chromedp.MouseClickXY(p[0], p[1], options...))
}

// drag presses at the first x and y, and lets go at the last.
func (u *mapUser) drag(through ...float64) {
	u.t.Helper()
	p := u.at(through[0], through[1])
	u.Do(chromedp.MouseEvent("mousePressed", p[0], p[1], chromedp.ButtonLeft))
	for i := 2; i < len(through); i += 2 {
		p = u.at(through[i], through[i+1])
		u.Do(chromedp.MouseEvent("mouseMoved", p[0], p[1], chromedp.ButtonLeft))
	}
	u.Do(chromedp.MouseEvent("mouseReleased", p[0], p[1], chromedp.ButtonLeft))
}

// hurry presses keys, and does not wait for the server to read them.
func (u *mapUser) hurry(keys string, options ...chromedp.KeyOption) {
	u.t.Helper()
	u.Do(chromedp.KeyEvent(keys, options...))
}

func (u *mapUser) keys(keys string, options ...chromedp.KeyOption) {
	u.t.Helper()
	u.hurry(keys, options...)
	browsertest.Eval[bool](u.Browser, `editor.typing.then(() => true)`)
}

// push clicks a button of the map that stays on the page.
func (u *mapUser) push(label string) {
	u.t.Helper()
	u.Do(chromedp.Click(fmt.Sprintf(`//*[@id="map"]//button[normalize-space() = %q or @aria-label = %[1]q]`, label)))
}

func (u *mapUser) set(field, text string) {
	u.t.Helper()
	u.Type("#map-field-"+field, text)
	u.keys("\r")
}

func (u *mapUser) await(what string, holds func() bool) {
	u.t.Helper()
	if !polltest.Within(20*time.Second, 50*time.Millisecond, holds) {
		u.t.Fatalf("gave up waiting until %s", what)
	}
}

// hold keeps back the map's requests to a route, as a slow network would, until release is called.
func (u *mapUser) hold(route string) (awaitRequest, release func()) {
	u.t.Helper()
	browsertest.Eval[bool](u.Browser, `{
		const [send, asked, released] = [fetch, Promise.withResolvers(), Promise.withResolvers()];
		window.held = {asked, released};
		window.fetch = async (address, options) => {
			if (address.includes("/map/" + %s)) {
				asked.resolve(true);
				await released.promise;
			}
			return send(address, options);
		};
		true;
	}`, route)
	return func() { browsertest.Eval[bool](u.Browser, "held.asked.promise") },
		func() { browsertest.Eval[bool](u.Browser, "(held.released.resolve(), true)") }
}

// cut fails the map's requests to a route, before or after they reach the server, until reconnect is called.
// From then on, the Idempotency-Key of each is added to sessionStorage.keys.
func (u *mapUser) cut(route string, delivered bool) (reconnect func()) {
	u.t.Helper()
	browsertest.Eval[bool](u.Browser, `{
		const [send, line] = [fetch, {cut: true}];
		[window.line, sessionStorage.keys] = [line, ""];
		window.fetch = async (address, options) => {
			if (!address.includes("/map/" + %s)) return send(address, options);
			sessionStorage.keys += options.headers["Idempotency-Key"] ?? "";
			if (!line.cut) return send(address, options);
			if (%s) await send(address, options);
			throw new TypeError("Failed to fetch");
		};
		true;
	}`, route, delivered)
	return func() { browsertest.Eval[bool](u.Browser, "line.cut = false") }
}

func (u *mapUser) expireSignIn() {
	u.t.Helper()
	if _, err := u.site.Pool.Exec(u.t.Context(), `DELETE FROM sessions`); err != nil {
		u.t.Fatal(err)
	}
}

func (u *mapUser) signInAgain() {
	u.t.Helper()
	u.SignIn(u.site.URL, u.client.User.Email, webtest.Password)
	u.client.Get("/sign-in").Submit("Sign in", "email", u.client.User.Email, "password", webtest.Password)
}

// save presses Save, and returns the nodes and pipes of the revision that it makes.
func (u *mapUser) save() (nodes, pipes map[string]webtest.Row) {
	u.t.Helper()
	u.Load(chromedp.Click(chromedp.CSS("#map-save .primary")))
	u.ready()
	u.project.Revision++
	u.Want(fmt.Sprintf("Revision %d:", u.project.Revision), "No unsaved changes")
	return u.project.Rows(u.project.Revision, "nodes"), u.project.Rows(u.project.Revision, "pipes")
}

// has checks fields, given as names and values in turn. Numbers may be off by a thousandth of themselves.
func (u *mapUser) has(row webtest.Row, fields ...any) {
	u.t.Helper()
	for i := 0; i < len(fields); i += 2 {
		name, want := fmt.Sprint(fields[i]), fields[i+1]
		number, isNumber := want.(float64)
		if off := row.Number(name) - number; isNumber && off*off > 1e-6*number*number || !isNumber && fmt.Sprint(row[name]) != fmt.Sprint(want) {
			u.t.Errorf("%v has %s = %v, want %v", row["id"], name, row[name], want)
		}
	}
}
