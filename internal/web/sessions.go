package web

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/example"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/templates"
)

func (s *Server) routeSessions() {
	s.get("/sign-in", Anyone, formPage(signInPage).blank)
	s.post("/sign-in", Anyone, s.signIn)
	s.post("/sign-out", Anyone, s.signOut)
	s.get("/setup", Anyone, s.showSetup)
	s.post("/setup", Anyone, s.setUp)
}

func signInPage(c echo.Context, status int, typed templates.Typed) error {
	return render(c, status, templates.SignInPage(newPage(c), typed))
}

func (s *Server) signIn(c echo.Context) error {
	if err := s.startSession(c, c.FormValue("email"), localAddress(c.QueryParam("next"))); err != nil {
		return formPage(signInPage).again(c, err)
	}
	return nil
}

// localAddress keeps a link from sending someone to another site after they sign in.
func localAddress(address string) string {
	if _, err := url.Parse(address); err != nil || !strings.HasPrefix(address, "/") || strings.HasPrefix(address, "//") || strings.Contains(address, `\`) {
		return "/"
	}
	return address
}

// startSession signs someone in with the password in the form.
func (s *Server) startSession(c echo.Context, email, next string) error {
	if err := s.admit(c, email, c.FormValue("password")); err != nil {
		return err
	}
	return redirect(c, next)
}

// admit gives the browser a session if the password is right.
func (s *Server) admit(c echo.Context, email, password string) error {
	secret, err := s.Accounts.SignIn(c.Request().Context(), email, password, c.RealIP())
	if err == nil {
		setSessionCookie(c, secret, int(accounts.SessionLife.Seconds()))
	}
	return err
}

func setSessionCookie(c echo.Context, secret string, seconds int) {
	c.SetCookie(&http.Cookie{
		Name: sessionCookie, Value: secret, Path: "/", MaxAge: seconds, HttpOnly: true, Secure: overTLS(c.Request()), SameSite: http.SameSiteLaxMode,
	})
}

func (s *Server) signOut(c echo.Context) error {
	if cookie, err := c.Cookie(sessionCookie); err == nil {
		if err := s.Accounts.EndSession(c.Request().Context(), cookie.Value); err != nil {
			return err
		}
	}
	setSessionCookie(c, "", -1)
	return redirect(c, "/sign-in")
}

func setupPage(c echo.Context, status int, typed templates.Typed) error {
	return render(c, status, templates.SetupPage(newPage(c), typed))
}

func (s *Server) showSetup(c echo.Context) error {
	if err := s.Accounts.CheckSetupSecret(c.Request().Context(), c.QueryParam("token")); err != nil {
		return err
	}
	return setupPage(c, http.StatusOK, templates.Typed{Values: url.Values{"example": {"yes"}}})
}

func (s *Server) setUp(c echo.Context) error {
	ctx := c.Request().Context()
	admin, err := s.Accounts.SetUp(ctx, c.QueryParam("token"), accounts.User{Email: c.FormValue("email"), Name: c.FormValue("name")}, c.FormValue("password"))
	if err != nil {
		return formPage(setupPage).again(c, err)
	}
	next := "/"
	if c.FormValue("example") != "" {
		head, err := example.Create(ctx, s.Projects, projects.Author{ID: admin.ID, Name: admin.Name}, "")
		if err != nil {
			return err
		}
		next = templates.ProjectURL(head.ProjectID)
	}
	return s.startSession(c, admin.Email, next)
}
