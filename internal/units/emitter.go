package units

import (
	"math"
	"strconv"
	"strings"
)

// usualEmitterExponent is that of a nozzle, and of a system that is given no other.
const usualEmitterExponent = 0.5

// WithEmitterExponent gives the system for a network whose emitters pass q = C pⁿ. C is the flow at one unit of
// pressure, so its conversion to psi depends on n.
func (s System) WithEmitterExponent(n float64) System {
	if s.Choice() != USCustomary || n == usualEmitterExponent || n <= 0 {
		return s.Choice()
	}
	return USCustomary + "^" + System(strconv.FormatFloat(n, 'g', -1, 64))
}

// Choice is the system as a project's settings name it.
func (s System) Choice() System {
	choice, _, _ := strings.Cut(string(s), "^")
	return System(choice)
}

// emitterUnit is the flow at one unit of the system's pressure.
func (s System) emitterUnit() Unit {
	n := usualEmitterExponent
	if _, exponent, given := strings.Cut(string(s), "^"); given {
		n, _ = strconv.ParseFloat(exponent, 64) // it reads what WithEmitterExponent wrote
	}
	flow, pressure := s.Unit(Flow), s.Unit(Pressure)
	return unit(flow.Symbol+" at 1 "+pressure.Symbol, flow.Scale/math.Pow(pressure.Scale, n), anyDecimals)
}

// isCustomary reports whether a unit is for each psi of pressure or for so many feet of pipe.
func isCustomary(u Unit) bool {
	return strings.HasSuffix(u.Symbol, " psi") || strings.HasSuffix(u.Symbol, " ft")
}
