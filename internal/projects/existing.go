package projects

import (
	"context"
	"fmt"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/extension"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/postgres"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// checkExisting refuses an existing system that is not a finished revision of the project. Such a revision never
// changes, so every later calculation is given the same one.
func checkExisting(
	ctx context.Context, q postgres.Querier, projectID int64, d *design.Design, changes []tables.Change,
) error {
	number := d.Settings.ExistingRevision
	if number == 0 {
		return nil
	}
	var message string
	switch r, err := revision(ctx, q, projectID, number); {
	case fault.Is(err, fault.NotFound):
		message = "The existing system must be a revision that is saved already, and there is no revision %d."
	case err != nil:
		return err
	case r.State == Pending:
		message = "Revision %d is still being calculated. Name it as the existing system once it has results."
	case r.State != Finished:
		message = "Revision %d has no results, so it cannot be the existing system. Calculate it, or name another."
	default:
		return nil
	}
	names := func(c tables.Change) bool { return c.Set[tables.ExistingRevision] != nil }
	return tables.Invalid{{
		Table: tables.Settings.Name, Key: d.Settings.Key, Field: tables.ExistingRevision,
		Change: slices.IndexFunc(changes, names), Message: fmt.Sprintf(message, number),
	}}
}

// existingSystem is what a calculation needs of the revision that a design names, or nil if it names none.
func (s *Store) existingSystem(ctx context.Context, projectID int64, d *design.Design) (*extension.System, error) {
	if d.Settings.ExistingRevision == 0 {
		return nil, nil
	}
	named, err := s.Open(ctx, projectID, d.Settings.ExistingRevision)
	if err != nil {
		return nil, fmt.Errorf("open the existing system: %w", err)
	}
	if named.Results == nil {
		return nil, fmt.Errorf("the existing system, revision %d, has no results", named.Number)
	}
	network := &named.Results.Network
	return &extension.System{Design: named.Design, Sizes: network.Sizes, Pumps: network.Pumps}, nil
}

// ExistingChoices lists the newest revisions that could be the existing system of one, and suggests the latest of
// its own ancestors, itself included, that has something and builds nothing. That is 0 if there is none.
func (s *Store) ExistingChoices(ctx context.Context, of *Snapshot) (choices []Revision, suggested int, err error) {
	const most = 200
	err = s.pool.QueryRow(ctx, `
		WITH RECURSIVE ancestors AS (
			SELECT number, parent, summary FROM revisions WHERE project_id = $1 AND number = $2
			UNION ALL
			SELECT r.number, r.parent, r.summary FROM revisions r JOIN ancestors a ON r.project_id = $1 AND r.number = a.parent)
		SELECT coalesce(max(number), 0) FROM ancestors
		WHERE (summary->>'cost')::float8 = 0 AND (summary->>'pipe_length_m')::float8 > 0`,
		of.ProjectID, of.Number).Scan(&suggested)
	if err != nil {
		return nil, 0, err
	}
	choices, err = queryRevisions(ctx, s.pool, `WHERE r.project_id = $1 AND r.state = 'finished'
		AND (r.number > $2 OR r.number IN ($3, $4)) ORDER BY r.number DESC`,
		of.ProjectID, of.Number-most, suggested, of.Design.Settings.ExistingRevision)
	return choices, suggested, err
}
