package browsertest

import (
	"cmp"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"testing"
)

const twoFields = `<!doctype html><link rel="icon" href="data:,"><input id="a"><input id="b">`

func TestAPersonsInputIsReal(t *testing.T) {
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, twoFields)
	}))
	t.Cleanup(site.Close)
	p := NewPerson(t, cmp.Or(os.Getenv("GRID_BROWSER"), "chromium"))
	p.Visit(site.URL)
	p.Read(nil, `(window.clicks = "", addEventListener("click", (e) => clicks += e.detail + (e.shiftKey ? "s" : "")))`)

	at := p.Find("#a")
	p.Click(at)
	p.Click(at)
	p.DoubleClick(at, 0)
	p.ShiftClick(at)
	p.Type("P-1.5 x")
	for _, key := range []string{"Backspace", "Backspace", "Shift+Home", "Ctrl+c", "Tab", "Ctrl+v"} {
		p.Press(key)
	}
	if got := p.Clipboard(); got != "P-1.5" {
		t.Errorf("the clipboard holds %q", got)
	}
	p.SetClipboard("7")
	p.Press("Ctrl+v")

	var got [3]string
	p.Read(&got, "[clicks, a.value, b.value]")
	if want := [3]string{"11121s", "P-1.5", "P-1.57"}; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
