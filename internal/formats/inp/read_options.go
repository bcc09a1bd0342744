package inp

import (
	"strings"

	"gradeline/internal/calc/design"
	"gradeline/internal/calc/headloss"
	"gradeline/internal/tables"
)

var formulas = map[string]design.Formula{"H-W": design.HazenWilliams, "D-W": design.EPANETDarcy, "C-M": design.EPANETManning}

func (r *reader) options() {
	o := add[*design.Options](r, tables.Options)
	o.Title, o.FileUnits = r.text("TITLE"), ""
	for l := range r.lines("OPTIONS") {
		r.option(l, o)
	}
	if o.FileUnits == "" {
		o.FileUnits = "GPM"
		r.note("THE FILE HAS NO UNITS LINE. As in EPANET, it was read in US gallons a minute, feet and inches. Check that this is right.")
	}
	r.scale = newScale(o)
	// So small a value is the viscosity itself, in the file's units.
	if o.RelativeViscosity <= 1e-3 {
		o.RelativeViscosity *= r.scale.length * r.scale.length / headloss.EPANETViscosity
	}
	for l := range r.lines("TIMES") {
		if strings.HasPrefix(l.keyword(0), "DURA") && strings.Trim(l.word(1), "0:.") != "" {
			r.fail(l, "The duration is %s, and only a steady state can be modelled.", l.word(1))
		}
	}
}

func (r *reader) option(l *line, o *design.Options) {
	switch key, value := l.keyword(0), l.keyword(1); {
	case strings.HasPrefix(key, "UNIT"):
		if o.FileUnits = strings.Replace(value, "SI", "LPS", 1); perCubicFootASecond[o.FileUnits] == 0 {
			r.fail(l, "%q is not a flow unit.", l.word(1))
			o.FileUnits = "LPS"
		}
	case strings.HasPrefix(key, "HEADL"):
		if o.Formula = formulas[value]; o.Formula == "" {
			r.fail(l, "The head-loss formula must be H-W, D-W or C-M, not %q.", l.word(1))
		}
	case strings.HasPrefix(key, "VISC"):
		o.RelativeViscosity = r.positive(l, 1, "value")
	case strings.HasPrefix(key, "SPEC"):
		o.SpecificGravity = r.positive(l, 2, "value")
	case key == "DEMAND" && strings.HasPrefix(value, "MULT"):
		o.DemandMultiplier = r.notNegative(l, 2, "multiplier")
	case key == "DEMAND" && l.keyword(2) == "PDA":
		r.fail(l, "Pressure-driven demand cannot be modelled.")
	}
}
