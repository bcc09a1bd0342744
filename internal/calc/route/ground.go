package route

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/balance"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// How far water can stand from the ground at a route's end. Beyond these, one of the two levels is mistyped or is on
// another datum, and the heads that follow from them are wrong.
const (
	// deepestM is to the top water level of a buried tank or a shaft.
	deepestM = 15
	// tallestM is to the floor of a water tower.
	tallestM = 60
	// greatestHeadM is for a typed level, which may be that of a dam or of a main under pressure.
	greatestHeadM = 80
	// deepestWellM is to the water under pumps with no typed level, and deepestBoreholeM under those that have one.
	deepestWellM, deepestBoreholeM = 50, 600
)

// checkAgainstGround holds the water at each end of the route against its profile.
func (r *designer) checkAgainstGround(source design.Opt) {
	from, to := r.reservoir(r.route.DrawsFrom), r.reservoir(r.route.DeliversTo)
	if from != nil {
		r.checkReservoir(from, 0, "start")
	}
	if to != nil {
		r.checkReservoir(to, r.last(), "end")
	}
	if source.Set && (from == nil || r.route.SourceLowM.Set) {
		r.checkSource()
	}
	if r.DeliveryM.Set && (to == nil || r.route.DeliveryLevelM.Set) {
		r.doubtLevel("delivery", r.DeliveryM.Value, r.last(), deepestM, "")
	}
}

func (r *designer) checkSource() {
	deepest, hint := float64(deepestM), ""
	switch {
	case r.Kind != design.Pumped:
	case r.route.PumpLevelM.Set:
		deepest = deepestBoreholeM
	default:
		deepest, hint = deepestWellM, " If it is a borehole, type the level of its pump."
	}
	r.doubtLevel("source", r.lowM, 0, deepest, hint)
}

// offGround words how far water between two levels lies from the ground at a point, or is empty within the limits.
// Where the pipe is typed deep, as in a tunnel, water may lie as deep as it does.
func (r *designer) offGround(lowM, highM float64, at int, deepest, tallest float64) (words string, by, limit float64) {
	p := r.points[at]
	switch {
	case highM < min(p.ground-deepest, p.z-deepest+r.route.CoverM):
		return r.metres(p.ground-highM) + " below", p.ground - highM, deepest
	case lowM > max(p.ground, p.z)+tallest:
		return r.metres(lowM-p.ground) + " above", lowM - p.ground, tallest
	}
	return "", 0, 0
}

func (r *designer) checkReservoir(s *design.ServiceReservoir, at int, end string) {
	const rule = "reservoir-off-ground"
	words, by, limit := r.offGround(s.FloorLevelM, s.TopLevelM, at, deepestM, tallestM)
	told := func(f explain.Finding) bool { return f.Rule == rule && f.Key == s.Key }
	if words == "" || slices.ContainsFunc(*r.findings, told) {
		return
	}
	r.findings.Add(explain.Error, rule, balance.About(s),
		"Service reservoir %s, with its floor at %s and its top at %s, lies %s the ground at the %s of route %s, "+
			"which is at %s. Correct its levels or the profile, and see that both are on one datum.",
		s.ID, r.metres(s.FloorLevelM), r.metres(s.TopLevelM), words, end, r.route.ID, r.metres(r.points[at].ground),
	).Against(by, limit)
}

func (r *designer) doubtLevel(which string, levelM float64, at int, deepest float64, hint string) {
	if words, by, limit := r.offGround(levelM, levelM, at, deepest, greatestHeadM); words != "" {
		r.findings.AddDoubt(which+"-off-ground", r.about(),
			"Route %s has a %s level of %s, which is %s the ground there, at %s. Check the level, the profile and "+
				"their datum.%s", r.route.ID, which, r.metres(levelM), words, r.metres(r.points[at].ground), hint,
		).Against(by, limit)
	}
}
