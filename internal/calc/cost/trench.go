package cost

import (
	"cmp"
	"math"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/route"
	"github.com/gradeline-water/gradeline/internal/units"
)

// Trench is all the trench of a component for one outside diameter.
type Trench struct {
	Component string  `json:"component"`
	OutsideMM float64 `json:"outside_mm"`
	// Pipes is 2 where twin mains share the trench.
	Pipes        int     `json:"pipes"`
	LengthM      float64 `json:"length_m"`
	WidthM       float64 `json:"width_m"`
	ExcavationM3 float64 `json:"excavation_m3"`
	BeddingM3    float64 `json:"bedding_m3"`
	BackfillM3   float64 `json:"backfill_m3"`
}

// Measures lists the trench's figures, as a table shows them.
func (t *Trench) Measures() (w explain.Working) {
	w.Add("Pipe outside", "", "", t.OutsideMM, units.Diameter)
	w.Add("Length", "", "", t.LengthM, units.Length)
	w.Add("Width", "", "", t.WidthM, units.Head)
	w.Add("Mean depth", "", "", t.ExcavationM3/(t.LengthM*t.WidthM), units.Head)
	w.Add("Excavation", "", "", t.ExcavationM3, units.Earthwork)
	w.Add("Bedding", "", "", t.BeddingM3, units.Earthwork)
	w.Add("Backfill", "", "", t.BackfillM3, units.Earthwork)
	return w
}

// dig adds a length of trench, with its mean cover, to the one for that pipe.
func (b *biller) dig(trenches []Trench, size string, pipes int, lengthM, coverM float64) []Trench {
	if lengthM <= 0 || coverM <= 0 {
		return trenches
	}
	o, outsideMM := b.office, b.design.Catalogue.Size(size).OutsideMM
	D, n := outsideMM/1000, float64(pipes)
	at := slices.IndexFunc(trenches, func(t Trench) bool { return t.OutsideMM == outsideMM })
	if at < 0 {
		width := max(o.TrenchMinWidthM, n*D+(n+1)*o.TrenchClearanceM)
		at, trenches = len(trenches), append(trenches, Trench{Component: b.component, OutsideMM: outsideMM, Pipes: pipes, WidthM: width})
	}
	t, above := &trenches[at], min(o.SurroundM, coverM)
	t.LengthM += lengthM
	t.ExcavationM3 += lengthM * t.WidthM * (o.BedM + D + coverM)
	t.BeddingM3 += lengthM * (t.WidthM*(o.BedM+D+above) - n*math.Pi*D*D/4)
	t.BackfillM3 += lengthM * t.WidthM * (coverM - above)
	return trenches
}

// routeTrenches follows the long section. A pipe at or above the ground has no trench.
func (b *biller) routeTrenches(r *route.Result) (trenches []Trench) {
	var bends []float64
	for _, p := range slices.Concat(r.Ground, r.Pipe) {
		bends = append(bends, p[0])
	}
	slices.Sort(bends)
	cover := func(x float64) float64 { return r.Ground.At(x).Value - r.Pipe.At(x).Value }
	for _, reach := range r.Reaches {
		first, _ := slices.BinarySearch(bends, reach.FromM)
		last, _ := slices.BinarySearch(bends, reach.ToM)
		from := reach.FromM
		for _, to := range append(slices.Clone(bends[first:last]), reach.ToM) {
			for _, piece := range pieces(to-from, cover(from), cover(to), 0, b.office.SurroundM) {
				trenches = b.dig(trenches, reach.Size, r.Pipes, piece.lengthM, piece.coverM)
			}
			from = to
		}
	}
	return trenches
}

type piece struct{ lengthM, coverM float64 }

// pieces cuts a length of evenly changing cover wherever that passes one of some rising limits,
// so that the mean cover of each piece gives its volumes exactly.
func pieces(lengthM, coverA, coverB float64, limits ...float64) (cut []piece) {
	low, high := min(coverA, coverB), max(coverA, coverB)
	for _, limit := range limits {
		if low < limit && limit < high {
			part := lengthM * (limit - low) / (high - low)
			cut = append(cut, piece{part, (low + limit) / 2})
			lengthM, low = lengthM-part, limit
		}
	}
	return append(cut, piece{lengthM, (low + high) / 2})
}

func (b *biller) networkTrenches(laid []design.Segment) (trenches []Trench) {
	for _, s := range laid {
		trenches = b.dig(trenches, s.Size, 1, s.LengthM, b.office.NetworkCoverM)
	}
	return trenches
}

func (b *biller) earthworks(trenches []Trench) {
	slices.SortFunc(trenches, func(a, b Trench) int { return cmp.Compare(a.OutsideMM, b.OutsideMM) })
	var all Trench
	for _, t := range trenches {
		all.ExcavationM3, all.BeddingM3, all.BackfillM3 = all.ExcavationM3+t.ExcavationM3, all.BeddingM3+t.BeddingM3, all.BackfillM3+t.BackfillM3
	}
	b.Trenches = append(b.Trenches, trenches...)
	b.atOfficeRate("excavation", "Trench excavation", all.ExcavationM3, units.Earthwork, b.office.ExcavationPricePerM3)
	b.atOfficeRate("bedding", "Bedding and surround", all.BeddingM3, units.Earthwork, b.office.BeddingPricePerM3)
	b.atOfficeRate("backfill", "Backfill", all.BackfillM3, units.Earthwork, b.office.BackfillPricePerM3)
}
