package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"

	"gradeline/internal/calc/design"
	"gradeline/internal/calc/explain"
	"gradeline/internal/calc/network"
	"gradeline/internal/formats/inp"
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
	d, err := readNetwork(c.File, c.Encoding)
	if err != nil {
		return err
	}
	model := network.Build(d)
	solver := network.NewSolver(model)
	outcome := solver.Balance()
	state, findings := solver.State(outcome), solver.Diagnose(outcome)
	if !c.JSON {
		fmt.Printf("%d nodes and %d links, balanced in %d iterations\n", len(model.Nodes), len(model.Links), outcome.Iterations)
		for _, f := range findings {
			fmt.Printf("%s: %s\n", f.Severity, f.Message)
		}
		return nil
	}
	type values = map[string][1]design.Opt
	nodes, links := map[string]values{}, map[string]values{}
	for i, n := range model.Nodes {
		nodes[n.ID] = values{"head_m": {state.HeadM.At(i)}, "pressure_m": {state.PressureM.At(i)}, "demand_lps": {state.DemandLPS.At(i)}}
	}
	for k, l := range model.Links {
		links[l.ID] = values{"flow_lps": {state.FlowLPS.At(k)}, "velocity_ms": {state.VelocityMS.At(k)}}
	}
	return json.NewEncoder(os.Stdout).Encode(map[string]any{"times_s": []int{0}, "nodes": nodes, "links": links, "findings": append(explain.Findings{}, findings...)})
}
