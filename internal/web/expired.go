package web

import (
	"cmp"
	"net/http"
	"net/url"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/sendings"
	"github.com/gradeline-water/gradeline/templates"
)

// holdForSignIn answers a form whose sender's sign-in has expired with a page that holds it and signs them in.
// The server keeps nothing meanwhile. Any other request goes on, to be let in or turned away.
func (s *Server) holdForSignIn(route Route, next echo.HandlerFunc) echo.HandlerFunc {
	if route.Method != http.MethodPost || route.Access == Anyone {
		return next
	}
	most := min(bodyLimit(route), smallBody+editBody)
	return func(c echo.Context) error {
		r := c.Request()
		if user(c) != nil || r.Header.Get(echo.HeaderAccept) == echo.MIMEApplicationJSON || r.ContentLength > most {
			return next(c)
		}
		if r.ContentLength > smallBody || r.ContentLength < 0 {
			leave, err := s.held.enter(r.Context())
			if err != nil {
				return err
			}
			defer leave()
		}
		r.Body = http.MaxBytesReader(c.Response(), r.Body, most)
		setDeadlines(c, smallTransfer)
		ours := false
		err := parseForm(func(c echo.Context) error {
			if ours = r.PostForm.Has(templates.KeyField) && isOurOwnForm(c); !ours {
				return nil
			}
			return s.signInToSend(c, route)
		})(c)
		if !ours {
			return errStranger
		}
		return err
	}
}

// isOurOwnForm keeps another site from planting a form here, for the user to send by signing in.
// The token's cookie may have expired with the session's. The browser's Origin then vouches for the form, and it is
// given a new token.
func isOurOwnForm(c echo.Context) bool {
	r, check := c.Request(), checkCSRF(func(echo.Context) error { return nil })
	if check(c) == nil {
		return true
	}
	_, host, _ := strings.Cut(r.Header.Get(echo.HeaderOrigin), "://")
	if host != r.Host || r.Header.Get(echo.HeaderSecFetchSite) != "" {
		return false
	}
	asGet := r.WithContext(r.Context())
	asGet.Method = http.MethodGet
	c.SetRequest(asGet)
	defer c.SetRequest(r)
	if check(c) != nil {
		return false
	}
	r.PostForm.Set("csrf", newPage(c).CSRF)
	return true
}

// checkCSRFOrHold offers our own form again if its token has expired, as when its sender has signed in on another tab.
func checkCSRFOrHold(next echo.HandlerFunc) echo.HandlerFunc {
	check := checkCSRF(func(echo.Context) error { return nil })
	return func(c echo.Context) error {
		err := check(c)
		switch {
		case err == nil:
			return next(c)
		case c.Request().PostForm.Has(templates.KeyField) && isOurOwnForm(c):
			page := templates.Setback{Title: "Not sent", Message: "This form had expired."}
			return showHeld(c, http.StatusForbidden, page)
		}
		return err
	}
}

func (s *Server) signInToSend(c echo.Context, route Route) error {
	r := c.Request()
	attempt := templates.Typed{Values: takeSignIn(r)}
	page := templates.Setback{Title: "Sign in", Message: "Your sign-in has expired.", SignIn: &attempt}
	if attempt.Values.Has(templates.SignInEmail) {
		err := s.admit(c, attempt.Values.Get(templates.SignInEmail), attempt.Values.Get(templates.SignInPassword))
		if err == nil {
			// The browser sends the same body again, with the new cookie, through every check of the route.
			return c.Redirect(http.StatusTemporaryRedirect, localAddress(r.URL.RequestURI()))
		}
		refused, status, mendable := retype(c, err)
		if !mendable {
			return err
		}
		attempt.Fault = fault.InField(templates.SignInPassword, "%s", refused.Fault.Message)
		return showHeld(c, status, page)
	}
	if changesSession(route) {
		// This may be a second click, whose first ended the session.
		sending, err := readSending(c, route)
		earlier, awaitErr := sendings.NewStore(s.Pool).Await(r.Context(), sending)
		if err = cmp.Or(err, awaitErr); err != nil {
			return err
		} else if earlier != nil {
			return replay(c, earlier)
		}
	}
	return showHeld(c, http.StatusUnauthorized, page)
}

// takeSignIn removes from a form the controls that were added to sign its sender in, and returns them.
func takeSignIn(r *http.Request) url.Values {
	taken := url.Values{}
	for _, name := range []string{templates.SignInEmail, templates.SignInPassword} {
		if r.PostForm.Has(name) {
			taken.Set(name, r.PostForm.Get(name))
		}
		r.PostForm.Del(name)
		r.Form.Del(name)
	}
	return taken
}

// dropSignIn leaves a form that was held as it was first sent.
func dropSignIn(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		takeSignIn(c.Request())
		return next(c)
	}
}
