package review

import (
	"context"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"
)

// Check holds a trail from another server to what the readers of a trail take for granted.
func (t Trail) Check() error {
	for i := range t {
		e, earlier := &t[i], &Event{}
		if e.Refers > 0 && e.Refers <= i {
			earlier = &t[e.Refers-1]
		}
		sound := e.Refers == 0
		switch e.Kind {
		case Commented, Resolved, Reopened:
			sound = sound && e.Kind == Commented || earlier.Kind == Commented && earlier.Refers == 0
		case Waived:
			sound = sound && e.Finding != nil
		case Unwaived:
			sound = earlier.Kind == Waived && e.Finding != nil
		default:
		}
		if !sound || e.Number != i+1 {
			return fmt.Errorf("review event %d does not follow from those before it", i+1)
		}
	}
	return nil
}

// NeedsReviewer reports whether a trail holds what only a reviewer may do: an approval, or a waiver that takes one.
func (t Trail) NeedsReviewer() bool {
	return slices.ContainsFunc(t, func(e Event) bool {
		return e.Kind == Approval || e.Kind == Waived && e.Finding != nil && e.Finding.NeedsReviewer()
	})
}

// Receive gives a new project a trail from another server. Its people have names here, and no accounts.
func (t Trail) Receive(ctx context.Context, tx pgx.Tx, projectID int64) error {
	var batch pgx.Batch
	for _, e := range t {
		batch.Queue(`INSERT INTO review_events (project_id, number, revision, kind, actor_name, created_at, text,
				reviewer_name, refers, element, finding, digest, actor_role)
			VALUES ($1, $2, $3::bigint, $4, $5, $6, $7, $8, nullif($9, 0), $10, $11, $12, $13)`,
			projectID, e.Number, e.Revision, e.Kind, e.Actor, e.At, e.Text,
			e.Reviewer, e.Refers, e.Element, e.Finding, e.Digest, e.Role)
	}
	return tx.SendBatch(ctx, &batch).Close()
}
