package web

import (
	"cmp"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/review"
	"github.com/gradeline-water/gradeline/internal/schedules"
	"github.com/gradeline-water/gradeline/templates"
)

func (s *Server) routeCalculation() {
	s.echo.Use(s.limitWaiting)
	s.get(projectRoot+"/calculating", Readers, s.showCalculating)
	// Calculating changes no input, so a reviewer may ask for it too.
	s.post(projectRoot+"/calculate", Contributors, s.inProject(s.requestCalculation))
	s.api(http.MethodPost, projectRoot+"/revisions/:revision/calculate", Contributors, s.apiRequestCalculation)
	s.post(projectRoot+"/recalculate", Editors, s.inProject(s.recalculate))
	s.api(http.MethodPost, projectRoot+"/revisions/:revision/recalculate", Editors, s.apiRecalculate)
}

// limitWaiting lets a slow save from a project's pages answer before its results are stored. The API waits for them.
func (s *Server) limitWaiting(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		if r := c.Request(); s.Patience > 0 && r.Method != http.MethodGet && strings.HasPrefix(c.Path(), projectRoot) {
			c.SetRequest(r.WithContext(projects.WithPatience(r.Context(), s.Patience)))
		}
		return next(c)
	}
}

// showCalculating answers a page that is waiting for a save's results, with no content once they are there.
func (s *Server) showCalculating(c echo.Context) error {
	id, idErr := s.projectID(c)
	number, err := wholeNumber(c, "rev")
	if err = cmp.Or(idErr, err); err != nil {
		return err
	}
	r, err := s.Projects.Revision(c.Request().Context(), id, number)
	if err != nil {
		return err
	}
	if r.State != projects.Pending {
		return c.NoContent(http.StatusNoContent)
	}
	return show(c, templates.CalculationProgress(&r))
}

func (s *Server) requestCalculation(c echo.Context, scope *templates.Scope) error {
	if err := needRevision(c); err != nil {
		return err
	}
	r, err := s.Projects.Request(c.Request().Context(), scope.Project.ProjectID, scope.Base)
	if err != nil {
		return err
	}
	return redirect(c, scope.Root+"?rev="+strconv.Itoa(r.Number))
}

func (s *Server) apiRequestCalculation(c echo.Context) error {
	r, err := s.apiPathRevision(c, &struct{}{})
	if err == nil {
		r, err = s.Projects.Request(c.Request().Context(), r.ProjectID, r.Number)
	}
	if err != nil {
		return err
	}
	return s.answerSaved(c, http.StatusOK, r, map[string]any{})
}

// recalculate leads to the comparison, which shows what the engine moved.
func (s *Server) recalculate(c echo.Context, scope *templates.Scope) error {
	if err := needRevision(c); err != nil {
		return err
	}
	saved, err := s.Projects.Recalculate(c.Request().Context(), scope.Project.ProjectID, scope.Base, author(c))
	if err != nil {
		return err
	}
	return redirect(c, fmt.Sprintf("%s/compare?from=%d&to=%d", scope.Root, scope.Base, saved.Number))
}

func (s *Server) apiRecalculate(c echo.Context) error {
	r, err := s.apiPathRevision(c, &struct{}{})
	if err != nil {
		return err
	}
	saved, err := s.Projects.Recalculate(c.Request().Context(), r.ProjectID, r.Number, author(c))
	if err != nil {
		return err
	}
	return s.answerSaved(c, http.StatusCreated, saved.Revision, map[string]any{"unchanged": saved.Unchanged})
}

// answerSaved sends an answer, to which it adds how a revision's calculation ended and the verdict.
func (s *Server) answerSaved(c echo.Context, status int, r projects.Revision, answer map[string]any) error {
	snapshot, err := s.Projects.Open(c.Request().Context(), r.ProjectID, r.Number)
	if err != nil {
		return err
	}
	standing, err := s.reviews().Standing(c.Request().Context(), snapshot.InOwnUnits())
	if err != nil {
		return err
	}
	r = snapshot.Revision
	answer["revision"], answer["line"], answer["state"] = r.Number, r.LineName, r.State
	addVerdict(answer, snapshot, standing)
	if r.Failure != "" {
		answer["failure"] = r.Failure
	}
	return c.JSON(status, answer)
}

// addVerdict gives an answer a revision's verdict, with what was checked.
func addVerdict(answer map[string]any, of *projects.Snapshot, standing *review.Standing) {
	checks := []schedules.Record{}
	if of.Results != nil {
		checks, _ = schedules.Of(of.View(), "").Reviewed(standing).Table("checks").Records()
	}
	answer["verdict"], answer["passes"], answer["checks"] = standing.Verdict, standing.Passes(), checks
}
