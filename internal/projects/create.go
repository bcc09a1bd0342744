package projects

import (
	"cmp"
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/catalogue"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// NewProject is what a project starts from.
type NewProject struct {
	Name, Client string
	// Preset names the criteria to start with. Empty takes the office's first.
	Preset  string
	Author  Author
	Message string
	// CatalogueVersion is the version to pin. Zero takes the newest.
	CatalogueVersion int
	// Changes fill the first revision.
	Changes []tables.Change
}

// Create makes a project with its first revision, and returns once that is calculated.
func (s *Store) Create(ctx context.Context, p NewProject) (Revision, error) {
	var first Revision
	var d *design.Design
	err := pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) error {
		empty := &design.Design{}
		changes, err := s.firstChanges(ctx, tx, p, empty)
		if err != nil {
			return err
		}
		var w writer
		if d, err = tables.Project.Apply(empty, changes, w.newKey); err != nil {
			return err
		}
		if err := checkExisting(ctx, tx, 0, d, p.Changes); err != nil {
			return err
		}
		first, err = w.found(ctx, tx, d, p.Author, cmp.Or(p.Message, "Created the project"))
		return err
	})
	if err != nil {
		return Revision{}, err
	}
	s.remember(first, d)
	return s.calculate(ctx, first)
}

// found writes a new project, with a design as the first revision of its main line.
func (w *writer) found(ctx context.Context, tx pgx.Tx, d *design.Design, author Author, message string) (Revision, error) {
	var start Revision
	if err := tx.QueryRow(ctx, `WITH project AS (INSERT INTO projects DEFAULT VALUES RETURNING id)
		INSERT INTO lines (project_id, name, is_main, head) SELECT id, 'Main', true, 0 FROM project RETURNING project_id, id`,
	).Scan(&start.ProjectID, &start.LineID); err != nil {
		return Revision{}, err
	}
	return w.commit(ctx, tx, start, author, message, tables.Project.Diff(&design.Design{}, d))
}

// firstChanges pins the catalogue in an empty design, and returns the changes that make it a project.
func (s *Store) firstChanges(ctx context.Context, tx pgx.Tx, p NewProject, empty *design.Design) ([]tables.Change, error) {
	latest, err := catalogue.Latest(ctx, tx)
	if err != nil {
		return nil, err
	}
	version := cmp.Or(p.CatalogueVersion, latest)
	if err := s.pin(ctx, tx, empty, version); err != nil {
		return nil, err
	}
	office := &empty.Catalogue
	if len(office.PipeSizes) == 0 {
		return nil, fault.New(fault.BadInput, "The catalogue has no pipe sizes. Add some before starting a project.")
	}
	criteria := tables.Change{Table: tables.Criteria.Name}
	if preset := design.Find(office.Presets, func(c *design.Criteria) bool { return p.Preset == "" || c.Preset == p.Preset }); preset != nil {
		criteria = tables.UsePreset(preset)
	} else if p.Preset != "" {
		return nil, fault.InField("preset", "There is no preset called %q.", p.Preset)
	}
	named := map[string]any{"name": p.Name, "catalogue_version": version}
	if p.Client != "" {
		named["client"] = p.Client
	}
	changes := []tables.Change{{Table: tables.Settings.Name, Set: map[string]any{
		"name": "New", "catalogue_version": version, "base_year": time.Now().Year(), "network_materials": []string{office.MaterialOf(&office.PipeSizes[0]).ID},
		"energy_price_per_kwh": office.Office.EnergyPricePerKWh,
	}}, criteria}
	for _, t := range tables.Project.Tables {
		if t.Single {
			changes = append(changes, tables.Change{Table: t.Name})
		}
	}
	return append(append(changes, p.Changes...), tables.Change{Table: tables.Settings.Name, Set: named}), nil
}
