package soundness_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os/exec"
	"strings"
	"sync"
	"testing"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/distribution"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/formats/inp"
	"github.com/gradeline-water/gradeline/internal/sharedtest"
)

// model is an exported file for EPANET to run.
type model struct {
	Text string `json:"text"`
	Fire *fire  `json:"fire,omitempty"`
}

type fire struct {
	Node  string  `json:"node"`
	LPS   float64 `json:"lps"`
	Hours float64 `json:"hours"`
}

// extremes are EPANET's, over every step, by the name of each junction or pipe.
type extremes struct{ Least, Greatest, Velocity, Gradient map[string]float64 }

// The loader installs EPANET on first use, which must not happen twice at once.
var oneEPANET sync.Mutex

func runEPANET(t *testing.T, models ...model) (results []extremes) {
	t.Helper()
	loader := sharedtest.Path(t, "tools/lib/epanet.js")
	if _, err := exec.LookPath("node"); err != nil {
		sharedtest.Missing(t, "Node.js")
	}
	input, err := json.Marshal(models)
	if err != nil {
		t.Fatal(err)
	}
	oneEPANET.Lock()
	defer oneEPANET.Unlock()
	var complaint strings.Builder
	command := exec.CommandContext(t.Context(), "node", "testdata/extremes.js", loader)
	command.Stdin, command.Stderr = bytes.NewReader(input), &complaint
	out, err := command.Output()
	if err != nil || json.Unmarshal(out, &results) != nil || len(results) != len(models) {
		t.Fatalf("EPANET has no results: %v %.2000s", err, &complaint)
	}
	return results
}

func export(t *testing.T, built *distribution.AsBuilt) model {
	t.Helper()
	var file strings.Builder
	if _, err := inp.Write(&file, built.Design); err != nil {
		t.Fatal(err)
	}
	return model{Text: file.String()}
}

// passes is the verdict on results that have no waivers.
func passes(r *calc.Results) bool {
	return firstAgainst(r) == nil
}

func firstAgainst(r *calc.Results) *explain.Finding {
	return design.Find(r.Findings, func(f *explain.Finding) bool { return f.Severity == explain.Error || f.Kind != "" })
}

// limits are those that some extremes must keep to.
type limits struct {
	least                        float64
	greatest, velocity, gradient design.Opt
}

func inService(c *design.Criteria) limits {
	return limits{c.MinPressureM, c.MaxPressureM, c.MaxVelocityMS, c.MaxGradientMKM}
}

func inFire(c *design.Criteria) limits {
	return limits{least: c.FireMinPressureM, velocity: c.FireMaxVelocityMS}
}

// breaches lists where EPANET finds a design beyond its limits, by more than the two solvers may differ.
func (e extremes) breaches(d *design.Design, r *calc.Results, l limits) (found []string) {
	const metres, part = 0.02, 0.005
	add := func(id, what string, value, limit float64) {
		found = append(found, fmt.Sprintf("%s has a %s of %.3f against %.3f", id, what, value, limit))
	}
	greatest := map[design.Key]float64{}
	for _, n := range d.Nodes {
		if n.Kind != design.Junction {
			continue
		}
		if least, known := e.Least[n.ID]; !known || least < l.least-metres {
			add(n.ID, "pressure", least, l.least)
		}
		greatest[n.Key] = e.Greatest[n.ID]
		if l.greatest.Set && e.Greatest[n.ID] > l.greatest.Value+metres {
			add(n.ID, "pressure", e.Greatest[n.ID], l.greatest.Value)
		}
	}
	for _, p := range d.Pipes {
		for i, segment := range r.Network.Sizes.Pipes[p.Key].Segments {
			id := p.ID + []string{"", "_2"}[i]
			if l.velocity.Set && e.Velocity[id] > l.velocity.Value*(1+part) {
				add(id, "velocity", e.Velocity[id], l.velocity.Value)
			}
			if l.gradient.Set && e.Gradient[id] > l.gradient.Value*(1+2*part) {
				add(id, "gradient", e.Gradient[id], l.gradient.Value)
			}
			pressure, rating := max(greatest[p.From], greatest[p.To]), d.Catalogue.Size(segment.Size).RatingM
			if pressure > rating.Value+metres {
				add(id, "pressure for its class", pressure, rating.Value)
			}
		}
	}
	return found
}
