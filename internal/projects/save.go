package projects

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/postgres"
	"github.com/gradeline-water/gradeline/internal/rowstore"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// Edit is a change set made against one revision. It is saved on that revision's line.
type Edit struct {
	ProjectID int64
	Base      int
	Author    Author
	// Message may be empty, and then describes the changes.
	Message string
	// Action, if not empty, names what the program did to the base, for an edit that has no Message.
	Action  string
	Changes []tables.Change
	// Choices settle clashes with what others have saved since the base.
	Choices tables.Choices
	// Start, if not nil, replaces the parent's sizes as those to start from. It makes a revision even with no changes.
	Start *distribution.Sizes
	// Seen, unless 0, is the newest revision that the author knew of. If there is a newer, the edit fails with MovedOn.
	Seen int
	// Also, if not nil, writes in the transaction that stores a new revision, and may refuse it.
	Also func(tx pgx.Tx, r Revision) error
}

// Saved is the outcome of a save.
type Saved struct {
	Revision
	// Unchanged is true when the edit altered nothing. Revision is then the line's head, and not a new one.
	Unchanged bool
}

// Save stores an edit as a new revision and returns once that is calculated, or sooner under
// WithPatience. If others have saved on the line since the base, it merges with their work.
// Its errors include tables.Invalid and tables.Conflict, after which nothing has been written.
func (s *Store) Save(ctx context.Context, e Edit) (Saved, error) {
	var saved Saved
	var next *design.Design
	err := pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) error {
		w, err := lockProject(ctx, tx, e.ProjectID)
		if err == nil {
			err = checkSeen(ctx, tx, e.ProjectID, e.Seen)
		}
		if err != nil {
			return err
		}
		w.start = e.Start
		var current *design.Design
		if saved.Revision, current, next, err = s.apply(ctx, tx, e, w.newKey); err != nil {
			return err
		}
		deltas := tables.Project.Diff(current, next)
		if saved.Unchanged = len(deltas) == 0 && e.Start == nil; saved.Unchanged {
			return nil
		}
		message, err := e.message(saved.Number, current, next, deltas)
		if err == nil {
			saved.Revision, err = w.commit(ctx, tx, saved.Revision, e.Author, message, deltas)
		}
		if err == nil && e.Also != nil {
			err = e.Also(tx, saved.Revision)
		}
		return err
	})
	if err != nil {
		return Saved{}, err
	}
	s.remember(saved.Revision, next)
	saved.Revision, err = s.calculateWithPatience(ctx, saved.Revision)
	return saved, err
}

// message is what the history says of the edit, saved after head. An Action was true of the base, and need not be of
// what a merge made of it.
func (e *Edit) message(head int, from, to *design.Design, deltas []tables.RowDelta) (string, error) {
	typed := strings.TrimSpace(e.Message)
	message, err := tables.Project.Message(cmp.Or(typed, e.Action), from, to, deltas)
	if typed == "" && e.Action != "" && head != e.Base {
		message += fmt.Sprintf(" (done on revision %d, and merged with the saves up to revision %d)", e.Base, head)
	}
	return message, err
}

// apply returns the head of the edit's line, its design, and that design with the edit made.
func (s *Store) apply(ctx context.Context, q postgres.Querier, e Edit, newKey func() design.Key) (head Revision, current, next *design.Design, err error) {
	base, err := revision(ctx, q, e.ProjectID, e.Base)
	if e.Base < 1 || fault.Is(err, fault.NotFound) {
		err = fault.InField("base", "The base must be one of the project's revisions, not %d.", e.Base)
	}
	if err != nil {
		return head, nil, nil, err
	}
	from, err := s.design(ctx, q, base)
	if err != nil {
		return head, nil, nil, err
	}
	if next, err = s.edited(ctx, q, from, e, newKey); err != nil || base.IsHead() {
		return base, from, next, err
	}
	if head, err = revision(ctx, q, e.ProjectID, base.LineHead); err != nil {
		return head, nil, nil, err
	}
	if current, err = s.design(ctx, q, head); err == nil {
		next, err = s.merge(ctx, q, from, next, current, e.Choices)
	}
	return head, current, next, err
}

// edited applies changes, checking them against the catalogue version that they move to, if any.
func (s *Store) edited(
	ctx context.Context, q postgres.Querier, from *design.Design, e Edit, newKey func() design.Key,
) (*design.Design, error) {
	pinned, changes := *from, e.Changes
	for i, change := range changes {
		version, ok := change.Set["catalogue_version"].(float64)
		if whole, isInt := change.Set["catalogue_version"].(int); isInt {
			version, ok = float64(whole), true
		}
		if !ok || change.Table != tables.Settings.Name || version > math.MaxInt32 {
			continue
		}
		if err := s.pin(ctx, q, &pinned, int(version)); fault.Is(err, fault.NotFound) {
			return nil, tables.Invalid{{Table: change.Table, Key: from.Settings.Key, Field: "catalogue_version", Change: i, Message: err.Error()}}
		} else if err != nil {
			return nil, err
		}
	}
	next, err := tables.Project.ApplyWith(from, &pinned.Catalogue, changes, newKey)
	if err != nil || next.Settings.ExistingRevision == from.Settings.ExistingRevision {
		return next, err
	}
	return next, checkExisting(ctx, q, e.ProjectID, next, changes)
}

func (s *Store) merge(
	ctx context.Context, q postgres.Querier, base, mine, theirs *design.Design, choices tables.Choices,
) (*design.Design, error) {
	return tables.Project.Merge(base, mine, theirs, choices, func(d *design.Design) error {
		return s.pin(ctx, q, d, d.Settings.CatalogueVersion)
	})
}

// writer adds a revision to a project whose row is locked.
type writer struct {
	lastRevision int
	lastKey      design.Key
	// start is the Start of the next revision.
	start *distribution.Sizes
}

func lockProject(ctx context.Context, tx pgx.Tx, id int64) (*writer, error) {
	var w writer
	err := tx.QueryRow(ctx, `SELECT last_revision, last_key FROM projects WHERE id = $1 FOR NO KEY UPDATE`, id).Scan(&w.lastRevision, &w.lastKey)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil, noProject(id)
	}
	return &w, err
}

func (w *writer) newKey() design.Key {
	w.lastKey++
	return w.lastKey
}

// commit writes a pending revision after parent, on parent.LineID.
func (w *writer) commit(ctx context.Context, tx pgx.Tx, parent Revision, author Author, message string, deltas []tables.RowDelta) (Revision, error) {
	w.lastRevision++
	start, err := encodeSizes(w.start)
	if err != nil {
		return Revision{}, err
	}
	_, err = tx.Exec(ctx, `
		WITH project AS (UPDATE projects SET last_revision = $2, last_key = $3 WHERE id = $1),
			line AS (UPDATE lines SET head = $2 WHERE id = $4)
		INSERT INTO revisions (project_id, number, line_id, parent, author_id, author_name, message, changed_rows, start_sizes)
		VALUES ($1, $2, $4, nullif($5, 0), nullif($6::bigint, 0), $7, $8, $9, $10)`,
		parent.ProjectID, w.lastRevision, w.lastKey, parent.LineID, parent.Number, author.ID, author.Name, message, len(deltas), start)
	if err == nil {
		err = rowstore.Write(ctx, tx, rowstore.Version{Line: parent.LineID, Number: w.lastRevision}, deltas)
	}
	if err != nil {
		return Revision{}, fmt.Errorf("write revision %d: %w", w.lastRevision, err)
	}
	return revision(ctx, tx, parent.ProjectID, w.lastRevision)
}
