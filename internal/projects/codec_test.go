package projects

import (
	"math"
	"slices"
	"testing"

	"gradeline/internal/calc/network"
)

func TestAStateSurvivesStorageBitForBit(t *testing.T) {
	heads := network.Series{0, 101.23456, -3.00001, math.NaN(), 1e300, math.Pi, 7}
	data, err := encodeState(&network.State{TimeS: 60, HeadM: heads})
	if err != nil {
		t.Fatal(err)
	}
	state, err := decodeState(data)
	same := func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
	if err != nil || state.TimeS != 60 || !slices.EqualFunc(state.HeadM, heads, same) {
		t.Errorf("got %+v, %v", state, err)
	}
	plain, _ := decompress(data)
	for cut := range plain {
		if _, err := decodeState(compress(plain[:cut])); err == nil {
			t.Errorf("a state cut at byte %d was accepted", cut)
		}
	}
}
