// Package calc runs the chain from census to cost. It is a pure function of a design and its
// starting sizes: no database, clock or I/O.
package calc

import (
	"context"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/balance"
	"github.com/gradeline-water/gradeline/internal/calc/cost"
	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/extension"
	"github.com/gradeline-water/gradeline/internal/calc/route"
	"github.com/gradeline-water/gradeline/internal/calc/storage"
)

// Engine is stored with every result. Raise it in any release that can change a figure.
const Engine = "2"

// Results is everything worked out for one design. Slices follow the design's rows, but for Balance.
// Results are stored as JSON under these names, so a released field is never renamed or given another meaning.
type Results struct {
	Engine     string              `json:"engine"`
	Summary    Summary             `json:"summary"`
	Zones      []demand.Zone       `json:"zones"`
	Balance    []balance.Link      `json:"balance,omitempty"`
	Network    distribution.Result `json:"network"`
	Routes     []route.Result      `json:"routes"`
	Reservoirs []storage.Result    `json:"reservoirs"`
	Bill       cost.Bill           `json:"bill"`
	Findings   explain.Findings    `json:"findings"`
	// Checks say what was checked and what was not. Engine 1 kept none.
	Checks []Check `json:"checks,omitempty"`

	// These are for a design that names an existing system. Inherited are the failures that were there already,
	// which Findings leaves out.
	Before    *extension.Before `json:"existing_pressures,omitempty"`
	Terms     *extension.Terms  `json:"existing_terms,omitempty"`
	Inherited explain.Findings  `json:"existing_findings,omitempty"`
}

// Options say where a calculation starts and how it is run. Memory and OnLongRun do not bear on its results.
type Options struct {
	// Start has the sizes of an earlier design, which auto pipes keep where they can.
	Start distribution.Sizes
	// Doubts join the findings. Package doubts finds them, from the tables' ranges and the map, which no step sees.
	Doubts explain.Findings
	// Screened says that the inputs were searched for doubts, whether or not there are any.
	Screened bool
	// Existing is the revision that the design names as its existing system, or nil.
	Existing *extension.System
	// InheritedDoubts are those that it has too, which Doubts leaves out.
	InheritedDoubts explain.Findings
	// Memory, if not nil, spares the steps whose inputs it has seen.
	Memory Memory
	// OnLongRun, if not nil, is called once when a run over time proves to be more than a second or two of work.
	// The sizes are final by then. The run waits for it to return, and ends with its error.
	OnLongRun func(distribution.Sizes) error
}

// Run calculates a valid design. What cannot be solved, or fails the criteria, becomes a finding.
// Its only errors are that of the context, soon after it ends, and that of OnLongRun.
func Run(ctx context.Context, d *design.Design, o Options) (*Results, error) {
	return newChain(ctx, d, o).run()
}

func (c *chain) run() (*Results, error) {
	c.holdLaidPipes()
	d, start := c.design, c.options.Start
	zones := zonesStep.take(c, struct{}{})
	shares := sharesStep.take(c, zones)
	water := balanceStep.take(c, balanceInputs{Zones: zones, Shares: shares})
	routes := routesStep.take(c, water.Routes)
	reservoirs := reservoirsStep.take(c, water.Reservoirs)

	supply := distribution.Supply{Zones: zones, Storage: storage.InTheRun(d, zones, reservoirs), Like: c.like}
	c.takeExisting(supply)
	network := distribution.Result(networkStep.take(c, networkInputs{Supply: supply, Start: start}))
	if c.err != nil {
		return nil, c.err
	}
	c.sizes = network.Sizes
	beforeRun := len(c.findings)
	network.Timeline = overTimeStep.take(c, distribution.TimedModel(d, supply, &network)).timeline()
	ofRun := distribution.CheckRun(d, &network, c.findings[beforeRun:])
	c.findings = distribution.WithRunFindings(c.findings[:beforeRun], ofRun)

	reservoirs = storage.WithFloors(d, reservoirs, &network)
	c.scheme = cost.Scheme{
		Zones: zones, Network: &network, Routes: routes, Reservoirs: reservoirs, Existing: c.existingWorks(),
	}
	bill := billStep.take(c, c.scheme)
	if c.err != nil {
		return nil, c.err
	}
	c.scheme.ReportRebuilt(d, &c.findings)
	c.findings = slices.Concat(c.options.Doubts, c.findings)
	r := &Results{
		Engine: Engine, Zones: zones, Network: network, Routes: bill.AsBilled(d, routes),
		Balance: water.Links, Reservoirs: reservoirs, Bill: bill, Findings: c.findings,
	}
	r.addUntried(d)
	r.Findings.Sort()
	identify(d, r.Findings)
	c.setInheritedApart(r)
	r.Summary = summarise(d, r, start)
	r.Summary.addExtension(d, r, &c.scheme)
	r.Checks = listChecks(d, r, c.options.Screened)
	return r, nil
}
