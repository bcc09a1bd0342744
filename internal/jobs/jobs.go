// Package jobs runs long work on a revision in the background: slow saves, optimisations and checks.
// A job's state and result are in our own table. River carries it to a worker, here or on another machine.
package jobs

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/postgres"
	"github.com/gradeline-water/gradeline/internal/projects"
)

// Kind is what a job does. The names are stored.
type Kind string

// The kinds of job.
const (
	Calculate Kind = "calculate"
	Optimise  Kind = "optimise"
	FireFlow  Kind = "fire-flow"
	Outage    Kind = "outage"
)

// State is how far a job has got. The names are stored.
type State string

// The states of a job.
const (
	Queued    State = "queued"
	Running   State = "running"
	Finished  State = "finished"
	Cancelled State = "cancelled"
	Failed    State = "failed"
)

const (
	// Slow is the time after which a save's calculation goes on as a job.
	Slow = 2 * time.Second
	// MostSeconds is the longest that an optimisation may search, and that a check may take.
	MostSeconds = 4 * 3600
	// MostWaiting is the most optimisations and checks that may be unfinished at once.
	MostWaiting = 50
)

// Job describes one job.
type Job struct {
	ID         int64     `json:"id"`
	ProjectID  int64     `json:"-"`
	RevisionID int64     `json:"-"`
	Revision   int       `json:"revision"`
	Kind       Kind      `json:"kind"`
	State      State     `json:"state"`
	AuthorName string    `json:"author"`
	CreatedAt  time.Time `json:"created_at"`
	Seconds    int       `json:"seconds"`
	// Done is the part of the work that is done, from 0 to 1.
	Done float64 `json:"done"`
	// BestCost is the cost of the pipes in an optimisation's best design so far.
	BestCost     *float64 `json:"best_cost"`
	CancelWanted bool     `json:"cancel_wanted"`
	Failure      string   `json:"failure"`
	// AcceptedAs is the revision that took an optimisation's sizes, or 0.
	AcceptedAs int `json:"accepted_as"`
	// Currency is that of the job's revision, and so of BestCost.
	Currency string `json:"-"`
}

// Unfinished reports whether the job is queued or running.
func (j *Job) Unfinished() bool { return j.State == Queued || j.State == Running }

// Result is what a job found. It is stored as JSON under these names.
type Result struct {
	Proposal  *Proposal               `json:"proposal,omitempty"`
	FireFlows []distribution.FireFlow `json:"fire_flows,omitempty"`
	Outages   []distribution.Outage   `json:"outages,omitempty"`
}

// Proposal is an optimisation's best design. Its other figures are there once the search has ended.
type Proposal struct {
	Sizes           distribution.Sizes `json:"sizes"`
	Errors          int                `json:"errors"`
	LowestPressureM design.Opt         `json:"lowest_pressure_m"`
}

// Store starts, follows and works jobs.
type Store struct {
	pool     *pgxpool.Pool
	projects *projects.Store
	queue    *river.Client[pgx.Tx]
}

// NewStore returns a store on a migrated database. No job runs in this process until Work is called.
func NewStore(pool *pgxpool.Pool, p *projects.Store) (*Store, error) {
	queue, err := river.NewClient(riverpgxv5.New(pool), &river.Config{})
	if err != nil {
		return nil, fmt.Errorf("open the job queue: %w", err)
	}
	return &Store{pool: pool, projects: p, queue: queue}, nil
}

func (s *Store) query(ctx context.Context, where string, args ...any) ([]Job, error) {
	rows, _ := s.pool.Query(ctx, `
		SELECT j.id, r.project_id, r.id, r.number, j.kind, j.state, j.author_name, j.created_at, j.seconds, j.done, j.best_cost,
			j.cancel_wanted, j.failure, coalesce(j.accepted_as, 0), coalesce(r.summary->>'currency', '')
		FROM jobs j JOIN revisions r ON r.id = j.revision_id `+where, args...)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[Job])
}

// Job returns one of a project's jobs.
func (s *Store) Job(ctx context.Context, projectID, id int64) (*Job, error) {
	found, err := s.query(ctx, `WHERE r.project_id = $1 AND j.id = $2`, projectID, id)
	if err != nil {
		return nil, err
	}
	if len(found) == 0 {
		return nil, fault.New(fault.NotFound, "Project %d has no job %d.", projectID, id)
	}
	return &found[0], nil
}

// Recent lists the latest jobs of a kind on a revision and those before it on its line, newest first.
func (s *Store) Recent(ctx context.Context, r *projects.Revision, kind Kind) ([]Job, error) {
	return s.query(ctx, `WHERE r.project_id = $1 AND r.line_id = $2 AND r.number <= $3 AND j.kind = $4 ORDER BY r.number DESC, j.id DESC LIMIT 10`,
		r.ProjectID, r.LineID, r.Number, kind)
}

// Result returns what a job has found, which may be nothing yet.
func (s *Store) Result(ctx context.Context, j *Job) (result Result, err error) {
	var data []byte
	if err = s.pool.QueryRow(ctx, `SELECT result FROM jobs WHERE id = $1`, j.ID).Scan(&data); err == nil && data != nil {
		err = json.Unmarshal(data, &result)
	}
	return result, err
}

func refusal(on *projects.Snapshot, kind Kind, seconds int) error {
	switch {
	case kind != Optimise && kind != FireFlow && kind != Outage:
		return fault.InField("kind", "The kind must be optimise, fire-flow or outage, not %q.", kind)
	case kind == Optimise && (seconds < 1 || seconds > MostSeconds):
		return fault.InField("seconds", "An optimisation searches for 1 to %d seconds, not %d.", MostSeconds, seconds)
	case on.State != projects.Finished:
		return fault.New(fault.Conflict, "Revision %d has no results to start from.", on.Number)
	case len(on.Design.Pipes) == 0:
		return fault.New(fault.BadInput, "Revision %d has no pipes.", on.Number)
	case kind == Optimise && !distribution.Sizable(on.Design):
		return fault.New(fault.BadInput, "Revision %d has no pipes to size. Make some auto, or allow a pipe beside an existing one.", on.Number)
	}
	return nil
}

// Start queues a job on a revision. seconds is how long an optimisation searches.
func (s *Store) Start(ctx context.Context, on *projects.Snapshot, kind Kind, seconds int, author projects.Author) (*Job, error) {
	if err := refusal(on, kind, seconds); err != nil {
		return nil, err
	}
	if kind != Optimise {
		seconds = 0
	}
	var id int64
	err := pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) error {
		err := tx.QueryRow(ctx, `
			INSERT INTO jobs (revision_id, kind, seconds, author_name) SELECT $1, $2, $3, $4
			WHERE (SELECT count(*) FROM jobs WHERE state IN ('queued', 'running') AND kind <> 'calculate') < $5 RETURNING id`,
			on.ID, kind, seconds, author.Name, MostWaiting).Scan(&id)
		if err != nil {
			return err
		}
		return s.enqueue(ctx, tx, id, kind)
	})
	switch {
	case errors.Is(err, pgx.ErrNoRows):
		return nil, fault.New(fault.Conflict, "%d jobs are waiting already, which is the most. Try again when some have finished.", MostWaiting)
	case postgres.IsUniqueViolation(err):
		return nil, fault.New(fault.Conflict, "That job is already under way on revision %d.", on.Number)
	case err != nil:
		return nil, err
	}
	return s.Job(ctx, on.ProjectID, id)
}

// Cancel stops a job. An optimisation keeps its best design so far.
func (s *Store) Cancel(ctx context.Context, j *Job) error {
	if j.Kind == Calculate {
		return fault.New(fault.BadInput, "A save's calculation cannot be cancelled.")
	}
	// One that has a design to offer is left for a worker to wind up.
	_, err := s.pool.Exec(ctx, `
		UPDATE jobs SET cancel_wanted = true, state = CASE WHEN state = 'queued' AND result IS NULL THEN 'cancelled' ELSE state END
		WHERE id = $1 AND state IN ('queued', 'running')`, j.ID)
	return err
}

// Accept saves an optimisation's sizes as a new revision on its line. If the network has changed
// there since, they are where its sizing starts. seen is as in projects.Edit.
func (s *Store) Accept(
	ctx context.Context, j *Job, author projects.Author, message string, seen int,
) (projects.Saved, error) {
	result, err := s.Result(ctx, j)
	switch {
	case err != nil:
		return projects.Saved{}, err
	case j.AcceptedAs > 0:
		return projects.Saved{}, acceptedAlready(j.AcceptedAs)
	case j.Unfinished() || j.State == Failed || result.Proposal == nil:
		return projects.Saved{}, fault.New(fault.Conflict, "Job %d has no sizes to accept.", j.ID)
	}
	return s.projects.Save(ctx, projects.Edit{
		ProjectID: j.ProjectID, Base: j.Revision, Author: author, Message: message, Start: &result.Proposal.Sizes,
		Action: fmt.Sprintf("Took the optimised sizes of revision %d", j.Revision), Seen: seen,
		Also: func(tx pgx.Tx, r projects.Revision) error {
			var accepted int
			err := tx.QueryRow(ctx, `UPDATE jobs SET accepted_as = coalesce(accepted_as, $2) WHERE id = $1
				RETURNING accepted_as`, j.ID, r.Number).Scan(&accepted)
			if err == nil && accepted != r.Number {
				return acceptedAlready(accepted)
			}
			return err
		},
	})
}

func acceptedAlready(revision int) error {
	return fault.New(fault.Conflict, "These sizes are already revision %d.", revision)
}
