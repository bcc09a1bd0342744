package demand_test

import (
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/demand"
	"github.com/gradeline-water/gradeline/internal/calc/design"
)

func TestFireIsProvidedForByThePeopleOfTheWholeTown(t *testing.T) {
	some := design.Some
	for name, c := range map[string]struct {
		wards []design.Opt
		want  float64
	}{
		"a village":                    {[]design.Opt{some(1100)}, 0},
		"at the limit":                 {[]design.Opt{some(20_000), some(30_000)}, 0},
		"small wards of a larger town": {[]design.Opt{some(20_000), some(30_001)}, 25},
		"a ward with no forecast":      {[]design.Opt{some(1100), {}}, 25},
		"no zones":                     {nil, 25},
	} {
		d := town()
		d.Criteria.FireAbovePeople, d.Zones = 50_000, nil
		for i, people := range c.wards {
			ward := design.Zone{Row: design.Row{Key: design.Key(i + 1)}, Method: design.TypedPeople, Population: people}
			d.Zones = append(d.Zones, ward)
		}
		zones, _, _ := calculate(d)
		for _, node := range []design.Node{{Zone: 1}, {}} {
			if got := demand.NodeFireFlow(d, zones, &node); got != some(c.want) {
				t.Errorf("%s: a node in zone %d has %v, want %v", name, node.Zone, got, c.want)
			}
			node.FireFlowLPS = some(9)
			calctest.Near(t, name+", a node's own flow", demand.NodeFireFlow(d, zones, &node).Value, 9, 0)
		}
		if c.want == 0 {
			calctest.Says(t, calctest.Step(t, zones[0].Design.Working, "Fire flow").Formula, "none", "above 50,000")
		}
	}
}
