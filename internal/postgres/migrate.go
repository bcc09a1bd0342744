package postgres

import (
	"context"
	"errors"
	"fmt"
	"log/slog"

	"github.com/golang-migrate/migrate/v4"
	pgxmigrate "github.com/golang-migrate/migrate/v4/database/pgx/v5"
	"github.com/golang-migrate/migrate/v4/source"
	"github.com/golang-migrate/migrate/v4/source/iofs"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivermigrate"

	"gradeline/migrations"
)

// migrationLock is the advisory lock under which one process at a time migrates: "Gradelin" in ASCII.
const migrationLock = 0x47726164656c696e

// migrateAll applies our migrations and those of the job queue.
func migrateAll(ctx context.Context, pool *pgxpool.Pool) error {
	config := pool.Config().ConnConfig
	// The lock has a connection of its own, and goes with it however this process ends.
	holder, err := pgx.ConnectConfig(ctx, config)
	if err != nil {
		return fmt.Errorf("connect to the database: %w", err)
	}
	if _, err = holder.Exec(ctx, `SELECT pg_advisory_lock($1)`, int64(migrationLock)); err == nil {
		err = migrateUp(config)
	}
	if err == nil {
		err = migrateQueue(ctx, pool)
	}
	return errors.Join(err, holder.Close(context.WithoutCancel(ctx)))
}

func migrateQueue(ctx context.Context, pool *pgxpool.Pool) error {
	migrator, err := rivermigrate.New(riverpgxv5.New(pool), &rivermigrate.Config{Logger: slog.New(slog.DiscardHandler)})
	if err == nil {
		_, err = migrator.Migrate(ctx, rivermigrate.DirectionUp, nil)
	}
	if err != nil {
		return fmt.Errorf("migrate the job queue: %w", err)
	}
	return nil
}

func migrateUp(config *pgx.ConnConfig) (err error) {
	files, err := iofs.New(migrations.Files, ".")
	if err != nil {
		return fmt.Errorf("read the migrations: %w", err)
	}
	db := stdlib.OpenDB(*config)
	driver, err := pgxmigrate.WithInstance(db, &pgxmigrate.Config{})
	if err != nil {
		return errors.Join(fmt.Errorf("prepare to migrate: %w", err), db.Close())
	}
	defer func() { err = errors.Join(err, driver.Close()) }()
	m, err := migrate.NewWithInstance("embedded", files, "pgx5", driver)
	if err != nil {
		return fmt.Errorf("prepare to migrate: %w", err)
	}
	if at, _, err := m.Version(); err == nil && at > newest(files) {
		return fmt.Errorf("the database is at schema %d, and this program knows only up to %d: run the newer Gradeline that last used it", at, newest(files))
	}
	err = m.Up()
	if dirty, ok := errors.AsType[migrate.ErrDirty](err); ok {
		return fmt.Errorf("migration %d was interrupted or failed. Each is atomic, so nothing is half done. "+
			"If its tables or columns are missing, run UPDATE schema_migrations SET version = %d, dirty = false; "+
			"if they are there, only SET dirty = false. Then start again", dirty.Version, dirty.Version-1)
	}
	if err != nil && !errors.Is(err, migrate.ErrNoChange) {
		return fmt.Errorf("migrate the database: %w", err)
	}
	return nil
}

func newest(files source.Driver) uint {
	var last uint
	for at, err := files.First(); err == nil; at, err = files.Next(at) {
		last = at
	}
	return last
}
