// Package projects keeps projects as immutable revisions. Every edit, from any source, is a change
// set that goes through Save.
package projects

import (
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/catalogue"
	"github.com/gradeline-water/gradeline/internal/lru"
	"github.com/gradeline-water/gradeline/internal/postgres"
	"github.com/gradeline-water/gradeline/internal/rowstore"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Store reads and writes projects.
type Store struct {
	// Limit is the time after which a calculation is taken to have run away.
	Limit     time.Duration
	pool      *pgxpool.Pool
	catalogue *catalogue.Store
	slots     slots
	// Revisions never change, so these caches, by revision ID, are right on any number of servers.
	designs *lru.Cache[int64, *design.Design]
	results *lru.Cache[int64, *readings]
	// stretches are those of runs over time, by digest.
	stretches *lru.Cache[string, []*network.State]
}

// NewStore returns a store on a migrated database.
func NewStore(pool *pgxpool.Pool, office *catalogue.Store) *Store {
	const cachedRows, cachedBytes, cachedStretchBytes = 200_000, 48 << 20, 32 << 20
	go program() // now, before an upgrade can replace the file
	return &Store{
		Limit: 10 * time.Minute, pool: pool, catalogue: office, slots: processSlots,
		designs: lru.New[int64, *design.Design](cachedRows), results: lru.New[int64, *readings](cachedBytes),
		stretches: lru.New[string, []*network.State](cachedStretchBytes),
	}
}

// Author is who makes a revision.
type Author struct {
	ID   int64
	Name string
}

// Snapshot is a revision with its inputs and results. Both are shared, and must not be changed.
type Snapshot struct {
	Revision
	Design *design.Design
	// Results is nil unless the calculation has finished. Its texts are worded in the snapshot's units.
	Results *calc.Results

	units    units.System
	readings *readings
}

// View reads the snapshot's tables.
func (s *Snapshot) View() *tables.View {
	v := tables.Project.View(s.Design, s.Results)
	v.Units = s.Units()
	return v
}

// Open returns a revision of a project, or for number 0 the head of its main line. It is read in the units
// that its line shows now.
func (s *Store) Open(ctx context.Context, projectID int64, number int) (*Snapshot, error) {
	revision, err := s.Revision(ctx, projectID, number)
	if err != nil {
		return nil, err
	}
	snapshot := &Snapshot{Revision: revision}
	if snapshot.Design, err = s.design(ctx, s.pool, revision); err == nil && revision.State == Finished {
		snapshot.readings, err = s.loadResults(ctx, revision)
	}
	if err != nil {
		return nil, err
	}
	u, err := s.readersUnits(ctx, snapshot)
	if err != nil {
		return nil, err
	}
	return snapshot.In(u), nil
}

func (s *Store) design(ctx context.Context, q postgres.Querier, r Revision) (*design.Design, error) {
	if d, ok := s.designs.Get(r.ID); ok {
		return d, nil
	}
	d := &design.Design{}
	err := rowstore.Load(ctx, q, tables.Project, rowstore.Version{Line: r.LineID, Number: r.Number}, d)
	if err == nil {
		err = s.pin(ctx, q, d, d.Settings.CatalogueVersion)
	}
	if err != nil {
		return nil, fmt.Errorf("open revision %d: %w", r.Number, err)
	}
	s.remember(r, d)
	return d, nil
}

func (s *Store) remember(r Revision, d *design.Design) {
	rows := 0
	for _, t := range tables.Project.Tables {
		rows += t.Len(d)
	}
	s.designs.Put(r.ID, d, rows)
}

// pin gives a design a version of the catalogue.
func (s *Store) pin(ctx context.Context, q postgres.Querier, d *design.Design, version int) error {
	pinned, err := s.catalogue.Load(ctx, q, version)
	if err == nil {
		d.Catalogue = pinned.Catalogue
	}
	return err
}
