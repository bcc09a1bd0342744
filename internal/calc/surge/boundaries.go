package surge

import "math"

// Inlet is a water level, with pumps after it if Speed is set.
type Inlet struct {
	LevelM float64
	// ShutoffM is the pumps' head at no flow. Their curve is the parabola from there through the steady state.
	ShutoffM float64
	// Speed gives the pumps' speed at a time, as a part of the steady one. Stopped pumps let water through.
	Speed func(t float64) float64
	// OneWay stops flow from turning back, as a non-return or pressure-reducing valve does.
	OneWay bool
}

// Outlet is a valve that discharges against a water level. Its steady loss is whatever head is left.
type Outlet struct {
	LevelM float64
	// Opening gives the valve's opening at a time, as a part of the steady one. Nil leaves it open.
	Opening func(t float64) float64
	// Flow, if set, gives the flow instead, as a part of the steady one.
	Flow func(t float64) float64
}

// Ramp falls evenly from 1 to 0 in so many seconds.
func Ramp(seconds float64) func(float64) float64 {
	return func(t float64) float64 {
		if t >= seconds {
			return 0
		}
		return 1 - t/seconds
	}
}

// Rundown is the speed of a pump without power, whose torque falls with the square of its speed.
// It halves in I ω² / P seconds.
func Rundown(halvingS float64) func(float64) float64 {
	return func(t float64) float64 { return halvingS / (halvingS + t) }
}

// through solves drive = B Q + k Q |Q|.
func through(drive, B, k float64) float64 {
	return 2 * drive / (B + math.Sqrt(B*B+4*k*math.Abs(drive)))
}

// Polytropic is the exponent of the air in a vessel, between isothermal and adiabatic.
const Polytropic = 1.2

// Device is an air vessel or, if it has an area, an open surge tank.
type Device struct {
	// AtOutlet puts it before the outlet's valve, and not after the pumps.
	AtOutlet bool
	AreaM2   float64
	// AirM3 is a vessel's air in the steady state, and VacuumM the head at which that would have no pressure.
	AirM3, VacuumM float64
	// InflowLoss is k in the loss k Q² of water that enters. Water leaves freely.
	InflowLoss float64
}

// Storage is the volume that the device takes in for each metre of head, near a head.
func (d *Device) Storage(headM float64) float64 {
	if d.AreaM2 > 0 {
		return d.AreaM2
	}
	return d.AirM3 / (Polytropic * (headM - d.VacuumM))
}

// store is a device while it works.
type store struct {
	*Device
	steadyM, headM float64
	air, inflow    float64
	mostAir        float64
}

// characteristic gives the head at the next step as C + B × inflow.
func (s *store) characteristic(dt float64) (C, B float64) {
	storage := s.AreaM2
	if storage == 0 {
		storage = s.air / (Polytropic * (s.headM - s.VacuumM))
	}
	B = dt / (2 * storage)
	return s.headM + B*s.inflow, B + s.InflowLoss*max(s.inflow, 0)
}

func (s *store) advance(inflow, dt float64) {
	entered := (s.inflow + inflow) / 2 * dt
	if s.inflow = inflow; s.AreaM2 > 0 {
		s.headM += entered / s.AreaM2
		return
	}
	s.air = max(s.air-entered, s.air/2) // only a vessel far too small for the step could be overfilled
	s.headM, s.mostAir = s.VacuumM+(s.steadyM-s.VacuumM)*math.Pow(s.AirM3/s.air, Polytropic), max(s.mostAir, s.air)
}

// end solves one end of the line. The pipe there obeys H = C + B q for a flow q into it, and supply
// gives the flow that arrives from outside against such a line. s is nil where there is no device.
func (s *store) end(C, B, dt float64, supply func(C, B float64) float64) (H, q float64) {
	if s == nil {
		q = supply(C, B)
		return C + B*q, q
	}
	Cs, Bs := s.characteristic(dt)
	both := B * Bs / (B + Bs)
	common := (C/B + Cs/Bs) * both
	H = common + both*supply(common, both)
	s.advance((H-Cs)/Bs, dt)
	return H, (H - C) / B
}
