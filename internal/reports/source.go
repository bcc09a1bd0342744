// Package reports sets a revision's stored results out as documents that an office signs and sends.
package reports

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/review"
)

// Store keeps the letterhead, and gathers what a report needs. It holds no state of its own.
type Store struct {
	pool     *pgxpool.Pool
	projects *projects.Store
}

// NewStore returns a store on a migrated database.
func NewStore(pool *pgxpool.Pool, p *projects.Store) *Store { return &Store{pool, p} }

// mostListed is how many revisions a history lists.
const mostListed = 300

// Source is all that a revision's reports are made from. Only Review, and with it Office, can change.
type Source struct {
	*projects.Snapshot
	Review *review.Standing
	Office Letterhead
	digest string
	// history is the revision and those that led to it, newest first.
	history []projects.Revision
	// eachState visits the run over time.
	eachState func(func(*network.State)) error
}

// Source gathers a revision's reports' inputs.
func (s *Store) Source(ctx context.Context, of *projects.Snapshot) (*Source, error) {
	if of.Results == nil {
		return nil, fault.New(fault.Conflict, "Revision %d has no results (%s), so there is nothing to report.", of.Number, of.Moved(of.Units()))
	}
	src := &Source{Snapshot: of, eachState: func(visit func(*network.State)) error { return s.projects.EachState(ctx, of.Revision, visit) }}
	var err error
	if src.Review, err = review.NewStore(s.pool, s.projects).Standing(ctx, of); err != nil {
		return nil, err
	}
	if src.digest, err = of.Digest(); err != nil {
		return nil, err
	}
	var approved *time.Time
	if src.approved() {
		approved = &src.Review.Step.At
	}
	if src.Office, err = letterheadAt(ctx, s.pool, approved); err != nil {
		return nil, err
	}
	// A revision on no line shares no descent, so all of this one's is listed.
	src.history, err = s.projects.Between(ctx, projects.Revision{OnMain: true}, of.Revision, mostListed)
	return src, err
}

// approved is false for an approval of anything but these very inputs and results.
func (s *Source) approved() bool {
	return s.Review.State == review.Approved && s.Review.Step.Digest == s.digest
}
