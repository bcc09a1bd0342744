package web

import (
	"fmt"
	"net/http"
	"net/url"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/templates"
)

const passwordPath = "/account/password"

func (s *Server) routeAccounts() {
	s.get("/account", Readers, formPage(s.accountPage).blank)
	s.post(passwordPath, Readers, s.changePassword)
	s.post("/account/tokens", Readers, s.addToken)
	s.post("/account/tokens/:token/revoke", Readers, func(c echo.Context) error { return s.revokeToken(c, user(c).ID, "/account") })
	s.get("/users", Admins, formPage(s.usersPage).blank)
	s.post("/users", Admins, s.addUser)
	s.get("/users/:user", Admins, formPage(s.userPage).blank)
	s.post("/users/:user", Admins, s.updateUser)
	s.post("/users/:user/tokens/:token/revoke", Admins, s.revokeUsersToken)
	s.post("/users/:user/revoke", Admins, s.revokeAll)
	s.routeMembers()
}

func (s *Server) accountPage(c echo.Context, status int, typed templates.Typed) error {
	return s.renderAccount(c, status, typed, "")
}

func (s *Server) renderAccount(c echo.Context, status int, typed templates.Typed, secret string) error {
	tokens, err := s.Accounts.Tokens(c.Request().Context(), user(c).ID)
	if err != nil {
		return err
	}
	page := newPage(c)
	if page.Query.Has("saved") {
		page.Notice = "Your password is changed, and you are signed out everywhere else."
	}
	return render(c, status, templates.AccountPage(page, typed, tokens, secret))
}

func (s *Server) changePassword(c echo.Context) error {
	if err := s.Accounts.ChangePassword(c.Request().Context(), user(c), c.FormValue("current"), c.FormValue("password"), c.RealIP()); err != nil {
		return formPage(s.accountPage).again(c, err)
	}
	return s.startSession(c, user(c).Email, "/account?saved=1")
}

func (s *Server) addToken(c echo.Context) error {
	secret, err := s.Accounts.AddToken(c.Request().Context(), user(c).ID, c.FormValue("label"))
	if err != nil {
		return formPage(s.accountPage).again(c, err)
	}
	return s.renderAccount(c, http.StatusOK, templates.Typed{}, secret)
}

func (s *Server) revokeToken(c echo.Context, userID int64, next string) error {
	id, err := pathNumber(c, "token")
	if err == nil {
		err = s.Accounts.RevokeToken(c.Request().Context(), userID, id)
	}
	if err != nil {
		return err
	}
	return redirect(c, next)
}

func (s *Server) usersPage(c echo.Context, status int, typed templates.Typed) error {
	users, err := s.Accounts.List(c.Request().Context())
	if err != nil {
		return err
	}
	page := newPage(c)
	page.Notice = map[string]string{"yes": "The user is saved.", "revoked": "The user is signed out everywhere, and their tokens are revoked."}[c.QueryParam("saved")]
	return render(c, status, templates.UsersPage(page, typed, users))
}

func typedUser(c echo.Context) accounts.User {
	return accounts.User{Email: c.FormValue("email"), Name: c.FormValue("name"), Role: accounts.Role(c.FormValue("role")), Disabled: c.FormValue("disabled") != ""}
}

func (s *Server) addUser(c echo.Context) error {
	if _, err := s.Accounts.Add(c.Request().Context(), typedUser(c), c.FormValue("password")); err != nil {
		return formPage(s.usersPage).again(c, err)
	}
	return redirect(c, "/users?saved=yes")
}

func (s *Server) pathUser(c echo.Context) (*accounts.User, error) {
	id, err := pathNumber(c, "user")
	if err != nil {
		return nil, err
	}
	return s.Accounts.ByID(c.Request().Context(), id)
}

func (s *Server) userPage(c echo.Context, status int, typed templates.Typed) error {
	u, err := s.pathUser(c)
	if err != nil {
		return err
	}
	tokens, err := s.Accounts.Tokens(c.Request().Context(), u.ID)
	if err != nil {
		return err
	}
	if typed.Values == nil {
		typed.Values = showing(userValues(u))
	}
	return render(c, status, templates.UserPage(newPage(c), typed, u, tokens))
}

func userValues(u *accounts.User) url.Values {
	values := url.Values{"name": {u.Name}, "email": {u.Email}, "role": {string(u.Role)}}
	if u.Disabled {
		values.Set("disabled", "yes")
	}
	return values
}

var userSettings = []setting{
	{label: "The name", names: []string{"name"}},
	{label: "The email address", names: []string{"email"}},
	{label: "The role", names: []string{"role"}},
	{label: "Disabled", names: []string{"disabled"}},
}

func (s *Server) updateUser(c echo.Context) error {
	id, err := pathNumber(c, "user")
	if err != nil {
		return err
	}
	revise := func(now *accounts.User) (accounts.User, error) {
		err := catchUp(c, userValues(now), userSettings...)
		return typedUser(c), err
	}
	if err := s.Accounts.Update(c.Request().Context(), id, c.FormValue("password"), revise); err != nil {
		return formPage(s.userPage).again(c, err)
	}
	return redirectMerged(c, "/users?saved=yes")
}

func (s *Server) revokeAll(c echo.Context) error {
	u, err := s.pathUser(c)
	if err == nil {
		err = s.Accounts.RevokeAll(c.Request().Context(), u.ID)
	}
	if err != nil {
		return err
	}
	return redirect(c, "/users?saved=revoked")
}

func (s *Server) revokeUsersToken(c echo.Context) error {
	u, err := s.pathUser(c)
	if err != nil {
		return err
	}
	return s.revokeToken(c, u.ID, fmt.Sprint("/users/", u.ID))
}
