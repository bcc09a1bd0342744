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

type entry struct{ finding, time, steps int }

func newJournal(timed bool) *journal { return &journal{timed: timed, entries: map[entryKey]*entry{}} }

// add words a finding only the first time that it arises.
func (j *journal) add(s *Solver, severity explain.Severity, rule string, about explain.Subject, text func() string) {
	if e := j.entries[entryKey{rule, about.Key}]; e != nil {
		e.steps++
		return
	}
	j.entries[entryKey{rule, about.Key}] = &entry{len(j.findings), s.time, 1}
	j.findings.Add(severity, rule, about, "%s", text())
}

// measure gives a fault that has been added the greatest flow, in m³/s, that it leaves unserved at any step.
func (j *journal) measure(rule string, key design.Key, unserved float64) {
	f := &j.findings[j.entries[entryKey{rule, key}].finding]
	f.Against(max(f.Value.Value, Rounded(1000*unserved)), 0)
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
