package route

import (
	"fmt"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/headloss"
	"github.com/gradeline-water/gradeline/internal/calc/surge"
)

// A stored line leaves out the points that lie within these heights of a straight one, which keeps results small.
const gradeToleranceM, envelopeToleranceM = 0.001, 0.03

var inletNames = map[Inlet]string{
	Booster: "Booster", BreakTank: "Break-pressure tank", ReducingValve: "Pressure-reducing valve",
}

// publish turns the layout into the result's stages, lines and reaches.
func (l *layout) publish() {
	counts := map[Inlet]int{}
	for _, s := range l.stages {
		if s.inlet == Booster && s.lift == 0 {
			s.inlet = BreakTank // all that is left of a booster with no pumps is its sump
		}
		counts[s.inlet]++
		l.publishStage(s, counts[s.inlet])
		l.publishLines(s)
		l.publishReaches(s)
	}
	l.Grade = l.Grade.thinned(gradeToleranceM)
	l.SurgeHigh = l.SurgeHigh.thinned(envelopeToleranceM)
	l.SurgeLow = l.SurgeLow.thinned(envelopeToleranceM)
	if l.Kind == design.Pumped && l.stages[0].lift == 0 {
		l.warn("no-lift", "needs no pump at its source: the water runs by gravity. "+
			"Make it a gravity route, which sizes the pipe for that.")
	}
	if l.route.Protection == design.SurgeIgnored {
		l.warn("surge-not-analysed", "has no surge analysis, so its classes allow for working and static pressure "+
			"only. Choose a surge protection, or none, to have it analysed.").Kind = explain.Unchecked
	}
}

// publishStage adds a stage, numbered among those with its kind of inlet, and the findings of its pumps and surge.
func (l *layout) publishStage(s *stage, number int) {
	out := Stage{
		Name: "Source", Inlet: s.inlet, FromM: l.points[s.from].x, ToM: l.points[s.to].x,
		LevelM: s.lowM, LiftM: s.lift, SurplusM: s.grade[s.to-s.from] - s.deliveryM, Pumps: s.pumps,
	}
	caseID, place := "", "route "+l.route.ID
	if s.inlet != Source {
		out.Name = fmt.Sprint(inletNames[s.inlet], " ", number)
		caseID = out.Name
		place = out.Name + " of " + place
	}
	if s.pumps != nil {
		s.pumps.Report(l.about(), place, caseID, l.findings)
	}
	if s.surge != nil {
		s.surge.conclude(caseID)
		out.Surge = s.surge.Surge
	}
	l.Stages = append(l.Stages, out)
}

func (l *layout) publishLines(s *stage) {
	for k, p := range l.points[s.from : s.to+1] {
		l.Grade = append(l.Grade, [2]float64{p.x, s.grade[k]})
		if s.surge != nil {
			l.SurgeHigh = append(l.SurgeHigh, [2]float64{p.x, s.surge.high[k]})
			l.SurgeLow = append(l.SurgeLow, [2]float64{p.x, s.surge.low[k]})
		}
	}
	l.Static = append(l.Static, [2]float64{l.points[s.from].x, s.static}, [2]float64{l.points[s.to].x, s.static})
}

// publishReaches divides a stage wherever its size, class or flow changes.
func (l *layout) publishReaches(s *stage) {
	from := s.from
	for to := s.from + 1; to <= s.to; to++ {
		reachEnds := to == s.to || l.sizes[to] != l.sizes[from] || l.points[to].q != l.points[from].q
		if reachEnds {
			l.Reaches = append(l.Reaches, l.reach(s, from, to))
			from = to
		}
	}
}

// reach describes the pipe between two points. Its wall is checked by the thin-cylinder formula on the mean diameter
// (Conduits for transporting water), for the greatest pressure P and the material's allowable stress σ:
//
//	hoop stress = P (OD − t) / 2t
//	wall needed = P OD / (2σ + P)
func (l *layout) reach(s *stage, from, to int) Reach {
	catalogue := &l.design.Catalogue
	size, q := l.sizes[from], l.points[from].q
	r := Reach{
		Segment:     catalogue.Segment(size, l.points[to].x-l.points[from].x),
		FromM:       l.points[from].x,
		ToM:         l.points[to].x,
		NominalMM:   size.NominalMM,
		FlowLPS:     1000 * q,
		VelocityMS:  velocityIn(size, q),
		LossM:       s.grade[from-s.from] - s.grade[to-s.from],
		WaveSpeedMS: l.wall(size).WaveSpeed(),
		RatingM:     size.RatingM,
		WallMM:      size.WallMM,
	}
	for i := from; i <= to; i++ {
		z := l.points[i].z
		r.WorkingM = max(r.WorkingM, s.working[i-s.from]-z)
		r.StaticM = max(r.StaticM, s.static-z)
		if s.surge != nil {
			r.SurgeM = design.Some(max(r.SurgeM.Value, s.surge.high[i-s.from]-z))
		}
	}
	kPa := r.GreatestM() * headloss.G
	r.HoopMPA = surge.HoopStress(kPa, size.OutsideMM-size.WallMM, size.WallMM)
	allowable := catalogue.MaterialOf(size).AllowableStressMPA
	if allowable.Set {
		MPa := kPa / 1000
		r.WallNeededMM = design.Some(MPa * size.OutsideMM / (2*allowable.Value + MPa))
	}
	return r
}

// steadyM is the greater of the working and static pressures.
func (r *Reach) steadyM() float64 { return max(r.WorkingM, r.StaticM) }

// GreatestM is the greatest of the working, static and surge pressures.
func (r *Reach) GreatestM() float64 { return max(r.steadyM(), r.SurgeM.Value) }

// reachWithMost returns the first reach in which a figure is greatest.
func (l *layout) reachWithMost(figure func(*Reach) float64) *Reach {
	most := &l.Reaches[0]
	for i := range l.Reaches {
		if figure(&l.Reaches[i]) > figure(most) {
			most = &l.Reaches[i]
		}
	}
	return most
}

// startOf names the chainage at which a reach starts.
func (l *layout) startOf(r *Reach) string { return l.chainage(l.nearest(r.FromM)) }
