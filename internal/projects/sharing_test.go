package projects_test

import (
	"slices"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/gradeline-water/gradeline/internal/app"
	"github.com/gradeline-water/gradeline/internal/app/apptest"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/postgres/pgtest"
	"github.com/gradeline-water/gradeline/internal/projects"
)

func texts(t *testing.T, office *app.App, sql string, args ...any) []string {
	rows, _ := office.Pool.Query(t.Context(), sql, args...)
	return must(pgx.CollectRows(rows, pgx.RowTo[string]))
}

// newKinds lists the kinds of part for which a revision stored something that no earlier one has.
func newKinds(t *testing.T, office *app.App, r projects.Revision) []string {
	return texts(t, office, `SELECT DISTINCT kind FROM result_parts p WHERE revision_id = $1
		AND NOT EXISTS (SELECT FROM result_parts WHERE digest = p.digest AND revision_id < $1) ORDER BY kind`, r.ID)
}

func TestASaveRunsAndStoresOnlyWhatChanged(t *testing.T) {
	t.Parallel()
	url := pgtest.URL(t)
	s := newSupply(t, apptest.OpenAt(t, url).Projects)
	for base, save := range []struct {
		changes    string
		ran, added []string
	}{
		{`[{"table":"settings","set":{"client":"Someone"}}]`, nil, nil},
		{`[{"table":"settings","set":{"discount_percent":3}}]`, []string{"bill", "routes"}, []string{"document"}},
		{
			`[{"table":"pipes","id":"P1","set":{"length_m":150}}]`,
			[]string{"balance", "bill", "network", "run over time", "shares"}, []string{"case", "document", "run"},
		},
	} {
		// Each save comes through a server that has only the database to go by.
		office := apptest.OpenAt(t, url)
		s.store = office.Projects
		r := s.save(base+1, save.changes)
		ran := texts(t, office, `SELECT step FROM remembered_steps WHERE revision_id = $1 ORDER BY step`, r.ID)
		if added := newKinds(t, office, r); !slices.Equal(ran, save.ran) || !slices.Equal(added, save.added) {
			t.Errorf("%s ran %q and stored %q", save.changes, ran, added)
		}
	}
}

func TestProjectsShareResultsEvenWithNoStepRemembered(t *testing.T) {
	t.Parallel()
	office := apptest.Open(t)
	s := newSupply(t, office.Projects)
	must(office.Pool.Exec(t.Context(), `TRUNCATE remembered_steps`))
	copied := must(office.Projects.Copy(t.Context(), s.open(1), "Copy", "", projects.Author{}))
	if added := newKinds(t, office, copied); copied.State != projects.Finished || len(added) > 0 {
		t.Errorf("the copy is %s, and stored %q", copied.State, added)
	}
}

func TestEveryTimeOfARunIsFoundInItsStretch(t *testing.T) {
	t.Parallel()
	s := newSupply(t, apptest.Open(t).Projects)
	s.save(1, `[{"table":"options","set":{"duration_h":300}}]`)
	// This revision's run is recalled, and so is stored by reference alone.
	r := s.save(2, `[{"table":"settings","set":{"client":"Someone"}}]`)
	hour := 0
	err := s.store.EachState(t.Context(), r, func(state *network.State) {
		alone := must(s.store.StateAt(t.Context(), r, 3600*hour))
		if state.TimeS != 3600*hour || !slices.Equal(alone.FlowLPS, state.FlowLPS) {
			t.Errorf("hour %d is at %d s, with flows %v and alone %v", hour, state.TimeS, state.FlowLPS, alone.FlowLPS)
		}
		hour++
	})
	if err != nil || hour != 301 {
		t.Errorf("there are %d states: %v", hour, err)
	}
	for _, timeS := range []int{-1, 1800, 301 * 3600, 1 << 40} {
		if _, err := s.store.StateAt(t.Context(), r, timeS); !fault.Is(err, fault.NotFound) {
			t.Errorf("%d s gives %v", timeS, err)
		}
	}
}
