// Package sendings lets a request that is sent twice be done once. Its records are in the database, so they hold
// across servers and restarts.
package sendings

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/gradeline-water/gradeline/internal/fault"
)

// A server that is at work on a sending renews its lease at each heartbeat.
const (
	heartbeat = 3 * time.Second
	lease     = 20 * time.Second
)

// ErrCutShort is the outcome of a sending whose server stopped or failed before it had recorded an answer.
// The work may have been committed, so it is never begun again.
var ErrCutShort = errors.New("an earlier attempt at this request was cut short")

// Sending is one request, however often it arrives.
type Sending struct {
	// Key is the sender's own, and Scope is that within which it must be unique.
	Key, Scope string
	// Content is a digest of what is asked.
	Content []byte
}

// Store reads and writes the records of sendings.
type Store struct{ pool *pgxpool.Pool }

// NewStore returns a store on a migrated database.
func NewStore(pool *pgxpool.Pool) *Store { return &Store{pool} }

// Begin returns either the claim to do a sending's work, or the answer of whoever has done it.
// It waits for work that is under way.
func (s *Store) Begin(ctx context.Context, sending Sending) (*Claim, []byte, error) {
	for {
		// A claim that was stored must not be lost because its client left at that moment.
		added, err := s.pool.Exec(context.WithoutCancel(ctx), `
			INSERT INTO sendings (id, fingerprint, alive_until, expires_at)
			VALUES ($1, $2, now() + $3::interval, now() + $4::interval)
			ON CONFLICT (id) DO UPDATE SET fingerprint = $2, answer = NULL,
				alive_until = excluded.alive_until, expires_at = excluded.expires_at
			WHERE sendings.expires_at < now()`, sending.id(), sending.fingerprint(), lease, Life)
		if err != nil {
			return nil, nil, err
		}
		if added.RowsAffected() == 1 {
			return s.claim(ctx, sending), nil, nil
		}
		if answer, err := s.Await(ctx, sending); answer != nil || err != nil {
			return nil, answer, err
		}
	}
}

// Life is the longest that a record is kept.
const Life = 24 * time.Hour

// Await returns a sending's answer once there is one. It is nil for a sending that is unknown or was refused.
// It polls, because a lock would hold a connection that the work may need.
func (s *Store) Await(ctx context.Context, sending Sending) ([]byte, error) {
	const firstPause, longestPause = 10 * time.Millisecond, 250 * time.Millisecond
	for pause := firstPause; ; pause = min(2*pause, longestPause) {
		var same, alive bool
		var sealed []byte
		err := s.pool.QueryRow(ctx, `SELECT fingerprint = $2, alive_until > now(), answer FROM sendings
			WHERE id = $1 AND expires_at >= now()`, sending.id(), sending.fingerprint()).Scan(&same, &alive, &sealed)
		switch {
		case errors.Is(err, pgx.ErrNoRows):
			return nil, nil
		case err != nil:
			return nil, err
		case !same:
			return nil, fault.New(fault.BadInput,
				"This Idempotency-Key was used for another request. Give each request a key of its own.")
		case sealed != nil:
			return sending.unseal(sealed)
		case !alive:
			return nil, ErrCutShort
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(pause):
		}
	}
}

// Claim is the right to do a sending's work. It ends with Finish, Forget or Abandon.
type Claim struct {
	pool    *pgxpool.Pool
	sending Sending
	// stop ends the heartbeat, and waits for it.
	stop func()
}

func (s *Store) claim(ctx context.Context, sending Sending) *Claim {
	ending, ended := make(chan struct{}), make(chan struct{})
	c := &Claim{pool: s.pool, sending: sending, stop: func() {
		close(ending)
		<-ended
	}}
	go func() {
		defer close(ended)
		for {
			select {
			case <-ending:
				return
			case <-time.After(heartbeat):
				c.write(ctx, `UPDATE sendings SET alive_until = now() + $2::interval WHERE id = $1`, lease)
			}
		}
	}()
	return c
}

// write only logs a failure. The lease then runs out, and a repeat is told that the outcome is unknown.
func (c *Claim) write(ctx context.Context, sql string, args ...any) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), lease)
	defer cancel()
	if _, err := c.pool.Exec(ctx, sql, append([]any{c.sending.id()}, args...)...); err != nil {
		slog.Warn("the record of a request could not be written", "error", err)
	}
}

// Finish keeps the answer for repeats that come within a time, and clears away the records that have expired.
func (c *Claim) Finish(ctx context.Context, answer []byte, life time.Duration) {
	c.stop()
	c.write(ctx, `
		WITH expired AS (DELETE FROM sendings WHERE id IN (
			SELECT id FROM sendings WHERE expires_at < now() AND id <> $1 FOR UPDATE SKIP LOCKED))
		UPDATE sendings SET answer = $2, expires_at = now() + $3::interval WHERE id = $1`,
		c.sending.seal(answer), life)
}

// Forget follows a refusal. Nothing was done, so the sending may be tried again.
func (c *Claim) Forget(ctx context.Context) {
	c.stop()
	c.write(ctx, `DELETE FROM sendings WHERE id = $1`)
}

// Abandon follows a failure that may have come after the work was committed.
func (c *Claim) Abandon(ctx context.Context) {
	c.stop()
	c.write(ctx, `UPDATE sendings SET alive_until = '-infinity' WHERE id = $1`)
}
