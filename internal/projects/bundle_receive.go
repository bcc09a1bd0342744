package projects

import (
	"context"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/gradeline-water/gradeline/internal/rowstore"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// Imported says that a project came from a file, with its first revisions and review events.
type Imported struct {
	AuthorName        string
	Revisions, Events int
	At                time.Time
}

// Imported is nil for a project that began on this server.
func (s *Store) Imported(ctx context.Context, projectID int64) (*Imported, error) {
	rows, _ := s.pool.Query(ctx, `SELECT author_name, last_revision, last_event, created_at FROM project_imports WHERE project_id = $1`, projectID)
	imported, err := pgx.CollectOneRow(rows, pgx.RowToAddrOfStructByPos[Imported])
	if errors.Is(err, pgx.ErrNoRows) {
		return nil, nil
	}
	return imported, err
}

// Receiver writes a project from another server, within one transaction. Revisions arrive in order,
// and pass the same triggers as those that are saved here.
type Receiver struct {
	ProjectID int64
	tx        pgx.Tx
	ledger    Ledger
}

// Receive starts a project that has no lines yet.
func Receive(ctx context.Context, tx pgx.Tx, ledger Ledger, by Imported) (*Receiver, error) {
	r := &Receiver{tx: tx, ledger: ledger}
	err := tx.QueryRow(ctx, `WITH project AS (INSERT INTO projects (created_at, last_key, last_revision) VALUES ($1, $2, $4) RETURNING id)
		INSERT INTO project_imports (project_id, author_name, last_revision, last_event) SELECT id, $3, $4, $5 FROM project RETURNING project_id`,
		ledger.CreatedAt, ledger.LastKey, by.AuthorName, by.Revisions, by.Events).Scan(&r.ProjectID)
	return r, err
}

// Line adds a line, and returns its ID.
func (r *Receiver) Line(ctx context.Context, name string, main, setAside bool) (id int64, err error) {
	err = r.tx.QueryRow(ctx, `INSERT INTO lines (project_id, name, is_main, set_aside, head) VALUES ($1, $2, $3, $4, 0) RETURNING id`, r.ProjectID, name, main, setAside).Scan(&id)
	return id, err
}

// SitePlan stores an image, and returns its name.
func (r *Receiver) SitePlan(ctx context.Context, data []byte) (string, error) {
	return addSitePlan(ctx, r.tx, data)
}

// Revision adds a revision that is not pending. deltas lead from the head of its line.
func (r *Receiver) Revision(ctx context.Context, v Revision, deltas []tables.RowDelta, stored *Stored) error {
	err := r.tx.QueryRow(ctx, `WITH line AS (UPDATE lines SET head = $2 WHERE id = $3)
		INSERT INTO revisions (project_id, number, line_id, parent, author_name, message, changed_rows, start_sizes, created_at)
		VALUES ($1, $2, $3, nullif($4, 0), $5, $6, $7::bigint, $8, $9) RETURNING id`,
		r.ProjectID, v.Number, v.LineID, v.Parent, v.AuthorName, v.Message, v.ChangedRows, stored.StartSizes, v.CreatedAt).Scan(&v.ID)
	if err == nil {
		err = rowstore.Write(ctx, r.tx, rowstore.Version{Line: v.LineID, Number: v.Number}, deltas)
	}
	if err != nil {
		return err
	}
	_, err = r.tx.Exec(ctx, `UPDATE revisions SET state = $2, failure = $3, engine = $4, summary = $5 WHERE id = $1`,
		v.ID, v.State, v.Failure, v.Engine, v.Summary)
	if err == nil {
		err = r.ledger.Derivations[v.Number].store(ctx, r.tx, r.ProjectID, v.Number)
	}
	if err != nil {
		return err
	}
	return storeParts(ctx, r.tx, v.ID, stored.Parts)
}

// RecogniseRestores finds the restores among revisions from release 1, as the migration of its databases does.
func (r *Receiver) RecogniseRestores(ctx context.Context) error {
	_, err := r.tx.Exec(ctx, `CALL recognise_restores($1)`, r.ProjectID)
	return err
}
