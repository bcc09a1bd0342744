package web

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/templates"
)

func (s *Server) routeMembers() {
	s.get(projectRoot+"/members", Readers, s.inProject(func(c echo.Context, scope *templates.Scope) error { return s.membersPage(scope).blank(c) }))
	s.post(projectRoot+"/members", Editors, s.inProject(s.saveMembers))
	s.api(http.MethodGet, projectRoot+"/members", Readers, s.apiMembers)
	s.api(http.MethodPut, projectRoot+"/members", Editors, s.apiSetMembers)
}

// requireMember stands before every route with a project in its address. One that is hidden from
// the user answers exactly as one that does not exist.
func (s *Server) requireMember(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		if !strings.Contains(c.Path(), ":project") {
			return next(c)
		}
		id, err := s.projectID(c)
		if err != nil {
			return err
		}
		if may, err := s.Accounts.MaySee(c.Request().Context(), user(c).ID, id); err != nil || !may {
			return cmp.Or[error](err, fault.New(fault.NotFound, "There is no project %d, or you are not one of its members.", id))
		}
		return next(c)
	}
}

func (s *Server) membersPage(scope *templates.Scope) formPage {
	return func(c echo.Context, status int, typed templates.Typed) error {
		users, err := s.Accounts.List(c.Request().Context())
		if err != nil {
			return err
		}
		shown := scope.Membership
		if typed.Values != nil {
			shown, _ = typedMembership(c, users) // an unknown address is the fault on show
		} else {
			typed.Values = showing(membershipValues(shown, users))
			if len(shown.Members) == 0 && !shown.MembersOnly && user(c).CanEdit() {
				shown.Members = []int64{user(c).ID}
			}
		}
		if c.QueryParam("saved") == "members" {
			scope.Notice = "The members are saved."
		}
		return render(c, status, templates.MembersPage(scope, typed, shown, users))
	}
}

func memberEmails(m accounts.Membership, users []accounts.User) []string {
	emails := []string{}
	for _, u := range users {
		if slices.Contains(m.Members, u.ID) {
			emails = append(emails, u.Email)
		}
	}
	return emails
}

func membershipValues(m accounts.Membership, users []accounts.User) url.Values {
	values := url.Values{"members_only": {"no"}, "members": memberEmails(m, users)}
	if m.MembersOnly {
		values.Set("members_only", "yes")
	}
	return values
}

func typedMembership(c echo.Context, users []accounts.User) (accounts.Membership, error) {
	return membership(users, c.FormValue("members_only") == "yes", c.Request().PostForm["members"])
}

// membership finds the users that a form or a script names by their addresses.
// It gives those that it found even if it fails.
func membership(users []accounts.User, membersOnly bool, emails []string) (m accounts.Membership, err error) {
	m.MembersOnly = membersOnly
	for _, email := range emails {
		at := slices.IndexFunc(users, func(u accounts.User) bool { return strings.EqualFold(u.Email, strings.TrimSpace(email)) })
		if at >= 0 {
			m.Members = append(m.Members, users[at].ID)
		} else if err == nil {
			err = fault.InField("members", "There is no user %.200q.", email)
		}
	}
	return m, err
}

var membersSettings = []setting{
	{label: "Members only", names: []string{"members_only"}},
	{names: []string{"members"}, isSet: true},
}

func (s *Server) saveMembers(c echo.Context, scope *templates.Scope) error {
	ctx := c.Request().Context()
	users, err := s.Accounts.List(ctx)
	if err != nil {
		return err
	}
	revise := func(now accounts.Membership) (accounts.Membership, error) {
		if err := catchUp(c, membershipValues(now, users), membersSettings...); err != nil {
			return now, err
		}
		return typedMembership(c, users)
	}
	if err := s.Accounts.ChangeMembership(ctx, scope.Project.ProjectID, user(c), revise); err != nil {
		return s.membersPage(scope).again(c, err)
	}
	return redirectMerged(c, scope.URL("/members", "saved", "members"))
}

type apiMembership struct {
	// MembersOnly must be given, so that leaving it out cannot open a project.
	MembersOnly *bool    `json:"members_only"`
	Members     []string `json:"members"`
}

func (s *Server) apiMembers(c echo.Context) error {
	id, err := s.projectID(c)
	if err != nil {
		return err
	}
	m, err := s.Accounts.Membership(c.Request().Context(), id)
	users, usersErr := s.Accounts.List(c.Request().Context())
	if err = cmp.Or(err, usersErr); err != nil {
		return err
	}
	return c.JSON(http.StatusOK, apiMembership{&m.MembersOnly, memberEmails(m, users)})
}

func (s *Server) apiSetMembers(c echo.Context) error {
	var body apiMembership
	id, err := s.projectID(c)
	if err = cmp.Or(err, readJSON(c, &body)); err != nil {
		return err
	}
	if body.MembersOnly == nil {
		return fault.InField("members_only", "Give members_only, as true or false.")
	}
	ctx := c.Request().Context()
	users, err := s.Accounts.List(ctx)
	if err == nil {
		err = s.Accounts.ChangeMembership(ctx, id, user(c), func(accounts.Membership) (accounts.Membership, error) {
			return membership(users, *body.MembersOnly, body.Members)
		})
	}
	if err != nil {
		return err
	}
	return s.apiMembers(c)
}
