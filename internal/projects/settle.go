package projects

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/VictoriaMetrics/metrics"
	"github.com/jackc/pgx/v5"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/doubts"
	"github.com/gradeline-water/gradeline/internal/postgres"
)

var (
	calculationSeconds = metrics.NewPrometheusHistogramExt("gradeline_calculation_seconds",
		[]float64{0.01, 0.1, 0.5, 2, 10, 60})
	failedCalculations  = metrics.NewCounter("gradeline_calculations_failed_total")
	stoppedCalculations = metrics.NewCounter("gradeline_calculations_stopped_total")
)

// calculated is a calculation's results, ready to store.
type calculated struct {
	summary calc.Summary
	parts   []Part
	steps   []calc.Record
}

// settle calculates a pending revision, and records how that ended.
func (s *Store) settle(ctx context.Context, r Revision, c *calculation) (Revision, error) {
	d, err := s.design(ctx, s.pool, r)
	if err != nil {
		return r, err
	}
	start, err := s.startingSizes(ctx, r)
	if err != nil {
		return r, err
	}
	existing, err := s.existingSystem(ctx, r.ProjectID, d)
	if err != nil {
		return r, err
	}
	results, failure := s.run(ctx, r, d, calc.Options{Start: start, Existing: existing}, c)
	switch {
	case failure == nil:
		err = s.finish(ctx, r, results)
	case errors.Is(failure, errSettledElsewhere):
	case errors.Is(failure, errSuperseded):
		stoppedCalculations.Inc()
		err = s.endWithoutResults(ctx, r.ID, Stopped, failure.Error(), c.sizesIfLong())
	default:
		slog.Error("a calculation failed", "project", r.ProjectID, "revision", r.Number, "error", failure)
		failedCalculations.Inc()
		err = s.endWithoutResults(ctx, r.ID, Failed, failure.Error(), c.sizesIfLong())
	}
	if err != nil {
		return r, fmt.Errorf("store the results of revision %d: %w", r.Number, err)
	}
	return s.Revision(ctx, r.ProjectID, r.Number)
}

func (s *Store) run(
	ctx context.Context, r Revision, d *design.Design, o calc.Options, c *calculation,
) (*calculated, error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	return within(ctx, s.slots, s.Limit, func(t *turn) (*calculated, error) {
		defer calculationSeconds.UpdateDuration(time.Now())
		onLongRun := func(sizes distribution.Sizes) error {
			c.announceLong(sizes)
			if cause := s.unwanted(ctx, r); cause != nil {
				return cause
			}
			go s.stopWhenUnwanted(ctx, r, stop)
			return t.becomeLong()
		}
		steps := &memory{ctx: t.ctx, db: s.pool}
		o.Memory, o.OnLongRun = steps, onLongRun
		results, err := doubts.Calculate(t.ctx, d, o)
		if err != nil {
			return nil, err
		}
		parts, err := partsOf(results)
		return &calculated{results.Summary, parts, steps.kept}, err
	})
}

// finish stores a revision's results, unless someone else has settled it.
func (s *Store) finish(ctx context.Context, r Revision, c *calculated) error {
	return postgres.Transact(ctx, s.pool, func(tx pgx.Tx) error {
		tag, err := tx.Exec(ctx, `UPDATE revisions SET state = 'finished', engine = $2, summary = $3
			WHERE id = $1 AND state = 'pending'`, r.ID, calc.Engine, c.summary)
		if err != nil || tag.RowsAffected() == 0 {
			return err
		}
		// An old revision that is calculated on request must not displace the steps that the next save needs.
		if err := storeParts(ctx, tx, r.ID, c.parts); err != nil || r.Requested {
			return err
		}
		return rememberSteps(ctx, tx, r, c.steps)
	})
}

// Fail gives up on a revision's calculation, if it is still pending. The inputs stay.
func (s *Store) Fail(ctx context.Context, revisionID int64, reason string) error {
	failedCalculations.Inc()
	return s.endWithoutResults(ctx, revisionID, Failed, reason, nil)
}

// endWithoutResults keeps the sizes, if there are any, since a later save may have started from them already.
// A revision that has been requested is never stopped, and has its sizes from the time when it was.
func (s *Store) endWithoutResults(
	ctx context.Context, revisionID int64, state State, reason string, sizes *distribution.Sizes,
) error {
	parts, err := sizesParts(sizes)
	if err != nil {
		return err
	}
	return postgres.Transact(ctx, s.pool, func(tx pgx.Tx) error {
		var requested bool
		err := tx.QueryRow(ctx, `UPDATE revisions SET state = $2, failure = $3, engine = $4
			WHERE id = $1 AND state = 'pending' AND NOT (requested AND $2 = 'stopped') RETURNING requested`,
			revisionID, state, reason, calc.Engine).Scan(&requested)
		if errors.Is(err, pgx.ErrNoRows) {
			return nil
		}
		if err != nil || requested {
			return err
		}
		return storeParts(ctx, tx, revisionID, parts)
	})
}
