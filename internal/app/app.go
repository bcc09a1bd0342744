// Package app opens the database and the stores on it, for commands and tests alike.
package app

import (
	"context"
	"errors"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"gradeline/internal/accounts"
	"gradeline/internal/catalogue"
	"gradeline/internal/jobs"
	"gradeline/internal/postgres"
	"gradeline/internal/projects"
)

// Config says where the data is.
type Config struct {
	// DatabaseURL is a server to use. Without it, a private one runs in DataDir.
	DatabaseURL string
	DataDir     string
}

// App is an open office.
type App struct {
	Pool      *pgxpool.Pool
	Accounts  *accounts.Store
	Catalogue *catalogue.Store
	Projects  *projects.Store
	Jobs      *jobs.Store
	// Patience is how long a page waits for a save's results before it shows progress instead. Zero waits for them.
	Patience time.Duration
	// Private is nil when the database is someone else's to run.
	Private *postgres.Private
}

// Open connects, migrates and returns the stores.
func Open(ctx context.Context, config Config) (_ *App, err error) {
	a := &App{}
	defer func() {
		if err != nil {
			err = errors.Join(err, a.Close())
		}
	}()
	if config.DatabaseURL == "" {
		if a.Private, err = postgres.OpenPrivate(ctx, config.DataDir); err != nil {
			return nil, err
		}
		config.DatabaseURL = a.Private.URL("postgres")
	}
	if a.Pool, err = postgres.Connect(ctx, config.DatabaseURL); err != nil {
		return nil, err
	}
	if a.Catalogue, err = catalogue.Open(ctx, a.Pool); err != nil {
		return nil, err
	}
	a.Accounts, a.Projects = accounts.NewStore(a.Pool), projects.NewStore(a.Pool, a.Catalogue)
	if a.Jobs, err = jobs.NewStore(a.Pool, a.Projects); err != nil {
		return nil, err
	}
	return a, nil
}

// Close disconnects, and stops the private database unless another process is using it.
func (a *App) Close() error {
	if a.Pool != nil {
		a.Pool.Close()
	}
	if a.Private != nil {
		return a.Private.Close()
	}
	return nil
}
