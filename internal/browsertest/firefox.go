package browsertest

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/gradeline-water/gradeline/internal/polltest"
)

// preferences let a script use the clipboard, and keep Firefox from asking any server but the test's.
const preferences = `
user_pref("dom.events.testing.asyncClipboard", true);
user_pref("network.proxy.type", 0);
user_pref("network.dns.disabled", true);
`

// firefox is a Person's engine over WebDriver BiDi.
type firefox struct {
	*bidi
	tab string
}

// object is a part of a BiDi command.
type object = map[string]any

// openFirefox starts Firefox, from $FIREFOX or the PATH. A test runs in it only on request, so it must be there.
func openFirefox(t testing.TB) firefox {
	t.Helper()
	program := findProgram(os.Getenv("FIREFOX"), "firefox", "firefox-esr")
	if program == "" {
		t.Fatal("Firefox is missing")
	}
	profile := t.TempDir()
	if err := os.WriteFile(filepath.Join(profile, "user.js"), []byte(preferences), 0o600); err != nil {
		t.Fatal(err)
	}
	process := exec.Command(program, "--headless", "--no-remote", "--profile", profile,
		"--remote-debugging-port=0", "--remote-allow-origins="+bidiOrigin)
	if err := process.Start(); err != nil {
		t.Fatal(err)
	}
	var f firefox
	t.Cleanup(func() {
		if f.bidi == nil || f.call("browser.close", object{}, nil) != nil {
			_ = process.Process.Kill() // it may have ended already
		}
		_ = process.Wait() // how it ended says nothing about the test
	})
	f.bidi = dialBiDi(t, awaitAddress(t, profile))
	var tab struct{ Context string }
	err := errors.Join(
		f.call("session.new", object{"capabilities": object{}}, nil),
		f.call("session.subscribe", object{"events": []string{logged, prompted}}, nil),
		f.call("browsingContext.create", object{"type": "tab"}, &tab),
	)
	f.tab = tab.Context
	size := object{"context": f.tab, "viewport": object{"width": 1440, "height": 900}}
	if err := errors.Join(err, f.call("browsingContext.setViewport", size, nil)); err != nil {
		t.Fatal(err)
	}
	return f
}

// awaitAddress reads where Firefox listens, which it writes into its profile.
func awaitAddress(t testing.TB, profile string) string {
	t.Helper()
	var server struct {
		Host string `json:"ws_host"`
		Port int    `json:"ws_port"`
	}
	listens := polltest.Within(patience, 50*time.Millisecond, func() bool {
		data, err := os.ReadFile(filepath.Join(profile, "WebDriverBiDiServer.json"))
		return err == nil && json.Unmarshal(data, &server) == nil
	})
	if !listens {
		t.Fatal("Firefox did not start")
	}
	return net.JoinHostPort(server.Host, strconv.Itoa(server.Port))
}

func (f firefox) navigate(url string) error {
	return f.call("browsingContext.navigate", object{"context": f.tab, "url": url, "wait": "complete"}, nil)
}

func (f firefox) evaluate(script string) (string, error) {
	var answer struct {
		Result           struct{ Value string }
		ExceptionDetails *struct{ Text string }
	}
	err := f.call("script.evaluate", object{
		"expression": script, "target": object{"context": f.tab}, "awaitPromise": true, "userActivation": true,
	}, &answer)
	if answer.ExceptionDetails != nil {
		return "", fmt.Errorf("exception: %s", answer.ExceptionDetails.Text)
	}
	return answer.Result.Value, err
}

const shiftKey, ctrlKey = "\ue008", "\ue009"

func (f firefox) perform(device string, actions ...object) error {
	source := object{"type": device, "id": device, "actions": actions}
	return f.call("input.performActions", object{"context": f.tab, "actions": []object{source}}, nil)
}

func (f firefox) mouse(steps []mouseStep, shift bool) error {
	var actions []object
	move := func(to Point) { actions = append(actions, object{"type": "pointerMove", "x": to.X, "y": to.Y}) }
	for _, step := range steps {
		if step.count == 1 {
			// Firefox counts clicks itself, until the pointer moves.
			move(Point{step.down.X + 1, step.down.Y})
			move(step.down)
		}
		actions = append(actions, object{"type": "pause", "duration": step.pause.Milliseconds()})
		actions = append(actions, object{"type": "pointerDown", "button": 0})
		if step.up != step.down {
			move(step.up)
		}
		actions = append(actions, object{"type": "pointerUp", "button": 0})
	}
	if !shift {
		return f.perform("pointer", actions...)
	}
	return errors.Join(
		f.perform("key", object{"type": "keyDown", "value": shiftKey}),
		f.perform("pointer", actions...),
		f.perform("key", object{"type": "keyUp", "value": shiftKey}),
	)
}

func (f firefox) key(name string, ctrl, shift bool) error {
	var actions []object
	around := func(key string) {
		actions = append([]object{{"type": "keyDown", "value": key}}, actions...)
		actions = append(actions, object{"type": "keyUp", "value": key})
	}
	around(cmp.Or(namedKeys[name].firefox, name))
	if shift {
		around(shiftKey)
	}
	if ctrl {
		around(ctrlKey)
	}
	return f.perform("key", actions...)
}
