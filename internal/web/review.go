package web

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/review"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/templates"
)

func (s *Server) routeReview() {
	s.get(projectRoot+"/review", Readers, s.inProject(s.showReview))
	s.post(projectRoot+"/review", Contributors, s.inProject(s.actInReview))
	s.get(projectRoot+"/finding", Readers, s.inProject(showFinding))
	s.api(http.MethodGet, "/waiting", Readers, s.apiWaiting)
	s.api(http.MethodGet, projectRoot+"/revisions/:revision/review", Readers, s.apiReview)
	for name, access := range reviewActions {
		s.api(http.MethodPost, projectRoot+"/revisions/:revision/"+name, access, s.apiActInReview(name))
	}
	s.routeHistory()
	s.routeAlternatives()
}

func (s *Server) reviews() *review.Store { return review.NewStore(s.Pool, s.Projects) }

var reviewActions = map[string]Access{
	"submit": Editors, "withdraw": Editors, "approve": Reviewers, "request-changes": Reviewers,
	"label": Contributors, "comment": Contributors, "resolve": Contributors, "reopen": Contributors, "waive": Contributors, "unwaive": Contributors,
}

// reviewRequest is what a form or a script sends with an action. Each action reads the fields that it needs.
type reviewRequest struct {
	Text string `json:"text"`
	// Reviewer is an email address.
	Reviewer  string `json:"reviewer"`
	Thread    int    `json:"thread"`
	Finding   string `json:"finding"`
	WholeRule bool   `json:"whole_rule"`
	Table     string `json:"table"`
	ID        string `json:"id"`
	key       design.Key
	// seen is how many events the form's page showed, if it says.
	seen *int
}

// act does one of the reviewActions, and returns the thread that it concerned, if any.
func (s *Server) act(c echo.Context, action string, on *projects.Snapshot, r reviewRequest) (thread int, err error) {
	ctx, by, reviews := c.Request().Context(), user(c), s.reviews()
	if r.seen != nil {
		reviews = reviews.Seeing(*r.seen)
	}
	switch action {
	case "submit":
		var reviewer *accounts.User
		if r.Reviewer != "" {
			if reviewer, err = s.Accounts.ByEmail(ctx, r.Reviewer); fault.Is(err, fault.NotFound) {
				return 0, fault.InField("reviewer", "There is no user %q.", r.Reviewer)
			} else if err != nil {
				return 0, err
			}
			if may, err := s.Accounts.MaySee(ctx, reviewer.ID, on.ProjectID); err != nil || !may {
				return 0, cmp.Or[error](err, fault.InField("reviewer", "%s is not a member of this project.", reviewer.Name))
			}
		}
		return 0, reviews.Submit(ctx, on, by, reviewer, r.Text)
	case "withdraw":
		return 0, reviews.Withdraw(ctx, on, by)
	case "approve":
		return 0, reviews.Approve(ctx, on, by, r.Text)
	case "request-changes":
		return 0, reviews.RequestChanges(ctx, on, by, r.Text)
	case "label":
		return 0, reviews.Label(ctx, on, by, r.Text)
	case "comment":
		return reviews.Comment(ctx, on, by, review.Comment{Text: r.Text, Thread: r.Thread, Finding: r.Finding, Key: r.key})
	case "resolve", "reopen":
		return r.Thread, reviews.Resolve(ctx, on, by, r.Thread, action == "resolve", r.Text)
	case "waive":
		return 0, reviews.Waive(ctx, on, by, r.Finding, r.Text, r.WholeRule)
	case "unwaive":
		return 0, reviews.Unwaive(ctx, on, by, r.Finding)
	}
	return 0, fault.New(fault.NotFound, "There is no action called %q.", action)
}

func (s *Server) actInReview(c echo.Context, scope *templates.Scope) error {
	thread, threadErr := wholeNumber(c, "thread")
	key, keyErr := wholeNumber(c, "key")
	seen, seenErr := shownNumber(c)
	if err := cmp.Or(needRevision(c), threadErr, keyErr, seenErr); err != nil {
		return err
	}
	request := reviewRequest{
		Text: c.FormValue("text"), Reviewer: c.FormValue("reviewer"), Thread: thread, Finding: c.FormValue("finding"),
		WholeRule: c.FormValue("whole_rule") != "", key: design.Key(key),
	}
	if c.FormValue(templates.ShownField) != "" {
		request.seen = &seen
	}
	thread, err := s.act(c, c.FormValue("action"), scope.Project, request)
	if err != nil {
		return formPage(func(c echo.Context, status int, typed templates.Typed) error {
			return render(c, status, templates.ReviewRefusedPage(scope, typed, wayBack(c, scope)))
		}).again(c, asOvertaken(c, err))
	}
	if thread != 0 {
		return redirect(c, wayBack(c, scope)+"#thread-"+strconv.Itoa(thread))
	}
	return redirect(c, wayBack(c, scope))
}

// needRevision refuses a form that would otherwise act on whichever revision is the newest by then.
func needRevision(c echo.Context) error {
	if base, err := wholeNumber(c, "base"); err != nil || base == 0 {
		return fault.InField("base", "The form does not say which revision it was made from.")
	}
	return nil
}

// wayBack is the page of this project that a form was on.
func wayBack(c echo.Context, scope *templates.Scope) string {
	if to, err := url.Parse(c.FormValue("back")); err == nil && strings.HasPrefix(to.Path, scope.Root+"/") && !strings.Contains(to.Path, "..") {
		return (&url.URL{Path: to.Path, RawQuery: to.Query().Encode()}).String()
	}
	return scope.URL("/review")
}

// reviewers lists those to whom the scope's revision could be submitted.
func (s *Server) reviewers(c echo.Context, scope *templates.Scope) ([]accounts.User, error) {
	users, err := s.Accounts.Viewers(c.Request().Context(), scope.Project.ProjectID)
	return slices.DeleteFunc(users, func(u accounts.User) bool { return !review.MayReview(&u) || u.ID == scope.Project.AuthorID }), err
}

func (s *Server) showReview(c echo.Context, scope *templates.Scope) error {
	reviewers, err := s.reviewers(c, scope)
	if err != nil {
		return err
	}
	digest := ""
	if scope.Project.Results != nil {
		if digest, err = scope.Project.Digest(); err != nil {
			return err
		}
	}
	return show(c, templates.ReviewPage(scope, reviewers, digest, paging(c, len(scope.Review.Trail))))
}

func showFinding(c echo.Context, scope *templates.Scope) error {
	finding, err := scope.Review.Finding(c.QueryParam("id"))
	if err != nil {
		return err
	}
	return show(c, templates.FindingPage(scope, finding))
}

// waiting is the part of the home page that lists what is waiting for the user.
func (s *Server) waiting(c echo.Context) (templ.Component, error) {
	tasks, err := s.reviews().Waiting(c.Request().Context(), user(c))
	return templates.Waiting(tasks), err
}

func (s *Server) apiWaiting(c echo.Context) error {
	tasks, err := s.reviews().Waiting(c.Request().Context(), user(c))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, map[string]any{"waiting": tasks})
}

func (s *Server) apiReview(c echo.Context) error {
	snapshot, err := s.apiPathSnapshot(c)
	if err != nil {
		return err
	}
	standing, err := s.reviews().Standing(c.Request().Context(), snapshot)
	if err != nil {
		return err
	}
	standing.KeepReleasedWords()
	answer := map[string]any{
		"revision": snapshot.Number, "label": standing.Label, "state": standing.State, "line": standing.Line,
		"open_errors": standing.OpenErrors, "waived": standing.Waived(), "threads": standing.Trail.Threads(), "events": standing.Trail, "digest": nil,
		"lapsed": standing.Lapses(),
	}
	addVerdict(answer, snapshot, standing)
	if snapshot.Results != nil {
		if answer["digest"], err = snapshot.Digest(); err != nil {
			return err
		}
	}
	return c.JSON(http.StatusOK, answer)
}

func (s *Server) apiActInReview(action string) echo.HandlerFunc {
	return func(c echo.Context) error {
		var r reviewRequest
		snapshot, err := s.apiPathSnapshot(c)
		if err == nil {
			err = readOptionalJSON(c, &r)
		}
		if err == nil && (r.Table != "" || r.ID != "") {
			r.key, err = keyOf(snapshot, r.Table, r.ID)
		}
		if err != nil {
			return err
		}
		thread, err := s.act(c, action, snapshot, r)
		if err != nil {
			return err
		}
		standing, err := s.reviews().Standing(c.Request().Context(), snapshot)
		if err != nil {
			return err
		}
		answer := map[string]any{
			"revision": snapshot.Number, "state": standing.State,
			"open_errors": standing.OpenErrors, "verdict": standing.Verdict,
		}
		if thread != 0 {
			answer["thread"] = thread
		}
		if standing.State == review.Approved {
			answer["digest"] = standing.Step.Digest
		}
		return c.JSON(http.StatusCreated, answer)
	}
}

func readOptionalJSON(c echo.Context, into any) error {
	if c.Request().ContentLength == 0 {
		return nil
	}
	return readJSON(c, into)
}

func keyOf(snapshot *projects.Snapshot, table, id string) (design.Key, error) {
	t := tables.Project.Table(table)
	if t == nil {
		return 0, fault.New(fault.NotFound, "There is no table called %q.", table)
	}
	i, ok := snapshot.View().Position(t, id)
	if !ok {
		return 0, fault.New(fault.NotFound, "Revision %d has no %s called %q.", snapshot.Number, t.Noun, id)
	}
	return t.At(snapshot.Design, i).Base().Key, nil
}
