package route

import (
	"context"

	"github.com/gradeline-water/gradeline/internal/calc/balance"
	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// DesignFiner designs the first route with every surge step halved so many times.
func DesignFiner(d *design.Design, halvings int) (Result, explain.Findings) {
	var findings explain.Findings
	flows := balance.Trace(d, nil, demand.Shares{}, &findings).Routes
	results := (&scheme{ctx: context.Background(), design: d, findings: &findings, halvings: halvings}).designAll(flows)
	return results[0], findings
}
