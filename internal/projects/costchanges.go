package projects

import (
	"cmp"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/cost"
	"github.com/gradeline-water/gradeline/internal/units"
)

// CostChange is an item of the bill in two revisions. It is zero in one that lacks it.
type CostChange struct {
	Component, Description string
	Measure                units.Quantity
	Before, After          cost.Item
}

// Difference is what the item adds to the total.
func (c *CostChange) Difference() float64 { return c.After.Amount - c.Before.Amount }

// Repriced reports whether both bills have the item, at different rates.
func (c *CostChange) Repriced() bool {
	return c.Before.Quantity != 0 && c.After.Quantity != 0 && c.Before.Rate != c.After.Rate
}

// costChanges matches items by identity, and names each as the later revision does, if that has it.
func costChanges(from, to *Snapshot) (changes []CostChange) {
	if from.Results.Bill.Currency != to.Results.Bill.Currency {
		return nil
	}
	at := map[string]int{}
	for side, s := range []*Snapshot{from, to} {
		ids := s.In(units.SI).Results.Bill.Identities(s.Design)
		for i, item := range s.Results.Bill.Items {
			if _, listed := at[ids[i]]; !listed {
				at[ids[i]] = len(changes)
				changes = append(changes, CostChange{})
			}
			change := &changes[at[ids[i]]]
			change.Component, change.Description, change.Measure = item.Component, item.Description, item.Measure
			into := &change.Before
			if side == 1 {
				into = &change.After
			}
			item.Quantity, item.Amount = item.Quantity+into.Quantity, item.Amount+into.Amount
			*into = item
		}
	}
	changes = slices.DeleteFunc(changes, func(c CostChange) bool { return math.Abs(c.Difference()) < 0.005 })
	slices.SortStableFunc(changes, func(a, b CostChange) int {
		return cmp.Compare(math.Abs(b.Difference()), math.Abs(a.Difference()))
	})
	return changes
}
