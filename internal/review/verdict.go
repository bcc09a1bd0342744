package review

import (
	"context"

	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/projects"
)

// Outcome is what the checks of a revision come to. The API gives these values, and a later release may add more.
type Outcome string

// The outcomes. Only Passes is a pass.
const (
	// NoResults is that of a revision whose calculation is under way, was stopped or has failed.
	NoResults       Outcome = "no-results"
	NothingDesigned Outcome = "nothing-designed"
	Fails           Outcome = "fails"
	// NotFullyChecked is that of a revision with no open error, but with a doubt or something unchecked.
	NotFullyChecked Outcome = "not-fully-checked"
	Passes          Outcome = "passes"
)

// Verdict says whether a revision meets its criteria. Every page, list, report, export and API answer takes it
// from Judge, and words it with its methods.
type Verdict struct {
	Outcome         Outcome `json:"outcome"`
	OpenErrors      int     `json:"open_errors"`
	WaivedErrors    int     `json:"waived_errors"`
	OpenDoubts      int     `json:"open_doubts"`
	WaivedDoubts    int     `json:"waived_doubts"`
	OpenUnchecked   int     `json:"open_unchecked"`
	WaivedUnchecked int     `json:"waived_unchecked"`
	// These are the existing system's own, and do not count.
	ExistingErrors int `json:"existing_errors,omitempty"`
	ExistingDoubts int `json:"existing_doubts,omitempty"`
	// Engine made the results. OlderEngine says that today's would check more, and might say otherwise.
	Engine      string `json:"engine,omitempty"`
	OlderEngine bool   `json:"older_engine"`
	// Calculating tells results that are still to come from those that will not.
	Calculating bool `json:"-"`
}

// Judge gives the verdict on a revision with so many findings not waived. It reads only the summary, as a list must.
func Judge(r *projects.Revision, open explain.Tally) Verdict {
	if r.Summary == nil {
		return Verdict{Outcome: NoResults, Calculating: r.State == projects.Pending}
	}
	all := r.Summary.Tally()
	v := Verdict{
		Outcome: Passes, Engine: r.Engine, OlderEngine: r.OfOlderEngine(),
		OpenErrors: open.Errors, WaivedErrors: all.Errors - open.Errors,
		OpenDoubts: open.Doubts, WaivedDoubts: all.Doubts - open.Doubts,
		OpenUnchecked: open.Unchecked, WaivedUnchecked: all.Unchecked - open.Unchecked,
		ExistingErrors: r.Summary.ExistingErrors, ExistingDoubts: r.Summary.ExistingDoubts,
	}
	switch {
	case open.Errors > 0:
		v.Outcome = Fails
	case open.Doubts+open.Unchecked > 0:
		v.Outcome = NotFullyChecked
	case !hasChecks(r.Summary):
		v.Outcome = NothingDesigned
	}
	return v
}

// hasChecks reports whether anything was held against the criteria: works for a forecast, a main or a junction's
// pressure. A source, a reservoir or a forecast alone breaks no limit, and that is no pass.
func hasChecks(s *calc.Summary) bool {
	return s.Population.Set && !s.ForecastOnly || s.PipeLengthM > 0 || s.Whole().LowestPressureM.Set
}

// Passes reports whether something was designed and checked, and no error, doubt or unchecked part is left open.
func (v Verdict) Passes() bool { return v.Outcome == Passes }

// Verdict judges a revision of the trail's project. It opens the results only if a waiver could matter.
func (s *Store) Verdict(ctx context.Context, t Trail, r *projects.Revision) (Verdict, error) {
	open, err := s.tallyOpen(ctx, t, r)
	return Judge(r, open), err
}

// Verdicts judges revisions of one project.
func (s *Store) Verdicts(ctx context.Context, revisions ...projects.Revision) ([]Verdict, error) {
	if len(revisions) == 0 {
		return nil, nil
	}
	trail, err := s.Trail(ctx, revisions[0].ProjectID)
	verdicts := make([]Verdict, len(revisions))
	for i := 0; err == nil && i < len(revisions); i++ {
		verdicts[i], err = s.Verdict(ctx, trail, &revisions[i])
	}
	return verdicts, err
}

func (s *Store) tallyOpen(ctx context.Context, t Trail, r *projects.Revision) (explain.Tally, error) {
	if r.Summary == nil || r.Summary.Tally() == (explain.Tally{}) {
		return explain.Tally{}, nil
	}
	waivers := t.waiversOf(r)
	if len(waivers.granted) == 0 {
		return r.Summary.Tally(), nil
	}
	findings, err := s.projects.Findings(ctx, *r)
	return waivers.open(findings).Tally(), err
}
