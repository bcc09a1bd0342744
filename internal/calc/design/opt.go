package design

import (
	"encoding/json"
	"math"
)

// Opt is a number that may be absent. In JSON it is a number or null.
type Opt struct {
	Value float64
	Set   bool
}

// Some returns v as an Opt, absent unless it is finite.
func Some(v float64) Opt {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return Opt{}
	}
	return Opt{Value: v, Set: true}
}

// Or returns the number, or fallback where it is absent.
func (o Opt) Or(fallback float64) float64 {
	if o.Set {
		return o.Value
	}
	return fallback
}

// Else returns o, or fallback where it is absent.
func (o Opt) Else(fallback Opt) Opt {
	if o.Set {
		return o
	}
	return fallback
}

// Any returns the number as a float64, or nil where it is absent.
func (o Opt) Any() any {
	if o.Set {
		return o.Value
	}
	return nil
}

// MarshalJSON writes a number or null.
func (o Opt) MarshalJSON() ([]byte, error) { return json.Marshal(o.Any()) }

// UnmarshalJSON reads a number or null.
func (o *Opt) UnmarshalJSON(data []byte) error {
	*o = Opt{Set: string(data) != "null"}
	return json.Unmarshal(data, &o.Value)
}
