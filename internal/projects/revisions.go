package projects

import (
	"context"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/postgres"
)

// State is how far a revision's calculation has got.
type State string

// The states of a calculation. A finished or a failed revision never changes.
const (
	Pending  State = "pending"
	Finished State = "finished"
	Failed   State = "failed"
	// Stopped is a revision whose long run a newer save cut short. It has no results until they are requested.
	Stopped State = "stopped"
)

// Revision describes one save.
type Revision struct {
	ID        int64
	ProjectID int64
	Number    int
	// Parent is 0 for a project's first revision.
	Parent int

	LineID   int64
	LineName string
	OnMain   bool
	// LineHead is the newest revision on the line.
	LineHead int

	AuthorID    int64
	AuthorName  string
	Message     string
	ChangedRows int
	CreatedAt   time.Time

	State State
	// Failure says why a revision that has failed or is stopped has no results.
	Failure string
	Engine  string
	// Requested is true once someone has asked for a stopped revision to be calculated after all.
	Requested bool
	// Summary is nil unless the calculation has finished, and ParentSummary likewise.
	Summary, ParentSummary *calc.Summary
}

// IsHead reports whether the revision is the newest on its line.
func (r *Revision) IsHead() bool { return r.Number == r.LineHead }

const (
	revisionColumns = `r.id, r.project_id, r.number, coalesce(r.parent, 0), l.id, l.name, l.is_main, l.head,
		coalesce(r.author_id, 0), r.author_name, r.message, r.changed_rows, r.created_at,
		r.state, r.failure, r.engine, r.requested, r.summary, parent.summary`
	revisionJoins = ` FROM revisions r JOIN lines l ON l.id = r.line_id
		LEFT JOIN revisions parent ON parent.project_id = r.project_id AND parent.number = r.parent `
)

func queryRevisions(ctx context.Context, q postgres.Querier, where string, args ...any) ([]Revision, error) {
	rows, _ := q.Query(ctx, `SELECT `+revisionColumns+revisionJoins+where, args...)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[Revision])
}

func noProject(id int64) error { return fault.New(fault.NotFound, "There is no project %d.", id) }

// Revision describes a revision of a project, or for number 0 the head of its main line.
func (s *Store) Revision(ctx context.Context, projectID int64, number int) (Revision, error) {
	return revision(ctx, s.pool, projectID, number)
}

func revision(ctx context.Context, q postgres.Querier, projectID int64, number int) (Revision, error) {
	found, err := queryRevisions(ctx, q, `WHERE r.project_id = $1
		AND r.number = coalesce(nullif($2::bigint, 0), (SELECT head FROM lines WHERE project_id = $1 AND is_main))`, projectID, number)
	switch {
	case err != nil && !errors.Is(err, pgx.ErrNoRows):
		return Revision{}, err
	case len(found) > 0:
		return found[0], nil
	case number == 0:
		return Revision{}, noProject(projectID)
	}
	return Revision{}, fault.New(fault.NotFound, "Project %d has no revision %d.", projectID, number)
}

// History lists up to limit of a project's revisions, newest first, from those numbered below before, or from the newest for 0.
func (s *Store) History(ctx context.Context, projectID int64, before, limit int) ([]Revision, error) {
	if _, err := s.Revision(ctx, projectID, 0); err != nil {
		return nil, err
	}
	return queryRevisions(ctx, s.pool, `WHERE r.project_id = $1 AND r.number < coalesce(nullif($2::bigint, 0), 2147483647) ORDER BY r.number DESC LIMIT $3`,
		projectID, before, limit)
}

// Findings returns a finished revision's findings as they are stored, without opening its inputs.
func (s *Store) Findings(ctx context.Context, r Revision) (explain.Findings, error) {
	results, err := s.loadResults(ctx, r)
	if err != nil {
		return nil, err
	}
	return results.stored.Findings, nil
}
