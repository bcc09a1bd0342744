package calc

import (
	"encoding/json"

	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/calc/packing"
)

type networkInputs struct {
	Supply distribution.Supply
	Start  distribution.Sizes
}

// networkStep sizes the pipes, chooses the auto pumps and balances the design cases.
var networkStep = step[networkInputs, designedNetwork]{
	name: "network",
	reads: []part{
		baseYear, criteria, zoneTables, networkTables, designCases, serviceReservoirs,
		materials, autoPumpChoices, comparison,
	},
	run: func(s *scope, in networkInputs) (designedNetwork, error) {
		paceFor := func(sizes distribution.Sizes) network.Pace {
			s.onSizes(sizes)
			return s.pace()
		}
		designed, err := distribution.Design(s.ctx, s.design, in.Supply, in.Start, paceFor, s.findings)
		return designedNetwork(designed), err
	},
	// Sizes that answer a problem are kept as they are, and the next save starts from them.
	alias: func(in networkInputs, done *outcome[designedNetwork]) networkInputs {
		return networkInputs{Supply: in.Supply, Start: done.Value.Sizes}
	},
}

// designedNetwork carries the cases' series through JSON, which a state leaves out.
type designedNetwork distribution.Result

type packedNetwork struct {
	Result distribution.Result
	States [][]byte
}

func (n *designedNetwork) MarshalJSON() ([]byte, error) {
	packed := packedNetwork{Result: distribution.Result(*n)}
	for _, c := range n.Cases {
		packed.States = append(packed.States, packing.State(c.State).Data)
	}
	return json.Marshal(packed)
}

func (n *designedNetwork) UnmarshalJSON(data []byte) error {
	var packed packedNetwork
	err := json.Unmarshal(data, &packed)
	*n = designedNetwork(packed.Result)
	for i := 0; err == nil && i < len(n.Cases); i++ {
		n.Cases[i].State, err = packing.UnpackState(packed.States[i])
	}
	return err
}

// overTimeStep is given the sized model and nothing else, so that no limit or price of a pipe repeats a long run.
var overTimeStep = step[*distribution.Timed, finishedRun]{
	name: "run over time",
	run: func(s *scope, laid *distribution.Timed) (finishedRun, error) {
		t, err := distribution.RunOverTime(laid, s.pace(), s.findings)
		return finishedRun{t, t.Stretches}, err
	},
	// Names reach a run's results only through its findings. A run with none serves under any.
	tryFirst: unnamed,
	alias: func(laid *distribution.Timed, done *outcome[finishedRun]) *distribution.Timed {
		if len(done.Findings) > 0 {
			return laid
		}
		return unnamed(laid)
	},
}

// finishedRun carries the digests of a run's stretches through JSON. Their data is stored already.
type finishedRun struct {
	Timeline  distribution.Timeline
	Stretches []packing.Stretch
}

func (r finishedRun) timeline() distribution.Timeline {
	r.Timeline.Stretches = r.Stretches
	return r.Timeline
}

func unnamed(laid *distribution.Timed) *distribution.Timed {
	if laid == nil {
		return nil
	}
	blank := *laid
	blank.Model, blank.AverageDay = unnamedModel(laid.Model), unnamedModel(laid.AverageDay)
	return &blank
}

func unnamedModel(named *network.Model) *network.Model {
	if named == nil {
		return nil
	}
	m := *named
	m.Nodes = edited(m.Nodes, func(n *network.Node) { n.ID = "" })
	m.Links = edited(m.Links, func(l *network.Link) { l.ID = "" })
	return &m
}

// longWork, in the measure of network.Pace, takes a second or two. Counting work and not time
// makes the same runs long on every machine, however busy it is.
const longWork = 5e7

// pace stops a run with the context, and announces it once it proves long.
func (s *scope) pace() network.Pace {
	announced := false
	return func(work float64) error {
		if err := s.ctx.Err(); err != nil || announced || work < longWork {
			return err
		}
		announced = true
		return s.onLongRun()
	}
}
