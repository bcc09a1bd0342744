package browsertest

import (
	"encoding/json"
	"fmt"
	"testing"
	"time"

	"golang.org/x/net/websocket"
)

// The events that can fail a test.
const logged, prompted = "log.entryAdded", "browsingContext.userPromptOpened"

// bidiOrigin is the origin that the connection gives, which Firefox is told to expect.
const bidiOrigin = "http://localhost"

// bidi is a WebDriver BiDi connection that has one command under way at a time.
type bidi struct {
	t      testing.TB
	socket *websocket.Conn
	sent   int
}

// message is the answer to a command, or an event.
type message struct {
	ID                     int
	Method, Error, Message string
	Result                 json.RawMessage
	Params                 struct{ Type, Level, Text, Message string }
}

func dialBiDi(t testing.TB, address string) *bidi {
	t.Helper()
	socket, err := websocket.Dial("ws://"+address+"/session", "", bidiOrigin)
	if err != nil {
		t.Fatal(err)
	}
	return &bidi{t: t, socket: socket}
}

// call sends a command, and decodes its result unless that is nil.
func (b *bidi) call(method string, params object, result any) error {
	b.sent++
	if err := b.socket.SetDeadline(time.Now().Add(patience)); err != nil {
		return err
	}
	if err := websocket.JSON.Send(b.socket, object{"id": b.sent, "method": method, "params": params}); err != nil {
		return err
	}
	for {
		var m message
		if err := websocket.JSON.Receive(b.socket, &m); err != nil {
			return fmt.Errorf("%s: %w", method, err)
		}
		switch {
		case m.Method == prompted:
			b.t.Errorf("a dialog opened: %s %q", m.Params.Type, m.Params.Message)
		case m.Method == logged && m.Params.Level == "error":
			b.t.Errorf("console: %s", m.Params.Text)
		case m.ID != b.sent:
		case m.Error != "":
			return fmt.Errorf("%s: %s: %s", method, m.Error, m.Message)
		case result == nil:
			return nil
		default:
			return json.Unmarshal(m.Result, result)
		}
	}
}
