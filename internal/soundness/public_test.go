package soundness_test

import (
	"bytes"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc/calctest"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/formats/inp"
	"github.com/gradeline-water/gradeline/internal/sharedtest"
)

// allAuto reads a shared network, and leaves every pipe to the program.
func allAuto(t *testing.T, name string, leastM float64) *design.Design {
	t.Helper()
	file, err := inp.Read(bytes.NewReader(sharedtest.Read(t, name)), "")
	if err != nil {
		t.Fatal(err)
	}
	d := calctest.Design(t)
	d.Network, d.Options.TemperatureC = file.Design.Network, 20
	d.Criteria.MinPressureM, d.Criteria.MaxVelocityMS = leastM, design.Some(3)
	for k := range d.Pipes {
		p := &d.Pipes[k]
		p.Sizing, p.DiameterMM, p.Roughness = design.Auto, design.Opt{}, design.Roughness{}
	}
	return d
}

func TestPublicModelsAreSizedToHoldAllDay(t *testing.T) {
	t.Parallel()
	for name, leastM := range map[string]float64{
		"cases/designs/peak-comes-later.inp": 20, "networks/jilin.inp": 14, "networks/net1.inp": 14, "networks/net2.inp": 14,
	} {
		d := allAuto(t, name, leastM)
		r := calctest.Run(t, d)
		if f := firstAgainst(r); f != nil {
			t.Errorf("%s does not pass: %s", name, f.Message)
		}
		run := runEPANET(t, export(t, r.Network.WholeModel(d, r.Zones)))[0]
		for _, breach := range run.breaches(d, r, inService(&d.Criteria)) {
			t.Errorf("in %s, %s", name, breach)
		}
	}
}
