package web

import (
	"cmp"
	"errors"
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/templates"
)

func (s *Server) routeAlternatives() {
	s.get(projectRoot+"/alternatives", Readers, s.inProject(func(c echo.Context, scope *templates.Scope) error {
		return s.alternativesPage(scope).blank(c)
	}))
	s.post(projectRoot+"/alternatives", Editors, s.inProject(s.branch))
	s.post(projectRoot+"/set-aside", Editors, s.inProject(s.setAside))
	s.get(projectRoot+"/adopt", Readers, s.inProject(func(c echo.Context, scope *templates.Scope) error {
		return s.showAdoption(c, scope, projects.Adoption{ProjectID: scope.Project.ProjectID, Source: scope.Base}, nil)
	}))
	s.post(projectRoot+"/adopt", Editors, s.inProject(s.adopt))
	s.api(http.MethodGet, projectRoot+"/lines", Readers, s.apiLines)
	s.api(http.MethodPost, projectRoot+"/revisions/:revision/branch", Editors, s.apiBranch)
	s.api(http.MethodPost, projectRoot+"/revisions/:revision/adopt", Editors, s.apiAdopt)
}

// lines lists a project's lines with their verdicts.
func (s *Server) lines(c echo.Context, projectID int64) ([]templates.Alternative, error) {
	ctx := c.Request().Context()
	lines, err := s.Projects.Lines(ctx, projectID)
	if err != nil {
		return nil, err
	}
	trail, err := s.reviews().Trail(ctx, projectID)
	listed := make([]templates.Alternative, len(lines))
	for i := 0; err == nil && i < len(lines); i++ {
		listed[i].Line, listed[i].Progress = lines[i], trail.Progress(&lines[i].Revision)
		listed[i].Verdict, err = s.reviews().Verdict(ctx, trail, &lines[i].Revision)
	}
	return listed, err
}

func (s *Server) alternativesPage(scope *templates.Scope) formPage {
	return func(c echo.Context, status int, typed templates.Typed) error {
		lines, err := s.lines(c, scope.Project.ProjectID)
		if err != nil {
			return err
		}
		return render(c, status, templates.AlternativesPage(scope, lines, typed))
	}
}

func (s *Server) branch(c echo.Context, scope *templates.Scope) error {
	var first projects.Revision
	origin, err := wholeNumber(c, "origin")
	if err == nil {
		first, err = s.Projects.Branch(c.Request().Context(), c.FormValue("name"), projects.Edit{ProjectID: scope.Project.ProjectID, Base: origin, Author: author(c)})
	}
	if fault.Is(err, fault.NotFound) {
		err = fault.InField("origin", "There is no revision %d.", origin)
	}
	if err != nil {
		return s.alternativesPage(scope).again(c, err)
	}
	return redirect(c, templates.LineURL(&first, ""))
}

func (s *Server) setAside(c echo.Context, scope *templates.Scope) error {
	aside, seen := c.FormValue("aside") == "yes", 0
	var err error
	// Bringing it back hides nobody's work.
	if aside {
		seen, err = shownNumber(c)
	}
	if err == nil {
		err = s.Projects.SetAside(c.Request().Context(), scope.Project.Revision, aside, seen)
	}
	if err != nil {
		return askAgain(c, err, "Set this alternative aside?", "Set it aside all the same", scope.Root+"/alternatives")
	}
	return redirect(c, scope.Root+"/alternatives")
}

var sides = map[string]tables.Side{"alternative": tables.Mine, "main": tables.Theirs}

// showAdoption previews an adoption, with why it was just refused if it was.
func (s *Server) showAdoption(c echo.Context, scope *templates.Scope, a projects.Adoption, refusal error) error {
	a.Replacing = 0
	preview, err := s.Projects.PreviewAdoption(c.Request().Context(), a)
	if err != nil {
		return err
	}
	status := http.StatusOK
	if refusal != nil {
		status = http.StatusConflict
	}
	return render(c, status, templates.AdoptPage(scope, preview, refusal))
}

func (s *Server) adopt(c echo.Context, scope *templates.Scope) error {
	replacing, err := wholeNumber(c, "replacing")
	previewed, previewedErr := wholeNumber(c, "previewed")
	if err = cmp.Or(needRevision(c), err, previewedErr); err != nil {
		return err
	}
	a := projects.Adoption{ProjectID: scope.Project.ProjectID, Source: scope.Base, Author: author(c), Choices: map[string]tables.Side{}, Replacing: replacing}
	a.Previewed = previewed
	for name := range c.Request().PostForm {
		if choice, ok := strings.CutPrefix(name, templates.ChoicePrefix); ok {
			a.Choices[choice] = sides[c.FormValue(name)]
		}
	}
	adopted, err := s.Projects.Adopt(c.Request().Context(), a)
	_, overtaken := errors.AsType[*projects.Overtaken](err)
	if _, clashes := errors.AsType[tables.Conflict](err); clashes || overtaken {
		return s.showAdoption(c, scope, a, err)
	} else if err != nil {
		return err
	}
	return s.redirectToNew(c, scope, adopted, replacing == 0 && previewed != 0 && previewed != adopted.Parent)
}

func (s *Server) apiLines(c echo.Context) error {
	id, err := s.projectID(c)
	if err != nil {
		return err
	}
	lines, err := s.lines(c, id)
	if err != nil {
		return err
	}
	rows := make([]map[string]any, len(lines))
	for i, l := range lines {
		rows[i] = map[string]any{
			"name": l.LineName, "main": l.OnMain, "revision": l.Number, "branched_from": l.Origin, "adopted_in": l.AdoptedIn,
			"set_aside": l.SetAside, "summary": l.Summary, "open_errors": l.Verdict.OpenErrors, "review": l.Progress,
			"verdict": l.Verdict,
		}
	}
	return c.JSON(http.StatusOK, map[string]any{"lines": rows})
}

func (s *Server) apiBranch(c echo.Context) error {
	var body struct {
		Name    string          `json:"name"`
		Message string          `json:"message"`
		Changes []tables.Change `json:"changes"`
	}
	origin, err := s.apiPathRevision(c, &body)
	if err != nil {
		return err
	}
	first, err := s.Projects.Branch(c.Request().Context(), body.Name, projects.Edit{
		ProjectID: origin.ProjectID, Base: origin.Number, Author: author(c), Message: body.Message, Changes: body.Changes,
	})
	if err != nil {
		return err
	}
	return s.answerNew(c, first)
}

func (s *Server) apiAdopt(c echo.Context) error {
	var body struct {
		Choices   map[string]string `json:"choices"`
		Replacing int               `json:"replacing"`
	}
	source, err := s.apiPathRevision(c, &body)
	if err != nil {
		return err
	}
	a := projects.Adoption{
		ProjectID: source.ProjectID, Source: source.Number, Author: author(c), Choices: tables.Choices{},
		Replacing: body.Replacing, KeepLater: true,
	}
	for choice, side := range body.Choices {
		if a.Choices[choice] = sides[side]; a.Choices[choice] == "" {
			return fault.InField("choices", `A choice is "alternative" or "main", not %q.`, side)
		}
	}
	adopted, err := s.Projects.Adopt(c.Request().Context(), a)
	if clashes, ok := errors.AsType[tables.Conflict](err); ok {
		refusal := describe(clashes)
		refusal.Message = "The alternative (mine) and the main line (theirs) clash. Send a choice for each clash."
		return c.JSON(http.StatusConflict, map[string]failure{"error": refusal})
	} else if err != nil {
		return err
	}
	return s.answerInPlaceOf(c, adopted, body.Replacing)
}
