package network

import (
	"fmt"
	"math"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/units"
)

// journal keeps the first occurrence of each fault in a run, and counts the rest.
type journal struct {
	timed    bool
	findings explain.Findings
	entries  map[entryKey]*entry
	// parts are the cut-off parts of the network while the solver's cutOffHash is this one.
	parts      []part
	cutOffHash uint64
}

type entryKey struct {
	rule string
	key  design.Key
}

type entry struct {
	finding, time, steps int
	// rate is what each second of the present step adds to the finding's extent.
	rate float64
}

func newJournal(timed bool) *journal { return &journal{timed: timed, entries: map[entryKey]*entry{}} }

// add words a finding only the first time that it arises.
func (j *journal) add(s *Solver, severity explain.Severity, rule string, about explain.Subject, text func() string) {
	if e := j.entries[entryKey{rule, about.Key}]; e != nil {
		e.steps++
		e.rate = 1
		return
	}
	j.entries[entryKey{rule, about.Key}] = &entry{len(j.findings), s.time, 1, 1}
	j.findings.Add(severity, rule, about, "%s", text())
}

// measure gives a fault that has been added the greatest flow, in m³/s, that it leaves unserved at any step.
// Its extent is then a volume.
func (j *journal) measure(rule string, key design.Key, unserved float64) {
	e := j.entries[entryKey{rule, key}]
	e.rate = unserved
	f := &j.findings[e.finding]
	f.Against(max(f.Value.Value, Rounded(1000*unserved)), 0)
}

// runFor adds a step's length to the extent of the faults that it began with.
func (j *journal) runFor(seconds int) {
	for _, e := range j.entries {
		j.findings[e.finding].Extent += e.rate * float64(seconds)
		e.rate = 0
	}
}

func (j *journal) close() explain.Findings {
	for _, e := range j.entries {
		f := &j.findings[e.finding]
		if j.timed {
			f.At(e.time)
		}
		if j.timed && e.steps > 1 {
			f.Message += fmt.Sprintf(" This is at %s, and at %s.", Clock(e.time), units.Plural(e.steps-1, "later step"))
		} else if j.timed {
			f.Message += fmt.Sprintf(" This is at %s.", Clock(e.time))
		}
	}
	return j.findings
}

// Clock writes seconds from the start of a run as hours and minutes, with seconds if there are any.
func Clock(seconds int) string {
	text := fmt.Sprintf("%d:%02d", seconds/hour, seconds%hour/60)
	if seconds%60 != 0 {
		text += fmt.Sprintf(":%02d", seconds%60)
	}
	return text
}

// Hours gives seconds from the start of a run in hours, to the nearest thousandth.
func Hours(seconds int) float64 { return math.Round(float64(seconds)/hour*1000) / 1000 }
