package sizing

import (
	"math"
	"slices"
)

// approach constructs a design that holds. Where that fails, it goes as far as it must towards the
// start or the largest pipes, if either can be made to hold.
func (w *walker) approach(start []Choice) bool {
	var nearly *snapshot
	for _, from := range []beginning{direct, even} {
		if w.allowRepair(ample); w.construct(from) {
			return true
		}
		if nearly == nil {
			nearly = w.snapshot()
		}
	}
	if (start == nil || !w.begin(start, ample)) && !w.begin(w.Largest(), ample) {
		return false
	}
	safe := w.snapshot()
	w.restore(nearly)
	w.retreat(safe)
	return true
}

// reach is approach, and then a hunt from random designs.
func (w *walker) reach(start []Choice, patient bool) bool {
	if w.approach(start) {
		return true
	}
	if w.allow(w.quickWork()); patient {
		w.allow(w.quickWork() + 2e7)
	}
	for !w.spent() {
		if w.construct(scattered) || w.construct(wandering) {
			return true
		}
		if w.setEach(func(_, largest int) int { return w.random.IntN(largest + 1) }); w.repair(math.Inf(1)) {
			return true
		}
	}
	return false
}

// findFeasible leaves the walker at a design that holds. If it finds none, it eases as few kinds
// of limit as it can, and returns false.
func (w *walker) findFeasible(start []Choice, patient bool) bool {
	if w.reach(start, patient) {
		return true
	}
	if w.easeHeads() && w.reach(start, false) {
		return false
	}
	// The greatest pressures give way next: pipes are not choked to do the work of a valve.
	ceilings := make([][]float64, len(w.balances))
	for i, b := range w.balances {
		ceilings[i], b.maxHead = b.maxHead, slices.Repeat([]float64{math.Inf(1)}, len(b.head))
	}
	hadCeilings := slices.ContainsFunc(ceilings, func(c []float64) bool { return slices.Min(c) < math.MaxFloat64 })
	if !hadCeilings || !w.reach(start, false) {
		w.overloadSome()
	}
	for i, b := range w.balances {
		for node, ceiling := range ceilings[i] {
			if b.head[node] <= ceiling {
				b.maxHead[node] = ceiling
			}
		}
	}
	return false
}

// easeHeads lowers the least heads that even the largest pipes miss, to nearly what those pipes give.
func (w *walker) easeHeads() (eased bool) {
	const allowance = 1.0
	w.setLargest()
	w.solve(closely)
	for _, b := range w.balances {
		for node, h := range b.head {
			if h < b.minHead[node] {
				b.minHead[node], eased = h-allowance, true
			}
		}
	}
	return eased
}

// overloadSome allows the overloads that a fresh design cannot be rid of, or else those of the largest pipes.
func (w *walker) overloadSome() {
	w.allowRepair(ample)
	w.construct(direct)
	w.easeFlows()
	if w.allowRepair(ample); w.repair(math.Inf(1)) {
		return
	}
	w.setLargest()
	w.easeFlows()
	w.approach(nil)
}

func (w *walker) easeFlows() {
	const allowance = 1.02
	if !w.solve(closely) {
		return
	}
	for _, b := range w.balances {
		for _, pipe := range w.Pipes {
			k := pipe.Link
			if b.allowed[k] = 1; !b.carries(k, w.built[k], b.flow[k]) {
				b.allowed[k] = allowance * b.overload(w.built[k], b.flow[k])
			}
		}
	}
}
