package route

import (
	"math"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// checkLimits holds the reaches to their classes and to the criteria. Each limit is reported once, at its worst reach.
func (l *layout) checkLimits() {
	l.checkClasses()
	l.checkTypedPressure()
	l.checkUnratedPipe()
	l.checkVelocities()
	l.checkPressureNearOpenWater()
}

// checkClasses reports a steady pressure above a rating or, failing that, a surge above a rating and its allowance.
func (l *layout) checkClasses() {
	steadyExcess := func(r *Reach) float64 { return r.steadyM() - r.RatingM.Or(math.Inf(1)) }
	r := l.reachWithMost(steadyExcess)
	if steadyExcess(r) > slack {
		place := l.placeOfGreatestPressure(r, l.Grade, l.Static)
		l.fail("class-too-weak", "must hold %s at %s, which is %s more than %s is rated for. "+
			"Allow a stronger class or material, or change the route.",
			l.pressure(r.steadyM()), place, l.pressure(steadyExcess(r)), r.Size,
		).Against(r.steadyM(), r.RatingM.Value)
		return
	}
	surgeLimit := func(r *Reach) float64 { return r.RatingM.Or(math.Inf(1)) * l.surgeAllowance() }
	surgeExcess := func(r *Reach) float64 { return r.SurgeM.Value - surgeLimit(r) }
	r = l.reachWithMost(surgeExcess)
	if surgeExcess(r) > slack {
		l.fail("surge-high", "reaches %s in a surge at %s, which is %s more than %s allows. "+
			"Close more slowly, add protection, or allow a stronger class.",
			l.pressure(r.SurgeM.Value), l.placeOfGreatestPressure(r, l.SurgeHigh), l.pressure(surgeExcess(r)), r.Size,
		).Against(r.SurgeM.Value, surgeLimit(r))
	}
}

// checkTypedPressure reports a steady pressure above the route's own limit.
func (l *layout) checkTypedPressure() {
	limit := l.route.MaxPressureM
	r := l.reachWithMost((*Reach).steadyM)
	if limit.Set && r.steadyM() > limit.Value+slack {
		place := l.placeOfGreatestPressure(r, l.Grade, l.Static)
		l.fail("high-pressure", "has %s at %s, which is %s above its limit, with the tanks or boosters "+
			"that can be placed. Raise the limit, or change the route or its pumps.",
			l.pressure(r.steadyM()), place, l.pressure(r.steadyM()-limit.Value),
		).Against(r.steadyM(), limit.Value)
	}
}

// checkUnratedPipe warns of a size that has no rating, and holds its wall to the material's allowable stress instead.
func (l *layout) checkUnratedPipe() {
	unrated := design.Find(l.Reaches, func(r *Reach) bool { return !r.RatingM.Set })
	if unrated == nil {
		return
	}
	l.warn("class-unknown", "must hold %s, and the catalogue has no rating for %s. Add one.",
		l.pressure(l.reachWithMost((*Reach).GreatestM).GreatestM()), unrated.Size).Kind = explain.Unchecked
	missingWallMM := func(r *Reach) float64 {
		if r.RatingM.Set {
			return 0 // the maker's rating already allows for the wall
		}
		return r.WallNeededMM.Value - r.WallMM
	}
	r := l.reachWithMost(missingWallMM)
	if missingWallMM(r) > slack {
		place := l.placeOfGreatestPressure(r, l.Grade, l.Static, l.SurgeHigh)
		l.fail("wall-too-thin", "needs a wall of %s at %s, which is %s more than %s has. "+
			"Allow a stronger pipe, or lower the pressure.",
			l.diameter(r.WallNeededMM.Value), place, l.diameter(missingWallMM(r)), r.Size,
		).Against(r.WallMM, r.WallNeededMM.Value)
	}
}

func (l *layout) checkVelocities() {
	most := l.design.Criteria.RouteMaxVelocityMS
	fastest := l.reachWithMost(func(r *Reach) float64 { return r.VelocityMS })
	if fastest.VelocityMS > most+slack {
		l.fail("high-velocity", "runs at %s in %s from %s, above the greatest of %s. "+
			"Allow a larger size, or twin mains.",
			l.velocity(fastest.VelocityMS), fastest.Size, l.startOf(fastest), l.velocity(most),
		).Against(fastest.VelocityMS, most)
	}
	least := l.design.Criteria.MinVelocityMS.Value
	slowest := l.reachWithMost(func(r *Reach) float64 { return -r.VelocityMS })
	if slowest.VelocityMS < least {
		l.warn("low-velocity", "runs at only %s from %s, below the least of %s. "+
			"Silt will settle: flush it by the washouts.",
			l.velocity(slowest.VelocityMS), l.startOf(slowest), l.velocity(least),
		).Against(slowest.VelocityMS, least)
	}
}

// checkPressureNearOpenWater bounds the length that is exempt from the least pressure for lying close under an open
// water level. Otherwise a long, shallow main could pass with no pressure to keep groundwater out.
func (l *layout) checkPressureNearOpenWater() {
	const longestExemptM = 500
	least := l.design.Criteria.RouteMinPressureM
	for _, s := range l.stages {
		from := s.from
		for i := s.from; i <= s.to; i++ {
			head := s.grade[i-s.from]
			hasLeastPressure := head-l.points[i].z >= least-slack
			lacksHead := head < s.needed[i-s.from]-slack // an error of its own
			if hasLeastPressure || lacksHead {
				from = i
			} else if l.points[i].x-l.points[from].x > longestExemptM {
				l.warn("low-pressure", "has less than %s for over %s from %s, where it lies close under "+
					"an open water level. Lay it deeper, or raise that level.",
					l.pressure(least), l.length(longestExemptM), l.chainage(from))
				return
			}
		}
	}
}

// placeOfGreatestPressure names the point of a reach that lies furthest below any of some lines of heads.
func (l *layout) placeOfGreatestPressure(r *Reach, heads ...Line) string {
	// A line steps at a tank or booster, so the reach's end is read just before it, and not in the next stage.
	const beforeStepM = 0.01
	at, greatest := 0, math.Inf(-1)
	for i := l.nearest(r.FromM); i <= l.nearest(r.ToM); i++ {
		for _, line := range heads {
			head := line.At(min(l.points[i].x, r.ToM-beforeStepM))
			pressure := head.Value - l.points[i].z
			if head.Set && pressure > greatest {
				at, greatest = i, pressure
			}
		}
	}
	return l.chainage(at)
}
