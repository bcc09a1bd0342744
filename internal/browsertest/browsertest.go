// Package browsertest drives real Chromium, or Firefox, for a test. Any error in its console fails the test.
package browsertest

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/gradeline-water/gradeline/internal/polltest"
	"github.com/gradeline-water/gradeline/internal/sharedtest"
)

// patience is how long one step may take on a busy machine with the race detector on.
const patience = 90 * time.Second

// Browser is one tab.
type Browser struct {
	t   testing.TB
	ctx context.Context
}

// Open starts Chromium, from $CHROMIUM or the PATH. Without it the test is skipped, or under CI fails.
func Open(t testing.TB) *Browser {
	t.Helper()
	program := findProgram(os.Getenv("CHROMIUM"), "chromium", "chromium-browser", "google-chrome")
	if program == "" {
		sharedtest.Missing(t, "Chromium")
	}
	allocator, stopAllocator := chromedp.NewExecAllocator(context.Background(), append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(program), chromedp.WindowSize(1440, 1000), chromedp.DisableGPU, chromedp.WSURLReadTimeout(patience),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
	)...)
	ctx, stop := chromedp.NewContext(allocator)
	messages := chromedp.Console(ctx)
	var listening sync.WaitGroup
	listening.Go(func() {
		for m, err := range messages {
			// A refused form is meant to answer 409 or 422, which Chromium logs.
			refused := m.Source == "network" && (strings.Contains(m.Text, "422") || strings.Contains(m.Text, "409"))
			if err == nil && (m.Type == "error" || m.IsException()) && !refused {
				t.Errorf("console: %s", m)
			}
		}
	})
	t.Cleanup(func() {
		stop()
		stopAllocator()
		listening.Wait()
	})
	return &Browser{t, ctx}
}

// findProgram returns the path of the first of these programs that is installed, or "".
func findProgram(names ...string) string {
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	return ""
}

// Do runs chromedp's own actions.
func (b *Browser) Do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	if err := chromedp.Do(ctx, steps...); err != nil {
		b.t.Fatal(err)
	}
}

// Load runs actions that lead to a new page, and waits for it.
func (b *Browser) Load(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	if _, err := chromedp.RunResponse(ctx, steps...); err != nil {
		b.t.Fatal(err)
	}
}

// Visit opens an address.
func (b *Browser) Visit(url string) {
	b.t.Helper()
	b.Load(chromedp.Navigate(url))
}

// SignIn signs in at a site.
func (b *Browser) SignIn(site, email, password string) {
	b.t.Helper()
	b.Visit(site + "/sign-in")
	b.Type("#email", email)
	b.Type("#password", password)
	b.Press("Sign in")
}

// Press clicks the first link or button whose text starts so, and waits for the page that follows.
func (b *Browser) Press(text string) {
	b.t.Helper()
	b.Load(chromedp.Click(fmt.Sprintf(`(//*[self::a or self::button][starts-with(normalize-space(), %q)])[1]`, text)))
}

// Type replaces what the control at a CSS selector holds, key by key.
func (b *Browser) Type(selector, text string) {
	b.t.Helper()
	Eval[bool](b, "(document.querySelector(%s).select(), true)", selector)
	b.Do(chromedp.SendKeys(chromedp.CSS(selector), text))
}

// Upload chooses a file in the control at a CSS selector.
func (b *Browser) Upload(selector, path string) {
	b.t.Helper()
	b.Do(chromedp.SetUploadFiles(chromedp.CSS(selector), []string{path}))
}

// Paste is the action of pasting text into whatever has the focus.
func Paste(text string) chromedp.Action[chromedp.Void] {
	quoted, _ := json.Marshal(text) // a string always encodes
	return chromedp.Evaluate[chromedp.Void](fmt.Sprintf(`{
		const clipboardData = new DataTransfer();
		clipboardData.setData("text/plain", %s);
		void document.activeElement.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
	}`, quoted))
}

// Text is the visible text of the element at a CSS selector.
func (b *Browser) Text(selector string) string {
	b.t.Helper()
	return Eval[string](b, "document.querySelector(%s).innerText", selector)
}

// Want waits for the page to show each phrase.
func (b *Browser) Want(phrases ...string) {
	b.t.Helper()
	for _, phrase := range phrases {
		if !polltest.Within(patience/3, 50*time.Millisecond, func() bool { return strings.Contains(b.Text("body"), phrase) }) {
			b.t.Fatalf("the page does not say %q:\n%.2000s", phrase, b.Text("body"))
		}
	}
}

// Eval returns the value of a script, awaited if it is a promise. Each %s takes an argument as JSON.
func Eval[T any](b *Browser, script string, args ...any) T {
	b.t.Helper()
	script = withArguments(b.t, script, args)
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	value, err := chromedp.Run(ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
	if err != nil {
		b.t.Fatalf("%.200s: %v", script, err)
	}
	return value
}
