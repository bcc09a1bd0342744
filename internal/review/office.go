package review

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// Status is a project's review at the head of its main line.
type Status struct {
	Progress
	// Open counts the findings that are not waived.
	Open explain.Tally
	// WaitingSince is when the revision in review was submitted, and zero in any other state.
	WaitingSince time.Time
	// Reviewer is whom it waits for, or empty for any.
	Reviewer string
}

const stepKinds = `('submitted', 'withdrawn', 'approved', 'changes-requested')`

// Statuses returns every project's status by its ID, in one query. Only a project that has both
// findings and waivers, and has changed since the last call, needs its results opened.
func (s *Store) Statuses(ctx context.Context) (map[int64]Status, error) {
	type row struct {
		ProjectID                           int64
		Head, LastEvent, Approved, Revision int
		// Uncounted says that the three counts do not allow for the waivers.
		Uncounted                 bool
		Errors, Doubts, Unchecked int
		Kind                      Kind
		At                        *time.Time
		Reviewer                  string
	}
	// Without the limit, the planner reads every revision of the office to find the heads.
	rows, _ := s.pool.Query(ctx, `
		SELECT l.project_id, l.head, coalesce(trail.last, 0), coalesce(trail.approved, 0), coalesce(step.revision, 0),
			h.errors + h.doubts + h.unchecked > 0 AND trail.waivers IS TRUE AND cached.errors IS NULL,
			coalesce(cached.errors, h.errors), coalesce(cached.doubts, h.doubts), coalesce(cached.unchecked, h.unchecked),
			coalesce(step.kind, ''), step.created_at, coalesce(step.reviewer_name, '')
		FROM lines l
		JOIN LATERAL (
			SELECT coalesce((summary->>'errors')::integer, 0) AS errors, coalesce((summary->>'doubts')::integer, 0) AS doubts,
				coalesce((summary->>'unchecked')::integer, 0) AS unchecked
			FROM revisions WHERE project_id = l.project_id AND number = l.head LIMIT 1) h ON true
		JOIN LATERAL (
			SELECT max(e.number) AS last, bool_or(e.kind = 'waived') AS waivers,
				max(e.revision) FILTER (WHERE e.kind = 'approved' AND r.line_id = l.id) AS approved,
				max(e.number) FILTER (WHERE e.kind IN `+stepKinds+` AND r.line_id = l.id) AS step
			FROM review_events e JOIN revisions r ON r.project_id = e.project_id AND r.number = e.revision WHERE e.project_id = l.project_id) trail ON true
		LEFT JOIN review_events step ON step.project_id = l.project_id AND step.number = trail.step
		LEFT JOIN open_errors cached ON cached.project_id = l.project_id AND cached.revision = l.head AND cached.event = trail.last
		WHERE l.is_main`)
	found, err := pgx.CollectRows(rows, pgx.RowToStructByPos[row])
	if err != nil {
		return nil, err
	}
	statuses := make(map[int64]Status, len(found))
	for _, r := range found {
		open := explain.Tally{Errors: r.Errors, Doubts: r.Doubts, Unchecked: r.Unchecked}
		if r.Uncounted {
			if open, err = s.countOpen(ctx, r.ProjectID, r.Head); err != nil {
				return nil, err
			}
		}
		status := Status{Progress: progress(r.Kind, r.Revision, r.Approved, r.Head), Open: open}
		if status.State == InReview {
			status.WaitingSince, status.Reviewer = *r.At, r.Reviewer
		}
		statuses[r.ProjectID] = status
	}
	return statuses, nil
}

func (s *Store) countOpen(ctx context.Context, projectID int64, head int) (open explain.Tally, err error) {
	r, err := s.projects.Revision(ctx, projectID, head)
	if err != nil {
		return open, err
	}
	trail, err := s.Trail(ctx, projectID)
	if err != nil {
		return open, err
	}
	open, err = s.tallyOpen(ctx, trail, &r)
	if err == nil {
		_, err = s.pool.Exec(ctx, `INSERT INTO open_errors (project_id, revision, event, errors, doubts, unchecked)
			VALUES ($1, $2, $3, $4, $5, $6)
			ON CONFLICT (project_id) DO UPDATE SET revision = $2, event = $3, errors = $4, doubts = $5, unchecked = $6`,
			projectID, head, len(trail), open.Errors, open.Doubts, open.Unchecked)
	}
	return open, err
}

// Task is something that waits for a person: a revision to review (Submitted), one to change
// (ChangesAsked), or a thread to answer (Commented).
type Task struct {
	Kind      Kind   `json:"kind"`
	ProjectID int64  `json:"project"`
	Project   string `json:"project_name"`
	Revision  int    `json:"revision"`
	// Line is the alternative, or empty on the main line.
	Line   string    `json:"line,omitempty"`
	LineID int64     `json:"-"`
	Thread int       `json:"thread,omitempty"`
	From   string    `json:"by"`
	Text   string    `json:"text,omitempty"`
	Since  time.Time `json:"since"`
}

// Waiting lists a user's tasks, the oldest first. A thread waits for those who wrote in it, and for
// whoever saved or submitted its revision, until they have the last word or it is resolved.
func (s *Store) Waiting(ctx context.Context, u *accounts.User) ([]Task, error) {
	rows, _ := s.pool.Query(ctx, `
		WITH events AS NOT MATERIALIZED (
			SELECT e.*, r.line_id, r.author_id FROM review_events e JOIN revisions r ON r.project_id = e.project_id AND r.number = e.revision),
		mine AS (SELECT project_id, revision FROM review_events WHERE kind = 'submitted' AND actor_id = $1),
		steps AS (SELECT DISTINCT ON (line_id) * FROM events WHERE kind IN `+stepKinds+` ORDER BY line_id, number DESC),
		threads AS (
			SELECT project_id, coalesce(refers, number) AS thread, max(number) FILTER (WHERE kind = 'commented') AS comment
			FROM events WHERE kind IN ('commented', 'resolved', 'reopened') GROUP BY 1, 2
			HAVING max(number) > coalesce(max(number) FILTER (WHERE kind = 'resolved'), 0)
				AND bool_or(actor_id = $1 OR author_id = $1 OR (project_id, revision) IN (TABLE mine))),
		tasks AS (
			SELECT project_id, number, 0 AS thread FROM steps
			WHERE kind = 'submitted' AND $2 AND author_id IS DISTINCT FROM $1 AND (reviewer_id = $1 OR NOT EXISTS (
					SELECT FROM users JOIN project_viewers v ON v.user_id = users.id AND v.project_id = steps.project_id
					WHERE id = reviewer_id AND NOT disabled AND role IN ('reviewer', 'admin')))
				OR kind = 'changes-requested' AND (author_id = $1 OR (project_id, revision) IN (TABLE mine))
			UNION ALL SELECT project_id, comment, thread FROM threads)
		SELECT e.kind, e.project_id, s.name, e.revision, CASE WHEN l.is_main THEN '' ELSE l.name END, l.id, tasks.thread, e.actor_name, e.text, e.created_at
		FROM tasks JOIN events e USING (project_id, number) JOIN lines l ON l.id = e.line_id
		JOIN settings s ON s.line_id = l.id AND s.valid_to IS NULL JOIN projects p ON p.id = l.project_id
		JOIN project_viewers viewer ON viewer.project_id = p.id AND viewer.user_id = $1
		WHERE NOT l.set_aside AND p.archived_at IS NULL AND (e.kind <> 'commented' OR e.actor_id IS DISTINCT FROM $1) ORDER BY e.created_at, e.number`, u.ID, MayReview(u))
	return pgx.CollectRows(rows, pgx.RowToStructByPos[Task])
}
