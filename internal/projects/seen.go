package projects

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/gradeline-water/gradeline/internal/postgres"
)

// MovedOn refuses an act that was decided on before its line's newest revision was saved.
type MovedOn struct{ Head Revision }

func (e *MovedOn) Error() string {
	return fmt.Sprintf("%s has saved revision %d: “%s”.", e.Head.AuthorName, e.Head.Number, e.Head.Message)
}

// checkSeen fails with MovedOn unless a revision is still the newest on its line. Number 0 asks for no check.
// The project must be locked.
func checkSeen(ctx context.Context, q postgres.Querier, projectID int64, number int) error {
	if number == 0 {
		return nil
	}
	seen, err := revision(ctx, q, projectID, number)
	if err != nil || seen.IsHead() {
		return err
	}
	head, err := revision(ctx, q, projectID, seen.LineHead)
	if err != nil {
		return err
	}
	return &MovedOn{head}
}

// execIfSeen runs a statement on a project that passes checkSeen.
func (s *Store) execIfSeen(ctx context.Context, projectID int64, seen int, sql string, args ...any) error {
	return pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) error {
		if _, err := lockProject(ctx, tx, projectID); err != nil {
			return err
		}
		if err := checkSeen(ctx, tx, projectID, seen); err != nil {
			return err
		}
		_, err := tx.Exec(ctx, sql, args...)
		return err
	})
}
