package tables

import (
	"strings"

	"gradeline/internal/calc/design"
	"gradeline/internal/units"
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
}

func (v *View) segments(pipe int) []design.Segment {
	return v.Results.Network.Sizes.Pipes[v.Design.Pipes[pipe].Key].Segments
}
