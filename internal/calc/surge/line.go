package surge

import (
	"math"

	"github.com/gradeline-water/gradeline/internal/calc/headloss"
)

// Pipe is a uniform length in steady flow. Where the next one carries less, the difference leaves by an orifice.
type Pipe struct {
	LengthM, AreaM2, WaveSpeedMS float64
	Flow, LossM                  float64
	// EndLevelM is the level of the pipe's downstream end.
	EndLevelM float64
}

// Line is pipes in series, from an inlet to an outlet.
type Line struct {
	Pipes []Pipe
	// HeadM is the steady head at the start of the first pipe.
	HeadM  float64
	Inlet  Inlet
	Outlet Outlet
	Device *Device
	// AtRest starts the line with no flow, at the outlet's level.
	AtRest bool
}

// TravelTime is the time that a wave takes along the line. The critical time is twice this.
func (l *Line) TravelTime() (seconds float64) {
	for _, p := range l.Pipes {
		seconds += p.LengthM / p.WaveSpeedMS
	}
	return seconds
}

// Inertia is Σ L / gA: the head that changes the flow by 1 m³/s in a second.
func (l *Line) Inertia() (sum float64) {
	for _, p := range l.Pipes {
		sum += p.LengthM / (headloss.G * p.AreaM2)
	}
	return sum
}

// grid divides a line into cells that a wave crosses in equal times. A cell that spans several
// pipes keeps their inertia and their friction, so no wave speed has to be bent to fit the step.
type grid struct {
	step float64
	// B and R are each cell's impedance and resistance, and flow its steady flow.
	B, R, flow []float64
	// level is that of the off-takes at each cell's downstream end.
	level []float64
	// joints are the places, in cells, of the line's start and of each pipe's end.
	joints []float64
}

func newGrid(l *Line, cells int) *grid {
	g := &grid{step: l.TravelTime() / float64(cells), joints: make([]float64, 1, len(l.Pipes)+1)}
	for _, column := range []*[]float64{&g.B, &g.R, &g.flow, &g.level} {
		*column = make([]float64, cells)
	}
	for i, p := range l.Pipes {
		from, span := g.joints[i], p.LengthM/p.WaveSpeedMS/g.step
		to := from + span
		g.joints = append(g.joints, to)
		for c := int(from); c < cells && float64(c) < to; c++ {
			share := (min(to, float64(c+1)) - max(from, float64(c))) / span
			g.B[c] += share * p.LengthM / (headloss.G * p.AreaM2 * g.step)
			g.R[c] += share * p.LossM
			if middle := float64(c) + 0.5; from <= middle {
				g.flow[c] = p.Flow
			}
		}
	}
	for c := range cells {
		g.R[c] /= g.flow[c] * g.flow[c]
	}
	g.placeOfftakes(l.Pipes)
	return g
}

// placeOfftakes gives each off-take's level to the node nearest to it, which is where the cells' flow changes.
// Several at one node act at their mean level, weighted by flow.
func (g *grid) placeOfftakes(pipes []Pipe) {
	drawn := make([]float64, len(g.level))
	for i := 1; i < len(pipes); i++ {
		q, c := pipes[i-1].Flow-pipes[i].Flow, int(math.Ceil(g.joints[i]-0.5))-1
		if q > 0 && c >= 0 {
			drawn[c] += q
			g.level[c] += (pipes[i-1].EndLevelM - g.level[c]) * q / drawn[c]
		}
	}
}

// at reads a value for each node at the line's joints.
func (g *grid) at(nodes []float64) []float64 {
	values := make([]float64, len(g.joints))
	for i, place := range g.joints {
		c := min(int(place), len(nodes)-2)
		values[i] = nodes[c] + math.Min(place-float64(c), 1)*(nodes[c+1]-nodes[c])
	}
	return values
}
