package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/headloss"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/figures"
	"github.com/gradeline-water/gradeline/internal/reports/typeset"
	"github.com/gradeline-water/gradeline/internal/tables"
	"github.com/gradeline-water/gradeline/internal/units"
)

// The lengths of the node and pipe tables, in rows over all cases.
const (
	// usualRows is about a hundred pages, beyond which nobody checks on paper.
	usualRows = 6000
	// mostRows bounds the memory that one report takes.
	mostRows = 100_000
	// extremeRows is how many of each extreme stand for a table that is too long.
	extremeRows = 50
)

func (r *report) network() error {
	d, cases := r.design, r.results.Network.Cases
	if len(cases) == 0 {
		return nil
	}
	each := len(d.Nodes) + len(d.Pipes)
	if r.options.Whole && each*len(cases) > mostRows {
		return fault.New(fault.TooLarge, "The node and pipe tables would have %s rows, and a report holds %s. Take the usual report, and the workbook for every row.",
			count(each*len(cases)), count(mostRows))
	}
	r.model()
	r.Subsection("Design cases")
	r.untitled(r.schedules.Table("design_cases"))
	r.list("Cases added by the designer", tables.Cases, r.allRows(tables.Cases))
	if !r.options.Whole && each*len(cases) > usualRows && len(cases) > 2 {
		cases = design.Where(cases, func(c *distribution.CaseResult) bool {
			return c.ID == cases[0].ID || c.ID == r.results.Network.Governing
		})
		r.Note("Only the first case and the governing one are set out below. This report has all of them when it is made with every row.")
	}
	for i := range cases {
		r.designCase(&cases[i], r.options.Whole || each*len(cases) <= usualRows)
	}
	r.view.Show("")
	for _, auto := range r.results.Network.Pumps {
		if auto.Selection != nil {
			link := &d.Pumps[auto.Pump]
			r.pumps("Pumps at "+link.ID, r.schedules.At(link.Key), auto.Selection, auto.Working)
		}
	}
	return r.overTime()
}

func (r *report) model() {
	d := r.design
	r.Subsection("Model")
	parts := []string{units.Plural(len(d.Nodes), "node"), units.Plural(len(d.Pipes), "pipe"), when(len(d.Pumps) > 0, units.Plural(len(d.Pumps), "pump")),
		when(len(d.Valves) > 0, units.Plural(len(d.Valves), "control valve"))}
	r.Paragraph("The model has " + listed(parts...) + ". Flows and heads are balanced together, so that flow is conserved at every junction " +
		"and each pipe's loss is the difference between the heads at its ends. " + frictionLaw(&d.Options) + " Fittings add K V² / 2g.")
	r.fields("Options", tables.Options, 0, func(c *tables.Column) bool {
		o := &d.Options
		return named("formula", "demand_multiplier", "default_pattern", "pressure_driven", "specific_gravity")(c) ||
			o.PressureDriven && named("zero_flow_pressure_m", "required_pressure_m", "pressure_exponent")(c) ||
			o.DurationH > 0 && named("duration_h", "hydraulic_step_min", "pattern_step_min")(c)
	})
	if len(d.Pipes) > 0 {
		r.Heading("Plan, coloured by bore" + r.schematic())
		r.Figure(figures.PlanOfSizes(r.view, 760, 560))
	}
	tanks := slices.DeleteFunc(r.allRows(tables.Nodes), func(i int) bool { return d.Nodes[i].Kind != design.Tank })
	r.list("Tanks", tables.Nodes, tanks, "id", "elevation_m", "min_level_m", "initial_level_m", "max_level_m", "tank_diameter_m", "volume_curve")
	r.list("Curves", tables.Curves, r.allRows(tables.Curves), "id", "kind", "flows_lps", "heads_m", "volumes_m3", "x", "y")
	if n := len(d.Patterns) + len(d.Controls) + len(d.Rules); n > 0 {
		r.Note("The model also has " + listed(when(len(d.Patterns) > 0, units.Plural(len(d.Patterns), "pattern")),
			when(len(d.Controls) > 0, units.Plural(len(d.Controls), "control")), when(len(d.Rules) > 0, units.Plural(len(d.Rules), "rule"))) +
			", listed in the workbook. The design cases take them as they stand at the start of the run.")
	}
}

// schematic warns that a plan is no map, where the program has had to place nodes itself.
func (r *report) schematic() string {
	return when(design.Find(r.design.Nodes, func(n *design.Node) bool { return !n.X.Set }) != nil, " (schematic: not every node has coordinates)")
}

func frictionLaw(o *design.Options) string {
	const si = ", in metres and seconds."
	viscosity := fmt.Sprintf(" and ν = %.4g m²/s", headloss.NetworkFriction(o).Viscosity)
	switch o.Formula {
	case design.HazenWilliams:
		return fmt.Sprintf("Friction is by Hazen-Williams: h = %g L Q^%g / (C^%[2]g D^%g)", headloss.HazenConstant, headloss.HazenFlow, headloss.HazenDiameter) + si
	case design.ModifiedHazenWilliams:
		return "Friction is by Modified Hazen-Williams: h = L (V / (143.534 C_R (D/4)^0.6575))^(1/0.5525)" + si
	case design.EPANETManning:
		return "Friction is by Manning as EPANET has it: h = L (n V / 1.49)² / (D/4)^1.333, in feet and seconds."
	case design.EPANETDarcy:
		return "Friction is by Darcy-Weisbach, h = f (L / D) V² / 2g, with f in turbulent flow by Swamee-Jain, 0.25 / log(k / 3.7D + 5.74 / Re^0.9)²," + viscosity + "."
	default:
		return "Friction is by Darcy-Weisbach, h = f (L / D) V² / 2g, with f in turbulent flow by Colebrook-White, 1/√f = −2 log(k / 3.7D + 2.51 / (Re √f))," + viscosity + "."
	}
}

// junctionsByPressure lists the junctions that have a pressure, the lowest first.
func (r *report) junctionsByPressure(state *network.State) []int {
	rows := slices.DeleteFunc(r.allRows(tables.Nodes), func(i int) bool { return r.design.Nodes[i].Kind != design.Junction || !state.PressureM.At(i).Set })
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(state.PressureM[a], state.PressureM[b]) })
	return rows
}

func (r *report) designCase(c *distribution.CaseResult, whole bool) {
	d := r.design
	r.view.Show(c.ID)
	r.Subsection(c.Label)
	if !c.State.Converged {
		r.Banner("The network did not balance in this case, so it has no results. The findings say why.", typeset.Bad)
	} else {
		r.Heading("Plan, coloured by pressure" + r.schematic())
		r.Figure(figures.Plan(r.view, 760, 480, nil))
	}
	if whole {
		r.nodeTable("Nodes: "+c.Label, r.allRows(tables.Nodes))
		if c.State.Converged && !slices.ContainsFunc(c.State.FlowLPS, func(lps float64) bool { return !(math.Abs(lps) < 0.001) }) && c.ID != r.results.Network.Cases[0].ID {
			r.Paragraph("Nothing flows in this case, so no pipe has any velocity or loss.")
		} else {
			r.pipeTable("Pipes: "+c.Label, r.allRows(tables.Pipes))
		}
	} else {
		r.Note("The network has " + units.Plural(len(d.Nodes), "node") + " and " + units.Plural(len(d.Pipes), "pipe") + ", so only the extremes are printed. " + whereTheRestIs)
		r.extremes(c.State)
	}
	r.list("Pumps: "+c.Label, tables.Pumps, r.allRows(tables.Pumps),
		append(withSeries(tables.Pumps, "id", "from", "to", "curve", "power_kw", "speed"), "pump_head_m")...)
	r.list("Valves: "+c.Label, tables.Valves, r.allRows(tables.Valves), withSeries(tables.Valves,
		"id", "from", "to", "kind", "diameter_mm", "setting_m", "setting_lps", "setting", "curve")...)
}

// withSeries follows the names of some fields with those of the table's other series, apart from its details.
func withSeries(t *tables.Table, names ...string) []string {
	for _, result := range t.Results {
		if result.Series != nil && !result.Minor && !slices.Contains(names, result.Name) {
			names = append(names, result.Name)
		}
	}
	return names
}

func (r *report) extremes(state *network.State) {
	first := func(rows []int) []int { return rows[:min(len(rows), extremeRows)] }
	r.nodeTable("Sources and tanks", slices.DeleteFunc(r.allRows(tables.Nodes), func(i int) bool { return r.design.Nodes[i].Kind == design.Junction }))
	junctions := r.junctionsByPressure(state)
	r.nodeTable("The junctions with the lowest pressures", first(junctions))
	slices.Reverse(junctions)
	r.nodeTable("The junctions with the highest pressures", first(junctions))
	if pipes := r.allRows(tables.Pipes); state.Converged {
		slices.SortStableFunc(pipes, func(a, b int) int {
			return cmp.Compare(math.Abs(state.VelocityMS.At(b).Value), math.Abs(state.VelocityMS.At(a).Value))
		})
		r.pipeTable("The pipes with the highest velocities", first(pipes))
	}
}

func (r *report) nodeTable(title string, rows []int) {
	t := r.rows(title, tables.Nodes, rows,
		withSeries(tables.Nodes, "id", "kind", "zone", "elevation_m", "demand_lps", "pattern", "zone_share_percent")...)
	if !slices.ContainsFunc(rows, func(i int) bool { return r.design.Nodes[i].DemandLPS != 0 }) {
		const typedDemand = 4
		for _, row := range t.Rows {
			row.Cells[typedDemand] = ""
		}
	}
	t.Size = 7.5
	r.Table(dropEmpty(t))
}

func (r *report) pipeTable(title string, rows []int) {
	d := r.design
	names := withSeries(tables.Pipes,
		"id", "from", "to", "length_m", "size", "diameter_mm", "minor_loss", "status", "state")
	t := r.rows(title, tables.Pipes, rows, append(names, "headloss_m", "gradient_m_km")...)
	const size, afterBore, status, state = 4, 6, 7, 8
	symbol, q := "k", units.Roughness
	if name, plain := map[design.Formula]string{design.HazenWilliams: "C", design.ModifiedHazenWilliams: "C_R", design.EPANETManning: "n"}[d.Options.Formula]; plain {
		symbol, q = name, units.Plain
	}
	t.Columns, t.Size = slices.Insert(t.Columns, afterBore, columns(r.numeric(symbol, q))...), 7.5
	for k, i := range rows {
		p, cells := &d.Pipes[i], t.Rows[k].Cells
		if laid := r.results.Network.Sizes.Pipes[p.Key]; len(laid.Bought()) > 1 || laid.Parallel != nil {
			cells[size] = tables.Laid(laid, r.units)
		}
		// Only a pipe that is not simply open needs a word.
		for _, at := range []int{status, state} {
			cells[at] = when(!strings.EqualFold(cells[at], "open"), cells[at])
		}
		var values []string
		for _, v := range r.roughness(p) {
			values = append(values, r.units.Number(q, v))
		}
		t.Rows[k].Cells = slices.Insert(cells, afterBore, strings.Join(slices.Compact(values), ", "))
	}
	r.Table(dropEmpty(t))
}

// roughness is the coefficient of each part of a pipe: its own, or else its material's.
func (r *report) roughness(p *design.Pipe) (values []float64) {
	d := r.design
	if own := p.Of(d.Options.Formula); own.Set {
		return []float64{own.Value}
	}
	materials := []string{cmp.Or(p.Material, d.Settings.NetworkMaterials[0])}
	if p.Size != "" {
		materials[0] = d.Catalogue.MaterialOf(d.Catalogue.Size(p.Size)).ID
	} else if p.Sizing == design.Auto {
		materials = nil
		for _, s := range r.results.Network.Sizes.Pipes[p.Key].Segments {
			materials = append(materials, s.Material)
		}
	}
	for _, name := range materials {
		values = append(values, d.Catalogue.Material(name).Coefficient(d.Options.Formula, d.Settings.AgedRoughness))
	}
	return values
}

// overTime gives the worst of the run, and charts the first few tanks and service reservoirs.
func (r *report) overTime() error {
	const mostTanks = 8
	r.Subsection("Run over time")
	r.schedule(r.schedules.Table("over_time"))
	tanks := slices.DeleteFunc(r.allRows(tables.Nodes), func(i int) bool { return !r.results.Network.Stores(r.design, i) })
	if len(tanks) == 0 || len(r.results.Network.Timeline.TimesS) < 2 {
		return nil
	}
	head := design.Find(tables.Nodes.Fields(), func(f *tables.Field) bool { return f.Name == "head_m" })
	var series []*figures.TimeSeries
	for _, i := range shortened(r, tanks, mostTanks) {
		series = append(series, figures.NewTimeSeries(r.view, tables.Nodes, i, *head))
	}
	err := r.source.eachState(func(state *network.State) {
		for _, s := range series {
			s.Add(state)
		}
	})
	for k, s := range series {
		r.Heading("Water level in " + when(r.design.Nodes[tanks[k]].Kind == design.Tank, "tank ") + r.design.Nodes[tanks[k]].ID)
		r.Figure(s.Draw(760, 190, design.Opt{}))
	}
	r.sayLeftOut(len(tanks), mostTanks, "tank")
	return err
}
