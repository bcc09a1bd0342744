package calc_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/packing"
	"github.com/gradeline-water/gradeline/internal/tables/tablestest"
)

// memory forgets nothing, which gives a wrong digest the most chances to show.
type memory struct {
	outputs map[string][]byte
	// kept has every step of the last calculation, and ran those that were not recalled.
	kept, ran []string
}

func newMemory() *memory { return &memory{outputs: map[string][]byte{}} }

func (m *memory) Recall(inputs []byte) []byte { return m.outputs[string(inputs)] }

func (m *memory) Keep(r calc.Record) {
	m.outputs[string(r.Inputs)] = r.Output
	m.kept = append(m.kept, r.Step)
	if r.Ran {
		m.ran = append(m.ran, r.Step)
	}
}

func (m *memory) run(t *testing.T, d *design.Design, start distribution.Sizes) *calc.Results {
	t.Helper()
	m.kept, m.ran = nil, nil
	results, err := calc.Run(t.Context(), d, calc.Options{Start: start, Memory: m})
	if err != nil {
		t.Fatal(err)
	}
	return results
}

// asStored is all that a revision would keep of some results.
func asStored(t *testing.T, r *calc.Results) []byte {
	t.Helper()
	data, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range r.Network.Cases {
		data = fmt.Appendf(data, " %s %x", c.ID, packing.State(c.State).Digest)
	}
	for _, stretch := range r.Network.Timeline.Stretches {
		data = fmt.Appendf(data, " %d %x", stretch.FromS, stretch.Digest)
	}
	return data
}

func (m *memory) runAsFromScratch(t *testing.T, what string, d *design.Design, start distribution.Sizes) *calc.Results {
	t.Helper()
	inputs := calc.DigestOf(d, start)
	results := m.run(t, d, start)
	scratch, err := calc.RunOnWholeDesign(t.Context(), d, start)
	if err != nil {
		t.Fatal(err)
	}
	got, want := asStored(t, results), asStored(t, scratch)
	if !bytes.Equal(got, want) {
		at := 0
		for at < min(len(got), len(want)) && got[at] == want[at] {
			at++
		}
		from := max(at-80, 0)
		t.Fatalf("after %s, with only %q run, the results have\n%.200s\nand from scratch\n%.200s", what, m.ran, got[from:], want[from:])
	}
	if !bytes.Equal(inputs, calc.DigestOf(d, start)) {
		t.Fatalf("after %s, the calculation altered its inputs", what)
	}
	return results
}

func TestAnEditOfAnyFieldGivesTheResultsOfACalculationFromScratch(t *testing.T) {
	t.Parallel()
	d, m, rng := wholeScheme(t), newMemory(), rand.New(rand.NewPCG(1, 0))
	sizes := m.runAsFromScratch(t, "no edit", d, distribution.Sizes{}).Network.Sizes
	fields, edits := allFields(d), 0
	for _, f := range fields {
		if next := editAtRandom(rng, d, f, false); next != nil {
			m.runAsFromScratch(t, "an edit of "+f.String(), next, sizes)
			edits++
		}
	}
	if edits < len(fields)*2/3 {
		t.Errorf("only %d of %d fields could be edited", edits, len(fields))
	}
}

func TestAnyRunOfEditsGivesTheResultsOfACalculationFromScratch(t *testing.T) {
	t.Parallel()
	for seed := range uint64(4) {
		d, m, rng := wholeScheme(t), newMemory(), rand.New(rand.NewPCG(seed, 1))
		fields := allFields(d)
		var sizes distribution.Sizes
		for edits := 0; edits < 20; {
			f := fields[rng.IntN(len(fields))]
			if next := editAtRandom(rng, d, f, true); next != nil {
				d = next
				sizes = m.runAsFromScratch(t, fmt.Sprint("seed ", seed, " edited ", f), d, sizes).Network.Sizes
				edits++
			}
		}
	}
}

func TestAnEditRunsOnlyTheStepsThatItReaches(t *testing.T) {
	t.Parallel()
	const quiet = `[{"table":"pumps","id":"U","delete":true},{"table":"nodes","id":"D","delete":true}]`
	// With no service reservoir at its source, a steady network has no proof day.
	const steady = `[{"table":"pumps","id":"U","delete":true},{"table":"options","set":{"duration_h":0}},
		{"table":"service_reservoirs","id":"S","set":{"node":null}}]`
	const dry = `[{"table":"nodes","id":"C","set":{"elevation_m":90}}]`
	const rename = `[{"table":"pipes","id":"P1","set":{"id":"Q1"}}]`
	all := []string{"zones", "shares", "balance", "routes", "reservoirs", "network", "run over time", "bill"}
	renamed := []string{"shares", "balance", "network", "bill"}
	for _, test := range []struct {
		from, changes string
		ran           []string
	}{
		{everything, `[{"table":"settings","set":{"name":"N","client":"C","description":"D"}}]`, nil},
		{everything, `[{"table":"nodes","id":"A","set":{"x":1,"y":2,"tag":"T","comment":"C"}}]`, nil},
		{everything, `[{"table":"pipes","id":"P1","set":{"vertices":[1,2],"assumed_flow_lps":3}}]`, nil},
		{everything, `[{"table":"stations","id":"M/900","set":{"ground_m":38}}]`, []string{"routes", "bill"}},
		{quiet, `[{"table":"settings","set":{"energy_price_per_kwh":0.5}}]`, []string{"routes", "bill"}},
		{quiet, rename, renamed},
		{quiet, `[{"table":"nodes","id":"C","set":{"id":"E"}}]`, renamed},
		{quiet, `[{"table":"settings","set":{"units":"us"}}]`, nil},
		{dry, `[{"table":"settings","set":{"units":"us"}}]`, nil},
		{steady, rename, renamed},
		// This run has a finding, which might name the pipe.
		{dry, rename, []string{"shares", "balance", "network", "run over time", "bill"}},
	} {
		d, m := calctest.Edit(t, tablestest.Design(t), test.from), newMemory()
		first := m.run(t, d, distribution.Sizes{})
		m.runAsFromScratch(t, test.changes, calctest.Edit(t, d, test.changes), first.Network.Sizes)
		if !slices.Equal(m.ran, test.ran) {
			t.Errorf("%s ran %q, want %q", test.changes, m.ran, test.ran)
		}
		if !slices.Equal(m.kept, all) {
			t.Errorf("%s kept only %q", test.changes, m.kept)
		}
	}
}

func TestNotesReachNoStep(t *testing.T) {
	t.Parallel()
	d, m := tablestest.Design(t), newMemory()
	d = calctest.Edit(t, d, `[{"table":"demands","id":"C/2","set":{"demand_lps":1}}]`)
	sizes := m.run(t, d, distribution.Sizes{}).Network.Sizes
	d.Criteria.Preset, d.Criteria.Note, d.Options.Title = "N", "N", "N"
	d.Pumps[0].Tag, d.Valves[0].Comment, d.Demands[0].Category = "N", "N", "N"
	d.Patterns[0].Comment, d.Curves[0].Comment = "N", "N"
	d.Stations[0].X, d.Kept = design.Some(1), []design.KeptSection{{}}
	if m.runAsFromScratch(t, "notes", d, sizes); m.ran != nil {
		t.Errorf("%q ran", m.ran)
	}
}

func TestACalculationThatIsAllRememberedStillEndsWithItsContext(t *testing.T) {
	t.Parallel()
	d, m := tablestest.Design(t), newMemory()
	options := calc.Options{Start: m.run(t, d, distribution.Sizes{}).Network.Sizes, Memory: m}
	if _, err := calc.Run(&countdown{Context: t.Context()}, d, options); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestDamagedMemoryOnlyCostsTheStep(t *testing.T) {
	t.Parallel()
	d, m := tablestest.Design(t), newMemory()
	sizes := m.run(t, d, distribution.Sizes{}).Network.Sizes
	steps := m.ran
	for inputs, output := range m.outputs {
		m.outputs[inputs] = output[:len(output)/2]
	}
	if m.runAsFromScratch(t, "damage", d, sizes); !slices.Equal(m.ran, steps) {
		t.Errorf("only %q ran", m.ran)
	}
}

// countdown is a context that ends at its nth check.
type countdown struct {
	context.Context
	left, checks int
}

func (c *countdown) Err() error {
	c.checks++
	if c.checks > c.left {
		return context.Canceled
	}
	return nil
}

func TestACalculationStopsWhereverItsContextEndsAndRemembersNothingHalfDone(t *testing.T) {
	t.Parallel()
	d := wholeScheme(t)
	whole := &countdown{Context: t.Context(), left: 1 << 60}
	want, _ := calc.Run(whole, d, calc.Options{})
	for left := 0; left < whole.checks; left += 1 + left/2 {
		m, ctx := newMemory(), &countdown{Context: t.Context(), left: left}
		if results, err := calc.Run(ctx, d, calc.Options{Memory: m}); results != nil || !errors.Is(err, context.Canceled) {
			t.Fatalf("stopped at check %d of %d, it gives %v", left, whole.checks, err)
		}
		if !bytes.Equal(asStored(t, m.run(t, d, distribution.Sizes{})), asStored(t, want)) {
			t.Fatalf("a stop at check %d changed the next calculation", left)
		}
	}
}

func TestALongRunIsAnnouncedOnceWithItsSizesAndCanBeEnded(t *testing.T) {
	t.Parallel()
	var announced []distribution.Sizes
	var answer error
	options := calc.Options{OnLongRun: func(sizes distribution.Sizes) error {
		announced = append(announced, sizes)
		return answer
	}}
	short := tablestest.Design(t)
	if _, err := calc.Run(t.Context(), short, options); err != nil || announced != nil {
		t.Fatalf("a short run was announced, or gives %v", err)
	}
	long := calctest.Edit(t, short, tablestest.LongRun())
	results, err := calc.Run(t.Context(), long, options)
	if err != nil || len(announced) != 1 || !reflect.DeepEqual(announced[0], results.Network.Sizes) {
		t.Fatalf("announced %v: %v", announced, err)
	}
	answer = errors.New("unwanted")
	if _, err := calc.Run(t.Context(), long, options); !errors.Is(err, answer) {
		t.Errorf("got %v", err)
	}
}

func TestARunOfManyStepsIsAnnouncedBeforeItHasTakenThem(t *testing.T) {
	t.Parallel()
	// The pipes are typed, since sizing has runs of its own. Placing the cases takes as long in both models.
	oneDay := calctest.Edit(t, tablestest.Design(t), `[{"table":"options","set":{"duration_h":24,"hydraulic_step_min":0.5}},
		{"table":"pipes","id":"P1","set":{"diameter_mm":150}}, {"table":"pipes","id":"P2","set":{"diameter_mm":150}}]`)
	tenYears := calctest.Edit(t, oneDay, `[{"table":"options","set":{"duration_h":87600}}]`)
	checks := func(d *design.Design) int {
		ctx := &countdown{Context: t.Context(), left: 1 << 60}
		_, _ = calc.Run(ctx, d, calc.Options{OnLongRun: func(distribution.Sizes) error { return errors.New("long") }})
		return ctx.checks
	}
	if long, short := checks(tenYears), checks(oneDay); long > short {
		t.Errorf("it was announced after %d checks, and a whole short calculation has %d", long, short)
	}
}

func TestADigestTellsApartAllThatDiffers(t *testing.T) {
	t.Parallel()
	type hidden struct {
		shown  int
		passed int `digest:"-"`
	}
	seen := map[string]int{}
	for i, values := range [][]any{
		{"ab", "c"}, {"a", "bc"}, {[]int{1}, []int{2, 3}}, {[]int{1, 2}, []int{3}}, {0.1}, {0.1 + 1e-17*2}, {true, "x"}, {false, "x"},
		{(*uint8)(nil), 5, "y"}, {new(uint8(5)), "y"}, {new(uint8(6)), "y"}, {hidden{7, 0}}, {hidden{8, 0}},
		{design.Opt{}, "z"}, {design.Some(0), "z"}, {design.Some(1), "z"},
		{map[design.Key]int{1: 2, 3: 4}}, {map[design.Key]int{1: 4, 3: 2}}, {map[design.Key]int{1: 2, 5: 4}},
		{true, false, "w"}, {false, true, "w"}, {map[int]int{8: 9}, map[int]int{}}, {map[int]int{}, map[int]int{8: 9}},
		{design.Opt{}, design.Some(5e-324)}, {design.Some(5e-324), design.Opt{}},
		{design.Opt{}, 1, "z"}, {design.Opt{}, 0, 1, "z"},
		{strings.Repeat("a", 9000)}, {strings.Repeat("a", 8999) + "b"}, {make([]bool, 5000)}, {append(make([]bool, 4999), true)},
		{make([]float64, 5000)}, {append(make([]float64, 4999), 1)}, {append([]float64{1}, make([]float64, 4999)...)},
	} {
		if other, clash := seen[string(calc.DigestOf(values...))]; clash {
			t.Errorf("values %d and %d have one digest", other, i)
		}
		seen[string(calc.DigestOf(values...))] = i
	}
	if !bytes.Equal(calc.DigestOf(hidden{7, 0}, []int{}, design.Opt{}), calc.DigestOf(hidden{7, 1}, []int(nil), design.Opt{Value: 1})) {
		t.Error("a field that is passed over, an empty list or an absent number changes the digest")
	}
}
