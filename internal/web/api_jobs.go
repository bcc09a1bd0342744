package web

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/jobs"
	"github.com/gradeline-water/gradeline/internal/schedules"
)

// mayRun lets a reviewer run the checks, which change nothing, as the pages do.
func mayRun(c echo.Context, kind jobs.Kind) error {
	if kind == jobs.Optimise && !user(c).CanEdit() {
		return fault.New(fault.Forbidden, "A %s can run the checks, but not an optimisation.", user(c).Role)
	}
	return nil
}

func (s *Server) apiStartJob(c echo.Context) error {
	var body struct {
		Kind     jobs.Kind `json:"kind"`
		Revision int       `json:"revision"`
		Seconds  int       `json:"seconds"`
	}
	id, err := s.projectID(c)
	if err == nil {
		err = readJSON(c, &body)
	}
	if err == nil {
		err = mayRun(c, body.Kind)
	}
	if err != nil {
		return err
	}
	on, err := s.Projects.Open(c.Request().Context(), id, body.Revision)
	if err != nil {
		return err
	}
	job, err := s.Jobs.Start(c.Request().Context(), on, body.Kind, body.Seconds, author(c))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusAccepted, job)
}

// apiShowJob gives a job and, once it has ended, a row for each element in its result.
func (s *Server) apiShowJob(c echo.Context) error {
	ctx := c.Request().Context()
	job, err := s.job(c)
	if err != nil {
		return err
	}
	answer := struct {
		*jobs.Job
		Rows []schedules.Record `json:"rows"`
	}{job, []schedules.Record{}}
	if job.Unfinished() {
		return c.JSON(http.StatusOK, answer)
	}
	result, err := s.Jobs.Result(ctx, job)
	if err != nil {
		return err
	}
	on, err := s.Projects.Open(ctx, job.ProjectID, job.Revision)
	if err != nil {
		return err
	}
	if t := schedules.Of(on.InOwnUnits().View(), "").InSI().Study(&result); t != nil {
		answer.Rows, _ = t.Records()
	}
	return c.JSON(http.StatusOK, answer)
}

func (s *Server) apiCancelJob(c echo.Context) error {
	job, err := s.job(c)
	if err == nil {
		err = mayRun(c, job.Kind)
	}
	if err == nil {
		err = s.Jobs.Cancel(c.Request().Context(), job)
	}
	if err != nil {
		return err
	}
	return s.apiShowJob(c)
}

func (s *Server) apiAcceptJob(c echo.Context) error {
	job, err := s.job(c)
	if err != nil {
		return err
	}
	saved, err := s.Jobs.Accept(c.Request().Context(), job, author(c), "", 0)
	if err != nil {
		return err
	}
	return c.JSON(http.StatusCreated, map[string]any{"revision": saved.Number, "state": saved.State})
}
