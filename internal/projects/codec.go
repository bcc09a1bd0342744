package projects

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"math"
	"sync"

	"github.com/klauspost/compress/zstd"

	"gradeline/internal/calc/network"
)

// The options are fixed and valid, so neither constructor can fail.
var (
	encoder = sync.OnceValue(func() *zstd.Encoder {
		e, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest))
		return e
	})
	decoder = sync.OnceValue(func() *zstd.Decoder {
		d, _ := zstd.NewReader(nil, zstd.WithDecoderMaxMemory(1<<30))
		return d
	})
)

func compress(data []byte) []byte { return encoder().EncodeAll(data, nil) }

func decompress(data []byte) ([]byte, error) { return decoder().DecodeAll(data, nil) }

// A stored state is a zstd frame of: a format byte; the length and JSON of its other fields; then
// each series as a length and that many values. A value is the varint of twice its difference from
// the one before, in steps of network.Resolution, or the varint 1 and the eight bytes of a float64.
const (
	stateFormat  = 1
	stepsPerUnit = 1 / network.Resolution
	escape       = 1
)

var errDamaged = errors.New("the stored results are damaged, or of a newer format")

func encodeState(state *network.State) ([]byte, error) {
	header, err := json.Marshal(state)
	data := append(binary.AppendUvarint([]byte{stateFormat}, uint64(len(header))), header...)
	for _, series := range state.Series() {
		data = binary.AppendUvarint(data, uint64(len(*series)))
		var previous int64
		for _, v := range *series {
			if steps := math.Round(v * stepsPerUnit); math.Abs(steps) < 1<<52 && steps/stepsPerUnit == v {
				data, previous = binary.AppendVarint(data, 2*(int64(steps)-previous)), int64(steps)
			} else {
				data = binary.LittleEndian.AppendUint64(binary.AppendVarint(data, escape), math.Float64bits(v))
			}
		}
	}
	return compress(data), err
}

func decodeState(stored []byte) (*network.State, error) {
	state := &network.State{}
	data, err := decompress(stored)
	if err != nil || len(data) == 0 || data[0] != stateFormat {
		return state, errDamaged
	}
	data = data[1:]
	length := func() (int, bool) {
		n, size := binary.Uvarint(data)
		data = data[max(size, 0):]
		return int(n), size > 0 && n <= uint64(len(data))
	}
	n, ok := length()
	if !ok || json.Unmarshal(data[:n], state) != nil {
		return state, errDamaged
	}
	data = data[n:]
	for _, series := range state.Series() {
		if n, ok = length(); ok {
			*series = make(network.Series, n)
			data, ok = decodeSeries(data, *series)
		}
		if !ok {
			return state, errDamaged
		}
	}
	return state, nil
}

func decodeSeries(data []byte, into network.Series) (rest []byte, ok bool) {
	var steps int64
	for i := range into {
		code, size := binary.Varint(data)
		switch {
		case size <= 0 || code == escape && len(data) < size+8:
			return nil, false
		case code == escape:
			into[i], size = math.Float64frombits(binary.LittleEndian.Uint64(data[size:])), size+8
		default:
			steps += code / 2
			into[i] = float64(steps) / stepsPerUnit
		}
		data = data[size:]
	}
	return data, true
}
