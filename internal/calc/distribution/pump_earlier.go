package distribution

import (
	"fmt"
	"reflect"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/sizing"
)

// pumpsToKeep are those that pipes were sized for. Without auto pipes, the choice depends on the design alone.
func (s *Sizes) pumpsToKeep() []ChosenPump {
	if s.Fingerprint == "" {
		return nil
	}
	return s.Pumps
}

// hasPumpsOf reports whether the study has the pumps of an earlier design, and pipes to size for them.
func (s *study) hasPumpsOf(earlier Sizes) bool {
	return len(s.problem.Pipes) > 0 && reflect.DeepEqual(s.pumps, earlier.pumpsToKeep())
}

// adopt gives the study's pipes the options nearest some other sizes.
func (s *study) adopt(sizes Sizes) Sizes {
	return s.record(sizing.Result{Choices: s.choices(sizes)}, "")
}

// digest has what the choice of pumps depends on, besides the model and its cases. It leaves out the models' names.
func (p *pumping) digest(add func(values ...float64)) (words []byte) {
	d := p.study.unsized
	office, settings := &d.Catalogue.Office, &d.Settings
	add(office.PumpPricePerKW, office.MotorEfficiencyPC, office.PumpSetPrice, office.DrivePricePerKW,
		office.PipeUpkeepPercent, office.PumpUpkeepPercent, settings.EnergyPricePerKWh, settings.DiscountPercent,
		float64(d.Criteria.MainsPeriodYears), float64(d.Criteria.PumpPeriodYears), d.Options.TemperatureC)
	for _, m := range d.Catalogue.PumpModels {
		add(float64(m.Key), float64(m.Stages), m.Price.Or(-1))
	}
	for _, at := range d.Catalogue.PumpPoints {
		add(float64(at.Pump), at.FlowLPS, at.HeadM, at.EfficiencyPercent, at.NPSHM.Or(-1))
	}
	for _, m := range d.Catalogue.Materials {
		add(m.Coefficient(d.Options.Formula, false), m.Coefficient(d.Options.Formula, true))
	}
	for _, a := range p.pumps {
		add(a.dutyLPS, a.yearlyM3, p.dailyM3(a.district.nodes, design.AverageDay))
		words = fmt.Append(words, a.row.PumpChoice)
	}
	return fmt.Append(words, reservoirLevels(d, true))
}

// orEarlierPumps is orEarlier for a network with auto pumps, which go with the sizes that they were chosen with.
func (r *rounds) orEarlierPumps(best *attempt, start Sizes) (*attempt, error) {
	proof := best.study.proof.clone()
	if start.Proof != nil {
		proof.DutyFactors = start.Proof.DutyFactors
	}
	s := newStudy(r.ctx, r.design, r.supply, proof, start.pumpsToKeep())
	if !s.hasPumpsOf(start) {
		return best, nil
	}
	kept := s.judge(r.ctx, s.adopt(start))
	if kept.errors > 0 || len(best.faults) == 0 && best.study.judge(r.ctx, best.sizes).clearlyBeats(kept) {
		return best, nil
	}
	kept.sizes.Fingerprint = s.fingerprint()
	earlier, err := r.try(s, kept.sizes)
	if err != nil || len(earlier.faults) > 0 {
		return best, err
	}
	return earlier, nil
}
