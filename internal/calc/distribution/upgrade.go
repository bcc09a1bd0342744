package distribution

import (
	"context"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/sizing"
)

// ofThisEngine starts a fingerprint. Engine 1's have no such mark, so its sizes are always searched from afresh.
const ofThisEngine = "2-"

// orEngine1 keeps the sizes of engine 1 where they still hold and the new ones save little, so that an upgrade
// resizes only what it must. Its error is the context's.
func (s *study) orEngine1(ctx context.Context, sizes, start Sizes) (Sizes, error) {
	if strings.HasPrefix(start.Fingerprint, ofThisEngine) || !s.hasSizesFor(start) {
		return sizes, nil
	}
	choices := s.choices(start)
	earlier := s.record(sizing.Result{Choices: choices}, sizes.Fingerprint)
	earlier.Proof, earlier.Binding = sizes.Proof, start.Binding
	if earlier.Cost() == sizes.Cost() || earlier.Cost()*(1-leastSaving) > sizes.Cost() {
		return sizes, nil
	}
	if !s.problem.Holds(ctx, choices) || s.pumping != nil && s.judge(ctx, earlier).errors > 0 {
		return sizes, ctx.Err()
	}
	a, err := (&rounds{ctx: ctx}).try(s, earlier)
	if err != nil || len(a.faults) > 0 {
		return sizes, err
	}
	return earlier, nil
}
