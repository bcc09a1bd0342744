package projects

import (
	"context"

	"gradeline/internal/calc"
)

// Preview calculates what saving an edit would give, and stores nothing. The snapshot has no
// number, and its Moved compares it with the line's head. Its errors are those of Save.
func (s *Store) Preview(ctx context.Context, e Edit) (*Snapshot, error) {
	var w writer
	if err := s.pool.QueryRow(ctx, `SELECT coalesce(max(last_key), 0) FROM projects WHERE id = $1`, e.ProjectID).Scan(&w.lastKey); err != nil {
		return nil, err
	}
	head, _, next, err := s.apply(ctx, s.pool, e, w.newKey)
	if err != nil {
		return nil, err
	}
	parent, err := s.Open(ctx, e.ProjectID, head.Number)
	if err != nil {
		return nil, err
	}
	var start calc.Results
	if parent.Results != nil {
		start = *parent.Results
	}
	results := calc.Run(next, start.Network.Sizes)
	revision := Revision{ProjectID: e.ProjectID, Parent: head.Number, State: Finished, Summary: &results.Summary, ParentSummary: parent.Summary}
	return &Snapshot{Revision: revision, Design: next, Results: results}, nil
}
