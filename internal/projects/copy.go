package projects

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// Copy makes a project that starts as one revision of another, with its pipe sizes and members but not its history.
// If that revision names an existing system, the copy has it as revision 1, and the design as revision 2.
func (s *Store) Copy(ctx context.Context, from *Snapshot, name, client string, author Author) (Revision, error) {
	titled := tables.Change{Table: tables.Settings.Name, Set: map[string]any{"name": name, "client": client}}
	if from.Design.Settings.ExistingRevision == 0 {
		return s.copyAsFirst(ctx, from, lastKeyOf(from.Design), titled, author)
	}
	existing, err := s.Open(ctx, from.ProjectID, from.Design.Settings.ExistingRevision)
	if err != nil {
		return Revision{}, err
	}
	first, err := s.copyAsFirst(ctx, existing, max(lastKeyOf(existing.Design), lastKeyOf(from.Design)), titled, author)
	if err != nil {
		return first, err
	}
	return s.write(ctx, first.ProjectID, func(tx pgx.Tx, w *writer) (Revision, *design.Design, error) {
		head, err := revision(ctx, tx, first.ProjectID, 0)
		if err != nil {
			return head, nil, err
		}
		current, err := s.design(ctx, tx, head)
		if err != nil {
			return head, nil, err
		}
		next, err := tables.Project.Apply(from.Design, []tables.Change{titled, tables.NameExisting(1)}, w.newKey)
		if err != nil {
			return head, nil, err
		}
		w.start = from.sizes()
		second, err := w.commit(ctx, tx, head, author, from.copyMessage(), tables.Project.Diff(current, next))
		return second, next, err
	})
}

// copyAsFirst founds a project on a revision. Rows keep their keys, by which the sizes know their pipes.
func (s *Store) copyAsFirst(
	ctx context.Context, from *Snapshot, lastKey design.Key, titled tables.Change, author Author,
) (Revision, error) {
	w := writer{lastKey: lastKey, start: from.sizes()}
	d, err := tables.Project.Apply(from.Design, []tables.Change{titled, tables.NameExisting(0)}, w.newKey)
	if err != nil {
		return Revision{}, err
	}
	var first Revision
	err = pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) error {
		if first, err = w.found(ctx, tx, d, author, from.copyMessage()); err != nil {
			return err
		}
		_, err = tx.Exec(ctx, `
			WITH members AS (INSERT INTO project_members SELECT $2, user_id FROM project_members WHERE project_id = $1)
			UPDATE projects SET members_only = (SELECT members_only FROM projects WHERE id = $1) WHERE id = $2`,
			from.ProjectID, first.ProjectID)
		return err
	})
	if err != nil {
		return Revision{}, err
	}
	s.remember(first, d)
	return s.calculate(ctx, first)
}

func lastKeyOf(d *design.Design) (last design.Key) {
	for _, t := range tables.Project.Tables {
		if n := t.Len(d); n > 0 {
			last = max(last, t.At(d, n-1).Base().Key)
		}
	}
	return last
}

// sizes are nil for a revision without results.
func (s *Snapshot) sizes() *distribution.Sizes {
	if s.Results == nil {
		return nil
	}
	return &s.Results.Network.Sizes
}

func (s *Snapshot) copyMessage() string {
	return fmt.Sprintf("Copied from revision %d of %s", s.Number, s.Design.Settings.Name)
}
