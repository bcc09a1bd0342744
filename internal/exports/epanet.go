package exports

import (
	"cmp"
	"io"
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/formats/inp"
	"github.com/gradeline-water/gradeline/internal/units"
)

var fileUnits = map[units.System]string{units.SICubicMetres: "CMH", units.SIMegalitres: "MLD", units.USCustomary: "GPM"}

// EPANET writes the network as an .inp file: the case that was asked for, or else the whole model.
func (s *Source) EPANET(out io.Writer) error {
	built, err := s.asBuilt()
	if err != nil {
		return err
	}
	o := &built.Design.Options
	// Kept sections are text in the units of the file that they came from.
	if o.FileUnits == "LPS" && o.FilePressure == "" && len(s.Design.Kept) == 0 {
		o.FileUnits = cmp.Or(fileUnits[s.units.Choice()], o.FileUnits)
	}
	o.Title = cmp.Or(o.Title, s.Design.Settings.Name)
	remarks := append([]string{s.title() + ", from Gradeline."}, built.Notes...)
	if len(s.Design.Routes) > 0 {
		remarks = append(remarks, "Routes are designed apart from the network, and are not in this file.")
	}
	_, err = inp.Write(out, built.Design, remarks...)
	return err
}

func (s *Source) asBuilt() (*distribution.AsBuilt, error) {
	d := s.Design
	network, zones := &distribution.Result{}, []demand.Zone(nil)
	switch {
	case len(d.Nodes) == 0:
		return nil, fault.New(fault.Conflict, "Revision %d has no network to write.", s.Number)
	case s.Results != nil:
		network, zones = &s.Results.Network, s.Results.Zones
	case len(d.Zones) > 0 || distribution.Sizable(d) || slices.ContainsFunc(d.Pumps, func(p design.Pump) bool { return p.Auto() }):
		return nil, s.notCalculated()
	}
	if s.chosen {
		return network.SteadyCase(d, zones, s.shown)
	}
	return network.WholeModel(d, zones), nil
}
