package surge

import (
	"math"
	"slices"
)

// Envelope is what an event does to a line.
type Envelope struct {
	// HighM and LowM are heads at the line's start and at the end of each pipe.
	HighM, LowM []float64
	// InletM and OutletM are the heads at the two ends at every step, from time 0.
	InletM, OutletM []float64
	StepS           float64
	// MostAirM3 is the volume to which a vessel's air grows.
	MostAirM3 float64
}

// Cover widens the envelope to take in another of the same line.
func (e *Envelope) Cover(other Envelope) {
	for i := range e.HighM {
		e.HighM[i], e.LowM[i] = max(e.HighM[i], other.HighM[i]), min(e.LowM[i], other.LowM[i])
	}
	e.MostAirM3 = max(e.MostAirM3, other.MostAirM3)
}

// simulation is the state of a line's nodes. Q is the flow that leaves a node, and drawn what its orifice takes.
type simulation struct {
	*grid
	line                 *Line
	H, Q                 []float64
	orifice, drawn       []float64
	nextH, nextQ         []float64
	pumpLoss, valveLoss  float64
	atInlet, atOutlet    *store
	steadyOutflow, timeS float64
}

func newSimulation(l *Line, cells int) *simulation {
	s := &simulation{grid: newGrid(l, cells), line: l}
	for _, column := range []*[]float64{&s.H, &s.Q, &s.orifice, &s.drawn, &s.nextH, &s.nextQ} {
		*column = make([]float64, cells+1)
	}
	s.H[0], s.steadyOutflow = l.HeadM, s.flow[cells-1]
	for c, q := range s.flow {
		s.H[c+1], s.Q[c], s.Q[c+1] = s.H[c]-s.R[c]*q*q, q, q
		if c > 0 && q < s.flow[c-1] {
			s.level[c-1] = min(s.level[c-1], s.H[c]-1)
			s.drawn[c] = s.flow[c-1] - q
			s.orifice[c] = (s.H[c] - s.level[c-1]) / (s.drawn[c] * s.drawn[c])
		}
	}
	s.pumpLoss = max(l.Inlet.LevelM+l.Inlet.ShutoffM-l.HeadM, 0) / (s.Q[0] * s.Q[0])
	s.valveLoss = max(s.H[cells]-l.Outlet.LevelM, 0) / (s.steadyOutflow * s.steadyOutflow)
	if l.AtRest {
		for i := range s.H {
			s.H[i], s.Q[i], s.drawn[i], s.orifice[i] = l.Outlet.LevelM, 0, 0, 0
		}
	}
	if d := l.Device; d != nil && d.AtOutlet {
		s.atOutlet = &store{Device: d, steadyM: s.H[cells], headM: s.H[cells], air: d.AirM3}
	} else if d != nil {
		s.atInlet = &store{Device: d, steadyM: l.HeadM, headM: s.H[0], air: d.AirM3}
		if l.AtRest && d.AreaM2 == 0 {
			s.atInlet.air *= math.Pow((l.HeadM-d.VacuumM)/max(s.H[0]-d.VacuumM, 1), 1/Polytropic)
		}
	}
	return s
}

// Run follows an event for a time, with the line divided into cells. It does not model the cavities
// that form at vapour pressure, so heads after that pressure is reached are not to be relied on.
func (l *Line) Run(cells int, seconds float64) Envelope {
	s := newSimulation(l, cells)
	steps := int(math.Ceil(seconds/s.step - 1e-9))
	high, low := slices.Clone(s.H), slices.Clone(s.H)
	e := Envelope{StepS: s.step, InletM: make([]float64, steps+1), OutletM: make([]float64, steps+1)}
	e.InletM[0], e.OutletM[0] = s.H[0], s.H[cells]
	for n := 1; n <= steps; n++ {
		s.timeS = float64(n) * s.step
		s.advance()
		for i, h := range s.H {
			if h > high[i] {
				high[i] = h
			} else if h < low[i] {
				low[i] = h
			}
		}
		e.InletM[n], e.OutletM[n] = s.H[0], s.H[cells]
	}
	e.HighM, e.LowM = s.at(high), s.at(low)
	for _, device := range []*store{s.atInlet, s.atOutlet} {
		if device != nil {
			e.MostAirM3 = device.mostAir
		}
	}
	return e
}

// wave gives the characteristic that crosses a cell from a flow Q, as H ± (carried − impedance × Q_new).
// Friction is the usual R Q |Q|, but the part that would make that unstable is taken at the new flow.
func wave(B, R, Q float64) (carried, impedance float64) {
	friction := R * math.Abs(Q)
	if 2*friction > B {
		B = friction + B/2
	}
	return (B - friction) * Q, B
}

func (s *simulation) advance() {
	last := len(s.B)
	H, Q, B, R, drawn := s.H[:last+1], s.Q[:last+1], s.B, s.R[:last], s.drawn[:last+1]
	up, Bm := wave(B[0], R[0], Q[1]+drawn[1])
	s.nextH[0], s.nextQ[0] = s.atInlet.end(H[1]-up, Bm, s.step, s.inflow)
	for i := 1; i < last; i++ {
		down, Bp := wave(B[i-1], R[i-1], Q[i-1])
		up, Bm := wave(B[i], R[i], Q[i+1]+drawn[i+1])
		Cp, Cm := H[i-1]+down, H[i+1]-up
		if k := s.orifice[i]; k > 0 {
			both := Bp * Bm / (Bp + Bm)
			drawn[i] = max(through((Cp/Bp+Cm/Bm)*both-s.level[i-1], both, k), 0)
			Cp -= Bp * drawn[i]
		}
		q := (Cp - Cm) / (Bp + Bm)
		s.nextH[i], s.nextQ[i] = Cm+Bm*q, q
	}
	down, Bp := wave(B[last-1], R[last-1], Q[last-1])
	h, back := s.atOutlet.end(H[last-1]+down, Bp, s.step, s.backflow)
	s.nextH[last], s.nextQ[last] = h, -back
	s.H, s.nextH, s.Q, s.nextQ = s.nextH, s.H, s.nextQ, s.Q
}

func (s *simulation) inflow(C, B float64) float64 {
	in := &s.line.Inlet
	head := in.LevelM
	if in.Speed != nil {
		speed := in.Speed(s.timeS)
		head += in.ShutoffM * speed * speed
	}
	if in.OneWay && head <= C {
		return 0
	}
	return through(head-C, B, s.pumpLoss)
}

func (s *simulation) backflow(C, B float64) float64 {
	out, opening := &s.line.Outlet, 1.0
	if out.Flow != nil {
		return -s.steadyOutflow * out.Flow(s.timeS)
	}
	if out.Opening != nil {
		if opening = out.Opening(s.timeS); opening <= 0 {
			return 0
		}
	}
	return through(out.LevelM-C, B, s.valveLoss/(opening*opening))
}
