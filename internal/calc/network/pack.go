package network

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"math"
)

// A packed state is a format byte; the length and JSON of its other fields; then each series as a
// length and that many values. A value is the varint of twice its difference from the one before,
// in steps of Resolution, or else the varint 1 and the eight bytes of a float64.
const (
	packFormat = 1
	escape     = 1
)

// ErrDamaged is the error of unpacking what Pack did not make.
var ErrDamaged = errors.New("the stored results are damaged, or of a newer format")

// Packed is a state in the compact form in which it is stored.
type Packed struct {
	TimeS int
	Data  []byte
}

// Pack returns the state in about three bytes a value, without loss.
func (s *State) Pack() Packed {
	header, _ := json.Marshal(s) // whole numbers and Opts always can be
	data := make([]byte, 0, len(header)+10*(len(s.HeadM)+len(s.FlowLPS))+64)
	data = append(binary.AppendUvarint(append(data, packFormat), uint64(len(header))), header...)
	for _, series := range s.Series() {
		data = binary.AppendUvarint(data, uint64(len(*series)))
		var previous int64
		for _, v := range *series {
			if steps := math.RoundToEven(v * stepsPerUnit); math.Abs(steps) < 1<<52 && steps/stepsPerUnit == v {
				data, previous = binary.AppendVarint(data, 2*(int64(steps)-previous)), int64(steps)
			} else {
				data = binary.LittleEndian.AppendUint64(binary.AppendVarint(data, escape), math.Float64bits(v))
			}
		}
	}
	return Packed{s.TimeS, data}
}

// Unpack reads what Pack made.
func Unpack(data []byte) (*State, error) {
	state := &State{}
	if len(data) == 0 || data[0] != packFormat {
		return state, ErrDamaged
	}
	data = data[1:]
	length := func() (int, bool) {
		n, size := binary.Uvarint(data)
		data = data[max(size, 0):]
		return int(n), size > 0 && n <= uint64(len(data))
	}
	n, ok := length()
	if !ok || json.Unmarshal(data[:n], state) != nil {
		return state, ErrDamaged
	}
	data = data[n:]
	for _, series := range state.Series() {
		if n, ok = length(); ok && n > 0 {
			*series = make(Series, n)
			data, ok = unpackSeries(data, *series)
		}
		if !ok {
			return state, ErrDamaged
		}
	}
	return state, nil
}

func unpackSeries(data []byte, into Series) (rest []byte, ok bool) {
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
