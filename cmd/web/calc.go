package main

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"text/tabwriter"

	"github.com/gradeline-water/gradeline/internal/calculators"
	"github.com/gradeline-water/gradeline/internal/units"
)

type calcCommands struct {
	Calc calcCommand `cmd:"" help:"Run one calculator. With no name it lists them, and with no inputs it lists one's inputs."`
}

type calcCommand struct {
	Name   string   `arg:"" optional:"" help:"The calculator."`
	Inputs []string `arg:"" optional:"" sep:"none" help:"Its inputs, each as key=value, in SI."`
	JSON   bool     `help:"Print the results as one JSON object."`
}

func (c *calcCommand) Run() error {
	var text strings.Builder
	if err := c.answer(&text); err != nil {
		return err
	}
	columns := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	if _, err := columns.Write([]byte(text.String())); err != nil {
		return err
	}
	return columns.Flush()
}

func (c *calcCommand) answer(text *strings.Builder) error {
	if c.Name == "" && !c.JSON {
		for _, each := range calculators.All {
			fmt.Fprintf(text, "%s\t%s\n", each.Name, each.Purpose)
		}
		return nil
	}
	calculator, err := calculators.Find(c.Name)
	if err != nil {
		return err
	}
	if len(c.Inputs) == 0 {
		return fmt.Errorf("%s needs inputs:\n%s", c.Name, describeInputs(calculator))
	}
	values := map[string]string{}
	for _, input := range c.Inputs {
		name, value, ok := strings.Cut(input, "=")
		if _, twice := values[name]; !ok || twice {
			return fmt.Errorf("give each input once, as key=value, not as %q", input)
		}
		values[name] = value
	}
	a, err := calculator.Run(values)
	if err != nil {
		return err
	}
	for _, warning := range a.Warnings {
		fmt.Fprintln(os.Stderr, "warning:", warning)
	}
	if c.JSON {
		flat := map[string]float64{}
		for _, o := range a.Outputs {
			flat[o.Name] = o.Value
		}
		return json.NewEncoder(text).Encode(flat)
	}
	for _, o := range a.Outputs {
		fmt.Fprintf(text, "%s\t%s\n", o.Label, o.Text())
	}
	text.WriteString("\nWorking\n")
	for _, step := range a.Working {
		result := calculators.Output{Quantity: step.Quantity, Value: step.Value.Value}.Text()
		if base := step.InBaseUnit(); base != "" {
			result = base + " = " + result
		}
		fmt.Fprintf(text, "  %s\t%s = %s\n", step.Label, strings.TrimSuffix(step.Formula+" = "+step.Substituted, " = "), result)
	}
	return nil
}

func describeInputs(c *calculators.Calculator) string {
	var lines []string
	for _, in := range c.Inputs {
		about := units.SI.Heading(in.Label, in.Quantity) + ". " + in.Help
		for _, o := range in.Options {
			about += o.Value + " "
		}
		if in.Default != "" {
			about += " Default " + in.Default + "."
		}
		lines = append(lines, fmt.Sprintf("  %-18s%s", in.Name, strings.Join(strings.Fields(about), " ")))
	}
	return strings.Join(lines, "\n")
}
