package route

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/gradeline-water/gradeline/internal/calc/channel"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/pump"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Result is a designed route. What could not be worked out is absent, and a finding says why.
type Result struct {
	Kind design.RouteKind `json:"kind"`
	// Feeds is the key of the route that this one delivers into.
	Feeds design.Key `json:"feeds,omitempty"`
	// FlowLPS is the design flow at the inlet, and PumpFlowLPS that of the pumps' shorter period.
	FlowLPS     design.Opt `json:"flow_lps"`
	PumpFlowLPS design.Opt `json:"pump_flow_lps"`
	DeliveryM   design.Opt `json:"delivery_m"`

	Ground Line `json:"ground,omitempty"`
	// Pipe is the level of the pipe, or of a conduit's bed.
	Pipe Line `json:"pipe,omitempty"`
	// Grade is the hydraulic grade line at the design flow, or a conduit's water surface.
	Grade     Line `json:"grade,omitempty"`
	Static    Line `json:"static,omitempty"`
	SurgeHigh Line `json:"surge_high,omitempty"`
	SurgeLow  Line `json:"surge_low,omitempty"`

	// Pipes is 2 for twin mains.
	Pipes      int          `json:"pipes,omitempty"`
	Reaches    []Reach      `json:"reaches,omitempty"`
	Stages     []Stage      `json:"stages,omitempty"`
	Candidates []Candidate  `json:"candidates,omitempty"`
	Valves     []Valve      `json:"valves,omitempty"`
	Formulas   []Comparison `json:"formulas,omitempty"`
	Conduit    *Conduit     `json:"conduit,omitempty"`
	Advice     string       `json:"advice,omitempty"`
	// CapacityLPS is what a gravity route can carry, and OneOutLPS what twin mains carry with their worst section out.
	CapacityLPS design.Opt `json:"capacity_lps,omitzero"`
	OneOutLPS   design.Opt `json:"one_out_lps,omitzero"`

	Items       []Item          `json:"items,omitempty"`
	Working     explain.Working `json:"working,omitempty"`
	CostWorking explain.Working `json:"cost_working,omitempty"`
}

// Line is levels at rising chainages, straight between them. Two points at one chainage make a step.
type Line [][2]float64

// At is the level at a chainage: at a step, the one after it.
func (l Line) At(chainageM float64) design.Opt {
	if len(l) == 0 {
		return design.Opt{}
	}
	i := sort.Search(len(l), func(i int) bool { return l[i][0] > chainageM })
	if i == 0 || i == len(l) {
		return design.Some(l[max(i-1, 0)][1])
	}
	a, b := l[i-1], l[i]
	return design.Some(a[1] + (b[1]-a[1])*(chainageM-a[0])/(b[0]-a[0]))
}

// Reach is a length of one size, class and flow. Its pressures are the greatest along it.
type Reach struct {
	design.Segment
	FromM     float64 `json:"from_m"`
	ToM       float64 `json:"to_m"`
	NominalMM float64 `json:"nominal_mm"`
	// FlowLPS is that of one pipe.
	FlowLPS     float64 `json:"flow_lps"`
	VelocityMS  float64 `json:"velocity_ms"`
	LossM       float64 `json:"loss_m"`
	WaveSpeedMS float64 `json:"wave_speed_ms"`

	WorkingM     float64    `json:"working_m"`
	StaticM      float64    `json:"static_m"`
	SurgeM       design.Opt `json:"surge_m"`
	RatingM      design.Opt `json:"rating_m"`
	HoopMPA      float64    `json:"hoop_mpa"`
	WallMM       float64    `json:"wall_mm"`
	WallNeededMM design.Opt `json:"wall_needed_mm"`
}

// Inlet is what a stage starts at.
type Inlet string

// The kinds of inlet.
const (
	Source        Inlet = "source"
	Booster       Inlet = "booster"
	BreakTank     Inlet = "break-pressure-tank"
	ReducingValve Inlet = "pressure-reducing-valve"
)

// Stage is the part of a route between two places where its head is set anew.
type Stage struct {
	// Name is that of its inlet, as in "Booster 1".
	Name  string  `json:"name"`
	Inlet Inlet   `json:"inlet"`
	FromM float64 `json:"from_m"`
	ToM   float64 `json:"to_m"`
	// LevelM is the lowest water level at the inlet, or the head that a valve holds.
	LevelM float64 `json:"level_m"`
	// LiftM is the pumping head at the pipe's design flow, and SurplusM the head left at the outlet.
	LiftM    float64         `json:"lift_m,omitempty"`
	SurplusM float64         `json:"surplus_m"`
	Pumps    *pump.Selection `json:"pumps,omitempty"`
	Surge    *Surge          `json:"surge,omitempty"`
}

// Surge is a stage's water hammer.
type Surge struct {
	CriticalS float64 `json:"critical_s"`
	ClosureS  float64 `json:"closure_s"`
	// ByOpening is true if closing times are those of the valve's stroke, and not of the flow.
	ByOpening bool `json:"by_opening,omitempty"`
	// SafeClosureS is absent where no closing time keeps the limits.
	SafeClosureS design.Opt `json:"safe_closure_s"`
	Events       []Event    `json:"events"`
	// Device is design.AirVessel or design.SurgeTank, if there is one.
	Device   design.Protection `json:"device,omitempty"`
	VolumeM3 float64           `json:"volume_m3,omitempty"`
	Working  explain.Working   `json:"working,omitempty"`
}

// ClosureBasis says what the closing times are times of.
func (s *Surge) ClosureBasis() string {
	if s.ByOpening {
		return "That is the time in which the valve's open area falls evenly to nothing"
	}
	return "That is the time in which the flow falls evenly to nothing: a real valve does little until late in its stroke, so its stroke must be several times longer"
}

// Event is the outcome of one transient. Its extremes are pressures.
type Event struct {
	Label      string  `json:"label"`
	HighestM   float64 `json:"highest_m"`
	HighestAtM float64 `json:"highest_at_m"`
	LowestM    float64 `json:"lowest_m"`
	LowestAtM  float64 `json:"lowest_at_m"`
	Verdict    Verdict `json:"verdict"`
	// ForComparison marks an event without the protection that the design has.
	ForComparison bool `json:"for_comparison,omitempty"`
	// StepS is the finer of the last two time steps, and HalvingM the most by which their extremes differ.
	StepS    float64 `json:"step_s"`
	HalvingM float64 `json:"halving_m"`
	// Trace is the time and the head at the pumps, or at the valve that closes.
	Trace Line `json:"trace,omitempty"`
}

// Verdict is the limits that an event breaks.
type Verdict struct {
	OverClass bool `json:"over_class,omitempty"`
	TooLow    bool `json:"too_low,omitempty"`
	Vapour    bool `json:"vapour,omitempty"`
	Emptied   bool `json:"emptied,omitempty"`
}

// Candidate is one row of the economic-diameter table. Costs are present values.
type Candidate struct {
	Size       string  `json:"size"`
	NominalMM  float64 `json:"nominal_mm"`
	BoreMM     float64 `json:"bore_mm"`
	VelocityMS float64 `json:"velocity_ms"`
	HeadM      float64 `json:"head_m"`
	Boosters   int     `json:"boosters,omitempty"`

	PipeCost        float64 `json:"pipe_cost"`
	PumpCost        float64 `json:"pump_cost"`
	ReplacementCost float64 `json:"replacement_cost"`
	MaintenanceCost float64 `json:"maintenance_cost"`
	EnergyCost      float64 `json:"energy_cost"`
	PresentCost     float64 `json:"present_cost"`

	// Unfit says which limit rules the size out.
	Unfit  string `json:"unfit,omitempty"`
	Least  bool   `json:"least,omitempty"`
	Chosen bool   `json:"chosen,omitempty"`
}

// Comparison is a route's friction loss by one formula.
type Comparison struct {
	Formula    design.Formula `json:"formula"`
	Roughness  design.Opt     `json:"roughness"`
	NewM       design.Opt     `json:"new_m"`
	AgedM      design.Opt     `json:"aged_m"`
	InUse      bool           `json:"in_use,omitempty"`
	OutOfRange string         `json:"out_of_range,omitempty"`
}

// Conduit is a free-flow section at its design flow.
type Conduit struct {
	channel.Channel
	channel.State
	Lining      string  `json:"lining"`
	HeightM     float64 `json:"height_m"`
	CapacityLPS float64 `json:"capacity_lps"`
}

// Item is a line of the route's bill.
type Item struct {
	// ID tells it from the route's other items, and is the same in every revision. Engine 1 kept none.
	ID          string         `json:"id,omitempty"`
	Description string         `json:"description"`
	Quantity    float64        `json:"quantity"`
	Measure     units.Quantity `json:"measure"`
	Rate        float64        `json:"rate"`
	Placeholder bool           `json:"placeholder,omitempty"`
	Generic     bool           `json:"generic,omitempty"`
}

// Cost is the capital cost of all that the route is built of.
func (r *Result) Cost() (total float64) {
	for _, item := range r.Items {
		total += units.Cents(item.Quantity * item.Rate)
	}
	return rounded(total, 100)
}

// LengthM is the length of the profile.
func (r *Result) LengthM() float64 {
	if len(r.Ground) == 0 {
		return 0
	}
	return r.Ground[len(r.Ground)-1][0] - r.Ground[0][0]
}

// Above is the height of a line of heads above the pipe at a chainage.
func (r *Result) Above(heads Line, chainageM float64) design.Opt {
	head := heads.At(chainageM)
	return design.Opt{Value: rounded(head.Value-r.Pipe.At(chainageM).Value, 1000), Set: head.Set}
}

// Sizes names the pipes that the route is laid in, from its source.
func (r *Result) Sizes() string {
	const most = 2
	var sizes []string
	for _, reach := range r.Reaches {
		if !slices.Contains(sizes, reach.Size) {
			sizes = append(sizes, reach.Size)
		}
	}
	if len(sizes) > most {
		return fmt.Sprintf("%s and %d more", sizes[0], len(sizes)-1)
	}
	return explain.List(sizes)
}

// Stations lists the pumps chosen, from the source onwards.
func (r *Result) Stations() (stations []*pump.Station) {
	for _, s := range r.Stages {
		if s.Pumps != nil && s.Pumps.Chosen != nil {
			stations = append(stations, s.Pumps.Chosen)
		}
	}
	return stations
}

// Vaporises reports whether an event that counts falls to vapour pressure.
func (r *Result) Vaporises() bool {
	return slices.ContainsFunc(r.Stages, func(s Stage) bool {
		return s.Surge != nil && slices.ContainsFunc(s.Surge.Events, func(e Event) bool { return e.Verdict.Vapour && !e.ForComparison })
	})
}

// PumpHeadM adds up the head of every pumping station: at its duty point, or as needed where no pump fits.
func (r *Result) PumpHeadM() (total design.Opt) {
	for _, s := range r.Stages {
		if s.Pumps != nil && s.Pumps.Chosen != nil {
			total = design.Some(total.Value + s.Pumps.Chosen.Point.HeadM)
		} else if s.Pumps != nil {
			total = design.Some(total.Value + s.Pumps.HeadM)
		}
	}
	return total
}

func rounded(v, perUnit float64) float64 { return math.Round(v*perUnit) / perUnit }

// thinned drops the points that lie within a tolerance of a straight line through their neighbours, to keep results small.
func (l Line) thinned(tolerance float64) (kept Line) {
	var anchor [2]float64
	var low, high float64
	keep := func(p [2]float64) {
		anchor, low, high = p, math.Inf(-1), math.Inf(1)
		kept = append(kept, [2]float64{rounded(p[0], 1000), rounded(p[1], 1000)})
	}
	for i, p := range l {
		if i == 0 || i == len(l)-1 || p[0] == anchor[0] || l[i+1][0] == p[0] {
			keep(p)
			continue
		}
		low, high = max(low, (p[1]-tolerance-anchor[1])/(p[0]-anchor[0])), min(high, (p[1]+tolerance-anchor[1])/(p[0]-anchor[0]))
		if slope := (l[i+1][1] - anchor[1]) / (l[i+1][0] - anchor[0]); slope < low || slope > high {
			keep(p)
		}
	}
	return kept
}
