package projects

import (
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
		message, err := branchMessage(e, from, next)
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

// branchMessage is the one that was typed, or else says where the alternative began and what it began by changing.
func branchMessage(e Edit, from, next *design.Design) (string, error) {
	deltas := tables.Project.Diff(from, next)
	message, err := tables.Project.Message(e.Message, from, next, deltas)
	switch {
	case err != nil || strings.TrimSpace(e.Message) != "":
		return message, err
	case len(deltas) == 0:
		return fmt.Sprintf("Branched from revision %d", e.Base), nil
	}
	return fmt.Sprintf("Branched from revision %d, and %s", e.Base, lowered(message)), nil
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
