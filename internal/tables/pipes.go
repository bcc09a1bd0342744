package tables

import (
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/network"
	"github.com/gradeline-water/gradeline/internal/units"
)

type pipe = design.Pipe

// roughnessColumns has a column for each kind of coefficient, with a prefix on its name and label.
func roughnessColumns[T any](prefix, label string, of func(*T) *design.Roughness) []*Column {
	return []*Column{
		optional(prefix+"hazen_c", label+"Hazen-Williams C", units.Plain, func(r *T) *design.Opt { return &of(r).HazenC }).positive().aka("c", "c value", "chw").
			usually(usualHazenC),
		optional(prefix+"k_mm", label+"Roughness k", units.Roughness, func(r *T) *design.Opt { return &of(r).KMM }).notNegative().aka("k", "ks").
			usually(usualKMM),
		optional(prefix+"manning_n", label+"Manning n", units.Plain, func(r *T) *design.Opt { return &of(r).ManningN }).positive().aka("n").
			usually(usualManningN),
		optional(prefix+"modified_c", label+"Modified C_R", units.Plain, func(r *T) *design.Opt { return &of(r).ModifiedC }).positive().aka("cr").
			usually(usualModifiedC),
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
			number("length_m", "Length", units.Length, func(p *pipe) *float64 { return &p.LengthM }).positive().atMost(1e7).aka("len", "l").
				usually(between(0, 1e5)),
			choice("status", "Status", func(p *pipe) *design.Status { return &p.Status }, "open", "Open", "closed", "Closed", "check-valve", "Check valve").minor(),
			flag("length_drawn", "Length follows the map", func(p *pipe) *bool { return &p.LengthDrawn }).minor().local(),
		)...),
		group("Size",
			choice("sizing", "Sizing", func(p *pipe) *design.Sizing { return &p.Sizing }, "auto", "Auto", "chosen", "Chosen", "existing", "Existing").
				help("Auto is sized on every save. Existing is not costed."),
			text("size", "Catalogue size", func(p *pipe) *string { return &p.Size }).from("pipe_sizes"),
			optional("diameter_mm", "Bore", units.Diameter, func(p *pipe) *design.Opt { return &p.DiameterMM }).within(1e-9, 1e9).aka("diameter", "dia", "d").
				usually(usualBore).help("For a pipe with no catalogue size."),
			text("material", "Material", func(p *pipe) *string { return &p.Material }).from("materials").minor().local(),
			flag("may_parallel", "May get a pipe beside it", func(p *pipe) *bool { return &p.MayParallel }).minor().local().help("For an existing pipe."),
		),
		group("Losses: an empty coefficient takes the material's", append(
			each(roughnessColumns("", "", func(p *pipe) *design.Roughness { return &p.Roughness }), (*Column).minor),
			number("minor_loss", "Minor loss K", units.Plain, func(p *pipe) *float64 { return &p.MinorLoss }).notNegative().or(0.0).minor().
				usually(usualMinorLoss),
		)...),
		group("Leakage",
			number("leak_area_mm2", "Area of cracks", units.LeakArea, func(p *pipe) *float64 { return &p.LeakAreaMM2 }).
				notNegative().or(0.0).minor().
				usually(between(0, 1000)),
			number("leak_expansion_mm2", "Growth of cracks", units.LeakExpansion,
				func(p *pipe) *float64 { return &p.LeakExpansionMM2 }).
				notNegative().or(0.0).minor().aka("Growth for 1 m of pressure").
				usually(between(0, 10)),
		),
		group("Hardy Cross sheet",
			optional("assumed_flow_lps", "Assumed flow", units.Flow, func(p *pipe) *design.Opt { return &p.AssumedFlowLPS }).minor().local().
				unranged("it only starts the Hardy Cross sheet").
				help("From the first node to the second. Pipes without one get flows that satisfy continuity."),
		),
		linkNotes(pipeLink),
	),
	Results: slices.Concat(
		sizeResults,
		seriesResults(network.Measurements(network.Links), fromStart, "headloss_m"),
		[]*Result{result("gradient_m_km", "Gradient", units.Gradient, gradient)},
		seriesResults(codes(network.Links), fromStart, "state"),
		pipeExtremes,
	),
	adjust: adjustPipe, overruled: overruledSize,
	together: [][]string{{"size", "diameter_mm", "sizing"}, {"length_m", "length_drawn"}},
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

func gradient(v *View, i int) design.Opt {
	return design.Some(v.State.HeadlossM.At(i).Or(math.NaN()) / v.Design.Pipes[i].LengthM * 1000)
}

// adjustPipe lets a change say only what it means: a typed length stays, giving an auto pipe a size
// makes it chosen, a size replaces a bore and a bore a size, and making a pipe auto clears both.
func adjustPipe(r Record, given map[string]any) {
	p := unboxed[*pipe](r)
	has := func(name string) bool { return given[name] != nil && given[name] != "" }
	if has("length_m") && !has("length_drawn") {
		p.LengthDrawn = false
	}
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

// overruledSize lets a catalogue size come with its own bore, as it does when one pipe's cells are copied to another.
func overruledSize(d *design.Design, given map[string]any) (field, why string) {
	const roundingMM = 0.5
	name, _ := given["size"].(string)
	bore, hasBore := given["diameter_mm"].(float64)
	size, isAuto := d.Catalogue.Size(name), given["sizing"] == string(design.Auto)
	switch {
	case size != nil && hasBore && math.Abs(size.BoreMM()-bore) <= roundingMM:
	case size != nil && hasBore:
		return "diameter_mm", "That is not the bore of " + name + ". Give a catalogue size or a bore, not both."
	case isAuto && name != "":
		return "size", "An auto pipe cannot also have a size."
	case isAuto && hasBore:
		return "diameter_mm", "An auto pipe cannot also have a bore."
	}
	return "", ""
}
