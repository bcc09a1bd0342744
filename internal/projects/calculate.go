package projects

import (
	"context"
	"fmt"
	"log/slog"
	"runtime/debug"

	"github.com/jackc/pgx/v5"

	"gradeline/internal/calc"
	"gradeline/internal/calc/design"
	"gradeline/internal/calc/distribution"
)

// calculate settles a pending revision, and returns it as it then stands. Any number of callers
// may race to do so: they get the same results, and the first to finish stores them.
func (s *Store) calculate(ctx context.Context, r Revision) (Revision, error) {
	if r.State != Pending {
		return r, nil
	}
	// The inputs are stored, so the work goes on even if whoever saved has gone.
	ctx = context.WithoutCancel(ctx)
	d, err := s.design(ctx, s.pool, r)
	if err != nil {
		return r, err
	}
	start, err := s.startingSizes(ctx, r)
	if err != nil {
		return r, err
	}
	if encoded, failure := run(d, start); failure != nil {
		_, err = s.pool.Exec(ctx, `UPDATE revisions SET state = 'failed', failure = $2, engine = $3 WHERE id = $1 AND state = 'pending'`, r.ID, failure.Error(), calc.Engine)
	} else {
		err = pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) error { return encoded.store(ctx, tx, r.ID) })
	}
	if err != nil {
		return r, fmt.Errorf("store the results of revision %d: %w", r.Number, err)
	}
	return s.Revision(ctx, r.ProjectID, r.Number)
}

// run turns a panic into the failure of this one calculation.
func run(d *design.Design, start distribution.Sizes) (encoded *encodedResults, failure error) {
	defer func() {
		if cause := recover(); cause != nil {
			slog.Error("calculation panicked", "cause", cause, "stack", string(debug.Stack()))
			failure = fmt.Errorf("a fault in the program stopped it (%v)", cause)
		}
	}()
	return encodeResults(calc.Run(d, start))
}

// ResumePending calculates the revisions that a stopped server left unfinished.
func (s *Store) ResumePending(ctx context.Context) error {
	pending, err := queryRevisions(ctx, s.pool, `WHERE r.state = 'pending' ORDER BY r.id`)
	for i := 0; err == nil && i < len(pending) && ctx.Err() == nil; i++ {
		_, err = s.calculate(ctx, pending[i])
	}
	return err
}
