package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/calc/sizing"
	"github.com/gradeline-water/gradeline/internal/formats/inp"
	"github.com/gradeline-water/gradeline/internal/formats/sizelist"
	"github.com/gradeline-water/gradeline/internal/units"
)

type sizingCommands struct {
	Size   sizeCommand   `cmd:"" help:"Choose the least-cost size for every pipe of an EPANET file, at time 0."`
	Worker workerCommand `cmd:"" help:"Run jobs only, against DATABASE_URL."`
}

type sizeCommand struct {
	File        string   `arg:"" help:"An EPANET .inp file."`
	Sizes       string   `required:"" placeholder:"CSV" help:"The sizes on offer: diameter_mm (the bore) and cost_per_m."`
	MinPressure float64  `required:"" placeholder:"M" help:"The least pressure at every junction."`
	Out         string   `required:"" placeholder:"FILE.inp" help:"Where to write the sized network."`
	MaxVelocity *float64 `placeholder:"M/S" help:"The greatest velocity in every pipe."`
	Limits      string   `placeholder:"CSV" help:"Limits node by node: node, min_pressure_m and max_pressure_m."`
	Seconds     float64  `placeholder:"S" help:"Search for this long on all cores. Without it, size as quickly as a save does."`
	Seed        int64    `default:"1" help:"Seed of the search."`
	Split       bool     `help:"Allow two sizes in one link."`
	Encoding    string   `help:"The network file's encoding, such as windows-1251. It is detected without this."`
}

func (c *sizeCommand) Validate() error {
	switch {
	case !design.Some(c.MinPressure).Set:
		return errors.New("--min-pressure must be a number")
	case c.MaxVelocity != nil && !(*c.MaxVelocity > 0):
		return errors.New("--max-velocity must be above 0")
	case !(c.Seconds >= 0) || math.IsInf(c.Seconds, 0):
		return errors.New("--seconds must be 0 or more")
	}
	// A slip here would otherwise show only after the search.
	if folder, err := os.Stat(filepath.Dir(c.Out)); err != nil || !folder.IsDir() {
		return fmt.Errorf("--out: there is no folder %s", filepath.Dir(c.Out))
	}
	return nil
}

func (c *sizeCommand) Run() error {
	began := time.Now()
	d, problem, err := c.read()
	if err != nil {
		return err
	}
	result, err := c.search(problem, began)
	if err != nil {
		return err
	}
	laid := problem.Lay(result.Choices).Model
	solver := problem.Cases[0].Load(laid)
	outcome := solver.Balance()
	findings := solver.Diagnose(outcome)
	if err := refusal(problem, result, findings); err != nil {
		return err
	}
	var file bytes.Buffer
	notes, err := inp.Write(&file, sizing.Apply(d, problem, result.Choices))
	if err == nil {
		err = os.WriteFile(c.Out, file.Bytes(), 0o666)
	}
	if err != nil {
		return err
	}
	for _, note := range notes {
		fmt.Fprintln(os.Stderr, "note:", note)
	}
	for _, f := range findings {
		fmt.Fprintf(os.Stderr, "%s: %s\n", f.Severity, units.SI.Word(f.Message))
	}
	verdict := "the cheapest found"
	if result.Exact && result.Gap == 0 {
		verdict = "the least possible"
	} else if result.Exact {
		verdict = "within " + units.Fixed(math.Ceil(result.Gap), 0) + " of the least possible"
	}
	fmt.Printf("%s sized at a cost of %s, %s, in %.2f s\n", units.Plural(len(problem.Pipes), "pipe"), units.Fixed(result.Cost, 0), verdict, time.Since(began).Seconds())
	fmt.Println(extremes(laid, solver.State(outcome)))
	return nil
}

// extremes shows how far a design goes where it was given no limit.
func extremes(m *network.Model, state *network.State) string {
	least, greatest, fastest := math.Inf(1), math.Inf(-1), 0.0
	for i := range m.Nodes {
		if p := state.PressureM.At(i); p.Set && m.Nodes[i].Kind == design.Junction {
			least, greatest = min(least, p.Value), max(greatest, p.Value)
		}
	}
	for k := range m.Links {
		if m.Links[k].Kind == network.Pipe {
			fastest = max(fastest, state.VelocityMS.At(k).Value)
		}
	}
	if least > greatest {
		return fmt.Sprintf("Velocities reach %.2f m/s", fastest)
	}
	return fmt.Sprintf("Pressures run from %.2f to %.2f m, and velocities reach %.2f m/s", least, greatest, fastest)
}

func (c *sizeCommand) read() (*design.Design, *sizing.Problem, error) {
	d, err := readNetwork(c.File, c.Encoding)
	if err != nil {
		return nil, nil, err
	}
	if len(d.Pipes) == 0 {
		return nil, nil, fmt.Errorf("%s has no pipes to size", c.File)
	}
	var sizes []sizing.Option
	err = withFile(c.Sizes, func(data []byte) (err error) {
		sizes, err = sizelist.Sizes(data)
		return err
	})
	if err == nil && c.Limits != "" {
		err = withFile(c.Limits, func(data []byte) error { return sizelist.SetLimits(data, d.Nodes) })
	}
	if err != nil {
		return nil, nil, err
	}
	limits := sizing.Limits{MinPressure: c.MinPressure}
	if c.MaxVelocity != nil {
		limits.MaxVelocity = design.Some(*c.MaxVelocity)
	}
	problem := sizing.EveryPipe(d, sizes, limits)
	problem.Split = c.Split
	return d, problem, nil
}

func withFile(path string, use func([]byte) error) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := use(data); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// search keeps back a little of its time for checking and writing. Ctrl-C ends it with the best so far.
func (c *sizeCommand) search(p *sizing.Problem, began time.Time) (sizing.Result, error) {
	if c.Seconds == 0 {
		return sizing.Quick(context.Background(), p, nil)
	}
	interrupted, stop := interruptible()
	defer stop()
	spent := func() float64 {
		if interrupted.Err() != nil {
			return 1
		}
		return time.Since(began).Seconds() / (c.Seconds - min(0.05*c.Seconds, 0.5))
	}
	effort := sizing.Effort{Seed: uint64(c.Seed), Workers: runtime.GOMAXPROCS(0), Spent: spent}
	return sizing.Optimise(context.Background(), p, nil, effort)
}

// refusal explains why a result is no design.
func refusal(p *sizing.Problem, r sizing.Result, findings explain.Findings) error {
	for _, f := range findings {
		if f.Rule == "cut-off" || f.Rule == "not-converged" {
			return errors.New(units.SI.Word(f.Message))
		}
	}
	if r.Feasible {
		return nil
	}
	short, err := p.Shortfall(context.Background(), &p.Cases[0])
	if err != nil {
		return err
	}
	if len(short.Hopeless) == 0 {
		return nearestMiss(p, r)
	}
	var names []string
	for _, node := range short.Nodes {
		names = append(names, p.Model.Nodes[node].ID)
	}
	advice := "more head at the sources would not mend it"
	if short.MoreHead.Set {
		advice = fmt.Sprintf("the sources need %.1f m more head", sizing.RoundUp(short.MoreHead.Value))
	}
	return fmt.Errorf("no sizes are feasible: with the largest pipes, the pressure is still too low at %s, by up to %.2f m; %s", explain.List(names), short.Worst, advice)
}

func nearestMiss(p *sizing.Problem, r sizing.Result) error {
	var faults []string
	add := func(b sizing.Breach, what, unit string) {
		if b.Elements != nil {
			faults = append(faults, fmt.Sprintf("%s %s, by up to %.2f %s", what, explain.List(b.Elements), b.Worst, unit))
		}
	}
	low, high, fast := p.Breaches(r.Choices, &p.Cases[0])
	add(low, "the pressure is too low at", "m")
	add(high, "the pressure is too high at", "m")
	add(fast, "the velocity is too high in", "m/s")
	if faults == nil {
		return errors.New("no sizes were found with which the network balances reliably")
	}
	return fmt.Errorf("no sizes were found that meet every limit: in the nearest design, %s", strings.Join(faults, "; "))
}
