// Package postgres connects to the database and brings its schema up to date. Without a server to
// connect to, it runs a private one.
package postgres

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// oldestMajor is the oldest PostgreSQL that the schema runs on.
const oldestMajor = 15

// answerTime is how long a database may be silent before it is taken to be away.
const answerTime = 5 * time.Second

// Querier is a pool or a transaction. Code that holds a transaction passes it on, because waiting
// for a second connection while holding one can starve the pool.
type Querier interface {
	Exec(ctx context.Context, sql string, args ...any) (pgconn.CommandTag, error)
	Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error)
	QueryRow(ctx context.Context, sql string, args ...any) pgx.Row
	SendBatch(ctx context.Context, b *pgx.Batch) pgx.BatchResults
}

// Connect opens a pool and applies any migrations that the database lacks.
func Connect(ctx context.Context, url string) (*pgxpool.Pool, error) {
	pool, err := Dial(ctx, url)
	if err != nil {
		return nil, err
	}
	if err := Migrate(ctx, pool); err != nil {
		pool.Close()
		return nil, err
	}
	return pool, nil
}

// Dial opens a pool, and leaves the schema as it is.
func Dial(ctx context.Context, url string) (*pgxpool.Pool, error) {
	config, err := pgxpool.ParseConfig(url)
	if err != nil {
		// pgx's error quotes the address, and cannot always find the password in one that is malformed.
		return nil, errors.New("DATABASE_URL cannot be read. Its form is postgres://USER:PASSWORD@HOST:PORT/DATABASE?sslmode=MODE, " +
			"with any other punctuation percent-encoded, and each file that it names must exist")
	}
	const leastConnections = 16
	config.MaxConns = max(config.MaxConns, leastConnections)
	config.ConnConfig.ConnectTimeout, config.PingTimeout = cmp.Or(config.ConnConfig.ConnectTimeout, answerTime), cmp.Or(config.PingTimeout, answerTime)
	// A save that is acknowledged must be on the disk, whatever the server's default.
	config.AfterConnect = func(ctx context.Context, conn *pgx.Conn) error {
		_, err := conn.Exec(ctx, `SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'`)
		return err
	}
	pool, err := pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return nil, fmt.Errorf("connect to the database: %w", err)
	}
	if err := checkServer(ctx, pool); err != nil {
		pool.Close()
		return nil, err
	}
	return pool, nil
}

// Ping asks the database for an answer, and does not wait long.
func Ping(ctx context.Context, pool *pgxpool.Pool) error {
	ctx, cancel := context.WithTimeout(ctx, answerTime)
	defer cancel()
	return pool.Ping(ctx)
}

func checkServer(ctx context.Context, pool *pgxpool.Pool) error {
	var major int
	var encoding string
	err := pool.QueryRow(ctx, `SELECT current_setting('server_version_num')::int / 10000, current_setting('server_encoding')`).Scan(&major, &encoding)
	switch {
	case err != nil:
		return fmt.Errorf("connect to the database: %w", err)
	case major < oldestMajor:
		return fmt.Errorf("the database is PostgreSQL %d, and %d or later is needed", major, oldestMajor)
	case encoding != "UTF8":
		return fmt.Errorf("the database's encoding is %s: create it with ENCODING 'UTF8'", encoding)
	}
	return nil
}
