package distribution

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
)

// AsBuilt is a calculated network in which nothing is left to work out, for another program to run.
type AsBuilt struct {
	// Design has every bore, roughness, demand and level typed. Only its network is of use.
	Design *design.Design
	// Notes say what loading it has, and what was done to it.
	Notes []string

	from    *design.Design
	result  *Result
	zones   []demand.Zone
	lastKey design.Key
	// settled is true once the demand multiplier has been worked into the typed demands.
	settled bool
}

// WholeModel keeps the patterns, controls and duration. Its zones draw what they do in the run over
// time, or in a steady model what they do in the peak hour.
func (r *Result) WholeModel(d *design.Design, zones []demand.Zone) *AsBuilt {
	b := r.asBuilt(d, zones)
	var loading string
	switch {
	case d.Options.DurationH == 0:
		loading = "their peak hour, so the pressures are those of the case " + string(design.PeakHour)
		b.addZones(design.PeakHour, b.constant())
		b.setLevels(reservoirLevels(d, false))
	case r.Timeline.Envelope == nil: // as engine 1 ran it
		loading = "their maximum day, shaped by the default pattern, as in the run over time"
		b.addZones(design.MaxDay, b.byDefaultPattern)
		b.setLevels(reservoirLevels(d, false))
	default:
		loading = "their maximum day, hour by hour, as in the run over time"
		b.runFor(d.Options.DurationH, r.Storage)
	}
	if r.Shares.Fraction != nil {
		b.note("The zones draw %s.", loading)
	}
	if len(d.Reservoirs) > 0 && (d.Options.DurationH == 0 || len(r.Storage) == 0) {
		b.note("Service reservoirs are at their floor levels.")
	}
	if cutOff := b.cutOff(r.Cases[:min(len(r.Cases), 1)]...); len(cutOff) > 0 {
		b.note("No source reaches these nodes at the start, and EPANET may feed them through closed links all the same: %s.", explain.List(cutOff))
	}
	b.layPipes()
	return b
}

// SteadyCase is one of the design cases, as a steady model with that case's demands, levels and outage.
func (r *Result) SteadyCase(d *design.Design, zones []demand.Zone, shown *CaseResult) (*AsBuilt, error) {
	b := r.asBuilt(d, zones)
	builder := newCaseBuilder(d, zones, r.Shares, network.Build(b.Design), &explain.Findings{})
	cases := builder.all()
	at := slices.IndexFunc(cases, func(c *designCase) bool { return c.id == shown.ID })
	if at < 0 {
		return nil, fmt.Errorf("the design no longer gives the case %q", shown.ID)
	}
	when := ""
	if shown.Moment != nil {
		cases[at] = builder.at(cases[at], shown.Moment)
		b.standAt(shown.Moment)
		when = " of the run at " + network.Clock(shown.Moment.TimeS)
	}
	b.note("Case %s (%s), as a steady state%s.", shown.ID, shown.Label, when)
	n := &b.Design.Network
	n.Options.DurationH, n.Options.ReportStartH, n.Options.DemandMultiplier, n.Options.DefaultPattern = 0, 0, 1, 0
	n.Demands, n.Rules, n.Clauses = nil, nil, nil // rules first act after time 0
	for i := range n.Nodes {
		if node := &n.Nodes[i]; node.Kind == design.Junction {
			node.DemandLPS, node.Pattern, node.Category = cases[at].demands[i]*1000, 0, ""
			if shown.State.Converged && !shown.State.HeadM.At(i).Set {
				node.DemandLPS, node.EmitterLPS = 0, 0
			}
		}
	}
	if cutOff := b.cutOff(*shown); len(cutOff) > 0 {
		b.note("No source reaches these nodes, so they have no demand here, and EPANET's pressures at them mean nothing: %s.", explain.List(cutOff))
	}
	if !shown.State.Converged {
		b.note("The network does not balance in this case, so there are no pressures to compare.")
	}
	b.setLevels(cases[at].heads)
	b.takeOut(cases[at].out)
	b.layPipes()
	return b, nil
}

func (r *Result) asBuilt(d *design.Design, zones []demand.Zone) *AsBuilt {
	built := *r.WithPumps(d)
	n := &built.Network
	n.Nodes, n.Demands, n.Patterns, n.Controls = slices.Clone(n.Nodes), slices.Clone(n.Demands), slices.Clone(n.Patterns), slices.Clone(n.Controls)
	n.Pipes, n.Pumps, n.Valves = slices.Clone(n.Pipes), slices.Clone(n.Pumps), slices.Clone(n.Valves)
	b := &AsBuilt{Design: &built, from: d, result: r, zones: zones}
	b.lastKey = max(lastKey(n.Nodes), lastKey(n.Demands), lastKey(n.Patterns), lastKey(n.Curves), lastKey(n.Rules), lastKey(n.Pipes), lastKey(n.Pumps), lastKey(n.Valves))
	return b
}

func lastKey[T any, P interface {
	*T
	Base() *design.Row
}](rows []T) (last design.Key) {
	for i := range rows {
		last = max(last, P(&rows[i]).Base().Key)
	}
	return last
}

func (b *AsBuilt) newRow() design.Row {
	b.lastKey++
	return design.Row{Key: b.lastKey}
}

func (b *AsBuilt) note(format string, args ...any) {
	b.Notes = append(b.Notes, fmt.Sprintf(format, args...))
}

func (b *AsBuilt) cutOff(cases ...CaseResult) (ids []string) {
	for _, c := range cases {
		for i, head := range c.State.HeadM {
			if math.IsNaN(head) {
				ids = append(ids, b.from.Nodes[i].ID)
			}
		}
	}
	return ids
}

func (b *AsBuilt) setLevels(levels map[int]float64) {
	for i, level := range levels {
		b.Design.Nodes[i].ElevationM, b.Design.Nodes[i].Pattern = level, 0
	}
}

// standAt starts the model at a moment of the run: with its patterns, tank levels and settings. The controls that
// led to it are dropped, but for those that answer a junction's pressure.
func (b *AsBuilt) standAt(m *network.Moment) {
	n := &b.Design.Network
	n.Options.PatternStartH += float64(m.TimeS) / secondsPerHour
	n.Options.ClockStartH = math.Mod(n.Options.ClockStartH+float64(m.TimeS)/secondsPerHour, 24)
	at := design.Index(n.Nodes)
	n.Controls = slices.DeleteFunc(n.Controls, func(c design.Control) bool {
		return c.Node == 0 || n.Nodes[at[c.Node]].Kind != design.Junction
	})
	for _, t := range m.Tanks {
		if t.Node >= 0 && t.Node < len(n.Nodes) && n.Nodes[t.Node].Kind == design.Tank {
			tank := &n.Nodes[t.Node]
			depth := min(max(t.HeadM-tank.ElevationM, tank.MinLevelM.Value), tank.MaxLevelM.Value)
			tank.InitialLevelM = design.Some(depth)
		}
	}
	links := n.Links()
	for _, c := range m.Links {
		if c.Link >= 0 && c.Link < len(links) {
			b.command(links[c.Link], c)
		}
	}
}

func (b *AsBuilt) command(l *design.Link, c network.LinkCommand) {
	n := &b.Design.Network
	pump, valve := c.Link-len(n.Pipes), c.Link-len(n.Pipes)-len(n.Pumps)
	switch {
	case valve >= 0:
		v := &n.Valves[valve]
		l.Status = design.Active
		if c.HeldOpen {
			l.Status = design.Open
		}
		if v.Kind == design.FCV {
			c.Setting *= 1000
		}
		if v.Kind != design.GPV {
			*v.Setting.SettingOf(v.Kind) = design.Some(c.Setting)
		}
	case pump >= 0:
		l.Status, n.Pumps[pump].Speed, n.Pumps[pump].SpeedPattern = design.Open, c.Setting, 0
	case l.Status != design.CheckValve:
		l.Status = design.Open
	}
	if c.Closed {
		l.Status = design.Closed
	}
}

// takeOut closes a pipe, or every link at a node, and drops whatever could open them again.
func (b *AsBuilt) takeOut(key design.Key) {
	n, closed := &b.Design.Network, map[design.Key]bool{}
	for _, l := range n.Links() {
		if l.Key == key || l.From == key || l.To == key {
			l.Status, closed[l.Key] = design.Closed, true
		}
	}
	for i := range n.Pumps {
		if closed[n.Pumps[i].Key] {
			n.Pumps[i].SpeedPattern = 0
		}
	}
	n.Controls = slices.DeleteFunc(n.Controls, func(c design.Control) bool { return closed[c.Link] })
}

// names are those that are taken.
type names map[string]bool

func namesOf[T any](rows []T, name func(*T) string) names {
	taken := make(names, len(rows))
	for i := range rows {
		taken[name(&rows[i])] = true
	}
	return taken
}

func (taken names) fresh(wanted string) string {
	name := wanted
	for n := 2; taken[name]; n++ {
		name = wanted + strconv.Itoa(n)
	}
	taken[name] = true
	return name
}
