package calc

import (
	"context"
	"encoding/json"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// Memory holds what steps have worked out. It must serve only the build of the program that filled it.
type Memory interface {
	// Recall returns the Output of a Record with that digest of inputs, or nil.
	Recall(inputs []byte) []byte
	// Keep is given every step of a calculation, whether it ran or was recalled.
	Keep(Record)
}

// Record is one step of one calculation.
type Record struct {
	Step string
	// Inputs is the digest of all that the step was given, and Output all that it gave.
	Inputs, Output []byte
	// Ran is false if the step was recalled.
	Ran bool
}

// step is a pure function of named inputs: some parts of the design, and In, which comes from earlier steps.
// It is shown nothing else, so it cannot come to depend on anything that its digest leaves out.
// Out must survive JSON, and neither it nor an input is ever changed in place.
type step[In, Out any] struct {
	name  string
	reads []part
	run   func(s *scope, in In) (Out, error)
	// alias, if not nil, gives other inputs that have the same outcome and are likelier to come again.
	alias func(in In, done *outcome[Out]) In
	// tryFirst, if not nil, gives inputs that an earlier calculation's alias may have stood for these.
	tryFirst func(in In) In
}

// scope is what a step has to work with, besides its inputs from earlier steps.
type scope struct {
	ctx context.Context
	// design has only the parts that the step reads.
	design   *design.Design
	findings *explain.Findings
	// onLongRun is to be called by work that proves long.
	onLongRun func() error
	// onSizes is told the network's sizes as soon as they are final.
	onSizes func(distribution.Sizes)
}

type outcome[Out any] struct {
	Value    Out              `json:"value"`
	Findings explain.Findings `json:"findings,omitempty"`
}

// chain is one calculation. After an error, every later step is passed over.
type chain struct {
	ctx     context.Context
	design  *design.Design
	options Options
	// show gives a step its parts of the design.
	show        func([]part) *design.Design
	partDigests map[string][]byte
	extending

	// sizes are the network's, once they are known.
	sizes    distribution.Sizes
	isLong   bool
	findings explain.Findings
	err      error
}

func newChain(ctx context.Context, d *design.Design, o Options) *chain {
	c := &chain{ctx: ctx, design: withoutNotes(d), options: o, partDigests: map[string][]byte{}}
	c.show = func(parts []part) *design.Design { return extract(c.design, parts...) }
	return c
}

// take gives a step's result, from memory if it can, and adds its findings to the chain's.
func (s *step[In, Out]) take(c *chain, in In) Out {
	var done outcome[Out]
	if c.err == nil {
		c.err = c.ctx.Err()
	}
	switch {
	case c.err != nil:
	case c.options.Memory == nil:
		done, c.err = s.perform(c, in)
	default:
		done, c.err = s.recallOrPerform(c, in)
	}
	c.findings = append(c.findings, done.Findings...)
	return done.Value
}

func (s *step[In, Out]) perform(c *chain, in In) (done outcome[Out], err error) {
	done.Value, err = s.run(&scope{c.ctx, c.show(s.reads), &done.Findings, c.onLongRun, c.onSizes}, in)
	return done, err
}

func (c *chain) onSizes(sizes distribution.Sizes) { c.sizes = sizes }

func (c *chain) onLongRun() error {
	if c.options.OnLongRun == nil || c.isLong {
		return nil
	}
	c.isLong = true
	return c.options.OnLongRun(c.sizes)
}

func (s *step[In, Out]) recallOrPerform(c *chain, in In) (outcome[Out], error) {
	memory, tries := c.options.Memory, []In{in}
	if s.tryFirst != nil {
		tries = slices.Insert(tries, 0, s.tryFirst(in))
	}
	record := Record{Step: s.name}
	for _, try := range tries {
		var recalled outcome[Out]
		record.Inputs = s.digest(c, try)
		record.Output = memory.Recall(record.Inputs)
		if record.Output != nil && json.Unmarshal(record.Output, &recalled) == nil {
			memory.Keep(record)
			return recalled, nil
		}
	}
	done, err := s.perform(c, in)
	if err != nil {
		return done, err
	}
	if s.alias != nil {
		record.Inputs = s.digest(c, s.alias(in, &done))
	}
	// A figure that JSON cannot hold is left for whoever stores the results to report.
	if output, unfit := json.Marshal(&done); unfit == nil {
		record.Output, record.Ran = output, true
		memory.Keep(record)
	}
	return done, nil
}

func (s *step[In, Out]) digest(c *chain, in In) []byte {
	parts := make([][]byte, len(s.reads))
	for i, p := range s.reads {
		if c.partDigests[p.name] == nil {
			c.partDigests[p.name] = digestOf(extract(c.design, p))
		}
		parts[i] = c.partDigests[p.name]
	}
	return digestOf(s.name, parts, in)
}
