package web

import (
	"bytes"
	"encoding/json"
	"log/slog"
	"net/http"

	"github.com/labstack/echo/v4"
)

// answer is an http.ResponseWriter that keeps what a handler writes, so that it can be sent more than once.
type answer struct {
	Status  int         `json:"status"`
	Headers http.Header `json:"headers"`
	Body    []byte      `json:"-"`
	client  http.ResponseWriter
}

func (a *answer) Header() http.Header { return a.Headers }

func (a *answer) WriteHeader(status int) { a.Status = status }

func (a *answer) Write(data []byte) (int, error) {
	a.Body = append(a.Body, data...)
	return len(data), nil
}

// Unwrap lets deadlines reach the connection.
func (a *answer) Unwrap() http.ResponseWriter { return a.client }

// encode gives a line of JSON, and then the body as it is.
func (a *answer) encode() []byte {
	head, _ := json.Marshal(a) // a number and strings always encode
	return append(append(head, '\n'), a.Body...)
}

// copyHeaders keeps the cookies that middleware has set.
func (a *answer) copyHeaders(to http.Header) {
	for name, values := range a.Headers {
		if name != echo.HeaderSetCookie {
			to.Del(name)
		}
		to[name] = append(to[name], values...)
	}
}

func (a *answer) send(w http.ResponseWriter) {
	w.WriteHeader(a.Status)
	if _, err := w.Write(a.Body); err != nil {
		slog.Debug("the answer could not be sent", "error", err)
	}
}

// replay sends a repeat the encoded answer to the first request.
func replay(c echo.Context, encoded []byte) error {
	head, body, _ := bytes.Cut(encoded, []byte{'\n'})
	first := answer{Body: body}
	if err := json.Unmarshal(head, &first); err != nil {
		return err
	}
	first.copyHeaders(c.Response().Header())
	c.Response().Header().Set("Idempotent-Replayed", "true")
	first.send(c.Response())
	return nil
}
