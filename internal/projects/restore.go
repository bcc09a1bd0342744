package projects

import (
	"cmp"
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/postgres"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// Restore makes a new revision, on the line of base, with exactly the inputs and sizes of an earlier one. base is the
// newest revision that the author has seen, or 0 for the head of the earlier one's line. If others have saved since,
// the error is Overtaken, unless the last of them made this same restore, which is then the answer.
func (s *Store) Restore(ctx context.Context, projectID int64, base, number int, author Author) (Revision, error) {
	return s.restore(ctx, projectID, base, number, author, false)
}

// RestoreKeepingLater is Restore for a script, which cannot be asked: what others have saved since base is merged as
// in Save, and the message says so.
func (s *Store) RestoreKeepingLater(
	ctx context.Context, projectID int64, base, number int, author Author,
) (Revision, error) {
	return s.restore(ctx, projectID, base, number, author, true)
}

func (s *Store) restore(
	ctx context.Context, projectID int64, base, number int, author Author, keepLater bool,
) (Revision, error) {
	const consequence = "Restoring would set that work back"
	start, err := s.sizesOf(ctx, projectID, number)
	if err != nil {
		return Revision{}, err
	}
	return s.write(ctx, projectID, func(tx pgx.Tx, w *writer) (Revision, *design.Design, error) {
		source, old, err := s.inputs(ctx, tx, projectID, number)
		if err != nil {
			return Revision{}, nil, err
		}
		seen, _, err := s.inputs(ctx, tx, projectID, cmp.Or(base, source.LineHead))
		if err != nil {
			return Revision{}, nil, err
		}
		if seen.LineHead == number {
			return Revision{}, nil, fault.New(fault.BadInput, "Revision %d is already the newest on its line.", number)
		}
		head, current, err := s.inputs(ctx, tx, projectID, seen.LineHead)
		if err != nil {
			return Revision{}, nil, err
		}
		next, kept := old, ""
		if !seen.IsHead() {
			done, err := isRestoreOf(ctx, tx, head, number)
			switch {
			case err != nil, done && len(tables.Project.Diff(current, old)) == 0:
				return head, current, err
			case keepLater:
				next, kept, err = s.keepLater(ctx, tx, seen, old, consequence)
			default:
				err = s.overtaken(ctx, tx, seen, consequence)
			}
			if err != nil {
				return Revision{}, nil, err
			}
		}
		w.start = start
		message := fmt.Sprintf("Restored revision %d%s", number, kept)
		restored, err := w.commit(ctx, tx, head, author, message, tables.Project.Diff(current, next))
		if err == nil {
			err = Derivation{Restores: number}.store(ctx, tx, projectID, restored.Number)
		}
		return restored, next, err
	})
}

func isRestoreOf(ctx context.Context, q postgres.Querier, r Revision, source int) (is bool, err error) {
	err = q.QueryRow(ctx, `SELECT EXISTS (SELECT FROM restores WHERE project_id = $1 AND revision = $2 AND source = $3)`,
		r.ProjectID, r.Number, source).Scan(&is)
	return is, err
}
