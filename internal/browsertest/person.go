package browsertest

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/gradeline-water/gradeline/internal/polltest"
)

// Person works Chromium or Firefox with nothing but a real mouse, keyboard and clipboard.
type Person struct {
	t      testing.TB
	engine engine
	clicks *clicks
}

// doubleClickTime and doubleClickPx are a little over the limits within which two clicks count as a double click.
const doubleClickTime, doubleClickPx = 550 * time.Millisecond, 8

// clicks remembers the last click, and the last on the page before.
type clicks struct{ last, onPageBefore click }

type click struct {
	at   Point
	when time.Time
}

// engine is what differs between the browsers.
type engine interface {
	navigate(url string) error
	// evaluate awaits a script that gives a string, with the rights of a click.
	evaluate(script string) (string, error)
	mouse(steps []mouseStep, shift bool) error
	key(name string, ctrl, shift bool) error
}

// Point is a place in the window.
type Point struct{ X, Y int }

// mouseStep is one stroke of the button, after a pause. count is 2 for the second click of a double click.
type mouseStep struct {
	pause    time.Duration
	down, up Point
	count    int
}

// NewPerson starts "chromium" or "firefox". Any error in its console, and any dialog, fails the test.
func NewPerson(t testing.TB, browser string) *Person {
	t.Helper()
	switch browser {
	case "chromium":
		return &Person{t, openChromium(t), &clicks{}}
	case "firefox":
		return &Person{t, openFirefox(t), &clicks{}}
	}
	t.Fatalf("the browser is chromium or firefox, not %q", browser)
	return nil
}

// In returns the same person for a subtest.
func (p *Person) In(t testing.TB) *Person { return &Person{t, p.engine, p.clicks} }

func (p *Person) must(err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatal(err)
	}
}

// Visit opens an address, whatever is unsaved on the page before.
func (p *Person) Visit(url string) {
	p.t.Helper()
	p.Read(nil, `document.querySelectorAll(".unsaved").forEach((form) => form.remove())`)
	p.must(p.engine.navigate(url))
	p.clicks.onPageBefore = p.clicks.last
}

// SignIn signs in at a site.
func (p *Person) SignIn(site, email, password string) {
	p.t.Helper()
	p.Visit(site + "/sign-in")
	p.Click(p.Find("#email"))
	p.Type(email)
	p.Click(p.Find("#password"))
	p.Type(password)
	p.Load(func() { p.Press("Enter") })
}

// Load does something that leads to a new page, and waits for it.
func (p *Person) Load(act func()) {
	p.t.Helper()
	p.Read(nil, "window.left = true")
	act()
	// A script fails while one page gives way to the next.
	loaded := polltest.Within(patience, 10*time.Millisecond, func() bool {
		state, err := p.engine.evaluate(`window.left ? "" : document.readyState`)
		return err == nil && state == "complete"
	})
	if !loaded {
		p.t.Fatal("no new page came")
	}
	p.clicks.onPageBefore = p.clicks.last
}

// Read decodes the value of an expression, awaited if it is a promise. Each %s takes an argument as JSON.
func (p *Person) Read(into any, expression string, args ...any) {
	p.t.Helper()
	expression = withArguments(p.t, expression, args)
	value, err := p.engine.evaluate("(async () => JSON.stringify(await (" + expression + ") ?? null))()")
	if err == nil && into != nil {
		err = json.Unmarshal([]byte(value), into)
	}
	if err != nil {
		p.t.Fatalf("%.200s: %v", expression, err)
	}
}

const findPoint = `((element) => {
	for (const block of ["nearest", "center"]) {
		element.scrollIntoView({block, inline: block});
		const box = element.getBoundingClientRect();
		for (const part of [0.5, 0.9, 0.1]) {
			const [x, y] = [Math.round(box.left + part * box.width), Math.round(box.top + box.height / 2)];
			if (document.elementFromPoint(x, y) === element) return {x, y};
		}
	}
	throw new Error("it is covered");
})(document.querySelector(%s))`

// Find scrolls to the element at a CSS selector, and returns a point where a click lands on it and not on a child.
func (p *Person) Find(selector string) (at Point) {
	p.t.Helper()
	p.Read(&at, findPoint, selector)
	return at
}

// mouse keeps a click from counting as the second of a double click that began on the page before, which pages ignore.
func (p *Person) mouse(steps []mouseStep, shift bool) {
	p.t.Helper()
	before, at := p.clicks.onPageBefore, steps[0].down
	if math.Hypot(float64(at.X-before.at.X), float64(at.Y-before.at.Y)) <= doubleClickPx {
		steps[0].pause = max(0, time.Until(before.when.Add(doubleClickTime)))
	}
	p.must(p.engine.mouse(steps, shift))
	p.clicks.last = click{steps[len(steps)-1].up, time.Now()}
}

// Click clicks once, however soon after the last click.
func (p *Person) Click(at Point) {
	p.t.Helper()
	p.Drag(at, at)
}

// ShiftClick clicks with Shift held.
func (p *Person) ShiftClick(at Point) {
	p.t.Helper()
	p.mouse([]mouseStep{{down: at, up: at, count: 1}}, true)
}

// DoubleClick clicks twice, with a gap between.
func (p *Person) DoubleClick(at Point, gap time.Duration) {
	p.t.Helper()
	p.mouse([]mouseStep{{down: at, up: at, count: 1}, {pause: gap, down: at, up: at, count: 2}}, false)
}

// Drag presses the button at one point, and lets it go at another.
func (p *Person) Drag(from, to Point) {
	p.t.Helper()
	p.mouse([]mouseStep{{down: from, up: to, count: 1}}, false)
}

// Press presses one key, named as in "7", "Enter", "Shift+Tab" or "Ctrl+Shift+ArrowUp".
func (p *Person) Press(key string) {
	p.t.Helper()
	key, ctrl := strings.CutPrefix(key, "Ctrl+")
	key, shift := strings.CutPrefix(key, "Shift+")
	p.must(p.engine.key(key, ctrl, shift))
}

// Type presses a key for each character.
func (p *Person) Type(text string) {
	p.t.Helper()
	for _, character := range text {
		p.Press(string(character))
	}
}

// SetClipboard stands for copying in another program.
func (p *Person) SetClipboard(text string) {
	p.t.Helper()
	p.Read(nil, "navigator.clipboard.writeText(%s)", text)
}

// Clipboard is the text that another program would paste.
func (p *Person) Clipboard() (text string) {
	p.t.Helper()
	p.Read(&text, "navigator.clipboard.readText()")
	return text
}

// withArguments puts an argument, as JSON, at each %s of a script.
func withArguments(t testing.TB, script string, args []any) string {
	t.Helper()
	if len(args) == 0 {
		return script
	}
	encoded := make([]any, len(args))
	for i, arg := range args {
		data, err := json.Marshal(arg)
		if err != nil {
			t.Fatal(err)
		}
		encoded[i] = data
	}
	return fmt.Sprintf(script, encoded...)
}

// namedKeys gives each key that is not a character its code in chromedp and in WebDriver.
var namedKeys = map[string]struct{ chromium, firefox string }{
	"Backspace":  {kb.Backspace, "\ue003"},
	"Tab":        {kb.Tab, "\ue004"},
	"Enter":      {kb.Enter, "\ue006"},
	"Escape":     {kb.Escape, "\ue00c"},
	"PageUp":     {kb.PageUp, "\ue00e"},
	"PageDown":   {kb.PageDown, "\ue00f"},
	"End":        {kb.End, "\ue010"},
	"Home":       {kb.Home, "\ue011"},
	"ArrowLeft":  {kb.ArrowLeft, "\ue012"},
	"ArrowUp":    {kb.ArrowUp, "\ue013"},
	"ArrowRight": {kb.ArrowRight, "\ue014"},
	"ArrowDown":  {kb.ArrowDown, "\ue015"},
	"Delete":     {kb.Delete, "\ue017"},
	"F2":         {kb.F2, "\ue032"},
}
