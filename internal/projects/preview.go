package projects

import (
	"context"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/doubts"
	"github.com/gradeline-water/gradeline/internal/fault"
)

// Preview calculates what saving an edit would give, and stores nothing. The snapshot has no
// number, and its Moved compares it with the line's head. Its errors include those of Save.
func (s *Store) Preview(ctx context.Context, e Edit) (*Snapshot, error) {
	head, _, next, err := s.Merged(ctx, e)
	if err != nil {
		return nil, err
	}
	start, err := s.sizesAfter(ctx, e.ProjectID, head.Number)
	if err == nil && head.State == Pending {
		head, err = s.Revision(ctx, e.ProjectID, head.Number)
	}
	if err != nil {
		return nil, err
	}
	results, err := s.Try(ctx, e.ProjectID, next, start)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, fault.New(fault.BadInput, "There is no preview: %v.", err)
	}
	revision := Revision{ProjectID: e.ProjectID, Parent: head.Number, State: Finished, Summary: &results.Summary, ParentSummary: head.Summary}
	preview := Snapshot{Revision: revision, Design: next, Results: results}
	return preview.InOwnUnits(), nil
}

// Merged returns the head of an edit's line, its design, and the design that saving the edit would give.
// It stores nothing. Its errors include those of Save.
func (s *Store) Merged(ctx context.Context, e Edit) (head Revision, current, next *design.Design, err error) {
	var w writer
	row := s.pool.QueryRow(ctx, `SELECT coalesce(max(last_key), 0) FROM projects WHERE id = $1`, e.ProjectID)
	if err := row.Scan(&w.lastKey); err != nil {
		return head, nil, nil, err
	}
	return s.apply(ctx, s.pool, e, w.newKey)
}

// Try calculates a design as a save would, under the same limits, and stores nothing.
func (s *Store) Try(
	ctx context.Context, projectID int64, d *design.Design, start distribution.Sizes,
) (*calc.Results, error) {
	existing, err := s.existingSystem(ctx, projectID, d)
	if err != nil {
		return nil, err
	}
	return within(ctx, s.slots, s.Limit, func(t *turn) (*calc.Results, error) {
		return doubts.Calculate(t.ctx, d, calc.Options{
			Start: start, Existing: existing, Memory: &memory{ctx: t.ctx, db: s.pool},
			OnLongRun: func(distribution.Sizes) error { return t.becomeLong() },
		})
	})
}
