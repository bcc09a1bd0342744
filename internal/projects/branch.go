package projects

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/jackc/pgx/v5"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/postgres"
	"github.com/gradeline-water/gradeline/internal/rowstore"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// Branch starts an alternative from an edit's base, with the edit, which may be empty, as its first revision.
func (s *Store) Branch(ctx context.Context, name string, e Edit) (Revision, error) {
	const longest = 80
	name = strings.Join(strings.Fields(name), " ")
	if name == "" || !utf8.ValidString(name) || utf8.RuneCountInString(name) > longest || strings.ContainsFunc(name, unicode.IsControl) {
		return Revision{}, fault.InField("name", "Give the alternative a name of up to %d characters.", longest)
	}
	return s.write(ctx, e.ProjectID, func(tx pgx.Tx, w *writer) (first Revision, next *design.Design, err error) {
		origin, from, err := s.inputs(ctx, tx, e.ProjectID, e.Base)
		if err != nil {
			return first, nil, err
		}
		if next, err = s.edited(ctx, tx, from, e, w.newKey); err != nil {
			return first, nil, err
		}
		message, err := tables.Project.Message(cmp.Or(strings.TrimSpace(e.Message), fmt.Sprintf("Branched from revision %d", origin.Number)), from, next, nil)
		if err != nil {
			return first, nil, err
		}
		err = tx.QueryRow(ctx, `INSERT INTO lines (project_id, name, is_main, head) VALUES ($1, $2, false, 0) RETURNING id`, e.ProjectID, name).Scan(&origin.LineID)
		if postgres.IsUniqueViolation(err) {
			err = fault.InField("name", "There is already a line called %q.", name)
		}
		if err == nil {
			first, err = w.commit(ctx, tx, origin, e.Author, message, nil)
		}
		if err == nil {
			err = rowstore.Write(ctx, tx, rowstore.Version{Line: first.LineID, Number: first.Number}, tables.Project.Diff(&design.Design{}, next))
		}
		return first, next, err
	})
}

// Restore makes a new revision, on the line of base, with the inputs and sizes of an earlier one.
// What others have saved since base is merged as in Save, and not undone.
func (s *Store) Restore(ctx context.Context, projectID int64, base, number int, author Author) (Revision, error) {
	start, err := s.sizesOf(ctx, projectID, number)
	if err != nil {
		return Revision{}, err
	}
	return s.write(ctx, projectID, func(tx pgx.Tx, w *writer) (restored Revision, next *design.Design, err error) {
		_, old, err := s.inputs(ctx, tx, projectID, number)
		if err != nil {
			return restored, nil, err
		}
		seen, from, err := s.inputs(ctx, tx, projectID, base)
		if err != nil {
			return restored, nil, err
		}
		if seen.LineHead == number {
			return restored, nil, fault.New(fault.BadInput, "Revision %d is already the newest on its line.", number)
		}
		head, current, err := s.inputs(ctx, tx, projectID, seen.LineHead)
		if err != nil {
			return restored, nil, err
		}
		if next, err = s.merge(ctx, tx, from, old, current, nil); err != nil {
			return restored, nil, err
		}
		w.start = start
		restored, err = w.commit(ctx, tx, head, author, fmt.Sprintf("Restored revision %d", number), tables.Project.Diff(current, next))
		return restored, next, err
	})
}

// write locks a project, lets commit add a revision, and calculates it.
func (s *Store) write(ctx context.Context, projectID int64, commit func(pgx.Tx, *writer) (Revision, *design.Design, error)) (Revision, error) {
	var r Revision
	var d *design.Design
	err := pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) error {
		w, err := lockProject(ctx, tx, projectID)
		if err == nil {
			r, d, err = commit(tx, w)
		}
		return err
	})
	if err != nil {
		return Revision{}, err
	}
	s.remember(r, d)
	return s.calculateWithPatience(ctx, r)
}

// Inputs opens a revision's design alone, on a connection that may be in a transaction.
func (s *Store) Inputs(ctx context.Context, q postgres.Querier, projectID int64, number int) (*design.Design, error) {
	_, d, err := s.inputs(ctx, q, projectID, number)
	return d, err
}

// inputs opens a revision that must be named, without its results.
func (s *Store) inputs(ctx context.Context, q postgres.Querier, projectID int64, number int) (Revision, *design.Design, error) {
	if number < 1 {
		return Revision{}, nil, fault.New(fault.BadInput, "Revisions are numbered from 1, so there is no revision %d.", number)
	}
	r, err := revision(ctx, q, projectID, number)
	if err != nil {
		return r, nil, err
	}
	d, err := s.design(ctx, q, r)
	return r, d, err
}
