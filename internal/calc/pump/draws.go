package pump

import "math"

// Draw is a flow that consumers take straight from the pumps, with the least head that serves them.
// With no tank to fill, the pumps run at that flow whatever head they give there.
type Draw struct {
	// Case is the ID of the design case, and Label is for readers.
	Case    string  `json:"case,omitempty"`
	Label   string  `json:"label"`
	FlowLPS float64 `json:"flow_lps"`
	HeadM   float64 `json:"head_m"`
	// SubmergenceM is the head at the suction above the pump's axis.
	SubmergenceM float64 `json:"submergence_m"`
	// Rare draws, such as fires, may lie beyond the operating region, though not beyond the curve.
	Rare bool `json:"rare,omitempty"`
}

// runDraws runs all the duty pumps at each draw.
func (c *selector) runDraws(s *Station) bool {
	firstLPS, lastLPS := s.Curve[0].FlowLPS, s.Curve[len(s.Curve)-1].FlowLPS
	for i, d := range c.Draws {
		eachLPS := d.FlowLPS / float64(s.Duty)
		p := s.Curve.At(eachLPS)
		onCurve := p.lifts() && eachLPS >= firstLPS && eachLPS <= lastLPS*(1+c.tolerance)
		switch {
		case onCurve:
			c.recordDraw(s, d, p)
		case i == 0:
			return false
		case d.FlowLPS > c.FlowLPS:
			s.fault("pump-flow", "runs off its curve at %s (%s)", c.flow(d.FlowLPS), lowered(d.Label))
		}
	}
	s.Point = s.Operations[0].Point
	return true
}

// recordDraw holds the pumps to a draw's head. Only the greatest draw must reach the operating region,
// since the lighter ones cannot.
func (c *selector) recordDraw(s *Station, d Draw, p Point) {
	leastOfBest, mostOfBest := 0.0, MostOfBest
	if d.FlowLPS == c.peakLPS {
		leastOfBest = LeastOfBest
	}
	if d.Rare {
		mostOfBest = math.Inf(1)
	}
	c.record(s, c.operation(s, d.Label, s.Duty, p, d.SubmergenceM), leastOfBest, mostOfBest)
	if p.HeadM < d.HeadM*(1-c.tolerance) {
		s.fault("pump-flow", "gives %s of the %s needed (%s)", c.head(p.HeadM), c.head(d.HeadM), lowered(d.Label))
	}
}

// usualPoint is where each running pump works on an average day, with no more running than that needs.
func (c *selector) usualPoint(s *Station) Point {
	const roundingError = 1e-6 // so that exactly one pump's flow does not start a second
	if len(c.Draws) == 0 || c.UsualLPS <= 0 {
		return s.Point
	}
	running := min(math.Ceil(c.UsualLPS/s.Point.FlowLPS-roundingError), float64(s.Duty))
	eachLPS := c.UsualLPS / max(running, 1)
	p := s.Curve.At(min(max(eachLPS, s.Curve[0].FlowLPS), s.Curve[len(s.Curve)-1].FlowLPS))
	if p.EfficiencyPercent > 0 {
		return p
	}
	return s.Point
}
