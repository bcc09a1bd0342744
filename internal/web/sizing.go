package web

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/jobs"
	"github.com/gradeline-water/gradeline/templates"
)

func (s *Server) routeSizing() {
	s.get(projectRoot+"/cases", Readers, s.inProject(plain(templates.CasesPage)))
	for kind, page := range map[jobs.Kind]func(*templates.Scope, *templates.Study) templ.Component{
		jobs.Optimise: templates.OptimisePage, jobs.FireFlow: templates.FireFlowPage, jobs.Outage: templates.OutagePage,
	} {
		// A check changes nothing, so a reviewer may run one too.
		access := Contributors
		if kind == jobs.Optimise {
			access = Editors
		}
		path := projectRoot + "/" + string(kind)
		s.get(path, Readers, s.inProject(s.showStudy(kind, page)))
		s.post(path, access, s.inProject(s.startJob(kind)))
		s.post(path+"/:job/cancel", access, s.inProject(s.cancelJob(kind)))
	}
	s.get(projectRoot+"/jobs/:job/progress", Readers, s.showProgress)
	s.post(projectRoot+"/optimise/:job/accept", Editors, s.inProject(s.acceptJob))

	s.api(http.MethodPost, projectRoot+"/jobs", Contributors, s.apiStartJob)
	s.api(http.MethodGet, projectRoot+"/jobs/:job", Readers, s.apiShowJob)
	s.api(http.MethodPost, projectRoot+"/jobs/:job/cancel", Contributors, s.apiCancelJob)
	s.api(http.MethodPost, projectRoot+"/jobs/:job/accept", Editors, s.apiAcceptJob)
}

// job reads the job that the address names.
func (s *Server) job(c echo.Context) (*jobs.Job, error) {
	projectID, projectErr := s.projectID(c)
	id, err := pathNumber(c, "job")
	if err = cmp.Or(projectErr, err); err != nil {
		return nil, err
	}
	return s.Jobs.Job(c.Request().Context(), projectID, id)
}

// showProgress answers a page that is following a job, with no content once it has ended.
func (s *Server) showProgress(c echo.Context) error {
	job, err := s.job(c)
	if err != nil {
		return err
	}
	if !job.Unfinished() {
		return c.NoContent(http.StatusNoContent)
	}
	on, err := s.Projects.Open(c.Request().Context(), job.ProjectID, job.Revision)
	if err != nil {
		return err
	}
	return show(c, templates.JobProgress(job, on))
}

// showStudy shows the job that ?job names, or else the latest on this revision.
func (s *Server) showStudy(kind jobs.Kind, page func(*templates.Scope, *templates.Study) templ.Component) scoped {
	return func(c echo.Context, scope *templates.Scope) (err error) {
		ctx := c.Request().Context()
		study := &templates.Study{Kind: kind, MayRun: user(c).CanEdit() || kind != jobs.Optimise && user(c).Role != accounts.Manager}
		if study.Recent, err = s.Jobs.Recent(ctx, &scope.Project.Revision, kind); err != nil {
			return err
		}
		if at := slices.IndexFunc(study.Recent, func(j jobs.Job) bool {
			return j.Revision == scope.Base && (c.QueryParam("job") == "" || c.QueryParam("job") == strconv.FormatInt(j.ID, 10))
		}); at >= 0 {
			if study.Job = &study.Recent[at]; !study.Job.Unfinished() {
				study.Result, err = s.Jobs.Result(ctx, study.Job)
			}
		}
		if err != nil {
			return err
		}
		return show(c, page(scope, study))
	}
}

// studyURL pins the revision, so that the page goes on showing the job if someone saves meanwhile.
func studyURL(scope *templates.Scope, job *jobs.Job) string {
	return scope.URL("/"+string(job.Kind), "rev", strconv.Itoa(job.Revision))
}

func (s *Server) startJob(kind jobs.Kind) scoped {
	return func(c echo.Context, scope *templates.Scope) error {
		seconds, err := wholeNumber(c, "seconds")
		if err != nil {
			return err
		}
		job, err := s.Jobs.Start(c.Request().Context(), scope.Project, kind, seconds, author(c))
		if err != nil {
			return err
		}
		return redirect(c, studyURL(scope, job))
	}
}

func (s *Server) cancelJob(kind jobs.Kind) scoped {
	return func(c echo.Context, scope *templates.Scope) error {
		job, err := s.job(c)
		if err != nil {
			return err
		}
		if job.Kind != kind {
			return fault.New(fault.NotFound, "Job %d is of another kind.", job.ID)
		}
		if err := s.Jobs.Cancel(c.Request().Context(), job); err != nil {
			return err
		}
		return redirect(c, studyURL(scope, job))
	}
}

func (s *Server) acceptJob(c echo.Context, scope *templates.Scope) error {
	seen, seenErr := shownNumber(c)
	job, err := s.job(c)
	if err = cmp.Or(err, seenErr); err != nil {
		return err
	}
	saved, err := s.Jobs.Accept(c.Request().Context(), job, author(c), c.FormValue("message"), seen)
	if err != nil {
		return askAgain(c, err, "Accept these sizes?", "Accept them all the same", studyURL(scope, job))
	}
	after, err := s.openProject(c, saved.Number)
	if err != nil {
		return err
	}
	return redirectSaved(c, announce(scope, after, false, false), after.URL("/network"))
}
