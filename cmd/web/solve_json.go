package main

import (
	"bufio"
	"encoding/json"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/units"
)

// printResults writes element by element, since the whole document can be far larger than the results.
func printResults(to io.Writer, m *network.Model, atStart bool) error {
	var states []*network.State
	times := []int{}
	run := network.Simulate(m, atStart, func(s *network.Solver, out network.Outcome) {
		state := s.State(out)
		for _, v := range network.Variables {
			if v.Unprinted {
				*v.In(state) = nil
			}
		}
		states, times = append(states, state), append(times, s.Time())
	})
	run.Findings.Sort()

	out := bufio.NewWriterSize(to, 1<<16)
	// Flush reports the first error of any write, and none of these values can fail to encode.
	write := func(before string, value any) {
		data, _ := json.Marshal(value)
		_, _ = out.Write(append(append(out.AvailableBuffer(), before...), data...))
	}
	elements := func(opening string, count int, id func(int) string, columns []*network.Variable) {
		_, _ = out.WriteString(opening)
		var text []byte
		for i := range count {
			write(",\n"[1-min(i, 1):], id(i))
			text = appendElement(text[:0], states, columns, i)
			_, _ = out.Write(text)
		}
	}
	write(`{"times_s":`, times)
	elements(`,"nodes":{`, len(m.Nodes), func(i int) string { return m.Nodes[i].ID }, printed(network.Nodes, states))
	elements(`},"links":{`, len(m.Links), func(i int) string { return m.Links[i].ID }, printed(network.Links, states))
	write("},\n\"findings\":", calc.Rewrite(append(explain.Findings{}, run.Findings...), units.SI.Word))
	_, _ = out.WriteString("}\n")
	return out.Flush()
}

// printed leaves out the series of an analysis that was not run.
func printed(of network.Elements, states []*network.State) (columns []*network.Variable) {
	for _, v := range network.ByPlace() {
		workedOut := slices.ContainsFunc(states, func(s *network.State) bool { return len(v.Series(s)) > 0 })
		if v.Of == of && !v.Unprinted && (workedOut || v.OfEveryBalance()) {
			columns = append(columns, v)
		}
	}
	return columns
}

func appendElement(text []byte, states []*network.State, columns []*network.Variable, i int) []byte {
	text = append(text, ':')
	for c, column := range columns {
		text = append(append(append(text, "{,"[min(c, 1)], '"'), column.Name...), `":[`...)
		for t, state := range states {
			if t > 0 {
				text = append(text, ',')
			}
			switch v := column.Series(state).At(i); {
			case !v.Set:
				text = append(text, "null"...)
			case math.Abs(v.Value) < 1e15:
				text = strconv.AppendFloat(text, v.Value, 'f', -1, 64)
			default:
				text = strconv.AppendFloat(text, v.Value, 'g', -1, 64)
			}
		}
		text = append(text, ']')
	}
	return append(text, '}')
}
