package jobs

import (
	"context"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
)

const (
	// beat is how often a worker records its progress, and lease how long it may fail to before its job is queued again.
	beat  = 500 * time.Millisecond
	lease = 15 * time.Second
	// mostInterruptions is how many workers may die under a job before it is taken to be the cause.
	mostInterruptions = 5
)

// ticket is River's job. A job may have several over its life; only one can claim it at a time.
type ticket struct {
	Job int64 `json:"job"`
}

func (ticket) Kind() string { return "gradeline-job" }

// queueOf keeps saves and checks from waiting behind long searches.
func queueOf(kind Kind) string {
	switch kind {
	case Calculate:
		return "saves"
	case Optimise:
		return "searches"
	default:
		return "checks"
	}
}

func (s *Store) enqueue(ctx context.Context, tx pgx.Tx, id int64, kind Kind) error {
	_, err := s.queue.InsertTx(ctx, tx, ticket{id}, &river.InsertOpts{Queue: queueOf(kind), MaxAttempts: 3})
	return err
}

// Limits say how much of a machine its jobs may take.
type Limits struct {
	// Jobs is how many optimisations, and how many checks, may run at once. Slow saves run even where it is 0.
	Jobs int
	// Cores is how many the optimisations share.
	Cores int
}

// Work runs jobs until the context ends, and then hands back those that are unfinished.
func (s *Store) Work(ctx context.Context, limits Limits) error {
	const saves = 4
	queues := map[string]river.QueueConfig{queueOf(Calculate): {MaxWorkers: saves}}
	if limits.Jobs > 0 {
		queues[queueOf(Optimise)], queues[queueOf(Outage)] = river.QueueConfig{MaxWorkers: limits.Jobs}, river.QueueConfig{MaxWorkers: limits.Jobs}
	}
	workers := river.NewWorkers()
	river.AddWorker(workers, river.WorkFunc(func(ctx context.Context, t *river.Job[ticket]) error {
		return s.work(ctx, t.Args.Job, max(1, limits.Cores/max(1, limits.Jobs)))
	}))
	const longest = (MostSeconds + 3600) * time.Second
	log := slog.New(warnings{slog.Default().Handler(), &sync.Map{}})
	client, err := river.NewClient(riverpgxv5.New(s.pool), &river.Config{
		Queues: queues, Workers: workers, JobTimeout: longest, RescueStuckJobsAfter: longest, Logger: log,
	})
	if err == nil {
		err = client.Start(context.WithoutCancel(ctx))
	}
	if err != nil {
		return fmt.Errorf("start the job queue: %w", err)
	}
	for ctx.Err() == nil {
		if err := s.sweep(ctx); err != nil && ctx.Err() == nil {
			log.Warn("unfinished jobs could not be looked for", "error", err)
		}
		select {
		case <-ctx.Done():
		case <-time.After(time.Second):
		}
	}
	stopping, cancel := context.WithTimeout(context.WithoutCancel(ctx), 20*time.Second)
	defer cancel()
	if err := client.StopAndCancel(stopping); err != nil {
		slog.Warn("not every job was handed back in time, so some will wait for their leases to run out", "error", err)
	}
	return nil
}

// warnings passes on only what an operator needs from the queue's log, which in an outage repeats itself several times a second.
type warnings struct {
	slog.Handler
	// last has the time at which each message was last passed on.
	last *sync.Map
}

func (w warnings) Handle(ctx context.Context, r slog.Record) error {
	if at, seen := w.last.Load(r.Message); seen && r.Time.Sub(at.(time.Time)) < time.Minute {
		return nil
	}
	w.last.Store(r.Message, r.Time)
	return w.Handler.Handle(ctx, r)
}

func (warnings) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelWarn }

// sweep makes jobs of slow saves, and queues again the jobs whose workers have gone silent or whose
// tickets are lost. River would wait for a job's whole time limit before it did that.
func (s *Store) sweep(ctx context.Context) error {
	return s.requeue(ctx, `
		WITH slow AS (
			INSERT INTO jobs (revision_id, kind, author_name)
			SELECT id, 'calculate', author_name FROM revisions r
			WHERE state = 'pending' AND created_at < now() - $1::interval AND NOT EXISTS (
				SELECT FROM jobs WHERE revision_id = r.id AND kind = 'calculate' AND (state IN ('queued', 'running') OR seen_at > now() - $2::interval))
			ORDER BY id ON CONFLICT DO NOTHING RETURNING id, kind
		), silent AS (
			UPDATE jobs SET state = 'queued', seen_at = now(), interruptions = interruptions + (state = 'running')::int
			WHERE id IN (
				SELECT id FROM jobs j WHERE state IN ('queued', 'running') AND seen_at < now() - $2::interval AND (state = 'running' OR NOT EXISTS (
					SELECT FROM river_job t WHERE t.state = 'available' AND t.args @> jsonb_build_object('job', j.id)))
				FOR UPDATE SKIP LOCKED)
			RETURNING id, kind
		)
		SELECT * FROM slow UNION ALL SELECT * FROM silent ORDER BY id`, Slow, lease)
}

// requeue sends a ticket for each job whose id and kind a statement returns.
func (s *Store) requeue(ctx context.Context, sql string, args ...any) error {
	return pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) error {
		rows, _ := tx.Query(ctx, sql, args...)
		found, err := pgx.CollectRows(rows, pgx.RowToStructByPos[struct {
			ID   int64
			Kind Kind
		}])
		for i := 0; err == nil && i < len(found); i++ {
			err = s.enqueue(ctx, tx, found[i].ID, found[i].Kind)
		}
		return err
	})
}
