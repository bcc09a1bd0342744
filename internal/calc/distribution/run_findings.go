package distribution

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/calc/network"
)

// CheckRun holds a result's run over time against the criteria. It gives those findings after the run's own.
func CheckRun(d *design.Design, r *Result, ofRun explain.Findings) explain.Findings {
	if r.Timeline.Envelope == nil {
		return nil
	}
	return checkRun(d, normalService(d), r.Sizes, r.Timeline.Envelope, ofRun)
}

func checkRun(
	d *design.Design, service *designCase, sizes Sizes, e *Envelope, ofRun explain.Findings,
) explain.Findings {
	findings := inDesignTerms(d, ofRun)
	check := checker{design: d, findings: &findings}
	check.limits(service, e)
	check.runningClasses(sizes, e)
	// Each of its nodes has an error of its own, with its worst hour.
	if slices.ContainsFunc(findings, func(f explain.Finding) bool { return f.Rule == "low-pressure" && f.Value.Value < 0 }) {
		findings = slices.DeleteFunc(findings, func(f explain.Finding) bool { return f.Rule == "negative-pressure" })
	}
	return findings
}

// inDesignTerms words a run's findings for the design, in which a service reservoir is no tank and has no inlet.
func inDesignTerms(d *design.Design, ofRun explain.Findings) (findings explain.Findings) {
	var nodes map[design.Key]int
	if len(d.Reservoirs) > 0 {
		nodes = design.Index(d.Nodes)
	}
	for _, f := range ofRun {
		_, own := nodes[f.Key]
		r := design.Find(d.Reservoirs, func(r *design.ServiceReservoir) bool { return r.Node == f.Key && f.Key != 0 })
		switch {
		case r != nil && f.Rule == "tank-empty":
			about := explain.Subject{Table: "service_reservoirs", Key: r.Key, Element: r.ID}
			findings.Add(explain.Error, "reservoir-runs-dry", about,
				"Service reservoir %s runs dry at %s, since the network draws more from it than it and its routes are "+
					"sized for. Enlarge it, or see that every zone that it feeds names it.",
				r.ID, network.Clock(int(f.TimeS.Value))).At(int(f.TimeS.Value)).In(TimelineCase)
		case nodes != nil && f.Table == "nodes" && f.Key != 0 && !own:
		default:
			findings = append(findings, *f.In(TimelineCase))
		}
	}
	return findings
}

// InNormalService reports whether a finding's case is none, a standard one without a fire, or the run over time.
func InNormalService(caseID string) bool {
	normal := []string{"", BaseCase, string(design.PeakHour), string(design.LeastDemand), TimelineCase}
	return slices.Contains(normal, caseID)
}

// WithRunFindings adds a run's findings to those of the design cases. What both have found in normal service is one
// finding, with the worse value.
func WithRunFindings(ofCases, ofRun explain.Findings) explain.Findings {
	type fault struct {
		rule string
		key  design.Key
	}
	all, inService := slices.Clone(ofCases), map[fault]int{}
	for i, f := range ofCases {
		if InNormalService(f.Case) {
			inService[fault{f.Rule, f.Key}] = i
		}
	}
	for _, f := range ofRun {
		at, known := inService[fault{f.Rule, f.Key}]
		switch {
		case !known:
			all = append(all, f)
		case f.Value.Set && f.Breach() > all[at].Breach()+10*slack:
			f.AlsoIn = all[at].Case
			all[at] = f
		default:
			all[at].AlsoIn = TimelineCase
		}
	}
	// A reservoir that runs dry explains the low pressures that follow, so it goes first.
	runsDry := func(f explain.Finding) bool { return f.Rule == "reservoir-runs-dry" }
	causes := design.Where(all, func(f *explain.Finding) bool { return runsDry(*f) })
	return append(causes, slices.DeleteFunc(all, runsDry)...)
}
