package route

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/headloss"
	"github.com/gradeline-water/gradeline/internal/units"
)

// explainLosses writes the working of a route under pressure.
func (l *layout) explainLosses() {
	l.explainLongestReach()
	for i, s := range l.stages {
		l.explainHead(s, l.Stages[i].Name)
	}
	l.explainMostStressedWall()
}

func (l *layout) explainLongestReach() {
	w := &l.Working
	r := l.reachWithMost(func(r *Reach) float64 { return r.LengthM })
	D, Q := r.BoreMM/1000, r.FlowLPS/1000
	w.Add("Longest reach, "+r.Size+" from "+l.startOf(r), "the others follow likewise", "", r.LengthM, units.Length)
	law := l.law(l.design.Catalogue.Size(r.Size), l.route.Formula, l.design.Settings.AgedRoughness)
	law.Explain(r.LengthM, D, Q, w)
	K := l.route.MinorLoss * r.LengthM / l.LengthM()
	if K > 0 {
		w.Add("Loss in its share of the fittings", "K V² / 2g",
			explain.Fill("# × #² / 19.62", K, r.VelocityMS), headloss.Minor(K, D, Q), units.Head)
	}
}

// explainHead applies the energy equation from a stage's inlet to the point that has the least head to spare.
func (l *layout) explainHead(s *stage, name string) {
	w := &l.Working
	at := s.governs - s.from
	needed, lost := s.needed[at], s.grade[0]-s.grade[at]
	place := "the delivery level"
	pressureGoverns := s.governs != s.to || needed > s.deliveryM
	if pressureGoverns {
		place = "pipe level + least pressure, at " + l.chainage(s.governs)
	}
	w.Add(name+": level that governs", place, "", needed, units.Head)
	if s.lift > 0 {
		w.Add(name+": pumping head", "that level − lowest water level + losses up to it",
			explain.Fill("# − # + #", needed, s.lowM, lost), s.lift, units.Head)
	} else {
		w.Add(name+": head to spare there", "lowest water level − losses − that level",
			explain.Fill("# − # − #", s.lowM, lost, needed), s.grade[at]-needed, units.Head)
	}
}

func (l *layout) explainMostStressedWall() {
	w, catalogue := &l.Working, &l.design.Catalogue
	r := l.reachWithMost(func(r *Reach) float64 { return r.HoopMPA })
	size := catalogue.Size(r.Size)
	MPa := r.GreatestM() * headloss.G / 1000
	w.Add("Greatest hoop stress, in "+r.Size, "P (OD − t) / 2t",
		explain.Fill("# × (# − #) / (2 × #)", MPa, size.OutsideMM, size.WallMM, size.WallMM), r.HoopMPA, units.Stress)
	if r.WallNeededMM.Set {
		allowable := catalogue.MaterialOf(size).AllowableStressMPA.Value
		w.Add("Wall needed there", "P OD / (2σ + P)",
			explain.Fill("# × # / (2 × # + #)", MPa, size.OutsideMM, allowable, MPa),
			r.WallNeededMM.Value, units.Diameter)
	}
}

// compareFormulas tables the route's friction by every formula, and warns if its own is used out of range.
func (l *layout) compareFormulas() {
	for _, f := range headloss.Formulas {
		c := l.frictionBy(f)
		if c.InUse && c.OutOfRange != "" {
			l.warn("formula-range", "uses %s outside its range: %s. Compare Colebrook-White.",
				headloss.Name(f), c.OutOfRange)
		}
		l.Formulas = append(l.Formulas, c)
	}
}

// frictionBy adds up the friction of all reaches, new and aged. It goes from the outlet to the source, so the roughness
// shown is that of the first reach, and the range broken is that of the last reach to break one.
func (l *layout) frictionBy(f design.Formula) Comparison {
	c := Comparison{Formula: f, InUse: f == l.route.Formula}
	var newM, agedM float64
	for _, r := range slices.Backward(l.Reaches) {
		l.stopIfAsked()
		size := l.design.Catalogue.Size(r.Size)
		D, Q := r.BoreMM/1000, r.FlowLPS/1000
		newM += l.law(size, f, false).Slope(D, Q) * r.LengthM
		agedM += l.law(size, f, true).Slope(D, Q) * r.LengthM
		law := l.law(size, f, l.design.Settings.AgedRoughness)
		c.Roughness = design.Opt{Value: law.Roughness, Set: headloss.RoughnessSymbol(f) != ""}
		if c.OutOfRange == "" {
			c.OutOfRange = law.OutOfRange(D, Q)
		}
	}
	c.NewM = design.Some(newM)
	c.AgedM = design.Some(agedM)
	return c
}
