// Package catalogue keeps the office's materials, pipe sizes, pumps and presets. Every edit makes
// a new version, and a project stays on its version until someone moves it.
package catalogue

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/lru"
	"github.com/gradeline-water/gradeline/internal/postgres"
	"github.com/gradeline-water/gradeline/internal/rowstore"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// office is the ID of the office's own catalogue.
const office = 1

// Store reads and writes versions of the catalogue.
type Store struct {
	pool  *pgxpool.Pool
	cache *lru.Cache[int, *design.Design]
}

// Version describes one version.
type Version struct {
	Number    int
	Author    string
	Message   string
	CreatedAt time.Time
}

// Open returns the store. A new database gets the standard catalogue, and an older one this release's presets.
func Open(ctx context.Context, pool *pgxpool.Pool) (*Store, error) {
	const cachedVersions = 16
	s := &Store{pool: pool, cache: lru.New[int, *design.Design](cachedVersions)}
	err := pgx.BeginFunc(ctx, pool, func(tx pgx.Tx) error { return s.setUp(ctx, tx) })
	if err != nil {
		return nil, fmt.Errorf("set up the catalogue: %w", err)
	}
	return s, nil
}

// Latest is the number of the office's newest version.
func Latest(ctx context.Context, q postgres.Querier) (number int, err error) {
	err = q.QueryRow(ctx, `SELECT coalesce(max(number), 0) FROM catalogue_versions WHERE catalogue_id = $1`, office).Scan(&number)
	return number, err
}

// Versions lists the office's versions, newest first.
func (s *Store) Versions(ctx context.Context) ([]Version, error) {
	rows, _ := s.pool.Query(ctx, `SELECT number, author_name, message, created_at FROM catalogue_versions WHERE catalogue_id = $1 ORDER BY number DESC`, office)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[Version])
}

// Version returns a design that holds only that version of the catalogue.
func (s *Store) Version(ctx context.Context, number int) (*design.Design, error) {
	return s.Load(ctx, s.pool, number)
}

// Load is Version for a caller that holds a transaction.
func (s *Store) Load(ctx context.Context, q postgres.Querier, number int) (*design.Design, error) {
	if d, ok := s.cache.Get(number); ok {
		return d, nil
	}
	at := rowstore.Version{Number: number}
	err := q.QueryRow(ctx, `SELECT catalogue_id FROM catalogue_versions WHERE number = $1::bigint`, number).Scan(&at.Line)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil, fault.New(fault.NotFound, "There is no version %d of the catalogue.", number)
	}
	d := &design.Design{}
	if err == nil {
		err = rowstore.Load(ctx, q, tables.Catalogue, at, d)
	}
	if err != nil {
		return nil, fmt.Errorf("load catalogue version %d: %w", number, err)
	}
	s.cache.Put(number, d, 1)
	return d, nil
}

// Save makes changes to the base version and returns the newest version's number. Its errors
// include tables.Invalid, and tables.Conflict where a later version changed the same fields.
func (s *Store) Save(
	ctx context.Context, base int, author, message string, changes []tables.Change, choices tables.Choices,
) (number int, err error) {
	err = pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) error {
		lastKey, err := lock(ctx, tx)
		if err != nil {
			return err
		}
		if number, err = Latest(ctx, tx); err != nil {
			return err
		}
		from, err := s.Load(ctx, tx, base)
		if err != nil {
			return err
		}
		head, err := s.Load(ctx, tx, number)
		if err != nil {
			return err
		}
		next, err := tables.Catalogue.Apply(from, changes, func() design.Key { lastKey++; return lastKey })
		if err == nil && base != number {
			next, err = tables.Catalogue.Merge(from, next, head, choices, func(*design.Design) error { return nil })
		}
		if err != nil {
			return err
		}
		if deltas := tables.Catalogue.Diff(head, next); len(deltas) > 0 {
			if message, err = tables.Catalogue.Message(message, head, next, deltas); err == nil {
				number, err = write(ctx, tx, Version{Author: author, Message: message}, lastKey, deltas)
			}
		}
		return err
	})
	return number, err
}

func lock(ctx context.Context, tx pgx.Tx) (lastKey design.Key, err error) {
	err = tx.QueryRow(ctx, `SELECT last_key FROM catalogues WHERE id = $1 FOR NO KEY UPDATE`, office).Scan(&lastKey)
	return lastKey, err
}

func write(ctx context.Context, tx pgx.Tx, v Version, lastKey design.Key, deltas []tables.RowDelta) (int, error) {
	err := tx.QueryRow(ctx, `
		WITH keys AS (UPDATE catalogues SET last_key = $4 WHERE id = $1)
		INSERT INTO catalogue_versions (number, catalogue_id, author_name, message)
		SELECT coalesce(max(number), 0) + 1, $1, $2, $3 FROM catalogue_versions RETURNING number`,
		office, v.Author, v.Message, lastKey).Scan(&v.Number)
	if err != nil {
		return 0, err
	}
	return v.Number, rowstore.Write(ctx, tx, rowstore.Version{Line: office, Number: v.Number}, deltas)
}
