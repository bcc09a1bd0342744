package network

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
)

// Digest identifies all in the model that bears on its hydraulics, and nothing else: no names, positions or units.
func (m *Model) Digest() []byte {
	data := fmt.Append(nil, m.Friction, m.Demands, m.Patterns, m.Controls, m.Rules, m.Outflow, m.Times)
	add := func(values ...float64) {
		for _, v := range values {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
		}
	}
	for i := range m.Nodes {
		n := &m.Nodes[i]
		add(n.Elevation, n.Demand, float64(n.Pattern), n.Emitter)
		if data = append(data, n.Kind...); n.Tank != nil {
			data = fmt.Append(data, *n.Tank)
		}
	}
	for i := range m.Links {
		l := &m.Links[i]
		add(float64(l.From), float64(l.To), l.Length, l.Diameter, l.Roughness, l.MinorLoss, l.LeakArea, l.LeakExpansion)
		if l.Closed || l.OneWay {
			data = fmt.Append(data, l.Closed, l.OneWay)
		}
		if g := l.Gear; g != nil {
			data = fmt.Append(data, g.Valve, g.Setting, g.HeldOpen, g.Curve, g.PowerKW, g.SpeedPattern)
		}
	}
	sum := sha256.Sum256(data)
	return sum[:]
}
