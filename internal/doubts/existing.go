package doubts

import (
	"github.com/gradeline-water/gradeline/internal/calc/extension"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// divide sets apart the doubts that an existing system, which may be nil, has about the same values of its own rows.
// Criteria, settings and cases bear on the new works as well, so doubts about those stay the design's.
func divide(all []Doubt, existing *extension.System) (own, inherited []Doubt) {
	if existing == nil || len(all) == 0 {
		return all, nil
	}
	type sameDoubt struct {
		cell
		rule  string
		value float64
	}
	of := func(d *Doubt) sameDoubt { return sameDoubt{cell{d.key(), d.Column}, d.Rule, d.Value} }
	old := map[sameDoubt]bool{}
	for _, d := range Of(existing.Design) {
		old[of(&d)] = !d.Table.Single && d.Table != tables.Cases
	}
	for _, d := range all {
		if old[of(&d)] {
			inherited = append(inherited, d)
		} else {
			own = append(own, d)
		}
	}
	return own, inherited
}
