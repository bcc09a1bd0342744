package jobs

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/sizing"
	"github.com/gradeline-water/gradeline/internal/postgres"
	"github.com/gradeline-water/gradeline/internal/projects"
)

// attempt is one worker's go at a job. Its calculation has a goroutine of its own, and tells how it is going through the atomics.
type attempt struct {
	*Store
	*Job
	claim, cores int
	stop         atomic.Bool
	// done holds the bits of a float64.
	done atomic.Uint64
	// unsaved is the best design, until it has been recorded.
	unsaved atomic.Pointer[distribution.Sizes]
}

// unsound is a failure of the calculation itself, which trying again would not mend.
type unsound struct{ error }

// errLost means that the job was queued again while this worker was out of touch.
var errLost = errors.New("another worker has the job")

// work claims a job and sees it through. After an error from here, the job's lease runs out and it is queued again.
func (s *Store) work(ctx context.Context, id int64, cores int) error {
	a := &attempt{Store: s, cores: cores}
	var projectID int64
	var interruptions int
	err := s.pool.QueryRow(ctx, `
		UPDATE jobs j SET state = 'running', claim = claim + 1, seen_at = now() FROM revisions r
		WHERE j.id = $1 AND j.state = 'queued' AND r.id = j.revision_id RETURNING claim, interruptions, r.project_id`, id).Scan(&a.claim, &interruptions, &projectID)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil
	}
	if err == nil {
		a.Job, err = s.Job(ctx, projectID, id)
	}
	if err != nil {
		return err
	}
	if interruptions >= mostInterruptions {
		const reason = "the program stopped each time that it tried, perhaps for lack of memory"
		if a.Kind == Calculate {
			err = s.projects.Fail(ctx, a.RevisionID, reason)
		}
		return errors.Join(err, a.end(ctx, Failed, nil, reason))
	}
	if err = a.watch(ctx); errors.Is(err, errLost) {
		return nil
	}
	return err
}

// outcome is how a calculation ended: with a result, with a failure of its own, or with an error that trying again may mend.
type outcome struct {
	result       *Result
	failure, err error
}

func (a *attempt) watch(ctx context.Context) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer a.stop.Store(true)
	a.stop.Store(a.CancelWanted)
	a.done.Store(math.Float64bits(a.Done))
	ended := make(chan outcome, 1)
	go func() {
		var o outcome
		o.failure = projects.Contain(func() error {
			o.err = outlast(ctx, func() (err error) {
				o.result, err = a.perform(ctx)
				return err
			})
			if failure, ok := errors.AsType[unsound](o.err); ok {
				return failure
			}
			return nil
		})
		ended <- o
	}()
	ticker, overdue := time.NewTicker(beat), time.After(MostSeconds*time.Second+30*time.Minute)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			if err := a.report(ctx); errors.Is(err, errLost) {
				return err
			} else if err != nil && ctx.Err() == nil && !postgres.IsAway(err) {
				slog.Warn("a job's progress could not be recorded", "job", a.ID, "error", err)
			}
		case <-ctx.Done():
			return a.handBack(ctx)
		case <-overdue:
			return a.end(ctx, Failed, nil, fmt.Sprintf("it ran for more than %d hours", MostSeconds/3600))
		case o := <-ended:
			switch {
			case ctx.Err() != nil:
				return a.handBack(ctx)
			case o.failure != nil:
				return a.end(ctx, Failed, nil, o.failure.Error())
			case o.err != nil:
				return o.err
			case a.stop.Load():
				return a.end(ctx, Cancelled, o.result, "")
			}
			return a.end(ctx, Finished, o.result, "")
		}
	}
}

// report records the progress and the best design, and learns whether the job is still wanted.
func (a *attempt) report(ctx context.Context) error {
	var result *Result
	best := a.unsaved.Swap(nil)
	if best != nil {
		result = &Result{Proposal: &Proposal{Sizes: *best}}
	}
	cancelled, err := a.write(ctx, Running, math.Float64frombits(a.done.Load()), result, "")
	if err != nil {
		a.unsaved.CompareAndSwap(nil, best)
	}
	if cancelled {
		a.stop.Store(true)
	}
	return err
}

func (a *attempt) end(ctx context.Context, state State, result *Result, failure string) error {
	done := math.Float64frombits(a.done.Load())
	if state == Finished {
		done = 1
	}
	slog.Info("a job ended", "job", a.ID, "kind", a.Kind, "project", a.ProjectID, "revision", a.Revision, "state", state, "failure", failure)
	return outlast(ctx, func() error {
		_, err := a.write(ctx, state, done, result, failure)
		return err
	})
}

// outlast repeats work for as long as the database is away or full, neither of which is the job's fault.
func outlast(ctx context.Context, work func() error) error {
	for pause := beat; ; pause = min(2*pause, lease/2) {
		err := work()
		if !postgres.IsAway(err) && !postgres.IsFull(err) {
			return err
		}
		select {
		case <-ctx.Done():
			return err
		case <-time.After(pause):
		}
	}
}

func (a *attempt) write(ctx context.Context, state State, done float64, result *Result, failure string) (cancelWanted bool, err error) {
	var data []byte
	var cost *float64
	if result != nil {
		if data, err = json.Marshal(result); err != nil {
			return false, err
		}
		if result.Proposal != nil {
			cost = new(result.Proposal.Sizes.Cost())
		}
	}
	err = a.pool.QueryRow(ctx, `
		UPDATE jobs SET state = $3, done = $4, result = coalesce($5, result), best_cost = coalesce($6, best_cost), failure = $7, seen_at = now()
		WHERE id = $1 AND claim = $2 AND state = 'running' RETURNING cancel_wanted`, a.ID, a.claim, state, min(done, 1), data, cost, failure).Scan(&cancelWanted)
	if errors.Is(err, pgx.ErrNoRows) {
		err = errLost
	}
	return cancelWanted, err
}

// handBack lets another worker go on at once, when this one is told to stop.
func (a *attempt) handBack(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 5*time.Second)
	defer cancel()
	if err := a.report(ctx); err != nil {
		return err
	}
	return a.requeue(ctx, `UPDATE jobs SET state = 'queued', seen_at = now() WHERE id = $1 AND claim = $2 AND state = 'running' RETURNING id, kind`, a.ID, a.claim)
}

func (a *attempt) proceed(done float64) bool {
	a.done.Store(math.Float64bits(done))
	return !a.stop.Load()
}

func (a *attempt) perform(ctx context.Context) (*Result, error) {
	if a.Kind == Calculate {
		_, err := a.projects.Settle(ctx, a.ProjectID, a.Revision)
		return nil, err
	}
	on, err := a.projects.Open(ctx, a.ProjectID, a.Revision)
	if err != nil {
		return nil, err
	}
	var result Result
	switch sizes := on.Results.Network.Sizes; a.Kind {
	case Optimise:
		return a.optimise(ctx, on)
	case FireFlow:
		result.FireFlows = distribution.FireFlows(on.Results.Terms.Apply(on.Design), sizes, a.proceed)
	default:
		result.Outages = distribution.Outages(on.Results.Terms.Apply(on.Design), sizes, a.proceed)
	}
	if a.stop.Load() {
		return nil, nil // part of a check could be taken for the whole
	}
	return &result, nil
}

// optimise searches for the time that is left, from the best design of any earlier attempt.
func (a *attempt) optimise(ctx context.Context, on *projects.Snapshot) (*Result, error) {
	earlier, err := a.Result(ctx, a.Job)
	if err != nil {
		return nil, err
	}
	start, began := on.Results.Network.Sizes, time.Now()
	if earlier.Proposal != nil {
		start = earlier.Proposal.Sizes
	}
	left, bar := max(float64(a.Seconds)*(1-a.Done), 1e-3), start.Cost()
	sizes, err := distribution.Optimise(ctx, on.Results.Terms.Apply(on.Design), start, sizing.Effort{
		Seed: uint64(a.ID)<<16 + uint64(a.claim), Workers: a.cores,
		Spent: func() float64 {
			if spent := time.Since(began).Seconds() / left; a.proceed(a.Done + (1-a.Done)*spent) {
				return spent
			}
			return 1
		},
	}, func(best distribution.Sizes) {
		if best.Cost() < bar {
			a.unsaved.Store(&best)
		}
	})
	if err != nil {
		return nil, err
	}
	// The figures offered are those that accepting would store.
	r, err := a.projects.Try(ctx, on.ProjectID, on.Design, sizes)
	if err != nil {
		return nil, unsound{err}
	}
	return &Result{Proposal: &Proposal{Sizes: r.Network.Sizes, Errors: r.Summary.Errors, LowestPressureM: r.Summary.LowestPressureM}}, nil
}
