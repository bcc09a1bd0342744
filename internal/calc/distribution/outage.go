package distribution

import (
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/network"
)

// Outage is what the peak hour loses with one pipe out. Its figures are absent where the network does not then balance.
type Outage struct {
	// Pipe is the pipe's place among the design's pipes.
	Pipe        int        `json:"pipe"`
	LostLPS     design.Opt `json:"lost_lps"`
	LostPercent design.Opt `json:"lost_percent"`
	// Short counts the junctions that lose over 1 % of their supply, and Dry those of them that get nothing.
	// They mean nothing where LostLPS is absent.
	Short int `json:"short"`
	Dry   int `json:"dry"`
}

// Outages takes every pipe of a sized network out in turn, with any pipe beside it. Demand follows
// pressure by the model's own law, or else as its square root up to the criteria's least pressure.
func Outages(d *design.Design, sizes Sizes, proceed Proceed) (outages []Outage) {
	s := reopen(d, sizes)
	laid := s.built(sizes)
	model := *laid.Model
	if o := &model.Outflow; !o.PressureDriven {
		o.PressureDriven, o.ZeroPressure, o.FullPressure, o.DemandExponent = true, 0, max(d.Criteria.MinPressureM, 0.1), 0.5
	}
	base := s.atPeak(s.cases[0], sizes).solver(&model)
	balanced := base.Balance().Converged
	solver, parts := base.Clone(), map[int][]int{}
	for _, extra := range laid.Extras {
		parts[extra.Of] = []int{extra.Link}
	}
	for k := 0; k < len(d.Pipes) && proceed(float64(k)/float64(len(d.Pipes))); k++ {
		outage := Outage{Pipe: k}
		shut := func(closed bool) {
			for _, link := range append(parts[k], k) {
				solver.SetClosed(link, closed)
			}
		}
		if shut(true); balanced && solver.Balance().Converged {
			outage.compare(d, base, solver)
			shut(false)
			solver = solver.Rewound(base)
		} else {
			solver = base.Clone()
		}
		outages = append(outages, outage)
	}
	return outages
}

func (o *Outage) compare(d *design.Design, before, after *network.Solver) {
	var supplied, lost float64
	for i := range d.Nodes {
		had := before.Delivered(i)
		if d.Nodes[i].Kind != design.Junction || had <= 0 {
			continue
		}
		has := after.Delivered(i)
		supplied, lost = supplied+had, lost+max(had-has, 0)
		if has < 0.99*had {
			o.Short++
		}
		if has < 1e-4*had {
			o.Dry++
		}
	}
	if lost < 1e-6*supplied {
		lost = 0
	}
	o.LostLPS, o.LostPercent = design.Some(lost*1000), design.Some(100*lost/supplied)
}
