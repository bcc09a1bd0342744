package projects

import (
	"context"

	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/packing"
)

func encodeSizes(sizes *distribution.Sizes) ([]byte, error) {
	if sizes == nil {
		return nil, nil
	}
	return encodeJSON(sizes)
}

// sizesParts are the parts of a revision that has no results: none, or one with its sizes.
func sizesParts(sizes *distribution.Sizes) ([]Part, error) {
	data, err := encodeSizes(sizes)
	if data == nil || err != nil {
		return nil, err
	}
	return []Part{{Kind: SizesPart, Content: packing.ContentOf(data)}}, nil
}

// startingSizes are those given with the save, or else those that the parent leaves.
func (s *Store) startingSizes(ctx context.Context, r Revision) (sizes distribution.Sizes, err error) {
	var given []byte
	if err := s.pool.QueryRow(ctx, `SELECT start_sizes FROM revisions WHERE id = $1`, r.ID).Scan(&given); err != nil {
		return sizes, err
	}
	if given != nil {
		_, err = decodeJSON(given, &sizes)
		return sizes, err
	}
	if r.Parent == 0 {
		return sizes, nil
	}
	return s.sizesAfter(ctx, r.ProjectID, r.Parent)
}

// sizesAfter are those that a save on top of a revision starts from: its own, or else those that it started from.
func (s *Store) sizesAfter(ctx context.Context, projectID int64, number int) (distribution.Sizes, error) {
	sizes, err := s.sizesOf(ctx, projectID, number)
	if err != nil {
		return distribution.Sizes{}, err
	}
	if sizes != nil {
		return *sizes, nil
	}
	r, err := s.Revision(ctx, projectID, number)
	if err != nil {
		return distribution.Sizes{}, err
	}
	return s.startingSizes(ctx, r)
}

// sizesOf waits for a revision's sizes, so that they do not depend on which save finished sooner, but not for
// its long run. They are nil if its calculation failed before it had any.
func (s *Store) sizesOf(ctx context.Context, projectID int64, number int) (sizes *distribution.Sizes, err error) {
	r, err := s.Revision(ctx, projectID, number)
	if err != nil {
		return nil, err
	}
	// A revision that is pending on request kept its sizes when it was stopped.
	if r.State == Pending && !r.Requested {
		c := s.begin(ctx, r)
		long := c.long
		if r.superseded() {
			long = nil // it stops as soon as it is long, and is better seen to have done so
		}
		select {
		case <-long:
			return c.sizesIfLong(), nil
		case <-c.done:
			r, err = c.settled, c.err
		case <-ctx.Done():
			err = ctx.Err()
		}
	}
	if err != nil {
		return nil, err
	}
	return s.storedSizes(ctx, r)
}

func (s *Store) storedSizes(ctx context.Context, r Revision) (sizes *distribution.Sizes, err error) {
	if r.State != Finished {
		err = s.eachPart(ctx, r, func(p Part) error {
			_, err := decodeJSON(p.Data, &sizes)
			return err
		}, SizesPart)
		return sizes, err
	}
	results, err := s.loadResults(ctx, r)
	if err != nil {
		return nil, err
	}
	return &results.stored.Network.Sizes, nil
}
