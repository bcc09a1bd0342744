package web_test

import (
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/browsertest"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

func TestABrowserSendsAFormOnceAndPressesNothingOnTheNextPage(t *testing.T) {
	t.Parallel()
	b, site := browsertest.Open(t), webtest.New(t)
	front := browsertest.NewNetwork(t, site.URL, 40*time.Millisecond)
	c := site.As(accounts.Designer)
	b.SignIn(front.URL, c.User.Email, webtest.Password)
	wantPosts := func(want int) {
		t.Helper()
		if got := front.Posts() - 1; got != want {
			t.Errorf("%d forms were sent after signing in, want %d", got, want)
		}
	}

	// Chromium answers no command while it waits for a page, so the page itself clicks twice and then stops.
	b.Visit(front.URL + "/projects/new")
	b.Type("#name", "Twice")
	answer := front.Hold()
	seen := browsertest.Eval[[]any](b, `(async () => {
		const button = document.querySelector("main button.primary");
		const busy = () => button.form.getAttribute("aria-busy");
		let sent = 0;
		window.addEventListener("submit", (event) => { sent += event.defaultPrevented ? 0 : 1; });
		const pause = () => new Promise((resolve) => setTimeout(resolve, 120));
		button.click();
		await pause();
		button.click();
		const during = busy();
		while (!(await (await fetch("/")).text()).includes("Twice")) await pause();
		window.stop();
		for (let i = 0; i < 50 && busy(); i++) await pause();
		return [sent, during, busy()];
	})()`)
	if seen[0] != 1.0 || seen[1] != "true" || seen[2] != nil {
		t.Errorf("times sent, busy while sending, and busy once stopped: %v", seen)
	}
	wantPosts(1)
	answer()
	b.Press("Create the project")
	wantPosts(2)
	wantCount(t, site, "projects", 1)

	// Archive gives way to the next project's Archive.
	// The second click is known by its count, or by its time and place.
	for range 3 {
		c.NewProject(false)
	}
	b.Visit(front.URL + "/")
	middle := func() []float64 {
		return browsertest.Eval[[]float64](b, `(() => {
			const box = document.querySelector("button[name=archived]").getBoundingClientRect();
			window.pressed = 0;
			window.addEventListener("submit", (event) => {
				window.pressed++;
				if (window.holding) event.preventDefault();
			});
			return [box.x + box.width / 2, box.y + box.height / 2];
		})()`)
	}
	wantPressed := func(want int) {
		t.Helper()
		if got := browsertest.Eval[int](b, "window.pressed"); got != want {
			t.Errorf("the next page's button was pressed %d times, want %d", got, want)
		}
	}
	at := middle()
	b.Load(chromedp.MouseClickXY(at[0], at[1]))
	at = middle()
	browsertest.Eval[bool](b, "window.holding = true")
	b.Do(chromedp.MouseClickXY(at[0], at[1], chromedp.ClickCount(2)))
	wantPressed(0)

	// The page's clock is set back, so that the time which a page takes to load does not decide the test.
	const setClock = `(Date.now = () => JSON.parse(sessionStorage["gradeline.click"]).at + %s, true)`
	browsertest.Eval[bool](b, "window.holding = false")
	browsertest.Eval[bool](b, setClock, 60_000)
	b.Load(chromedp.MouseClickXY(at[0], at[1]))
	first := browsertest.Eval[float64](b, `JSON.parse(sessionStorage["gradeline.click"]).at`)
	next := middle()
	browsertest.Eval[bool](b, "window.holding = true")
	const clickTime = `(Date.now = () => %s + performance.now() - window.event.timeStamp, true)`
	browsertest.Eval[bool](b, clickTime, first+300)
	b.Do(chromedp.MouseClickXY(next[0], next[1]))
	wantPressed(0)
	browsertest.Eval[bool](b, clickTime, first+700)
	b.Do(chromedp.MouseClickXY(next[0], next[1]))
	wantPressed(1)
	wantCount(t, site, "projects WHERE archived_at IS NOT NULL", 2)
}
