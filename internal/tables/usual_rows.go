package tables

import (
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/headloss"
)

// The ranges that depend on the rest of a row.

func isTank(n *node) bool { return n.Kind == design.Tank }

func underPressure(r *route) bool { return r.Kind != design.FreeFlow }

// nodeLevel passes over a node whose level a service reservoir replaces.
func nodeLevel(d *design.Design, n *node) (Range, bool) {
	feeds := func(r *reservoir) bool { return r.Node == n.Key }
	return usualLevel, n.Kind != design.Reservoir || design.Find(d.Reservoirs, feeds) == nil
}

// routeRoughness is the range of whichever coefficient the route's formula reads.
func routeRoughness(_ *design.Design, r *route) (Range, bool) {
	switch r.Formula {
	case design.HazenWilliams:
		return usualHazenC, underPressure(r)
	case design.ModifiedHazenWilliams:
		return usualModifiedC, underPressure(r)
	case design.Manning:
		return usualManningN, underPressure(r)
	case design.Strickler:
		return usualStrickler, underPressure(r)
	case design.Chezy:
		return usualChezyC, underPressure(r)
	default:
		return usualKMM, underPressure(r) && headloss.RoughnessSymbol(r.Formula) != ""
	}
}

// pipeLevel allows for a pipe bridge above the ground and a deep crossing below it.
func pipeLevel(_ *design.Design, s *station) (Range, bool) {
	return between(s.GroundM-25, s.GroundM+15), usualLevel.Holds(s.GroundM)
}

// plainSetting is the range of a setting that has no unit. An empty kind stands for a pump.
func plainSetting(kind design.ValveKind) (Range, bool) {
	switch kind {
	case "":
		return usualSpeed, true
	case design.PCV:
		return between(0, 100), true
	default:
		// Models throttle a valve almost shut with a K of any size.
		return between(0, widest), true
	}
}

func valveSetting(_ *design.Design, v *valve) (Range, bool) { return plainSetting(v.Kind) }

func controlSetting(d *design.Design, c *control) (Range, bool) { return linkSetting(d, c.Link) }

func clauseValue(d *design.Design, c *clause) (Range, bool) {
	if c.Attribute != design.SettingOf || c.Word != design.Then && c.Word != design.Else {
		return Range{}, false
	}
	return linkSetting(d, c.Link)
}

// linkSetting searches the valves itself, since the tables' descriptions cannot refer to one another.
func linkSetting(d *design.Design, link design.Key) (Range, bool) {
	if v := design.ByKey(d.Valves, link); v != nil {
		return plainSetting(v.Kind)
	}
	return plainSetting("")
}

func curveHeads(_ *design.Design, c *curve) (Range, bool) {
	return between(0, 1000), c.Kind == design.HeadCurve
}

func curveShares(_ *design.Design, c *curve) (Range, bool) {
	if c.Kind == design.EfficiencyCurve {
		return zeroOr(1, 100), true
	}
	return between(0, 100), c.Kind == design.OpeningCurve
}

func isOpeningCurve(c *curve) bool { return c.Kind == design.OpeningCurve }

func isPumpCurve(c *curve) bool { return c.Kind == design.HeadCurve }
