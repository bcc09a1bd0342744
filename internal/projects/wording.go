package projects

import (
	"cmp"
	"context"
	"sync"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/units"
)

// readings are a revision's stored results, with the wordings that readers have asked for.
type readings struct {
	stored *calc.Results

	mu     sync.Mutex
	worded map[units.System]*calc.Results
}

func newReadings(stored *calc.Results) *readings {
	return &readings{stored: stored, worded: map[units.System]*calc.Results{}}
}

func (r *readings) in(d *design.Design, u units.System) *calc.Results {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.worded[u] == nil {
		r.worded[u] = calc.NewWording(d, u).Results(r.stored)
	}
	return r.worded[u]
}

// Units are those in which the snapshot is read.
func (s *Snapshot) Units() units.System { return cmp.Or(s.units, s.Design.OwnUnits()) }

// In gives the snapshot as someone reads it who has other units. Its inputs stay as they are, its settings too.
func (s *Snapshot) In(u units.System) *Snapshot {
	read := *s
	read.units = s.Design.ShownIn(u)
	if read.readings == nil && s.Results != nil {
		read.readings = newReadings(s.Results)
	}
	if read.readings != nil {
		read.Results = read.readings.in(s.Design, read.units)
	}
	return &read
}

// InOwnUnits gives the snapshot in the units of its own settings, which are those of any form that is based on it.
func (s *Snapshot) InOwnUnits() *Snapshot { return s.In(s.Design.Settings.Units) }

// storedResults are the same for every reader.
func (s *Snapshot) storedResults() *calc.Results {
	if s.readings == nil {
		return s.Results
	}
	return s.readings.stored
}

// readersUnits are those that a revision's line shows now.
func (s *Store) readersUnits(ctx context.Context, of *Snapshot) (u units.System, err error) {
	if of.IsHead() {
		return of.Design.Settings.Units, nil
	}
	err = s.pool.QueryRow(ctx, `SELECT units FROM settings WHERE line_id = $1 AND valid_to IS NULL`, of.LineID).Scan(&u)
	return u, err
}
