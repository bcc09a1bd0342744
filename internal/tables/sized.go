package tables

import (
	"strings"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/units"
)

// sizeResults say what a pipe is built of.
var sizeResults = []*Result{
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
	textResult("parts", "Laid as", func(v *View, i int) string {
		if sized := v.Results.Network.Sizes.Pipes[v.Design.Pipes[i].Key]; len(sized.Segments) > 1 {
			return Laid(sized, v.Units)
		}
		return ""
	}).detail(),
	textResult("parallel_size", "New pipe beside it", func(v *View, i int) string {
		if beside := v.Results.Network.Sizes.Pipes[v.Design.Pipes[i].Key].Parallel; beside != nil {
			return beside.Size
		}
		return ""
	}).detail(),
	governedBy(func(r *distribution.Result) []int { return r.PipeCases }),
}

// governedBy names the design case that governs a node or a pipe.
func governedBy(cases func(*distribution.Result) []int) *Result {
	return textResult("governing_case", "Governing case", func(v *View, i int) string {
		if c := v.Results.Network.CaseOf(cases(&v.Results.Network), i); c != nil {
			return c.ID
		}
		return ""
	})
}

// Laid says in words what is laid along a link.
func Laid(p distribution.SizedPipe, u units.System) string {
	switch {
	case p.Parallel != nil:
		return p.Parallel.Size + " beside it"
	case len(p.Segments) == 0:
		return "nothing new"
	case len(p.Segments) == 1:
		return p.Segments[0].Size
	}
	var parts []string
	for _, s := range p.Segments {
		parts = append(parts, u.Format(units.Length, s.LengthM)+" of "+s.Size)
	}
	return strings.Join(parts, ", then ")
}

func (v *View) segments(pipe int) []design.Segment {
	return v.Results.Network.Sizes.Pipes[v.Design.Pipes[pipe].Key].Segments
}
