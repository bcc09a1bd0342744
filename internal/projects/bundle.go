package projects

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/design"
)

// Ledger is what a project holds besides its lines and revisions.
type Ledger struct {
	CreatedAt time.Time
	LastKey   design.Key
	// Derivations are by revision.
	Derivations map[int]Derivation
}

// Ledger reads a project's ledger.
func (s *Store) Ledger(ctx context.Context, projectID int64) (Ledger, error) {
	l := Ledger{Derivations: map[int]Derivation{}}
	all, err := links(ctx, s.pool, projectID)
	if err != nil {
		return l, err
	}
	for _, r := range all {
		l.Derivations[r.Number] = r.Derivation
	}
	err = s.pool.QueryRow(ctx, `SELECT created_at, last_key FROM projects WHERE id = $1`, projectID).
		Scan(&l.CreatedAt, &l.LastKey)
	return l, err
}

// Stored is a revision's results and starting sizes, as the database has them.
type Stored struct {
	StartSizes []byte
	Parts      []Part
}

// AsExported gives a revision as a project file is to have it. It waits for a calculation, but not for a long run:
// a revision that has one travels as stopped, and can be calculated on request where it arrives.
func (s *Store) AsExported(ctx context.Context, r Revision) (Revision, error) {
	if r.State != Pending {
		return r, nil
	}
	_, err := s.sizesOf(ctx, r.ProjectID, r.Number)
	if err == nil {
		r, err = s.Revision(ctx, r.ProjectID, r.Number)
	}
	if r.State == Pending || r.State == Stopped {
		r.State, r.Engine = Stopped, calc.Engine
		r.Failure = "its long run over time had not ended when the project was exported"
	}
	return r, err
}

// Stored lists the parts of a revision in the state given, whatever it has become since. Those that the database
// holds come without their data.
func (s *Store) Stored(ctx context.Context, r Revision) (stored Stored, err error) {
	err = s.pool.QueryRow(ctx, `SELECT start_sizes FROM revisions WHERE id = $1`, r.ID).Scan(&stored.StartSizes)
	if err != nil {
		return stored, err
	}
	if r.State != Finished {
		sizes, err := s.sizesOf(ctx, r.ProjectID, r.Number)
		if err == nil {
			stored.Parts, err = sizesParts(sizes)
		}
		return stored, err
	}
	var p Part
	rows, _ := s.pool.Query(ctx, `SELECT kind, name, time_s, digest FROM result_parts
		WHERE revision_id = $1 ORDER BY kind, name, time_s`, r.ID)
	_, err = pgx.ForEachRow(rows, []any{&p.Kind, &p.Name, &p.TimeS, &p.Digest}, func() error {
		stored.Parts = append(stored.Parts, p)
		return nil
	})
	return stored, err
}
