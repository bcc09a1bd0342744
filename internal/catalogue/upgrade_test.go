package catalogue

import (
	"fmt"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"golang.org/x/sync/errgroup"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/lru"
	"github.com/gradeline-water/gradeline/internal/postgres"
	"github.com/gradeline-water/gradeline/internal/postgres/pgtest"
	"github.com/gradeline-water/gradeline/internal/tables"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func migrated(t *testing.T) *pgxpool.Pool {
	pool, err := postgres.Dial(t.Context(), pgtest.URL(t))
	must(t, err)
	t.Cleanup(pool.Close)
	must(t, postgres.Migrate(t.Context(), pool))
	return pool
}

// olderOffice has the first edition of the presets, and then its own edits.
func olderOffice(t *testing.T, edits ...tables.Change) *pgxpool.Pool {
	pool := migrated(t)
	d, lastKey := Standard()
	d.Catalogue.Presets = d.Catalogue.Presets[:4]
	for i := range d.Catalogue.Presets {
		p := &d.Catalogue.Presets[i]
		p.MaxPressureM, p.FireFlowLPS, p.FireAbovePeople = design.Opt{}, 63, 0
	}
	must(t, pgx.BeginFunc(t.Context(), pool, func(tx pgx.Tx) error {
		_, err := write(t.Context(), tx, Version{}, lastKey, tables.Catalogue.Diff(&design.Design{}, d))
		return err
	}))
	s := &Store{pool: pool, cache: lru.New[int, *design.Design](2)}
	_, err := s.Save(t.Context(), 1, "Someone", "", edits, nil)
	must(t, err)
	return pool
}

// start opens the catalogue as several servers at once, and returns its versions, oldest first.
func start(t *testing.T, pool *pgxpool.Pool) (versions []*design.Catalogue) {
	var servers errgroup.Group
	for range 3 {
		servers.Go(func() error {
			_, err := Open(t.Context(), pool)
			return err
		})
	}
	must(t, servers.Wait())
	s, err := Open(t.Context(), pool)
	must(t, err)
	latest, err := Latest(t.Context(), pool)
	must(t, err)
	for number := range latest {
		d, err := s.Version(t.Context(), number+1)
		must(t, err)
		versions = append(versions, &d.Catalogue)
	}
	return versions
}

func edit(preset string, set map[string]any) tables.Change {
	return tables.Change{Table: "presets", ID: preset, Set: set}
}

func describe(c *design.Catalogue) (presets string) {
	for _, p := range c.Presets {
		presets += fmt.Sprintf("%s: %g L, %g m, %g L/s above %g; ",
			p.Preset, p.LPCD, p.MaxPressureM.Value, p.FireFlowLPS, p.FireAbovePeople)
	}
	return presets
}

func TestAnUpgradeBringsTheNewPresetsOnceAndKeepsTheOfficesEdits(t *testing.T) {
	versions := start(t, olderOffice(t,
		edit("WASA", map[string]any{"lpcd": 200, "max_pressure_m": 55}),
		edit("Small community", map[string]any{"fire_flow_lps": 8}),
		tables.Change{Table: "presets", ID: "Ten States", Delete: true},
	))
	if len(versions) != 3 {
		t.Fatalf("there are %d versions", len(versions))
	}
	for i, want := range map[int]string{
		1: "WASA: 200 L, 55 m, 63 L/s above 0; India, CPHEEO 1999: 135 L, 0 m, 63 L/s above 0; " +
			"Small community: 70 L, 0 m, 8 L/s above 0; ",
		2: "WASA: 200 L, 55 m, 63 L/s above 0; India, CPHEEO 1999: 135 L, 70 m, 63 L/s above 50000; " +
			"Small community: 70 L, 70 m, 8 L/s above 0; India, rural: 55 L, 70 m, 0 L/s above 0; ",
	} {
		if got := describe(versions[i]); got != want {
			t.Errorf("version %d has\n%s, want\n%s", i+1, got, want)
		}
	}
}

func TestAnUpgradeLeavesAloneWhatTheOfficeHasMadeItsOwn(t *testing.T) {
	versions := start(t, olderOffice(t,
		edit("WASA", map[string]any{"min_pressure_m": 100}),
		edit("India, CPHEEO 1999", map[string]any{"id": "Ours"}),
		edit("Small community", map[string]any{"id": "India, rural"}),
		edit("Ten States", map[string]any{"max_pressure_m": 90}),
	))
	if len(versions) != 2 {
		t.Errorf("it made a version with %s", describe(versions[len(versions)-1]))
	}
}

func TestANewOfficeHasOneVersionAndADeletedPresetStaysDeleted(t *testing.T) {
	pool := migrated(t)
	if versions := start(t, pool); len(versions) != 1 || versions[0].Preset("India, rural") == nil {
		t.Fatalf("there are %d versions, the first with %s", len(versions), describe(versions[0]))
	}
	s, err := Open(t.Context(), pool)
	must(t, err)
	_, err = s.Save(t.Context(), 1, "Someone", "", []tables.Change{{Table: "presets", ID: "India, rural", Delete: true}}, nil)
	must(t, err)
	if versions := start(t, pool); len(versions) != 2 {
		t.Errorf("there are %d versions", len(versions))
	}
}
