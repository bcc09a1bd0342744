package web

import (
	"bytes"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"mime/multipart"
	"net/http"
	"regexp"
	"slices"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/sendings"
	"github.com/gradeline-water/gradeline/templates"
)

const keyHeader = "Idempotency-Key"

// briefLife is how long an answer is kept that signs someone in, or is a page of more than largePage bytes.
const (
	briefLife = 5 * time.Minute
	largePage = 1 << 20
)

// once makes a POST that carries a key safe to send twice. A repeat waits for the first, and gets its answer.
func (s *Server) once(route Route) echo.MiddlewareFunc {
	return func(next echo.HandlerFunc) echo.HandlerFunc {
		if route.Method != http.MethodPost {
			return next
		}
		return func(c echo.Context) error {
			sending, err := readSending(c, route)
			if err != nil {
				return err
			} else if sending.Key == "" {
				return next(c)
			}
			claim, earlier, err := sendings.NewStore(s.Pool).Begin(c.Request().Context(), sending)
			switch {
			case errors.Is(err, sendings.ErrCutShort):
				renewKey(c)
				return err
			case err != nil:
				return err
			case claim == nil:
				return replay(c, earlier)
			}
			return doClaimed(c, route, claim, next)
		}
	}
}

// doClaimed runs a handler to its end, since a browser drops its first request at the second click.
// The answer is recorded before it is sent.
func doClaimed(c echo.Context, route Route, claim *sendings.Claim, handler echo.HandlerFunc) error {
	r, response := c.Request(), c.Response()
	kept := &answer{Headers: http.Header{}, client: response.Writer}
	status := http.StatusInternalServerError // as it stays if the handler panics
	c.SetRequest(r.WithContext(context.WithoutCancel(r.Context())))
	response.Writer = kept
	err := func() error {
		defer func() {
			response.Writer = kept.client
			settle(c, route, claim, status, kept)
		}()
		err := handler(c)
		status = response.Status
		if err != nil && !response.Committed {
			status = describe(err).status
		}
		return err
	}()
	kept.copyHeaders(response.Header())
	if response.Committed {
		kept.send(response.Writer)
	}
	return err
}

func settle(c echo.Context, route Route, claim *sendings.Claim, status int, kept *answer) {
	ctx := c.Request().Context()
	kept.Status = status
	switch {
	case status >= http.StatusInternalServerError:
		claim.Abandon(ctx)
		renewKey(c)
	case status >= http.StatusBadRequest:
		claim.Forget(ctx)
	case changesSession(route), len(kept.Body) > largePage && c.Request().Header.Get(keyHeader) == "":
		claim.Finish(ctx, kept.encode(), briefLife)
	default:
		claim.Finish(ctx, kept.encode(), sendings.Life)
	}
}

// renewKey lets the page that tells of an unknown outcome offer the form as a new sending.
func renewKey(c echo.Context) {
	if form := c.Request().PostForm; form.Has(templates.KeyField) {
		form.Set(templates.KeyField, rand.Text())
	}
}

// changesSession tells the routes whose first sending may sign its sender in or out before the repeat arrives.
func changesSession(route Route) bool { return route.Access == Anyone || route.Path == passwordPath }

// validKey takes a key bare, or in the quotes of a structured field's string.
var validKey = regexp.MustCompile(`^(?:"([ !#-\[\]-~]{1,255})"|([!#-\[\]-~]{1,255}))$`)

// readSending returns a sending with no key for a request that carries none.
func readSending(c echo.Context, route Route) (sending sendings.Sending, err error) {
	r := c.Request()
	if u := user(c); u != nil && !changesSession(route) {
		sending.Scope = fmt.Sprint(u.ID)
	}
	if sending.Key = r.PostForm.Get(templates.KeyField); sending.Key != "" {
		// One form may be sent again with other content, after Back.
		sending.Content, err = digestRequest(r)
		sending.Scope += fmt.Sprintf(" %x", sending.Content)
		return sending, err
	}
	keys := r.Header.Values(keyHeader)
	if len(keys) == 0 {
		return sending, nil
	}
	match := validKey.FindStringSubmatch(keys[0])
	if match == nil || len(keys) > 1 {
		return sending, echo.NewHTTPError(http.StatusBadRequest,
			"Send one Idempotency-Key of 1 to 255 ASCII characters with no quote or backslash in it, such as a UUID.")
	}
	sending.Key = match[1] + match[2]
	sending.Content, err = digestRequest(r)
	return sending, err
}

// digestRequest covers the address, and the form with its files or else the body, which it leaves to be read again.
func digestRequest(r *http.Request) ([]byte, error) {
	fields := maps.Clone(r.PostForm)
	delete(fields, "csrf")
	digest := sha256.New()
	digest.Write(fmt.Appendf(nil, "%q %q", r.URL.RequestURI(), fields.Encode()))
	if r.MultipartForm == nil {
		body, err := io.ReadAll(r.Body)
		r.Body = io.NopCloser(bytes.NewReader(body))
		digest.Write(body)
		return digest.Sum(nil), err
	}
	for _, name := range slices.Sorted(maps.Keys(r.MultipartForm.File)) {
		for _, file := range r.MultipartForm.File[name] {
			digest.Write(fmt.Appendf(nil, "%q %q %d ", name, file.Filename, file.Size))
			if err := copyUpload(digest, file); err != nil {
				return nil, err
			}
		}
	}
	return digest.Sum(nil), nil
}

func copyUpload(to io.Writer, upload *multipart.FileHeader) error {
	file, err := upload.Open()
	if err != nil {
		return err
	}
	_, err = io.Copy(to, file)
	return errors.Join(err, file.Close())
}
