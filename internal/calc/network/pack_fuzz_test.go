package network

import (
	"bytes"
	"math"
	"testing"
)

func FuzzUnpack(f *testing.F) {
	f.Add((&State{TimeS: 60, HeadM: Series{0, 101.23456, math.NaN(), 1e300}, FlowLPS: Series{-2}}).Pack().Data)
	f.Fuzz(func(t *testing.T, data []byte) {
		state, err := Unpack(data)
		if err != nil {
			return
		}
		packed := state.Pack().Data
		if again, err := Unpack(packed); err != nil || !bytes.Equal(again.Pack().Data, packed) {
			t.Errorf("%+v does not survive packing: %v", state, err)
		}
	})
}
