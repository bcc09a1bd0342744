package projects

import (
	"context"
	"fmt"
	"strconv"

	"github.com/jackc/pgx/v5"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/fault"
)

// OfOlderEngine reports whether the revision was calculated, or failed, under an engine before today's.
func (r *Revision) OfOlderEngine() bool {
	its, err := strconv.Atoi(r.Engine)
	today, _ := strconv.Atoi(calc.Engine)
	return err == nil && its < today && (r.State == Finished || r.State == Failed)
}

// Recalculate saves the inputs of an older engine's revision again, as the next on its line, so that today's engine
// works them out. The revision must be the newest on its line. Asked twice, it answers with the first recalculation.
func (s *Store) Recalculate(ctx context.Context, projectID int64, number int, author Author) (Saved, error) {
	var saved Saved
	err := pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) error {
		w, err := lockProject(ctx, tx, projectID)
		if err != nil {
			return err
		}
		old, err := revision(ctx, tx, projectID, number)
		if err != nil {
			return err
		}
		if !old.OfOlderEngine() {
			return fault.New(fault.Conflict, "Revision %d was not calculated by an older engine.", old.Number)
		}
		message := fmt.Sprintf("Recalculated revision %d with engine %s", old.Number, calc.Engine)
		if old.IsHead() {
			saved.Revision, err = w.commit(ctx, tx, old, author, message, nil)
			return err
		}
		done, err := queryRevisions(ctx, tx, `WHERE r.line_id = $1 AND r.parent = $2 AND r.changed_rows = 0
			AND r.message = $3`, old.LineID, old.Number, message)
		if err != nil {
			return err
		}
		if len(done) == 0 {
			return fault.New(fault.Conflict, "Revision %d is not the newest on its line, which is at %d. "+
				"To recalculate it, restore it or branch from it.", old.Number, old.LineHead)
		}
		saved = Saved{Revision: done[0], Unchanged: true}
		return nil
	})
	if err != nil {
		return Saved{}, err
	}
	saved.Revision, err = s.calculateWithPatience(ctx, saved.Revision)
	return saved, err
}
