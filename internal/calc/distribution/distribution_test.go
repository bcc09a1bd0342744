package distribution_test

import (
	"context"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/sizing"
)

func TestSizingEndsWithItsContext(t *testing.T) {
	t.Parallel()
	d := scheme(t, "[RESERVOIRS]|R 50|[JUNCTIONS]|A 0 9|B 0 9|[PIPES]|a1 R A 900 1 1|a2 A B 900 1 1|a3 R B 900 1 1")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := distribution.Design(ctx, d, distribution.Supply{}, distribution.Sizes{}, nil, &explain.Findings{})
	same(t, "a design", err, context.Canceled)
	_, err = distribution.Optimise(ctx, d, distribution.Sizes{}, sizing.Effort{}, func(distribution.Sizes) {})
	same(t, "a search", err, context.Canceled)
}
