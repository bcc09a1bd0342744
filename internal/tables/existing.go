package tables

import (
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/units"
)

// ExistingRevision is the name of the setting by which a project names its existing system.
const ExistingRevision = "existing_revision"

func existingSystemColumns() []*Column {
	return group("Existing system",
		optionalInteger(ExistingRevision, "Revision that is built already", units.Year,
			func(s *settings) *int { return &s.ExistingRevision }).unranged("it names a revision").
			help("Its own failures are shown apart, and count only where the design worsens them. Empty is none."),
		number("existing_margin_m", "Margin on a pressure", units.Pressure,
			func(s *settings) *float64 { return &s.ExistingMarginM }).within(0, 1000).or(1.0).
			usually(between(0, 10)).help("A pressure that fails already may get worse by this much."),
		number("existing_margin_percent", "Margin on other figures", units.Percent,
			func(s *settings) *float64 { return &s.ExistingMarginPercent }).within(0, 100).or(5.0).
			usually(between(0, 50)).
			help("A velocity, gradient or other figure that fails already may get worse by this share."),
	)
}

// NameExisting returns the change that names a revision as the existing system, or none for 0.
func NameExisting(revision int) Change {
	number := design.Opt{Value: float64(revision), Set: revision != 0}
	return Change{Table: Settings.Name, Set: map[string]any{ExistingRevision: number.Any()}}
}

// The results that compare a node with the existing system.
const (
	PressureLoss    = "pressure_loss_m"
	RunPressureLoss = "run_pressure_loss_m"
)

func existingSystemResults() []*Result {
	return []*Result{
		result("pressure_before_m", "Pressure before", units.Pressure, func(v *View, i int) design.Opt {
			return v.Results.Before.Least(v.caseShown(), v.Design.Nodes[i].Key)
		}).detail(),
		result(PressureLoss, "Loss of pressure", units.Pressure, func(v *View, i int) design.Opt {
			return v.PressureLoss(v.caseShown(), i)
		}).detail(),
		result(RunPressureLoss, "Loss at the worst hour", units.Pressure, func(v *View, i int) design.Opt {
			return v.PressureLoss(distribution.TimelineCase, i)
		}).detail(),
	}
}

// caseShown is empty while the view shows a time of the run.
func (v *View) caseShown() string {
	for _, c := range v.Results.Network.Cases {
		if c.State == v.State {
			return c.ID
		}
	}
	return ""
}

// PressureLoss is by how much the design lowers the pressure at a junction of the existing system, in one case.
func (v *View) PressureLoss(caseID string, node int) design.Opt {
	if v.Results.Before == nil {
		return design.Opt{}
	}
	effect := v.Results.Before.EffectAt(v.Design, &v.Results.Network, caseID, node)
	return design.Opt{Value: effect.BeforeM.Value - effect.AfterM.Value, Set: effect.ChangeM().Set}
}
