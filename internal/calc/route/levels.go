package route

import (
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
)

// source gives the water levels at the route's start: typed, or those of what it draws from.
func (r *designer) source(depth int) (low, high design.Opt) {
	if reservoir := r.reservoir(r.route.DrawsFrom); reservoir != nil {
		low, high = design.Some(reservoir.FloorLevelM), design.Some(reservoir.TopLevelM)
	}
	for _, feeder := range r.routes {
		if feeder.route.DeliversTo == r.route.Key && !low.Set && depth < len(r.routes) {
			if low = feeder.route.DeliveryLevelM; feeder.Kind == design.FreeFlow && feeder.points != nil {
				start, _ := feeder.source(depth + 1)
				low = design.Opt{Value: start.Value - feeder.bedSlope(start.Value)*feeder.LengthM(), Set: start.Set}
			}
		}
	}
	low = r.route.SourceLowM.Else(low)
	return low, r.route.SourceHighM.Else(high).Else(low)
}

// receiver names what the route delivers to, with its lowest and highest water levels.
func (r *designer) receiver() (name string, low, high design.Opt) {
	if reservoir := r.reservoir(r.route.DeliversTo); reservoir != nil {
		return reservoir.ID, design.Some(reservoir.FloorLevelM), design.Some(reservoir.TopLevelM)
	}
	if next := r.find(r.route.DeliversTo); next != nil {
		return "route " + next.route.ID, next.route.SourceLowM, next.route.SourceHighM.Else(next.route.SourceLowM)
	}
	return "", design.Opt{}, design.Opt{}
}

// delivery is the level to reach: typed, or the highest of what the route delivers to.
func (r *designer) delivery() design.Opt {
	_, _, top := r.receiver()
	return r.route.DeliveryLevelM.Else(top)
}

func (r *designer) levels() bool {
	low, high := r.source(0)
	r.lowM, r.highM, r.DeliveryM = low.Value, max(low.Value, high.Value), r.delivery()
	if !low.Set {
		r.fail("no-source", "has no source level. Type one, or draw from a service reservoir, or let a conduit deliver to it.")
	}
	if !r.DeliveryM.Set && r.Kind != design.FreeFlow {
		r.fail("no-delivery", "has nowhere to deliver. Choose a service reservoir or a route, or type a delivery level.")
		return false
	}
	r.checkTypedLevels()
	r.checkAgainstGround(low)
	return low.Set
}

// checkTypedLevels reports a typed level that is kinder to the route than the reservoir or route that it joins.
// Within the range of their water the flow only falls short at times. Beyond it, the route never works as designed.
func (r *designer) checkTypedLevels() {
	severity := func(beyondRange bool) explain.Severity {
		if beyondRange {
			return explain.Error
		}
		return explain.Warning
	}
	from, typed := r.reservoir(r.route.DrawsFrom), r.route.SourceLowM
	if from != nil && typed.Set && typed.Value > from.FloorLevelM+slack {
		r.say(severity(typed.Value > from.TopLevelM+slack), "source-level",
			"is designed from %s, but %s can be drawn down to %s, and the flow then falls short. "+
				"Clear the lowest source level.",
			r.metres(typed.Value), from.ID, r.metres(from.FloorLevelM)).Against(typed.Value, from.FloorLevelM).
			Kind = explain.Unchecked
	}
	if name, low, top := r.receiver(); top.Set && r.DeliveryM.Set && r.DeliveryM.Value < top.Value-slack {
		r.say(severity(r.DeliveryM.Value < low.Or(top.Value)-slack), "delivery-level",
			"is designed to reach %s, but the water of %s stands as high as %s, and the flow then falls short. "+
				"Clear the delivery level.",
			r.metres(r.DeliveryM.Value), name, r.metres(top.Value)).Against(r.DeliveryM.Value, top.Value).
			Kind = explain.Unchecked
	}
}
