package network

import (
	"math"
	"slices"
	"testing"
)

func TestAStateSurvivesPackingBitForBit(t *testing.T) {
	heads := Series{0, 101.23456, -3.00001, math.NaN(), 1e300, math.Pi, 7}
	data := (&State{TimeS: 60, HeadM: heads}).Pack().Data
	state, err := Unpack(data)
	same := func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
	if err != nil || state.TimeS != 60 || !slices.EqualFunc(state.HeadM, heads, same) {
		t.Errorf("got %+v, %v", state, err)
	}
	for cut := range data {
		if _, err := Unpack(data[:cut]); err == nil {
			t.Errorf("a state cut at byte %d was accepted", cut)
		}
	}
}
