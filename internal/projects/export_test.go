package projects

import (
	"github.com/gradeline-water/gradeline/internal/calc"
)

// WithoutLongSlots gives a store one quick slot of its own, and keeps long runs waiting until release is called.
func (s *Store) WithoutLongSlots() (release func()) {
	s.slots = newSlots(1, 1)
	s.slots.long <- struct{}{}
	return func() { <-s.slots.long }
}

// StoredResults are those that a digest is of.
func (s *Snapshot) StoredResults() *calc.Results { return s.storedResults() }
