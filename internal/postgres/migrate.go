package postgres

import (
	"errors"
	"fmt"

	"github.com/golang-migrate/migrate/v4"
	pgxmigrate "github.com/golang-migrate/migrate/v4/database/pgx/v5"
	"github.com/golang-migrate/migrate/v4/source"
	"github.com/golang-migrate/migrate/v4/source/iofs"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"

	"gradeline/migrations"
)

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
