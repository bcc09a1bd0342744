package web

import (
	"cmp"
	"errors"
	"net/http"
	"strconv"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/templates"
)

func (s *Server) routeHistory() {
	s.get(projectRoot+"/history", Readers, s.inProject(s.showHistory))
	s.get(projectRoot+"/history/:table/:row", Readers, s.inProject(s.showElementHistory))
	s.get(projectRoot+"/compare", Readers, s.showComparison)
	s.post(projectRoot+"/restore", Editors, s.inProject(s.restore))
	s.api(http.MethodPost, projectRoot+"/revisions/:revision/restore", Editors, s.apiRestore)
}

func (s *Server) showHistory(c echo.Context, scope *templates.Scope) error {
	const pageSize, charted = 50, 200
	ctx := c.Request().Context()
	before, err := wholeNumber(c, "before")
	if err != nil {
		return err
	}
	revisions, err := s.Projects.History(ctx, scope.Project.ProjectID, before, pageSize)
	if err != nil {
		return err
	}
	entries := make([]templates.HistoryEntry, len(revisions))
	for i := range revisions {
		entries[i].Revision = revisions[i]
		if entries[i].Verdict, err = s.reviews().Verdict(ctx, scope.Review.Trail, &revisions[i]); err != nil {
			return err
		}
	}
	trend, err := s.Projects.Trend(ctx, scope.Project.Revision, charted)
	if err != nil {
		return err
	}
	imported, err := s.Projects.Imported(ctx, scope.Project.ProjectID)
	if err != nil {
		return err
	}
	return show(c, templates.HistoryPage(scope, entries, trend, imported))
}

func (s *Server) showElementHistory(c echo.Context, scope *templates.Scope) error {
	t, tableErr := pathTable(c, scope.View.Schema())
	key, keyErr := pathNumber(c, "row")
	if err := cmp.Or(tableErr, keyErr); err != nil {
		return err
	}
	edits, err := s.Projects.ElementHistory(c.Request().Context(), scope.Project, t, design.Key(key))
	if err != nil {
		return err
	}
	if len(edits) == 0 {
		return fault.New(fault.NotFound, "There is no such %s in this revision or those that led to it.", t.Noun)
	}
	return show(c, templates.ElementHistoryPage(scope, t, design.Key(key), edits, paging(c, len(edits))))
}

// showComparison compares ?to, or else the revision that any other page would show, with ?from.
func (s *Server) showComparison(c echo.Context) error {
	ctx := c.Request().Context()
	from, fromErr := wholeNumber(c, "from")
	to, toErr := wholeNumber(c, "to")
	pinned, pinnedErr := wholeNumber(c, "rev")
	if err := cmp.Or(fromErr, toErr, pinnedErr); err != nil {
		return err
	}
	scope, err := s.openProject(c, cmp.Or(to, pinned))
	if err != nil {
		return err
	}
	page := templates.Comparison{Part: c.QueryParam("part")}
	page.Page, _ = strconv.Atoi(c.QueryParam("page")) // anything else is the first page
	if page.Baseline, page.BaselineApproved, err = s.reviews().Baseline(ctx, scope.Review.Trail, scope.Project.Revision); err != nil {
		return err
	}
	earlier, err := s.Projects.OpenBeside(ctx, scope.Project, cmp.Or(from, page.Baseline))
	if err != nil {
		return err
	}
	if page.Reviewers, err = s.reviewers(c, scope); err != nil {
		return err
	}
	if page.Steps, err = s.Projects.Between(ctx, earlier.Revision, scope.Project.Revision, templates.MostSteps+1); err != nil {
		return err
	}
	page.Changes = projects.Explain(earlier, scope.Project, scope.Query.Get("case"))
	return show(c, templates.ComparePage(scope, page))
}

func (s *Server) restore(c echo.Context, scope *templates.Scope) error {
	number, err := wholeNumber(c, "revision")
	if err = cmp.Or(needRevision(c), err); err != nil {
		return err
	}
	restored, err := s.Projects.Restore(c.Request().Context(), scope.Project.ProjectID, scope.Base, number, author(c))
	if overtaken, ok := errors.AsType[*projects.Overtaken](err); ok {
		if scope, err = s.newest(c, scope); err != nil {
			return err
		}
		return render(c, http.StatusConflict, templates.RestorePage(scope, number, overtaken))
	} else if err != nil {
		return err
	}
	return s.redirectToNew(c, scope, restored, false)
}

func (s *Server) answerNew(c echo.Context, r projects.Revision) error {
	return s.answerSaved(c, http.StatusCreated, r, map[string]any{})
}

// answerInPlaceOf answers for a revision that was to follow seen, with a note if other saves came between.
func (s *Server) answerInPlaceOf(c echo.Context, r projects.Revision, seen int) error {
	if seen == 0 || seen == r.Parent {
		return s.answerNew(c, r)
	}
	return s.answerSaved(c, http.StatusCreated, r, map[string]any{"notes": []string{r.Message + "."}})
}

// apiPathRevision describes the revision in the address, and reads the body, if there is one.
func (s *Server) apiPathRevision(c echo.Context, body any) (projects.Revision, error) {
	id, idErr := s.projectID(c)
	number, err := pathNumber(c, "revision")
	if err = cmp.Or(idErr, err, readOptionalJSON(c, body)); err != nil {
		return projects.Revision{}, err
	}
	return s.Projects.Revision(c.Request().Context(), id, int(number))
}

func (s *Server) apiRestore(c echo.Context) error {
	var body struct {
		Base int `json:"base"`
	}
	old, err := s.apiPathRevision(c, &body)
	if err != nil {
		return err
	}
	restored, err := s.Projects.RestoreKeepingLater(c.Request().Context(), old.ProjectID, body.Base, old.Number, author(c))
	if err != nil {
		return err
	}
	return s.answerInPlaceOf(c, restored, body.Base)
}
