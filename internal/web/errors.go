package web

import (
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/templates"
)

// failure is an error as the client is told of it.
type failure struct {
	status  int
	Message string `json:"message"`
	// Details are objects that each have a "message", and say where if they can.
	Details []any `json:"details"`
	lines   []string
}

func (f *failure) detail(object any, line string) {
	f.Details, f.lines = append(f.Details, object), append(f.lines, line)
}

var faultStatus = map[fault.Kind]int{
	fault.BadInput: http.StatusUnprocessableEntity, fault.NotFound: http.StatusNotFound, fault.Forbidden: http.StatusForbidden,
	fault.Conflict: http.StatusConflict, fault.TooLarge: http.StatusRequestEntityTooLarge, fault.TooMany: http.StatusTooManyRequests,
}

// describe is the one place where errors become responses.
func describe(err error) failure {
	f := failure{status: http.StatusInternalServerError, Message: err.Error(), Details: []any{}}
	if e, ok := errors.AsType[*fault.Error](err); ok {
		f.status, f.Message = faultStatus[e.Kind], e.Message
		for _, line := range e.Details {
			f.detail(map[string]string{"message": line}, line)
		}
	} else if invalid, ok := errors.AsType[tables.Invalid](err); ok {
		f.status = http.StatusUnprocessableEntity
		const mostListed = 1000
		for _, e := range invalid[:min(len(invalid), mostListed)] {
			f.detail(e, e.String())
		}
	} else if conflict, ok := errors.AsType[tables.Conflict](err); ok {
		f.status = http.StatusConflict
		for _, clash := range conflict {
			f.detail(clash, fmt.Sprintf("%s %s: %s", clash.Table, clash.ID, clash.Message))
		}
	} else if e, ok := errors.AsType[*http.MaxBytesError](err); ok {
		f.status, f.Message = http.StatusRequestEntityTooLarge, fmt.Sprintf("The request is larger than the limit of %d MB.", max(1, e.Limit>>20-1))
	} else if e, ok := errors.AsType[*echo.HTTPError](err); ok {
		f.status, f.Message = e.Code, fmt.Sprint(e.Message)
	} else if errors.Is(err, errStranger) {
		f.status, f.Message = http.StatusUnauthorized, "Sign in, or send a valid API token as Authorization: Bearer TOKEN."
	} else {
		f.Message = "Something went wrong on the server, and the cause is in its log."
	}
	return f
}

func (s *Server) handleError(err error, c echo.Context) {
	r, f := c.Request(), describe(err)
	adviseWait(c, err)
	ours, title := f.status == http.StatusInternalServerError, http.StatusText(f.status)
	if ours {
		title = s.setback(c, err, &f)
	}
	switch {
	case c.Response().Committed:
		return
	case strings.HasPrefix(r.URL.Path, "/api/") || r.Header.Get(echo.HeaderAccept) == echo.MIMEApplicationJSON:
		err = c.JSON(f.status, map[string]failure{"error": f})
	case f.status == http.StatusUnauthorized:
		err = c.Redirect(http.StatusSeeOther, "/sign-in?"+url.Values{"next": {returnAddress(r)}}.Encode())
	case ours:
		err = showOurFault(c, err, title, f)
	default:
		err = render(c, f.status, templates.Problem(newPage(c), title, f.Message, f.lines))
	}
	if err != nil {
		slog.Debug("the error could not be sent", "error", err)
	}
}

// returnAddress is where to go after signing in: the page asked for, or the one that a form was on.
func returnAddress(r *http.Request) string {
	if from, err := url.Parse(r.Referer()); r.Method != http.MethodGet && err == nil {
		return from.RequestURI()
	}
	return r.URL.RequestURI()
}

// retype returns what a small form needs to be shown again after err, with the status to send. It
// is false for an error that the user cannot mend there.
func retype(c echo.Context, err error) (templates.Typed, int, bool) {
	f := describe(err)
	adviseWait(c, err)
	problem := &fault.Error{Message: f.Message, Details: f.lines}
	if e, ok := errors.AsType[*fault.Error](err); ok {
		problem = e
	} else if invalid, ok := errors.AsType[tables.Invalid](err); ok && len(invalid) == 1 && c.Request().PostForm.Has(invalid[0].Field) {
		problem = fault.InField(invalid[0].Field, "%s", invalid[0].Message)
	}
	mendable := f.status == http.StatusUnprocessableEntity || f.status == http.StatusConflict || f.status == http.StatusRequestEntityTooLarge ||
		f.status == http.StatusTooManyRequests
	typed := templates.Typed{Values: c.Request().PostForm, Fault: problem, Overtaken: errors.Is(err, errOvertaken)}
	return typed, f.status, mendable
}

// formPage shows a small form, empty or as it was typed.
type formPage func(c echo.Context, status int, typed templates.Typed) error

func (show formPage) blank(c echo.Context) error { return show(c, http.StatusOK, templates.Typed{}) }

// again shows the form with err beside its field, or passes err on if the form cannot mend it.
func (show formPage) again(c echo.Context, err error) error {
	if _, clashed := errors.AsType[tables.Conflict](err); clashed {
		return err // for askAboutClashes
	}
	if typed, status, ok := retype(c, err); ok {
		return show(c, status, typed)
	}
	return err
}
