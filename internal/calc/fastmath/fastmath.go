// Package fastmath has the power and the logarithm that friction laws spend their time in, by
// table. They are about ten times as quick as package math's, to a relative error of about 1e-11.
package fastmath

import "math"

// A number is split into its binary exponent, the leading bits of its mantissa, and a small
// remainder d for which a cubic is enough.
const (
	leadingBits = 9
	entries     = 1 << leadingBits
	restBits    = 52 - leadingBits
	restMask    = 1<<restBits - 1
)

// entry holds a function's value at the start of an interval, and what turns the rest of the mantissa into d.
type entry struct{ value, scale float64 }

func table(f func(float64) float64) (t [entries]entry) {
	for i := range t {
		start := 1 + float64(i)/entries
		t[i] = entry{f(start), 0x1p-52 / start}
	}
	return t
}

// Power raises numbers to one fixed power.
type Power struct {
	c1, c2, c3 float64
	mantissa   [entries]entry
	exponent   [2048]float64
}

// NewPower prepares x^p, for p between −1 and 1.
func NewPower(p float64) *Power {
	t := &Power{c1: p, c2: p * (p - 1) / 2, c3: p * (p - 1) * (p - 2) / 6, mantissa: table(func(x float64) float64 { return math.Pow(x, p) })}
	for e := 1; e < len(t.exponent); e++ {
		t.exponent[e] = math.Exp2(p * float64(e-1023))
	}
	return t
}

// Of returns |x|^p, and 0 for an x of 0.
func (t *Power) Of(x float64) float64 {
	bits := math.Float64bits(x)
	m := t.mantissa[bits>>restBits%entries]
	d := float64(int64(bits&restMask)) * m.scale
	return t.exponent[bits>>52%2048] * m.value * (1 + d*(t.c1+d*(t.c2+d*t.c3)))
}

var logs = table(math.Log)

// Log returns the natural logarithm of a positive, finite x.
func Log(x float64) float64 {
	bits := math.Float64bits(x)
	m := logs[bits>>restBits%entries]
	d := float64(int64(bits&restMask)) * m.scale
	return float64(int64(bits>>52)-1023)*math.Ln2 + m.value + d*(1+d*(d*(1.0/3)-0.5))
}
