package projects

import (
	"context"
	"errors"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/postgres"
	"github.com/gradeline-water/gradeline/internal/rowstore"
)

// Line is the main line or an alternative, at its head.
type Line struct {
	Revision
	// Origin is the revision that an alternative branched from.
	Origin int
	// Adopted is its newest revision whose work the main line now has, and AdoptedIn the revision that took that in.
	AdoptedIn, Adopted int `db:"-"`
	// UndoneIn is the revision of the main line that last gave up an adoption of it, or 0.
	UndoneIn int `db:"-"`
	SetAside bool
}

// Lines lists a project's main line and then its alternatives, oldest first.
func (s *Store) Lines(ctx context.Context, projectID int64) ([]Line, error) {
	rows, _ := s.pool.Query(ctx, `SELECT `+revisionColumns+`,
			coalesce((SELECT parent FROM revisions WHERE line_id = l.id ORDER BY number LIMIT 1), 0),
			l.set_aside`+revisionJoins+`
		WHERE l.project_id = $1 AND r.project_id = $1 AND r.number = l.head ORDER BY l.is_main DESC, l.id`, projectID)
	lines, err := pgx.CollectRows(rows, pgx.RowToStructByPos[Line])
	if err == nil && len(lines) == 0 {
		err = noProject(projectID)
	}
	if err != nil || len(lines) == 1 {
		return lines, err
	}
	a, err := s.ancestry(ctx, s.pool, projectID)
	if err != nil {
		return nil, err
	}
	for i := range lines {
		l := &lines[i]
		held := a.held[lines[0].Number][l.LineID]
		l.Adopted, l.AdoptedIn, l.UndoneIn = held.upTo, held.adoptedIn, a.undoneIn[l.LineID]
	}
	return lines, nil
}

// LineHead is the number of the newest revision on one of a project's lines.
func (s *Store) LineHead(ctx context.Context, projectID, lineID int64) (head int, err error) {
	err = s.pool.QueryRow(ctx, `SELECT head FROM lines WHERE project_id = $1 AND id = $2`, projectID, lineID).Scan(&head)
	if errors.Is(err, pgx.ErrNoRows) {
		err = fault.New(fault.NotFound, "Project %d has no such alternative.", projectID)
	}
	return head, err
}

// SetAside takes the alternative that a revision is on out of the running, or puts it back. seen is as in Edit.
func (s *Store) SetAside(ctx context.Context, on Revision, aside bool, seen int) error {
	if on.OnMain {
		return fault.New(fault.BadInput, "The main line cannot be set aside.")
	}
	return s.execIfSeen(ctx, on.ProjectID, seen, `UPDATE lines SET set_aside = $2 WHERE id = $1`, on.LineID, aside)
}

// Lineage is a revision's descent: the revision itself, then the point at which its line left
// another, and so on back to the main line. Each stands for all that came before it on its line.
type Lineage []rowstore.Version

// Has reports whether a revision on a line is part of the descent.
func (l Lineage) Has(lineID int64, number int) bool {
	return slices.ContainsFunc(l, func(v rowstore.Version) bool { return v.Line == lineID && number <= v.Number })
}

// Lineage returns a revision's descent.
func (s *Store) Lineage(ctx context.Context, r Revision) (Lineage, error) {
	return lineage(ctx, s.pool, r)
}

func lineage(ctx context.Context, q postgres.Querier, r Revision) (Lineage, error) {
	if r.OnMain {
		return Lineage{{Line: r.LineID, Number: r.Number}}, nil
	}
	rows, _ := q.Query(ctx, `WITH RECURSIVE descent (line_id, number) AS (
			SELECT $2::bigint, $3::integer
			UNION ALL
			SELECT origin.line_id, origin.number FROM descent JOIN revisions origin ON origin.project_id = $1
				AND origin.number = (SELECT parent FROM revisions WHERE line_id = descent.line_id ORDER BY number LIMIT 1))
		SELECT line_id, number FROM descent ORDER BY number DESC`, r.ProjectID, r.LineID, r.Number)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[rowstore.Version])
}

// TrendPoint is two headline figures of one revision.
type TrendPoint struct {
	Number                int
	Cost, LowestPressureM design.Opt
}

// Trend lists, oldest first, up to limit of the newest revisions in a revision's descent. A cost in
// another currency than that revision's, or with another existing system, is left absent. The lowest pressure is the
// whole scheme's.
func (s *Store) Trend(ctx context.Context, r Revision, limit int) ([]TrendPoint, error) {
	descent, err := s.Lineage(ctx, r)
	var points []TrendPoint
	var p TrendPoint
	var currency, newest string
	var existing, newestExisting int
	for i := 0; err == nil && i < len(descent); i++ {
		rows, _ := s.pool.Query(ctx, `SELECT number, summary->>'currency', summary->'cost',
			coalesce(summary->'whole_lowest_pressure_m', summary->'lowest_pressure_m', 'null'),
			coalesce((summary->>'existing_revision')::int, 0) FROM revisions
			WHERE line_id = $1 AND number <= $2 AND state = 'finished' ORDER BY number DESC LIMIT $3`, descent[i].Line, descent[i].Number, limit-len(points))
		_, err = pgx.ForEachRow(rows, []any{&p.Number, &currency, &p.Cost, &p.LowestPressureM, &existing}, func() error {
			if len(points) == 0 {
				newest, newestExisting = currency, existing
			}
			p.Cost.Set = currency == newest && existing == newestExisting
			points = append(points, p)
			return nil
		})
	}
	slices.Reverse(points)
	return points, err
}

// Between lists, newest first, up to limit of the revisions in one's descent that are not in another's.
func (s *Store) Between(ctx context.Context, from, to Revision, limit int) ([]Revision, error) {
	earlier, err := s.Lineage(ctx, from)
	if err != nil {
		return nil, err
	}
	later, err := s.Lineage(ctx, to)
	var steps []Revision
	for i := 0; err == nil && i < len(later); i++ {
		after := 0
		if shared := design.Find(earlier, func(v *rowstore.Version) bool { return v.Line == later[i].Line }); shared != nil {
			after = shared.Number
		}
		var found []Revision
		found, err = queryRevisions(ctx, s.pool, `WHERE r.line_id = $1 AND r.number > $2 AND r.number <= $3 ORDER BY r.number DESC LIMIT $4`,
			later[i].Line, after, later[i].Number, limit-len(steps))
		steps = append(steps, found...)
	}
	return steps, err
}
