package browsertest

import (
	"cmp"
	"context"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// chromium is a Person's engine over the DevTools protocol.
type chromium struct{ ctx context.Context }

func openChromium(t testing.TB) chromium {
	t.Helper()
	var listening sync.WaitGroup
	t.Cleanup(listening.Wait)
	b := Open(t)
	b.Do()
	for _, name := range []string{"clipboard-read", "clipboard-write"} {
		permission := &browser.PermissionDescriptor{Name: name}
		granted := browser.SetPermissionParams{Permission: permission, Setting: "granted"}
		if _, err := chromedp.CallBrowser(b.ctx, browser.SetPermission, granted); err != nil {
			t.Fatal(err)
		}
	}
	dialogs := chromedp.Events(b.ctx, page.JavascriptDialogOpening)
	listening.Go(func() {
		for dialog, err := range dialogs {
			if err == nil {
				accept := page.HandleJavaScriptDialogParams{Accept: true}
				_, err = chromedp.Call(b.ctx, page.HandleJavaScriptDialog, accept)
				t.Errorf("a dialog opened: %s %q (%v)", dialog.Type, dialog.Message, err)
			}
		}
	})
	return chromium{b.ctx}
}

func run[T any](c chromium, action chromedp.Action[T]) (T, error) {
	ctx, cancel := context.WithTimeout(c.ctx, patience)
	defer cancel()
	return chromedp.Run(ctx, action)
}

func (c chromium) navigate(url string) error {
	_, err := run(c, chromedp.Navigate(url))
	return err
}

func (c chromium) evaluate(script string) (string, error) {
	asIfClicked := func(p *runtime.EvaluateParams) { p.UserGesture = new(true) }
	return run(c, chromedp.Evaluate[string](script, chromedp.EvalAwaitPromise, asIfClicked))
}

func modifiers(ctrl, shift bool) (held chromedp.Modifier) {
	if ctrl {
		held |= chromedp.ModifierCtrl
	}
	if shift {
		held |= chromedp.ModifierShift
	}
	return held
}

func (c chromium) mouse(steps []mouseStep, shift bool) error {
	var actions []chromedp.Action[chromedp.Void]
	add := func(kind input.DispatchMouseEventType, at Point, options ...chromedp.MouseOption) {
		options = append(options, chromedp.ButtonModifiers(modifiers(false, shift)))
		actions = append(actions, chromedp.MouseEvent(kind, float64(at.X), float64(at.Y), options...))
	}
	held := func(p *input.DispatchMouseEventParams) { p.Buttons = 1 }
	for _, step := range steps {
		actions = append(actions, chromedp.Sleep(step.pause))
		add(chromedp.MousePressed, step.down, chromedp.ButtonLeft, held, chromedp.ClickCount(step.count))
		if step.up != step.down {
			add(chromedp.MouseMoved, step.up, chromedp.ButtonLeft, held)
		}
		add(chromedp.MouseReleased, step.up, chromedp.ButtonLeft, chromedp.ClickCount(step.count))
	}
	_, err := run(c, chromedp.Steps(actions...))
	return err
}

// key sends the character with the key's press, as a keyboard does, so that a page which stops one stops both.
func (c chromium) key(name string, ctrl, shift bool) error {
	events := kb.Encode([]rune(cmp.Or(namedKeys[name].chromium, name))[0])
	down, up := events[0], events[len(events)-1]
	if len(events) == 3 && !ctrl {
		down.Text = events[1].Text
	}
	_, err := run(c, chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		for _, event := range []*input.DispatchKeyEventParams{down, up} {
			event.Modifiers |= int64(modifiers(ctrl, shift))
			if _, err := chromedp.Call(ctx, input.DispatchKeyEvent, *event); err != nil {
				return err
			}
		}
		return nil
	}))
	return err
}
