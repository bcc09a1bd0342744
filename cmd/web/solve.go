package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"runtime/debug"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/formats/inp"
	"github.com/gradeline-water/gradeline/internal/units"
)

type solveCommand struct {
	File     string `arg:"" help:"An EPANET .inp file."`
	AtStart  bool   `help:"Solve time 0 only."`
	JSON     bool   `help:"Print every result as JSON."`
	Encoding string `help:"The file's encoding, such as windows-1251. It is detected without this."`
}

// readNetwork reads an .inp file, and prints its notes on standard error.
func readNetwork(path, encoding string) (*design.Design, error) {
	source, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	file, err := inp.Read(source, encoding)
	if err = errors.Join(err, source.Close()); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	for _, note := range file.Notes {
		fmt.Fprintln(os.Stderr, "note:", note)
	}
	return file.Design, nil
}

func (c *solveCommand) Run() error {
	// Nearly all that reading allocates stays in use, so collecting meanwhile would only cost time.
	usual := debug.SetGCPercent(-1)
	if info, err := os.Stat(c.File); err == nil {
		const heapPerByte = 20
		reserveHeap(min(heapPerByte*info.Size(), 256<<20))
	}
	d, err := readNetwork(c.File, c.Encoding)
	if c.JSON {
		debug.SetGCPercent(min(usual, 50))
	}
	if err != nil {
		return err
	}
	if model := network.Build(d); c.JSON {
		err = printResults(os.Stdout, model, c.AtStart)
	} else {
		printSummary(model, c.AtStart)
	}
	return err
}

// extreme is the lowest or highest pressure of a run.
type extreme struct {
	pressure   float64
	node, time int
}

func printSummary(m *network.Model, atStart bool) {
	var junctions []int
	var elevations []float64
	for i := range m.Nodes {
		if m.Nodes[i].Kind == design.Junction {
			junctions, elevations = append(junctions, i), append(elevations, m.Nodes[i].Elevation)
		}
	}
	lowest, highest, last := extreme{pressure: math.Inf(1)}, extreme{pressure: math.Inf(-1)}, 0
	run := network.Simulate(m, atStart, func(s *network.Solver, out network.Outcome) {
		for i := 0; out.Converged && i < len(junctions); i++ {
			pressure := s.Head(junctions[i]) - elevations[i]
			if pressure < lowest.pressure {
				lowest = extreme{pressure, junctions[i], s.Time()}
			}
			if pressure > highest.pressure {
				highest = extreme{pressure, junctions[i], s.Time()}
			}
		}
		last = s.Time()
	})
	fmt.Printf("%s and %s, from 0:00 to %s in %s and %s. Worst head residual %.1e m.\n", units.Plural(len(m.Nodes), "node"), units.Plural(len(m.Links), "link"),
		network.Clock(last), units.Plural(run.Steps, "step"), units.Plural(run.Iterations, "iteration"), run.HeadResidual)
	if lowest.pressure <= highest.pressure {
		fmt.Printf("Pressure from %.2f m (%s at %s) to %.2f m (%s at %s).\n",
			lowest.pressure, m.Nodes[lowest.node].ID, network.Clock(lowest.time), highest.pressure, m.Nodes[highest.node].ID, network.Clock(highest.time))
	}
	run.Findings.Sort()
	const mostPrinted = 20
	for _, f := range run.Findings[:min(len(run.Findings), mostPrinted)] {
		fmt.Printf("%s: %s\n", f.Severity, units.SI.Word(f.Message))
	}
	if more := len(run.Findings) - mostPrinted; more > 0 {
		fmt.Printf("--json lists %s more.\n", units.Plural(more, "finding"))
	}
}
