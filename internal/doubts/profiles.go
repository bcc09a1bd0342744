package doubts

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

var (
	groundLevel = tables.Stations.Column("ground_m")
	chainage    = tables.Stations.Column("chainage_m")
)

// profile is a route's stations in order, without those whose level is out of range.
type profile []*design.Station

func (c *checker) checkProfiles() {
	profiles := map[design.Key]profile{}
	for i := range c.design.Stations {
		if s := &c.design.Stations[i]; !c.isDoubted(s.Key, groundLevel) {
			profiles[s.Route] = append(profiles[s.Route], s)
		}
	}
	for i := range c.design.Routes {
		r := &c.design.Routes[i]
		p := profiles[r.Key]
		slices.SortFunc(p, func(a, b *design.Station) int { return cmp.Compare(a.ChainageM, b.ChainageM) })
		if len(p) < 2 {
			continue
		}
		p = c.checkGround(r, p)
		c.checkChainages(p)
		c.checkEnds(r, p)
	}
}

// checkGround doubts lone levels, and returns the profile without them.
func (c *checker) checkGround(r *design.Route, p profile) (sound profile) {
	source, delivery := c.endLevels(r)
	zeros := 0
	for _, s := range p {
		if s.GroundM == 0 {
			zeros++
		}
	}
	for i, s := range p {
		blank := s.GroundM == 0 && 2*zeros <= len(p)
		around := p.around(i, blank)
		// The water at each end vouches for the ground there, and in a short profile nothing else can.
		if i == 0 && source.Set {
			around.water = append(around.water, source.Value)
		}
		if i == len(p)-1 && delivery.Set {
			around.water = append(around.water, delivery.Value)
		}
		if blank && around.doubtsZero() || around.doubtsLevel(s.GroundM) {
			doubt := Doubt{Table: tables.Stations, Row: s, Column: groundLevel, Value: s.GroundM}
			c.loneLevel(doubt, "the nearest stations are", around)
		} else {
			sound = append(sound, s)
		}
	}
	return sound
}

// around takes a few stations from each side of one.
func (p profile) around(i int, skipZeros bool) *surroundings {
	const eachSide, furthest = 2, 20
	s := &surroundings{distanceM: math.Inf(1)}
	for _, step := range []int{-1, 1} {
		taken := 0
		for j := i + step; j >= 0 && j < len(p) && taken < eachSide && (j-i)*step <= furthest; j += step {
			if p[j].GroundM != 0 || !skipZeros {
				s.ground = append(s.ground, p[j].GroundM)
				s.distanceM = min(s.distanceM, math.Abs(p[j].ChainageM-p[i].ChainageM))
				taken++
			}
		}
	}
	return s
}

// endLevels are the water levels at a route's two ends, where they are typed or a service reservoir's.
func (c *checker) endLevels(r *design.Route) (source, delivery design.Opt) {
	levelOf := func(key design.Key) design.Opt {
		if reservoir := design.ByKey(c.design.Reservoirs, key); reservoir != nil {
			return design.Some(reservoir.FloorLevelM)
		}
		return design.Opt{}
	}
	return r.SourceLowM.Else(levelOf(r.DrawsFrom)), r.DeliveryLevelM.Else(levelOf(r.DeliversTo))
}

// checkChainages doubts a route that rises or falls by more than its whole length.
func (c *checker) checkChainages(p profile) {
	if len(p) < 2 {
		return
	}
	const leastFallM = 5
	first, last := p[0], p[len(p)-1]
	length, fall := last.ChainageM-first.ChainageM, math.Abs(last.GroundM-first.GroundM)
	if fall <= max(length, leastFallM) {
		return
	}
	c.add(Doubt{
		Rule: "profile-too-steep", Table: tables.Stations, Row: last, Column: chainage, Value: length, Limit: fall,
		says: func() string {
			return fmt.Sprintf("%s, so its route is %s long between ends that differ by %s in level. "+
				"The chainages may be in km or miles.",
				c.field(chainage, last.ChainageM), c.measure(units.Length, length), c.measure(units.Head, fall))
		},
	})
}

// checkEnds holds the levels that are typed for a route's ends against the ground there.
func (c *checker) checkEnds(r *design.Route, p profile) {
	if len(p) < 2 {
		return
	}
	check := func(name string, level design.Opt, at *design.Station, around string, pumped bool) {
		ground := &surroundings{ground: []float64{at.GroundM}}
		if level.Set && (ground.doubtsWater(level.Value, pumped) || level.Value == 0 && ground.doubtsZero()) {
			doubt := Doubt{Table: tables.Routes, Row: r, Column: tables.Routes.Column(name), Value: level.Value}
			c.loneLevel(doubt, around, ground)
		}
	}
	const start, end = "the ground at its start is", "the ground at its end is"
	pumped := r.Kind == design.Pumped
	check("source_low_m", r.SourceLowM, p[0], start, pumped)
	check("source_high_m", r.SourceHighM, p[0], start, pumped)
	check("delivery_level_m", r.DeliveryLevelM, p[len(p)-1], end, false)
	if pumped {
		check("pump_level_m", r.PumpLevelM, p[0], start, true)
	}
}
