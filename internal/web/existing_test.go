package web_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/jobs"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/sharedtest"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

const passesBesideOldError = "Passes; the existing system has 1 error"

// extendedTown has a town as revision 2, in which Hill is short, and an estate of 5 L/s as revision 3.
// By Hazen-Williams the main loses 0.776 m before, and 1.554 m after.
func extendedTown(c *webtest.Client) *webtest.Project {
	p := c.NewProject(false)
	old := func(id, from, to string, lengthM, boreMM float64) tables.Change {
		return webtest.Set("pipes", id, "from", from, "to", to, "length_m", lengthM, "diameter_mm", boreMM,
			"hazen_c", 130, "sizing", "existing")
	}
	p.Save(
		webtest.Set("options", "", "formula", "hazen-williams"),
		webtest.Set("nodes", "R", "kind", "reservoir", "elevation_m", 50),
		webtest.Set("nodes", "A", "elevation_m", 10, "demand_lps", 10),
		webtest.Set("nodes", "Hill", "elevation_m", 40, "demand_lps", 1),
		old("Main", "R", "A", 1000, 200), old("Up", "A", "Hill", 100, 100),
	)
	p.Save(
		webtest.Set("nodes", "N", "elevation_m", 10, "demand_lps", 5),
		webtest.Set("pipes", "New", "from", "A", "to", "N", "length_m", 500, "sizing", "auto"),
	)
	return p
}

func scheduleRowsOf(c *webtest.Client, p *webtest.Project, name string) []webtest.Row {
	var answer struct{ Rows []webtest.Row }
	c.API(http.MethodGet, p.Path("/revisions/%d/schedules/%s", p.Revision, name), nil).Want(http.StatusOK).Decode(&answer)
	return answer.Rows
}

func TestNamingTheExistingSystemSetsItsFailuresApartEverywhere(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := extendedTown(c)
	c.Get(p.Path("")).Want(http.StatusOK, "Fails").Follow("Name the existing system").
		Want(http.StatusOK, "(the last with no new works)").Submit("Name as the existing system").
		Want(http.StatusOK, "The existing system is revision 2", passesBesideOldError, "Short already")
	p.Revision++
	c.Get(p.Path("")).Want(http.StatusOK, "New pipe", "of 1.60 km with the existing system", "There already")
	c.Get(p.Path("/findings")).Want(http.StatusOK, "Old error", "The existing system has 9.2 m")
	c.Get(p.Path("/cost")).Want(http.StatusOK, "Added water")
	c.Get(p.Path("/network")).Want(http.StatusOK, "Loss of pressure", "Met, but for old failures")
	c.Get(p.Path("/compare?from=3&to=4")).Want(http.StatusOK, "Set apart as the existing system's")
	c.API(http.MethodGet, p.Path("/revisions/4/export.pdf"), nil).
		WantInPDF("Effect on existing customers", "There already in the existing system", "Added water")

	effects := scheduleRowsOf(c, p, "existing_customers")
	if len(effects) != 2 {
		t.Fatalf("the effects are %v", effects)
	}
	for _, row := range effects {
		calctest.Near(t, "the change", row.Number("change_m"), -0.778, 0.002)
	}
	calctest.Near(t, "the loss on the map", p.Rows(4, "nodes")["Hill"].Number("pressure_loss_m"), 0.778, 0.002)
	if old := scheduleRowsOf(c, p, "existing_failures"); len(old) != 1 || old[0]["element"] != "Hill" {
		t.Errorf("those there already are %v", old)
	}

	p.Save(webtest.Set("nodes", "N", "demand_lps", 8))
	c.Get(p.Path("/existing")).Want(http.StatusOK, "Fails", "Short, and made worse").Submit("Name none").
		Want(http.StatusOK, "Name the revision that stands for what is built already")
}

func TestAnExtensionIsComparedLikeForLike(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := extendedTown(c)
	p.Save(tables.NameExisting(2), webtest.Set("zones", "Estate", "method", "typed", "population", 300),
		webtest.Set("nodes", "N", "zone", "Estate", "demand_lps", 0, "fire", true, "fire_flow_lps", 5))
	// Revision 2 has no zone, so its only case is the demands as typed.
	page := c.Get(p.Path("/compare?from=2&to=4")).
		Want(http.StatusOK, "do not name the same existing system", "Peak hour", "the lowest pressure fell by")
	if strings.Contains(page.Text(), "no design case in common") {
		t.Error("the demands as typed are not set against the peak hour")
	}
	c.API(http.MethodGet, p.Path("/revisions/4/export.pdf"), nil).WantInPDF("Lowest pressure that counts")
	c.Get(p.Path("")).Want(http.StatusOK, "apart from 1 node short already")
	c.Get(p.Path("/history")).Want(http.StatusOK, "cost of the extension")
	c.Get(p.Path("/history.csv")).Want(http.StatusOK, "Pipe length", "Cost of the extension to revision 2")
	c.Get("/portfolio").Want(http.StatusOK, "of the extension")
	c.Get("/portfolio.csv").Want(http.StatusOK, "length and cost of the extension")

	p.Save(webtest.Set("pipes", "New", "length_m", 600))
	c.Get(p.Path("/compare?from=4&to=5")).Want(http.StatusOK, "Cost of the extension")
}

func TestOnlyAFinishedRevisionOfTheProjectCanBeTheExistingSystem(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c := site.As(accounts.Designer)
	p := extendedTown(c)
	for number, words := range map[any]string{4: "there is no revision 4", 0: "at least 1", 1.5: "whole number"} {
		p.Post(3, webtest.Set("settings", "", "existing_revision", number)).Want(http.StatusUnprocessableEntity, words)
	}
	act(c, p, 3, "branch", "name", "Other", "changes", []any{tables.NameExisting(9)}).
		Want(http.StatusUnprocessableEntity, "there is no revision 9")
	_, err := site.Projects.Create(t.Context(), projects.NewProject{Name: "New", Changes: []tables.Change{tables.NameExisting(1)}})
	if err == nil || !strings.Contains(err.Error(), "there is no revision 1") {
		t.Errorf("a first revision names itself: %v", err)
	}
	site.Projects.Limit = 1
	c.API(http.MethodPost, p.Path("/revisions"), map[string]any{
		"base": 3, "changes": []any{webtest.Set("nodes", "N", "demand_lps", 6)},
	})
	p.Post(4, tables.NameExisting(4)).Want(http.StatusUnprocessableEntity, "Revision 4 has no results")
}

func TestTheExistingSystemGoesWithCopiesFilesAlternativesAndLaterPhases(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c := site.As(accounts.Designer)
	p := extendedTown(c)
	p.Save(tables.NameExisting(2))

	copied := c.Get(p.Path("/copy")).Submit("Create the copy").Want(http.StatusOK, passesBesideOldError, "Revision 2").Path
	c.Get(copied+"/existing").Want(http.StatusOK, "The existing system is revision 1", "-0.78")

	other := webtest.New(t).As(accounts.Admin)
	moved := other.ImportProject(projectFile(c, p))
	moved.Save(webtest.Set("nodes", "N", "demand_lps", 4))
	other.Get(moved.Path("")).Want(http.StatusOK, passesBesideOldError)

	act(c, p, 4, "branch", "name", "Larger", "changes", []any{webtest.Set("nodes", "N", "demand_lps", 8)}).
		Want(http.StatusCreated, `"outcome":"fails"`)
	preview, err := site.Projects.Preview(t.Context(), projects.Edit{
		ProjectID: p.ID, Base: 4, Changes: []tables.Change{webtest.Set("nodes", "N", "demand_lps", 4.0)},
	})
	if err != nil || preview.Summary.Errors != 0 || preview.Summary.ExistingErrors != 1 {
		t.Errorf("the preview is %+v, %v", preview, err)
	}

	// A second phase is measured from the first, whose pipe is then in the ground.
	p.Save(tables.NameExisting(4), webtest.Set("nodes", "A", "demand_lps", 13))
	c.Get(p.Path("/cost")).Want(http.StatusOK, passesBesideOldError, "Nothing to build")
}

func TestOptimisingDoesNotChaseAnOldShortfall(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c := site.As(accounts.Designer)
	p := extendedTown(c)
	// Hill has 9.2 m before, which a pipe beside the main could raise to 9.5.
	p.Save(webtest.Set("criteria", "", "min_pressure_m", 9.5), webtest.Set("pipes", "Main", "may_parallel", true),
		tables.NameExisting(2))
	work(t, site)
	var started jobs.Job
	c.API(http.MethodPost, p.Path("/jobs"), map[string]any{"kind": "optimise", "revision": 4, "seconds": 1}).
		Want(http.StatusAccepted).Decode(&started)
	awaitJob(t, c, p, int(started.ID), func(j *jobAnswer) bool { return j.State == jobs.Finished })
	job, err := site.Jobs.Job(t.Context(), p.ID, started.ID)
	if err != nil {
		t.Fatal(err)
	}
	result, err := site.Jobs.Result(t.Context(), job)
	if err != nil || result.Proposal.Errors != 0 || len(result.Proposal.Sizes.Pipes) != 1 {
		t.Errorf("the proposal is %+v, %v", result.Proposal, err)
	}
}

func TestAnEstateOffNet3IsJudgedByWhatItDoes(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := c.NewProject(false)
	p.Import("network", sharedtest.Read(t, "networks/net3.inp"))
	changes := []tables.Change{tables.NameExisting(2), webtest.Set("zones", "Estate", "method", "typed", "population", 3000)}
	for i, from := 1, "15"; i <= 10; i++ {
		id := fmt.Sprint("N", i)
		changes = append(changes, webtest.Set("nodes", id, "elevation_m", 9, "zone", "Estate"),
			webtest.Set("pipes", id, "from", from, "to", id, "length_m", 100, "sizing", "auto"))
		from = id
	}
	p.Save(changes...)
	c.Get(p.Path("")).Want(http.StatusOK, "Passes; the existing system has 4 errors")

	// The old pipes to node 15 cannot bring a fire flow, and no new size mends that.
	p.Save(webtest.Set("nodes", "N10", "fire", true, "fire_flow_lps", 32))
	for _, f := range p.Rows(p.Revision, "findings") {
		if slices.Contains([]any{"10", "20", "40", "50"}, f["element"]) && f["table"] == "nodes" {
			t.Errorf("an old failure counts: %v", f)
		}
	}
	c.Get(p.Path("/findings")).Want(http.StatusOK, "Fails", "Node 15 has")
	for id, pipe := range p.Rows(p.Revision, "pipes") {
		if bore := pipe.Number("diameter_mm"); id[0] == 'N' && (bore < 140 || bore > 215) {
			t.Errorf("pipe %s has a bore of %v mm", id, bore)
		}
	}
}
