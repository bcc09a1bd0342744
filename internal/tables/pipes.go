package tables

import (
	"math"
	"slices"
	"strings"

	"gradeline/internal/calc/design"
	"gradeline/internal/units"
)

type pipe = design.Pipe

// linkEnds are the columns that name a link and its nodes.
func linkEnds[T any](of func(*T) *design.Link) []*Column {
	return []*Column{
		id(func(r *T) *string { return &of(r).ID }).aka("pipe", "pipe id", "link", "link id", "label"),
		ref("from", "From", func(r *T) *design.Key { return &of(r).From }, "nodes").required().aka("from node", "start node", "start", "node1", "upstream"),
		ref("to", "To", func(r *T) *design.Key { return &of(r).To }, "nodes").required().aka("to node", "end node", "end", "node2", "downstream"),
	}
}

// linkNotes are the columns of a link that have no bearing on its hydraulics.
func linkNotes[T any](of func(*T) *design.Link) []*Column {
	return group("Notes",
		text("tag", "Tag", func(r *T) *string { return &of(r).Tag }).minor(),
		text("comment", "Comment", func(r *T) *string { return &of(r).Comment }).minor(),
		numbers("vertices", "Bends", func(r *T) *[]float64 { return &of(r).Vertices }).pairs().minor().help("X and Y of each, from the first node on."),
	)
}

func checkEnds(v *validator, l *design.Link) {
	if l.From == l.To {
		v.fail("to", "Both ends are at the same node.")
	}
}

// roughnessColumns has a column for each kind of coefficient, with a prefix on its name and label.
func roughnessColumns[T any](prefix, label string, of func(*T) *design.Roughness) []*Column {
	return []*Column{
		optional(prefix+"hazen_c", label+"Hazen-Williams C", units.Plain, func(r *T) *design.Opt { return &of(r).HazenC }).positive().aka("c", "c value", "chw"),
		optional(prefix+"k_mm", label+"Roughness k", units.Roughness, func(r *T) *design.Opt { return &of(r).KMM }).notNegative().aka("k", "ks"),
		optional(prefix+"manning_n", label+"Manning n", units.Plain, func(r *T) *design.Opt { return &of(r).ManningN }).positive().aka("n"),
		optional(prefix+"modified_c", label+"Modified C_R", units.Plain, func(r *T) *design.Opt { return &of(r).ModifiedC }).positive().aka("cr"),
	}
}

func each(columns []*Column, change func(*Column) *Column) []*Column {
	for _, c := range columns {
		change(c)
	}
	return columns
}

func pipeLink(p *pipe) *design.Link { return &p.Link }

// Pipes are the pipes of the network.
var Pipes = define(Table{
	Name: "pipes", Label: "Pipes", Noun: "pipe", namespace: "links",
	rows: many(func(d *design.Design) *[]pipe { return &d.Pipes }),
	Columns: slices.Concat(
		group("Pipe", append(linkEnds(pipeLink),
			number("length_m", "Length", units.Length, func(p *pipe) *float64 { return &p.LengthM }).positive().atMost(1e7).aka("len", "l"),
			choice("status", "Status", func(p *pipe) *design.Status { return &p.Status }, "open", "Open", "closed", "Closed").minor(),
		)...),
		group("Size",
			choice("sizing", "Sizing", func(p *pipe) *design.Sizing { return &p.Sizing }, "auto", "Auto", "chosen", "Chosen", "existing", "Existing").
				help("Auto is sized on every save. Existing is not costed."),
			text("size", "Catalogue size", func(p *pipe) *string { return &p.Size }).from("pipe_sizes"),
			optional("diameter_mm", "Bore", units.Diameter, func(p *pipe) *design.Opt { return &p.DiameterMM }).within(1e-9, 1e9).aka("diameter", "dia", "d").
				help("For a pipe with no catalogue size."),
			text("material", "Material", func(p *pipe) *string { return &p.Material }).from("materials").minor().local(),
		),
		group("Losses: an empty coefficient takes the material's", append(
			each(roughnessColumns("", "", func(p *pipe) *design.Roughness { return &p.Roughness }), (*Column).minor),
			number("minor_loss", "Minor loss K", units.Plain, func(p *pipe) *float64 { return &p.MinorLoss }).notNegative().or(0.0).minor(),
		)...),
		linkNotes(pipeLink),
	),
	Results: []*Result{
		textResult("size", "Catalogue size", func(v *View, i int) string {
			var sizes []string
			for _, s := range v.segments(i) {
				sizes = append(sizes, s.Size)
			}
			return strings.Join(sizes, " + ")
		}),
		result("diameter_mm", "Bore", units.Diameter, func(v *View, i int) design.Opt {
			if segments := v.segments(i); len(segments) > 0 {
				return design.Some(segments[0].BoreMM)
			} else if size := v.Design.Catalogue.Size(v.Design.Pipes[i].Size); size != nil {
				return design.Some(size.BoreMM())
			}
			return design.Opt{}
		}),
		result("flow_lps", "Flow", units.Flow, func(v *View, i int) design.Opt { return v.State.FlowLPS.At(i) }),
		result("velocity_ms", "Velocity", units.Velocity, func(v *View, i int) design.Opt { return v.State.VelocityMS.At(i) }),
		result("headloss_m", "Head loss", units.Head, func(v *View, i int) design.Opt { return v.State.HeadlossM.At(i) }).detail(),
		result("gradient_m_km", "Gradient", units.Gradient, func(v *View, i int) design.Opt {
			return design.Some(v.State.HeadlossM.At(i).Or(math.NaN()) / v.Design.Pipes[i].LengthM * 1000)
		}),
	},
	adjust: adjustPipe,
	check: checking(func(v *validator, p *pipe) {
		checkEnds(v, &p.Link)
		switch {
		case p.Sizing == design.Auto && (p.Size != "" || p.DiameterMM.Set):
			v.fail("sizing", "An auto pipe cannot also have a size.")
		case p.Sizing != design.Auto && p.Size == "" && !p.DiameterMM.Set:
			v.fail("size", "A pipe that is not auto needs a catalogue size or a bore.")
		case p.Size != "" && p.DiameterMM.Set:
			v.fail("diameter_mm", "Give a catalogue size or a bore, not both.")
		case p.Size == "" && p.Sizing != design.Existing:
			v.needSizes("material", p.Material)
		}
	}),
})

func (v *View) segments(pipe int) []design.Segment {
	return v.Results.Network.Sizes.Pipes[v.Design.Pipes[pipe].Key].Segments
}

// adjustPipe lets a change say only what it means: giving an auto pipe a size makes it chosen, a
// size replaces a bore and a bore a size, and making a pipe auto clears both.
func adjustPipe(r Record, given map[string]any) {
	p := unboxed[*pipe](r)
	has := func(name string) bool { return given[name] != nil && given[name] != "" }
	switch {
	case given["sizing"] == string(design.Auto):
		p.Size, p.DiameterMM = "", design.Opt{}
		return
	case has("size"):
		p.DiameterMM = design.Opt{}
	case has("diameter_mm"):
		p.Size = ""
	default:
		return
	}
	if p.Sizing == design.Auto {
		p.Sizing = design.Chosen
	}
}
