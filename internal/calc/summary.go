package calc

import (
	"math"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Summary is a revision's headline figures, kept where lists can read them without its results.
type Summary struct {
	DesignYear float64    `json:"design_year"`
	Population design.Opt `json:"population"`
	AverageMLD design.Opt `json:"average_mld"`
	PeakLPS    design.Opt `json:"peak_lps"`

	// LowestPressureM is that of the first design case (the peak hour, or the demands as typed), or that of the run
	// over time if it is lower. LowestTimeS is then its time. It leaves out the ShortAlready junctions.
	LowestPressureM design.Opt `json:"lowest_pressure_m"`
	LowestNode      string     `json:"lowest_node,omitempty"`
	LowestTimeS     design.Opt `json:"lowest_time_s,omitzero"`
	// PipeLengthM covers the network and the routes. With an existing system, it and YearlyKWh are what is added.
	PipeLengthM float64 `json:"pipe_length_m"`
	// Resized counts auto pipes whose size differs from the one that they started with.
	Resized int `json:"resized"`

	Pumps        []string `json:"pumps,omitempty"`
	GenericPumps bool     `json:"generic_pumps,omitempty"`
	PowerKW      float64  `json:"power_kw"`
	YearlyKWh    float64  `json:"yearly_kwh"`

	Cost         float64 `json:"cost"`
	Currency     string  `json:"currency"`
	Placeholders bool    `json:"placeholders,omitempty"`
	// CostIncomplete says that the cost leaves out a part which could not be designed.
	CostIncomplete bool `json:"cost_incomplete,omitempty"`

	Errors   int `json:"errors"`
	Warnings int `json:"warnings"`
	// Doubts and Unchecked count the warnings of those kinds.
	Doubts    int `json:"doubts,omitempty"`
	Unchecked int `json:"unchecked,omitempty"`
	// ForecastOnly says that the design has zones and no works.
	ForecastOnly bool `json:"forecast_only,omitempty"`

	// ExistingRevision is the existing system, whose own errors and doubts are counted apart.
	ExistingRevision int        `json:"existing_revision,omitempty"`
	ExistingErrors   int        `json:"existing_errors,omitempty"`
	ExistingDoubts   int        `json:"existing_doubts,omitempty"`
	WholePipeLengthM design.Opt `json:"whole_pipe_length_m,omitzero"`
	WholeYearlyKWh   design.Opt `json:"whole_yearly_kwh,omitzero"`
	// ShortAlready counts the junctions whose low pressure in normal service is set apart as the existing system's.
	ShortAlready         int        `json:"short_already,omitempty"`
	WholeLowestPressureM design.Opt `json:"whole_lowest_pressure_m,omitzero"`
}

// Tally counts the findings that bear on the verdict, waived or not.
func (s *Summary) Tally() explain.Tally {
	return explain.Tally{Errors: s.Errors, Doubts: s.Doubts, Unchecked: s.Unchecked}
}

func summarise(d *design.Design, r *Results, start distribution.Sizes) Summary {
	tally := r.Findings.Tally()
	s := Summary{
		DesignYear: d.DesignYear(), Cost: r.Bill.Total, Currency: r.Bill.Currency, Placeholders: r.Bill.HasPlaceholders(),
		CostIncomplete: len(r.Bill.Missing) > 0, YearlyKWh: r.Bill.Running.YearlyKWh.Value,
		Errors: tally.Errors, Warnings: r.Findings.Count(explain.Warning), Doubts: tally.Doubts, Unchecked: tally.Unchecked,
		ForecastOnly: len(d.Zones) > 0 && len(d.Pipes)+len(d.Routes)+len(d.Reservoirs) == 0,
	}
	s.addZones(r)
	s.addNetwork(d, r, start)
	s.addRoutes(r)
	s.addPumps(r.Network.Stations())
	return s
}

// addZones leaves the totals absent unless every zone has a demand, since a part would pass for the whole.
func (s *Summary) addZones(r *Results) {
	var population, average, peak float64
	for _, z := range r.Zones {
		if z.Design == nil {
			return
		}
		population, average, peak = population+z.Design.Population, average+z.Design.AverageMLD, peak+z.Design.PeakLPS
	}
	if len(r.Zones) > 0 {
		s.Population, s.AverageMLD, s.PeakLPS = design.Some(population), design.Some(average), design.Some(peak)
	}
}

func (s *Summary) addNetwork(d *design.Design, r *Results, start distribution.Sizes) {
	sameSize := func(a, b design.Segment) bool { return a.Size == b.Size }
	for i := range d.Pipes {
		p := &d.Pipes[i]
		s.PipeLengthM += p.LengthM
		if before, had := start.Pipes[p.Key]; had && p.Sizing == design.Auto && !slices.EqualFunc(before.Segments, r.Network.Sizes.Pipes[p.Key].Segments, sameSize) {
			s.Resized++
		}
	}
	s.findLowest(d, r, nil)
}

// findLowest sets the lowest pressure of the junctions that are not left out.
func (s *Summary) findLowest(d *design.Design, r *Results, leftOut map[design.Key]bool) {
	counts := func(i int) bool { return d.Nodes[i].Kind == design.Junction && !leftOut[d.Nodes[i].Key] }
	s.LowestPressureM, s.LowestNode, s.LowestTimeS = design.Opt{}, "", design.Opt{}
	for i := range d.Nodes {
		p := r.Network.Cases[0].State.PressureM.At(i)
		if counts(i) && p.Set && (!s.LowestPressureM.Set || p.Value < s.LowestPressureM.Value) {
			s.LowestPressureM, s.LowestNode = p, d.Nodes[i].ID
		}
	}
	if run := r.Network.Timeline.Envelope; run != nil {
		s.addRun(d, run, counts)
	}
}

func (s *Summary) addRun(d *design.Design, run *distribution.Envelope, counts func(node int) bool) {
	// The run's first step and a case at time 0 differ by rounding.
	const sameM = 1e-3
	for i := range d.Nodes {
		p, time := run.LeastPressureM.At(i)
		if counts(i) && p.Set && p.Value < s.LowestPressureM.Or(math.Inf(1))-sameM {
			s.LowestPressureM, s.LowestNode, s.LowestTimeS = p, d.Nodes[i].ID, design.Some(float64(time))
		}
	}
}

// LowestWhen says when the lowest pressure is, as in "peak hour" or "18:00 in the run".
func (r *Results) LowestWhen() string {
	if time := r.Summary.LowestTimeS; time.Set {
		return network.Clock(int(time.Value)) + " in the run"
	}
	return strings.ToLower(r.Network.Cases[0].Label)
}

// LowestWhereAndWhen also names the junction, and says how many are left out.
func (r *Results) LowestWhereAndWhen() string {
	words := "at " + r.Summary.LowestNode + ", " + r.LowestWhen()
	if n := r.Summary.ShortAlready; n > 0 {
		words += ", apart from " + units.Plural(n, "node") + " short already"
	}
	return words
}

func (s *Summary) addRoutes(r *Results) {
	for i := range r.Routes {
		route := &r.Routes[i]
		if route.Items != nil {
			s.PipeLengthM += route.LengthM() * float64(route.Pipes)
		}
		s.addPumps(route.Stations())
	}
}

func (s *Summary) addPumps(stations []*pump.Station) {
	for _, station := range stations {
		s.Pumps, s.GenericPumps = append(s.Pumps, station.Model), s.GenericPumps || station.Generic
		s.PowerKW += station.PowerKW()
	}
}
