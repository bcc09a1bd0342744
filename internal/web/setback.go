package web

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/postgres"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/sendings"
	"github.com/gradeline-water/gradeline/templates"
)

// setback rewords a failure of ours that came of the database, and returns its title.
func (s *Server) setback(c echo.Context, err error, f *failure) (title string) {
	switch away := postgres.IsAway(err); {
	case postgres.IsFull(err), away && s.Private != nil && s.Private.Full():
		title, f.status = "The disk is full", http.StatusInsufficientStorage
		f.Message = "The database's disk is full. Tell your administrator: work can go on as soon as there is space."
	case away:
		title, f.status = "The database is away", http.StatusServiceUnavailable
		f.Message = "The database is not answering. Gradeline will go on by itself once it is back, so try again in a moment."
		c.Response().Header().Set(echo.HeaderRetryAfter, "5")
	case errors.Is(err, sendings.ErrCutShort):
		f.Message = "This was sent before, and the server failed before it could answer. " +
			"It may or may not have been done, so look before you send it again."
		if c.Request().Header.Get(keyHeader) != "" {
			f.Message += " It then needs a new Idempotency-Key."
		}
		return "This may have been done"
	default:
		return http.StatusText(f.status)
	}
	if e, ok := errors.AsType[*projects.Uncalculated](err); ok {
		f.Message += fmt.Sprintf(" Revision %d is saved, and its results will follow.", e.Number)
	} else {
		f.Message += " All that was saved before is safe."
	}
	return title
}

// showOurFault tells of a failure that is not the user's, and offers to send their form again. The
// form may be unread, as the session is looked up first. Only one that passes the CSRF check is
// offered, or another site could plant its own here.
func showOurFault(c echo.Context, err error, title string, f failure) error {
	r := c.Request()
	page := templates.Setback{Title: title, Message: f.Message}
	if r.Method == http.MethodGet {
		page.Again = localAddress(r.URL.RequestURI())
		return render(c, f.status, templates.SetbackPage(newPage(c), page))
	}
	if r.PostForm == nil {
		const mostKept = 16 << 20
		r.Body = http.MaxBytesReader(c.Response(), r.Body, mostKept)
	}
	_, saved := errors.AsType[*projects.Uncalculated](err)
	if saved || parseForm(checkCSRF(func(echo.Context) error { return nil }))(c) != nil {
		page.Again = localAddress(returnAddress(r))
		return render(c, f.status, templates.SetbackPage(newPage(c), page))
	}
	return showHeld(c, f.status, page)
}

// showHeld shows a setback with the request's form, ready to be sent again. The form must have come from our own page.
func showHeld(c echo.Context, status int, page templates.Setback) error {
	r := c.Request()
	takeSignIn(r)
	page.Again, page.Typed = localAddress(r.URL.RequestURI()), r.PostForm
	if r.MultipartForm != nil {
		page.Multipart, page.Files = true, slices.Sorted(maps.Keys(r.MultipartForm.File))
	}
	return render(c, status, templates.SetbackPage(newPage(c), page))
}
